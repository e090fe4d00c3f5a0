//! A text that is rewritten in passes, and still knows where each offset stood in the input.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;

use itertools::Itertools;
use regex_automata::meta::Regex;
use regex_automata::util::captures::Captures;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};

use super::error::Fault;
use super::memory;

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

#[derive(Default)]
pub(super) struct Source<'a> {
    original: Cow<'a, str>,
    rewritten: Option<String>,
    /// For each pass, the offsets after and before it at both ends of each replacement.
    passes: Vec<Vec<(u32, u32)>>,
    positions: OnceCell<Vec<Position>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(original: Cow<'a, str>) -> Self {
        Self { original, ..Self::default() }
    }

    pub(super) fn text(&self) -> &str {
        self.rewritten.as_deref().unwrap_or(&self.original)
    }

    /// One pass, which makes the replacements that `next` gives in ascending order. It is told the
    /// text, and how much longer that has become so far.
    pub(super) fn rewrite(
        &mut self,
        mut next: impl FnMut(&str, isize) -> Result<Option<Edit>, Fault>,
    ) -> Result<(), Fault> {
        let (text, mut out, mut ends, mut done) = (self.text(), String::new(), Vec::new(), 0);
        while let Some((old, new)) = next(text, out.len() as isize - done as isize)? {
            let least = text.len() - done + new.len();
            if out.capacity() - out.len() < least {
                memory::ensure(least + text.len() / 8)?;
                out.reserve_exact(least + text.len() / 8);
            }
            out.push_str(&text[done..old.start]);
            // What is only unwrapped keeps its place.
            let start = old.start + text[old.clone()].find(&new).unwrap_or(0);
            memory::push(&mut ends, (out.len() as u32, start as u32))?;
            out.push_str(&new);
            memory::push(&mut ends, (out.len() as u32, old.end as u32))?;
            done = old.end;
        }
        if !ends.is_empty() {
            self.rewritten = Some(out + &text[done..]);
            self.passes.push(ends);
        }
        Ok(())
    }

    /// Replaces the first group of each match, or all of it if it has none. The search goes on after
    /// that group, so the rest of a pattern is only context.
    pub(super) fn replace_all(
        &mut self,
        patterns: &Regex,
        mut replacement: impl FnMut(Found<'_>) -> Result<Option<String>, Fault>,
    ) -> Result<(), Fault> {
        let (mut offset, mut captures) = (0, patterns.create_captures());
        self.rewrite(|text, growth| {
            loop {
                let Some(whole) = patterns.search(&Input::new(text).range(offset..)) else {
                    return Ok(None);
                };
                let mut span = whole.span();
                memory::ensure_each(span.len(), 3)?;
                // Groups are far dearer to find than matches.
                if patterns.group_info().group_len(whole.pattern()) > 1 {
                    let again =
                        Input::new(text).span(span).anchored(Anchored::Pattern(whole.pattern()));
                    patterns.search_captures(&again, &mut captures);
                    span = captures.get_group(1).unwrap_or(span);
                }
                let (value, at, rule) =
                    (&text[span.range()], span.start as u32, whole.pattern().as_usize());
                let new_at = span.start.saturating_add_signed(growth) as u32;
                offset = span.end;
                if let Some(new) =
                    replacement(Found { rule, text, captures: &captures, value, at, new_at })?
                {
                    return Ok(Some((span.range(), new)));
                }
            }
        })
    }

    pub(super) fn locate(&self, offset: u32) -> Position {
        let offset = self.passes.iter().rev().fold(offset, |offset, ends| {
            let next = ends.partition_point(|&(after, _)| after <= offset);
            let (after, before) = next.checked_sub(1).map_or((0, 0), |last| ends[last]);
            (before + (offset - after)).min(ends.get(next).map_or(u32::MAX, |end| end.1))
        });
        let (bytes, start) = (self.original.as_bytes(), Position { line: 1, column: 1 });
        let positions = self.positions.get_or_init(|| {
            let step = |at: &mut Position, own| Some(std::mem::replace(at, at.after(own)));
            bytes.chunks(STRIDE).chain([&[][..]]).scan(start, step).collect()
        });
        let offset = bytes.len().min(offset as usize);
        positions[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }
}

/// A range of the text, and what takes its place.
pub(super) type Edit = (Range<usize>, String);

pub(super) struct Found<'a> {
    /// The index of the pattern.
    pub(super) rule: usize,
    pub(super) text: &'a str,
    pub(super) captures: &'a Captures,
    /// What is to be replaced, and its offsets before and after the pass.
    pub(super) value: &'a str,
    pub(super) at: u32,
    pub(super) new_at: u32,
}

/// Patterns that work by lines and know only ASCII classes. Of two that match at one place, the first wins.
pub(super) fn patterns(list: impl IntoIterator<Item: AsRef<str>>) -> Regex {
    let ascii = |own: &str| {
        own.replace(r"\d", "[0-9]").replace(r"\w", "[0-9A-Za-z_]").replace(r"\b", r"(?-u:\b)")
    };
    let list =
        list.into_iter().map(|own| own.as_ref().split(r"\\").map(ascii).join(r"\\")).collect_vec();
    let syntax = syntax::Config::new().multi_line(true);
    Regex::builder().syntax(syntax).build_many(&list).expect("the patterns are constants")
}
