//! Which subgroups and twists are impossible at a length, and which of the others to try first.

mod cases;

use std::num::NonZeroUsize;

use itertools::Itertools;
use lp_core::Kind;
use lp_groups::Subgroup;

pub(crate) use self::cases::with_larger_groups;
use crate::any_problem::AnyProblem;
use crate::error::SearchError;
use crate::plan::Effort;
use crate::pool::{Budget, threads};
use crate::primes;
use crate::problem::Problem;
use crate::run::{Estimate, Preparation};
use crate::settings::Settings;
use crate::tasks::Shelf;

/// The core-seconds up to which [`Scope::LargerClosely`] plans a search exactly.
const CLOSE_SECONDS: f64 = 1e8;

/// The lists of a search with a chance are made, to learn whether it is within reach, if they are
/// forecast at up to this many seconds of one core. More would make a survey of a long range slow.
const SECONDS_FOR_A_CHANCE: f64 = 10.0;

/// A survey is crowded if its problems have more levels than this together: for Legendre pairs, and for the other
/// kinds, whose lists take longer to plan.
const CROWD: [usize; 2] = [1000, 200];

/// A crowded survey with more levels than this seeks a refutation only in quick lists with few orbits.
const MANY_LEVELS: [usize; 2] = [12, 7];
const FEW_ORBITS: usize = 8;

/// Shared lists take at most one part in this many of the memory.
const SHELF_SHARE: usize = 16;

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
///
/// Except for Legendre pairs, a problem has only the pairs whose sequences its multipliers fix exactly.
/// A pair that they fix up to a shift may exist although the problem is refuted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// The problem has no pair: no two compressions of this length that it allows are complementary.
    Refuted(usize),
    /// The problem has no pair: it is a special case of this refuted problem.
    Implied(Box<Problem>),
    /// Not refuted. The estimate is of the search for all classes. Those include the classes that
    /// are expected of its special cases in the same survey.
    Open(Estimate),
    /// As `Implied`, where the refuted problem is no [`Problem`].
    ImpliedByAny(Box<AnyProblem>),
}

impl<P> Prospect<P> {
    /// The expected classes for an hour of one core, planning included; zero if the problem is impossible.
    pub fn classes_per_core_hour(&self) -> f64 {
        self.estimate().map_or(0.0, |own| 3600.0 * own.classes / own.whole_seconds())
    }

    /// `None` if the problem is impossible.
    pub fn estimate(&self) -> Option<&Estimate> {
        if let Verdict::Open(estimate) = &self.verdict { Some(estimate) } else { None }
    }
}

impl Estimate {
    /// A search that expects fewer classes than this is not worth recommending, whatever it costs.
    pub const LEAST_CHANCE: f64 = 1e-3;

    /// Whether the search expects at least [`Estimate::LEAST_CHANCE`] classes, and may be within reach.
    pub fn has_a_chance(&self) -> bool {
        // A survey leaves a search skimmed only if its classes are those of its special cases.
        self.classes >= Self::LEAST_CHANCE && self.is_within_reach().unwrap_or(!self.is_skimmed)
    }
}

/// How closely a survey plans one problem.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// Roughly, wherever an exact plan would be slow to make.
    Glance,
    /// The same, but exactly if that is quick and decides whether a search with a chance is within reach.
    Chances,
    /// Exactly, unless the search takes more than [`CLOSE_SECONDS`] of one core.
    Close,
    /// As its search would be planned.
    Exact,
}

/// Plans `base` for each of the subgroups, and if `base` has no twist then for each of their twists
/// too. The most promising come first and the impossible last. A single subgroup is planned
/// as its search would be, and of several the estimates may be [rough](Estimate::is_rough).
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
    let detail = if subgroups.iter().all_equal() { Detail::Exact } else { Detail::Glance };
    let prospects = judged(cases::with_twists(base, subgroups), |_| detail, settings)?;
    Ok(ranked(prospects, &[]).into_iter().map(prospect).collect())
}

/// Which problems [`survey_any`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// The base and its twists, planned as their searches would be.
    Own,
    /// Also each larger group that [`lp_groups::Multipliers::up_to_conjugacy`] gives, its twists, and every
    /// two such groups that differ only in the signs of their members. Estimates may be
    /// [rough](Estimate::is_rough).
    Larger,
    /// The same, but only those of finished searches, or of more than some core-years, may be rough. That can take minutes.
    LargerClosely,
}

/// As [`survey`], for a problem of any kind. `searched` names finished searches: an open problem is not
/// credited with the classes of their special cases.
pub fn survey_any(
    base: &AnyProblem,
    scope: Scope,
    searched: &[AnyProblem],
    settings: &Settings,
) -> Result<Vec<Prospect<AnyProblem>>, SearchError> {
    let mut problems = with_larger_groups(base);
    problems.extend(cases::with_two_groups(&problems));
    let is_own = |own: &AnyProblem| own.multipliers() == base.multipliers();
    let is_searched =
        |problem: &AnyProblem| searched.iter().any(|wider| problem.is_special_case_of(wider));
    let detail = |problem: &AnyProblem| match scope {
        Scope::Own if is_own(problem) => Detail::Exact,
        Scope::Larger if !is_searched(problem) => Detail::Chances,
        Scope::LargerClosely if !is_searched(problem) => Detail::Close,
        _ => Detail::Glance,
    };
    let mut prospects = ranked(judged(problems, detail, settings)?, searched);
    prospects.retain(|own| scope != Scope::Own || is_own(&own.problem));
    Ok(prospects)
}

