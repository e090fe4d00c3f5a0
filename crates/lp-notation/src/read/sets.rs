//! Sequences that are given by a set of positions, by orbits, or by ranks.

use itertools::Itertools;
use lp_core::{Kind, Length};
use lp_groups::{BigUint, BlockShape, OrbitBlocks, Subgroup, Subsets};

use super::entry::Entry;
use super::error::{Fault, Problem, excerpt};
use super::hints::{Hints, Sign};
use super::lists::count;
use super::row::Form;
use super::scan::Scanner;
use super::statements::Scope;
use super::tokens::Token;
use crate::limits::{MAX_LENGTH, MAX_TOKENS};

impl Scanner<'_> {
    /// Whether these numbers may be positions or ranks, and not entries.
    pub(super) fn may_be_set(&self, tokens: &[Token], form: Form, at: u32) -> bool {
        let (hints, size) = (&self.statements.at(at).hints, tokens.len());
        let is_curly = self.text[at as usize..].starts_with('{');
        let words = || tokens.iter().map(|own| own.word(self.text));
        let signs: &[char] = if is_curly && hints.blocks.is_none() { &['-', '±'] } else { &[] };
        let is_whole =
            |word: &str| word.trim_start_matches(signs).bytes().all(|own| own.is_ascii_digit());
        if hints.length == Some(size)
            || count(tokens, Entry::is_sign) > 0
            || !tokens.iter().all(Token::is_number)
            || !words().all(is_whole)
        {
            return false;
        }
        let beyond = count(tokens, |own| !own.is_digit() && !own.is_unit());
        let is_mostly_beyond =
            beyond >= 2 && 2 * beyond + 3 >= size && !words().any(|own| own.starts_with('-'));
        // A few small numbers could pass for entries.
        let is_likely = match hints.length {
            _ if hints.marks.is_some() => true,
            _ if form != Form::List || count(tokens, Entry::is_unit) >= size.max(2) => false,
            Some(length) if length % 2 == 1 || hints.kind == Some(Kind::Golay) => {
                is_curly
                    || beyond > 0
                    || (2 * size).abs_diff(length) == 1
                    || !hints.multipliers.is_empty()
            }
            _ => size > 1 && (beyond > 0 || is_curly && count(tokens, Entry::is_quaternary) > 0),
        };
        hints.blocks.is_some()
            || is_mostly_beyond
            || is_likely && size <= MAX_LENGTH && words().all_unique()
    }

    fn is_repeated(&self, entries: &[Entry]) -> bool {
        let signs = || entries.iter().filter_map(|own| own.integer());
        let mut above = self.sheet.rows.iter().rev().take(2).filter(|own| !own.is_decoded());
        above.any(|row| {
            [1, -1].iter().any(|by| self.sheet.signs(row).eq(signs().map(|own| by * own)))
        })
    }

    /// What cannot be decoded is an error if it was surely meant as a set or as ranks.
    pub(super) fn set(&mut self, tokens: &[Token], form: Form, at: u32) -> Result<(), Fault> {
        let (scope, label) = (self.statements.at(at), self.next.label);
        let are_ranks = scope.hints.blocks.is_some();
        let is_expected =
            label.is_name() || !label.is_unrelated() && (tokens.len() > 1 || form == Form::List);
        let are_arguments = form == Form::BareList && !self.open.is_empty() && !are_ranks;
        if form != Form::List && !is_expected || are_arguments {
            return Ok(());
        }
        self.decoded += cost(scope);
        if self.decoded > MAX_TOKENS {
            return Err(Problem::TooManyEntries.at(at));
        }
        let form = if are_ranks { Form::Ranks } else { Form::Set };
        match decode(&tokens.iter().map(|own| own.word(self.text)).collect_vec(), scope) {
            // A record may name a subgroup, and repeat its sequences as orbits.
            Ok(all) if !scope.subgroup.is_empty() && self.is_repeated(&all[0]) => Ok(()),
            Ok(all) => {
                all.into_iter().try_for_each(|own| self.push(at, own.into_iter(), form, None))
            }
            Err(problem) if is_expected && (are_ranks || scope.hints.marks.is_some()) => {
                Err(problem.at(at))
            }
            Err(problem) => {
                if is_expected && tokens.len() > 1 {
                    self.sheet.failed_set.get_or_insert(self.sheet.skipped.len());
                }
                self.sheet.skip(problem.at(at))
            }
        }
    }
}

/// The one or two sequences that a list stands for.
fn decode(words: &[&str], scope: &Scope) -> Result<Vec<Vec<Entry>>, Problem> {
    let hints = &scope.hints;
    if let Some(shape) = &hints.blocks {
        return from_ranks(words, shape, hints);
    }
    // A set that is too small as it stands may hold one position of each orbit.
    let mut is_marked = orbits(words, &hints.multipliers, hints)?;
    let mut entries = signed(&is_marked, hints);
    if entries.is_err() && hints.multipliers.is_empty() {
        is_marked = orbits(words, &scope.subgroup, hints)?;
        entries = signed(&is_marked, hints);
    }
    let size = is_marked.iter().filter(|&&marked| marked).count();
    if !scope.sizes.is_empty() && !scope.sizes.contains(&(size as i64)) {
        return Err(Problem::NotTheStatedSize(size));
    }
    Ok(vec![entries?])
}

