//! The strands of one sequence at one level that lie above a parent: a vector of the level below, or a parity.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use lp_sieve::by_lane;
use lp_space::Orbit;

use super::circles::Circles;
use super::filling::{self, FREQUENCIES, Factor, Filling, SCALE};
use super::list::List;
use super::marking::Marking;
use super::strands::{Entries, MAX_ORBITS, Strands};
use crate::error::SearchError;
use crate::map::SideMove;
use crate::model::Level;
use crate::pool::{ThreadContext, Variant};
use crate::random::Random;

/// For each orbit the one whose entry it takes, and the sign that the entry gains.
struct Move(Vec<(usize, i8)>);

pub(super) struct Rung {
    pub(super) level: Arc<Level>,
    /// For each entry of a parent, the factor of each of its values.
    columns: Vec<BTreeMap<i8, Factor>>,
    orbits: Vec<Orbit>,
    /// The bound of the DFT in each lane, with all that rounding could add.
    radii: [i16; FREQUENCIES],
    /// Whether the first frequency is 0. On a higher rung the parent has decided the sum.
    has_sums: bool,
    /// The sieve that takes the place of the radii if each two lanes hold one DFT.
    circles: Option<Circles>,
    /// The moves of a strand, on the parents and here.
    moves: Vec<[Move; 2]>,
    /// The marking of each variant.
    markings: [Marking; 2],
}

pub(super) struct Sample {
    /// How many fillings the parent has.
    pub(super) fillings: f64,
    /// How many of the drawn fillings the parent's list would sift, and how many it would hold.
    pub(super) sifted: usize,
    pub(super) kept: usize,
    /// The drawn fillings, from the nearest to passing the sieve.
    pub(super) nearest: Vec<Entries>,
}

impl Rung {
    /// The rung of a level. With no level below, the parents are parities. `None` if the vectors or their lists could be too long.
    pub(super) fn new(
        level: &Arc<Level>,
        below: Option<&Level>,
        strands: Strands,
        strand: usize,
    ) -> Option<Self> {
        let (orbits, side, is_whole) =
            (strands.orbits(level, strand), strands.side(strand), strands.is_whole(strand));
        if orbits.len() > MAX_ORBITS || i8::try_from(level.factor()).is_err() {
            return None;
        }
        let frequencies = match below {
            Some(below) => level.free_frequencies(&[below]),
            None => [0].into_iter().chain(level.free_frequencies(&[])).collect(),
        };
        let markings = [0, 1].map(|seed| Marking::new(level, orbits, seed));
        let columns = filling::columns(level, below, (strands, strand), &frequencies, &markings)?;
        // The squares of the four sums add to 4. Each column's rounding moves a DFT by less than 0.75.
        let radius = |at: usize| {
            let bound = if frequencies.get(at) == Some(&0) { 4 } else { level.psd_bound() };
            (SCALE * (bound as f64).sqrt() + 0.75 * columns.len() as f64) as i16 + 1
        };
        let radii = by_lane(|lane| radius(lane >> usize::from(is_whole)));
        let circles = is_whole.then(|| Circles::new((0..frequencies.len()).map(radius)));
        let moved = |level: &Level, step: SideMove, is_signed: bool| {
            let (layout, count) = (&level.layouts[side], strands.orbits(level, strand).len());
            let numbers = layout.spread(&(1..=layout.orbits.len() as i16).collect_vec());
            let image = step.map(&level.group, 2).entries(&numbers).collect_vec();
            let source = |number: i16| {
                (
                    number.unsigned_abs() as usize - 1,
                    if is_signed { number.signum() as i8 } else { 1 },
                )
            };
            Move(layout.by_orbit(&image).take(count).map(source).collect())
        };
        let steps = level.layouts[side]
            .moves
            .iter()
            .filter(|step| is_whole || !step.reverses && step.turn % 2 == 0);
        let moves = steps.skip(1).map(|&step| {
            let on_parents = match below {
                Some(lower) => moved(
                    lower,
                    SideMove { shift: lower.place_below(level, step.shift), ..step },
                    true,
                ),
                None => moved(level, step, false),
            };
            [on_parents, moved(level, step, true)]
        });
        Some(Self {
            level: level.clone(),
            orbits: orbits.to_vec(),
            columns,
            radii,
            has_sums: below.is_none(),
            circles,
            moves: moves.collect(),
            markings,
        })
    }

    /// What the marks of the strands of a pair add to.
    pub(super) fn target(&self, variant: Variant) -> i64 {
        self.markings[variant as usize].target
    }

    /// The least norm of the fillings above a parent, if it has any.
    pub(super) fn least_norm(&self, parent: &Entries) -> usize {
        let least = |factor: &&Factor| {
            factor.fillings.iter().map(|filling| self.norm(&filling.entries)).min()
        };
        self.factors(parent).iter().flatten().filter_map(least).sum()
    }

