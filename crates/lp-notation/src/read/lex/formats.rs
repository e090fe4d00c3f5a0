//! JSON, HTML and CSV, each through its own parser.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use html5gum::{DefaultEmitter, Token as Html, Tokenizer};
use json_event_parser::{JsonEvent, LowLevelJsonParser};

use super::lexer::{Lexer, Sink, first_line};
use crate::read::base::{Gap, Kind, Result, decode};

/// Each event of a JSON text with the offset after it, or None for an error.
fn events(text: &str) -> impl Iterator<Item = Option<(JsonEvent<'_>, usize)>> {
    let (mut parser, mut end) = (LowLevelJsonParser::new(), 0);
    std::iter::from_fn(move || {
        let result = parser.parse_next(&text.as_bytes()[end..], true);
        end += result.consumed_bytes;
        result.event.map(|event| Some((event.ok()?, end)))
    })
}

/// What only resembles JSON, such as a dictionary of Python or a file that is cut short, is free text.
pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['[', '{']) && events(text).all(|event| event.is_some())
}

impl<'a> Lexer<'a> {
    pub(super) fn json(&mut self, sink: Sink<'_, 'a>) -> Result {
        // Each object of an outer array is a line of its own, so that few tokens are held at a time.
        let (text, inner) = (self.rest, self.rest.trim_start().strip_prefix('['));
        let objects = inner.filter(|inner| inner.trim_start().starts_with('{'));
        self.skip(text.len() - objects.unwrap_or(text).len());
        for (event, end) in events(text).flatten().skip(usize::from(objects.is_some())) {
            let source =
                text[self.at as usize..end].trim_start_matches([' ', '\t', '\n', ',', ':']);
            self.skip(end - self.at as usize - source.len());
            match &event {
                JsonEvent::StartArray | JsonEvent::StartObject => self.mark(Kind::Open, source)?,
                JsonEvent::EndArray | JsonEvent::EndObject => self.mark(Kind::Close, source)?,
                JsonEvent::String(string) | JsonEvent::ObjectKey(string) => match string {
                    Cow::Borrowed(string) => self.cell(string, self.at + 1)?,
                    Cow::Owned(string) => self.cell(self.plain(string.as_bytes()), self.at + 1)?,
                },
                _ => self.word(source, self.at)?,
            }
            self.skip(source.len());
            match event {
                JsonEvent::ObjectKey(_) => self.mark(Kind::Colon, ":")?,
                JsonEvent::StartArray | JsonEvent::StartObject => {}
                _ => self.gap = if self.open.is_empty() { Gap::Line } else { Gap::Comma },
            }
            self.end_line(sink)?;
        }
        Ok(())
    }

