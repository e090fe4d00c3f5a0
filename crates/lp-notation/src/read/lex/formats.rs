//! JSON, HTML and CSV, each through its own parser.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use html5gum::{DefaultEmitter, Token as Html, Tokenizer};
use json_event_parser::{JsonEvent, LowLevelJsonParser};

use super::free_text::first_line;
use super::lexer::{Lexer, Sink};
use crate::read::base::{Gap, Kind, Problem, Result, decode};

impl<'a> Lexer<'a> {
    pub(super) fn json(&mut self, sink: Sink<'_, 'a>) -> Result {
        let (text, mut parser, mut end) = (self.rest, LowLevelJsonParser::new(), 0);
        // Each object of an outer array is a line of its own, so that few tokens are held at a time.
        let inner = text.trim_start().strip_prefix('[').unwrap_or_default();
        let mut is_outer = inner.trim_start().starts_with('{');
        loop {
            let (start, parsed) = (end, parser.parse_next(&text.as_bytes()[end..], true));
            let Some(event) = parsed.event else { return Ok(()) };
            let event = event.or(Err(Problem::NotJson.anywhere()))?;
            end += parsed.consumed_bytes;
            let gap = text[start..end].bytes().take_while(|byte| b" ,\n\t:".contains(byte)).count();
            let source = &text[start + gap..end];
            self.at = (start + gap) as u32;
            match &event {
                _ if std::mem::take(&mut is_outer) => {}
                JsonEvent::StartArray | JsonEvent::StartObject => self.mark(Kind::Open, source)?,
                JsonEvent::EndArray | JsonEvent::EndObject => self.mark(Kind::Close, source)?,
                JsonEvent::String(string) | JsonEvent::ObjectKey(string) => match string {
                    Cow::Borrowed(string) => self.cell(string, self.at + 1)?,
                    Cow::Owned(string) => self.cell(self.plain(string.as_bytes()), self.at + 1)?,
                },
                _ => self.word(source, self.at)?,
            }
            match event {
                JsonEvent::ObjectKey(_) => self.mark(Kind::Colon, ":")?,
                JsonEvent::StartArray | JsonEvent::StartObject => {}
                _ => self.gap = if self.open.is_empty() { Gap::Line } else { Gap::Comma },
            }
            self.end_line(sink)?;
        }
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
                    let gap =
                        if matches!(name, b"table" | b"p") { Gap::BlankLine } else { Gap::Line };
                    self.gap = self.gap.max(if is_cell { Gap::Bar } else { gap });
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

impl Lexer<'_> {
    /// Reads the record of CSV that starts here, if one does, up to its line ending. Records may
    /// stand among titles, comments and prose, so each line is tried on its own.
    pub(super) fn record(&mut self) -> Result {
        let (line, width_above) = (first_line(self.rest), std::mem::take(&mut self.record_width));
        let has = |byte| line.split('"').step_by(2).any(|bare| bare.as_bytes().contains(byte));
        let Some(choice) = DELIMITERS.iter().position(|known| has(&known.0)) else { return Ok(()) };
        let (delimiter, gap) = DELIMITERS[choice];
        let build = || Box::new(ReaderBuilder::new().delimiter(delimiter).build());
        let fields =
            fields(self.csv[choice].get_or_insert_with(build), self.rest).unwrap_or_default();
        // `#` starts a comment, unless it is in an inner cell that the record above gives room for.
        let is_marked =
            |field: &&str| field.contains(['#', '%', '/', '*']) && !field.starts_with('"');
        let [first, inner @ .., last] = &fields[..] else { return Ok(()) };
        if is_marked(first)
            || is_marked(last)
            || fields.len() != width_above && inner.iter().any(is_marked)
        {
            return Ok(());
        }
        self.record_width = fields.len();
        if line.bytes().all(|byte| [delimiter, b' ', b'"'].contains(&byte)) {
            self.skip(line.len());
            return Ok(());
        }
        for (column, field) in fields.iter().enumerate() {
            if column > 0 {
                self.skip(1);
                self.separate(gap)?;
            }
            let (after, end) = (&self.rest[field.len()..], self.at + field.len() as u32);
            let text = field.trim_ascii();
            self.rest = field;
            let is_decimal = || text.matches(',').count() == 1 && !text.contains(' ');
            match text.strip_prefix('"').and_then(|quoted| quoted.strip_suffix('"')) {
                _ if matches!(text, "1" | "-1") => self.word(text, self.at)?,
                Some(quoted) => self.cell(quoted, self.at + 1)?,

                None if is_marked(field) || text.is_empty() || is_decimal() => {
                    self.cell(field, self.at)?
                }
                None => {
                    while !self.rest.is_empty() {
                        self.step()?
                    }
                }
            }
            (self.rest, self.at) = (after, end);
        }
        // One comma at the end may also carry a list over to the next line.
        if line.trim_end().ends_with(',') && !line.contains(",,") {
            self.gap = Gap::Comma;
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
