//! Joins the pieces of wrapped sequences, and drops rules and stray fragments.
//!
//! The first way of joining is taken after which the rows make pairs and matrices. Sums never choose
//! a way: where they are wrong for that way and right for another, the input is refused.

use itertools::{Itertools, iproduct};

use super::{Doubt, Form, Grouping, Row, Sheet};
use crate::read::base::*;

/// What ends a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    NextName,
    StatedLength,
    NoComma,
    /// Nothing is joined.
    Piece,
    Line,
    /// A line that is not full, or a gap within a line.
    Fold,
    Paragraph,
    /// A line with under three quarters of the entries of the longest.
    ShortLine,
    /// A piece that is shorter than the first.
    ShortPiece,
    /// The middle of all the entries. This way is only ever the rival of another.
    Middle,
}
use End::*;

/// From the best evidence to the least.
const ENDS: [End; 10] =
    [NextName, StatedLength, NoComma, Piece, Line, Fold, Paragraph, ShortLine, ShortPiece, Middle];

/// The doubts that do not count against a piece where a wrapped line would stand, in the order of trial.
const PARDONS: [&[Doubt]; 3] = [&[Doubt::Short], &[], &[Doubt::Short, Doubt::Rule]];

/// The rows after joining, and the pieces that were dropped.
fn join(pieces: &[Row], pardoned: &[Doubt], end: End) -> [Vec<Row>; 2] {
    let total: usize =
        pieces.iter().filter(|piece| piece.doubt.is_none()).map(|piece| piece.length).sum();
    let width = |line: &[Row]| {
        let counted =
            line.iter().filter(|piece| piece.doubt != Some(Doubt::Rule) || line.len() > 1);
        std::iter::repeat_n(counted.map(|piece| piece.length + 1).sum::<usize>(), line.len())
    };
    let widths = pieces.chunk_by(|_, next| !next.gap.ends_line()).flat_map(width).collect_vec();
    let widest = widths.iter().copied().max().unwrap_or(0);
    let (mut rows, mut dropped, mut first, mut last) = (Vec::<Row>::new(), Vec::new(), 0, 0);
    for (index, mut next) in pieces.iter().copied().enumerate() {
        dropped
            .last()
            .filter(|before: &&Row| before.start + before.length == next.start)
            .inspect(|before| next.follow(before));
        let is_adjacent = rows.last().is_some_and(|row| row.start + row.length == next.start);
        let is_tail = is_adjacent && next.is_open() && next.gap <= Gap::Line && last >= next.length;
        let is_head = |below: &Row| {
            below.gap == Gap::LastComma
                || below.gap <= Gap::Line
                    && !below.follows_words
                    && (next.doubt == Some(Doubt::Rule) && next.length == below.length
                        || next.length >= LONG_DIGITS.max(below.length))
        };
        let is_placed = is_tail || pieces.get(index + 1).is_some_and(is_head);
        if next.doubt.is_some_and(|doubt| !pardoned.contains(&doubt) || !is_placed) {
            dropped.push(next);
            continue;
        }
        let is_apart = !is_adjacent
            || next.gap >= Gap::Text
            || next.follows_words
            || (next.form, next.gap) == (Form::String, Gap::Comma);
        let goes_on = |so_far: &&mut Row| match end {
            _ if is_apart || !so_far.is_open() || !next.is_open() => false,
            NextName => so_far.label.is_name() && so_far.follows_words,
            StatedLength => {
                next.stated_length.is_some_and(|length| !so_far.length.is_multiple_of(length))
            }
            NoComma => next.gap == Gap::LastComma,
            Piece => false,
            Line => !next.gap.ends_line(),
            Fold => next.gap == Gap::Line && widths[index - 1] + 1 >= widest,
            Paragraph => next.gap < Gap::BlankLine,
            ShortLine => !next.gap.ends_line() || 4 * widths[index - 1] >= 3 * widest,
            ShortPiece => last >= first,
            Middle => 2 * so_far.length != total,
        };
        match rows.last_mut().filter(goes_on) {
            Some(so_far) => so_far.append(&next),
            None => {
                first = next.length;
                rows.push(next);
            }
        }
        last = next.length;
    }
    [rows, dropped]
}

impl Sheet {
    /// The pairs among the rows of one way of joining, if that way applies and makes pairs and matrices.
    fn pairs(&self, rows: &[Row], hints: &Hints, end: End) -> Option<Vec<Vec<Row>>> {
        let is_stated = |row: &Row| {
            row.stated_length.is_some_and(|length| {
                row.length == length || hints.length.is_some() && row.length.is_multiple_of(length)
            })
        };
        let applies = if end == StatedLength {
            rows.iter().all(is_stated)
        } else {
            end == Piece || rows.iter().any(|row| row.is_joined)
        };
        let pairs = match (applies && !rows.is_empty())
            .then(|| Grouping { rows, hints, sheet: self }.groups())?
        {
            _ if hints.length.is_some() => Vec::new(),
            Ok(groups) => groups
                .into_iter()
                .filter_map(|(group, rows)| group.is_pair().then_some(rows))
                .collect(),
            // No other way of joining settles these.
            Err(fault) => matches!(
                fault.problem,
                Problem::MatrixOrPairs(_) | Problem::Quadruple | Problem::PartOfDesign(_)
            )
            .then(Vec::new)?,
        };
        let suits = |two: &Vec<Row>| {
            self.compressed.map_or(hints.suit_length(two), |length| length % two[0].length == 0)
        };
        pairs.iter().all(suits).then_some(pairs)
    }

