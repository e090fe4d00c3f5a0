//! Decides what a list of numbers is: entries, a set, ranks, damage, or something else.

use itertools::Itertools;

use super::entry::Entry;
use super::error::{Fault, Problem, excerpt};
use super::hints::Layout;
use super::label::Topic;
use super::memory;
use super::row::{Aside, Doubt, Form, Row, Target};
use super::scan::Scanner;
use super::strings::SHORTEST_IN_PROSE;
use super::tokens::{Kind, Token, Tokens};

/// What deciding on a list may take for each of its numbers.
pub(super) const BYTES_A_TOKEN: usize = 48;

pub(super) fn count(tokens: &[Token], belongs: impl Fn(Entry) -> bool) -> usize {
    tokens.iter().filter(|token| belongs(token.entry)).count()
}

impl Scanner<'_> {
    /// The alphabet that most of these are in.
    pub(super) fn alphabet(&self, tokens: &[Token]) -> fn(Entry) -> bool {
        match self.target {
            Target::Compressions => Entry::is_odd,
            _ if count(tokens, Entry::is_unit) >= count(tokens, Entry::is_digit) => Entry::is_unit,
            _ => Entry::is_digit,
        }
    }

    /// Reads what a bracket holds, if that is one list, or rows as in `[1 1; 1 -1]`, damaged or not.
    pub(super) fn bracketed_list(&mut self, bracket: Token, content: &str) -> Result<bool, Fault> {
        let (mut tokens, mut keys) = (Vec::<Token>::new(), Vec::new());
        for token in Tokens::of(self.text, content) {
            match tokens.pop_if(|key| token.kind == Kind::Assign && key.is_number()) {
                Some(key) => memory::push(&mut keys, (key.at, key.entry.count()))?,
                None if token.kind == Kind::Assign => return Ok(false),
                None => memory::push(&mut tokens, token)?,
            }
        }
        memory::ensure_each(tokens.len(), BYTES_A_TOKEN)?;
        let numbers = tokens.iter().filter(|own| own.is_number()).count();
        if numbers == 0
            || 4 * numbers < 3 * tokens.len()
            || self.shortest_string(&tokens).is_some_and(|own| own > 2 || content.contains(" 0"))
        {
            return Ok(false);
        } else if keys.len() > 2 && count(&tokens, self.alphabet(&tokens)) == tokens.len() {
            counts_up(keys)?;
        }
        let (text, hints) = (self.text, &self.statements.at(bracket.at).hints);
        let by = |mark: char| {
            let is_together =
                |own: &Token, next: &Token| !text[own.at as usize..next.at as usize].contains(mark);
            tokens.chunk_by(is_together).collect_vec()
        };
        let (by_semicolons, by_lines) = (by(';'), by('\n'));
        let is_latex = content.contains('|') && !content.contains(',');
        let may_be_even =
            hints.kind == Some(lp_core::Kind::Golay) || count(&tokens, Entry::is_quaternary) > 0;
        let is_grid = match (by_lines.len(), by_lines.iter().map(|own| own.len()).all_equal_value())
        {
            (_, Err(_) | Ok(1)) => false,
            _ if hints.length == Some(tokens.len()) => false,
            _ if is_latex || hints.layout == Some(Layout::Columns) => true,
            (height, Ok(width)) if width % 2 == 1 => height == 2 && !may_be_even,
            (height, Ok(width)) => {
                height == width && !may_be_even
                    || (width == 2 || height == width) && !content.contains(',')
            }
        };
        let rows = match (2..tokens.len()).contains(&by_semicolons.len()) {
            true => by_semicolons,
            false if is_grid => by_lines,
            false => vec![&tokens[..]],
        };
        let is_latex = is_latex && (rows.len() > 1 || text[bracket.at as usize..].starts_with('('));
        for (index, row) in rows.into_iter().enumerate() {
            self.list(
                row,
                Form::List,
                if index == 0 && !is_latex { bracket.at } else { row[0].at },
            )?;
        }
        Ok(true)
    }

    pub(super) fn list(&mut self, tokens: &[Token], form: Form, at: u32) -> Result<(), Fault> {
        let (label, belongs, length) = (self.next.label, self.alphabet(tokens), tokens.len());
        let for_sequences = self.target == Target::Sequences;
        let is_odd = for_sequences && length % 2 == 1 && count(tokens, Entry::is_odd) == length;
        let fits = |own: &Token| {
            belongs(own.entry) && (own.entry.is_unit() || !is_odd || form == Form::BareList)
        };
        let is_short = length <= 2 || length < SHORTEST_IN_PROSE && label.is_unrelated();
        self.label_is_used = true;
        match tokens.iter().find(|own| !fits(own)) {
            None if label.is_derived() && length > 2 => {
                self.sheet.skip(Problem::OtherQuantity.at(at))
            }
            _ if label.is_derived() => Ok(()),
            // A PAF starts with its length.
            Some(_) if is_odd && length > 3 && tokens[0].entry.count() == Some(length) => {
                self.set_aside(tokens, Problem::OtherNumbers.at(at), false)
            }
            _ if label.topic == Topic::Compression && for_sequences => {
                self.set_aside(tokens, Problem::NoCompression.at(at), false)
            }
            _ if for_sequences
                && label.topic != Topic::Matrix
                && self.may_be_set(tokens, form, at) =>
            {
                self.set(tokens, form, at)
            }
            None if length <= 2 && label.is_unrelated() => Ok(()),
            None => {
                let is_rule =
                    form == Form::BareList && count(tokens, |own| own == Entry::MINUS) == length;
                let doubt = is_short.then_some(Doubt::Short).or(is_rule.then_some(Doubt::Rule));
                self.push(at, tokens.iter().map(|own| own.entry), form, doubt)
            }
            Some(stray) => {
                let word = excerpt(stray.word(self.text));
                let problem = match stray.kind {
                    Kind::EmptyCell => Problem::EmptyCell,
                    _ if word.is_empty() => Problem::Abbreviated,
                    _ if !for_sequences => Problem::NotCompressed(word),
                    _ if is_odd && word.len() <= 2 && word != "11" => Problem::Compression(word),
                    _ => Problem::StrayEntry(word),
                };
                let is_aside = length < SHORTEST_IN_PROSE
                    && label.topic == Topic::Matrix
                    && form == Form::BareList;
                self.misfit(tokens, problem.at(stray.at), form == Form::List, is_short || is_aside)
            }
        }
    }

    /// A list with an entry that fits no sequence is damage if it resembles one, and has no other role.
    fn misfit(
        &mut self,
        tokens: &[Token],
        fault: Fault,
        is_closed: bool,
        is_short: bool,
    ) -> Result<(), Fault> {
        let bits = count(tokens, Entry::is_digit).min(3 * count(tokens, |own| own == Entry::ONE));
        let fitting = match self.target {
            Target::Compressions if is_closed => count(tokens, |own| own.integer().is_some()),
            Target::Compressions => count(tokens, Entry::is_odd),
            Target::Sequences => count(tokens, Entry::is_unit).max(bits),
        };
        let is_like_last = self.sheet.rows.last().is_some_and(|row| {
            row.length == tokens.len() && row.doubt.is_none()
                || row.length == 2 && is_closed && fitting == 1 && tokens.len() == 2
        });
        let is_fatal = 2 * fitting > tokens.len() && !is_short
            || is_like_last && (self.next.label.is_name() || tokens.len() == 2);
        if is_fatal || matches!(fault.problem, Problem::Compression(_)) && tokens.len() > 2 {
            self.set_aside(tokens, fault, is_fatal)
        } else if tokens.len() >= if is_closed { 3 } else { SHORTEST_IN_PROSE } {
            self.set_aside(tokens, Problem::OtherNumbers.at(tokens[0].at), false)
        } else {
            Ok(())
        }
    }

    fn set_aside(&mut self, tokens: &[Token], fault: Fault, is_fatal: bool) -> Result<(), Fault> {
        let row = self
            .sheet
            .store(Row { at: tokens[0].at, ..self.next }, tokens.iter().map(|own| own.entry))?;
        let aside = Aside { row, place: self.sheet.rows.len(), fault, is_fatal };
        memory::push(&mut self.sheet.asides, aside)
    }
}

/// Checks that indices, each with its offset, go up by one from 0 or 1.
pub(super) fn counts_up(
    indices: impl IntoIterator<Item = (u32, Option<usize>)>,
) -> Result<(), Fault> {
    let mut indices = indices.into_iter().peekable();
    let first = indices.peek().and_then(|own| own.1).unwrap_or(0).min(1);
    let wrong = indices.zip(first..).find(|(own, expected)| own.1 != Some(*expected));
    wrong.map_or(Ok(()), |((at, _), expected)| Err(Problem::Index(expected).at(at)))
}
