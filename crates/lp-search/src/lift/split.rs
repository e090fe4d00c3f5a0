//! The split lift, for large tasks of real sequences that have few shifts.
//!
//! Each member makes a [`SplitSpace`], which is sifted several times as fast as a trellis. It has no key and fixes no
//! shift, so a task is one join, unless it is so large that its sides are sliced and every two slices are joined.

use std::sync::Arc;

use itertools::Itertools;
use lp_space::{Choice, Orbit, Packing, SplitSpace, SplitTerms, Splitting};

use super::stabiliser::{Permutation, Stabiliser};
use super::{Jobs, Rise};
use crate::cost::{self, Forecast, Scans};
use crate::error::SearchError;
use crate::join::{Join, Marks, Side};
use crate::model::{Symmetry, Task};
use crate::pool::{Crew, Job, OnPair, Tally, Variant};

/// About what a space holds.
const SPACE_BYTES: f64 = 1e6;

/// The most slices of a side.
const MAX_SLICES: f64 = (1 << 20) as f64;

pub(crate) struct SplitLift {
    rise: Arc<Rise>,
    pub(crate) join: Join,
    /// For each side, with the packing of its columns' sums.
    splittings: [Arc<(Splitting, Packing)>; 2],
    /// A side with more candidates is sliced.
    slice: u64,
}

/// What is left of a task when its stabiliser is divided out.
struct Folding {
    /// The second side has none if it is the first.
    members: [Vec<Member>; 2],
    is_mirrored: bool,
    tried: Option<Vec<Symmetry>>,
    /// They follow from exact counts, since they number the jobs.
    slices: [u64; 2],
}

struct Member {
    targets: [u64; 2],
    maps: Vec<Permutation>,
    /// Whether the reversal keeps it.
    is_symmetric: bool,
    /// About what share of the partings is kept, and how many candidates.
    share: f64,
    size: f64,
}

impl SplitLift {
    /// `None` for complex or twisted sequences, or if they have too many orbits.
    pub(crate) fn new(rise: Arc<Rise>, slice: u64) -> Option<Self> {
        let (top, below) = (&rise.level, &*rise.below);
        if top.model.planes > 1 || rise.twist.is_some() || slice == 0 {
            return None;
        }
        let join = Join::new(top.clone(), &[below], None);
        let splittings = top.try_by_side(|side| {
            let (orbits, columns) = (&top.layouts[side].orbits, &below.layouts[side].orbits);
            let packing = Packing::new(columns.len(), below.factor())?;
            let column = |orbit: &Orbit| {
                let own = below.orbit_below(top, side, orbit);
                let share = (orbit.places.len() / columns[own].places.len()) as i16;
                (own, packing.key((0..=own).map(|lane| if lane == own { share } else { 0 })))
            };
            let (columns, count) =
                (orbits.iter().map(column).collect_vec(), join.frequencies.len());
            Some((Splitting::new(orbits, &top.layouts[side].reversal(), &columns, count)?, packing))
        })?;
        SplitTerms::has_fields(top.root_order()).then_some(Self { rise, join, splittings, slice })
    }

    pub(super) fn forecast(&self, task: &Task) -> Forecast {
        let folding = self.folded(task);
        let [rows, columns] = folding.slices.map(|own| own as f64);
        let [alone, apart] = [true, false].map(|own| self.forecast_of_job(&folding, own));
        match folding.is_mirrored {
            true => Forecast::default().plus(rows, alone).plus(rows * (rows - 1.0) / 2.0, apart),
            false => Forecast::default().plus(rows * columns, apart),
        }
    }

