//! When a search is finished.

use std::num::NonZeroUsize;

/// When a search is finished. Every search also ends when no candidate is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// At its first pair. The most promising work comes first.
    FirstPair,
    /// When every candidate has been visited.
    AllClasses,
    /// At this many classes. The most promising work comes first.
    Classes(NonZeroUsize),
    /// At this many classes. The work comes in a random order, which the [seed](crate::Settings::with_seed) decides.
    /// Every job has the same chance to be early, and gives all its classes.
    Sample(NonZeroUsize),
}

impl Goal {
    /// The number of classes that ends the search, if any does.
    pub fn count(self) -> Option<usize> {
        match self {
            Self::FirstPair => Some(1),
            Self::AllClasses => None,
            Self::Classes(count) | Self::Sample(count) => Some(count.get()),
        }
    }

    /// The goal of the run folder. A count only stops one run, so the folder can go on to more classes, or to all.
    #[must_use]
    pub fn of_folder(self) -> Self {
        if self == Self::FirstPair { self } else { Self::AllClasses }
    }

    /// The share of some work after which the goal is due, if all of that work should give so many classes.
    pub(crate) fn share_of_work(self, classes: f64) -> f64 {
        self.count().map_or(1.0, |count| (count as f64 / classes).min(1.0))
    }

    /// Whether the best tasks of every batch come before the others.
    pub(crate) fn takes_the_best_first(self) -> bool {
        matches!(self, Self::FirstPair | Self::Classes(_))
    }
}
