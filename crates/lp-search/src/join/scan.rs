//! Runs the sieve over a side's candidates on several threads, and hands on the survivors.

use std::ops::{AddAssign, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::side::Side;
use crate::cost;
use crate::error::SearchError;
use crate::sieve::{BLOCK, LEFT_BATCH, Sieve};
use crate::space::{Cursor, Spectrum, Terms};
use crate::threads;
use crate::watch::Watch;

/// Candidates that a thread takes at a time: a few milliseconds, against which filling the sieve's
/// table is cheap, and within which a search can stop.
const MAX_CHUNK: u64 = 1 << 27;

/// Below this, sharing a scan between threads costs more than it saves.
const MIN_CHUNK: u64 = 1 << 19;

/// Survivors handed on at a time, enough to hide the latency of memory.
const MIN_BATCH: usize = 512;

/// The most survivors in a batch.
pub(super) const MAX_BATCH: usize = MIN_BATCH + LEFT_BATCH * BLOCK;

/// A candidate that passed the sieve.
#[derive(Clone, Copy)]
pub(crate) struct Sifted {
    pub(super) psds: [u32; 2],
    pub(crate) number: u64,
}

/// What a scan has visited, counted from the lists that the sieve was really given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) candidates: u128,
    pub(crate) survivors: u128,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.candidates += other.candidates;
        self.survivors += other.survivors;
    }
}

/// The threads that work on one join: a sieve for each.
pub(crate) struct Crew<'a> {
    pub(crate) sieves: &'a mut [Sieve],
    pub(crate) watch: &'a Watch<'a>,
}

/// Sifts the pending candidates until none is left or `sink` refuses a batch. What the sink has not
/// accepted stays pending and is not counted.
pub(super) fn scan<const V: usize>(
    side: &Side<V>,
    spectrum: &Spectrum<V>,
    pending: &mut Vec<Range<u64>>,
    crew: &mut Crew,
    sink: impl Fn(&[Sifted]) -> bool + Sync,
) -> Result<Tally, SearchError> {
    pending.retain(|range| !range.is_empty());
    let total: u64 = pending.iter().map(|range| range.end - range.start).sum();
    let threads = crew.sieves.len().min(total.div_ceil(MIN_CHUNK) as usize);
    let chunks = if threads > 1 { 16 * threads as u64 } else { 1 };
    let chunk = (total / chunks).clamp(MIN_CHUNK, MAX_CHUNK);

    let (pending, is_full, watch) = (Mutex::new(pending), AtomicBool::new(false), crew.watch);
    let next_chunk = || {
        let mut pending = pending.lock().expect("no thread panics");
        let range = pending.pop()?;
        let end = side.row_boundary(range.start + chunk).min(range.end);
        pending.extend(Some(end..range.end).filter(|rest| !rest.is_empty()));
        Some(range.start..end)
    };
    let tallies = threads::each(&mut crew.sieves[..threads], |sieve| {
        let mut scanner = Scanner::new(side, spectrum, sieve);
        while !is_full.load(Relaxed)
            && let Some(chunk) = next_chunk()
        {
            watch.check()?;
            let reached =
                scanner.sift(chunk.clone(), &|batch| watch.check().is_ok() && sink(batch));
            watch.count(reached - chunk.start);
            if reached < chunk.end {
                watch.check()?;
                is_full.store(true, Relaxed);
                pending.lock().expect("no thread panics").push(reached..chunk.end);
            }
        }
        Ok(scanner.tally)
    })?;
    let mut total = Tally::default();
    tallies.into_iter().for_each(|tally| total += tally);
    Ok(total)
}

/// One thread's part in a scan.
struct Scanner<'a, const V: usize> {
    side: &'a Side<V>,
    spectrum: &'a Spectrum<V>,
    sieve: &'a mut Sieve,
    left: Terms<V>,
    right: Terms<V>,
    /// The start of the block that `right` and the sieve hold, and its number of entries.
    loaded: Option<(u64, usize)>,
    batch: Vec<Sifted>,
    tally: Tally,
}

impl<'a, const V: usize> Scanner<'a, V> {
    fn new(side: &'a Side<V>, spectrum: &'a Spectrum<V>, sieve: &'a mut Sieve) -> Self {
        let (left, right) = (Terms::zeros(LEFT_BATCH), Terms::zeros(BLOCK));
        let (batch, tally) = (Vec::new(), Tally::default());
        Self { side, spectrum, sieve, left, right, loaded: None, batch, tally }
    }

    /// Returns the number up to which the sink has accepted the survivors.
    fn sift(&mut self, chunk: Range<u64>, sink: &impl Fn(&[Sifted]) -> bool) -> u64 {
        let (bound, field) = (self.spectrum.bound, self.spectrum.field);
        let (mut accepted, mut next, mut visited) = (chunk.start, chunk.start, 0);
        self.batch.clear();
        while next < chunk.end {
            let (space, block) = self.side.block_at(next);
            let width = block.width();
            let rights = match self.loaded {
                Some((start, rights)) if start == block.start => rights,
                _ => {
                    let mut cursor =
                        Cursor::new(&space.right, self.spectrum, block.state, block.rights.start);
                    let rights = cursor.read(width as usize, &mut self.right);
                    let (grid, _) =
                        cost::best_grid(block.lefts as f64, width as f64, bound.frequencies);
                    self.sieve.load(&self.right.points[..rights], bound, grid);
                    self.loaded = Some((block.start, rights));

                    rights
                }
            };
            let rows =
                (next - block.start) / width..block.lefts.min((chunk.end - block.start) / width);
            let mut cursor = Cursor::new(&space.left, self.spectrum, block.state, rows.start);
            for first in rows.clone().step_by(LEFT_BATCH) {
                let wanted = (rows.end - first).min(LEFT_BATCH as u64);
                let lefts = cursor.read(wanted as usize, &mut self.left);
                let left = self.left.points.first_chunk().expect("a batch of points");
                let right = self.right.points.first_chunk().expect("a block of points");
                let survivors = self.sieve.sift((left, lefts), (right, rights), bound);
                let (left, right) =
                    (&self.left.residues[..LEFT_BATCH], &self.right.residues[..BLOCK]);
                let sifted = survivors.iter().map(|sum| Sifted {
                    psds: field.psds(left[sum.left()], right[sum.right()]),
                    number: next + sum.left() as u64 * width + sum.right() as u64,
                });
                match self.spectrum.window {
                    None => self.batch.extend(sifted),
                    Some(window) => {
                        self.batch.extend(sifted.filter(|one| window.holds(one.psds[0], &field)))
                    }
                }
                (next, visited) = (next + wanted * width, visited + lefts * rights);

                if self.batch.len() >= MIN_BATCH || next == chunk.end {
                    if !sink(&self.batch) {
                        return accepted;
                    }
                    let (candidates, survivors) = (visited as u128, self.batch.len() as u128);
                    self.tally += Tally { candidates, survivors };
                    self.batch.clear();
                    (accepted, visited) = (next, 0);
                }
            }
        }
        accepted
    }
}
