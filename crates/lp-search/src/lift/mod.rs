//! A lift: from couples of compressions to the complementary vectors above them.
//!
//! The same step climbs from one compression to a longer one and from the last to the sequences.
//! A couple to be lifted is a *task*. It falls into [`Family`]s, each family into pieces by its
//! [`keys`], and each piece into one [`Unit`] of work or, if it is huge, a grid of them.

mod counts;
mod family;
mod keys;
mod secondary;
mod unit;

use std::sync::Arc;

use itertools::Itertools;

pub(crate) use self::counts::Counts;
pub(crate) use self::family::Family;
pub(crate) use self::secondary::Secondary;
pub(crate) use self::unit::{Unit, Variant};

use self::counts::ByEnergy;
use self::family::{Cut, MAX_STATES, Member};
use self::keys::{Condition, Key};
use self::secondary::Image;
use crate::cost::Shape;
use crate::couple::{Couple, Symmetry};
use crate::level::Level;
use crate::problem::{BlockCounts, Problem};
use crate::sieve::MAX_FREQUENCIES;
use crate::space::MAX_OPEN_CONSTRAINTS;
use crate::vector;

pub(crate) struct Lift {
    pub(crate) level: Arc<Level>,
    pub(crate) primary: Arc<Level>,
    pub(crate) secondary: Option<Secondary>,
    pub(crate) twist: Option<usize>,
    /// The frequencies that the compressions leave open.
    pub(crate) frequencies: Vec<usize>,
    blocks: Option<BlockCounts>,
    /// Whether both sides must have the same energy.
    is_balanced: bool,
    counts: Counts,
    conditions: Vec<Condition>,
    /// Each with the number of values that it typically takes.
    keys: Vec<(Key, f64)>,
    /// The lanes of a trellis state that are taken before any key.
    lanes: usize,
    shape: Shape,
    /// Overrides the number of conditions and keys, which small searches would not use.
    #[cfg(test)]
    pub(crate) forced_cuts: Option<usize>,
}

impl Lift {
    /// `None` if the second compression has more columns or states than a trellis can track.
    pub(crate) fn new(
        problem: &Problem,
        level: Arc<Level>,
        primary: Arc<Level>,
        secondary: Option<Secondary>,
    ) -> Option<Self> {
        let n = level.n;
        let second_level = secondary.as_ref().map(|secondary| &secondary.level);
        let lengths =
            [Some(&primary), second_level].into_iter().flatten().map(|l| l.n).collect_vec();
        let blocks = problem.block_counts().filter(|_| level.is_top());
        let block_sizes = blocks.as_ref().map_or(0, |blocks| blocks.counts.len());
        // The first compression, the centroid and the energy take a lane each.
        let lanes = 3 + block_sizes + second_level.map_or(0, |level| level.orbits.len());
        if lanes > MAX_OPEN_CONSTRAINTS {
            return None;
        }

        let twist = problem.twist().map(|twist| twist % n);
        let keys = Key::all(&level, &primary, &lengths);
        let (conditions, keys) = match twist {
            Some(twist) => Condition::of_twist(twist, &keys, &level, &lengths),
            None => (Vec::new(), keys),
        };
        let keys = keys.into_iter().map(|key| (key, key.range(&level, &lengths) as f64)).collect();

        // A sum of k entries wanders over about 1.7 sqrt(k) values.
        let spread = |entries: usize| (1.7 * (entries as f64).sqrt()).max(1.0);
        let mut sum_states = spread(level.l / primary.n).min(spread(level.orbits.len()));
        if level.total_energy > 0 {
            sum_states *= spread(level.total_energy);
        }
        if let Some(Secondary { level: second, common, .. }) = &secondary {
            for _ in common.orbits.len()..second.orbits.len() {
                sum_states *= spread(level.l / second.n);
            }
        }
        let frequencies = level.free_frequencies(&lengths);
        let known = lengths.iter().fold(1, |lcm, &length| num_integer::lcm(lcm, length));
        let shape = Shape {
            frequencies: frequencies.len().min(MAX_FREQUENCIES),
            choices: level.orbits.iter().map(|orbit| orbit.values.len()).sum::<usize>() as f64,
            residue_states: level.shifts_within(known) as f64,
            sum_states,
            has_columns_of_three: level.l == 3 * primary.n,
        };
        if secondary.is_some() && shape.states() > MAX_STATES {
            return None;
        }
        let is_balanced = twist.is_some() || problem.balanced_length() == Some(n);
        let counts = Counts::new(&level, &primary);
        Some(Self {
            level,
            primary,
            secondary,
            twist,
            frequencies,
            blocks,
            is_balanced,
            counts,
            conditions,
            keys,
            lanes,
            shape,
            #[cfg(test)]
            forced_cuts: None,
        })
    }

