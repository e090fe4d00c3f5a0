//! Complementary compressions for their own sake: to save, and to decompress later.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use lp_compress::{AnyCompressedPair, CompressedPair};
use lp_core::AbelianGroup;
use thiserror::Error;

use super::Preparation;
use crate::any_problem::AnyProblem;
use crate::claim::{Claim, Coverage};
use crate::error::SearchError;
use crate::lift::{KeyedLift, Lift};
use crate::model::{Model, Task, Vector, vector};
use crate::plan::{Effort, Goal, ListStage, Planner};
use crate::pool::Watch;
use crate::problem::{Problem, ProblemError};
use crate::random::Random;
use crate::settings::Settings;
use crate::tasks::Listing;
use crate::tasks::given::from_planes;

/// The list is the result here, so it may be longer than a plan's.
const EFFORT: Effort = Effort { members: 1 << 21, ..Effort::FULL };

/// A sample's slices start with this many candidates, and grow fourfold while one gives few tasks.
const FIRST_SLICE: u64 = 1 << 16;
const TASKS_PER_SLICE: usize = 128;

/// Sampling ends when this many of the largest slices in a row bring nothing new.
const MAX_BARREN_SLICES: usize = 16;

/// Complementary compressions that a [`Problem`] allows.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{CompressedList, Problem, Settings};
///
/// let problem = Problem::new(Subgroup::trivial(Length::new(21)?))?;
/// let list = CompressedList::generate(&problem, 7, 1000, &Settings::default())?;
/// assert!(list.is_complete);
/// assert_eq!(lp_search::classify(&problem.with_compressions(&list.pairs)?)?.len(), 22);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompressedList<Pair = CompressedPair> {
    /// Each vector of a Legendre pair sums to 1.
    pub pairs: Vec<Pair>,
    /// Whether every pair of the problem is equivalent to one above these, under the problem's own
    /// equivalence. For the paper's, a list that was made with reversal needs the
    /// [reversed](CompressedPair::with_b_reversed) pairs too.
    pub is_complete: bool,
    /// What the list was made under, and what it covers.
    pub claim: Claim,
}

/// Why there is no [`CompressedList`].
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ListError {
    /// The compressed length is not a proper divisor of the length.
    #[error(
        "{0} is no compressed length here: it must divide the length, and lie between 1 and it"
    )]
    NotADivisor(usize),
    /// The problem has no compressions to the quotient.
    #[error(transparent)]
    Quotient(ProblemError),
    /// Complementary compressions are too rare to be found by sampling.
    #[error(
        "the compressions of length {0} are too many to list, and too rarely complementary to sample"
    )]
    OutOfReach(usize),
    /// The search for them failed.
    #[error(transparent)]
    Search(#[from] SearchError),
}

impl CompressedList {
    /// All compressed pairs of the given compressed length up to equivalence, if they can be listed
    /// in some seconds. Otherwise `sample_size` of them, drawn with the settings' seed.
    pub fn generate(
        problem: &Problem,
        compressed_length: usize,
        sample_size: usize,
        settings: &Settings,
    ) -> Result<Self, ListError> {
        let divisors = problem.length().divisors();
        if !divisors[1..divisors.len() - 1].contains(&compressed_length) {
            return Err(ListError::NotADivisor(compressed_length));
        }
        let list =
            CompressedList::of_level(&problem.into(), compressed_length, sample_size, settings)?;
        Ok(list.map(settings, |pair| {
            let [a, b] = pair.map(|own| own.iter().copied().map(i32::from).collect());
            CompressedPair::new(problem.length(), a, b).expect("opposite excesses")
        })?)
    }
}

impl CompressedList<AnyCompressedPair> {
    /// As [`CompressedList::generate`], for one of the problem's [quotients](AnyProblem::quotients).
    pub fn generate_any(
        problem: &AnyProblem,
        quotient: &AbelianGroup,
        sample_size: usize,
        settings: &Settings,
    ) -> Result<Self, ListError> {
        let missing = || ListError::Quotient(ProblemError::NotAQuotient(quotient.clone()));
        let level = Model::new(problem).level_of(quotient).ok_or_else(missing)?;
        Ok(CompressedList::of_level(problem, level, sample_size, settings)?.map(
            settings,
            |pair| {
                let halves =
                    pair.map(|half| from_planes(quotient, &half).expect("a vector of the level"));
                AnyCompressedPair::new(problem.kind(), problem.group().clone(), halves)
                    .expect("opposite excesses")
            },
        )?)
    }
}

