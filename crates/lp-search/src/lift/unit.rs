//! One unit of work: build its spaces, sieve and join them, and check every match exactly.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Lift;
use super::family::{Family, Member};
use super::keys::Key;
use crate::error::SearchError;
use crate::fingerprint::Field;
use crate::join::{self, Arena, Crew, MIN_TABLE_BYTES, Side, Slice, Tally};
use crate::level::Orbit;
use crate::sieve::Kernel;
use crate::space::{Constraints, Space, Spectrum};
use crate::threads;
use crate::vector::{self, Vector};

/// Candidates are numbered below this, which leaves a slot of the join some bits for a tag.
const MAX_SIDE: u64 = 1 << 62;

/// The join of two slices of one piece.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub(crate) family: Arc<Family>,
    /// The values of the family's keys on the first side.
    pub(crate) key_values: Vec<usize>,
    /// For each side, which slice, and of how many.
    pub(crate) slices: [(u64, u64); 2],
    /// The part of the streamed slice to do, and out of how much. The stored slice is done whole.
    pub(crate) part: (Range<u128>, u128),
}

/// One of two independent ways to do the same work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Usual,
    /// Another prime for the fingerprint and, where the unit is a whole piece, the orbits in the
    /// opposite order, which gives another trellis, other lists and other tables.
    Alternative,
}

impl Lift {
    pub(crate) fn spectrum<const V: usize>(&self, variant: Variant, kernel: Kernel) -> Spectrum<V> {
        let n = self.level.n;
        let field = Field::new(self.level.l, n, usize::from(variant == Variant::Alternative));
        // The PSD at 1 decides it at every unit, so a frequency that is no unit says the most.
        let others = &self.frequencies[1..];
        let second = others.iter().find(|&&k| num_integer::gcd(k, n) > 1).or(others.first());
        let fingerprinted = [1, self.twist.or(second.copied()).unwrap_or(1)];
        Spectrum::new(&self.level, &self.frequencies, field, fingerprinted, kernel)
    }

    fn constraints(
        &self,
        unit: &Unit,
        side: usize,
        member: &Member,
        backwards: bool,
    ) -> Constraints<'_> {
        let (level, family) = (&*self.level, &*unit.family);
        let mut constraints =
            Constraints::with_compression(level, &self.primary, &member.primary, backwards);
        if let (Some(secondary), Some(compression)) = (&self.secondary, &member.secondary) {
            constraints.require_compression(&secondary.level, compression);
        }
        constraints.require_congruence(|residue| residue as i64, 0);
        constraints.require_sum(Orbit::energy, family.energies[side]);
        if let Some(blocks) = &self.blocks {
            for &(size, count) in &blocks.counts {
                let is_marked =
                    |orbit: &Orbit, value| orbit.residues.len() == size && value == blocks.mark;
                constraints.require_sum(|orbit, value| is_marked(orbit, value).into(), count);
            }
        }
        let mut require_keys = |terms: &[(usize, Key)], value: i64| {
            let sum = |part: &dyn Fn(Key) -> i64| -> i64 {
                terms.iter().map(|&(factor, key)| factor as i64 * part(key)).sum()
            };
            let weight = |residue| sum(&|key| key.coefficient(residue, &member.primary));
            constraints.require_congruence(
                weight,
                value - sum(&|key| key.constant(level, self.primary.n)),
            );
        };
        for condition in &self.conditions[..family.cut.conditions] {
            require_keys(&condition.terms, 0);
        }
        for (&key, &value) in family.cut.keys.iter().zip(&unit.key_values) {
            require_keys(&[(1, key)], if side == 0 { value as i64 } else { -(value as i64) });
        }
        constraints
    }
}

