//! From bytes to text, and from an offset in the text to a line and a column.

use std::borrow::Cow;
use std::fmt;

/// Decodes the input, with `\n` for every line ending and ASCII for typographic signs.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = encoding_rs::UTF_8.decode(bytes).0;
    let is_plain = text.bytes().all(|byte| matches!(byte, b'\n' | b'\t' | b' '..=b'~'));
    if is_plain { text } else { text.replace("\r\n", "\n").chars().filter_map(plain).collect() }
}

fn plain(character: char) -> Option<char> {
    Some(match character {
        '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\n' | '\t' | ' '..='~' | '\x1b' | '\0' => character,
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '˗' | '➖' => '-',
        '﹢' | '➕' => '+',
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' | '´' | '′' => '\'',
        '│' | '┃' | '║' | '┆' => '|',
        '\u{2500}'..='\u{257f}' => ' ',
        '⎡'..='⎣' | '⎛'..='⎝' => '[',
        '⎤'..='⎦' | '⎞'..='⎠' => ']',
        '⟨' | '〈' => '(',
        '⟩' | '〉' => ')',
        '⋯' | '⋮' | '⋱' => '…',
        '≔' => '=',
        'ⅈ' | '𝑖' => 'i',
        'ℓ' => 'l',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - 0xfee0)?,
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => return None,
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    })
}

/// A place in the input. In a NumPy array, the line is the row and the column is the entry.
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

impl Position {
    fn after(self, bytes: &[u8]) -> Self {
        bytes.iter().fold(self, |Self { line, column }, &byte| match byte {
            b'\n' => Self { line: line + 1, column: 1 },
            _ => Self { line, column: column + usize::from(byte & 0xc0 != 0x80) },
        })
    }
}

/// The bytes between two remembered positions. It trades memory for the time to locate an offset.
const STRIDE: usize = 256;

/// A function that gives the position of each offset in a text.
pub(crate) fn locator(text: &str) -> impl Fn(u32) -> Position {
    let (bytes, start) = (text.as_bytes(), Position { line: 1, column: 1 });
    let step = |at: &mut Position, chunk| Some(std::mem::replace(at, at.after(chunk)));
    let starts: Vec<Position> = bytes.chunks(STRIDE).chain([&[][..]]).scan(start, step).collect();
    move |offset| {
        let offset = bytes.len().min(offset as usize);
        starts[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }
}