impl CompressedList<[Vector; 2]> {
    fn of_level(
        problem: &AnyProblem,
        level: usize,
        sample_size: usize,
        settings: &Settings,
    ) -> Result<Self, ListError> {
        let mut preparation = Preparation::new(problem, settings);
        let planner = Planner::new(&preparation.lists, Goal::AllClasses, EFFORT);
        let (model, length, mut last) =
            (preparation.lists.model.clone(), preparation.lists.level(level).n, None);
        for own in model.levels().filter(|&own| model.divides(own, level)) {
            preparation.lists.watch.check()?;
            if !preparation.lists.tasks.contains_key(&own) {
                let stage = last.insert(planner.listing(&preparation.lists, own).1);
                if planner.affords(stage, f64::INFINITY) {
                    preparation.list(stage, EFFORT.members)?;
                }
            }
        }
        let claim = |coverage| Claim::new(problem, coverage, 0, settings.double_check);
        if let Some(tasks) = preparation.lists.tasks.get(&level) {
            let watch = &preparation.lists.watch;
            let pairs = tasks.iter().flat_map(|task| pairs_of(&task, problem));
            let pairs = pairs.map(|pair| watch.check().map(|()| pair)).try_collect()?;
            let coverage =
                if tasks.is_empty() { Coverage::Refuted } else { Coverage::AllCompressions };
            return Ok(Self { pairs, is_complete: true, claim: claim(coverage(length)) });
        }
        let pairs = sample(preparation, &last.expect("an unlisted length"), sample_size)?;
        Ok(Self {
            pairs: pairs.ok_or(ListError::OutOfReach(length))?,
            is_complete: false,
            claim: claim(Coverage::SomeCompressions(length)),
        })
    }

    fn map<Pair>(
        self,
        settings: &Settings,
        typed: impl Fn([Vector; 2]) -> Pair,
    ) -> Result<CompressedList<Pair>, SearchError> {
        let (Self { pairs, is_complete, claim }, watch) = (self, Watch::new(&settings.cancel));
        let pairs =
            pairs.into_iter().map(|pair| watch.check().map(|()| typed(pair))).try_collect()?;
        Ok(CompressedList { pairs, is_complete, claim })
    }
}

/// Joins random slices of the stage's best cases. `None` if no slice within the effort has a pair.
fn sample(
    mut preparation: Preparation,
    stage: &ListStage,
    size: usize,
) -> Result<Option<Vec<[Vector; 2]>>, SearchError> {
    let (general, settings) = (preparation.lists.problem, preparation.pool.settings);
    let Some(held) = &stage.source.held else { return Ok(None) };
    let best = held.worths.iter().map(|worth| worth.merit).fold(f64::MIN_POSITIVE, f64::max);
    let yields = held.worths.iter().map(|worth| worth.weight * (worth.merit / best)).collect_vec();
    let (keyed, mut random) =
        (KeyedLift::new(stage.source.rise.clone()), Random::new(settings.seed));
    let (mut seen, mut pairs, mut slice, mut barren) =
        (BTreeSet::new(), Vec::new(), FIRST_SLICE, 0);
    while pairs.len() < size && barren < MAX_BARREN_SLICES && !yields.is_empty() {
        preparation.lists.watch.check()?;
        let lift = Lift::Keyed(keyed.for_sampling(slice));
        let jobs = lift.jobs(held.tasks.get(random.weighted(&yields)));
        let job = (jobs.count > 0).then(|| (jobs.job)(random.below(jobs.count)));
        let cost = job.as_ref().map_or(0.0, |job| job.forecast.cost);
        if cost > EFFORT.cycles && pairs.is_empty() {
            break;
        }
        let (level, list_bytes) = (&stage.source.rise.level, preparation.lists.bytes());
        let listing =
            Listing { problem: general, level, cost, list_bytes, most_members: usize::MAX };
        let tasks =
            listing.run(job.into_iter(), &mut preparation.pool, &Watch::new(&settings.cancel))?;
        let new = tasks
            .iter()
            .flat_map(|tasks| tasks.iter())
            .filter(|task| seen.insert(task.clone()))
            .collect_vec();
        pairs.extend(new.iter().flat_map(|task| pairs_of(task, general)));
        if new.len() < TASKS_PER_SLICE && 4.0 * cost <= EFFORT.cycles && slice < 1 << 40 {
            slice *= 4;
        } else {
            barren = if new.is_empty() {
                barren + 1 + usize::from(pairs.is_empty()) * MAX_BARREN_SLICES
            } else {
                0
            };
        }
    }
    let is_found = !pairs.is_empty();
    pairs.truncate(size);
    Ok((is_found || size == 0).then_some(pairs))
}

/// A member stands for its reversal, which a [`Problem`] under the paper's equivalence needs written out.
fn pairs_of(task: &Task, problem: &AnyProblem) -> Vec<[Vector; 2]> {
    let mut seconds = task.sides[1].clone();
    if problem.as_legendre().is_some() && !problem.has_reversal() {
        let reversals = task.sides[1].iter().map(|member| vector::reversed(member));
        seconds.extend(reversals.filter(|reversal| !task.sides[1].contains(reversal)));
    }
    iproduct!(task.sides[0].clone(), seconds).map(Into::into).collect()
}
