//! The vectors with entries 0, ±1 and ±2 and given parities that solve a system of quadratic equations.
//!
//! Start from the vector that is 1 at the odd variables and 0 elsewhere. To *change* a variable is to make it -1 if it
//! is odd, and 2 if it is even. Write each equation as `vᵀMv = target`, with `M` symmetric. Then
//!
//! - modulo 4 it depends on the parities alone;
//! - modulo 8 it is linear over GF(2) in the changes;
//! - modulo 16 it is quadratic in the changes, and linear in the signs of the entries ±2.
//!
//! So the solver walks over the changes that hold modulo 8, in Gray order. Where the norm fits, it solves for the signs
//! of the entries ±2, and checks what is left in integers. Changes of odd variables alone keep the norm and the places of
//! the entries ±2, so a few such *inner* directions are tried side by side, in the lanes of a row.

use itertools::Itertools;
use lp_sieve::{Kernel, by_lane, vectorised};

use super::echelon::{Echelon, Row, masks, restrict};
use super::exact::MergedEquation;
use super::{Equation, members};

/// The most variables and the most equations.
const VARIABLES: usize = 64;
const EQUATIONS: usize = 16;

/// The most inner directions. A row has a lane for each sum of them.
const INNER: usize = 5;

/// For each inner direction, the lanes whose sum has it.
const LANES_WITH: [u32; INNER] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];

/// The steps of a walk between two calls of the caller's `check`.
const STEPS_PER_CHECK: u64 = 1 << 14;

/// Estimated cycles to set up a walk, for each of its steps, and for each lane of a step.
const SET_UP_CYCLES: f64 = 20_000.0;
const STEP_CYCLES: f64 = 20.0;
const LANE_CYCLES: f64 = 2.0;

/// A number for each equation.
type Lanes = [i16; EQUATIONS];

/// For each variable or each direction of a walk, a word with a bit for each equation.
type Words = [u16; VARIABLES];

/// The entry of each variable.
pub type QuinaryVector = [i16; VARIABLES];

/// What is known of a vector. Each set has a bit for each variable.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    /// The variables that are ±1.
    pub odd: u64,
    /// The variables that are 0 or ±2. All others are 0.
    pub even: u64,
    /// The subset of `odd` that must be +1.
    pub positive: u64,
    /// What the syndromes of the changed variables must add to, over GF(2).
    pub syndrome: u128,
}

/// Equations, prepared to be solved for many [`Choices`].
#[derive(Debug)]
pub struct QuinarySystem {
    /// The matrices `M`, their lowest bits, and for each row the columns at which some matrix is not 0.
    matrices: Vec<[Lanes; VARIABLES]>,
    lowest_bits: Vec<Words>,
    partners: Vec<u64>,
    targets: Lanes,
    /// Each set of variables that have one weight in the norm, with that weight.
    weights: Vec<(u64, u32)>,
    norm: u32,
    syndromes: Vec<u128>,
}

/// The changes that hold modulo 8: `offset` plus any sum of `directions`.
struct Changes {
    offset: u64,
    directions: Vec<u64>,
    /// How many of the first directions are inner ones.
    inner: usize,
    /// For each variable, the equations that its change moves by 4 modulo 8.
    by_four: Words,
    /// For each even variable, the equations that the sign of its ±2 moves by 8 modulo 16.
    by_eight: Words,
}

