//! What a search has shown, with everything that the statement depends on.

use std::fmt;

use lp_compress::Balance;
use lp_core::Kind;
use lp_journal::Shard;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::any_problem::AnyProblem;
use crate::folder::StoredMultiplier;
use crate::problem::Problem;
use crate::run::Ending;

/// A statement that can be quoted. It prints as one line, and serializes with that line as `text`.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{Goal, Plan, Problem, Settings};
///
/// let problem = Problem::new(Subgroup::trivial(Length::new(13)?))?.with_twist(2)?;
/// let settings = Settings::default();
/// let plan = Plan::new(&problem, Goal::AllClasses, &settings)?;
/// let outcome = plan.run(&settings, |_| ControlFlow::Continue(()))?;
/// assert_eq!(
///     plan.claim(&outcome, None, &settings).to_string(),
///     "length 13, no multiplier, twist 2; classes with reversal; exhaustive: 2 classes; not double-checked"
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The kind, group, multipliers, twist, conditions and equivalence.
    pub problem: AnyProblem,
    /// How much of the problem was covered.
    pub coverage: Coverage,
    /// The classes that were found.
    pub classes: usize,
    /// Whether the work that the claim rests on is finished, and was all done twice.
    pub is_double_checked: bool,
}

/// How much of its problem a [`Claim`] covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// All of it: no two compressions of this length that it allows are complementary.
    Refuted(usize),
    /// All of it: there is no other class.
    Exhaustive,
    /// It has a pair.
    FirstPair,
    /// One shard is finished.
    Shard(Shard),
    /// There may be more.
    Unfinished,
    /// Every pair is equivalent to one above the listed compressions of this length.
    AllCompressions(usize),
    /// The listed compressions of this length are a sample.
    SomeCompressions(usize),
}

impl Claim {
    /// That of a search which has found so many classes, and has no outcome.
    pub fn unfinished(problem: &AnyProblem, classes: usize) -> Self {
        Self::new(problem, Coverage::Unfinished, classes, false)
    }

    pub(crate) fn new(
        problem: &AnyProblem,
        coverage: Coverage,
        classes: usize,
        is_checked: bool,
    ) -> Self {
        let is_finished = !matches!(
            coverage,
            Coverage::FirstPair | Coverage::Unfinished | Coverage::SomeCompressions(_)
        );
        Self {
            problem: problem.clone(),
            coverage,
            classes,
            is_double_checked: is_checked && is_finished,
        }
    }
}

impl Coverage {
    pub(crate) fn of(ending: Ending, refuting_length: Option<usize>, shard: Option<Shard>) -> Self {
        match ending {
            Ending::Exhausted => refuting_length.map_or(Self::Exhaustive, Self::Refuted),
            Ending::Found => Self::FirstPair,
            Ending::ShardFinished => shard.map_or(Self::Unfinished, Self::Shard),
            Ending::Stopped => Self::Unfinished,
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reversal = if self.problem.has_reversal() { "with" } else { "without" };
        write!(formatter, "{}; classes {reversal} reversal; ", self.problem)?;
        let found = format!("{} class{}", self.classes, if self.classes == 1 { "" } else { "es" });
        match self.coverage {
            Coverage::Refuted(length) => {
                write!(formatter, "refuted at compressed length {length}: no pair")
            }
            Coverage::Exhaustive => write!(formatter, "exhaustive: {found}"),
            Coverage::FirstPair => write!(formatter, "a pair exists"),
            Coverage::Shard(shard) => write!(formatter, "shard {shard} alone: at least {found}"),
            Coverage::Unfinished => write!(formatter, "unfinished: at least {found}"),
            Coverage::AllCompressions(length) => {
                write!(formatter, "all compressions of length {length}")
            }
            Coverage::SomeCompressions(length) => {
                write!(formatter, "some compressions of length {length}")
            }
        }?;
        write!(formatter, "; {}double-checked", if self.is_double_checked { "" } else { "not " })
    }
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (coverage, compressed_length, shard) = match self.coverage {
            Coverage::Refuted(length) => ("refuted", Some(length), None),
            Coverage::Exhaustive => ("exhaustive", None, None),
            Coverage::FirstPair => ("first_pair", None, None),
            Coverage::Shard(shard) => ("shard", None, Some(shard.to_string())),
            Coverage::Unfinished => ("unfinished", None, None),
            Coverage::AllCompressions(length) => ("all_compressions", Some(length), None),
            Coverage::SomeCompressions(length) => ("some_compressions", Some(length), None),
        };
        let (problem, conditions) = (&self.problem, self.problem.as_legendre());
        let balance =
            |balance| if balance == Balance::Conjecture { "conjecture" } else { "threes" };
        let claim = json!({
            "text": self.to_string(),
            "kind": problem.kind().to_string(),
            "length": problem.group().order(),
            "group": problem.group().factors(),
            "multipliers": StoredMultiplier::generators(problem.multipliers()[0]),
            "multipliers_b": StoredMultiplier::generators(problem.multipliers()[1]),
            "fixed": if problem.kind() == Kind::Legendre { "up_to_shift" } else { "exactly" },
            "twist": problem.twist(),
            "blocks": conditions.and_then(Problem::blocks).map(ToString::to_string),
            "balance": conditions.and_then(Problem::balance).map(balance),
            "compressed": problem.given().map(|given| &given.pairs),
            "reversal": problem.has_reversal(),
            "coverage": coverage,
            "compressed_length": compressed_length,
            "shard": shard,
            "double_checked": self.is_double_checked,
        });
        claim.serialize(serializer)
    }
}
