//! The lexer of free text. It also gathers the tokens that the other formats give.

use logos::Logos;
use typed_arena::Arena;

use super::lexeme::{Lexeme, Margin};
use crate::limits::{MAX_NESTING, MAX_TOKENS};
use crate::read::base::*;

/// Takes each line as it is finished.
pub(crate) type Sink<'s, 'a> = &'s mut dyn FnMut(Line<'a>) -> Result;

pub(super) struct Lexer<'a> {
    /// The text that is left, and its offset in the input.
    pub(super) rest: &'a str,
    pub(super) at: u32,
    /// Holds the texts that are not in the input as they stand, such as decoded strings.
    pub(super) arena: &'a Arena<u8>,
    /// The tokens of the line so far, the gap since the last, and the indices of the open brackets.
    tokens: Vec<Token<'a>>,
    pub(super) gap: Gap,
    pub(super) open: Vec<usize>,
    is_typed: bool,
    /// Whether a table of LaTeX is open, in which only `\\` ends a line.
    is_in_environment: bool,
    /// Whether a string in triple quotes is open.
    is_in_long_string: bool,
}

/// Whether a word such as `np.int64` or `Integer` names a type that can hold 1 and -1.
pub(crate) fn is_number_type(word: &str) -> bool {
    let name = word.rsplit('.').next().unwrap_or(word).to_ascii_lowercase();
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    matches!(stem, "int" | "integer" | "float" | "double" | "complex" | "complexf")
}

impl<'a> Lexer<'a> {
    #[rustfmt::skip]
    pub(super) fn new(rest: &'a str, at: u32, arena: &'a Arena<u8>) -> Self {
        let (tokens, gap, open) = (Vec::new(), Gap::BlankLine, Vec::new());
        Self { rest, at, arena, tokens, gap, open, is_typed: false, is_in_environment: false, is_in_long_string: false }
    }

