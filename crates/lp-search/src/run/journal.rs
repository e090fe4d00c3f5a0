//! Writing a journal. Each run has a new one of its own, so nothing is locked or overwritten.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use lp_core::LegendrePair;

use super::record::{Batch, Record, checksum};
use super::{RunError, Shard, files};
use crate::execute::Report;
use crate::join::Tally;
use crate::settings::Settings;
use crate::work::WorkSet;

const EXTENSION: &str = "journal";

/// Finished work waits for the disk at most this share of the time run so far, and at most the
/// longest wait. Longer waits make shorter journals, and lose more to a kill.
const WAIT_SHARE: u32 = 10;
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// The journals in a folder, oldest first.
pub(super) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        // macOS puts a hidden companion beside each file that it copies.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && entry.path().extension().is_some_and(|extension| extension == EXTENSION) {
            paths.push(entry.path());
        }
    }
    paths.sort_unstable();
    Ok(paths)
}

/// After an error it must not be used again: a pair may be missing from the file.
pub(super) struct Journal<'a> {
    path: PathBuf,
    file: File,
    id: u32,
    settings: &'a Settings,
    /// All that this run has met, even if other journals hold them too: those may be lost.
    pairs: BTreeSet<LegendrePair>,
    pairs_checksum: u32,
    is_synced: bool,
    waiting: WorkSet,
    tally: Tally,
    start: Instant,
    last_batch: Instant,
}

impl<'a> Journal<'a> {
    pub(super) fn create(
        folder: &Path,
        id: u32,
        shard: Option<Shard>,
        settings: &'a Settings,
    ) -> Result<Self, RunError> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
        let path = folder.join(format!("{now:013}-{}.{EXTENSION}", files::unique_word()));
        let file = File::create_new(&path).map_err(RunError::writing(&path))?;
        let mut journal = Self {
            path,
            file,
            id,
            settings,
            pairs: BTreeSet::new(),
            pairs_checksum: 0,
            is_synced: true,
            waiting: WorkSet::default(),
            tally: Tally::default(),
            start: Instant::now(),
            last_batch: Instant::now(),
        };
        let version = env!("CARGO_PKG_VERSION").to_owned();
        journal.append(&Record::Start { version, shard: shard.map(|shard| shard.to_string()) })?;
        journal.sync()?;
        files::sync_folder(folder);
        Ok(journal)
    }

    /// A pair is written at once and reaches the disk by the next tick. Work is gathered.
    pub(super) fn enter(&mut self, report: &Report) -> Result<(), RunError> {
        match report {
            Report::Pair(pair) if self.pairs.contains(pair) => Ok(()),
            Report::Pair(pair) => {
                let text = pair.to_string();
                self.pairs.insert(pair.clone());
                self.pairs_checksum = checksum(self.pairs_checksum, &text);
                self.append(&Record::Pair(text))
            }
            Report::Finished { range, tally } => {
                self.waiting.insert(range.clone());
                self.tally += *tally;
                Ok(())
            }
            Report::Tick { .. } => {
                let wait = LONGEST_WAIT.min(self.start.elapsed() / WAIT_SHARE);
                let is_due = !self.waiting.is_empty() && self.last_batch.elapsed() >= wait;
                if is_due { self.write_batch() } else { self.sync() }
            }
        }
    }

    /// Records the work that still waits, and the time since the last batch.
    pub(super) fn close(mut self) -> Result<(), RunError> {
        self.write_batch()
    }

    fn write_batch(&mut self) -> Result<(), RunError> {
        // Pairs reach the disk before their work.
        self.sync()?;
        let Tally { candidates, survivors } = mem::take(&mut self.tally);
        let since = mem::replace(&mut self.last_batch, Instant::now());
        let work = mem::take(&mut self.waiting);
        self.append(&Record::Done(Batch {
            work: work.ranges().map(|range| (range.start, range.end)).collect(),
            candidates,
            survivors,
            milliseconds: (self.last_batch - since).as_millis() as u64,
            threads: u32::try_from(self.settings.threads()).unwrap_or(u32::MAX),
            double_checked: self.settings.double_check,
            pairs: self.pairs_checksum,
        }))?;
        self.sync()
    }

    fn append(&mut self, record: &Record) -> Result<(), RunError> {
        self.is_synced = false;
        let line = record.to_line(self.id);
        self.file.write_all(line.as_bytes()).map_err(RunError::writing(&self.path))
    }

    fn sync(&mut self) -> Result<(), RunError> {
        if !mem::replace(&mut self.is_synced, true) {
            self.file.sync_data().map_err(RunError::writing(&self.path))?;
        }
        Ok(())
    }
}