impl QuinarySystem {
    /// Each variable comes as its weight and its syndrome. Besides the equations, the weighted squares of a solution add
    /// to `norm`. `None` if there are over 64 variables or 16 different equations, or if a sum could leave 16 bits.
    ///
    /// # Panics
    /// If a term names a variable that does not exist.
    pub fn new(variables: &[(u32, u128)], equations: &[Equation], norm: u32) -> Option<Self> {
        let count = Some(variables.len()).filter(|&count| count <= VARIABLES)?;
        let merged = equations.iter().map(|equation| MergedEquation::new(count, equation));
        let merged = merged.filter(|equation| !equation.is_trivial()).unique();
        let (mut matrices, mut targets) = (vec![[[0; _]; _]; count], Lanes::default());
        for (lane, equation) in merged.enumerate() {
            // The weight of a product is shared by two entries of the matrix.
            let is_even = equation.terms().all(|(i, j, weight)| i == j || weight % 2 == 0);
            let scale = if is_even { 1 } else { 2 };
            let weights: i64 = equation.terms().map(|term| term.2.abs()).sum();
            i16::try_from(scale * (4 * weights + equation.target().abs())).ok()?;
            *targets.get_mut(lane)? = (scale * equation.target()) as i16;
            for (i, j, weight) in equation.terms() {
                let entry = (scale * weight / if i == j { 1 } else { 2 }) as i16;
                (matrices[i][j][lane], matrices[j][i][lane]) = (entry, entry);
            }
        }
        let partners = |row: &[Lanes; VARIABLES]| {
            row.iter().rfold(0, |set, lanes| set << 1 | u64::from(*lanes != Lanes::default()))
        };
        let by_weight = variables.iter().zip(0..).map(|(&(weight, _), bit)| (weight, 1u64 << bit));
        let by_weight = by_weight.into_grouping_map().sum().into_iter();
        Some(Self {
            lowest_bits: matrices.iter().map(|row| by_lane(|at| bits(&row[at], 0))).collect(),
            partners: matrices.iter().map(partners).collect(),
            matrices,
            targets,
            weights: by_weight.map(|(weight, set)| (set, weight)).sorted().collect(),
            norm,
            syndromes: variables.iter().map(|&(_, syndrome)| syndrome).collect(),
        })
    }

    /// Calls `on_solution` once with each solution, and returns the number of changes that it walked over. With
    /// `backwards`, it eliminates the variables in the opposite order, which gives the same results by other steps.
    ///
    /// # Errors
    /// `check` is called at least every few milliseconds. Its error stops the work and is returned.
    pub fn solve<E>(
        &self,
        choices: Choices,
        (kernel, backwards): (Kernel, bool),
        check: impl Fn() -> Result<(), E>,
        mut on_solution: impl FnMut(&QuinaryVector),
    ) -> Result<u128, E> {
        vectorised(
            kernel,
            #[inline(always)]
            || {
                let Some(changes) = self.changes(choices, backwards, false) else { return Ok(0) };
                self.walk(choices, &changes, &check, &mut on_solution)
            },
        )
    }

    /// The changes that [`Self::solve`] would walk over, and its estimated cycles on a Zen 3 core. Both are as if the
    /// equations modulo 8 had a solution, so that random choices can stand for real ones.
    pub fn forecast(&self, choices: Choices) -> (f64, f64) {
        let changes = self.changes(choices, false, true).expect("no change at all is a solution");
        let [all, inner] =
            [changes.directions.len(), changes.inner].map(|count| libm::scalbn(1.0, count as i32));
        (all, SET_UP_CYCLES + STEP_CYCLES * all / inner + LANE_CYCLES * all)
    }

