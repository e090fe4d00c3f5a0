//! The spaces of one job: a slice of each side of one piece.

use std::sync::Arc;

use itertools::Itertools;

use super::KeyedLift;
use super::anchors::{self, Anchor};
use super::case::{Case, Cut};
use super::keys::Key;
use crate::error::SearchError;
use crate::join::Side;
use crate::pool::{Crew, Variant};
use lp_space::{Constraints, Orbit};

/// Multiplying by an odd number permutes the slices, so that the first have no long run of one sign.
const SCRAMBLER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Piece {
    pub(super) case: Arc<Case>,
    pub(super) cut: Arc<Cut>,
    /// The values of the case's keys on the first side.
    pub(super) key_values: Vec<usize>,
    /// For each side, the low bits are the number of its slice.
    pub(super) slices: [u64; 2],
}

impl Piece {
    pub(super) fn sides(
        &self,
        lift: &KeyedLift,
        crew: &Crew,
    ) -> Result<Vec<Side<'static>>, SearchError> {
        let backwards = crew.variant == Variant::Alternative;
        lift.join.sides(&self.case.sides, crew, |side, member, has_room| {
            self.constraints(lift, side, member, backwards)
                .space(lift.join.sifted_frequencies(), has_room)
        })
    }

    fn constraints<'a>(
        &self,
        lift: &'a KeyedLift,
        side: usize,
        member: &[i16],
        backwards: bool,
    ) -> Constraints<'a> {
        let (level, below, cut) = (&*lift.rise.level, &*lift.rise.below, &*self.cut);
        let (orbits, columns) = (&level.layouts[side].orbits, &below.layouts[side]);
        let column_of = |orbit: &Orbit| below.orbit_below(level, side, orbit);
        let mut order =
            (0..orbits.len()).sorted_by_key(|&orbit| column_of(&orbits[orbit])).collect_vec();
        if backwards {
            order.reverse();
        }
        let mut constraints = Constraints::new(orbits, order);
        let share = |orbit: &Orbit| {
            (orbit.places.len() / columns.orbits[column_of(orbit)].places.len()) as i16
        };
        for (column, sum) in columns.by_orbit(member).enumerate() {
            constraints.require_column(
                |orbit, value| (column_of(orbit) == column).then(|| value * share(orbit)),
                sum,
            );
        }
        for Anchor { weights, modulus, target } in anchors::all(&lift.rise, side, member) {
            constraints.require_congruence(modulus, |place| weights[place], target);
        }
        constraints.require_sum(Orbit::norm, self.case.norms[side]);
        if let Some(blocks) = &lift.rise.blocks {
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
            let weight = |place: usize| {
                sum(&|key| {
                    key.coefficient(
                        place % level.n,
                        &member[place / level.n * below.n..][..below.n],
                    )
                })
            };
            // Where no centroid is chosen, no key needs one.
            let centroid = anchors::centroid(&lift.rise, side, member).unwrap_or(0);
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
        let signs = self.slices[side].wrapping_add(1 + side as u64).wrapping_mul(SCRAMBLER);
        if cut.slice_bits[side] > 0 {
            let spare = |orbit: &Orbit| below.factor() as i16 - member[orbit.places[0]].abs();
            let mut spares = columns.orbits.iter().map(spare).collect_vec();
            let by_freedom = orbits.iter().enumerate().map(|(index, orbit)| {
                spares[column_of(orbit)] -= 2 * share(orbit);
                (-spares[column_of(orbit)], index)
            });
            for (bit, (_, orbit)) in by_freedom.k_smallest(cut.slice_bits[side]).enumerate() {
                constraints.require_sign(orbit, signs >> bit & 1 == 1);
            }
        }
        constraints
    }
}