/// Plans each problem, unless it is a special case of a refuted one.
pub(crate) fn judged(
    mut problems: Vec<AnyProblem>,
    detail: impl Fn(&AnyProblem) -> Detail + Sync,
    settings: &Settings,
) -> Result<Vec<Prospect<AnyProblem>>, SearchError> {
    let orders = |problem: &AnyProblem| problem.multipliers().map(|own| own.order());
    problems.sort_by_key(|own| (orders(own), own.twist().is_some()));
    // A problem can only be a special case of one in an earlier wave.
    let wave = |(_, own): &(usize, AnyProblem)| {
        let primes = primes::factors(orders(own).iter().product());
        primes.map(|(_, times)| times).sum::<u32>() + u32::from(own.twist().is_some())
    };
    let problems = problems.into_iter().enumerate().sorted_by_key(wave).collect_vec();
    let levels = problems.first().map_or(0, |(_, own)| own.quotients().len() + 2);
    let kind = usize::from(problems.iter().any(|(_, own)| own.kind() != Kind::Legendre));
    let is_crowded = problems.len() * levels > CROWD[kind];
    let shelf = Shelf::new(settings.memory() / SHELF_SHARE);
    let mut prospects: Vec<(usize, Prospect<AnyProblem>)> = Vec::new();
    for problems in problems.chunk_by(|a, b| wave(a) == wave(b)) {
        let threads =
            settings.budget.checked()?.threads(settings.threads.get()).min(problems.len());
        let share = Settings {
            threads: NonZeroUsize::new(settings.threads.get() / threads)
                .unwrap_or(NonZeroUsize::MIN),
            budget: Budget(settings.memory() / threads),
            ..settings.clone()
        };
        let refuted =
            prospects.iter().filter(|(_, own)| matches!(own.verdict, Verdict::Refuted(_)));
        let refuted = refuted.map(|(_, own)| &own.problem).collect_vec();
        let judged = threads::map(problems, threads, |(place, problem)| {
            let detail = detail(problem);
            let planned = |effort| Preparation::new(problem, &share).verdict(effort, &shelf);
            let [rough, exact] = [false, true].map(|is_exact| Effort::of_survey(problem, is_exact));
            let mut first = if detail == Detail::Exact { exact } else { rough };
            first.skims = is_crowded && matches!(detail, Detail::Glance | Detail::Chances);
            if first.skims && levels > MANY_LEVELS[kind] {
                (first.refuting_orbits, first.for_refutation) = (FEW_ORBITS, first.patience);
            }
            let mut verdict = implication(problem, &refuted).map_or_else(|| planned(first), Ok)?;
            // Without compressions, a search of a century can look like one of 1e17 years.
            if let Verdict::Open(estimate) = &verdict
                && detail == Detail::Chances
                && estimate.is_skimmed
                && estimate.classes >= Estimate::LEAST_CHANCE
                && estimate.is_within_reach() != Some(false)
            {
                verdict = planned(Effort { skims: false, ..first })?;
            }
            if let Verdict::Open(estimate) = &verdict
                && estimate.is_rough
            {
                let is_undecided = estimate.has_a_chance() && estimate.is_within_reach().is_none();
                let is_quick = estimate.planning_seconds <= SECONDS_FOR_A_CHANCE;
                if detail == Detail::Close && estimate.whole_seconds() <= CLOSE_SECONDS {
                    verdict = planned(exact)?;
                } else if detail == Detail::Chances && is_undecided && is_quick {
                    verdict = planned(Effort { for_refutation: first.for_refutation, ..exact })?;
                }
            }
            Ok((*place, Prospect { problem: problem.clone(), verdict }))
        })?;
        prospects.extend(judged);
        prospects.sort_by_key(|(place, _)| *place);
    }
    Ok(prospects.into_iter().map(|(_, prospect)| prospect).collect())
}

/// The reason for a problem with one group is one too.
fn implication(problem: &AnyProblem, refuted: &[&AnyProblem]) -> Option<Verdict> {
    let mut reasons =
        refuted.iter().filter(|own| problem.has_two_groups() || !own.has_two_groups());
    let &other = reasons.find(|own| problem.is_special_case_of(own))?;
    Some(match other.as_legendre() {
        Some(typed) => Verdict::Implied(Box::new(typed.clone())),
        None => Verdict::ImpliedByAny(Box::new(other.clone())),
    })
}

/// A plan expects only pairs that have no further symmetry. This adds those of the special cases, and
/// puts the most promising first.
fn ranked(
    mut prospects: Vec<Prospect<AnyProblem>>,
    searched: &[AnyProblem],
) -> Vec<Prospect<AnyProblem>> {
    let is_searched =
        |problem: &AnyProblem| searched.iter().any(|own| problem.is_special_case_of(own));
    let open = prospects.iter().filter_map(|own| {
        Some((own.problem.clone(), own.estimate()?.classes, is_searched(&own.problem)))
    });
    let open = open.collect_vec();
    for Prospect { problem, verdict } in &mut prospects {
        if let Verdict::Open(estimate) = verdict {
            let takes_all = is_searched(problem);
            let cases = open.iter().filter(|(case, _, is_searched)| {
                (takes_all || !is_searched) && case.is_special_case_of(problem)
            });
            estimate.classes = cases.map(|(_, classes, _)| classes).sum();
        }
    }
    let promise = |own: &Prospect<_>| own.estimate().map_or(-1.0, |_| own.classes_per_core_hour());
    prospects.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
    prospects
}