    /// Each row of a table is a line of cells, and the text outside the tables is free text.
    pub(super) fn html(&mut self, sink: Sink<'_, 'a>) -> Result {
        let mut emitter = DefaultEmitter::<usize>::new_with_span();
        emitter.naively_switch_states(true);
        // The text since the last edge of a cell or a block, and its offset.
        let (mut text, mut at, mut is_in_cell, mut is_hidden) = (Vec::new(), 0, false, false);
        for token in
            Tokenizer::new_with_emitter(self.rest, emitter).flatten().map(Some).chain([None])
        {
            let (name, is_start): (&[u8], _) = match &token {
                Some(Html::StartTag(tag)) => (&tag.name, true),
                Some(Html::EndTag(tag)) => (&tag.name, false),
                Some(Html::String(string)) if !is_hidden => {
                    at = if text.is_empty() { string.span.start as u32 } else { at };
                    text.extend_from_slice(&string.value);
                    continue;
                }
                Some(_) => continue,
                None => (b"table", false),
            };
            let is_cell = matches!(name, b"td" | b"th");
            let is_block =
                matches!(name, b"p" | b"div" | b"br" | b"li" | b"pre" | [b'h', b'1'..=b'6']);
            match name {
                // What is struck out or is not shown counts as a comment.
                b"script" | b"style" | b"title" | b"del" | b"s" => is_hidden = is_start,
                b"sub" | b"sup" if is_start => text.push(if name == b"sub" { b'_' } else { b'^' }),
                _ if is_block && is_in_cell => text.push(b' '),
                _ if is_block || is_cell || matches!(name, b"tr" | b"table") => {
                    (self.rest, self.at) = (self.plain(&std::mem::take(&mut text)).trim_end(), at);
                    if is_in_cell {
                        self.cell(self.rest, at)?;
                        self.gap = Gap::Bar;
                    } else if !self.rest.is_empty() {
                        self.free_text(false, sink)?;
                    }
                    let is_paragraph = matches!(name, b"table" | b"p");
                    self.gap = self.gap.max(if is_paragraph {
                        Gap::BlankLine
                    } else if is_cell {
                        Gap::Bar
                    } else {
                        Gap::Line
                    });
                    self.end_line(sink)?;
                    is_in_cell = is_start && is_cell;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn plain(&self, decoded: &[u8]) -> &'a str {
        self.arena.alloc_str(&decode(decoded))
    }
}

/// A record is split at the first of these delimiters that it has outside quotation marks.
const DELIMITERS: [(u8, Gap); 3] = [(b';', Gap::Semicolon), (b'\t', Gap::Tab), (b',', Gap::Comma)];

/// Reads records of CSV. They may stand among titles, comments and prose, so each line is tried on its own.
#[derive(Default)]
pub(super) struct Csv {
    parsers: [Option<Box<Reader>>; 3],
    /// The number of fields of the line above, if that was a record.
    width: usize,
}

impl Csv {
    /// Reads the record that the lexer stands at, up to its line ending, if there is one.
    pub(super) fn record(&mut self, lexer: &mut Lexer<'_>) -> Result {
        let (line, width_above) = (first_line(lexer.rest), std::mem::take(&mut self.width));
        let has =
            |delimiter| line.split('"').step_by(2).any(|bare| bare.as_bytes().contains(delimiter));
        let Some(choice) = DELIMITERS.iter().position(|choice| has(&choice.0)) else {
            return Ok(());
        };
        let (delimiter, gap) = DELIMITERS[choice];
        let build = || Box::new(ReaderBuilder::new().delimiter(delimiter).build());
        let Some(fields) = fields(self.parsers[choice].get_or_insert_with(build), lexer.rest)
        else {
            return Ok(());
        };
        // `#` starts a comment, unless it is in an inner cell that the record above gives room for.
        let is_marked =
            |field: &str| field.contains(['#', '%', '/', '*']) && !field.starts_with('"');
        let is_inner =
            |column| (1..fields.len() - 1).contains(&column) && fields.len() == width_above;
        if fields.iter().enumerate().any(|(column, field)| is_marked(field) && !is_inner(column)) {
            return Ok(());
        }
        self.width = fields.len();
        let is_blank = line.bytes().all(|byte| [delimiter, b' ', b'"'].contains(&byte));
        let end = lexer.at + fields.iter().map(|field| field.len() as u32 + 1).sum::<u32>() - 1;
        for (column, field) in fields.iter().enumerate().filter(|_| !is_blank) {
            if column > 0 {
                lexer.skip(1);
                lexer.separate(gap)?;
            }
            let end = lexer.at + field.len() as u32;
            match field.trim_end().strip_prefix('"').and_then(|quoted| quoted.strip_suffix('"')) {
                Some(quoted) => lexer.cell(quoted, lexer.at + 1)?,
                None if matches!(*field, "1" | "-1") => lexer.word(field, lexer.at)?,
                None if is_marked(field)
                    || field.trim().is_empty()
                    || !field.trim().contains(' ') && field.contains(',') && field.len() < 9 =>
                {
                    lexer.cell(field, lexer.at)?
                }
                None => {
                    while lexer.at < end {
                        lexer.step()?
                    }
                }
            }
            lexer.skip(end.saturating_sub(lexer.at) as usize);
        }
        lexer.skip(end.saturating_sub(lexer.at) as usize);
        // One comma at the end may also carry a list over to the next line.
        if line.trim_end().ends_with(',') && !line.contains(",,") && !is_blank {
            lexer.gap = Gap::Comma;
        }
        Ok(())
    }
}

/// The fields of the record that starts a text, as they stand there. None if the line is code or prose:
/// if a delimiter would cut a bracket, or a field has a mark of another notation.
fn fields<'t>(parser: &mut Reader, mut text: &'t str) -> Option<Vec<&'t str>> {
    let (mut fields, mut length) = (Vec::new(), 0);
    parser.reset();
    loop {
        let (result, read, _) = parser.read_field(&text.as_bytes()[length..], &mut [0; 64]);
        length += read;
        let ReadFieldResult::Field { record_end } = result else { continue };
        let field = &text[..length - usize::from(read > 0)];
        let count = |marks: &[u8]| field.bytes().filter(|byte| marks.contains(byte)).count();
        let is_quoted =
            field.len() > 1 && field.starts_with('"') && field.trim_end().ends_with('"');
        let is_plain = || count(b"([{") == count(b")]}") && count(b"\"'=|&\\<;\t") == 0;
        (matches!(field, "1" | "-1") || is_quoted || is_plain()).then(|| fields.push(field))?;
        if record_end {
            return Some(fields);
        }
        (text, length) = (&text[length..], 0);
    }
}
