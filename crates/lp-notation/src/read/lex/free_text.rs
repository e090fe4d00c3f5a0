//! Turns the lexemes of free text into tokens, where their meaning depends on their neighbours.

use logos::Logos;

use super::lexeme::{Lexeme, Margin};
use super::lexer::{Lexer, Sink, is_all};
use crate::read::base::*;

/// The lexeme that starts a text, and the part of the text that it takes.
fn next<'t, L: Logos<'t, Source = str, Extras = ()>>(text: &'t str) -> Option<(L, &'t str)> {
    let mut lexer = L::lexer(text);
    Some((lexer.next()?.ok()?, lexer.slice()))
}

pub(super) fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or(text)
}

impl<'a> Lexer<'a> {
    pub(super) fn free_text(&mut self, is_cut: bool, sink: Sink<'_, 'a>) -> Result {
        let mut above = "";
        while !self.rest.is_empty() {
            let (line, below) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            let is_boxed = || above.contains('|') || first_line(below).contains('|');
            let margin = next::<Margin>(self.rest);
            self.is_typed |= matches!(margin, Some((Margin::Prompt, _)));
            match margin {
                Some((Margin::Knitr, _)) => drop(self.skip(2)),
                Some((Margin::Box, border)) if border.len() < line.len() || !is_boxed() => {}
                Some((_, margin)) if self.skip(margin.len()).ends_with('\n') => continue,
                _ => {}
            }
            above = line;
            if self.open.is_empty() && !self.is_in_environment {
                self.record()?;
            }
            while !self.rest.is_empty() && !self.rest.starts_with('\n') {
                self.step()?;
                self.end_line(sink)?;
            }
            self.line_break()?;
            self.end_line(sink)?;
        }
        self.close_all(is_cut)?;
        self.end_line(sink)
    }

    /// Widens the gap at the end of a physical line, unless the line goes on below.
    fn line_break(&mut self) -> Result {
        self.skip(self.rest.len().min(1));
        // R starts the rest of a vector with its index, and the rest of a typed line with a plus.
        let index = || format!("[{}]", self.tokens.len() - 2);
        let is_vector = self.tokens.iter().take(3).map(|token| token.text).eq(["[", "1", "]"]);
        if is_vector && self.rest.trim_start_matches(['#', '>', ' ']).starts_with(&index()) {
            self.skip(self.rest.find(']').unwrap_or(0) + 1);
            return Ok(());
        } else if self.is_typed && self.gap == Gap::Comma && self.rest.starts_with("+ ") {
            self.skip(2);
            return Ok(());
        }
        // MATLAB ends a line that goes on with dots.
        let dots = self.tokens.pop_if(|last| last.text == "..." && !self.open.is_empty());
        self.gap = match (dots, self.gap) {
            (Some(dots), _) => dots.gap,
            (_, gap) if self.is_in_environment => gap.max(Gap::Space),
            (_, Gap::Comma) => Gap::LastComma,
            (_, gap) if gap.ends_line() => Gap::BlankLine,
            _ => Gap::Line,
        };
        while self.gap == Gap::BlankLine && self.is_in_remark() {
            self.mark(Kind::Close, ")")?;
            self.gap = Gap::BlankLine;
        }
        Ok(())
    }

    /// Whether the innermost bracket opens a remark in prose, which people often fail to close.
    fn is_in_remark(&self) -> bool {
        let inside = self.open.last().map_or(&[][..], |&open| &self.tokens[open..]);
        let [open, first, ..] = inside else { return false };
        open.text == "(" && !open.is_argument() && first.kind == Kind::Word
    }

    fn close_all(&mut self, is_cut: bool) -> Result {
        while let Some(&open) = self.open.last() {
            if !is_cut && !self.is_in_remark() {
                return Err(Problem::Unclosed.at(self.tokens[open].at));
            }
            self.mark(Kind::Close, ")")?;
        }
        self.separate(Gap::Line)
    }

