//! Joins the pieces of wrapped sequences, and drops rules and stray fragments.
//!
//! The first way of joining is taken after which the rows make pairs and matrices. Sums never choose
//! a way: where they are wrong for that one and right for another, the input is refused.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};

use super::error::{Fault, Problem};
use super::hints::Hints;
use super::partners::Rows;
use super::row::{Doubt, Form, Row, Sheet, Target};
use super::statements::Statements;
use super::strings::LONG_DIGITS;
use super::tokens::Gap;

/// What ends a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    NextName,
    StatedLength,
    NoComma,
    Piece,
    WideGap,
    Line,
    /// A line that is not full, or a gap within a line.
    Fold,
    Paragraph,
    Words,
    ShortLine,
    ShortGroup,
    Middle,
}
use End::*;

/// From the best evidence to the least.
#[rustfmt::skip]
const ENDS: [End; 12] =
    [NextName, StatedLength, NoComma, Piece, WideGap, Line, Fold, Paragraph, Words, ShortLine, ShortGroup, Middle];

/// The doubts that do not count against a piece that stands where the start or the end of a wrapped line would.
const PARDONS: [&[Doubt]; 3] = [&[Doubt::Short], &[], &[Doubt::Short, Doubt::Rule]];

/// The rows after joining, and those that were dropped.
fn join(pieces: &[Row], statements: &Statements, pardoned: &[Doubt], end: End) -> [Vec<Row>; 2] {
    let width = |line: &[Row]| {
        line.iter()
            .filter(|own| own.doubt != Some(Doubt::Rule) || line.len() > 1)
            .map(|own| own.length + 1)
            .sum::<usize>()
    };
    let lines = pieces.chunk_by(|_, next| !next.gap.ends_line());
    let widths = lines.flat_map(|line| std::iter::repeat_n(width(line), line.len())).collect_vec();
    let widest = widths.iter().copied().max().unwrap_or(0);
    let total: usize = pieces.iter().filter(|own| own.doubt.is_none()).map(|own| own.length).sum();
    let (mut rows, mut dropped, mut first, mut last) = (Vec::<Row>::new(), Vec::new(), 0, 0);
    for (index, mut next) in pieces.iter().copied().enumerate() {
        let is_adjacent = rows.last().is_some_and(|own| own.start + own.length == next.start);
        let is_tail = is_adjacent
            && next.is_open()
            && next.gap <= Gap::Line
            && pieces[last].length >= next.length;
        let is_first = pieces.get(index + 1).is_some_and(|below| match next.doubt {
            Some(Doubt::Rule) => below.length == next.length,
            _ => {
                next.length >= LONG_DIGITS.max(below.length)
                    && below.gap <= Gap::Line
                    && !below.follows_words
            }
        });
        if !is_adjacent && index > 0 && last + 1 != index {
            dropped.last().inspect(|before| next.follow(before));
        }
        if next.doubt.is_some_and(|own| !pardoned.contains(&own) || !is_tail && !is_first) {
            dropped.push(next);
            continue;
        }
        let may_go_on =
            is_adjacent && next.is_open() && next.gap < Gap::Text && !next.follows_words;
        let goes_on = |so_far: &&mut Row| match end {
            _ if !may_go_on
                || !so_far.is_open()
                || (next.form, next.gap) == (Form::String, Gap::Comma) =>
            {
                false
            }
            NextName => so_far.label.is_name() && so_far.follows_words,
            StatedLength => statements
                .at(next.at)
                .hints
                .length
                .is_some_and(|own| !so_far.length.is_multiple_of(own)),
            NoComma => next.gap == Gap::LastComma,
            Piece => false,
            WideGap => next.gap == Gap::Space,
            Line => !next.gap.ends_line(),
            Fold => next.gap.ends_line() && widths[last] + 1 >= widest,
            Paragraph => next.gap < Gap::BlankLine,
            Words => true,
            ShortLine => !next.gap.ends_line() || 4 * widths[last] >= 3 * widest,
            ShortGroup => pieces[last].length >= pieces[first].length,
            Middle => 2 * so_far.length != total,
        };
        if let Some(so_far) = rows.last_mut().filter(goes_on) {
            so_far.append(&next);
        } else {
            rows.push(next);
            first = index;
        }
        last = index;
    }
    [rows, dropped]
}

/// The rows of one way of joining that makes pairs and matrices.
struct Joining {
    end: End,
    rows: Vec<Row>,
    dropped: Vec<Row>,
    pairs: Vec<[Row; 2]>,
}

