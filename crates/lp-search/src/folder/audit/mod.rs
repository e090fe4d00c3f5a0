//! Auditing a run folder: its records are checked against the plan, and then against the work itself.
//!
//! A sample is drawn by giving each piece a random *turn*, which is exponentially distributed with the share of the
//! search in its jobs as its rate. The pieces are repeated in the order of their turns. Among any pieces that have the share
//! p together, the first turn comes after T with the probability exp(-pT). So if all pieces agree up to the turn T,
//! the audit would have caught a share of ln(20)/T with the probability 95%, whatever made it stop there.

mod cover;
mod fault;
mod repeat;
mod trial;

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use itertools::Itertools;
use lp_journal::{Shard, WorkSet};

pub use self::fault::Fault;
use self::repeat::Repetition;
pub use self::trial::Evidence;
use self::trial::Trial;
use super::{RunError, RunStatus};
use crate::plan::Plan;
use crate::pool::{COUNTING, Watch};
use crate::random::Random;
use crate::run::{Ending, Progress};
use crate::settings::Settings;

/// The pieces of a sample are repeated in rounds, and the first is meant to take this many seconds. Each round
/// ends with idle threads, but a long one may be lost to the deadline.
const FIRST_ROUND_SECONDS: f64 = 2.0;

/// A check that the work which a run folder records was really done. It changes nothing in the folder.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{Audit, Extent, Goal, Problem, RunFolder, Settings};
///
/// # let path = tempfile::tempdir()?;
/// let (problem, settings) = (Problem::new(Subgroup::trivial(Length::new(25)?))?, Settings::default());
/// RunFolder::open(&path, &problem, Goal::AllClasses, &settings)?.run(None, |_| ControlFlow::Continue(()))?;
/// let findings = Audit::open(&path, &settings)?.repeat(Extent::Whole, |_| ControlFlow::Continue(()))?;
/// assert_eq!((findings.fault, findings.is_complete), (None, true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Audit {
    status: RunStatus,
    plan: Plan,
    settings: Settings,
    trials: Vec<Trial>,
    fault: Option<Fault>,
}

/// Which pieces an [`Audit`] repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Random pieces, each with a chance that grows with its share of the search.
    Sample {
        /// Decides the order of the pieces. Whoever wrote the records must not have known it.
        seed: u64,
        /// The sample ends after this time, but not before one piece is done.
        time: Duration,
    },
    /// Every piece.
    Whole,
    /// The pieces that start in one shard of the search.
    Shard(Shard),
}

/// What repeating some pieces has shown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The first record that was found to be wrong. The audit ends there.
    pub fault: Option<Fault>,
    /// How many pieces were repeated, and agreed.
    pub pieces: usize,
    /// Their estimated share of the search.
    pub share: f64,
    /// Whether those are all the pieces, or all those of the shard.
    pub is_complete: bool,
    /// After a sample: had more than this share of the search been skipped, in pieces whose counts can be compared,
    /// the audit would have found a fault with a probability of at least [`Findings::CONFIDENCE`].
    pub detectable_share: Option<f64>,
}

impl Findings {
    /// The probability that [`Findings::detectable_share`] is for.
    pub const CONFIDENCE: f64 = 0.95;
}

impl Audit {
    /// Reads a folder, makes its plan again, and checks what needs no search: see [`Audit::fault`].
    pub fn open(folder: impl AsRef<Path>, settings: &Settings) -> Result<Self, RunError> {
        settings.budget.checked()?;
        let status = RunStatus::read(&folder)?;
        let pieces = &status.replay.pieces;
        if let Some(piece) = pieces.iter().find(|piece| piece.counting > COUNTING) {
            return Err(RunError::NewerCounting { piece: piece.name.clone() });
        }
        let plan = status.manifest.plan(folder.as_ref(), None, settings)?;
        let fault = match cover::overlap(pieces) {
            None => cover::unplanned(pieces, &plan, &Watch::new(&settings.cancel))?,
            overlap => overlap,
        };
        let trials = Trial::all_of(&status, &plan);
        Ok(Self { status, plan, settings: settings.clone(), trials, fault })
    }

    /// What the folder holds. Its ending says whether the pieces leave a gap.
    pub fn status(&self) -> &RunStatus {
        &self.status
    }

    /// The first piece that has work of an earlier one, or else that has other jobs than the plan.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// The number of pieces that can be repeated. A finished task of format 1 is cut into pieces anew.
    pub fn pieces(&self) -> usize {
        self.trials.len()
    }

    /// The number of pieces that allow just this to be compared.
    pub fn pieces_with(&self, evidence: Evidence) -> usize {
        self.trials.iter().filter(|trial| trial.evidence == evidence).count()
    }