    /// Reads one separator, comment or token.
    pub(super) fn step(&mut self) -> Result {
        // Nearly all of a large input is entries with commas between them.
        if let Some(entry) = ["1", "-1"].into_iter().find(|entry| self.rest.starts_with(entry))
            && self.rest[entry.len()..].starts_with(", ")
        {
            self.word(entry, self.at)?;
            self.skip(entry.len() + 2);
            return self.separate(Gap::Comma);
        }
        let symbol = || &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
        let (lexeme, text) = next(self.rest).unwrap_or_else(|| (Lexeme::Ambiguous, symbol()));
        let (after, mut length) = (&self.rest[text.len()..], text.len());
        if text.starts_with("\\begin") || text.starts_with("\\end") {
            let is_table = ["{array", "tab", "matrix"].iter().any(|name| text.contains(name));
            self.is_in_environment = is_table && text.starts_with("\\begin");
        }
        match (lexeme, text) {
            // pandas ends a heading with a backslash.
            (Lexeme::Separator(_), "\\\n") if self.gap == Gap::Spaces => length = 1,
            (Lexeme::Separator(gap), _) => self.separate(gap)?,
            (Lexeme::Environment, _) => self.separate(Gap::Line)?,
            // LaTeX puts `{}` before an entry that starts a line.
            (_, "{") if ["}-", "}1", "}i"].iter().any(|next| after.starts_with(next)) => length = 2,
            (Lexeme::Mark(kind), _) => self.mark(kind, text)?,
            (Lexeme::Synonym(word), _) => self.word(word, self.at)?,
            (Lexeme::Word, _) => length = self.loose_word(text, after)?,
            (Lexeme::Comment, _) => length += self.comment(text, first_line(after))?,
            (Lexeme::LongComment(end), _) => length += self.through(after, end)?,
            (Lexeme::Ambiguous, _) => length += self.ambiguous(text, after)?,
        }
        self.skip(length);
        Ok(())
    }

    /// Adds a word without the marks that stick to it, and gives the bytes that were read.
    fn loose_word(&mut self, text: &'a str, after: &str) -> Result<usize> {
        // A slash may part two strings.
        if let Some((string @ [_, _, _, ..], _)) =
            text.split_once('/').map(|(string, rest)| (string.as_bytes(), rest))
            && is_all(&text[..string.len()], "+-01")
        {
            self.word(&text[..string.len()], self.at)?;
            return self.separate(Gap::Bar).map(|()| string.len() + 1);
        }
        // Stars set the type in Markdown.
        let text = text.strip_suffix('*').filter(|_| after.starts_with('*')).unwrap_or(text);
        let word = text.strip_prefix('*').and_then(|word| word.strip_suffix('*')).unwrap_or(text);
        // A character that could not be decoded does no harm in prose.
        let is_dash = word == "\u{fffd}" && after.trim_start().starts_with(char::is_alphabetic);
        if word.contains('\u{fffd}') && !word.contains(char::is_alphabetic) && !is_dash {
            return Err(Problem::NotUtf8.at(self.at));
        }
        self.word(self.replaced(word, "\\\n", ""), self.at).map(|()| text.len())
    }