    pub(super) fn free_text(&mut self, is_cut: bool, sink: Sink<'_, 'a>) -> Result {
        let (mut above, mut csv) = ("", super::formats::Csv::default());
        while !self.rest.is_empty() {
            let (line, below) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            let is_boxed = || [above, below].iter().any(|text| first_line(text).contains('|'));
            match next(self.rest) {
                Some((Margin::Prompt, prompt)) => {
                    self.is_typed = !self.skip(prompt.len()).is_empty()
                }
                Some((Margin::Knitr, _)) => drop(self.skip(2)),
                Some((Margin::Box, border)) if border.len() < line.len() || !is_boxed() => {}
                Some((_, margin)) if self.skip(margin.len()).ends_with('\n') => continue,
                _ => {}
            }
            above = line;
            if self.open.is_empty() && !self.is_in_environment {
                csv.record(self)?;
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
        let below = self.rest.trim_start_matches(['#', '>', ' ']);
        self.gap = match &self.tokens[..] {
            // MATLAB ends a line that goes on with dots, and R starts the rest with an index or a plus.
            [.., dots] if dots.text == "..." && !self.open.is_empty() => {
                self.tokens.pop().map_or(self.gap, |dots| dots.gap)
            }
            [open, one, _, entries @ ..]
                if [open.text, one.text] == ["[", "1"]
                    && open.span == 3
                    && below.starts_with(&format!("[{}]", entries.len() + 1)) =>
            {
                self.skip(self.rest.find(']').unwrap_or(0) + 1);
                Gap::Space
            }
            _ if self.is_typed && self.gap == Gap::Comma && self.rest.starts_with("+ ") => {
                self.skip(2);
                Gap::Comma
            }
            _ if self.is_in_environment => self.gap.max(Gap::Space),
            _ if self.gap == Gap::Comma => Gap::LastComma,
            _ if self.gap.ends_line() => Gap::BlankLine,
            _ => Gap::Line,
        };
        while self.gap == Gap::BlankLine && self.is_in_remark() {
            self.mark(Kind::Close, ")")?;
            self.gap = Gap::BlankLine;
        }
        Ok(())
    }

    /// Hands over the line if it has ended, and no bracket is open.
    pub(super) fn end_line(&mut self, sink: Sink<'_, 'a>) -> Result {
        if !self.gap.ends_line() || !self.open.is_empty() || self.tokens.is_empty() {
            return Ok(());
        }
        unscale(&mut self.tokens);
        let room = Vec::with_capacity(self.tokens.len().min(256));
        let is_typed = std::mem::take(&mut self.is_typed);
        sink(Line { tokens: std::mem::replace(&mut self.tokens, room), is_typed })
    }

    pub(super) fn skip(&mut self, bytes: usize) -> &'a str {
        let skipped;
        (skipped, self.rest) = self.rest.split_at(bytes);
        self.at += bytes as u32;
        skipped
    }

    /// Reads one separator, comment or token.
    pub(super) fn step(&mut self) -> Result {
        let symbol = &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
        let (lexeme, text) = next(self.rest).unwrap_or((Lexeme::Mark(Kind::Word), symbol));
        let (after, mut length) = (&self.rest[text.len()..], text.len());
        let last = self.tokens.last().filter(|_| !self.gap.ends_line()).copied();
        let is_after = |kind| last.is_some_and(|last| last.kind == kind) && self.gap < Gap::Comma;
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
            (Lexeme::Word, _) => {
                // A slash may part two strings, and two stars end bold type.
                let end = text.find(|symbol| !"+-01".contains(symbol)).filter(|&end| end > 2);
                let slash = end.filter(|&end| text[end..].starts_with('/'));
                length = slash
                    .unwrap_or(length - usize::from(text.ends_with('*') && after.starts_with('*')));
                self.word(&text[..length], self.at)?;
                (self.gap, length) =
                    if slash.is_some() { (Gap::Bar, length + 1) } else { (self.gap, length) };
            }
            (Lexeme::SpreadsheetError, _) => self.word(text, self.at)?,
            // Maxima and Scilab write `%i`.
            (_, "%")
                if !self.open.is_empty()
                    && (after.starts_with("i,") || after.starts_with("i]")) => {}
            (Lexeme::Comment, _) => length += self.comment(text, first_line(after))?,
            (Lexeme::LongComment(end), _) => length += self.through(after, end)?,
            // A string in triple quotes that no name receives is a comment of Python.
            (_, "\"\"\"" | "'''") if last.is_none() && !self.is_in_long_string => {
                length += self.through(after, text)?
            }
            (_, "\"\"\"" | "'''") => self.is_in_long_string ^= true,
            (_, "/") if is_after(Kind::Number) || is_after(Kind::Signs) => {
                self.separate(Gap::Bar)?
            }
            (_, "<")
                if after.starts_with('-') && (is_after(Kind::Word) || is_after(Kind::Close)) =>
            {
                (self.is_typed, length) = (true, 2);
                self.mark(Kind::Equals, "<-")?
            }
            (_, "<")
                if after.starts_with(['-', '+', '1', '<'])
                    && !is_after(Kind::Word)
                    && !is_after(Kind::Number) =>
            {
                self.mark(Kind::Open, text)?
            }
            (_, ">") if self.open.last().is_some_and(|&open| self.tokens[open].text == "<") => {
                self.mark(Kind::Close, text)?
            }
            (_, "\"" | "'")
                if text == "\"" || !is_after(Kind::Close) || self.gap > Gap::Nothing =>
            {
                // A quotation mark that has no mate on its line is passed over.
                let mut ends = after.match_indices([symbol.as_bytes()[0].into(), '\n']);
                let end = ends.find(|(end, _)| !after[..*end].ends_with('\\'));
                if let Some((end, _)) = end.filter(|end| end.1 == text) {
                    self.cell(&after[..end], self.at + 1)?;
                    length = end + 2;
                }
            }
            _ => self.mark(Kind::Word, text)?,
        }
        self.skip(length);
        Ok(())
    }

    /// Gives the bytes of what a comment says, or 0 where its mark is an operator or numbers a pair.
    fn comment(&mut self, mark: &'a str, said: &str) -> Result<usize> {
        let Some(last) = self.tokens.last().filter(|_| self.gap < Gap::Comma) else {
            return Ok(said.len());
        };
        let (operand, is_after_word) = (said.trim_matches([' ', ';']), last.kind == Kind::Word);
        if mark == "#" {
            let digits = said.bytes().take_while(u8::is_ascii_digit).count();
            return Ok(if is_after_word && (1..5).contains(&digits) { 0 } else { said.len() });
        }
        // `a[(i + s) % n]`, `b % n`, `b %= 2`, `[...] % 2`, the `%*%` of R, and the `// Reverse` of Mathematica.
        let is_operator = said.matches([')', ']']).count() > said.matches(['(', '[']).count()
            && !self.open.is_empty()
            || is_after_word && (!operand.contains(' ') || said.starts_with("= "))
            || last.kind == Kind::Close
                && (operand.parse::<i64>().is_ok()
                    || said.starts_with("*%")
                    || said.starts_with(">%"))
            || last.text == "}" && mark == "//";
        if is_operator { self.mark(Kind::Word, mark).map(|()| 0) } else { Ok(said.len()) }
    }

    /// The bytes of a text up to and with the mark that ends a comment.
    fn through(&self, text: &str, end: &str) -> Result<usize> {
        Ok(text.find(end).ok_or(Problem::Unclosed.at(self.at))? + end.len())
    }

