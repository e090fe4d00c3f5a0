//! Splits text into words and brackets, and sums up what lies between them.

use super::atom::{self, Atom, Entry};
use super::error::{Fault, Problem};
use super::latex::{self, Command};

/// What separates two tokens on one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Separator {
    #[default]
    None,
    Space,
    Spaces,
    Tab,
    Comma,
    Semicolon,
    /// `|`, `&` or `/`.
    Bar,
    EmptyCell,
}

impl Separator {
    pub(super) fn ends_cell(self) -> bool {
        self >= Self::Tab
    }
}

/// Everything between a token and the one before it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gap {
    pub(super) line_ends: u8,
    /// What precedes the token on its own line.
    pub(super) separator: Separator,
    /// What follows the previous token, if a line ends after it.
    pub(super) trailing: Separator,
    /// LaTeX's `\\`.
    pub(super) ends_row: bool,
    /// `=`, `:` or an arrow follows the previous token.
    pub(super) assigns: bool,
    /// A line ended, but the text says that it goes on.
    pub(super) continues: bool,
}

impl Gap {
    pub(super) fn breaks_line(self) -> bool {
        self.line_ends > 0 || self.ends_row
    }

    pub(super) fn has(self, separator: Separator) -> bool {
        self.separator == separator || self.trailing == separator
    }

    fn add(&mut self, separator: Separator) {
        self.separator = match (self.separator, separator) {
            (Separator::Space, Separator::Space) => Separator::Spaces,
            (old, new) if old.min(new) > Separator::Tab => Separator::EmptyCell,
            (old, new) => old.max(new),
        };
    }