    pub(super) fn unwrap(&mut self, hints: &Hints) -> Result {
        settle_doubts(&mut self.rows);
        let pieces = std::mem::take(&mut self.rows);
        let pardons =
            &PARDONS[..if pieces.iter().any(|piece| piece.doubt.is_some()) { 3 } else { 1 }];
        let ends = ENDS.into_iter().filter(|&end| hints.length.is_none() || end == StatedLength);
        let ways = iproduct!(pardons, ends).map(|(&pardon, end)| (end, join(&pieces, pardon, end)));
        let mut ways = ways
            .filter_map(|(end, joined)| Some((end, self.pairs(&joined[0], hints, end)?, joined)));
        // Where all pieces have one length, no width shows where a sequence ends.
        let is_uniform = pieces.iter().map(|piece| piece.length).all_equal();
        let unjoined = || {
            (
                Piece,
                Vec::new(),
                join(
                    &pieces,
                    PARDONS[1],
                    if hints.length.is_some() { StatedLength } else { Piece },
                ),
            )
        };
        let (_, pairs, [rows, dropped]) = ways
            .find(|way| way.0 != Middle && !(is_uniform && [Fold, ShortLine].contains(&way.0)))
            .unwrap_or_else(unjoined);
        let wrong = |pairs: &[Vec<Row>]| pairs.iter().filter(|two| !hints.suit_sums(two)).count();
        if let Some(first) =
            pairs.first().filter(|_| 2 * wrong(&pairs) >= pairs.len() && self.compressed.is_none())
        {
            // The lines of two named sequences may take turns.
            let mut in_turns = first.clone();
            pairs[1..]
                .iter()
                .flat_map(|two| two.iter().enumerate())
                .for_each(|(side, row)| in_turns[side].append(row));
            let are_named = pairs.iter().all(|two| {
                two[1].label == first[1].label && two[1].label.is_name() && two[1].is_open()
            });
            let mut rivals = ways.map(|way| way.1).chain(are_named.then_some(vec![in_turns]));
            let is_rival = |pairs: &Vec<Vec<Row>>| {
                pairs
                    .first()
                    .is_some_and(|two| two[0].length != first[0].length && hints.suit_length(two))
                    && wrong(pairs) == 0
            };
            if let Some(rival) = rivals.find(is_rival) {
                return Err(Problem::TwoLengths(first[0].length, rival[0][0].length).at(rows[0].at));
            }
        }
        let is_noted = |piece: &&Row| {
            piece.length > 2
                && (piece.doubt == Some(Doubt::Short)
                    || rows.first().is_some_and(|row| row.length == piece.length))
        };
        self.skipped
            .extend(dropped.iter().filter(is_noted).map(|piece| Problem::Fragment.at(piece.at)));
        for row in rows {
            // A line may hold both sequences of a pair, or both compressions, with no gap between them.
            let is_double = self
                .compressed
                .is_some_and(|length| length % row.length != 0 && 2 * length % row.length == 0);
            let expected =
                hints.length.unwrap_or(if is_double { row.length / 2 } else { row.length });
            if row.length != expected && row.length % (2 * expected) != 0 {
                return Err(Problem::NotTheGivenLength { found: row.length, expected }.at(row.at));
            }
            self.cut(row, expected);
        }
        Ok(())
    }
}

/// A doubtful row beside one of its own length and form is a sequence, unless it is a rule on a line of its own.
fn settle_doubts(rows: &mut [Row]) {
    let has_longer = rows.iter().any(|row| row.length > 2 && row.doubt != Some(Doubt::Rule));
    for index in 1..rows.len() {
        let [.., left, right] = &mut rows[..=index] else { continue };
        let (is_beside, is_rule) =
            (!right.gap.ends_line(), |row: &Row| row.doubt == Some(Doubt::Rule));
        let is_match = match (is_rule(left), is_rule(right)) {
            _ if left.length != right.length
                || left.length == 1
                || (left.form == Form::String) != (right.form == Form::String) =>
            {
                false
            }
            (true, true) => is_beside && left.gap < Gap::Text,
            // The first row of a matrix is often all plus signs.
            (true, _) => is_beside || left.sum > Some(0) && left.length % 2 == 0,
            (_, true) => is_beside,
            _ => {
                left.length > 2
                    || is_beside && !right.follows_words
                    || left.label.is_name() && right.label.is_name()
                    || !has_longer
            }
        };
        (left.doubt, right.doubt) = if is_match { (None, None) } else { (left.doubt, right.doubt) };
    }
}
