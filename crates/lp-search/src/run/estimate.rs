//! What a plan is expected to take and give.

use std::f64::consts::LOG10_2;

use crate::cost::{CYCLES_PER_SECOND, START};
use crate::plan::{Goal, MAX_CANDIDATES, Stage};

/// A rough estimate is taken to be at most this many times too low or too high.
const MOST_ROUGHNESS: f64 = 1e3;

/// Compressions are taken to shorten a search at most so many times.
const MOST_GAIN_OF_COMPRESSIONS: f64 = 1e20;

/// What a plan is expected to take and give. These are estimates, and prove nothing. A figure that an `f64`
/// cannot hold is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The candidates to visit: all of them, or those before a first pair is due.
    pub candidates: f64,
    /// Their logarithm to the base 10, which never overflows.
    pub log10_candidates: f64,
    /// The seconds that they take one core of a recent CPU.
    pub core_seconds: f64,
    /// The seconds that making the plan takes such a core.
    pub planning_seconds: f64,
    /// The memory with which no candidate is visited twice, for each thread that works alone.
    pub bytes: f64,
    /// The classes that those candidates should hold, by a heuristic that misses algebraic pairs.
    pub classes: f64,
    /// Whether a survey did without a list that the search makes. Its own plan may then have other
    /// figures, or refute it.
    pub is_rough: bool,
    /// Whether it did without any compression, so that the figures may be far too high.
    pub(crate) is_skimmed: bool,
}

impl Estimate {
    pub(crate) fn of(stage: &Stage, goal: Goal) -> Self {
        let (forecast, share) = (stage.forecast, stage.share_for(goal));
        Self {
            candidates: stage.unscaled(share * forecast.candidates),
            log10_candidates: libm::log10(share * forecast.candidates)
                + LOG10_2 * stage.source.rise.unit_bits(),
            core_seconds: stage.unscaled(share * forecast.cost / CYCLES_PER_SECOND),
            planning_seconds: (START + stage.planning) / CYCLES_PER_SECOND,
            bytes: stage.unscaled(forecast.bytes),
            classes: share * stage.matches / stage.source.rise.level.model.unused_symmetry,
            is_rough: false,
            is_skimmed: false,
        }
    }

    /// The candidates to two digits, as `8.7e13` or `1.2e483`.
    pub fn candidates_as_text(&self) -> String {
        if self.candidates.is_finite() {
            return format!("{:.1e}", self.candidates);
        }
        // The leading digits may round up to 10.
        let leading = format!("{:.1e}", libm::exp10(self.log10_candidates.fract()));
        let carry = f64::from(leading.ends_with('1'));
        format!("{}e{}", &leading[..3], self.log10_candidates.floor() + carry)
    }

    /// Those of planning and of searching.
    pub fn whole_seconds(&self) -> f64 {
        self.planning_seconds + self.core_seconds
    }

    /// Whether the search is small enough to be started; `None` if the estimate is too rough to tell.
    pub fn is_within_reach(&self) -> Option<bool> {
        let margin = if self.is_rough { MOST_ROUGHNESS } else { 1.0 };
        let gain = if self.is_skimmed { MOST_GAIN_OF_COMPRESSIONS } else { margin };
        let fits = |factor: f64| factor * self.candidates <= MAX_CANDIDATES;
        (fits(margin) == fits(1.0 / gain)).then(|| fits(1.0))
    }
}
