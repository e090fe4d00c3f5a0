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

/// See [`Scope::LargerClosely`].
const CLOSE_SECONDS: f64 = 1e8;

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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved impossible: no two compressions of this length are complementary.
    Refuted(usize),
    /// Proved impossible: it is a special case of this refuted problem.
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
    let exact_up_to = if subgroups.iter().all_equal() { f64::INFINITY } else { 0.0 };
    let prospects = judged(cases::with_twists(base, subgroups), |_| exact_up_to, settings)?;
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
    let exact_up_to = |own: &AnyProblem| match scope {
        Scope::Own if is_own(own) => f64::INFINITY,
        Scope::LargerClosely if !searched.iter().any(|wider| own.is_special_case_of(wider)) => {
            CLOSE_SECONDS
        }
        _ => 0.0,
    };
    let mut prospects = ranked(judged(problems, exact_up_to, settings)?, searched);
    prospects.retain(|own| scope != Scope::Own || is_own(&own.problem));
    Ok(prospects)
}

/// Plans each problem, unless a refuted one implies that it is impossible. An estimate of at most
/// `exact_up_to` seconds is not left rough.
pub(crate) fn judged(
    mut problems: Vec<AnyProblem>,
    exact_up_to: impl Fn(&AnyProblem) -> f64 + Sync,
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
            let limit = exact_up_to(problem);
            let planned = |is_exact| {
                let skims = is_crowded && limit == 0.0;
                let mut effort = Effort { skims, ..Effort::of_survey(problem, is_exact) };
                if skims && levels > MANY_LEVELS[kind] {
                    (effort.refuting_orbits, effort.for_refutation) = (FEW_ORBITS, effort.patience);
                }
                Preparation::new(problem, &share).verdict(effort, &shelf)
            };
            let verdict = match implication(problem, &refuted)
                .map_or_else(|| planned(limit.is_infinite()), Ok)?
            {
                Verdict::Open(own) if own.is_rough && own.whole_seconds() <= limit => {
                    planned(true)?
                }
                verdict => verdict,
            };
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
