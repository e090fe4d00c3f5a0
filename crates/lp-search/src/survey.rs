//! Which subgroups and twists are impossible at a length, and which of the others to try first.

use std::num::NonZeroUsize;

use itertools::Itertools;
use lp_groups::Subgroup;

use crate::error::SearchError;
use crate::model::Level;
use crate::plan::{Effort, Goal};
use crate::pool::{Budget, threads};
use crate::problem::Problem;
use crate::run::{Body, Estimate, Preparation};
use crate::settings::Settings;

/// The heuristic misses algebraic pairs, so any search is credited with this many classes more.
/// That puts the searches that cost next to nothing first.
const ALGEBRAIC_CLASSES: f64 = 1e-3;

/// What starting a search costs, in seconds.
const START_SECONDS: f64 = 0.002;

/// A survey of a single subgroup spends this many times as much on each problem.
const PATIENCE_FOR_ONE: f64 = 15.0;

/// One problem of a [`survey`], and what is known of it without searching.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prospect {
    /// The subgroup, and perhaps a twist.
    pub problem: Problem,
    /// A proof that it has no pair, or an estimate of its search.
    pub verdict: Verdict,
}

/// What planning alone says of a problem.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved impossible: no two compressions of this length are complementary.
    Refuted(usize),
    /// Proved impossible: it is a special case of this refuted problem.
    Implied(Box<Problem>),
    /// Not refuted. The estimate is of the search for all classes.
    Open(Estimate),
}

impl Prospect {
    /// The expected classes for an hour of one core; zero if the problem is impossible.
    pub fn classes_per_core_hour(&self) -> f64 {
        self.rate(0.0) * 3600.0
    }

    fn rate(&self, credit: f64) -> f64 {
        let Verdict::Open(estimate) = self.verdict else { return 0.0 };
        (estimate.classes + credit) / (estimate.core_seconds + START_SECONDS)
    }
}

/// Plans `base` for each of the subgroups, and if `base` has no twist then for each of their twists
/// too. The most promising come first and the impossible last. A single subgroup is looked at longer.
///
/// A sequence that makes a pair with its decimation by `k` does so for `-k`, for their multiples by
/// the subgroup and for every odd power of `k`. So a few twists, of order a power of 2, stand for
/// all, and only those are listed. Subgroups that do not suit `base` are left out.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{Problem, Settings, Verdict};
///
/// let length = Length::new(115)?;
/// let base = Problem::new(Subgroup::trivial(length))?;
/// let subgroups = [Subgroup::generated_by(length, &[91])?];
/// let prospects = lp_search::survey(&base, &subgroups, &Settings::default())?;
/// assert_eq!(prospects[0].verdict, Verdict::Refuted(23));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn survey(
    base: &Problem,
    subgroups: &[Subgroup],
    settings: &Settings,
) -> Result<Vec<Prospect>, SearchError> {
    let suitable = subgroups.iter().filter(|subgroup| subgroup.length() == base.length());
    let plain = suitable.filter_map(|subgroup| base.with_subgroup(subgroup.clone())).collect_vec();
    let twisted = plain.iter().filter(|_| base.twist().is_none()).flat_map(twists_of).collect_vec();

    let patience = if plain.len() == 1 { PATIENCE_FOR_ONE } else { 1.0 };

    // A problem can only be a special case of one in an earlier wave.
    let wave = |problem: &Problem| (problem.subgroup().order(), problem.twist().is_some());
    let problems = plain.into_iter().chain(twisted).sorted_by_key(wave).collect_vec();
    let mut prospects: Vec<Prospect> = Vec::new();
    for problems in problems.chunk_by(|a, b| wave(a) == wave(b)) {
        let threads =
            settings.budget.checked()?.threads(settings.threads.get()).min(problems.len());
        let share = Settings {
            threads: NonZeroUsize::MIN,
            budget: Budget(settings.memory() / threads),
            ..settings.clone()
        };
        let judged = threads::map(problems, threads, |problem| {
            let verdict = judge(problem, &prospects, patience, &share)?;
            Ok(Prospect { problem: problem.clone(), verdict })
        })?;
        prospects.extend(judged);
    }
    prospects.sort_by(|a, b| b.rate(ALGEBRAIC_CLASSES).total_cmp(&a.rate(ALGEBRAIC_CLASSES)));
    Ok(prospects)
}

/// The least generator of each cyclic group of order `2^k` among the units modulo `<H, -1>`.
fn twists_of(problem: &Problem) -> Vec<Problem> {
    let top = Level::new(problem.kind(), problem.subgroup(), problem.length().get());
    let coset = |unit: usize| top.paf_preserving.iter().map(|h| h * unit % top.n).min();
    let group = |&twist: &usize| {
        let powers = std::iter::successors(Some(twist), |power| Some(power * twist % top.n));
        powers.map(coset).take_while(|&coset| coset != Some(1)).sorted().collect_vec()
    };
    let twists =
        top.decimations.iter().copied().filter(|twist| (group(twist).len() + 1).is_power_of_two());
    twists.unique_by(group).filter_map(|twist| problem.clone().with_twist(twist).ok()).collect()
}

fn judge(
    problem: &Problem,
    earlier: &[Prospect],
    patience: f64,
    settings: &Settings,
) -> Result<Verdict, SearchError> {
    let mut refuted = earlier.iter().filter(|other| matches!(other.verdict, Verdict::Refuted(_)));
    if let Some(other) = refuted.find(|other| problem.is_special_case_of(&other.problem)) {
        return Ok(Verdict::Implied(Box::new(other.problem.clone())));
    }
    let effort = if problem.twist().is_some() { Effort::TWISTED_GLANCE } else { Effort::GLANCE };
    let effort = Effort { cycles: patience * effort.cycles, ..effort };
    Ok(match Preparation::new(problem, settings).choose(Goal::AllClasses, effort)?.1 {
        Body::Refuted(length) => Verdict::Refuted(length),
        Body::Open(stage) => Verdict::Open(Estimate::of(&stage, Goal::AllClasses)),
    })
}
