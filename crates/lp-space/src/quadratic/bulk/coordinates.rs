//! The linear step, for a support in each lane.

use lp_sieve::{Kernel, by_lane, vectorised};

use super::{LANES, Unknowns};
use crate::quadratic::remainders::{Remainders, Ternary};

/// For each of some supports, the negative variables at its origin and those that each coordinate flips.
///
/// The first coordinates are the low bits by which the middle bits of the remainders differ from a given word. The
/// free bits follow. If no vector on a support has some middle bits, their coordinates name a vector that has others.
#[derive(Default)]
pub(super) struct Coordinates {
    /// The middle bits at the origin, and how many of them are coordinates.
    middle: u32,
    bits: usize,
    /// The sets of each support in turn, and where each support's sets start.
    sets: Vec<u64>,
    starts: Vec<usize>,
    columns: Vec<Column>,
}

/// In each lane, a set of variables and what flipping them adds to the middle bits.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Column {
    sets: [u64; LANES],
    changes: [u32; LANES],
}

impl Coordinates {
    pub(super) fn reset(&mut self, middle: u32, bits: usize) {
        (self.middle, self.bits) = (middle, bits);
        self.sets.clear();
        self.starts.splice(.., [0]);
    }

    /// Lists, lane by lane, the vectors with no negative variable and then those with each one.
    pub(super) fn list_probes(supports: &[Unknowns], backwards: bool, probes: &mut Vec<Ternary>) {
        let mut rest: [Unknowns; LANES] =
            by_lane(|lane| supports.get(lane).copied().unwrap_or_default());
        probes.splice(.., rest.map(|support| Ternary { nonzero: support.nonzero, negative: 0 }));
        let most = supports.iter().map(|support| support.open.count_ones()).max();
        for _ in 0..most.unwrap_or(0) {
            probes.extend(rest.iter_mut().map(|Unknowns { nonzero, open }| {
                let negative = *open & open.wrapping_neg();
                *open ^= negative;
                Ternary { nonzero: *nonzero, negative }
            }));
        }
        if backwards {
            probes.as_chunks_mut::<LANES>().0[1..].reverse();
        }
    }

    /// Adds the supports in the first `count` lanes of some [probes](Self::list_probes).
    pub(super) fn push(
        &mut self,
        kernel: Kernel,
        count: usize,
        probes: &[Ternary],
        remainders: &[Remainders],
    ) {
        let (probes, remainders) =
            (probes.as_chunks::<LANES>().0, remainders.as_chunks::<LANES>().0);
        let (unknowns, columns) = (probes.len() - 1, &mut self.columns);
        columns.clear();
        vectorised(
            kernel,
            #[inline(always)]
            || {
                let plain: [u32; LANES] = by_lane(|lane| remainders[0][lane].linear());
                for (probes, remainders) in probes.iter().zip(remainders).skip(1) {
                    columns.push(Column {
                        sets: by_lane(|lane| probes[lane].negative),
                        changes: by_lane(|lane| remainders[lane].linear() ^ plain[lane]),
                    });
                }
                // These columns say what is still to be changed.
                columns.push(Column {
                    sets: [0; _],
                    changes: by_lane(|lane| plain[lane] ^ self.middle),
                });
                columns.extend(
                    (0..self.bits).map(|bit| Column { sets: [0; _], changes: [1 << bit; _] }),
                );
                for at in 0..unknowns {
                    let pivot = columns[at];
                    for Column { sets, changes } in &mut columns[at + 1..] {
                        let reduced: [u32; LANES] =
                            by_lane(|lane| changes[lane].min(changes[lane] ^ pivot.changes[lane]));
                        *sets = by_lane(|lane| {
                            sets[lane]
                                ^ if reduced[lane] == changes[lane] { 0 } else { pivot.sets[lane] }
                        });
                        *changes = reduced;
                    }
                }
            },
        );
        let (pivots, solved) = self.columns.split_at(unknowns);
        for lane in 0..count {
            self.sets.extend(solved.iter().map(|column| column.sets[lane]));
            let mut end = self.sets.len();
            self.sets.resize(end + unknowns, 0);
            for Column { sets, changes } in pivots {
                self.sets[end] = sets[lane];
                end += usize::from((changes[lane] == 0) & (sets[lane] != 0));
            }
            self.sets.truncate(end);
            self.starts.push(end);
        }
    }

    pub(super) fn free_bits(&self, support: usize) -> usize {
        self.starts[support + 1] - self.starts[support] - 1 - self.bits
    }

    /// The negative variables at a support's origin, and then those that each of its coordinates flips.
    pub(super) fn sets(&self, support: usize) -> &[u64] {
        &self.sets[self.starts[support]..self.starts[support + 1]]
    }
}