    fn end_line(&mut self) {
        if !self.breaks_line() {
            self.trailing = self.separator;
        }
        self.separator = Separator::None;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    /// Square or curly.
    List,
    Angle,
    Quote,
    Environment,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Lexeme {
    Atom(Atom),
    Open(Bracket),
    Close(Bracket),
    Quote,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) gap: Gap,
    pub(super) lexeme: Lexeme,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    gap: Gap,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, gap: Gap { line_ends: 1, ..Gap::default() } }
    }

    /// The next token. `in_brackets` tells whether a bracket is open.
    pub(super) fn next(&mut self, in_brackets: bool) -> Result<Option<Token>, Fault> {
        while self.offset < self.text.len() {
            let start = self.offset;
            let (lexeme, length) = self.step(&self.text[start..], in_brackets)?;
            self.offset += length;
            if let Some(lexeme) = lexeme {
                let gap = std::mem::take(&mut self.gap);
                return Ok(Some(Token {
                    start: start as u32,
                    end: self.offset as u32,
                    gap,
                    lexeme,
                }));
            }
        }
        Ok(None)
    }

    /// Takes some bytes from the start of `rest`, which are a token or a part of a gap.
    fn step(&mut self, rest: &str, in_brackets: bool) -> Result<(Option<Lexeme>, usize), Fault> {
        if let Some(length) = self.comment(rest)?.or_else(|| self.margin(rest, in_brackets)) {
            return Ok((None, length));
        }
        let token = |lexeme| Ok((Some(lexeme), 1));
        match rest.as_bytes() {
            [b'\n', ..] => {
                self.gap.end_line();
                self.gap.line_ends = self.gap.line_ends.saturating_add(1);
            }
            [b' ', ..] => self.gap.add(Separator::Space),
            [b'\t', ..] => self.gap.add(Separator::Tab),
            [b',', ..] => self.gap.add(Separator::Comma),
            [b';', ..] => self.gap.add(Separator::Semicolon),
            [b'|' | b'&' | b'/', ..] => self.gap.add(Separator::Bar),
            [b'\'' | b'`' | b'$' | b'~' | b'*', ..] => {}
            [b'-', b'>', ..] | [b'<', b'-', b' ' | b'c', ..] => {
                self.gap.assigns = true;
                return Ok((None, 2));
            }
            [b'=' | b':', ..] => {
                self.gap.assigns |= !self.gap.separator.ends_cell() && !self.gap.breaks_line();
            }
            [b'{', b'}', ..] => return Ok((None, 2)),
            [b'"', ..] => return token(Lexeme::Quote),
            [b'(', ..] => return token(Lexeme::Open(Bracket::Round)),
            [b'[' | b'{', ..] => return token(Lexeme::Open(Bracket::List)),
            [b')', ..] => return token(Lexeme::Close(Bracket::Round)),
            [b']' | b'}', ..] => return token(Lexeme::Close(Bracket::List)),
            [b'<', b'1' | b'-' | b'<', ..] => return token(Lexeme::Open(Bracket::Angle)),
            [b'<', ..] => {}
            [b'>', ..] => return token(Lexeme::Close(Bracket::Angle)),
            [b'\\', ..] => return Ok(self.latex(rest)),
            _ => {
                let (atom, length) = self.word(rest, in_brackets);
                return Ok((atom.map(Lexeme::Atom), length));
            }
        }
        Ok((None, 1))
    }

    /// The length of the comment that starts here, if one does.
    fn comment(&self, rest: &str) -> Result<Option<usize>, Fault> {
        let before = &self.text[..self.offset];
        let closed_by = |close: &str| match rest[2..].find(close) {
            Some(end) => Ok(Some(end + 2 + close.len())),
            None => Err(Problem::Unclosed.at(self.offset as u32)),
        };
        let is_comment = match rest.as_bytes() {
            [b'/', b'*', ..] => return closed_by("*/"),
            [b'(', b'*', b' ' | b'\n' | b'A'..=b'z', ..] => return closed_by("*)"),
            [b'<', b'!', b'-', b'-', ..] => return closed_by("-->"),
            [b'/', b'/', ..] => !before.ends_with(':'),
            // `#3` and `Pair # 3` count, `%3` names a result, and `#` alone heads a column.
            [b'#' | b'%', b'0'..=b'9' | b',' | b';' | b'\t', ..] => false,
            [b'#', b' ', b'0'..=b'9', ..] if before.ends_with("air ") => false,
            [b'#', ..] => atom::classify(&rest[..word_length(rest)]) == Atom::Text,
            [b'%', ..] => !before.ends_with(|last: char| last.is_ascii_digit()),
            // MATLAB heads each part of a long row so.
            [b'C', ..] => ["Columns ", "Column "].iter().any(|heading| {
                rest.strip_prefix(heading).is_some_and(|numbers| {
                    let mut words = numbers.lines().take(1).flat_map(str::split_whitespace);
                    self.gap.breaks_line()
                        && words.all(|word| {
                            ["through", "and"].contains(&word) || digits(word) == word.len()
                        })
                })
            }),
            _ => false,
        };
        Ok(is_comment.then(|| rest.find('\n').unwrap_or(rest.len())))
    }

    /// The length of the numbering that starts a line: `3.`, `(3)`, or R's `[3]` and `[3,]`.
    fn margin(&mut self, rest: &str, in_brackets: bool) -> Option<usize> {
        if in_brackets {
            // MATLAB's continuation, and the prompts under which a session goes on with a list.
            let ends_line = |after: &str| after.trim_start_matches(' ').starts_with('\n');
            if self.gap.line_ends == 0 {
                return rest.strip_prefix("...").is_some_and(ends_line).then_some(3);
            }
            return ["> ", "... ", "....: "]
                .iter()
                .find(|mark| rest.starts_with(**mark))
                .map(|mark| mark.len());
        } else if self.gap.line_ends == 0 {
            return None;
        }
        let inner = rest.strip_prefix(['[', '(']).unwrap_or(rest);
        let (number, after) = inner.split_at(digits(inner));
        if number.is_empty() || number.len() > 6 {
            return None;
        }
        let marks: &[&str] = if rest.starts_with('[') { &["] ", ",] "] } else { &[". ", ") "] };
        let mark = marks.iter().find(|mark| after.starts_with(**mark))?;
        let following = after[mark.len()..].trim_start_matches(' ');
        let next_word = &following[..word_length(following)];
        if *mark == ". " && next_word.ends_with('.') {
            return None;
        }
        if *mark == "] " && number.len() > 1 && ["1", "-1", "0"].contains(&next_word) {
            self.gap = Gap { separator: Separator::Space, ..Gap::default() };
        }
        Some(rest.len() - following.len())
    }

    fn latex(&mut self, rest: &str) -> (Option<Lexeme>, usize) {
        let (command, length) = latex::command(rest);
        match command {
            Command::Ignored => {}
            Command::Space => self.gap.add(Separator::Space),
            Command::RowEnd => {
                self.gap.end_line();
                self.gap.ends_row = true;
            }
            Command::Continuation => self.gap.continues = true,
            Command::Begin => return (Some(Lexeme::Open(Bracket::Environment)), length),
            Command::End => return (Some(Lexeme::Close(Bracket::Environment)), length),
            Command::Atom(atom) => return (Some(Lexeme::Atom(atom)), length),
        }
        (None, length)
    }

    fn word(&self, rest: &str, in_brackets: bool) -> (Option<Atom>, usize) {
        // GAP's fourth root of unity.
        for (spelling, entry) in [("E(4)", Entry::I), ("-E(4)", Entry::MinusI)] {
            if rest.starts_with(spelling) {
                return (Some(Atom::Scalar(entry)), spelling.len());
            }
        }
        let mut length = word_length(rest);
        if !in_brackets {
            length += self.decimal_comma(&rest[..length], &rest[length..]);
        }
        if rest[..length].ends_with(['_', '^']) {
            length += latex::argument(&rest[length..]);
        }
        let word = &rest[..length];
        // Emphasis and full stops are no part of a word, though `1.` is a number.
        let bare = word.trim_end_matches(['*', '.']);
        match atom::classify(word) {
            Atom::Text if bare.is_empty() || word == "#" || word == "%" => (None, length),
            Atom::Text | Atom::Damaged if bare.len() < length => {
                (Some(atom::classify(bare)), bare.len())
            }
            Atom::Scalar(_) if bare.len() > 2 => (Some(atom::classify(bare)), bare.len()),
            atom => (Some(atom), length),
        }
    }

    /// The length of the `,00` in `-1,00`, where semicolons or tabs separate the cells.
    fn decimal_comma(&self, whole: &str, after: &str) -> usize {
        let Some(fraction) = after.strip_prefix(',') else { return 0 };
        let whole = whole.trim_start_matches('-');
        let mut length = digits(fraction);
        if length == 0 || whole.len() > 2 || digits(whole) < whole.len() {
            return 0;
        }
        if let Some(exponent) = fraction[length..].strip_prefix("E+") {
            length += 2 + digits(exponent);
        }
        let opens = matches!(self.gap.separator, Separator::Semicolon | Separator::Tab);
        match fraction.as_bytes().get(length) {
            Some(b';' | b'\t') if opens || self.gap.breaks_line() => 1 + length,
            Some(b'\n') | None if opens => 1 + length,
            _ => 0,
        }
    }
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn word_length(rest: &str) -> usize {
    let ends_word = |(index, byte): (usize, u8)| match byte {
        b'#' | b'%' => index > 0,
        b'/' => {
            index > 0 && rest[index..].starts_with("//")
                || index >= 3
                    && rest.as_bytes()[index - 3..index].iter().all(|byte| b"+-01".contains(byte))
        }
        b' ' | b'\t' | b'\n' | b',' | b';' | b'|' | b'&' | b'=' | b':' | b'"' | b'\'' | b'`' => {
            true
        }
        b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>' | b'\\' | b'$' | b'~' => true,
        _ => false,
    };
    if rest.starts_with(['#', '%']) && digits(&rest[1..]) > 0 {
        return 1 + digits(&rest[1..]);
    }
    rest.bytes().enumerate().position(ends_word).unwrap_or(rest.len())
}
