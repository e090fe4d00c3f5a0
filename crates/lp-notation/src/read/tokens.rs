//! Splits plain text into words, numbers and brackets.

use super::entry::{Entry, number};
use super::markup::TYPED;

/// The strongest thing between two tokens, or two rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Gap {
    Space,
    Spaces,
    Tab,
    Comma,
    Semicolon,
    Bar,
    /// A comma that ends its line.
    LastComma,
    Line,
    BlankLine,
    /// A line without data. Only rows have this gap and the next.
    Text,
    /// The edge of a bracket that holds several rows.
    Bracket,
}

impl Gap {
    pub(super) fn ends_line(self) -> bool {
        self >= Self::LastComma
    }

    fn of(separators: &str) -> Self {
        separators
            .bytes()
            .fold((Self::Space, b'x'), |(gap, previous), byte| {
                let own = match byte {
                    b' ' if previous == b' ' => Self::Spaces,
                    b'\t' => Self::Tab,
                    b',' => Self::Comma,
                    b';' => Self::Semicolon,
                    b'|' => Self::Bar,
                    b'\n' if gap.ends_line() => Self::BlankLine,
                    b'\n' if separators.starts_with(',') && !separators.starts_with(",,") => {
                        Self::LastComma
                    }
                    b'\n' => Self::Line,
                    _ => Self::Space,
                };
                (gap.max(own), byte)
            })
            .0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A number or a lone sign. Its digits may yet turn out to be a string of entries.
    Number,
    /// Several signs without separators.
    Signs,
    Word,
    /// `=` or `:`.
    Assign,
    Open,
    Close,
    /// Only tables have this and the next.
    EmptyCell,
    /// A number that names its row, such as `3:`.
    Key,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) at: u32,
    pub(super) entry: Entry,
    pub(super) kind: Kind,
    pub(super) gap: Gap,
}

impl Token {
    pub(super) fn is_number(&self) -> bool {
        self.kind == Kind::Number
    }

    /// Its text, without a full stop.
    pub(super) fn word<'a>(&self, text: &'a str) -> &'a str {
        whole_word(&text[self.at as usize..]).trim_end_matches('.')
    }

    /// Whether it is a lone `i` or `j`, which may also head a column.
    pub(super) fn is_letter(&self, text: &str) -> bool {
        text[self.at as usize..].starts_with(['i', 'j', 'I'])
    }

    /// The count of its digits, if they are 0 to 3, or so many that another is a slip; else 0.
    pub(super) fn string_length(&self, text: &str) -> usize {
        let word =
            if self.is_number() && self.entry != Entry::MINUS_ONE { self.word(text) } else { "" };
        let count = |last: u8| word.bytes().filter(|digit| (b'0'..=last).contains(digit)).count();
        let is_string = word.len() >= 20 * (word.len() - count(b'3'))
            || word.len() >= 9 && count(b'1') + 1 == word.len();
        if is_string && count(b'9') == word.len() { word.len() } else { 0 }
    }
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b',' | b';' | b'|' | b'"' | b'\'' | b'<' | b'>')
        || byte == TYPED as u8
}

fn whole_word(rest: &str) -> &str {
    let ends = |own| {
        !matches!(own, b'+' | b'-' | b'0' | b'1')
            && (is_separator(own) || b"=:()[]{}".contains(&own))
    };
    &rest[..rest.bytes().position(ends).unwrap_or(rest.len())]
}

/// The tokens of a text from an offset on. A copy looks ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
}

impl<'a> Tokens<'a> {
    /// Those of a part of the text.
    pub(super) fn of(text: &'a str, part: &str) -> Self {
        let offset = part.as_ptr().addr() - text.as_ptr().addr();
        Self { text: &text[..offset + part.len()], offset }
    }

    pub(super) fn peek(mut self) -> Option<Token> {
        self.next()
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let all = &self.text[self.offset..];
        let rest = &all[all.bytes().position(|own| !is_separator(own))?..];
        let (at, word) = (self.text.len() - rest.len(), whole_word(rest));
        let ((kind, entry), length) = match rest.as_bytes()[0] {
            b'(' | b'[' | b'{' => ((Kind::Open, Entry::OTHER), 1),
            b')' | b']' | b'}' => ((Kind::Close, Entry::OTHER), 1),
            b'=' | b':' => ((Kind::Assign, Entry::OTHER), 1),
            _ => (classify(word.trim_end_matches('.')), word.len()),
        };
        let gap = if self.offset == 0 { Gap::BlankLine } else { Gap::of(&all[..at - self.offset]) };
        self.offset = at + length;
        Some(Token { at: at as u32, entry, kind, gap })
    }
}

fn classify(word: &str) -> (Kind, Entry) {
    let is_all = |symbols: &[u8]| word.bytes().all(|own| symbols.contains(&own));
    // `-111` is a number, but `-1111` and `1-1` are written with 1 and -.
    let is_ones = word.len() >= 5 && word.starts_with('-') && is_all(b"-1");
    match number(word).filter(|_| !is_ones) {
        Some(entry) => (Kind::Number, entry),
        None if word.contains(['+', '-']) && (is_all(b"+-1") || is_all(b"+-ij")) => {
            (Kind::Signs, Entry::OTHER)
        }
        None => (Kind::Word, Entry::OTHER),
    }
}
