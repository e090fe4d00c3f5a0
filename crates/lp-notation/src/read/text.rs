//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;

use super::error::{Fault, Problem};
use super::memory;
use crate::limits::{MAX_BYTES, MAX_TOKENS};

const SIGNATURES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a spreadsheet, a document or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet or a document"),
    (b"%PDF-", "a PDF"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Decodes the input, with `\n` for every line ending and ASCII for typographic signs.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if bytes.len() > MAX_BYTES {
        return Err(Problem::TooManyBytes.anywhere());
    } else if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Problem::NotText(kind).anywhere());
    } else if bytes.len() > MAX_TOKENS && tokens(bytes) > MAX_TOKENS {
        return Err(Problem::TooManyTokens.anywhere());
    }
    let is_plain = |byte: &u8| matches!(byte, b'\n' | b'\t' | b' '..=b'~');
    if let Some(text) = str::from_utf8(bytes).ok().filter(|_| bytes.iter().all(is_plain)) {
        return Ok(text.into());
    }
    memory::ensure(bytes.len() * if bytes.is_ascii() { 1 } else { 4 })?;
    let (mut text, mut previous) = (String::with_capacity(bytes.len()), ' ');
    let mut add = |piece: &str| {
        for character in piece.chars() {
            if previous == '\0' && character != '\0' {
                return Err(Problem::NotText("binary").anywhere());
            } else if (previous, character) != ('\r', '\n') {
                text.extend(plain(character));
            }
            previous = character;
        }
        Ok(())
    };
    match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => {
            memory::ensure(4 * bytes.len())?;
            add(&encoding.decode_without_bom_handling(&bytes[mark..]).0)?
        }
        // What is not UTF-8 is Windows-1252. Deciding piece by piece also reads files that were joined.
        None => bytes.utf8_chunks().try_for_each(|chunk| {
            add(chunk.valid())?;
            add(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0)
        })?,
    }
    Ok(text.into())
}

/// How many words, numbers and brackets there are.
fn tokens(bytes: &[u8]) -> usize {
    let is_gap = |byte| matches!(byte, 0..=b' ' | b',' | b';' | b'|' | b'&');
    let starts = |&(before, byte): &(u8, u8)| {
        !is_gap(byte) && (is_gap(before) || matches!(before, b'(' | b'[' | b'{' | b']' | b'}'))
    };
    bytes.iter().copied().filter(|&byte| byte != 0).tuple_windows().filter(starts).count()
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
        '│' | '┃' | '║' | '┆' => '|',
        '\u{2500}'..='\u{257f}' => ' ',
        '⎡'..='⎣' | '⎛'..='⎝' => '[',
        '⎤'..='⎦' | '⎞'..='⎠' => ']',
        '⟨' | '〈' => '(',
        '⟩' | '〉' => ')',
        '≔' => '=',
        'ⅈ' | '𝑖' => 'i',
        'ℓ' => 'l',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - 0xfee0)?,
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => return None,
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    })
}
