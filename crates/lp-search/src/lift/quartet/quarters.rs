//! The rung from the compressions by the factor 4 to those by the factor 2, where equations take the place of lists.
//!
//! A compression by 2 is the sum of its two [halves](crate::lift::ternary). The parent gives the first half. The entries
//! of the second are ±1 where the parent has ±2, and 0 or ±2 where it has 0. A [`QuinarySystem`] solves for them.
//!
//! The equations of the sequences add further conditions. If a ±1 vector is its own reflection, the products in its PAF
//! at a shift come in equal twos, but for those at places that lie half the length apart. So modulo 8 that PAF depends
//! only on which entries of the compression by 2 are 0, and does so linearly over GF(2). A real sequence has the same PAF
//! in both planes, and the sum of the two is constant modulo 8. These conditions are akin to Williamson's product
//! theorem for four symmetric sequences.

use itertools::Itertools;
use lp_space::quadratic::{Choices, QuinarySystem, QuinaryVector};

use super::strands::Strands;
use crate::cost::Forecast;
use crate::error::SearchError;
use crate::lift::ternary::{self, TernaryVector};
use crate::map::SideMove;
use crate::model::Level;
use crate::pool::{Digest, Tally, ThreadContext, Variant};
use crate::vector::Vector;

pub(super) struct QuarterRung {
    /// For each place of a compression by 2, that of its column in the parent.
    columns: Vec<usize>,
    /// The unknown half of each compression.
    halves: [TernaryVector; 2],
    /// For each variable, its side and the place of its column.
    variables: Vec<(usize, usize)>,
    /// The variables of a real strand. Negating them all shifts it.
    negatable: u64,
    conditions: Conditions,
    system: QuinarySystem,
}

/// Linear conditions, one in each bit, on which entries of the compressions by 2 are 0. They hold if the syndromes of the
/// orbits with the entry 0 add to `total`.
struct Conditions {
    /// Each orbit as its side, its first place and its syndrome.
    orbits: Vec<(usize, usize, u128)>,
    total: u128,
}

impl Conditions {
    fn new(level: &Level, top: &Level) -> Self {
        let signs = top.layouts.each_ref().map(|layout| vec![1; layout.orbits.len()]);
        let excess = |side: usize, signs: &[i16]| top.excess(&top.layouts[side].spread(signs));
        let excesses = [0, 1].map(|side| excess(side, &signs[side]));
        // The lower bits are those of the shifts, and say where two PAFs miss their sum by 4 modulo 8.
        let shifts = top.classes.iter().map(|class| class[0]).filter(|&shift| shift < top.n);
        let shifts = shifts.take(u128::BITS as usize).collect_vec();
        let missed = |a: &[i16], b: &[i16]| {
            shifts.iter().rfold(0, |bits, &s| bits << 1 | u128::from((a[s] + b[s]) % 8 != 0))
        };
        let of_ones = missed(&excesses[0], &excesses[1]);
        let mut spare_bits = (shifts.len() as u32..u128::BITS).map(|bit| 1 << bit);
        let mut conditions = Self { orbits: Vec::new(), total: of_ones };
        for (side, layout) in top.layouts.iter().enumerate() {
            let by_column = (0..layout.orbits.len())
                .into_group_map_by(|&index| level.orbit_below(top, side, &layout.orbits[index]));
            for (orbit, above) in by_column.into_iter().sorted() {
                let syndrome = if let [first, _] = above[..] {
                    let mut signs = signs[side].clone();
                    signs[first] = -1;
                    of_ones ^ missed(&excess(side, &signs), &excesses[1 - side])
                } else {
                    // The symmetries tie the two entries of the column, and so decide whether their sum is 0.
                    spare_bits.next().unwrap_or(0)
                };
                let shares =
                    above.iter().map(|&index| level.share(top, side, &layout.orbits[index]));
                conditions.total ^= if shares.sum::<i16>() == 0 { syndrome } else { 0 };
                conditions.orbits.push((
                    side,
                    level.layouts[side].orbits[orbit].places[0],
                    syndrome,
                ));
            }
        }
        conditions
    }
}

impl QuarterRung {
    /// The rung from `below` to `level`. `None` if the system is too large, or if the group has several elements of
    /// order 2. The conditions then say nothing of the unknown halves, and the lists are faster.
    pub(super) fn new([below, level, top]: [&Level; 3], strands: Strands) -> Option<Self> {
        let even_factors = top.group.factors().iter().filter(|factor| factor.is_multiple_of(2));
        if even_factors.count() != 1 || level.factor() != 2 || below.factor() != 4 {
            return None;
        }
        let columns = (0..2 * level.n).map(|place| below.place_below(level, place)).collect_vec();
        let shift = (1..level.n).find(|&x| columns[x] == 0)?;
        let (mut firsts, mut variables) = (Vec::new(), Vec::new());
        let halves = [0, 1].map(|side| {
            let half = TernaryVector::half(level, &level.layouts[side], (shift, -1), &mut firsts);
            variables.extend(firsts[variables.len()..].iter().map(|&place| (side, columns[place])));
            half
        });

        // A change of a variable moves both entries of its column to or from 0.
        let (conditions, mut described) = (Conditions::new(level, top), vec![(0, 0); firsts.len()]);
        for &(variable, _) in halves.iter().flat_map(|half| &half.0).flatten() {
            described[variable].0 += 1;
        }
        for &(side, place, syndrome) in &conditions.orbits {
            halves[side].0[place].inspect(|&(variable, _)| described[variable].1 ^= syndrome);
        }
        let equations = ternary::equations(level, &halves.each_ref(), 0, shift);
        let system = QuinarySystem::new(&described, &equations, level.psd_bound() as u32 / 2)?;

        let is_negatable = |side: usize| {
            side == strands.side(2)
                && strands.is_whole(2)
                && level.layouts[side].moves.contains(&SideMove { reverses: false, shift, turn: 0 })
        };
        let negatable =
            variables.iter().rfold(0, |set, at| set << 1 | u64::from(is_negatable(at.0)));
        Some(Self { columns, halves, variables, negatable, conditions, system })
    }