    /// A twisted pair's second side follows from its first.
    pub(crate) fn scanned_sides(&self) -> usize {
        if self.twist.is_some() { 1 } else { 2 }
    }

    /// The candidates above each side of a task, before any second compression, key or symmetry.
    pub(crate) fn sizes(&self, task: &Couple) -> [f64; 2] {
        let size = |member: &vector::Vector| self.counts.above(member).iter().sum::<f64>();
        task.sides.each_ref().map(|side| side.iter().map(size).sum())
    }

    /// All the families of a task, up to symmetry, the most promising first.
    pub(crate) fn families(&self, task: &Couple) -> Vec<Family> {
        let mut families = self.some_families(task, usize::MAX).0;
        families.sort_by(|a, b| b.cut.merit().total_cmp(&a.cut.merit()));
        families
    }

    /// The families for about `most_images` of the second compressions, evenly picked, and the
    /// factor by which all of them would be more.
    pub(crate) fn some_families(&self, task: &Couple, most_images: usize) -> (Vec<Family>, f64) {
        let symmetries = task.stabiliser(&self.level);
        let sizes = task
            .sides
            .each_ref()
            .map(|side| side.iter().map(|m| self.counts.above(m)).collect_vec());
        let Some(secondary) = &self.secondary else {
            return (self.families_with(task, &sizes, None, &symmetries), 1.0);
        };
        let common = vector::compressed(&task.excess, secondary.common.n);
        let fitting = secondary.images.iter().filter(|image| image.common_excess == common);
        let images =
            fitting.filter_map(|image| Some((image, image.stabiliser(&symmetries)?))).collect_vec();
        let picked = images.iter().step_by(images.len().div_ceil(most_images).max(1));
        let factor = images.len() as f64 / picked.len().max(1) as f64;
        let families = picked
            .flat_map(|(image, fixing)| self.families_with(task, &sizes, Some(image), fixing));
        (families.collect(), factor)
    }

    /// One family for each division of the energy. `symmetries` fix the task and the image.
    fn families_with(
        &self,
        task: &Couple,
        sizes: &[Vec<ByEnergy>; 2],
        image: Option<&Image>,
        symmetries: &[Symmetry],
    ) -> Vec<Family> {
        let total = self.level.total_energy;
        let members = [0, 1].map(|side| members(task, side, &sizes[side], image));
        let unswapped = symmetries.iter().copied().filter(|symmetry| !symmetry.swaps).collect_vec();
        let is_kept = |energy: &usize| match 2 * energy {
            twice if twice == total => true,
            twice => !self.is_balanced && (twice < total || unswapped.len() == symmetries.len()),
        };
        let family = |energy: usize| {
            let energies = [energy, total - energy];
            let (mut sides, mut sizes) = ([Vec::new(), Vec::new()], [0.0; 2]);
            for side in 0..2 {
                // A count is zero only if there truly is no such vector: nothing here cancels.
                for (member, counts) in members[side].iter().filter(|m| m.1[energies[side]] > 0.0) {
                    sides[side].push(member.clone());
                    sizes[side] += counts[energies[side]];
                }
            }
            let spaces = sides.each_ref().map(Vec::len);
            let symmetries = if 2 * energy == total { symmetries } else { &unswapped };
            let excesses = [Some(&task.excess), image.map(|image| &image.excess)];
            (!spaces.contains(&0)).then(|| Family {
                cut: Cut::best(self, sizes, spaces, symmetries),
                excesses: excesses.into_iter().flatten().cloned().collect(),
                sides,
                energies,
            })
        };
        (0..=total).filter(is_kept).filter_map(family).collect()
    }
}

/// The spaces of one side, up to reversal, each with its estimated size.
fn members(
    task: &Couple,
    side: usize,
    sizes: &[ByEnergy],
    image: Option<&Image>,
) -> Vec<(Member, ByEnergy)> {
    let mut members = Vec::new();
    for (primary, size) in task.sides[side].iter().zip(sizes) {
        let Some(image) = image else {
            members.push((Member { primary: primary.clone(), secondary: None }, size.clone()));
            continue;
        };
        let common = vector::compressed(primary, image.common_excess.len());
        let is_symmetric = vector::reversed(primary) == *primary;
        for second in &image.sides[side] {
            if second.common == common && !(is_symmetric && second.is_reversal) {
                let member =
                    Member { primary: primary.clone(), secondary: Some(second.vector.clone()) };
                members
                    .push((member, size.iter().zip(&second.share).map(|(n, s)| n * s).collect()));
            }
        }
    }
    members
}
