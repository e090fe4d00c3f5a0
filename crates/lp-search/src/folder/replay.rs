//! Reading the journals of a folder. Only what is intact and verified counts.

use std::collections::BTreeSet;
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use lp_core::{AnyPair, QuaternarySequence};
use lp_journal::{Line, Shard, WorkSet, checksum};

use super::RunError;
use super::format_1;
use super::manifest::Manifest;
use super::piece::{Piece, PieceName};
use super::record::Record;
use crate::pool::{Counting, Tally};
use crate::problem::AnyProblem;
use crate::provenance::Provenance;

/// The lines of one journal that do not count. It prints as a sentence. Whatever work they held is
/// missing until a run does it again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    path: PathBuf,
    first_line: usize,
    lines: usize,
    cause: Cause,
}

/// What is wrong with a line, in ascending order of harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    CutShort,
    Unreadable,
    LostPair,
}

impl fmt::Display for Damage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, first_line, lines, cause } = self;
        let cause = match cause {
            Cause::CutShort => "the last record is cut short, or is still being written",
            Cause::Unreadable => "a record is damaged, or belongs to another search",
            Cause::LostPair => "a pair is damaged or missing, which voids the work after it",
        };
        let count =
            if *lines == 1 { "1 line does".to_owned() } else { format!("{lines} lines do") };
        write!(formatter, "{}, line {first_line}: {cause}; {count} not count", path.display())
    }
}

/// Finished work, and what it held.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub(super) work: WorkSet,
    pub(super) tally: Tally,
}

impl Account {
    /// A piece that only repeats others adds nothing to the tally.
    fn add(&mut self, piece: &Piece) {
        if !piece.work.ranges().all(|range| self.work.covers(range)) {
            self.work.extend(piece.work.ranges());
            self.tally += piece.tally();
        }
    }
}

/// What the journals of a folder add up to.
#[derive(Clone, Debug, Default)]
pub(super) struct Replay {
    pub(super) classes: BTreeSet<AnyPair>,
    /// Every piece that counts.
    pub(super) pieces: Vec<Piece>,
    pub(super) done: Account,
    /// The part that was double-checked; `None` if no run did that.
    pub(super) checked: Option<Account>,
    pub(super) run_time: Duration,
    pub(super) thread_time: Duration,
    pub(super) latest_shard: Option<Shard>,
    pub(super) provenance: Vec<Provenance>,
    pub(super) damage: Vec<Damage>,
    /// In a folder that is continued, the tasks of which format 1 did only a part.
    pub(super) cut_tasks: Vec<u64>,
}

/// What the lines of a journal so far mean for its next.
struct Reading {
    journal: Arc<Path>,
    pairs_checksum: u32,
    counting: Option<Counting>,
}

impl Replay {
    pub(super) fn read(folder: &Path, manifest: &Manifest) -> Result<Self, RunError> {
        let (mut replay, mut current) = (Self::default(), Vec::new());
        for path in lp_journal::journals_in(folder).map_err(RunError::reading(folder))? {
            replay.read_journal(&path, manifest, &mut current).map_err(RunError::reading(&path))?;
        }
        if let Some(continuation) = manifest.continues() {
            replay.cut_tasks = format_1::partly_done(&replay.done.work);
            for account in std::iter::once(&mut replay.done).chain(&mut replay.checked) {
                account.work = continuation.counted(&account.work);
            }
        }
        current.into_iter().for_each(|piece| replay.add(piece));
        Ok(replay)
    }

