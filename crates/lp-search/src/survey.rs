//! Which subgroups and twists are impossible at a length, and which of the others to try first.

use std::num::NonZeroUsize;
use std::sync::Arc;

use itertools::Itertools;
use lp_groups::Subgroup;

use crate::any_problem::AnyProblem;
use crate::error::SearchError;
use crate::model::{Level, Model};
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
pub struct Prospect<P = Problem> {
    /// The subgroup, and perhaps a twist.
    pub problem: P,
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
    /// As `Implied`, where the refuted problem is no [`Problem`].
    ImpliedByAny(Box<AnyProblem>),
}

impl<P> Prospect<P> {
    /// The expected classes for an hour of one core; zero if the problem is impossible.
    pub fn classes_per_core_hour(&self) -> f64 {
        if let Verdict::Open(estimate) = &self.verdict { rate(estimate, 0.0) * 3600.0 } else { 0.0 }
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
    let typed = |own: &AnyProblem| own.as_legendre().expect("it was made from one").clone();
    let prospect = |Prospect { problem, verdict }| Prospect { problem: typed(&problem), verdict };
    Ok(ranked(with_twists(base, subgroups), settings)?.into_iter().map(prospect).collect())
}

/// As [`survey`], for a problem of any kind: plans it as it is, and with each larger group of power maps
/// if `with_larger` says so.
pub fn survey_any(
    base: &AnyProblem,
    with_larger: bool,
    settings: &Settings,
) -> Result<Vec<Prospect<AnyProblem>>, SearchError> {
    let problems = match base.as_legendre() {
        _ if with_larger => base.with_more_multipliers(),
        Some(own) => with_twists(own, std::slice::from_ref(own.subgroup())),
        None => vec![base.clone()],
    };
    ranked(problems, settings)
}

/// The base for each subgroup that suits it, and then for their twists.
pub(crate) fn with_twists(base: &Problem, subgroups: &[Subgroup]) -> Vec<AnyProblem> {
    let suitable = subgroups.iter().filter(|subgroup| subgroup.length() == base.length());
    let plain = suitable.filter_map(|subgroup| base.with_subgroup(subgroup.clone())).collect_vec();
    let general = AnyProblem::from(base);
    let twists = |own: &Problem| twists_of(own, Model::new(&general.with_legendre(own.clone())));
    let twisted = plain.iter().filter(|_| base.twist().is_none()).flat_map(twists).collect_vec();
    plain.into_iter().chain(twisted).map(|own| general.with_legendre(own)).collect()
}

/// Judges each problem. The most promising come first.
pub(crate) fn ranked(
    mut problems: Vec<AnyProblem>,
    settings: &Settings,
) -> Result<Vec<Prospect<AnyProblem>>, SearchError> {
    let is_single = problems.iter().map(AnyProblem::multipliers).all_equal();
    let patience = if is_single { PATIENCE_FOR_ONE } else { 1.0 };

    // A problem can only be a special case of one in an earlier wave.
    let wave = |problem: &AnyProblem| {
        (problem.multipliers().map(|own| own.order()), problem.twist().is_some())
    };
    problems.sort_by_key(wave);
    let mut prospects = Vec::new();
    for problems in problems.chunk_by(|a, b| wave(a) == wave(b)) {
        let threads =
            settings.budget.checked()?.threads(settings.threads.get()).min(problems.len());
        let share = Settings {
            threads: NonZeroUsize::MIN,
            budget: Budget(settings.memory() / threads),
            ..settings.clone()
        };
        let judged = threads::map(problems, threads, |problem| {
            Ok(Prospect {
                problem: problem.clone(),
                verdict: judge(problem, &prospects, patience, &share)?,
            })
        })?;
        prospects.extend(judged);
    }
    let promise = |prospect: &Prospect<_>| match &prospect.verdict {
        Verdict::Open(estimate) => rate(estimate, ALGEBRAIC_CLASSES),
        _ => 0.0,
    };
    prospects.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
    Ok(prospects)
}

/// Classes for a second of one core, with a credit of some more.
fn rate(estimate: &Estimate, credit: f64) -> f64 {
    (estimate.classes + credit) / (estimate.core_seconds + START_SECONDS)
}

/// The least generator of each cyclic group of order `2^k` among the units modulo `<H, -1>`.
fn twists_of(problem: &Problem, model: Model) -> Vec<Problem> {
    let top = Level::new(&Arc::new(model), problem.length().get());
    let coset = |unit: usize| top.paf_preserving_units.iter().map(|h| h * unit % top.n).min();
    let group = |&twist: &usize| {
        let powers = std::iter::successors(Some(twist), |power| Some(power * twist % top.n));
        powers.map(coset).take_while(|&coset| coset != Some(1)).sorted().collect_vec()
    };
    let twists =
        top.decimations().into_iter().filter(|twist| (group(twist).len() + 1).is_power_of_two());
    twists.unique_by(group).filter_map(|twist| problem.clone().with_twist(twist).ok()).collect()
}

fn judge(
    problem: &AnyProblem,
    earlier: &[Prospect<AnyProblem>],
    patience: f64,
    settings: &Settings,
) -> Result<Verdict, SearchError> {
    let refuted = earlier.iter().filter(|own| matches!(own.verdict, Verdict::Refuted(_)));
    if let Some(other) = refuted.map(|own| &own.problem).find(|own| problem.is_special_case_of(own))
    {
        return Ok(match other.as_legendre() {
            Some(typed) => Verdict::Implied(Box::new(typed.clone())),
            None => Verdict::ImpliedByAny(Box::new(other.clone())),
        });
    }
    let effort = if problem.twist().is_some() { Effort::TWISTED_GLANCE } else { Effort::GLANCE };
    let effort = Effort { cycles: patience * effort.cycles, ..effort };
    Ok(match Preparation::new(problem, settings).choose(Goal::AllClasses, effort)?.1 {
        Body::Refuted(level) => Verdict::Refuted(level.n),
        Body::Open(stage) => Verdict::Open(Estimate::of(&stage, Goal::AllClasses)),
    })
}