    /// Begins the list of the vectors above a parent that have at most some norm, and says how many fillings it covers.
    pub(super) fn begin(
        &self,
        (parent, most_norm): (&Entries, usize),
        list: &mut List,
        thread: ThreadContext,
    ) -> usize {
        let Some(mut factors) = self.factors(parent) else { return list.begin_empty() };
        if thread.variant == Variant::Alternative {
            factors.reverse();
        }
        let key = |filling: &Filling| {
            (
                self.sum_of(filling),
                if self.circles.is_some() { self.norm(&filling.entries) } else { 0 },
            )
        };
        lp_sieve::vectorised(
            thread.kernel,
            #[inline(always)]
            || list.begin(&factors, thread.variant, (key, most_norm), self.circles.is_some()),
        )
    }

    /// Replaces the members of a list by the next ones, until it ends or has more than `room` bytes.
    pub(super) fn fill(
        &self,
        parent: &Entries,
        list: &mut List,
        (thread, room): (ThreadContext, usize),
    ) -> Result<(), SearchError> {
        let (marking, moves) =
            (&self.markings[thread.variant as usize], self.moves_keeping(parent));
        lp_sieve::vectorised(
            thread.kernel,
            #[inline(always)]
            || {
                list.fill(
                    (self.radii[0], room, thread.watch),
                    #[inline(always)]
                    |first, seconds| match (&self.circles, seconds.block()) {
                        (Some(circles), Some(block)) => circles.passing(first, block),
                        _ => seconds.fillings().rfold(0, |bits, second| {
                            bits << 1 | u64::from(self.passes(first, second))
                        }),
                    },
                    #[inline(always)]
                    |entries, rows| is_least(entries, &moves).then(|| marking.mark(entries, rows)),
                )
            },
        )
    }

    /// The first lane of a filling's DFT if that is its sum, and otherwise 0.
    #[inline(always)]
    fn sum_of(&self, filling: &Filling) -> i16 {
        if self.has_sums { filling.dft[0] } else { 0 }
    }

    /// Tries some random fillings above a parent, if it has any.
    pub(super) fn sample(
        &self,
        (parent, most_norm): (&Entries, usize),
        draws: usize,
        random: &mut Random,
    ) -> Option<Sample> {
        let (factors, moves) = (self.factors(parent)?, self.moves_keeping(parent));
        let factors = factors.into_iter().map(|factor| &factor.fillings[..]).collect_vec();
        let fillings = factors.iter().map(|choices| choices.len() as f64).product();
        let mut add = |sum, choices: &&[Filling]| {
            &sum + &choices[random.below(choices.len() as u64) as usize]
        };
        let mut drawn =
            (0..draws).map(|_| factors.iter().fold(Filling::ZERO, &mut add)).collect_vec();
        let is_sifted = |filling: &&Filling| {
            self.sum_of(filling).abs() <= self.radii[0] && self.norm(&filling.entries) <= most_norm
        };
        let (sifted, zeros) = (drawn.iter().filter(is_sifted).collect_vec(), Circles::block([]));
        let passing = sifted.iter().filter(|filling| match &self.circles {
            Some(circles) => circles.passing(filling, &zeros) != 0,
            None => self.passes(filling, &Filling::ZERO),
        });
        let kept = passing.filter(|filling| is_least(&filling.entries, &moves)).count();
        let sifted = sifted.len();
        drawn.sort_by_cached_key(|filling| {
            let excesses =
                filling.dft.iter().zip(self.radii).map(|(dft, radius)| dft.abs() - radius);
            excesses.fold(0, i16::max)
        });
        Some(Sample {
            fillings,
            sifted,
            kept,
            nearest: drawn.iter().map(|filling| filling.entries).collect(),
        })
    }

    /// See [`lp_space::Orbit::norm`].
    pub(super) fn norm(&self, entries: &Entries) -> usize {
        self.orbits.iter().zip(entries).map(|(orbit, &entry)| orbit.norm(entry.into())).sum()
    }

    /// `None` if a column has no filling.
    fn factors(&self, parent: &Entries) -> Option<Vec<&Factor>> {
        let mut factors = Vec::with_capacity(self.columns.len());
        for (column, entry) in self.columns.iter().zip(parent) {
            factors.push(column.get(entry)?);
        }
        Some(factors)
    }

    fn moves_keeping(&self, parent: &Entries) -> Vec<&Move> {
        let keeping = self.moves.iter().filter(|[on_parent, _]| on_parent.compared(parent).is_eq());
        keeping.map(|[_, here]| here).collect()
    }

    /// Whether the sum of two fillings is within the radii.
    #[inline(always)]
    fn passes(&self, first: &Filling, second: &Filling) -> bool {
        let mut is_outside = false;
        for lane in 0..FREQUENCIES {
            is_outside |=
                first.dft[lane].wrapping_add(second.dft[lane]).wrapping_abs() > self.radii[lane];
        }
        !is_outside
    }
}

#[inline(always)]
fn is_least(entries: &Entries, moves: &[&Move]) -> bool {
    moves.iter().all(|map| map.compared(entries).is_ge())
}

impl Move {
    /// How a vector's image compares with it.
    #[inline(always)]
    fn compared(&self, entries: &Entries) -> Ordering {
        let image = self.0.iter().map(|&(source, sign)| sign * entries[source]);
        image.cmp(entries[..self.0.len()].iter().copied())
    }
}
