//! Equations that are linear in the unknown fillings of the columns.
//!
//! Let each column have at most two fillings with a given sum, and let a unit `g = 1 (mod d)`
//! exchange them. Then a sequence is `P + Q`, where `P` is known from its compression and `Q` is a sum
//! of one unknown sign times a *direction* for each column with two fillings. Decimating by `g` gives
//! `P - Q`, so
//!
//! ```text
//! PAF(s) - PAF(gs) = 2 * sum over i of Q[i] * (P[i + s] + P[i - s]).
//! ```
//!
//! A pair's PAFs add to a constant, so the right sides of its two sequences add to zero. For columns
//! of 5 and a multiplier that is -1 on them, this is the part of the PSD that has `sqrt(5)` in it.

use std::sync::OnceLock;

use itertools::Itertools;

use super::signs::{self, MAX_EQUATIONS, MAX_UNKNOWNS};
use super::{OnFillings, Setting, SmallLift};
use crate::error::SearchError;
use crate::model::{Column, Level};
use crate::pool::Variant;

/// What something adds to each equation. It is at most twice the length.
type Coefficients = [i16; MAX_EQUATIONS];

pub(super) struct Equations {
    /// The `s` of each.
    shifts: Vec<usize>,
    table: OnceLock<Table>,
}

struct Table {
    /// For each column and sum with two fillings: the number of its direction, and the filling that
    /// the sign +1 stands for.
    unknowns: Vec<Vec<Option<(usize, usize)>>>,
    directions: usize,
    /// For each column and sum, what its part of `P` adds to the coefficients of each direction.
    shares: Vec<Vec<Vec<Coefficients>>>,
}

impl Equations {
    /// `None` if the orbits give none.
    pub(super) fn new(top: &Level, below: &Level, columns: &[Column]) -> Option<Self> {
        let exchanges = |&unit: &usize| {
            let map = top.permutation(unit, 0);
            columns.iter().all(|column| {
                let bit_of = |orbit: usize| column.orbits.iter().position(|&own| own == map[orbit]);
                let image = |filling: u16| -> Option<u16> {
                    column
                        .choices(filling)
                        .map(|(orbit, choice)| Some((choice as u16) << bit_of(orbit)?))
                        .sum()
                };
                let is_reversed = |fillings: &Vec<u16>| {
                    fillings
                        .iter()
                        .map(|&own| image(own))
                        .eq(fillings.iter().rev().map(|&own| Some(own)))
                };
                column.fillings.iter().all(|fillings| fillings.len() <= 2 && is_reversed(fillings))
            })
        };
        let mut units =
            (1..top.n).step_by(below.n).filter(|&unit| num_integer::gcd(unit, top.n) == 1);
        let unit = units.find(exchanges).filter(|_| 2 * columns.len() <= MAX_UNKNOWNS)?;
        let classes = top.classes.iter().map(|class| class[0]).enumerate();
        let moved = classes.filter(|&(index, shift)| top.class_of(shift * unit) > index);
        let shifts = moved.map(|(_, shift)| shift).take(MAX_EQUATIONS).collect_vec();
        (!shifts.is_empty()).then(|| Self { shifts, table: OnceLock::new() })
    }

    pub(super) fn len(&self) -> usize {
        self.shifts.len()
    }

    /// Calls `on_fillings` with each solution whose first sign is +1. Its negative is its decimation.
    pub(super) fn solve(
        &self,
        lift: &SmallLift,
        pair: [&[i16]; 2],
        setting: Setting,
        on_fillings: OnFillings,
    ) -> Result<(), SearchError> {
        let (table, columns) = (self.table.get_or_init(|| self.table(lift)), &lift.columns);
        let unknown = |side: usize, index: usize| {
            table.unknowns[index][columns[index].index_of(pair[side][columns[index].residue])]
        };
        signs::with_system(
            setting,
            #[inline(always)]
            |system| {
                for (side, member) in pair.into_iter().enumerate() {
                    let mut sums = [[0; MAX_EQUATIONS]; MAX_UNKNOWNS / 2];
                    let sums = &mut sums[..table.directions];
                    for (column, shares) in columns.iter().zip(&table.shares) {
                        let shares = shares[column.index_of(member[column.residue])].as_flattened();
                        let sums = sums.as_flattened_mut().iter_mut();
                        sums.zip(shares).for_each(|(sum, share)| *sum += share);
                    }
                    for (direction, _) in
                        (0..columns.len()).filter_map(|index| unknown(side, index))
                    {
                        system.push(sums[direction].map(|coefficient| coefficient as u32));
                    }
                }
                system.solve(
                    self.len(),
                    setting.variant == Variant::Alternative,
                    setting.watch,
                    &|negatives| {
                        on_fillings(&|side, index| {
                            let before = (0..side * columns.len() + index).filter(|at| {
                                unknown(at / columns.len(), at % columns.len()).is_some()
                            });
                            let is_negative = (negatives >> before.count() & 1) as usize;
                            let filling =
                                unknown(side, index).map_or(0, |(_, plus)| plus ^ is_negative);
                            columns[index].fillings_of(pair[side])[filling]
                        });
                    },
                )
            },
        )
    }

    fn table(&self, lift: &SmallLift) -> Table {
        let (top, n) = (&*lift.rise.level, lift.rise.level.n);
        // Half of the sum of a column's first and last filling, or half of their difference.
        let combined = |column: &Column, fillings: &[u16], sign: i16| {
            let ends = fillings.first().into_iter().zip(fillings.last());
            let entries =
                ends.flat_map(|(&x, &y)| column.entries(top, x).zip(column.entries(top, y)));
            let halves = entries.map(|((residue, x), (_, y))| (residue, (x + sign * y) / 2));
            halves.filter(|entry| entry.1 != 0).collect_vec()
        };
        let mut directions: Vec<Vec<(usize, i16)>> = Vec::new();
        let mut unknown = |column: &Column, fillings: &Vec<u16>| {
            let mut direction = combined(column, fillings, -1);
            let sign = direction.first()?.1;
            direction.iter_mut().for_each(|entry| entry.1 *= sign);
            if directions.last() != Some(&direction) {
                directions.push(direction);
            }
            Some((directions.len() - 1, usize::from(sign < 0)))
        };
        let by_sum =
            |column: &Column| column.fillings.iter().map(|own| unknown(column, own)).collect();
        let unknowns = lift.columns.iter().map(by_sum).collect();

        let shares = |column: &Column, fillings: &Vec<u16>| {
            let mut known = vec![0; 3 * n];
            for (residue, value) in combined(column, fillings, 1) {
                (0..3).for_each(|copy| known[copy * n + residue] = value);
            }
            let coefficients = |direction: &Vec<(usize, i16)>| {
                let term = |s: usize, &(i, value): &(usize, i16)| {
                    value * (known[n + i + s] + known[n + i - s])
                };
                let of_shift = |&s: &usize| direction.iter().map(|entry| term(s, entry)).sum();
                std::array::from_fn(|row| self.shifts.get(row).map_or(0, of_shift))
            };
            directions.iter().map(coefficients).collect_vec()
        };
        let by_sum =
            |column: &Column| column.fillings.iter().map(|own| shares(column, own)).collect();
        Table {
            unknowns,
            directions: directions.len(),
            shares: lift.columns.iter().map(by_sum).collect(),
        }
    }
}
