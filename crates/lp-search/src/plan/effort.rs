//! What planning may spend on one list.

use crate::any_problem::AnyProblem;

/// The cycles for comparing many problems.
pub(super) const GLANCE: f64 = 5e8;

/// The same for twists, which are many, and whose lists take ten times their forecast to build.
const TWISTED_GLANCE: f64 = 2e7;

/// A survey of a single subgroup spends this many times as much on a refutation.
const PATIENCE_FOR_ONE: f64 = 15.0;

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
}

impl Effort {
    /// For a search.
    pub(crate) const FULL: Self =
        Self { cycles: 3e10, members: 1 << 17, patience: f64::INFINITY, for_refutation: 0.0 };

    /// It makes the choices of a search, but unless it `is_exact` it does not wait for a long list.
    pub(crate) fn of_survey(problem: &AnyProblem, is_exact: bool) -> Self {
        let glance = if problem.twist().is_some() { TWISTED_GLANCE } else { GLANCE };
        match is_exact {
            true => Self { for_refutation: PATIENCE_FOR_ONE * glance, ..Self::FULL },
            false => Self { patience: glance, for_refutation: glance, ..Self::FULL },
        }
    }
}
