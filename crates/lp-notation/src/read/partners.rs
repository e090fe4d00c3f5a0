//! Which rows belong together, as a pair or a matrix, and on what evidence.

use std::ops::Range;

use lp_core::Kind;

use super::error::{Fault, Problem};
use super::hints::{Hints, Layout};
use super::label::Side::{self, First, Later, Second};
use super::label::Topic;
use super::row::{Row, Target};
use super::tokens::Gap;
use crate::limits::MAX_LENGTH;

/// Why two sequences are partners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    Names,
    /// They have a line, a bracket or a paragraph to themselves.
    Container,
    OnlyTwo,
    /// They take their turn in one list of an even number of sequences.
    Order,
}

/// Indices of rows.
pub(super) enum Object {
    Pair([usize; 2], Evidence),
    Matrix(Range<usize>),
}

impl Object {
    pub(super) fn pair(&self) -> Option<[usize; 2]> {
        if let Self::Pair(two, _) = *self { Some(two) } else { None }
    }
}

impl Hints {
    /// Whether two rows have a length that a pair of the kind can have.
    pub(super) fn suit_length(&self, [a, b]: &[Row; 2]) -> bool {
        let is_even =
            matches!(self.kind, Some(Kind::Golay | Kind::Quaternary)) || a.sum.and(b.sum).is_none();
        if a.length % 2 == 0 { is_even } else { self.kind != Some(Kind::Golay) }
    }

    /// Whether two rows have the sums of a pair of the kind, or are not real.
    pub(super) fn suit_sums(&self, two: &[Row]) -> bool {
        squares(two)
            .is_none_or(|own| own == self.kind.unwrap_or_default().squares_of_sums(two[0].length))
    }
}

fn squares(rows: &[Row]) -> Option<usize> {
    rows.iter().map(|row| Some((row.sum?.unsigned_abs() as usize).pow(2))).sum()
}

pub(super) struct Rows<'a> {
    pub(super) rows: &'a [Row],
    pub(super) hints: &'a Hints,
    pub(super) target: Target,
}

