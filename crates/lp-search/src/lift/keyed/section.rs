//! The spaces of one job: a slice of each side of one section.

use std::sync::Arc;

use itertools::Itertools;

use super::anchors::{self, Anchor};
use super::case::{Case, Cut, SectionFolding};
use super::cutting::KeyedLift;
use super::keys::Key;
use super::reduction::ReducedMember;
use crate::cost::Forecast;
use crate::error::SearchError;
use crate::join::Side;
use crate::pool::{JobContext, OnPair, Tally, Variant};
use lp_space::{Constraints, Orbit};

/// Multiplying by an odd number permutes the slices, so that the first have no long run of one sign.
const SCRAMBLER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Section {
    case: Arc<Case>,
    cut: Arc<Cut>,
    folding: Arc<SectionFolding>,
    /// The values of the case's keys on the first side.
    key_values: Vec<usize>,
    /// For each side, the number of its slice.
    slices: [u64; 2],
}

impl Section {
    /// Of each of the `slices`, only the cut's number of low bits count.
    pub(super) fn new(
        lift: &KeyedLift,
        (case, cut): (&Arc<Case>, &Arc<Cut>),
        key_values: Vec<usize>,
        slices: [u64; 2],
    ) -> Self {
        let folding = case.folding(lift, cut, &key_values);
        let slices = [0, 1].map(|side| slices[side] % (1 << cut.slice_bits[side]));
        Self { case: case.clone(), cut: cut.clone(), folding, key_values, slices }
    }

    pub(super) fn forecast(&self) -> Forecast {
        self.cut.job(&self.folding)
    }

    pub(super) fn run(
        &self,
        lift: &KeyedLift,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let tried = self.folding.tried.as_deref();
        lift.join.run_up_to(&self.sides(lift, context)?, tried, context, on_pair)
    }

    /// The spaces of each side that is [scanned](crate::lift::stabiliser::Folding::scanned).
    pub(super) fn sides(
        &self,
        lift: &KeyedLift,
        context: &JobContext,
    ) -> Result<Vec<Side<'static>>, SearchError> {
        let (members, backwards) =
            (self.folding.scanned(self.slices), context.variant == Variant::Alternative);
        lift.join.sides(&members, context, |side, member, has_room| {
            let (slice, side) =
                (self.slices[side], if self.folding.is_mirrored { 0 } else { side });
            let constraints = self.constraints(lift, (side, slice), member, backwards);
            constraints.space(lift.join.sifted_frequencies(), has_room)
        })
    }

    fn constraints<'a>(
        &self,
        lift: &'a KeyedLift,
        (side, slice): (usize, u64),
        ReducedMember { vector: member, reduction, .. }: &ReducedMember,
        backwards: bool,
    ) -> Constraints<'a> {
        let (level, below, cut) = (&*lift.step.level, &*lift.step.below, &*self.cut);
        let (orbits, columns) = (&level.layouts[side].orbits, &below.layouts[side]);
        let column_of = |orbit: &Orbit| below.orbit_below(level, side, orbit);
        let mut order = reduction.order(&orbits.iter().map(column_of).collect_vec());
        if backwards {
            order.reverse();
        }
        let mut constraints = Constraints::new(orbits, order);
        let share = |orbit: &Orbit| below.share(level, side, orbit);
        for (column, sum) in columns.by_orbit(member).enumerate() {
            constraints.require_column(
                |orbit, value| (column_of(orbit) == column).then(|| value * share(orbit)),
                sum,
            );
        }
        for Anchor { weights, modulus, target } in anchors::all(&lift.step, side, member) {
            constraints.require_congruence(modulus, |place| weights[place], target);
        }
        constraints.require_sum(Orbit::norm, self.case.norms[side]);
        if let Some(blocks) = &lift.step.blocks {
            for &(size, count) in &blocks.counts {
                let is_marked =
                    |orbit: &Orbit, value| orbit.places.len() == size && value == blocks.mark;
                constraints.require_sum(|orbit, value| is_marked(orbit, value).into(), count);
            }
        }
        let mut require_keys = |terms: &[(usize, Key)], value: i64| {
            let sum = |part: &dyn Fn(Key) -> i64| -> i64 {
                terms.iter().map(|&(factor, key)| factor as i64 * part(key)).sum()
            };
            let plane = |place: usize| &member[place / level.n * below.n..][..below.n];
            let weight = |place: usize| sum(&|key| key.coefficient(place % level.n, plane(place)));
            // Where no centroid is chosen, no key needs one.
            let centroid = anchors::centroid(&lift.step, side, member).unwrap_or(0);
            let target = value - sum(&|key| key.constant(level, below.n, centroid));
            constraints.require_congruence(anchors::odd_part(level.n), weight, target);
        };
        for condition in &lift.conditions[..cut.conditions] {
            require_keys(&condition.terms, 0);
        }
        for (&key, &value) in cut.keys.iter().zip(&self.key_values) {
            require_keys(&[(1, key)], if side == 0 { value as i64 } else { -(value as i64) });
        }

        // A slice fixes the signs of the orbits that leave their columns the most freedom, so it is
        // the same set of vectors however they are listed.
        let signs = slice.wrapping_add(1 + side as u64).wrapping_mul(SCRAMBLER);
        if cut.slice_bits[side] > 0 {
            let spare = |orbit: &Orbit| below.factor() as i16 - member[orbit.places[0]].abs();
            let mut spares = columns.orbits.iter().map(spare).collect_vec();
            let by_freedom = orbits.iter().enumerate().map(|(index, orbit)| {
                spares[column_of(orbit)] -= 2 * share(orbit).abs();
                (-spares[column_of(orbit)], index)
            });
            for (bit, (_, orbit)) in by_freedom.k_smallest(cut.slice_bits[side]).enumerate() {
                constraints.require_sign(orbit, signs >> bit & 1 == 1);
            }
        }
        reduction.require((&lift.step, side), member, &mut constraints);
        constraints
    }
}