    /// Solves the equations modulo 8 and those of the syndromes. If `is_homogeneous`, their right sides are taken as 0.
    #[inline(always)]
    fn changes(&self, choices: Choices, backwards: bool, is_homogeneous: bool) -> Option<Changes> {
        let Choices { odd, even, positive, syndrome } = choices;
        let (excess, syndrome) = match is_homogeneous {
            true => (Lanes::default(), 0),
            false => (self.excess(&vector(odd, 0, 0), odd), syndrome),
        };
        if excess.iter().any(|excess| excess % 4 != 0) {
            return None;
        }
        let by_eight = self.sum_of_rows(odd);
        let mut by_four = by_eight;
        for (at, (word, row)) in by_four.iter_mut().zip(&self.lowest_bits).enumerate() {
            *word ^= row[at];
        }
        let (mut offset, mut directions) = (0, Vec::with_capacity(VARIABLES));
        directions.extend(members(odd & !positive | even).map(|at| 1 << at));
        if backwards {
            directions.reverse();
        }
        let modulo_8 = |set: u128| u32::from(sum_of_words(&by_four, set as u64));
        restrict(&mut offset, &mut directions, modulo_8, bits(&excess, 2).into()).then_some(())?;
        for shift in (0..u128::BITS).step_by(32) {
            let part = |set: u128| {
                members(set as u64).fold(0, |sum, at| sum ^ (self.syndromes[at] >> shift) as u32)
            };
            restrict(&mut offset, &mut directions, part, (syndrome >> shift) as u32)
                .then_some(())?;
        }
        // Each outer direction gets an even variable that no later direction has.
        let (mut outer, mut inner) = (Vec::<u64>::new(), Vec::new());
        for direction in directions {
            let reduced = outer.iter().fold(direction as u64, |rest, &pivot| {
                if (rest ^ pivot) & even < rest & even { rest ^ pivot } else { rest }
            });
            if reduced & even == 0 { &mut inner } else { &mut outer }.push(reduced);
        }
        let (directions, inner) = ([&inner[..], &outer].concat(), inner.len().min(INNER));
        Some(Changes { offset: offset as u64, directions, inner, by_four, by_eight })
    }

    #[inline(always)]
    fn walk<E>(
        &self,
        Choices { odd, even, .. }: Choices,
        changes: &Changes,
        check: &impl Fn() -> Result<(), E>,
        on_solution: &mut impl FnMut(&QuinaryVector),
    ) -> Result<u128, E> {
        let (&Changes { offset: mut changed, inner, .. }, directions) =
            (changes, &changes.directions);
        // The equations that are wrong by 8 modulo 16 while no entry is -2, and how each direction alters that set.
        let mut wrong = self.wrong_by_eight(odd, changed);
        let (mut slopes, mut curvatures) = ([0; VARIABLES], vec![[0; VARIABLES]; directions.len()]);
        for (at, &direction) in directions.iter().enumerate() {
            slopes[at] = wrong ^ self.wrong_by_eight(odd, changed ^ direction);
            let mut row = self.sum_of_rows(direction);
            for own in members(direction) {
                row[own] ^= self.lowest_bits[own][own] ^ changes.by_four[own];
            }
            for (earlier, &other) in directions[..at].iter().enumerate() {
                let word = sum_of_words(&row, other);
                (curvatures[at][earlier], curvatures[earlier][at]) = (word, word);
            }
        }
        let lanes_with = LANES_WITH.map(masks);
        let mut of_lanes = Row::default();
        for (i, j) in (0..inner).tuple_combinations() {
            let word = u32::from(curvatures[i][j]);
            of_lanes =
                by_lane(|lane| of_lanes[lane] ^ word & lanes_with[i][lane] & lanes_with[j][lane]);
        }
        let (norm_of_odd, mut steps) = (self.weight_of(odd), 0u64);
        loop {
            let twos = changed & even;
            if norm_of_odd + 4 * self.weight_of(twos) == self.norm {
                let mut row: Row = by_lane(|lane| of_lanes[lane] ^ u32::from(wrong));
                for at in members((1u32 << inner) - 1) {
                    let (slope, lanes) = (u32::from(slopes[at]), &lanes_with[at]);
                    row = by_lane(|lane| row[lane] ^ slope & lanes[lane]);
                }
                let mut by_signs = Echelon::default();
                let mut rests = row;
                for at in members(twos) {
                    let word = changes.by_eight[at].into();
                    let (pivot, _) = by_signs.reduced(word);
                    by_signs.insert(word, 0);
                    rests = by_lane(|lane| rests[lane].min(rests[lane] ^ pivot));
                }
                let mendable =
                    (0..32).fold(0, |set, lane| set | u32::from(rests[lane] == 0) << lane);
                for lane in members(mendable & u32::MAX >> (32 - (1 << inner))) {
                    let changed =
                        members(lane as u32).fold(changed, |set, at| set ^ directions[at]);
                    self.try_signs(
                        [odd, changed],
                        (&changes.by_eight, row[lane]),
                        check,
                        on_solution,
                    )?;
                }
            }
            steps += 1;
            let at = inner + steps.trailing_zeros() as usize;
            let Some(direction) = directions.get(at) else { return Ok(u128::from(steps) << inner) };
            changed ^= direction;
            wrong ^= slopes[at];
            slopes = by_lane(|lane| slopes[lane] ^ curvatures[at][lane]);
            if steps.is_multiple_of(STEPS_PER_CHECK) {
                check()?;
            }
        }
    }

