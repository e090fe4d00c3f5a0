//! A lift: from a task to the complementary vectors above it.
//!
//! The same step climbs from one compression to a longer one and from the last to the sequences.
//! There are six methods, which find the same classes: [`keyed`] and [`split`] for large tasks, [`product`] for middling
//! ones, [`set`] where a second compression is known, [`small`] for tasks too small to repay any table, and [`quartet`]
//! for symmetric quaternary sequences.

mod keyed;
mod product;
mod quartet;
mod set;
mod small;
mod split;
mod stabiliser;
mod upright;

use std::f64::consts::LN_2;
use std::sync::Arc;

use lp_space::Outline;
use serde::{Deserialize, Serialize};

pub(crate) use self::keyed::KeyedLift;
pub(crate) use self::product::ProductLift;
pub(crate) use self::quartet::QuartetLift;
pub(crate) use self::set::{Admissible, SetLift};
pub(crate) use self::small::{Setting, SmallLift};
pub(crate) use self::split::SplitLift;
use crate::any_problem::AnyProblem;
use crate::cost::{self, Forecast};
use crate::join::Join;
use crate::model::{Counts, Level, Task, Vector};
use crate::pool::Job;
use crate::problem::BlockCounts;

/// How tasks are lifted, with all that decides how their jobs are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Method {
    /// Cut by the first `keys` conditions and keys, and sliced to at most `slice` candidates a side.
    Keyed {
        keys: usize,
        slice: u64,
        /// Whether what keeps a piece is divided out of its sides.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        reduced: bool,
    },
    /// With the compressions of this length as a set, whose classes are dealt out to `parts` jobs.
    Set {
        length: usize,
        parts: u64,
    },
    /// Sliced to about `slice` candidates a side at most.
    Split {
        slice: u64,
    },
    Product,
    Small,
    /// The parities are dealt out to `parts`, and the compressions above them to `windows`. A job has one of each.
    Quartet {
        parts: u64,
        windows: u64,
    },
}

/// Two levels, and what every lift from the lower to the upper shares.
pub(crate) struct Rise {
    pub(crate) level: Arc<Level>,
    pub(crate) below: Arc<Level>,
    /// For each side.
    pub(crate) counts: [Arc<Counts>; 2],
    pub(crate) twist: Option<usize>,
    /// Whether both sides must have the same norm.
    pub(crate) is_balanced: bool,
    blocks: Option<BlockCounts>,
}

/// How a task compares with others, whatever the method.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Worth {
    /// In proportion to its cost, roughly.
    pub(crate) weight: f64,
    /// In proportion to its yield per cost: sides of sizes `p` and `q` cost `p + q` and yield `pq`.
    pub(crate) merit: f64,
}

impl Rise {
    pub(crate) fn new(problem: &AnyProblem, level: Arc<Level>, below: Arc<Level>) -> Self {
        let conditions = problem.as_legendre();
        let balanced_length = conditions.and_then(|own| own.balanced_length());
        Self {
            counts: level.by_side(|side| Counts::new(&level, &below, side)),
            twist: problem.twist().map(|twist| twist % level.n),
            is_balanced: problem.twist().is_some() || balanced_length == Some(level.n),
            blocks: conditions.and_then(|own| own.block_counts()).filter(|_| level.is_top()),
            level,
            below,
        }
    }

    /// It depends on exact counts alone. A batch numbers its tasks by their merit.
    pub(crate) fn worth(&self, task: &Task) -> Worth {
        let size = |side: usize| {
            task.sides[side].iter().map(|member| self.counts[side].total(member)).sum()
        };
        let [p, q]: [f64; 2] = [0, 1].map(size);
        let symmetries = task.stabiliser(&self.below, &self.level).len() as f64;
        let merit = if p > 0.0 && q > 0.0 { p / (p + q) * q } else { 0.0 };
        Worth { weight: if merit > 0.0 { (p + q) / symmetries } else { 0.0 }, merit }
    }

    /// The classes above a task, if two of its candidates match with the given chance.
    pub(crate) fn expected_matches(&self, task: &Task, worth: Worth, log_chance: f64) -> f64 {
        // A twisted candidate is tried against itself, others against the whole other side.
        let (partners, sides) = if self.twist.is_some() { (1.0, 1) } else { (worth.merit, 2) };
        // Above a compression that a map keeps, each vector comes with its image, unless they are equal.
        let distinct = |side: usize| {
            let keeping = |member: &Vector| self.below.layouts[side].maps_fixing(member) as f64;
            let shares: f64 = task.sides[side].iter().map(|member| 1.0 / keeping(member)).sum();
            let is_own_reversal =
                self.level.model.planes == 1 && self.level.layouts[side].is_symmetric();
            shares / task.sides[side].len() as f64 * if is_own_reversal { 2.0 } else { 1.0 }
        };
        let share: f64 = (0..sides).map(distinct).product();
        let log_units = LN_2 * (self.counts[0].unit_bits() + self.counts[1].unit_bits());
        share * libm::exp(libm::log(worth.weight) + libm::log(partners) + log_chance + log_units)
    }

