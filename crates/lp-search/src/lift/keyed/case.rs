//! Joins that differ only in the values of their keys, and how finely they are cut.

use std::sync::{Arc, Mutex};

use itertools::Itertools;

use super::KeyedLift;
use super::anchors::odd_part;
use super::keys::{Action, Key};
use super::reduction::{Reduction, reduced};
use crate::cost::{self, Forecast, Scans, Shape};
use crate::lift::stabiliser::Stabiliser;
use crate::model::{ByNorm, Symmetry, Task, Vector};

/// Keys are added while they slow the search by less than this factor: smaller pieces need less
/// memory, spread better over threads and shards, and lose less to a kill.
const PRICE_OF_A_KEY: f64 = 1.03;

/// A side is cut into at most 2 to this power slices.
const MAX_SLICE_BITS: usize = 30;

/// The part of a task with one division of the norm.
#[derive(Debug)]
pub(crate) struct Case {
    /// Each side's members, each with the candidates above it.
    members: [Vec<(Vector, f64)>; 2],
    pub(super) norms: [usize; 2],
    /// The real part of the first side's, at the level below.
    excess: Vector,
    /// How many shifts of each are visited.
    unfixed: [f64; 2],
    /// Those that keep it.
    symmetries: Vec<Symmetry>,
    foldings: Mutex<Vec<Known>>,
}

/// The folding for a number of cuts, and the symmetries that keep a piece.
type Known = (usize, Vec<Symmetry>, Arc<Folding>);

/// What is left of a piece when the symmetries that keep it are divided out.
#[derive(Debug)]
pub(super) struct Folding {
    /// Each side's members that are kept, each with its candidates before its reduction.
    pub(super) members: [Vec<(Vector, f64, Reduction)>; 2],
    /// Whether a symmetry exchanges the sides, so that the first is joined with itself.
    pub(super) is_mirrored: bool,
    /// The decimations to try on the second vector of a match, unless it stands for itself alone.
    pub(super) tried: Option<Vec<Symmetry>>,
}

/// How a case is cut into jobs, with estimates.
#[derive(Debug)]
pub(super) struct Cut {
    /// How many of the lift's conditions apply.
    pub(super) conditions: usize,
    pub(super) keys: Vec<Key>,
    /// Of each of the case's symmetries that permutes the keys.
    actions: Vec<(Symmetry, Action)>,
    /// For each side, the number of signs that a slice fixes.
    pub(super) slice_bits: [usize; 2],
    /// For the piece that all symmetries keep, and then for the typical others if there are any: its folding,
    /// the jobs of all such pieces, and one job.
    kinds: Vec<(Arc<Folding>, f64, Forecast)>,
}

impl Case {
    /// `counts` has the size of each member's space. `None` if a side is empty.
    pub(super) fn new(
        lift: &KeyedLift,
        task: &Task,
        counts: &[Vec<ByNorm>; 2],
        norms: [usize; 2],
        (symmetries, unfixed): (&[Symmetry], [f64; 2]),
    ) -> Option<Self> {
        let members = [0, 1].map(|side| {
            let sizes = counts[side].iter().map(|counts| counts[norms[side]]);
            // A count is zero only if there truly is no such vector: nothing here cancels.
            let members = task.sides[side].iter().zip(sizes).filter(|(_, size)| *size > 0.0);
            members.map(|(member, size)| (member.clone(), size)).collect_vec()
        });
        let (excess, symmetries) = (task.excess[..lift.rise.below.n].into(), symmetries.to_vec());
        let is_possible = !members.iter().any(Vec::is_empty);
        let foldings = Mutex::default();
        is_possible.then_some(Self { members, norms, excess, unfixed, symmetries, foldings })
    }

    pub(super) fn cut(&self, lift: &KeyedLift) -> Cut {
        let cut = |count| Cut::new(lift, self, count);
        let cheapest = || KeyedLift::best_cut(lift.useful_cuts().map(cut), |cut| cut.whole().cost);
        lift.cuts.map_or_else(cheapest, cut)
    }