    /// Checks in integers all signs of the entries ±2 that mend the equations which are `wrong` modulo 16.
    #[inline(always)]
    fn try_signs<E>(
        &self,
        [odd, changed]: [u64; 2],
        (by_eight, wrong): (&Words, u32),
        check: &impl Fn() -> Result<(), E>,
        on_solution: &mut impl FnMut(&QuinaryVector),
    ) -> Result<(), E> {
        let (mut negative, mut directions) =
            (0, members(changed & !odd).map(|at| 1 << at).collect());
        let mended = |set: u128| u32::from(sum_of_words(by_eight, set as u64));
        restrict(&mut negative, &mut directions, mended, wrong);
        for steps in 1u64.. {
            let entries = vector(odd, changed, negative as u64);
            if self.excess(&entries, odd | changed) == Lanes::default() {
                on_solution(&entries);
            }
            let Some(direction) = directions.get(steps.trailing_zeros() as usize) else { break };
            negative ^= direction;
            if steps.is_multiple_of(STEPS_PER_CHECK) {
                check()?;
            }
        }
        Ok(())
    }

    /// How far each left side lies above its target.
    #[inline(always)]
    fn excess(&self, entries: &QuinaryVector, nonzero: u64) -> Lanes {
        let mut excess: Lanes = by_lane(|lane| -self.targets[lane]);
        for i in members(nonzero) {
            let mut row = Lanes::default();
            for j in members(nonzero & self.partners[i]) {
                row = by_lane(|lane| row[lane] + self.matrices[i][j][lane] * entries[j]);
            }
            excess = by_lane(|lane| excess[lane] + row[lane] * entries[i]);
        }
        excess
    }

    #[inline(always)]
    fn wrong_by_eight(&self, odd: u64, changed: u64) -> u16 {
        bits(&self.excess(&vector(odd, changed, 0), odd | changed), 3)
    }

    /// The sum over GF(2) of some rows of the matrices.
    #[inline(always)]
    fn sum_of_rows(&self, rows: u64) -> Words {
        let mut sum = [0; VARIABLES];
        for row in members(rows) {
            sum = by_lane(|at| sum[at] ^ self.lowest_bits[row][at]);
        }
        sum
    }

    #[inline(always)]
    fn weight_of(&self, variables: u64) -> u32 {
        self.weights.iter().map(|&(set, weight)| weight * (set & variables).count_ones()).sum()
    }
}

/// The vector with some odd variables, some changed ones, and -2 in the place of 2 at the `negative` ones.
#[inline(always)]
fn vector(odd: u64, changed: u64, negative: u64) -> QuinaryVector {
    let mut entries = [0; VARIABLES];
    for at in members(odd | changed) {
        let [odd, changed, negative] = [odd, changed, negative].map(|set| (set >> at & 1) as i16);
        entries[at] = odd + changed * (2 - 4 * (odd | negative));
    }
    entries
}

/// One bit of each number.
#[inline(always)]
fn bits(lanes: &Lanes, bit: u32) -> u16 {
    (0..EQUATIONS).fold(0, |word, lane| word | (lanes[lane] as u16 >> bit & 1) << lane)
}

