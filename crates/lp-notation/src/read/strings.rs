//! Entries outside brackets: strings of signs or digits, and numbers with separators.

use itertools::Itertools;

use super::entry::Entry;
use super::error::{Fault, Problem};
use super::label::Topic;
use super::lists::{BYTES_A_TOKEN, count};
use super::memory;
use super::row::{Doubt, Form, Row, Target};
use super::scan::Scanner;
use super::tokens::{Gap, Kind, Token};
use crate::limits::MAX_LENGTH;

/// A string of digits this long is no count, index or position.
pub(super) const LONG_DIGITS: usize = 7;
/// Among prose, one that is shorter than this may be a date and time.
const LONG_DIGITS_IN_PROSE: usize = 15;
/// Among prose, fewer entries than this are more likely an aside than a sequence.
pub(super) const SHORTEST_IN_PROSE: usize = 5;

impl Scanner<'_> {
    /// The least count of digits that makes one of these neighbours a string of entries, if any is one.
    pub(super) fn shortest_string(&self, tokens: &[Token]) -> Option<usize> {
        let hints = &self.statements.at(tokens[0].at).hints;
        let lengths = || tokens.iter().map(|own| own.string_length(self.text));
        let longest = lengths().max().filter(|&own| own > 1)?;
        let count = lengths().filter(|&own| own == longest).count();
        let others = tokens.iter().filter(|own| own.is_number()).count() - count;
        let are_positions = hints.marks.is_some() && longest <= 5 && hints.length != Some(longest);
        match (longest, count) {
            _ if self.target == Target::Compressions || hints.blocks.is_some() || are_positions => {
                None
            }
            // One that is nearly as long has lost some entries, and must not pass for a number.
            (LONG_DIGITS.., _) => Some(longest.max(10) / 2 + 1),
            (2, _) => (others == 0 && count <= 2).then_some(2),
            (_, 1) => (others == 0
                || others == 1
                    && (tokens[1].string_length(self.text) > 1 || tokens[1].entry == Entry::OTHER))
                .then_some(longest),
            _ => (others + 3 <= 2 * longest).then_some(longest),
        }
    }

    /// The numbers and strings that stand together from this one on.
    pub(super) fn run(&mut self, first: Token) -> Result<(), Fault> {
        let is_key = first.word(self.text).len() < LONG_DIGITS
            && first.is_number()
            && !first.entry.is_sign();
        if is_key
            && self.tokens.peek().is_some_and(|own| {
                own.gap < Gap::Tab
                    && (own.kind == Kind::Assign || own.kind == Kind::Close && self.open.is_empty())
            })
        {
            self.next.follows_words = true;
            return self.number();
        }
        let mut tokens = vec![first];
        while let Some(next) =
            self.tokens.peek().filter(|own| matches!(own.kind, Kind::Number | Kind::Signs))
            && (!next.gap.ends_line()
                || next.gap == Gap::LastComma
                    && tokens[tokens.len() - 1].gap == Gap::Comma
                    && self
                        .tokens
                        .clone()
                        .nth(1)
                        .is_none_or(|own| own.gap == Gap::Comma || own.gap.ends_line()))
        {
            memory::push(&mut tokens, next)?;
            self.tokens.next();
        }
        // `1 + x` starts a formula.
        memory::ensure_each(tokens.len(), BYTES_A_TOKEN)?;
        let is_variable = |own: Token| {
            own.gap < Gap::Tab
                && own.word(self.text).matches(char::is_alphabetic).count() <= 1
                && own.kind != Kind::Close
        };
        let is_spaced = tokens[1..].iter().all(|own| own.gap <= Gap::Spaces);
        let is_term =
            is_spaced && tokens.len() <= 4 && tokens.iter().any(|own| own.entry.count().is_some());
        if is_term
            && tokens[tokens.len() - 1].entry.is_sign()
            && self.tokens.peek().is_some_and(is_variable)
        {
            return self.number();
        }
        let has_signs = tokens.iter().any(|own| own.kind == Kind::Signs);
        let signs = count(&tokens, Entry::is_sign);
        let shortest = self.shortest_string(&tokens).filter(|_| !has_signs).unwrap_or(usize::MAX);
        let text = self.text;
        let is_whole = |own: &Token| own.kind == Kind::Signs || own.string_length(text) >= shortest;
        // The last of several groups may be short.
        let is_grouped = is_spaced
            && is_whole(&first)
            && (tokens.len() != 3
                || first.word(text).len().is_multiple_of(2)
                    && !first.word(text).contains(['2', '3']));
        let is_string = |own: &Token| {
            is_whole(own)
                || if has_signs {
                    own.entry.is_sign() && (is_spaced || signs < 3)
                } else {
                    is_grouped && own.string_length(text) > 0
                }
        };
        let holds_a_pair = tokens.iter().filter(|own| is_whole(own)).count() > 1;
        for same in tokens.chunk_by(|own, next| is_string(own) == is_string(next)) {
            for part in if is_string(&same[0]) { same.chunks(1).collect() } else { split(same) } {
                if part[0].at != first.at {
                    self.next.gap = self.next.gap.max(part[0].gap);
                }
                if is_string(&part[0]) {
                    self.string(part[0], tokens.len() == 1)?;
                } else if holds_a_pair && part.len() < SHORTEST_IN_PROSE {
                    self.number()?;
                } else {
                    self.bare_list(part, part.len() == tokens.len())?;
                }
            }
        }
        Ok(())
    }

    fn string(&mut self, token: Token, is_alone: bool) -> Result<(), Fault> {
        let (word, label) = (token.word(self.text), self.next.label);
        if word.len() > MAX_LENGTH && self.statements.at(token.at).hints.length.is_none() {
            return Err(Problem::TooLong(word.len()).at(token.at));
        } else if let Some(index) = word.find(|own| ('4'..='9').contains(&own)) {
            return Err(
                Problem::StrayEntry(word[index..=index].to_owned()).at(token.at + index as u32)
            );
        }
        let is_plain = !label.is_unrelated()
            && (label.topic != Topic::Caption || self.label_is_used)
            || token.gap.ends_line() && self.label_is_used;
        let is_digits = token.string_length(self.text) > 0;
        let shortest = match (is_digits, is_plain) {
            (true, false) => LONG_DIGITS_IN_PROSE,
            (true, true) if !label.is_name() || self.label_is_used => LONG_DIGITS,
            (false, false) => SHORTEST_IN_PROSE,
            _ => 3,
        };
        // `run 101`, `n = 1000` and `1000000 steps` only count.
        let longest_count = match self.tokens.peek().filter(|own| own.gap == Gap::Space) {
            Some(next)
                if next.word(self.text).strip_suffix('s').is_some_and(|own| own.len() > 2)
                    && !label.is_name() =>
            {
                LONG_DIGITS_IN_PROSE
            }
            _ if is_plain => 0,
            _ if self.follows_assign(token) => SHORTEST_IN_PROSE,
            _ => LONG_DIGITS,
        };
        if is_digits && is_alone && word.len() < longest_count {
            return self.number();
        }
        let is_all =
            |sign| word.len() > 2 && self.open.is_empty() && word.bytes().all(|own| own == sign);
        // The first row of a matrix, and the end of a wrapped sequence, may be all plus signs.
        let is_tail = self.next.gap <= Gap::Line
            && self.sheet.rows.last().is_some_and(|row| row.length > word.len());
        let is_first_row = word.len() % 2 == 0
            && self.tokens.peek().is_some_and(|own| own.word(self.text).len() == word.len());
        let is_rule =
            is_all(b'-') || is_all(b'+') && is_alone && word.len() > 3 && !is_tail && !is_first_row;
        let doubt = if is_rule && !(label.is_name() && self.next.follows_words) {
            Some(Doubt::Rule)
        } else {
            (word.len() < shortest).then_some(Doubt::Short)
        };
        self.push(token.at, word.bytes().map(Entry::of_symbol), Form::String, doubt)
    }

    /// One or two numbers are entries only if they are named, or have their line to themselves.
    fn bare_list(&mut self, tokens: &[Token], is_alone: bool) -> Result<(), Fault> {
        let (label, first) = (self.next.label, tokens[0]);
        let are_ranks = self.statements.at(first.at).hints.blocks.is_some();
        let is_named = label.is_name()
            && !self.label_is_used
            && (self.follows_assign(first) || first.gap >= Gap::Tab);
        let is_tail =
            self.next.gap <= Gap::Line && self.sheet.rows.last().is_some_and(Row::is_open);
        let is_line = is_alone
            && first.gap.ends_line()
            && self
                .tokens
                .peek()
                .is_none_or(|own| own.gap.ends_line() || is_tail && own.kind != Kind::Open);
        match tokens.len() {
            1 if is_named && !are_ranks => self.assign(label, first),
            2 if are_ranks => self.list(tokens, Form::BareList, first.at),
            1 | 2 if !is_line && (!is_named || tokens.len() == 2 && !self.open.is_empty()) => {
                self.number()
            }
            _ => self.list(tokens, Form::BareList, first.at),
        }
    }

    fn follows_assign(&self, token: Token) -> bool {
        self.text[..token.at as usize]
            .trim_end_matches([' ', '\n', '\t', '\'', '(', '[', '{'])
            .ends_with(['=', ':'])
    }

    /// A number between a word and a list ends what the word says.
    fn number(&mut self) -> Result<(), Fault> {
        match self.next.label.topic {
            Topic::Derived | Topic::Sum if !self.label_is_used => {
                self.next.label.topic = Topic::Prose
            }
            Topic::Caption | Topic::Length => self.next.label.topic = Topic::Sequence,
            _ => {}
        }
        self.label_is_used = true;
        Ok(())
    }
}

/// Splits `1 1 -1, 1 -1 1` where the separator changes.
pub(super) fn split(tokens: &[Token]) -> Vec<&[Token]> {
    let separator =
        |own: &Token| if own.gap == Gap::LastComma { Gap::Comma } else { own.gap.max(Gap::Spaces) };
    let count = |gap: &Gap| tokens[1..].iter().filter(|own| separator(own) == *gap).count();
    let usual = [Gap::Spaces, Gap::Tab, Gap::Comma, Gap::Semicolon, Gap::Bar]
        .into_iter()
        .rev()
        .max_by_key(count);
    // Columns are aligned with spaces, so a wide gap counts only if it is the one of its kind.
    let wide = tokens.iter().skip(1).positions(|own| own.gap == Gap::Spaces).exactly_one().ok();
    match wide.map(|index| tokens.split_at(index + 1)) {
        Some((left, right)) if left.len() == right.len() && left.len() > 2 => vec![left, right],
        _ => tokens
            .chunk_by(|own, next| {
                Some(separator(next)) == usual || own.entry.is_sign() && next.gap == Gap::Space
            })
            .collect(),
    }
}
