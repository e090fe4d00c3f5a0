//! The checks of an audit that repeat no work: no two pieces overlap, and each has the jobs of the plan.

use std::collections::BTreeMap;

use lp_journal::WorkSet;

use super::fault::Fault;
use crate::error::SearchError;
use crate::folder::piece::Piece;
use crate::plan::Plan;
use crate::pool::Watch;

/// The first piece that has work of an earlier one. A double check may repeat work that had none, and a folder of
/// format 1 is continued by repeating some work, so each such pass stands alone.
pub(super) fn overlap(pieces: &[Piece]) -> Option<Fault> {
    let pass = |piece: &Piece| (piece.is_double_checked, piece.is_of_format_1());
    let mut passes = BTreeMap::<_, WorkSet>::new();
    let piece = pieces.iter().find(|piece| {
        let covered = passes.entry(pass(piece)).or_default();
        let is_repeat = covered.overlaps(&piece.work);
        covered.extend(piece.work.ranges());
        is_repeat
    })?;
    let earlier = pieces
        .iter()
        .find(|other| pass(other) == pass(piece) && other.work.overlaps(&piece.work))?;
    Some(Fault::CountedTwice { piece: piece.name.clone(), earlier: earlier.name.clone() })
}

/// The first piece that records another number of jobs than start in its ranges.
pub(super) fn unplanned(
    pieces: &[Piece],
    plan: &Plan,
    watch: &Watch,
) -> Result<Option<Fault>, SearchError> {
    for (piece, recorded) in pieces.iter().filter_map(|piece| Some((piece, piece.jobs?))) {
        watch.check()?;
        let planned = plan.jobs_in(&piece.work);
        if planned != recorded.into() {
            return Ok(Some(Fault::NotAsPlanned { piece: piece.name.clone(), recorded, planned }));
        }
    }
    Ok(None)
}