    /// The forecasts of its lifts are in units of 2 to this power; see [`Counts`].
    pub(crate) fn unit_bits(&self) -> f64 {
        self.counts[0].unit_bits().max(self.counts[1].unit_bits())
    }
}

/// The numbered jobs of one task. The count saturates.
pub(crate) struct Jobs<'a> {
    pub(crate) count: u64,
    pub(crate) job: Box<dyn Fn(u64) -> Job<'a> + Send + Sync + 'a>,
}

#[allow(clippy::large_enum_variant, reason = "a stage has one")]
pub(crate) enum Lift {
    Keyed(KeyedLift),
    Set(SetLift),
    Split(SplitLift),
    Product(ProductLift),
    Small(SmallLift),
    Quartet(QuartetLift),
}

impl Lift {
    pub(crate) fn jobs(&self, task: Task) -> Jobs<'_> {
        match self {
            Self::Keyed(lift) => lift.jobs(&task),
            Self::Set(lift) => lift.jobs(task),
            Self::Split(lift) => lift.jobs(&task),
            Self::Product(lift) => lift.jobs(task),
            Self::Small(lift) => lift.jobs(task),
            Self::Quartet(lift) => lift.jobs(),
        }
    }

    /// With the checking of its matches, if two of its candidates match with the given chance.
    pub(crate) fn whole_forecast(
        &self,
        rise: &Rise,
        (task, worth): (&Task, Worth),
        log_chance: f64,
    ) -> Forecast {
        let own = self.forecast(task);
        let classes = rise.expected_matches(task, worth, log_chance);
        // The vectors that a class has above the task are partly divided out, like the candidates.
        let partners = if rise.twist.is_some() { 1.0 } else { worth.merit };
        let [found, checked] = match self {
            Self::Keyed(lift) => {
                let [a, b] = lift.unfixed_shifts(task);
                [libm::exp(libm::log(own.candidates) + libm::log(partners) + log_chance)
                    * (a * b).sqrt(); 2]
            }
            Self::Set(lift) if lift.conjugates() > 1 => {
                [classes, cost::MATCHES_WITH_CONJUGATES * classes]
            }
            Self::Product(lift) if lift.conjugates() > 1 => {
                [classes, cost::MATCHES_WITH_CONJUGATES * classes]
            }
            Self::Set(_) | Self::Product(_) | Self::Quartet(_) => [classes; 2],
            Self::Split(_) => [classes * rise.counts[0].shifts() * rise.counts[1].shifts(); 2],
            Self::Small(_) => {
                [classes, classes * rise.counts[0].shifts() * rise.counts[1].shifts()]
            }
        };
        let mut more = checked * cost::of_match(&rise.level);
        if rise.level.is_top() {
            more += found * cost::of_class(&rise.level);
        }
        Forecast { cost: own.cost + more, ..own }
    }

    pub(crate) fn forecast(&self, task: &Task) -> Forecast {
        match self {
            Self::Keyed(lift) => lift.forecast(task),
            Self::Set(lift) => lift.forecast(task),
            Self::Split(lift) => lift.forecast(task),
            Self::Product(lift) => lift.forecast(task),
            Self::Small(lift) => lift.forecast(task),
            Self::Quartet(lift) => lift.forecast(),
        }
    }
}

/// For a job whose sides are products with these outlines.
fn forecast_of_products(rise: &Rise, join: &Join, outlines: [Vec<Outline>; 2]) -> Forecast {
    let sum = |part: fn(&Outline) -> f64| -> f64 { outlines.iter().flatten().map(part).sum() };
    let (frequencies, marked) = (join.sifted_frequencies(), join.marked_conjugates());
    let sizes = outlines.each_ref().map(|side| side.iter().map(|own| own.candidates).sum());
    Forecast::of_job(
        sum(|own| own.building),
        sum(|own| own.sifting) + cost::of_marking(sum(|own| own.candidates), frequencies, marked),
        (sizes, join.scans()),
        sum(|own| own.bytes),
        (frequencies, cost::share_for_columns_of(rise.below.factor())),
    )
}