    /// The values of the keys for each piece, one piece from each orbit of the symmetries.
    pub(super) fn pieces(&self, lift: &KeyedLift, cut: &Cut) -> Vec<Vec<usize>> {
        let level = &lift.rise.level;
        let values = cut.keys.iter().map(|key| key.values(level, &self.excess));
        let is_least = |values: &Vec<usize>| {
            cut.actions.iter().all(|(_, own)| own.image(values, odd_part(level.n)) >= *values)
        };
        values.multi_cartesian_product().filter(is_least).collect()
    }

    /// That of the piece with these values of the keys.
    pub(super) fn folding(&self, lift: &KeyedLift, cut: &Cut, values: &[usize]) -> Arc<Folding> {
        let keeps = |own: &Action| own.image(values, odd_part(lift.rise.level.n)) == values;
        let keeping = cut.actions.iter().filter(|(_, own)| keeps(own)).map(|own| own.0);
        self.folded_by(lift, cut.conditions + cut.keys.len(), keeping)
    }

    /// For a piece of so many cuts, which some symmetries keep. The identity is the first.
    fn folded_by(
        &self,
        lift: &KeyedLift,
        cuts: usize,
        keeping: impl Iterator<Item = Symmetry>,
    ) -> Arc<Folding> {
        let (rise, is_twisted) = (&*lift.rise, lift.rise.twist.is_some());
        let keeping = keeping.filter(|own| Stabiliser::can_use(rise, *own));
        let keeping = keeping.take(if lift.is_reducing { usize::MAX } else { 0 }).collect_vec();
        let mut known = self.foldings.lock().expect("no thread panics");
        if let Some((.., folding)) = known.iter().find(|own| own.0 == cuts && own.1 == keeping) {
            return folding.clone();
        }

        let stabiliser = Stabiliser::new(rise, &keeping);
        let (is_mirrored, cells) = (stabiliser.is_mirrored(), lift.cells(cuts));
        let members = [0, 1].map(|side| {
            let members = self.members[side].iter().map(|(own, size)| (own.clone(), size / cells));
            match side == 1 && (is_mirrored || is_twisted) {
                true => Vec::new(),
                false if !lift.is_reducing => {
                    members.map(|(own, size)| (own, size, Reduction::default())).collect()
                }
                false => reduced((&stabiliser, side), members, rise.counts[side].shifts() * cells),
            }
        });
        let decimates = members.iter().zip(&self.members).any(|(kept, all)| {
            (1..all.len()).contains(&kept.len()) || kept.iter().any(|own| own.2.decimates)
        });
        let tried = stabiliser.tried(decimates);
        let folding = Arc::new(Folding { members, is_mirrored, tried });
        known.push((cuts, keeping, folding.clone()));
        folding
    }
}

impl KeyedLift {
    /// Of some ever finer cuts, the finest whose price is about the least.
    pub(crate) fn best_cut<T>(cuts: impl Iterator<Item = T>, price: impl Fn(&T) -> f64) -> T {
        let (mut best, mut least) = (None, f64::INFINITY);
        for cut in cuts {
            let own = price(&cut);
            if own > 4.0 * least {
                break;
            }
            least = least.min(own);
            if best.is_none() || own <= PRICE_OF_A_KEY * least {
                best = Some(cut);
            }
        }
        best.expect("there is a cut without keys")
    }
}

