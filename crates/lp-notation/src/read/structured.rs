//! JSON and CSV, whose parsers turn quoted cells into plain text, and YAML's lists.

use std::ops::Range;
use std::sync::LazyLock;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use regex_automata::meta::Regex;
use serde::de::IgnoredAny;
use serde_json::Deserializer;

use super::error::Fault;
use super::memory;
use super::source::{Source, patterns};

pub(super) fn unquote(source: &mut Source<'_>) -> Result<(), Fault> {
    let text = source.text();
    let is_json = || Deserializer::from_str(text).into_iter::<IgnoredAny>().all(|own| own.is_ok());
    let needs_parser = |own| text.contains('"') || own != ',' && text.contains(',');
    let is_table = |&own: &char| text.contains(own) && needs_parser(own) && is_csv(text, own);
    // The parser keeps a byte for each open bracket.
    let may_be_json = text.trim_start().starts_with(['[', '{']) && text.contains('"');
    if may_be_json && memory::ensure_each(text.len(), 2).map(|()| is_json())? {
        json(source)
    } else if let Some(delimiter) = [';', '\t', ','].into_iter().find(is_table) {
        csv(source, delimiter)
    } else {
        yaml(source)
    }
}

fn json(source: &mut Source<'_>) -> Result<(), Fault> {
    static STRINGS: LazyLock<Regex> = LazyLock::new(|| patterns([r#""(?:[^"\\]|\\.)*""#]));
    source.replace_all(&STRINGS, |found| {
        let content = serde_json::from_str::<String>(found.value).ok();
        Ok(content.map(|own| quoted(&own)).filter(|own| own != found.value))
    })
}

/// A string that nothing can reach out of. Words lose their commas, and so need no quotes.
fn quoted(content: &str) -> String {
    let is_balanced = is_balanced(content);
    let is_text = content.contains(|own: char| own.is_alphabetic() && !"ijI".contains(own))
        && !(is_balanced && content.contains(['[', '(', '{']));
    let quote = if is_text && content.contains([' ', ',']) { ' ' } else { '"' };
    let plain = |own| match own {
        '−' | '–' => '-',
        '#' if content.ends_with(['?', '!']) => own,
        '(' | ')' | '[' | ']' | '{' | '}' if !is_balanced => ' ',
        ',' | ';' | '|' if is_text => ' ',
        '"' | '#' | '%' | '\\' | '/' | '\0'..' ' => ' ',
        _ => own,
    };
    format!("{quote}{}{quote}", content.chars().map(plain).collect::<String>())
}

fn is_balanced(text: &str) -> bool {
    text.matches(['[', '{', '(']).count() == text.matches([']', '}', ')']).count()
}

struct CsvParser {
    reader: Reader,
    delimiter: char,
    offset: usize,
    /// It holds the longest cell, beyond which the text is taken for something else.
    content: Vec<u8>,
}

impl CsvParser {
    fn new(delimiter: char) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter as u8).build();
        Self { reader, delimiter, offset: 0, content: vec![0; 1 << 18] }
    }

    /// The next cell's range, its content, and whether it ends its row.
    fn next(&mut self, text: &str) -> Option<(Range<usize>, &str, bool)> {
        let (start, mut length) = (self.offset, 0);
        let ends_row = loop {
            let (result, read, written) = self
                .reader
                .read_field(&text.as_bytes()[self.offset..], &mut self.content[length..]);
            (self.offset, length) = (self.offset + read, length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::OutputFull | ReadFieldResult::End => return None,
            }
        };
        let raw = text[start..self.offset].trim_start_matches('\n');
        let (start, raw) = (self.offset - raw.len(), raw.trim_end_matches([self.delimiter, '\n']));
        Some((start..start + raw.len(), str::from_utf8(&self.content[..length]).ok()?, ends_row))
    }
}

/// Whether the cells are whole, and the rows that have several have equally many.
fn is_csv(text: &str, delimiter: char) -> bool {
    let (mut cells, mut width, mut count) = (CsvParser::new(delimiter), None, 0);
    while let Some((range, _, ends_row)) = cells.next(text) {
        count += 1;
        let (raw, row) = (&text[range], if ends_row { std::mem::take(&mut count) } else { 1 });
        let is_whole = raw.strip_prefix('"').map_or(is_balanced(raw), |own| {
            own.replace("\"\"", "").trim_end().split('"').skip(1).eq([""])
        });
        if !is_whole || row > 1 && *width.get_or_insert(row) != row {
            return false;
        }
    }
    width.is_some() && cells.offset == text.len()
}

fn csv(source: &mut Source<'_>, delimiter: char) -> Result<(), Fault> {
    let mut cells = CsvParser::new(delimiter);
    source.rewrite(|text, _| {
        while let Some((range, content, _)) = cells.next(text) {
            // Only a decimal comma makes a number of this.
            let number = Some(content.trim().replacen(',', ".", 1))
                .filter(|own| content.contains(',') && own.parse::<f64>().is_ok());
            if let Some(new) = number.or_else(|| {
                text[range.clone()].starts_with('"').then(|| quoted(content.trim_end()))
            }) {
                return Ok(Some((range, new)));
            }
        }
        Ok(None)
    })
}

/// Takes the dashes from a list with one number on each line. Only `- 1` could also be a number.
fn yaml(source: &mut Source<'_>) -> Result<(), Fault> {
    static ITEMS: LazyLock<Regex> = LazyLock::new(|| patterns([r"^ *((?:- )+)[-+]?\d+ *$"]));
    let text = source.text();
    if ITEMS.find_iter(text).all(|item| text[item.range()].trim() == "- 1") {
        return Ok(());
    }
    // A second dash starts a list.
    source.replace_all(&ITEMS, |found| Ok(Some("\n".repeat(found.value.len() / 4))))
}
