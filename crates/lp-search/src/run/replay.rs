//! Reading the journals of a folder. Only what is intact and verified counts.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lp_core::{BinarySequence, LegendrePair};
use lp_groups::canonical_pair;

use super::manifest::Manifest;
use super::record::{Batch, Record, checksum};
use super::{RunError, Shard, files, journal};
use crate::join::Tally;
use crate::problem::Problem;
use crate::work::WorkSet;

/// The lines of one journal that do not count. It prints as a sentence. Whatever work they held is
/// missing until a run does it again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    path: PathBuf,
    first_line: usize,
    lines: usize,
    cause: Cause,
}

/// In ascending order of harm.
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
    /// A batch that only repeats others adds nothing to the tally.
    fn add(&mut self, batch: &Batch) {
        let mut is_new = false;
        for &(start, end) in &batch.work {
            is_new |= self.work.within(start..end).next() != Some(start..end);
            self.work.insert(start..end);
        }
        if is_new {
            self.tally += Tally { candidates: batch.candidates, survivors: batch.survivors };
        }
    }
}

/// What the journals of a folder add up to.
#[derive(Clone, Debug, Default)]
pub(super) struct Replay {
    pub(super) classes: BTreeSet<LegendrePair>,
    pub(super) done: Account,
    /// The part that was double-checked; `None` if no run did that.
    pub(super) checked: Option<Account>,
    pub(super) run_time: Duration,
    pub(super) thread_time: Duration,
    pub(super) latest_shard: Option<Shard>,
    pub(super) damage: Vec<Damage>,
}

impl Replay {
    pub(super) fn read(folder: &Path, manifest: &Manifest) -> Result<Self, RunError> {
        let mut replay = Self::default();
        for path in journal::list(folder).map_err(RunError::reading(folder))? {
            replay.read_journal(&path, manifest).map_err(RunError::reading(&path))?;
        }
        Ok(replay)
    }

    fn read_journal(&mut self, path: &Path, manifest: &Manifest) -> io::Result<()> {
        let mut reader = BufReader::new(File::open(path)?);
        let (mut bytes, mut pairs_checksum, mut damage) = (Vec::new(), 0, None);
        for number in 1.. {
            bytes.clear();
            if reader.read_until(b'\n', &mut bytes)? == 0 {
                break;
            }
            let line = files::without_mark(&bytes);
            let outcome = match Record::from_line(line, manifest.id) {
                Some(record) => self.enter(record, manifest, &mut pairs_checksum),
                None if line.trim_ascii().is_empty() => Ok(()),
                None if line.ends_with(b"\n") => Err(Cause::Unreadable),
                None => Err(Cause::CutShort),
            };
            if let Err(cause) = outcome {
                let first =
                    || Damage { path: path.to_owned(), first_line: number, lines: 0, cause };
                let damage = damage.get_or_insert_with(first);
                damage.lines += 1;
                damage.cause = damage.cause.max(cause);
            }
        }
        self.damage.extend(damage);
        Ok(())
    }

    fn enter(
        &mut self,
        record: Record,
        manifest: &Manifest,
        pairs_checksum: &mut u32,
    ) -> Result<(), Cause> {
        match record {
            Record::Start { shard: None, .. } => {}
            Record::Start { shard: Some(shard), .. } => {
                self.latest_shard = Some(shard.parse().map_err(|_| Cause::Unreadable)?);
            }
            Record::Pair(text) => {
                let pair: LegendrePair = text.parse().map_err(|_| Cause::LostPair)?;
                if !self.classes.contains(&pair) && !is_class_of(&manifest.problem, &pair) {
                    return Err(Cause::LostPair);
                }
                self.classes.insert(pair);
                *pairs_checksum = checksum(*pairs_checksum, &text);
            }
            Record::Done(batch) => {
                let end_of_work = manifest.extent.work().end;
                if batch.work.iter().any(|&(start, end)| start >= end || end > end_of_work) {
                    return Err(Cause::Unreadable);
                }
                if batch.pairs != *pairs_checksum {
                    return Err(Cause::LostPair);
                }
                self.done.add(&batch);
                if batch.double_checked {
                    self.checked.get_or_insert_default().add(&batch);
                }
                let time = Duration::from_millis(batch.milliseconds);
                self.run_time = self.run_time.saturating_add(time);
                self.thread_time =
                    self.thread_time.saturating_add(time.saturating_mul(batch.threads));
            }
        }
        Ok(())
    }

    /// The tally of all finished work, in which a double check of it does not count again.
    pub(super) fn tally(&self) -> Tally {
        let whole = self.checked.as_ref().filter(|checked| checked.work == self.done.work);
        whole.unwrap_or(&self.done).tally
    }
}

/// Whether the pair is canonical, and has the problem's length and multipliers.
fn is_class_of(problem: &Problem, pair: &LegendrePair) -> bool {
    let l = problem.length().get();
    let is_fixed = |sequence: &BinarySequence| {
        let signs = sequence.signs();
        let fixes = |&multiplier: &usize| (0..l).all(|i| signs[i * multiplier % l] == signs[i]);
        problem.subgroup().elements().iter().all(fixes)
    };
    pair.length() == problem.length()
        && is_fixed(pair.a())
        && is_fixed(pair.b())
        && canonical_pair(pair, problem.equivalence()) == *pair
}