impl Cut {
    /// By the first `count` conditions and keys.
    fn new(lift: &KeyedLift, case: &Case, count: usize) -> Self {
        let (level, below) = (&lift.rise.level, &lift.rise.below);
        let conditions = count.min(lift.conditions.len());
        let (keys, ranges): (Vec<Key>, Vec<f64>) =
            lift.keys[..count - conditions].iter().copied().unzip();
        let action = |&own: &Symmetry| Some((own, Action::new(own, &keys, level, below.n)?));
        let actions = case.symmetries.iter().filter_map(action).collect_vec();
        let others = (ranges.iter().product::<f64>() - 1.0)
            / actions.iter().map(|own| &own.1).unique().count() as f64;
        let idle = actions.iter().filter(|own| own.1 == actions[0].1).map(|own| own.0);
        let typical = case.folded_by(lift, count, idle);
        let central = case.folded_by(lift, count, actions.iter().map(|own| own.0));

        let mut slice_bits = [0; 2];
        for (side, bits) in slice_bits.iter_mut().enumerate().take(lift.join.scanned_sides()) {
            let all = case.members[side].iter().map(|own| own.1).sum::<f64>() / lift.cells(count);
            let mut size = if lift.is_reducing { typical.size(side) } else { all };
            while size > lift.slice as f64
                && *bits < MAX_SLICE_BITS.min(level.layouts[side].orbits.len())
            {
                (size, *bits) = (size / 2.0, *bits + 1);
            }
        }
        // The sides of a mirrored piece must be sliced alike. They are equally large, but for rounding.
        if central.is_mirrored {
            slice_bits[1] = slice_bits[0];
        }
        let kinds = [(central, 1.0), (typical, others)].into_iter().filter(|own| own.1 > 0.0);
        let kinds = kinds.map(|(folding, pieces)| {
            let (jobs, job) = folding.forecast(lift, (case.unfixed, lift.cells(count)), slice_bits);
            (folding, pieces * jobs, job)
        });
        Self { conditions, keys, actions, slice_bits, kinds: kinds.collect() }
    }

    /// For all its jobs.
    pub(super) fn whole(&self) -> Forecast {
        self.kinds.iter().fold(Forecast::default(), |sum, &(_, jobs, job)| sum.plus(jobs, job))
    }

    /// For one job of a piece.
    pub(super) fn job(&self, folding: &Arc<Folding>) -> Forecast {
        let own = self.kinds.iter().find(|own| Arc::ptr_eq(&own.0, folding));
        own.unwrap_or(&self.kinds[self.kinds.len() - 1]).2
    }
}

impl Folding {
    /// About how many candidates a side has.
    fn size(&self, side: usize) -> f64 {
        let members = &self.members[if self.is_mirrored { 0 } else { side }];
        members.iter().map(|(_, size, reduction)| size * reduction.share()).sum()
    }

    /// How many jobs a piece has, and one of them. `unfixed` shifts of each side are visited, and one candidate
    /// in `cells` lies in the piece.
    fn forecast(
        &self,
        lift: &KeyedLift,
        (unfixed, cells): ([f64; 2], f64),
        slice_bits: [usize; 2],
    ) -> (f64, Forecast) {
        let slices = slice_bits.map(|bits| (1u64 << bits) as f64);
        let (mut building, mut sifting, mut bytes, mut sizes) = (0.0, 0.0, 0.0, [0.0; 2]);
        let scans = match (lift.rise.twist, self.is_mirrored && slice_bits[0] == 0) {
            (Some(_), _) => Scans::Twisted,
            (None, true) => Scans::Mirrored,
            (None, false) => Scans::Both,
        };
        for side in 0..if scans == Scans::Both { 2 } else { 1 } {
            let own = lift.shapes[side];
            let shape = Shape { residue_states: own.residue_states / unfixed[side] * cells, ..own };
            let members = &self.members[if self.is_mirrored { 0 } else { side }];
            sizes[side] = self.size(side) * unfixed[side] / slices[side];
            let (spaces, size) = (members.len() as f64, sizes[side] / members.len() as f64);
            let growth: f64 = members
                .iter()
                .map(|own| own.2.growth(lift.rise.level.layouts[side].orbits.len()))
                .sum();
            building += shape.cost_to_build(spaces, growth, size);
            sifting += spaces * shape.cost_to_sift(size);
            bytes += growth * 24.0 * shape.edges(size);
        }
        let (frequencies, share) =
            (lift.join.sifted_frequencies(), cost::share_for_columns_of(lift.rise.below.factor()));
        if self.tried.is_some() && scans != Scans::Twisted {
            sifting += cost::of_marking(sizes[0] + sizes[1], frequencies, frequencies);
        }
        // Of two slices of a mirrored piece, one order is left out.
        let jobs = slices[0] * slices[1]
            / if self.is_mirrored && scans == Scans::Both { 2.0 } else { 1.0 };
        (jobs, Forecast::of_job(building, sifting, (sizes, scans), bytes, (frequencies, share)))
    }
}
