//! Writing a journal. Each run has a new one of its own, so nothing is locked or overwritten.

use std::collections::BTreeSet;
use std::mem;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lp_core::AnyPair;
use lp_journal::{Series, Shard, WorkSet, Writer, checksum};

use super::RunError;
use super::record::{Done, Record};
use crate::plan::Plan;
use crate::pool::{COUNTING, Tally};
use crate::provenance::Provenance;
use crate::run::Report;
use crate::settings::Settings;

/// Finished work waits for the disk at most one part in `WAIT_SHARE` of the time run so far, and at most
/// `LONGEST_WAIT`. Longer waits make shorter journals, and lose more to a kill.
const WAIT_SHARE: u32 = 10;
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// A piece ends once it has taken `PIECE_SECONDS`, summed over the threads, or else one part in `PIECES` of the
/// plan's estimate if that is more. Shorter pieces let an audit sample more of them, and make longer journals.
const PIECE_SECONDS: f64 = 2.0;
const PIECES: f64 = 4000.0;

/// The record of one run. It gathers pairs and finished work in memory until it is given a file.
///
/// After an error it must not be used again: a pair may be missing from the file.
pub(super) struct Journal<'a> {
    file: Option<JournalFile>,
    settings: &'a Settings,
    shard: Option<Shard>,
    /// All pairs that this run has met, even if other journals hold them too: those may be lost.
    pairs: BTreeSet<AnyPair>,
    /// The pieces that have ended, and are not yet in the file.
    waiting: Vec<Done>,
    /// The finished work of the piece under way, and its tally.
    work: WorkSet,
    tally: Tally,
    /// The run time after which a piece ends.
    piece_milliseconds: u64,
    /// When the last piece ended, counted from the start.
    last_piece_milliseconds: u64,
    start: Instant,
    last_write: Instant,
}

impl<'a> Journal<'a> {
    pub(super) fn in_memory(plan: &Plan, shard: Option<Shard>, settings: &'a Settings) -> Self {
        let (pairs, waiting, work, tally) = Default::default();
        let seconds = PIECE_SECONDS.max(plan.estimate().core_seconds / PIECES);
        let start = Instant::now();
        Self {
            file: None,
            settings,
            shard,
            pairs,
            waiting,
            work,
            tally,
            piece_milliseconds: (1e3 * seconds / settings.threads() as f64) as u64,
            last_piece_milliseconds: 0,
            start,
            last_write: start,
        }
    }

    pub(super) fn has_file(&self) -> bool {
        self.file.is_some()
    }

    /// Makes a file in the folder whose manifest has this id, and writes all that was gathered so far.
    pub(super) fn create_file(&mut self, folder: &Path, id: u32) -> Result<(), RunError> {
        let path = lp_journal::new_journal_in(folder);
        let writer = Writer::create(&path, id).map_err(RunError::writing(&path))?;
        let file = self.file.insert(JournalFile { path, writer, pairs_checksum: 0 });
        let Provenance { version, build, machine } = Provenance::here(self.settings);
        let shard = self.shard.map(|shard| shard.to_string());
        file.append(&Record::Start { version, shard, build, machine, counting: Some(COUNTING) })?;
        self.pairs.iter().try_for_each(|pair| file.append_pair(pair))?;
        self.write_work_if(true)
    }

    /// A pair is written at once and reaches the disk by the next tick. Work is gathered.
    pub(super) fn enter(&mut self, report: &Report) -> Result<(), RunError> {
        match report {
            Report::Pair(pair, _) if self.pairs.contains(pair) => Ok(()),
            Report::Pair(pair, _) => {
                self.pairs.insert(pair.clone());
                self.file.as_mut().map_or(Ok(()), |file| file.append_pair(pair))
            }
            Report::Finished { work, tally } => {
                self.work.extend(work.ranges());
                self.tally += *tally;
                if self.milliseconds_of_piece() >= self.piece_milliseconds {
                    self.end_piece();
                }
                Ok(())
            }
            Report::Tick { .. } => {
                let wait = LONGEST_WAIT.min(self.start.elapsed() / WAIT_SHARE);
                self.write_work_if(self.last_write.elapsed() >= wait)
            }
        }
    }

    /// Records the work that still waits, and the time since the last piece.
    pub(super) fn close(mut self) -> Result<(), RunError> {
        self.end_piece();
        self.write_work_if(true)
    }

    fn milliseconds_of_piece(&self) -> u64 {
        self.start.elapsed().as_millis() as u64 - self.last_piece_milliseconds
    }

    fn end_piece(&mut self) {
        let Tally { jobs, candidates, survivors, digest } = mem::take(&mut self.tally);
        let (work, series) = Series::fold(&mem::take(&mut self.work));
        let milliseconds = self.milliseconds_of_piece();
        self.last_piece_milliseconds += milliseconds;
        self.waiting.push(Done {
            work,
            series,
            jobs: Some(jobs),
            candidates,
            survivors,
            digest: Some(digest),
            milliseconds,
            threads: u32::try_from(self.settings.threads()).unwrap_or(u32::MAX),
            double_checked: self.settings.double_check,
            pairs: 0,
        });
    }

    /// Sees that the pairs have reached the disk, and then all finished work if that is due.
    fn write_work_if(&mut self, is_due: bool) -> Result<(), RunError> {
        if is_due && self.has_file() && !self.work.is_empty() {
            self.end_piece();
        }
        let Some(file) = &mut self.file else { return Ok(()) };
        file.sync()?;
        if is_due && !self.waiting.is_empty() {
            self.last_write = Instant::now();
            for done in self.waiting.drain(..) {
                file.append(&Record::Done(Done { pairs: file.pairs_checksum, ..done }))?;
            }
        }
        file.sync()
    }
}

struct JournalFile {
    path: PathBuf,
    writer: Writer,
    /// The checksum of the pairs that were written, in their order.
    pairs_checksum: u32,
}

impl JournalFile {
    fn append_pair(&mut self, pair: &AnyPair) -> Result<(), RunError> {
        let text = pair.to_string();
        self.pairs_checksum = checksum(self.pairs_checksum, &text);
        self.append(&Record::Pair(text))
    }

    fn append(&mut self, record: &Record) -> Result<(), RunError> {
        self.writer.append(record).map_err(RunError::writing(&self.path))
    }

    fn sync(&mut self) -> Result<(), RunError> {
        self.writer.sync().map_err(RunError::writing(&self.path))
    }
}