fn attempt(
    pieces: &[Row],
    statements: &Statements,
    target: Target,
    (pardoned, end): (&[Doubt], End),
) -> Option<Joining> {
    let ([rows, dropped], hints) = (join(pieces, statements, pardoned, end), &statements.given);
    let is_stated = |row: &Row| {
        statements.at(row.at).hints.length.is_some_and(|own| {
            row.length == own || hints.length.is_some() && row.length.is_multiple_of(own)
        })
    };
    let applies = match end {
        StatedLength => rows.iter().all(is_stated),
        _ => end == Piece || rows.iter().any(|row| row.is_joined),
    };
    let pairs = match applies.then(|| Rows { rows: &rows, hints, target }.group())? {
        _ if hints.length.is_some_and(|own| rows.iter().any(|row| row.length > own)) => Vec::new(),
        Ok(objects) => {
            objects.iter().filter_map(|own| Some(own.pair()?.map(|index| rows[index]))).collect()
        }
        // No other way of joining settles these.
        Err(fault) => matches!(fault.problem, Problem::MatrixOrPairs(_) | Problem::Quadruple)
            .then(Vec::new)?,
    };
    (!rows.is_empty() && pairs.iter().all(|two| hints.suit_length(two))).then_some(Joining {
        end,
        rows,
        dropped,
        pairs,
    })
}

/// The length of another reading with the right sums, if most of these pairs have the wrong ones.
fn rival(
    pairs: &[[Row; 2]],
    mut others: impl Iterator<Item = Joining>,
    hints: &Hints,
) -> Option<usize> {
    let wrong = |pairs: &[[Row; 2]]| pairs.iter().filter(|two| !hints.suit_sums(*two)).count();
    let first =
        pairs.first().filter(|_| 2 * wrong(pairs) >= pairs.len() && hints.length.is_none())?;
    // The lines of two named sequences may take turns.
    let mut whole = *first;
    for (side, row) in pairs[1..].iter().flat_map(|two| two.iter().enumerate()) {
        whole[side].append(row);
    }
    let are_named = pairs
        .iter()
        .all(|[a, b]| b.label == first[1].label && a.label.side != b.label.side && b.is_open());
    let in_turns =
        Some(whole).filter(|two| are_named && hints.suit_length(two) && hints.suit_sums(two));
    let other = others.find_map(|own| {
        own.pairs
            .first()
            .copied()
            .filter(|two| two[0].length != first[0].length && wrong(&own.pairs) == 0)
    });
    other.or(in_turns).map(|two| two[0].length)
}

impl Sheet {
    pub(super) fn unwrap(&mut self, statements: &Statements, target: Target) -> Result<(), Fault> {
        settle_doubts(&mut self.rows);
        let (pieces, hints) = (std::mem::take(&mut self.rows), &statements.given);
        let pardons = &PARDONS[..if pieces.iter().any(|own| own.doubt.is_some()) { 3 } else { 1 }];
        let ways = iproduct!(pardons.iter().copied(), ENDS)
            .filter(|way| hints.length.is_none() || way.1 == StatedLength);
        let mut joinings = ways.filter_map(|way| attempt(&pieces, statements, target, way));
        // Where all pieces have one length, no width shows where a sequence ends.
        let is_uniform = pieces.iter().map(|own| own.length).all_equal();
        let [rows, dropped] = match joinings
            .find(|own| !is_uniform || ![Fold, ShortLine, ShortGroup, Middle].contains(&own.end))
        {
            Some(Joining { rows, dropped, pairs, .. }) => {
                match rival(&pairs, joinings, hints).filter(|_| target == Target::Sequences) {
                    Some(other) => {
                        return Err(Problem::TwoLengths(pairs[0][0].length, other).at(rows[0].at));
                    }
                    None => [rows, dropped],
                }
            }
            None => join(
                &pieces,
                statements,
                &[],
                if hints.length.is_some() { StatedLength } else { Piece },
            ),
        };
        let lengths: HashSet<usize> = rows.iter().map(|own| own.length).collect();
        for row in dropped.iter().filter(|own| own.length > 2) {
            if row.doubt == Some(Doubt::Short) || lengths.contains(&row.length) {
                self.skip(Problem::Fragment.at(row.at))?;
            }
        }
        rows.into_iter().try_for_each(|row| {
            match (row.length, hints.length.unwrap_or(row.length)) {
                (found, expected) if found == expected || found % (2 * expected) == 0 => {
                    self.cut(row, expected)
                }
                (found, expected) => Err(Problem::NotTheGivenLength { found, expected }.at(row.at)),
            }
        })
    }
}

/// A doubtful row beside one of its own length is a sequence.
fn settle_doubts(rows: &mut [Row]) {
    let has_longer = rows.iter().any(|row| row.length > 2 && row.doubt != Some(Doubt::Rule));
    for index in 1..rows.len() {
        let [.., left, right] = &mut rows[..=index] else { continue };
        let is_beside = !right.gap.ends_line();
        let is_match = match (left.doubt, right.doubt) {
            _ if left.length != right.length
                || left.length == 1
                || (left.form == Form::String) != (right.form == Form::String) =>
            {
                false
            }
            (Some(Doubt::Rule), Some(Doubt::Rule)) => is_beside && left.gap < Gap::Text,
            (Some(Doubt::Rule), _) | (_, Some(Doubt::Rule)) => is_beside,
            _ => {
                left.length > 2
                    || is_beside && !right.follows_words
                    || left.label.is_name() && right.label.is_name()
                    || !has_longer
            }
        };
        if is_match {
            (left.doubt, right.doubt) = (None, None);
        }
    }
}
