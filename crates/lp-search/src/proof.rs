//! The list behind a refutation, made by a plain search that uses no sieve and no join.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::Arc;

use itertools::iproduct;
use lp_compress::Compression;
use num_complex::Complex64;

use crate::any_problem::Searchable;
use crate::model::{Level, Model, Vector, vector};
use crate::run::Plan;

/// The most steps of the search, some seconds, and the most vectors that anyone would check.
const MAX_STEPS: u64 = 200_000_000;
const MAX_VECTORS: usize = 100_000;

/// Rounding errors in a PSD stay far below this, and it errs towards keeping.
const MARGIN: f64 = 1e-6;

impl<P: Searchable> Plan<P> {
    /// For a [refuted](Plan::refuting_length) plan, every compression of that length that could be
    /// half of a pair: its multipliers fix it, it sums to 1, and no PSD is above the bound. Each
    /// stands for its shifts and decimations. No two of all those make a pair that the problem allows.
    ///
    /// `None` if the plan is not refuted, is for no [`Problem`](crate::Problem), or the list would be too long to make.
    ///
    /// ```
    /// use lp_core::Length;
    /// use lp_groups::Subgroup;
    /// use lp_search::{Goal, Plan, Problem, Settings};
    ///
    /// let problem = Problem::new(Subgroup::generated_by(Length::new(115)?, &[6])?)?;
    /// let plan = Plan::new(&problem, Goal::AllClasses, &Settings::default())?;
    /// assert!(plan.proof().is_some_and(|list| list[0].compressed_length() == 5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn proof(&self) -> Option<Vec<Compression>> {
        let problem = self.course.problem.as_legendre()?;
        let level =
            &Level::new(&Arc::new(Model::new(&self.course.problem)), self.refuting_length()?);
        let mut walk = Walk::new(level);
        walk.fill(1, 1, level.total_norm)?;
        let compression = |vector: &Vector| {
            let entries = vector.iter().copied().map(i32::from).collect();
            Compression::from_entries(problem.length(), entries).expect("odd entries within reach")
        };
        Some(walk.found.iter().map(compression).collect())
    }
}

struct Walk<'a> {
    level: &'a Level,
    /// For one frequency of each class, the root of unity at each residue.
    roots: Vec<Vec<Complex64>>,
    vector: Vec<i16>,
    steps: u64,
    found: BTreeSet<Vector>,
}

impl<'a> Walk<'a> {
    fn new(level: &'a Level) -> Self {
        let root = |power: usize| Complex64::cis(TAU * (power % level.n) as f64 / level.n as f64);
        let roots =
            level.classes.iter().map(|class| (0..level.n).map(|r| root(r * class[0])).collect());
        Self {
            level,
            roots: roots.collect(),
            vector: vec![0; level.n],
            steps: 0,
            found: BTreeSet::new(),
        }
    }

    /// Fills the orbits from this one on, and then the orbit {0} with what is left of the sum.
    fn fill(&mut self, index: usize, sum: i16, norm: usize) -> Option<()> {
        self.steps += 1;
        let Some(orbit) = self.level.layouts[0].orbits.get(index) else {
            let zero = &self.level.layouts[0].orbits[0];
            if zero.values.contains(&sum) && zero.norm(sum) <= norm {
                self.vector[0] = sum;
                self.keep_if_possible();
            }
            return (self.steps < MAX_STEPS && self.found.len() < MAX_VECTORS).then_some(());
        };
        for (choice, &value) in orbit.values.iter().enumerate() {
            if let Some(rest) = norm.checked_sub(orbit.norm(value)) {
                orbit.write(choice, &mut self.vector);
                self.fill(index + 1, sum - value * orbit.places.len() as i16, rest)?;
            }
        }
        Some(())
    }

    fn keep_if_possible(&mut self) {
        let (level, own) = (self.level, &self.vector);
        let passes = |roots: &Vec<Complex64>| {
            let dft: Complex64 =
                roots.iter().zip(own).map(|(root, &entry)| root * f64::from(entry)).sum();
            dft.norm_sqr() <= level.psd_bound() as f64 + MARGIN
        };
        // Centring a sequence keeps it invariant, and gives its compression the centroid 0.
        if vector::centroid(own) == 0 && self.roots.iter().all(passes) {
            let units =
                iproduct!(level.decimations(), [1, level.n - 1]).map(|(unit, sign)| unit * sign);
            self.found.extend(units.map(|unit| vector::decimated(own, unit)).min());
        }
    }
}

#[cfg(test)]
mod tests {
    use lp_core::Length;
    use lp_groups::Subgroup;

    use super::*;
    use crate::{CompressedList, Problem, Settings};

    #[test]
    fn the_list_has_every_half_of_a_compressed_pair() {
        for (length, multiplier, d) in
            [(21, 1, 7), (33, 1, 11), (45, 19, 15), (85, 69, 5), (57, 7, 19)]
        {
            let subgroup =
                Subgroup::generated_by(Length::new(length).unwrap(), &[multiplier]).unwrap();
            let problem = Problem::new(subgroup).unwrap();
            let level = &Level::new(&Arc::new(Model::new(&(&problem).into())), d);
            let mut walk = Walk::new(level);
            walk.fill(1, 1, level.total_norm).unwrap();
            let pairs =
                CompressedList::generate(&problem, d, 1, &Settings::default()).unwrap().pairs;
            assert!(!pairs.is_empty());
            for half in pairs.iter().flat_map(|pair| [pair.a(), pair.b()]) {
                let half: Vector = half.entries().iter().map(|&entry| entry as i16).collect();
                assert!(
                    (1..d).any(|unit| walk.found.contains(&vector::decimated(&half, unit))),
                    "{half:?}"
                );
            }
        }
    }
}
