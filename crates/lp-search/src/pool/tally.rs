//! What some jobs have visited and kept. A run folder records it, and an audit compares it.

use std::iter::Sum;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

/// The number of a way to count candidates and survivors, and to digest the survivors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Counting(pub(crate) u64);

/// The counting of this build. A change that gives some job of a stored route another tally must raise it, and
/// `Lift::counts_alike_since` of the lifts that it touches. Otherwise an audit would reject honest records.
pub(crate) const COUNTING: Counting = Counting(4);

/// What some jobs have visited, counted from the lists that were really read. It depends on the route and the jobs
/// alone, and not on the kernel, the threads or the memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// The jobs that the plan can name beforehand. A batch of a stream is one, with the jobs of all its tasks.
    pub(crate) jobs: u64,
    pub(crate) candidates: u128,
    pub(crate) survivors: u128,
    pub(crate) digest: Digest,
}

/// The sum, modulo 2^64, of a hash of each survivor. So the order of the survivors does not matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Digest(pub(crate) u64);

impl Digest {
    /// The digest of the survivors with these marks, which are hashes already.
    pub(crate) fn of_marks(marks: impl Iterator<Item = u64>) -> Self {
        Self(marks.fold(0, u64::wrapping_add))
    }

    /// The digest of one survivor that has no mark, from words that describe it.
    pub(crate) fn of_words(words: impl IntoIterator<Item = u64>) -> Self {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(GOLDEN_RATIO).rotate_left(29);
        Self(words.into_iter().fold(1, mix))
    }
}

impl Tally {
    /// The tally of some candidates, of which those with these marks survived.
    pub(crate) fn sifted(candidates: u128, marks: impl ExactSizeIterator<Item = u64>) -> Self {
        Self {
            jobs: 0,
            candidates,
            survivors: marks.len() as u128,
            digest: Digest::of_marks(marks),
        }
    }

    /// The candidates and the survivors.
    pub(crate) fn counts(self) -> [u128; 2] {
        [self.candidates, self.survivors]
    }
}

/// The counts saturate, since a journal may hold any numbers.
impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.jobs = self.jobs.saturating_add(other.jobs);
        self.candidates = self.candidates.saturating_add(other.candidates);
        self.survivors = self.survivors.saturating_add(other.survivors);
        self.digest.0 = self.digest.0.wrapping_add(other.digest.0);
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total += tally);
        total
    }
}