impl Unit {
    /// Calls `on_pair` with every two complementary vectors in the unit, first side first.
    /// `memory` is what the spaces and the join's tables may take together.
    pub(crate) fn run<const V: usize>(
        &self,
        (lift, spectrum, variant): (&Lift, &Spectrum<V>, Variant),
        crew: &mut Crew,
        (arena, memory): (&mut Arena, usize),
        on_pair: &(dyn Fn([Vector; 2]) + Sync),
    ) -> Result<Tally, SearchError> {
        arena.limit_to(memory.saturating_sub(self.family.cut.space_bytes as usize));
        let sides = self.sides(lift, spectrum, variant, crew, memory)?;
        let level = &*lift.level;
        let check = |pair: [Vector; 2]| {
            let [a, b] = pair.each_ref().map(|vector| vector::excess(vector, level.l));
            if vector::are_opposite(&a, &b) {
                on_pair(pair);
            }
        };
        if let Some(twist) = lift.twist {
            return join::self_match(self.slice(&sides, 0, true), spectrum, crew, |number| {
                let a = sides[0].vector(number, level);
                let b = vector::decimated(&a, twist);
                check([a, b]);
            });
        }
        let slice_size = |side: usize| sides[side].size() / self.slices[side].1;
        let stored = usize::from(slice_size(1) < slice_size(0));
        let slices = [self.slice(&sides, stored, false), self.slice(&sides, 1 - stored, true)];
        let table_bytes = memory - sides.iter().map(Side::bytes).sum::<usize>();
        join::join(slices, spectrum, crew, (arena, table_bytes), |in_stored, in_streamed| {
            let number = |side: usize| if side == stored { in_stored } else { in_streamed };
            check([0, 1].map(|side| sides[side].vector(number(side), level)));
        })
    }

    pub(crate) fn is_whole_piece(&self) -> bool {
        self.slices == [(0, 1); 2] && self.part.0 == (0..self.part.1)
    }

    pub(crate) fn sides<const V: usize>(
        &self,
        lift: &Lift,
        spectrum: &Spectrum<V>,
        variant: Variant,
        crew: &Crew,
        memory: usize,
    ) -> Result<Vec<Side<V>>, SearchError> {
        let backwards = variant == Variant::Alternative && self.is_whole_piece();
        let (mut sides, bytes, watch) = (Vec::new(), AtomicUsize::new(MIN_TABLE_BYTES), crew.watch);
        for (side, members) in self.family.sides[..lift.scanned_sides()].iter().enumerate() {
            let spaces = threads::map(members, crew.sieves.len(), |member| {
                watch.check()?;
                let space = Space::new(&lift.constraints(self, side, member, backwards), spectrum);
                // Past the budget, spaces are only measured, to name the minimum.
                Ok(space.filter(|space| {
                    bytes.fetch_add(space.bytes(), Relaxed) + space.bytes() <= memory
                }))
            })?;
            sides.push(Side::new(spaces.into_iter().flatten().collect()));
        }
        let minimum = bytes.into_inner();
        if minimum > memory {
            return Err(SearchError::TooLittleMemory { minimum });
        }
        match sides.iter().map(Side::size).max() {
            Some(size) if size >= MAX_SIDE => {
                Err(SearchError::Hopeless { candidates: size as f64 })
            }
            _ => Ok(sides),
        }
    }

    fn slice<'a, const V: usize>(
        &self,
        sides: &'a [Side<V>],
        side: usize,
        is_streamed: bool,
    ) -> Slice<'a, V> {
        let share = |range: Range<u64>, part: Range<u128>, whole: u128| {
            let at =
                |point| range.start + (u128::from(range.end - range.start) * point / whole) as u64;
            at(part.start)..at(part.end)
        };
        let ((index, count), side) = (self.slices[side], &sides[side]);
        let mut numbers = share(0..side.size(), index.into()..u128::from(index) + 1, count.into());
        if is_streamed {
            numbers = share(numbers, self.part.0.clone(), self.part.1);
        }
        Slice { side, numbers: side.row_boundary(numbers.start)..side.row_boundary(numbers.end) }
    }
}