    /// By slice of the first side, then of the second.
    pub(super) fn jobs(&self, task: &Task) -> Jobs<'_> {
        let folding = Arc::new(self.folded(task));
        let [rows, columns] = folding.slices;
        let job = move |number: u64| {
            let (folding, slices) = (folding.clone(), [number / columns, number % columns]);
            let forecast =
                self.forecast_of_job(&folding, folding.is_mirrored && slices[0] == slices[1]);
            Job::new(forecast, move |crew, on_pair| self.lift(&folding, slices, crew, on_pair))
        };
        Jobs { count: rows * columns, job: Box::new(job) }
    }

    fn folded(&self, task: &Task) -> Folding {
        let rise = &*self.rise;
        let stabiliser = Stabiliser::new(rise, &task.stabiliser(&rise.below, &rise.level));
        let (is_mirrored, mut decimates) = (stabiliser.is_mirrored(), false);
        let members = [0, 1].map(|side| {
            let ((splitting, packing), counts) = (&*self.splittings[side], &rise.counts[side]);
            let (lower, mut kept) = (&rise.below.layouts[side], Vec::new());
            let reversal = lower.reversal();
            for member in task.sides[side].iter().filter(|_| side == 0 || !is_mirrored) {
                if !stabiliser.is_least(side, member) {
                    decimates = true;
                    continue;
                }
                let sums = lower.by_orbit(member).collect_vec();
                let targets = [1, -1].map(|sign| {
                    packing.key(
                        sums.iter().zip(&reversal).map(|(own, &at)| (own + sign * sums[at]) / 2),
                    )
                });
                let maps =
                    stabiliser.keeping(side, member).into_iter().map(|own| own.0).collect_vec();
                let (symmetries, is_symmetric) = (splitting.symmetries(&maps), targets[1] == 0);
                decimates |= symmetries > 1;
                let share = 1.0 / symmetries as f64;
                let halves = if is_symmetric && !rise.level.layouts[side].is_symmetric() {
                    2.0
                } else {
                    1.0
                };
                let size = counts.total(member) * counts.shifts() * share / halves;
                kept.extend((size > 0.0).then_some(Member {
                    targets,
                    maps,
                    is_symmetric,
                    share,
                    size,
                }));
            }
            kept
        });
        let slices = [0, usize::from(!is_mirrored)].map(|side| {
            let size: f64 = members[side].iter().map(|own| own.size).sum();
            (size / self.slice as f64).ceil().clamp(1.0, MAX_SLICES) as u64
        });
        Folding { members, is_mirrored, tried: stabiliser.tried(decimates), slices }
    }

    /// For one slice that `is_alone`, or for two.
    fn forecast_of_job(&self, folding: &Folding, is_alone: bool) -> Forecast {
        let frequencies = self.join.sifted_frequencies();
        let (mut building, mut sifting, mut sizes, mut spaces) = (0.0, 0.0, [0.0; 2], 0.0);
        for (side, size) in sizes.iter_mut().enumerate().take(if is_alone { 1 } else { 2 }) {
            let slices = folding.slices[side] as f64;
            let partings = self.splittings[side].0.partings();
            for member in folding.side(side) {
                let (kept, candidates) = (partings * member.share / slices, member.size / slices);
                let costs = lp_space::cost::of_split(partings, kept, candidates, frequencies);
                (building, sifting) = (building + costs[0], sifting + costs[1]);
                (*size, spaces) = (*size + candidates, spaces + 1.0);
            }
        }
        let scans = if is_alone { Scans::Mirrored } else { Scans::Both };
        let bytes = spaces * SPACE_BYTES;
        Forecast::of_job(building, sifting, (sizes, scans), bytes, (frequencies, cost::SPLIT))
    }

    fn lift(
        &self,
        folding: &Folding,
        slices: [u64; 2],
        crew: &mut Crew,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        // Of two slices of a mirrored task, one order is left out.
        if folding.is_mirrored && slices[0] > slices[1] {
            return Ok(Tally::default());
        }
        let (top, variant, watch) = (&*self.rise.level, crew.variant, crew.watch);
        let scanned = if folding.is_mirrored && slices[0] == slices[1] { 1 } else { 2 };
        let members =
            [0, 1].map(|side| folding.side(side).iter().filter(|_| side < scanned).collect());
        let characters = self.join.marked(Marks::Ordered);
        let space = |side: usize, member: &&Member, _: lp_space::HasRoom| {
            let (Member { targets, maps, is_symmetric, .. }, splitting) =
                (member, &self.splittings[side].0);
            let (slice, slices) = (slices[side], folding.slices[side]);
            let choice =
                Choice { targets: *targets, maps, is_halved: *is_symmetric, slice, slices };
            let (characters, is_ordered) =
                ((top.root_order(), &*characters), folding.tried.is_none());
            let terms = SplitTerms::new(
                splitting,
                characters,
                top.psd_bound(),
                variant as usize,
                is_ordered,
            );
            splitting
                .space(choice, terms, variant == Variant::Alternative, || watch.check().is_err())
        };
        let sides = self.join.build(&members, crew, SplitSpace::bytes, space)?;
        // A stop leaves spaces out.
        watch.check()?;
        let sides = sides.into_iter().take(scanned).map(Side::split).collect_vec();
        self.join.run_up_to(&sides, folding.tried.as_deref(), crew, on_pair)
    }
}

impl Folding {
    fn side(&self, side: usize) -> &[Member] {
        &self.members[if self.is_mirrored { 0 } else { side }]
    }
}
