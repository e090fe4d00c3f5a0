//! From bytes to plain text, and from offsets in it to lines and columns.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Fault, Problem};
use crate::limits::MAX_BYTES;

/// A place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}", self.line, self.column)
    }
}

const SIGNATURES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a spreadsheet, a document or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet or a document"),
    (b"%PDF-", "a PDF"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Decodes the input, with `\n` for every line ending and ASCII for typographic signs.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    if bytes.len() > MAX_BYTES {
        return Err(Problem::TooManyBytes.anywhere());
    }
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Problem::NotText(kind).anywhere());
    }
    let decoded = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => bytes.utf8_chunks().map(with_legacy_bytes).collect::<String>().into(),
    };
    if decoded.trim_end_matches('\0').contains('\0') {
        return Err(Problem::NotText("binary").anywhere());
    }
    let mut text = String::with_capacity(decoded.len());
    let mut characters = decoded.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '\r' || characters.peek() != Some(&'\n') {
            text.extend(plain(character));
        }
    }
    // JSON and HTML escape the typographic minus.
    Ok([r"\u2212", "&minus;"].into_iter().fold(text, |text, escape| {
        if text.contains(escape) { text.replace(escape, "-") } else { text }
    }))
}

/// What is not UTF-8 is Windows-1252. Deciding piece by piece also reads files that were joined.
fn with_legacy_bytes(chunk: std::str::Utf8Chunk<'_>) -> Cow<'_, str> {
    Cow::from(chunk.valid()) + WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
}

/// In UTF-16, text that is mostly ASCII has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.abs_diff(odd) > sample.len() / 16)
        .then_some((if odd > even { UTF_16LE } else { UTF_16BE }, 0))
}

fn plain(character: char) -> Option<char> {
    Some(match character {
        '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\n' | '\t' | ' '..='~' => character,
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '˗' | '➖' => '-',
        '﹢' | '➕' => '+',
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' | '´' | '′' => '\'',
        '│' | '┃' | '║' => '|',
        '⟨' | '〈' => '(',
        '⟩' | '〉' => ')',
        '≔' => '=',
        'ⅈ' | '𝑖' => 'i',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - 0xfee0)?,
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => return None,
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    })
}

/// Finds positions. Asked in ascending order, it passes over the text once.
pub(super) struct Locator<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
}

impl<'a> Locator<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, position: Position { line: 1, column: 1 } }
    }

    pub(super) fn locate(&mut self, offset: u32) -> Position {
        let offset = offset as usize;
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let passed = &self.text[self.offset..offset];
        match passed.rsplit_once('\n') {
            Some((above, rest)) => {
                self.position.line += above.matches('\n').count() + 1;
                self.position.column = rest.chars().count() + 1;
            }
            None => self.position.column += passed.chars().count(),
        }
        self.offset = offset;
        self.position
    }
}