/// Flags the orbits of these positions. They count from 0 and modulo the length, and `±2` is two of them.
fn orbits(words: &[&str], multipliers: &[i64], hints: &Hints) -> Result<Vec<bool>, Problem> {
    let length = match other_kind(hints) {
        Some(_) => length(hints)?,
        None => subgroup(hints)?.length().get(),
    };
    let mut is_marked = vec![false; length];
    for word in words {
        let (digits, signs) =
            word.strip_prefix('±').map_or((*word, &[1][..]), |own| (own, &[1, -1]));
        let position = digits.parse::<i64>().ok().filter(|own| own.unsigned_abs() <= length as u64);
        let position =
            position.ok_or_else(|| Problem::PositionOutside { position: excerpt(word), length })?;
        for position in
            signs.iter().map(|sign| (sign * position).rem_euclid(length as i64) as usize).dedup()
        {
            if std::mem::replace(&mut is_marked[position], true) {
                return Err(Problem::RepeatedPosition(position));
            }
        }
    }
    let unit = |&own: &i64| {
        let unit = own.rem_euclid(length as i64) as usize;
        if num_integer::gcd(unit, length) == 1 { Ok(unit) } else { Err(Problem::NotAUnit(own)) }
    };
    let units: Vec<usize> = multipliers.iter().map(unit).try_collect()?;
    let mut open = is_marked.iter().positions(|&marked| marked).collect_vec();
    while let Some(position) = open.pop() {
        let images = units.iter().map(|unit| unit * position % length);
        open.extend(images.filter(|&image| !std::mem::replace(&mut is_marked[image], true)));
    }
    Ok(is_marked)
}

/// The one or two sequences with these ranks. A term with only one choice needs no rank.
fn from_ranks(
    ranks: &[&str],
    shape: &BlockShape,
    hints: &Hints,
) -> Result<Vec<Vec<Entry>>, Problem> {
    let subgroup = subgroup(hints)?;
    let blocks = OrbitBlocks::new(&subgroup, shape)?;
    let terms = blocks.orbits().zip(shape.terms());
    let mut is_given = terms
        .map(|(orbits, term)| Subsets::new(orbits.len(), term.count).count() > BigUint::from(1_u8))
        .collect_vec();
    let needed = is_given.iter().filter(|&&given| given).count();
    if [is_given.len(), 2 * is_given.len()].contains(&ranks.len()) && ranks.len() != 2 * needed {
        is_given.fill(true);
    } else if needed == 0 || ![needed, 2 * needed].contains(&ranks.len()) {
        return Err(Problem::RankCount { found: ranks.len(), expected: is_given.len() });
    }
    let decode = |words: &[&str]| {
        let mut words = words.iter();
        let rank = |&given: &bool| match given.then(|| words.next()).flatten() {
            Some(word) if word.len() > subgroup.length().get() => {
                Err(Problem::HugeRank(word.len()))
            }
            Some(word) => word.parse().map_err(|_| Problem::StrayEntry(excerpt(word))),
            None => Ok(BigUint::ZERO),
        };
        let sequence = blocks.decode(&is_given.iter().map(rank).collect::<Result<Vec<_>, _>>()?)?;
        signed(&sequence.signs().iter().map(|&sign| sign < 0).collect_vec(), hints)
    };
    ranks.chunks(is_given.iter().filter(|&&given| given).count()).map(decode).collect()
}

/// The entries that a block stands for. Ranks count more at great lengths, where they are long.
///
/// A few bytes can name a long sequence, so the size of the input alone does not bound the work.
fn cost(Scope { hints, .. }: &Scope) -> usize {
    let length = hints.length.unwrap_or(0).min(MAX_LENGTH);
    length * if hints.blocks.is_some() { 1 + length / 512 } else { 1 }
}

/// A kind whose sequences do not sum to 1 or -1.
fn other_kind(hints: &Hints) -> Option<Kind> {
    hints.kind.filter(|kind| kind.paf_sum() != -2)
}

fn length(hints: &Hints) -> Result<usize, Problem> {
    let length = hints.length.ok_or(Problem::NeedsLength)?;
    if length > MAX_LENGTH { Err(Problem::TooLong(length)) } else { Ok(length) }
}

fn subgroup(hints: &Hints) -> Result<Subgroup, Problem> {
    let length = length(hints)?;
    let checked = Length::new(length)?;
    let residue = |generator: &i64| generator.rem_euclid(length as i64) as usize;
    Ok(Subgroup::generated_by(checked, &hints.multipliers.iter().map(residue).collect_vec())?)
}

/// The size of the block, and never the PAF, decides its sign: a Legendre sequence sums to +1.
fn signed(is_marked: &[bool], hints: &Hints) -> Result<Vec<Entry>, Problem> {
    let length = is_marked.len();
    let size = is_marked.iter().filter(|&&marked| marked).count();
    let (sum, kind) = ((2 * size).abs_diff(length), other_kind(hints));
    let rest = kind.unwrap_or_default().squares_of_sums(length).checked_sub(sum * sum);
    if rest.is_none_or(|rest| rest.isqrt().pow(2) != rest) {
        let of_kind = |kind| Problem::SetSizeOfKind { size, length, kind };
        return Err(kind.map_or(Problem::SetSize { size, length }, of_kind));
    }
    let marks_plus =
        hints.marks.map_or(kind.is_none() && 2 * size > length, |sign| sign == Sign::Plus);
    let entry = |&marked: &bool| if marked == marks_plus { Entry::ONE } else { Entry::MINUS_ONE };
    Ok(is_marked.iter().map(entry).collect())
}
