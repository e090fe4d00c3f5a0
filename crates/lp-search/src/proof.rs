//! The list behind a refutation, made by a plain search that uses no sieve and no join.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use lp_compress::{AnyCompression, Compression};
use num_complex::Complex64;

use crate::any_problem::Searchable;
use crate::model::{Layout, Level, Vector, vector};
use crate::reference::MARGIN;
use crate::run::{Body, Plan};
use crate::tasks::given::from_planes;

/// The most steps of the search, some seconds, and the most vectors that anyone would check.
const MAX_STEPS: u64 = 200_000_000;
const MAX_VECTORS: usize = 100_000;

impl<P: Searchable> Plan<P> {
    /// For a [refuted](Plan::refuting_length) plan, every compression of that length that could be
    /// half of a pair: its multipliers fix it, it sums to 1, and no PSD is above the bound. Each
    /// stands for its shifts and decimations. No two of all those make a pair that the problem allows.
    ///
    /// `None` if the plan is not refuted, is for no [`Problem`](crate::Problem), or the list would be too long to make;
    /// and if the [flag](crate::Settings::with_cancel_flag) of the plan's settings is set meanwhile.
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
        let (problem, (level, cancel)) =
            (self.course.problem.as_legendre()?, self.refuting_level()?);
        let compression = |vector: &Vector| {
            let entries = vector.iter().copied().map(i32::from).collect();
            Compression::from_entries(problem.length(), entries).expect("odd entries within reach")
        };
        Some(Walk::through(level, 0, cancel)?.iter().map(compression).collect())
    }

    /// The same for any kind: the compressions whose sums a pair could have. There is one list for each
    /// sequence, or one for both if they have the same multipliers. Each compression stands for its
    /// shifts, multiples, conjugate reversal and images under automorphisms.
    pub fn proof_any(&self) -> Option<Vec<Vec<AnyCompression>>> {
        let (level, cancel) = self.refuting_level()?;
        let list = |side| {
            Walk::through(level, side, cancel)?
                .iter()
                .map(|half| from_planes(&level.group, half))
                .collect()
        };
        (0..if level.model.can_swap { 1 } else { 2 }).map(list).collect()
    }

    fn refuting_level(&self) -> Option<(&Level, &AtomicBool)> {
        if let Body::Refuted(level, cancel) = &self.course.body {
            Some((level, cancel))
        } else {
            None
        }
    }
}

struct Walk<'a> {
    level: &'a Level,
    layout: &'a Layout,
    sums: Vec<&'a Vector>,
    /// For one frequency of each class, the root of unity at each place.
    roots: Vec<Vec<Complex64>>,
    vector: Vec<i16>,
    steps: u64,
    cancel: &'a AtomicBool,
    found: BTreeSet<Vector>,
}

impl<'a> Walk<'a> {
    /// `None` if it takes too long, or is cancelled.
    fn through(level: &'a Level, side: usize, cancel: &'a AtomicBool) -> Option<BTreeSet<Vector>> {
        let root =
            |&power: &u16| Complex64::cis(TAU * f64::from(power) / level.root_order() as f64);
        let roots = level
            .frequency_classes()
            .iter()
            .map(|class| level.character(class[0]).iter().map(root).collect());
        let mut walk = Self {
            level,
            layout: &level.layouts[side],
            sums: level.model.sums.iter().map(|own| &own[side]).unique().collect(),
            roots: roots.collect(),
            vector: vec![0; level.model.planes * level.n],
            steps: 0,
            cancel,
            found: BTreeSet::new(),
        };
        walk.fill(1, [0; 2], level.total_norm).map(|()| walk.found)
    }

    /// Fills the orbits from this one on, and then the first with what each sum leaves for it.
    fn fill(&mut self, index: usize, sums: [i16; 2], norm: usize) -> Option<()> {
        self.steps += 1;
        if self.cancel.load(Relaxed) {
            return None;
        }
        let Some(orbit) = self.layout.orbits.get(index) else {
            for at in 0..self.sums.len() {
                let (first, wanted) = (&self.layout.orbits[0], self.sums[at]);
                let value = wanted[0] - sums[0];
                let is_left = wanted.get(1).is_none_or(|&own| own == sums[1]);
                if is_left && first.values.contains(&value) && first.norm(value) <= norm {
                    self.vector[0] = value;
                    self.keep_if_possible();
                }
            }
            return (self.steps < MAX_STEPS && self.found.len() < MAX_VECTORS).then_some(());
        };
        let plane = usize::from(orbit.places[0] >= self.level.n);
        for (choice, &value) in orbit.values.iter().enumerate() {
            if let Some(rest) = norm.checked_sub(orbit.norm(value)) {
                let mut sums = sums;
                sums[plane] += value * orbit.places.len() as i16;
                orbit.write(choice, &mut self.vector);
                self.fill(index + 1, sums, rest)?;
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
        if (!level.model.is_centred || vector::centroid(own) == 0) && self.roots.iter().all(passes)
        {
            let images = level.plain_decimations().map(|symmetry| symmetry.mapped(level, own));
            self.found.extend(images.map(|image| self.layout.member(&image)).min());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lp_core::Kind;
    use lp_groups::{Multiplier, Multipliers};

    use super::*;
    use crate::model::Model;
    use crate::tasks::given::to_planes;
    use crate::{AnyProblem, CompressedList, Settings};

    #[test]
    fn the_list_has_every_half_of_a_compressed_pair() {
        let cases = [
            (Kind::Legendre, "21", [1, 1], 7),
            (Kind::Legendre, "33", [1, 1], 11),
            (Kind::Legendre, "45", [19, 19], 15),
            (Kind::Legendre, "85", [69, 69], 5),
            (Kind::Legendre, "57", [7, 7], 19),
            (Kind::Legendre, "21", [8, 13], 7),
            (Kind::Legendre, "5x5", [1, 1], 5),
            (Kind::Golay, "20", [1, 1], 10),
            (Kind::Quaternary, "10", [1, 1], 5),
            (Kind::DOptimal, "21", [1, 1], 7),
        ];
        for (kind, group, powers, name) in cases {
            let generated =
                |own| Multipliers::generated_by(&group.parse().unwrap(), &[Multiplier::Power(own)]);
            let problem =
                AnyProblem::with_two_groups(kind, powers.map(|own| generated(own).unwrap()))
                    .unwrap();
            let level = &Level::new(&Arc::new(Model::new(&problem)), name);
            let list =
                CompressedList::generate_any(&problem, &level.group, 1, &Settings::default());
            let pairs = list.unwrap().pairs;
            assert!(!pairs.is_empty());
            for (side, layout) in level.layouts.iter().enumerate() {
                let found = Walk::through(level, side, &AtomicBool::new(false)).unwrap();
                for half in
                    pairs.iter().map(|own| to_planes(&own.halves()[side], kind.is_complex()))
                {
                    let mut images = level.plain_decimations().map(|own| own.mapped(level, &half));
                    assert!(
                        images.any(|own| found.contains(&layout.member(&own))),
                        "{problem}: {half:?}"
                    );
                }
            }
        }
    }
}