    /// Books the work under a manifest that is continued, and leaves that under this one in `current`.
    fn read_journal(
        &mut self,
        path: &Path,
        manifest: &Manifest,
        current: &mut Vec<Piece>,
    ) -> io::Result<()> {
        let ids = [manifest.id, manifest.continues().map_or(manifest.id, |older| older.id)];
        let mut reading = Reading { journal: path.into(), pairs_checksum: 0, counting: None };
        let mut damage = None;
        lp_journal::read_journal(path, &ids, |number, line| {
            let outcome = match line {
                Line::Intact(record, id) => {
                    let is_current = id == manifest.id;
                    let entered = self.enter((number, record), manifest, is_current, &mut reading);
                    entered.map(|piece| match piece {
                        Some(piece) if !is_current => self.add(piece),
                        piece => current.extend(piece),
                    })
                }
                Line::Damaged => Err(Cause::Unreadable),
                Line::CutShort => Err(Cause::CutShort),
            };
            if let Err(cause) = outcome {
                let first =
                    || Damage { path: path.to_owned(), first_line: number, lines: 0, cause };
                let damage = damage.get_or_insert_with(first);
                damage.lines += 1;
                damage.cause = damage.cause.max(cause);
            }
        })?;
        self.damage.extend(damage);
        Ok(())
    }

    /// Books a start or a pair, and returns a piece of work if it counts.
    fn enter(
        &mut self,
        (line, record): (usize, Record),
        manifest: &Manifest,
        is_current: bool,
        reading: &mut Reading,
    ) -> Result<Option<Piece>, Cause> {
        match record {
            Record::Start { version, shard, build, machine, counting } => {
                reading.counting = counting;
                if let Some(shard) = shard {
                    self.latest_shard = Some(shard.parse().map_err(|_| Cause::Unreadable)?);
                }
                let provenance = Provenance { version, build, machine };
                if !self.provenance.contains(&provenance) {
                    self.provenance.push(provenance);
                }
            }
            Record::Pair(text) => {
                let (kind, group) = (manifest.problem.kind(), manifest.problem.group().clone());
                let pair = AnyPair::parse(kind, group, &text).map_err(|_| Cause::LostPair)?;
                if !self.classes.contains(&pair) && !is_class_of(&manifest.problem, &pair) {
                    return Err(Cause::LostPair);
                }
                self.classes.insert(pair);
                reading.pairs_checksum = checksum(reading.pairs_checksum, &text);
            }
            Record::Done(done) => {
                let of_format = Counting(if is_current { manifest.format } else { 1 });
                let counting = reading.counting.map_or(of_format, |stated| stated.max(of_format));
                let has_its_pairs = done.pairs == reading.pairs_checksum;
                let name = PieceName { journal: reading.journal.clone(), line };
                let piece = Piece::new(name, done, counting).ok_or(Cause::Unreadable)?;
                let has_its_end =
                    is_current || manifest.continues().is_some_and(|older| older.same_tasks);
                let end = manifest.weights.work().end;
                if has_its_end && piece.work.ranges().any(|range| range.end > end) {
                    return Err(Cause::Unreadable);
                }
                return has_its_pairs.then_some(Some(piece)).ok_or(Cause::LostPair);
            }
        }
        Ok(None)
    }

    fn add(&mut self, piece: Piece) {
        self.done.add(&piece);
        if piece.is_double_checked {
            self.checked.get_or_insert_default().add(&piece);
        }
        self.run_time = self.run_time.saturating_add(piece.run_time);
        self.thread_time = self.thread_time.saturating_add(piece.thread_time);
        self.pieces.push(piece);
    }

    /// The tally of all finished work, in which a double check of it does not count again.
    pub(super) fn tally(&self) -> Tally {
        let whole = self.checked.as_ref().filter(|checked| checked.work == self.done.work);
        whole.unwrap_or(&self.done).tally
    }
}

/// Whether the pair is canonical and, where its canonical form shows them, has the problem's multipliers.
fn is_class_of(problem: &AnyProblem, pair: &AnyPair) -> bool {
    let is_fixed = |sequence: &QuaternarySequence| {
        let entries = sequence.exponents();
        let fixes = |table: &[u16]| {
            table.iter().zip(entries).all(|(&image, entry)| entries[usize::from(image)] == *entry)
        };
        problem.multipliers()[0].tables().all(fixes)
    };
    (problem.subgroup().is_none() || pair.sequences().iter().all(is_fixed))
        && problem.classifier.canonical(pair, problem.equivalence()).as_ref() == Some(pair)
}