    fn replaced(&self, text: &'a str, old: &str, new: &str) -> &'a str {
        if text.contains('\\') { self.arena.alloc_str(&text.replace(old, new)) } else { text }
    }

    /// Gives the bytes of what a comment says, or 0 where its mark starts no comment.
    fn comment(&mut self, mark: &'a str, said: &str) -> Result<usize> {
        let (last, is_open) =
            (self.tokens.last().filter(|_| self.gap < Gap::Comma), !self.open.is_empty());
        let (kind, operand) = (last.map(|last| last.kind), said.trim_matches([' ', ';']));
        let digits = said.bytes().take_while(u8::is_ascii_digit).count();
        let is_count =
            matches!(digits, 1 | 2) || digits > 0 && said[digits..].starts_with([':', ',']);
        let closes = said.matches([')', ']']).count() > said.matches(['(', '[']).count();
        let is_operator = match (mark, kind) {
            // `Pair #1`, and the `%i` of Maxima and Scilab.
            ("#", Some(Kind::Word)) if is_count => return Ok(0),
            ("%", _) if is_open && (said.starts_with("i,") || said.starts_with("i]")) => {
                return Ok(0);
            }
            ("#", _) | (_, None) => false,
            // `a[(i + s) % n]`, `b % n` and `b %= 2`.
            _ if is_open && closes => true,
            (_, Some(Kind::Word)) => !operand.contains(' ') || said.starts_with("= "),
            // The `// Reverse` of Mathematica, the `%*%` and `%>%` of R, and `[...] % 2`.
            ("//", _) if last.is_some_and(|last| last.text == "}") => true,
            (_, Some(Kind::Close)) => {
                said.starts_with(['*', '>']) || operand.parse::<i64>().is_ok()
            }
            _ => false,
        };
        if is_operator { self.mark(Kind::Word, mark).map(|()| 0) } else { Ok(said.len()) }
    }

    /// The bytes of a text up to and with the mark that ends a comment.
    fn through(&self, text: &str, end: &str) -> Result<usize> {
        Ok(text.find(end).ok_or(Problem::Unclosed.at(self.at))? + end.len())
    }

    /// Reads a quotation mark, a slash or an angle, and gives the bytes after it that belong to it.
    fn ambiguous(&mut self, mark: &'a str, after: &'a str) -> Result<usize> {
        let last = self.tokens.last().filter(|_| self.gap < Gap::Comma).map(|last| last.kind);
        let is_in_angles = self.open.last().is_some_and(|&open| self.tokens[open].text == "<");
        match (mark, last) {
            // A string in triple quotes that no name receives is a comment of Python.
            ("\"\"\"" | "'''", _) if self.gap.ends_line() && !self.is_in_long_string => {
                return self.through(after, mark);
            }
            ("\"\"\"" | "'''", _) => self.is_in_long_string ^= true,
            ("'", Some(Kind::Close)) if self.gap == Gap::Nothing => self.mark(Kind::Word, mark)?,
            // A quotation mark that has no mate on its line is passed over.
            ("\"" | "'", _) => {
                let mut ends = after.match_indices([mark.as_bytes()[0].into(), '\n']);
                let end = ends.find(|(end, _)| !after[..*end].ends_with('\\'));
                let Some((end, _)) = end.filter(|end| end.1 == mark) else { return Ok(0) };
                return self.cell(&after[..end], self.at + 1).map(|()| end + 1);
            }
            ("/", Some(Kind::Number | Kind::Signs)) => self.separate(Gap::Bar)?,
            ("<", Some(Kind::Word | Kind::Close)) if after.starts_with('-') => {
                self.is_typed = true;
                return self.mark(Kind::Equals, "<-").map(|()| 1);
            }
            ("<", Some(Kind::Word | Kind::Number)) => self.mark(Kind::Word, mark)?,
            ("<", _) if after.starts_with(['-', '+', '1', '<']) => self.mark(Kind::Open, mark)?,
            _ => {
                self.mark(if mark == ">" && is_in_angles { Kind::Close } else { Kind::Word }, mark)?
            }
        }
        Ok(0)
    }

    /// Adds a quoted text or a cell: as its tokens if it is mostly entries, and otherwise as one word.
    pub(super) fn cell(&mut self, text: &'a str, at: u32) -> Result {
        let at = at + (text.len() - text.trim_start().len()) as u32;
        let (text, token) = (self.replaced(text.trim(), "\\u2212", "-"), |kind, text| {
            Token::new(kind, text, at, Gap::Nothing)
        });
        // A cell such as `-1,00` has a decimal comma.
        let (whole, decimals) = text.split_once(',').unwrap_or((text, ""));
        if whole.len() < 4
            && is_all(whole, "-0123456789")
            && decimals.parse::<u64>().is_ok()
            && !decimals.contains('+')
        {
            return self.word(self.arena.alloc_str(&format!("{whole}.{decimals}")), at);
        }
        let (mut inner, mut outcome) = (Lexer::new(text, at, self.arena), Ok(()));
        inner.gap = Gap::Nothing;
        while !inner.rest.is_empty() && outcome.is_ok() {
            outcome = if inner.rest.starts_with('\n') { inner.line_break() } else { inner.step() };
        }
        let (outcome, tokens) = (outcome.and_then(|()| inner.close_all(false)), inner.tokens);
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        let is_prose =
            count(Kind::Number) <= 2 * count(Kind::Word) && !tokens.iter().any(Token::is_string);
        // A cell that is one spoilt word is refused, but prose may have any marks.
        if is_prose && (outcome.is_ok() || text.contains(' ') || !tokens.is_empty()) {
            return self
                .push(token(if text.is_empty() { Kind::EmptyCell } else { Kind::Word }, text));
        }
        outcome?;
        if let [only] = tokens[..] {
            return self.push(only);
        }
        self.push(Token { span: tokens.len() as u32 + 2, ..token(Kind::Open, "\"") })?;
        self.tokens.extend(tokens);
        self.push(token(Kind::Close, "\""))
    }
}
