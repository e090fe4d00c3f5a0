//! How much two folders of one search share, besides their classes.

use std::collections::BTreeSet;
use std::ffi::OsStr;

use itertools::Itertools;

use super::RunStatus;
use super::piece::Piece;
use crate::plan::Route;
use crate::run::Ending;

/// How the recorded work of two folders compares. It says how much their agreement shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// Some journal is in both, so one is no second opinion on the other.
    SameJournal,
    /// They follow different routes, which visit different candidates.
    OtherRoutes,
    /// They follow one route, but their counts cannot be compared. They cut or count the work in different ways, or
    /// one is unfinished, records some work twice or has no work.
    SameRoute,
    /// They did the same jobs, and record the same numbers of candidates and survivors.
    SameCounts,
    /// They did the same jobs, and record the same counts and the same digest of the survivors.
    SameDigest,
    /// They did the same jobs, but their counts or their digests differ. So one of them is wrong.
    Contradiction,
}

impl RunStatus {
    /// Compares the recorded work with that of another folder of the same problem.
    pub fn likeness_to(&self, other: &Self) -> Likeness {
        if !self.journal_names().is_disjoint(&other.journal_names()) {
            return Likeness::SameJournal;
        }
        let (one, two) = (&self.manifest, &other.manifest);
        let (are_alike, are_equal) = match one.routes().zip(two.routes()) {
            Some((first, second)) => (Route::are_alike(first, second), first == second),
            None => (one.id == two.id, one.id == two.id),
        };
        let Some(passes) = self.whole_pass().zip(other.whole_pass()).filter(|_| are_equal) else {
            return if are_alike { Likeness::SameRoute } else { Likeness::OtherRoutes };
        };
        let pieces = || passes.0.iter().chain(&passes.1);
        // Builds that count in different ways may differ with no fault. If their counts are equal, that still shows much.
        let count_alike = pieces().map(|piece| piece.counting).all_equal();
        let (first, second) = (self.replay.tally(), other.replay.tally());
        match count_alike && pieces().all(|piece| piece.digest.is_some()) {
            true if first == second => Likeness::SameDigest,
            false if first.counts() == second.counts() => Likeness::SameCounts,
            _ if count_alike => Likeness::Contradiction,
            _ => Likeness::SameRoute,
        }
    }

    /// The names of the journals that record work, without their extensions. No two runs have the same.
    fn journal_names(&self) -> BTreeSet<&[u8]> {
        let names = self.replay.pieces.iter().filter_map(|piece| piece.name.journal.file_name());
        names
            .filter_map(|name| OsStr::as_encoded_bytes(name).split(|&byte| byte == b'.').next())
            .collect()
    }

    /// The pieces that the totals come from, if they cover the search exactly once. A refuted search has none.
    fn whole_pass(&self) -> Option<Vec<&Piece>> {
        let is_double_checked = self.is_double_checked();
        let is_in_pass = |piece: &&Piece| piece.is_double_checked || !is_double_checked;
        let pieces = self.replay.pieces.iter().filter(is_in_pass).collect_vec();
        let width = pieces.iter().map(|piece| piece.work.width()).fold(0, u128::saturating_add);
        let end = self.manifest.weights.work().end;
        (self.ending() == Ending::Exhausted && width == end && end > 0).then_some(pieces)
    }
}