impl Rows<'_> {
    pub(super) fn group(&self) -> Result<Vec<Object>, Fault> {
        let (mut objects, mut index) = (Vec::new(), 0);
        while let Some(first) = self.rows.get(index) {
            let is_listed = index > 0 && self.side(index - 1) == Some(First)
                || self.hints.layout == Some(Layout::Rows);
            let firsts = if is_listed { 0 } else { self.named(index, First) };
            if first.length > MAX_LENGTH {
                return Err(Problem::TooLong(first.length).at(first.at));
            } else if firsts >= 2
                && self.named(index + firsts, Second) == firsts
                && !(first.opens_bracket && firsts == first.length && firsts % 2 == 0)
            {
                // All the first sequences, and then all the second ones.
                if firsts == 2
                    && self.gap(index + 1) <= Gap::Spaces
                    && first.length == self.rows[index + 1].length
                {
                    return Err(Problem::NamesOrLines.at(first.at));
                }
                for own in index..index + firsts {
                    objects.push(self.pair([own, own + firsts], Some(Evidence::Names))?);
                }
                index += 2 * firsts;
            } else if self.target == Target::Sequences && self.is_matrix(index)? {
                objects.push(Object::Matrix(index..index + first.length));
                index += first.length;
            } else {
                self.check_not_four(index)?;
                objects.push(self.pair([index, index + 1], self.evidence(index))?);
                index += 2;
            }
        }
        Ok(objects)
    }

    /// The gap before a row. Nothing is farther than the ends of the text.
    fn gap(&self, index: usize) -> Gap {
        match self.rows.get(index).filter(|_| index > 0).map_or(Gap::Bracket, |own| own.gap) {
            Gap::Text => Gap::BlankLine,
            Gap::LastComma => Gap::Line,
            gap => gap,
        }
    }

    fn side(&self, index: usize) -> Option<Side> {
        self.rows.get(index)?.label.side
    }

    /// How many rows from this one on have this name.
    fn named(&self, index: usize, side: Side) -> usize {
        (index..).take_while(|&own| self.side(own) == Some(side)).count()
    }

    fn is_named_pair(&self, index: usize) -> bool {
        (self.side(index), self.side(index + 1)) == (Some(First), Some(Second))
    }

    /// Whether this row and the next are nearer to each other than to any other.
    fn is_couple(&self, index: usize) -> bool {
        self.gap(index + 1) < self.gap(index).min(self.gap(index + 2))
    }

    fn evidence(&self, index: usize) -> Option<Evidence> {
        // A neighbour of another length is no rival, and a bracket around one wrapped sequence no container.
        let is_rival = |other: usize| {
            self.rows.get(other).is_some_and(|own| own.length == self.rows[index].length)
        };
        let [before, after] = [(index.wrapping_sub(1), index), (index + 2, index + 2)]
            .map(|(other, own)| if is_rival(other) { self.gap(own) } else { Gap::Bracket });
        let between = self.gap(index + 1).min(if self.rows[index].is_joined {
            Gap::BlankLine
        } else {
            Gap::Bracket
        });
        let is_drawn_away = match (before.min(after), before.max(after)) {
            (nearer, _) if nearer >= between => false,
            // A stray blank line leaves an odd number of rows after it.
            (Gap::Line, Gap::BlankLine | Gap::Bracket) => {
                (index + 2..).take_while(|&own| self.gap(own) < between).count() % 2 == 1
            }
            _ => true,
        };
        let is_crowded = between <= Gap::Spaces
            && after == between
            && self.rows[index].is_open()
            && self.hints.length.is_none();
        let is_same_side = self.side(index) == self.side(index + 1)
            && self.side(index).is_some_and(|own| own != Later);
        match self.rows.get(index + 1)? {
            _ if self.is_named_pair(index) => Some(Evidence::Names),
            _ if self.rows.len() == 2 => Some(Evidence::OnlyTwo),
            _ if self.is_couple(index) => Some(Evidence::Container),
            next if is_same_side && next.follows_words && next.label.number != Some(2) => None,
            _ if self.is_named_pair(index + 1) && self.side(index) != Some(Second) => None,
            _ => (!is_drawn_away && !is_crowded && between != Gap::Bracket)
                .then_some(Evidence::Order),
        }
    }

    fn pair(
        &self,
        [first, second]: [usize; 2],
        evidence: Option<Evidence>,
    ) -> Result<Object, Fault> {
        let a = &self.rows[first];
        let is_miscounted = |b: &Row| {
            a.label.number.zip(b.label.number).is_some_and(|(own, other)| own != other)
                && self.rows.len() > 2
        };
        match (self.rows.get(second), evidence) {
            (Some(b), Some(Evidence::Names)) if is_miscounted(b) && !self.is_couple(first) => {
                Err(Problem::NoPartner(a.length).at(a.at))
            }
            (Some(b), Some(evidence)) if a.length == b.length => {
                // The keys of an object have no order.
                let is_reversed = (a.label.side, b.label.side) == (Some(Second), Some(First))
                    && !b.gap.ends_line();
                Ok(Object::Pair(
                    if is_reversed { [second, first] } else { [first, second] },
                    evidence,
                ))
            }
            _ if self.target == Target::Compressions => Err(Problem::NoCompressedPartner.at(a.at)),
            (Some(b), Some(_)) => {
                Err(Problem::UnequalLengths { first: a.length, second: b.length }.at(b.at))
            }
            (Some(_), None) if self.gap(second) <= Gap::Spaces => Err(Problem::Crowded.at(a.at)),
            _ if a.is_decoded() => Err(Problem::LoneSet.at(a.at)),
            _ => Err(Problem::NoPartner(a.length).at(a.at)),
        }
    }

    /// Four sequences whose squared sums add to four times their length are Williamson's or the like.
    fn check_not_four(&self, index: usize) -> Result<(), Fault> {
        let Some(four) = self.rows.get(index..index + 4).filter(|_| self.hints.layout.is_none())
        else {
            return Ok(());
        };
        let (length, middle) = (four[0].length, self.gap(index + 2));
        let is_one_list = middle <= self.gap(index + 1)
            && middle < self.gap(index).min(self.gap(index + 4))
            && !self.is_named_pair(index + 2);
        let is_four = (self.named(index + 2, Later) >= 2
            || is_one_list && length > 3 && squares(four) == Some(4 * length))
            && four.iter().all(|own| own.length == length && self.target == Target::Sequences)
            && !four.chunks(2).all(|two| self.hints.suit_sums(two));
        if is_four { Err(Problem::Quadruple.at(four[0].at)) } else { Ok(()) }
    }

    /// Whether a matrix starts here. Real rows of even length can be nothing else, unless periodic
    /// Golay pairs are expected.
    fn is_matrix(&self, index: usize) -> Result<bool, Fault> {
        let (first, layout) = (&self.rows[index], self.hints.layout);
        let (order, is_forced) = (first.length, layout == Some(Layout::Matrix));
        let is_enclosed = self.gap(index + 1) < Gap::Line
            || first.opens_bracket && self.gap(index + 2) == Gap::Bracket;
        let is_paired = self.is_named_pair(index) || self.is_couple(index) && is_enclosed;
        if !is_forced && (layout.is_some() || is_paired && order > 2 || order < 2) {
            return Ok(false);
        }
        if !is_forced
            && first.is_open()
            && self.gap(index + 1) <= Gap::Spaces
            && self.rows.len() != order
            && self.hints.length.is_none()
        {
            return Ok(false);
        }
        let is_row = |&own: &usize| {
            self.rows[own].length == order
                && (own == index || is_forced || self.gap(own) < Gap::Bracket)
        };
        let height = (index..self.rows.len()).take(2 * order).take_while(is_row).count();
        let rows = &self.rows[index..index + height.min(order)];
        let widest = (index + 1..index + rows.len()).map(|own| self.gap(own)).max();
        let is_edge = |outside: usize, own: usize| {
            self.rows.get(outside).is_none_or(|row| row.length != order)
                || Some(self.gap(own)) > widest
        };
        let ends = is_edge(index + order, index + order)
            || self.rows[index + order].follows_words && !rows[rows.len() - 1].follows_words;
        let is_square = height >= order && ends && is_edge(index.wrapping_sub(1), index);
        let suits_a_pair = |own: &Row| own.sum.is_none() || self.hints.kind == Some(Kind::Golay);
        let may_pair = rows.iter().any(suits_a_pair) && !is_forced;
        let is_called_so = first.label.topic == Topic::Matrix
            || first.opens_bracket && height == order && order > 2;
        let ragged = self
            .rows
            .get(index + height)
            .filter(|own| (1..=2).contains(&own.length.abs_diff(order)));
        let problem = match ragged {
            _ if order % 2 == 1 && !is_forced && is_square && order > 3 => {
                Problem::OddSquare(order)
            }
            _ if !is_forced && (order % 2 == 1 || height < order && (height <= 2 || may_pair)) => {
                return Ok(false);
            }
            Some(row) if height < order => {
                return Err(Problem::RaggedRow { found: row.length, expected: order }.at(row.at));
            }
            _ if height < order || order > 2 && !may_pair && !ends && height < 2 * order => {
                Problem::NotSquare { rows: height, entries: order }
            }
            _ if is_called_so
                || !may_pair
                || !rows.chunks(2).all(|two| two.iter().any(suits_a_pair)) =>
            {
                return Ok(true);
            }
            _ if is_square && order > 2 && !self.is_couple(index) => Problem::MatrixOrPairs(order),
            _ => return Ok(false),
        };
        Err(problem.at(first.at))
    }
}