    /// Repeats pieces, and compares each with its record. `on_progress` is called about ten times a second, and ends
    /// the audit by returning [`ControlFlow::Break`]. If the audit has a [fault](Audit::fault), nothing is repeated.
    pub fn repeat(
        &self,
        extent: Extent,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Findings, RunError> {
        let (turns, trials): (Vec<f64>, Vec<&Trial>) = self.in_order(extent).into_iter().unzip();
        let wanted_share: f64 = trials.iter().map(|trial| self.share_of(&trial.work)).sum();
        let mut repetition = Repetition::new(trials, &self.status.replay.classes);
        repetition.fault = self.fault.clone();
        let time = if let Extent::Sample { time, .. } = extent { time } else { Duration::MAX };
        let (start, watch) = (Instant::now(), Watch::new(&self.settings.cancel));
        let is_late = |state: &Repetition| start.elapsed() >= time && state.has_agreed[0];
        // The first piece is finished even if it outlasts the time.
        let first_seconds = repetition.trials.first().map_or(0.0, |trial| trial.thread_seconds);
        let expected_seconds =
            time.as_secs_f64().max(first_seconds / self.settings.threads() as f64);
        // The seconds that the pieces before `next` took when they were recorded, summed over threads.
        let (mut next, mut recorded_seconds) = (0, 0.0);
        while next < turns.len() && repetition.fault.is_none() && !is_late(&repetition) {
            let elapsed = start.elapsed().as_secs_f64();
            let pace =
                if next == 0 { self.settings.threads() as f64 } else { recorded_seconds / elapsed };
            let seconds = match extent {
                Extent::Sample { .. } => {
                    pace * elapsed
                        .max(FIRST_ROUND_SECONDS)
                        .min((time.as_secs_f64() - elapsed) / 2.0)
                }
                _ => f64::INFINITY,
            };
            let (count, seconds) = round(&repetition.trials[next..], seconds);
            let indices = (next..next + count).collect_vec();
            repetition.run(&indices, (&self.plan, &self.settings), &mut |state| {
                let of_time = start.elapsed().as_secs_f64() / expected_seconds;
                let progress = Progress {
                    share: Some((state.share / wanted_share).max(of_time).min(0.999)),
                    candidates: state.candidates as u64,
                    classes: state.found_classes.len(),
                };
                on_progress(progress)?;
                if is_late(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if watch.has_stopped() || indices.iter().any(|&index| !repetition.has_agreed[index]) {
                break;
            }
            (next, recorded_seconds) = (next + count, recorded_seconds + seconds);
        }
        Ok(self.findings(extent, &turns, repetition))
    }

    fn share_of(&self, work: &WorkSet) -> f64 {
        self.plan.weights.share_of_set(work)
    }

    /// The trials of an extent in the order in which they are repeated, each with its turn.
    fn in_order(&self, extent: Extent) -> Vec<(f64, &Trial)> {
        let trials = self.trials.iter();
        match extent {
            Extent::Sample { seed, .. } => {
                let mut random = Random::new(seed);
                let mut turn =
                    |share: f64| -libm::log1p(-random.fraction()) / share.max(f64::EPSILON);
                let turns = trials.map(|trial| (turn(self.share_of(&trial.reach)), trial));
                turns.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect()
            }
            Extent::Whole => trials.map(|trial| (0.0, trial)).collect(),
            Extent::Shard(shard) => {
                // The folder's own weights give every build the same shards.
                let positions = self.status.manifest.weights.shard(shard);
                let starts_in_shard = |trial: &&Trial| {
                    let start = trial.work.start().unwrap_or(0);
                    positions.meets(start..start + 1)
                };
                trials.filter(starts_in_shard).map(|trial| (0.0, trial)).collect()
            }
        }
    }

    fn findings(&self, extent: Extent, turns: &[f64], repetition: Repetition) -> Findings {
        let Repetition { trials, has_agreed, found_classes, mut fault, .. } = repetition;
        let (mut repeated, mut unrepeated) = (WorkSet::default(), WorkSet::default());
        for (trial, &agreed) in trials.iter().zip(&has_agreed) {
            match agreed {
                true => repeated.extend(trial.work.ranges()),
                false => unrepeated.extend(trial.reach.ranges()),
            }
        }
        let first_open = has_agreed.iter().position(|agreed| !agreed);
        if self.status.ending() == Ending::Exhausted && repeated.covers(self.plan.weights.work()) {
            let stray = self.status.replay.classes.difference(&found_classes).next();
            fault = fault.or(stray.cloned().map(Fault::StrayPair));
        }
        let by_chance =
            first_open.map_or(0.0, |index| -libm::log1p(-Findings::CONFIDENCE) / turns[index]);
        let is_sample = matches!(extent, Extent::Sample { .. }) && fault.is_none();
        Findings {
            pieces: has_agreed.iter().filter(|&&agreed| agreed).count(),
            share: self.share_of(&repeated),
            is_complete: first_open.is_none(),
            detectable_share: is_sample.then(|| by_chance.min(self.share_of(&unrepeated))),
            fault,
        }
    }
}

/// How many of the first trials make a round, and their recorded seconds. It has at least one trial, and ends
/// once it has the wanted seconds, or before a trial that overlaps another.
fn round(trials: &[&Trial], wanted_seconds: f64) -> (usize, f64) {
    let (mut work, mut seconds) = (WorkSet::default(), 0.0);
    for (count, trial) in trials.iter().enumerate() {
        if count > 0 && seconds > wanted_seconds || work.overlaps(&trial.work) {
            return (count, seconds);
        }
        work.extend(trial.work.ranges());
        seconds += trial.thread_seconds;
    }
    (trials.len(), seconds)
}