    /// Widens the gap. Two delimiters in a row enclose an empty cell.
    pub(super) fn separate(&mut self, gap: Gap) -> Result {
        if gap == self.gap && matches!(gap, Gap::Comma | Gap::Bar) {
            self.mark(Kind::EmptyCell, "")?;
        }
        let is_wrapped = (self.gap, gap) == (Gap::Comma, Gap::Line);
        self.gap = if is_wrapped { Gap::LastComma } else { self.gap.max(gap) };
        Ok(())
    }

    fn push(&mut self, token: Token<'a>) -> Result {
        if self.tokens.len() == MAX_TOKENS {
            return Err(Problem::TooManyTokens.at(token.at));
        }
        self.tokens.push(Token { gap: std::mem::replace(&mut self.gap, Gap::Nothing), ..token });
        Ok(())
    }

    /// Adds a token that is no number and no string of signs.
    pub(super) fn mark(&mut self, kind: Kind, text: &'a str) -> Result {
        let token = Token::new(kind, text, self.at, self.gap);
        match (kind, &mut self.tokens[..]) {
            (Kind::Open, _) if self.open.len() == MAX_NESTING => {
                return Err(Problem::TooDeep.at(self.at));
            }
            (Kind::Open, tokens) => self.open.push(tokens.len()),
            (Kind::Close, _) if !self.open.is_empty() => return self.close(token),
            // The last of several numbers with only spaces between them is an entry, and no key.
            (_, [.., before, last]) if before.is_number() && last.gap < Gap::Tab => {}
            (Kind::Close | Kind::Colon | Kind::Equals, [.., last])
                if last.is_number()
                    && text.len() == 1
                    && !last.is_string()
                    && !last.text.starts_with(['-', '+']) =>
            {
                last.kind = Kind::Key;
                return Ok(());
            }
            _ => {}
        }
        if kind == Kind::Close { Ok(()) } else { self.push(token) }
    }

    /// Closes the innermost bracket. Brackets need not match: `{19, 36]` is a common misprint.
    fn close(&mut self, bracket: Token<'a>) -> Result {
        let (start, tokens) = (self.open.pop().unwrap_or_default(), &mut self.tokens);
        let is_cast =
            tokens[start].is_argument() && start > 0 && is_number_type(tokens[start - 1].text);
        // `int64(1)`, `(1+0j)`, the heading `[,1]` of R, and the `{-1}` and `\mathbf{a}` of LaTeX are single tokens.
        if let [open, only] = tokens[start..]
            && match open.text {
                "(" => only.is_number() && (is_cast || only.text.ends_with('j')),
                "{" => !only.is_number() || only.entry.is_unit() && only.text != "1",
                style => only.gap == Gap::Comma || style.len() > 3 && style.ends_with('{'),
            }
        {
            let first = start - usize::from(is_cast && open.text == "(");
            (tokens[first], self.gap) = (Token { gap: tokens[first].gap, ..only }, Gap::Nothing);
            tokens.truncate(first + 1);
            return Ok(());
        }
        let is_in_row =
            |_: &Token, next: &Token| next.gap != Gap::Semicolon && next.gap < Gap::Line;
        tokens[start + 1..].chunk_by_mut(is_in_row).for_each(unscale);
        tokens[start].span = (tokens.len() - start + 1) as u32;
        self.push(bracket)
    }