#[inline(always)]
fn sum_of_words(words: &Words, set: u64) -> u16 {
    members(set).fold(0, |sum, at| sum ^ words[at])
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::random;

    #[test]
    fn it_finds_the_solutions_that_trying_every_vector_finds() {
        let (mut below, mut found_in_all) = (random(5), 0);
        for round in 0..300 {
            // The variables lie far apart, so that the last one is used too.
            let places = (0..10).map(|at| 7 * at).collect_vec();
            let variables = (0..VARIABLES)
                .map(|_| (1 + below(2) as u32, u128::from(below(2)) << (below(3) * 63)))
                .collect_vec();
            let mut choices = Choices { odd: 0, even: 0, positive: 0, syndrome: 0 };
            let (mut values, mut planted) = (Vec::new(), [0; VARIABLES]);
            for &at in &places {
                let own: &[i16] = [&[0][..], &[1], &[1, -1], &[1, -1], &[0, 2, -2], &[0, 2, -2]]
                    [below(6) as usize];
                choices.odd |= u64::from(own[0] == 1) << at;
                choices.positive |= u64::from(own == [1]) << at;
                choices.even |= u64::from(own.len() == 3) << at;
                planted[at] = own[below(own.len() as u64) as usize];
                values.push(own);
            }
            let left_side = |terms: &[(usize, usize, i32)], v: &QuinaryVector| -> i32 {
                terms.iter().map(|&(i, j, weight)| weight * i32::from(v[i] * v[j])).sum()
            };
            let norm_and_syndrome = |v: &QuinaryVector| {
                variables.iter().zip(v).fold((0, 0), |sums, (&(weight, syndrome), &entry)| {
                    let is_changed = entry != 0 && entry != 1;
                    (
                        sums.0 + weight * entry.pow(2) as u32,
                        sums.1 ^ (syndrome * u128::from(is_changed)),
                    )
                })
            };
            let equation = |_| {
                let term = |_| {
                    let [i, j] = [(); 2].map(|()| places[below(10) as usize]);
                    (i, j, (below(5) as i32 - 2) * if i == j { 1 } else { 1 + round % 2 })
                };
                let terms = (0..20).map(term).collect_vec();
                Equation { target: left_side(&terms, &planted), terms }
            };
            let equations = (0..[1, 2, 3, 5, 16][round as usize % 5]).map(equation).collect_vec();
            let (norm, syndrome) = norm_and_syndrome(&planted);
            choices.syndrome = syndrome;

            let all =
                values.iter().map(|own| own.iter()).multi_cartesian_product().map(|entries| {
                    let mut v = [0; VARIABLES];
                    places.iter().zip(entries).for_each(|(&at, &entry)| v[at] = entry);
                    v
                });
            let solves = |v: &QuinaryVector| {
                equations.iter().all(|each| left_side(&each.terms, v) == each.target)
                    && norm_and_syndrome(v) == (norm, syndrome)
            };
            let expected = all.filter(solves).sorted().collect_vec();
            let system = QuinarySystem::new(&variables, &equations, norm).unwrap();
            for how in iproduct!(Kernel::available(), [false, true]) {
                let mut found = Vec::new();
                let steps = system.solve(choices, how, || Ok::<_, ()>(()), |v| found.push(*v));
                found.sort_unstable();
                assert_eq!(found, expected, "round {round}");
                assert_eq!(steps.unwrap() as f64, system.forecast(choices).0, "round {round}");
            }
            found_in_all += expected.len();
        }
        assert!(found_in_all > 600, "{found_in_all}");
    }

    #[test]
    fn it_refuses_a_system_that_it_cannot_hold() {
        let equation = |weight| Equation { terms: vec![(0, 0, 1), (0, 1, weight)], target: 1 };
        let holds = |variables, equations: &[Equation]| {
            QuinarySystem::new(&vec![(1, 0); variables], equations, 1).is_some()
        };
        let many = (1..=17).map(equation).collect_vec();
        assert!(holds(64, &many[..16]) && !holds(65, &many[..16]) && !holds(64, &many));
        assert!(holds(2, &[equation(8000)]) && !holds(2, &[equation(8200)]));
    }
}