    /// The compressions by 2 above two parents that are complementary and meet the conditions.
    pub(super) fn above(
        &self,
        parents: [&[i16]; 2],
        thread: ThreadContext,
    ) -> Result<(Vec<[Vector; 2]>, Tally), SearchError> {
        let (choices, mut pairs) = (self.choices(parents), Vec::new());
        let on_solution = |solution: &QuinaryVector| {
            let entry = |side, place| self.entry(parents, (side, place), |at| solution[at]);
            let vector = |side| (0..self.columns.len()).map(|place| entry(side, place)).collect();
            pairs.push([0, 1].map(vector));
        };
        let how = (thread.kernel, thread.variant == Variant::Alternative);
        thread.watch.check()?;
        let candidates = self.system.solve(choices, how, || thread.watch.check(), on_solution)?;
        let hash = |pair: &[Vector; 2]| {
            Digest::of_words(pair.iter().flatten().map(|&entry| entry as u64)).0
        };
        let tally = Tally::sifted(candidates, pairs.iter().map(hash));
        Ok((pairs, tally))
    }

    /// The forecast above two parents, if the equations modulo 8 have a solution there.
    pub(super) fn forecast_above(&self, parents: [&[i16]; 2]) -> Forecast {
        let (candidates, cycles) = self.system.forecast(self.choices(parents));
        Forecast::of_job(cycles, candidates)
    }

    fn choices(&self, parents: [&[i16]; 2]) -> Choices {
        let with_parent = |size: i16| {
            let is_member = |&(side, column): &(usize, usize)| parents[side][column].abs() == size;
            self.variables.iter().rfold(0, |set, at| set << 1 | u64::from(is_member(at)))
        };
        let odd = with_parent(2);
        let unchanged = |variable: usize| (odd >> variable & 1) as i16;
        let add = |sum: u128, &(side, place, syndrome): &(usize, usize, u128)| {
            sum ^ (syndrome * u128::from(self.entry(parents, (side, place), unchanged) == 0))
        };
        Choices {
            odd,
            even: with_parent(0),
            positive: ternary::up_to_signs(odd.into(), &[self.negatable.into()]).positive as u64,
            syndrome: self.conditions.orbits.iter().fold(self.conditions.total, add),
        }
    }

    /// An entry of a compression by 2, if the variables have these values.
    fn entry(
        &self,
        parents: [&[i16]; 2],
        (side, place): (usize, usize),
        value: impl Fn(usize) -> i16,
    ) -> i16 {
        let unknown =
            self.halves[side].0[place].map_or(0, |(variable, sign)| sign * value(variable));
        parents[side][self.columns[place]] / 2 + unknown
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;
    use lp_core::Kind;

    use super::*;
    use crate::quotient::Quotient;
    use crate::random::Random;
    use crate::tests::{exactly, model};

    /// No pair is known at these lengths, so no search there could show that the conditions lose one.
    #[test]
    fn the_conditions_that_any_two_sequences_miss_are_those_of_their_pafs_modulo_8() {
        let mut random = Random::new(3);
        for (length, partner) in iproduct!([88, 92, 100], 0..5) {
            let (half, minus) = (length / 2, length - 1);
            let partner = [
                format!("b({minus}x)"),
                format!("b({minus}x+1)"),
                format!("-b({minus}x+1)"),
                "b*(x)".to_owned(),
                format!("b*(x+{half})"),
            ][partner]
                .clone();
            let symmetry = format!("a(-x),{partner}");
            let model = model(&exactly(Kind::Quaternary, &length.to_string(), &symmetry));
            let [level, top] = [half, length].map(|order| Level::new(&model, Quotient(order)));
            let conditions = Conditions::new(&level, &top);
            for _ in 0..20 {
                let pair = top.layouts.each_ref().map(|layout| {
                    let signs = layout.orbits.iter().map(|_| 1 - 2 * random.below(2) as i16);
                    layout.spread(&signs.collect_vec())
                });
                let zeros = conditions
                    .orbits
                    .iter()
                    .map(|&(side, place, syndrome)| {
                        (side, place / half * length + place % half, syndrome)
                    })
                    .filter(|&(side, place, _)| pair[side][place] + pair[side][place + half] == 0);
                let missed = zeros.fold(conditions.total, |sum, (.., syndrome)| sum ^ syndrome);
                let [a, b] = pair.each_ref().map(|sequence| top.excess(sequence));
                let shifts = top.classes.iter().map(|class| class[0]).filter(|&s| s < length);
                let expected =
                    shifts.zip(0..).map(|(s, bit)| u128::from((a[s] + b[s]) % 8 != 0) << bit);
                assert_eq!(missed, expected.sum(), "{symmetry} at {length}");
            }
        }
    }
}