    /// Whether the innermost bracket opens a remark in prose, which people often fail to close.
    fn is_in_remark(&self) -> bool {
        let inside = self.open.last().map_or(&[][..], |&open| &self.tokens[open..]);
        matches!(inside, [open, word, ..] if open.text == "(" && !open.is_argument() && word.kind == Kind::Word)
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

    /// Adds a number, a string of signs or a word.
    pub(super) fn word(&mut self, text: &'a str, at: u32) -> Result {
        let token = |kind, text| Token::new(kind, text, at, Gap::Nothing);
        if let Some(entry) =
            matches!(text, "1" | "-1" | "0").then(|| Entry::of_word(text)).flatten()
        {
            return self.push(Token { entry, ..token(Kind::Number, text) });
        }
        let text = if text.contains('\n') {
            self.arena.alloc_str(&text.replace("\\\n", ""))
        } else {
            text
        };
        let text = text
            .strip_prefix('*')
            .and_then(|emphasised| emphasised.strip_suffix('*'))
            .unwrap_or(text);
        let word = if text.ends_with("..") { text } else { text.trim_end_matches('.') };
        let is_all = |word: &str, symbols: &[u8]| word.bytes().all(|byte| symbols.contains(&byte));
        let is_rounded = |(digits, power): (&str, &str)| {
            is_all(digits, b"01.") && power.trim_start_matches('0').len() > 1
        };
        let is_float =
            word.strip_suffix(".0").is_some_and(|bits| bits.len() > 8 && is_all(bits, b"01"));
        let is_prose =
            || text.len() == 3 && self.rest[3..].trim_start().starts_with(char::is_alphabetic);
        if is_float
            || word.split_once("E+").is_some_and(is_rounded)
            || ["#NAME?", "#VALUE!", "#ERROR!", "#REF!"].contains(&word)
        {
            return Err(Problem::SpreadsheetDamage(excerpt(word)).at(at));
        } else if word.contains('\u{fffd}')
            && !word.contains(char::is_alphabetic)
            && !(self.rest.starts_with(word) && is_prose())
        {
            return Err(Problem::NotUtf8.at(at));
        }
        // `-111` is a number, but `-1111` and `1-1` are written with 1 and -.
        let is_signs = word.contains(['+', '-']) && (is_all(word, b"+-1") || is_all(word, b"+-ij"));
        match (!is_signs || word.len() < 5).then(|| Entry::of_word(word)).flatten() {
            Some(entry) => self.push(Token { entry, ..token(Kind::Number, text) }),
            None if is_signs => self.push(token(Kind::Signs, word)),
            None if word.is_empty() => Ok(()),
            None => self.push(token(Kind::Word, text)),
        }
    }

    /// Adds a quoted text or a cell: as its tokens if it is mostly entries, and otherwise as one word.
    pub(super) fn cell(&mut self, text: &'a str, at: u32) -> Result {
        let (at, text) = (at + (text.len() - text.trim_start().len()) as u32, text.trim());
        let text = if text.contains("\\u2212") {
            self.arena.alloc_str(&text.replace("\\u2212", "-"))
        } else {
            text
        };
        let is_decimal =
            |(whole, decimals): (&str, &str)| whole.len() < 4 && !decimals.starts_with(['-', '+']);
        let with_point = text
            .split_once(',')
            .filter(|&parts| is_decimal(parts))
            .map(|(whole, decimals)| format!("{whole}.{decimals}"));
        if let Some(number) = with_point.filter(|number| number.parse::<f64>().is_ok()) {
            return self.word(self.arena.alloc_str(&number), at);
        } else if next(text)
            .is_some_and(|(lexeme, word)| matches!(lexeme, Lexeme::Word) && word == text)
        {
            return self.word(text, at);
        }
        let (mut inner, mut outcome) = (Lexer::new(text, at, self.arena), Ok(()));
        inner.gap = Gap::Nothing;
        while !inner.rest.is_empty() && outcome.is_ok() {
            outcome = if inner.rest.starts_with('\n') { inner.line_break() } else { inner.step() };
        }
        let (outcome, tokens) = (outcome.and_then(|()| inner.close_all(false)), inner.tokens);
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        if count(Kind::Number) <= 2 * count(Kind::Word)
            && !tokens.iter().any(Token::is_string)
            && (outcome.is_ok() || !text.starts_with('#'))
        {
            return self.push(Token::new(
                if text.is_empty() { Kind::EmptyCell } else { Kind::Word },
                text,
                at,
                self.gap,
            ));
        } else if let ([only], ()) = (&tokens[..], outcome?) {
            return self.push(*only);
        }
        self.push(Token {
            span: tokens.len() as u32 + 2,
            ..Token::new(Kind::Open, "\"", at, self.gap)
        })?;
        self.tokens.extend(tokens);
        self.push(Token::new(Kind::Close, "\"", at, self.gap))
    }
}

/// The lexeme that starts a text.
fn next<'t, Lexeme: Logos<'t, Source = str, Extras = ()>>(
    text: &'t str,
) -> Option<(Lexeme, &'t str)> {
    let mut lexer = Lexeme::lexer(text);
    Some((lexer.next()?.ok()?, lexer.slice()))
}

pub(super) fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or(text)
}

/// Gives the entries 1 and -1 to the n fractions of a row, if they have the size 1/√n.
fn unscale(row: &mut [Token]) {
    let is_fraction = |token: &&mut Token| token.is_number() && token.entry == Entry::OTHER;
    let (length, fractions) = (row.len(), Vec::from_iter(row.iter_mut().filter(is_fraction)));
    let values = fractions.iter().map(|token| value(token.text));
    let values: Option<Vec<_>> = if 2 * fractions.len() > length { values.collect() } else { None };
    let entries = values.and_then(|values| unscaled(&values)).unwrap_or_default();
    fractions.into_iter().zip(entries).for_each(|(token, entry)| token.entry = entry);
}
