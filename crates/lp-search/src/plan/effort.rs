//! What planning may spend on one list.

use crate::any_problem::AnyProblem;

/// The cycles for a list when many problems are compared.
const GLANCE: f64 = 2e8;

/// The same for one that may be empty.
pub(super) const REFUTATION: f64 = 1.5e9;

/// Twists are many, and get this share of those.
const FOR_A_TWIST: f64 = 0.12;

/// An exact survey spends this many times as much on a refutation.
const PATIENCE_FOR_ONE: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    /// No dearer list is part of a plan.
    pub(crate) cycles: f64,
    /// The vectors that a list may hold, which bounds its memory.
    pub(crate) members: usize,
    /// A dearer list is only supposed to be made, which leaves a rough plan that cannot be run.
    pub(crate) patience: f64,
    /// For a list that the plan does not need, but that may be empty.
    pub(crate) for_refutation: f64,
    /// Whether an unpromising problem is estimated without any compression.
    pub(crate) skims: bool,
    /// No level with more orbits is tried for a refutation alone.
    pub(crate) refuting_orbits: usize,
}

impl Effort {
    /// For a search.
    pub(crate) const FULL: Self = Self {
        cycles: 7e10,
        members: 1 << 17,
        patience: f64::INFINITY,
        for_refutation: 0.0,
        skims: false,
        refuting_orbits: usize::MAX,
    };

    /// The cycles that it waits for a list that the plan wants.
    pub(super) fn for_list(self, may_be_empty: bool) -> f64 {
        if may_be_empty { self.patience.max(self.for_refutation) } else { self.patience }
    }

    /// It makes the choices of a search, but unless it `is_exact` it does not wait for a long list.
    pub(crate) fn of_survey(problem: &AnyProblem, is_exact: bool) -> Self {
        let share = if problem.twist().is_some() { FOR_A_TWIST } else { 1.0 };
        match is_exact {
            true => Self { for_refutation: PATIENCE_FOR_ONE * share * REFUTATION, ..Self::FULL },
            false => {
                Self { patience: share * GLANCE, for_refutation: share * REFUTATION, ..Self::FULL }
            }
        }
    }
}
