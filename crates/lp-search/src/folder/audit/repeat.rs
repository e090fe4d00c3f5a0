//! Repeats the work of some trials in one run, and judges each as its jobs come in.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use lp_core::AnyPair;
use lp_journal::{Position, WorkSet};

use super::fault::Fault;
use super::trial::Trial;
use crate::error::SearchError;
use crate::plan::Plan;
use crate::pool::Tally;
use crate::run::{Report, execute};
use crate::settings::Settings;

/// What has been repeated so far.
pub(super) struct Repetition<'a> {
    /// The classes of the folder.
    recorded_classes: &'a BTreeSet<AnyPair>,
    pub(super) found_classes: BTreeSet<AnyPair>,
    pub(super) trials: Vec<&'a Trial>,
    /// For each trial, whether all of it was repeated and agreed.
    pub(super) has_agreed: Vec<bool>,
    /// The share of the search in the finished jobs, which counts any repeated work again.
    pub(super) share: f64,
    pub(super) candidates: u128,
    pub(super) fault: Option<Fault>,
}

impl<'a> Repetition<'a> {
    pub(super) fn new(trials: Vec<&'a Trial>, recorded_classes: &'a BTreeSet<AnyPair>) -> Self {
        let (found_classes, share, candidates, fault) = Default::default();
        let has_agreed = vec![false; trials.len()];
        Self { recorded_classes, found_classes, trials, has_agreed, share, candidates, fault }
    }

    /// Repeats the trials with these indices, of which no two may overlap. It ends at the first fault, or when
    /// `on_tick` breaks.
    pub(super) fn run(
        &mut self,
        indices: &[usize],
        (plan, settings): (&Plan, &Settings),
        on_tick: &mut dyn FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(), SearchError> {
        let (mut starts, mut wanted, mut open) =
            (BTreeMap::new(), WorkSet::default(), BTreeMap::new());
        for &index in indices {
            let work = &self.trials[index].work;
            starts.extend(work.ranges().map(|range| (range.start, index)));
            wanted.extend(work.ranges());
            open.insert(index, (work.width(), Tally::default()));
            self.judge(index, open[&index]);
        }
        let owner = |position: Position| {
            *starts.range(..=position).next_back().expect("only wanted work is reported").1
        };
        execute(plan, settings, &wanted, &mut |report| {
            match report {
                Report::Pair(pair, start) if !self.recorded_classes.contains(&pair) => {
                    let piece = self.trials[owner(start)].name.clone();
                    self.fault.get_or_insert(Fault::LostPair { piece, pair });
                }
                Report::Pair(pair, _) => drop(self.found_classes.insert(pair)),
                Report::Finished { work, mut tally } => {
                    self.candidates += tally.candidates;
                    // A job's positions may reach into further trials. Its tally goes with the first position.
                    for range in work.ranges() {
                        self.share += plan.weights.share_of(range.clone());
                        let cuts = starts.range(range.start + 1..range.end).map(|(&cut, _)| cut);
                        let mut start = range.start;
                        for end in cuts.chain([range.end]) {
                            let index = owner(start);
                            let state = open.get_mut(&index).expect("a trial of this run");
                            state.0 -= end - start;
                            state.1 += std::mem::take(&mut tally);
                            self.judge(index, *state);
                            start = end;
                        }
                    }
                }
                Report::Tick { .. } => on_tick(self)?,
            }
            if self.fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// Judges a trial by the number of its positions that are still to come, and the tally of the others.
    fn judge(&mut self, index: usize, (missing, tally): (Position, Tally)) {
        match self.trials[index].judge(tally, missing == 0) {
            Ok(()) => self.has_agreed[index] = missing == 0 && self.fault.is_none(),
            Err(fault) => drop(self.fault.get_or_insert(fault)),
        }
    }
}
