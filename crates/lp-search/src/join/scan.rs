//! Runs the sieve over a side's candidates on several threads, and hands on the survivors.

use parking_lot::Mutex;
use std::ops::{ControlFlow, Range};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lp_sieve::{BLOCK, Filter, LEFT_BATCH};

use super::side::{Side, Spaces};
use crate::error::SearchError;
use crate::pool::{Tally, Watch, Worker, threads};
use lp_space::cost::best_grid;
use lp_space::{GROUP, LEFT, Mark, RIGHT, Space, Spectrum, SplitScratch, SplitSpace};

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
    pub(super) mark: u64,
    pub(crate) number: u64,
}

/// Takes a batch of survivors, or refuses it.
type Sink<'a> = &'a (dyn Fn(&[Sifted]) -> bool + Sync);

fn tally_of(candidates: u64, survivors: &[Sifted]) -> Tally {
    Tally::sifted(candidates.into(), survivors.iter().map(|sifted| sifted.mark))
}

/// Refuses a tally that has not visited every candidate exactly once.
pub(super) fn checked(tally: Tally, planned: u64) -> Result<Tally, SearchError> {
    SearchError::check_count(tally.candidates, planned.into()).map(|_| tally)
}

/// The threads of a scan.
pub(crate) type Threads<'a> = (&'a mut [Worker], &'a Watch<'a>);

/// A side, and how its survivors are handed on.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(super) side: &'a Side<'a>,
    spectrum: &'a Spectrum,
    mark: Mark,
    /// With a filter, only the survivors whose marks it knows are handed on.
    filter: Option<&'a Filter<'a>>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(side: &'a Side<'a>, spectrum: &'a Spectrum) -> Self {
        Self { side, spectrum, mark: Mark::Own, filter: None }
    }

    pub(super) fn marked(self, mark: Mark) -> Self {
        Self { mark, ..self }
    }

    pub(super) fn within(self, filter: &'a Filter<'a>) -> Self {
        Self { filter: Some(filter), ..self }
    }

    pub(super) fn numbers(&self) -> Range<u64> {
        0..self.side.size()
    }

    /// Sifts some candidates, which start and end between rows, for a sink that is never full.
    pub(crate) fn scan_all(
        self,
        numbers: Range<u64>,
        threads: &mut Threads,
        sink: impl Fn(&[Sifted]) + Sync,
    ) -> Result<Tally, SearchError> {
        let accept = |batch: &[Sifted]| {
            sink(batch);
            true
        };
        let planned = numbers.end - numbers.start;
        checked(self.scan(&mut vec![numbers], threads, &accept)?, planned)
    }

    /// Sifts the pending candidates until none is left or `sink` refuses a batch. What the sink has not
    /// accepted stays pending and is not counted.
    pub(super) fn scan(
        self,
        pending: &mut Vec<Range<u64>>,
        (workers, watch): &mut Threads,
        sink: Sink,
    ) -> Result<Tally, SearchError> {
        let (Self { side, spectrum, filter, .. }, watch) = (self, *watch);
        pending.retain(|range| !range.is_empty());
        let total: u64 = pending.iter().map(|range| range.end - range.start).sum();
        let threads = workers.len().min(total.div_ceil(MIN_CHUNK) as usize);
        let chunks = if threads > 1 { 16 * threads as u64 } else { 1 };
        let chunk = (total / chunks).clamp(MIN_CHUNK, MAX_CHUNK);

        let (pending, is_full) = (Mutex::new(pending), AtomicBool::new(false));
        let next_chunk = || {
            let mut pending = pending.lock();
            let range = pending.pop()?;
            let end = side.row_boundary(range.start + chunk).min(range.end);
            pending.extend(Some(end..range.end).filter(|rest| !rest.is_empty()));
            Some(range.start..end)
        };
        let tallies = threads::each(&mut workers[..threads], |worker| {
            let (batch, (prepared, loaded, tally)) =
                (Vec::with_capacity(2 * MIN_BATCH), Default::default());
            let mut scanner = Scanner { input: self, worker, prepared, loaded, batch, tally };
            let sink = |batch: &[Sifted]| {
                let known = filter.map(|filter| filter.known(batch, |sifted| sifted.mark));
                watch.check().is_ok() && sink(known.as_deref().unwrap_or(batch))
            };
            while !is_full.load(Relaxed)
                && let Some(chunk) = next_chunk()
            {
                watch.check()?;
                let reached = match (&side.spaces, spectrum.vectors) {
                    (Spaces::Split(all), _) => scanner.sift_split(all, chunk.clone(), &sink),
                    (_, 1) => scanner.sift::<1>(chunk.clone(), &sink),
                    (_, 2) => scanner.sift::<2>(chunk.clone(), &sink),
                    _ => scanner.sift::<3>(chunk.clone(), &sink),
                };
                watch.count(reached - chunk.start);
                if reached < chunk.end {
                    watch.check()?;
                    is_full.store(true, Relaxed);
                    pending.lock().push(reached..chunk.end);
                }
            }
            Ok(scanner.tally)
        })?;
        Ok(tallies.into_iter().sum())
    }
}

/// One thread's part in a scan.
struct Scanner<'a> {
    input: Input<'a>,
    worker: &'a mut Worker,
    /// The space whose lists the worker has ready.
    prepared: Option<&'a Space<'a>>,
    /// The start of the block that the worker's sieve holds, and its number of entries.
    loaded: Option<(u64, usize)>,
    batch: Vec<Sifted>,
    tally: Tally,
}

impl Scanner<'_> {
    /// Returns the number up to which the sink has accepted the survivors.
    fn sift<const V: usize>(&mut self, chunk: Range<u64>, sink: Sink) -> u64 {
        let Worker { kernel, sieve, ready, left, right, .. } = &mut *self.worker;
        let Input { side, spectrum, mark, .. } = self.input;
        let (kernel, bound) = (*kernel, spectrum.bound);
        let (mut accepted, mut next, mut visited) = (chunk.start, chunk.start, 0);
        left.reserve::<V>(LEFT_BATCH);
        right.reserve::<V>(BLOCK);
        self.batch.clear();
        while next < chunk.end {
            let (space, block) = side.block_at(next);
            if !self.prepared.replace(space).is_some_and(|before| ptr::eq(before, space)) {
                space.prepare::<V>(spectrum, ready, kernel);
            }
            let cursor =
                |half, skip| space.cursor::<V>((spectrum, ready), half, (block.bucket, skip));
            let width = block.width();
            let rights = match self.loaded {
                Some((start, rights)) if start == block.start => rights,
                _ => {
                    let rights =
                        cursor(RIGHT, block.rights.start).read(width as usize, right, kernel);
                    let (grid, _) = best_grid(block.lefts as f64, width as f64, bound.frequencies);
                    sieve.load(&right.points::<V>()[..rights], bound, grid);
                    self.loaded = Some((block.start, rights));
                    rights
                }
            };
            let rows =
                (next - block.start) / width..block.lefts.min((chunk.end - block.start) / width);
            let mut cursor = cursor(LEFT, rows.start);
            for first in rows.clone().step_by(LEFT_BATCH) {
                let wanted = (rows.end - first).min(LEFT_BATCH as u64);
                let lefts = cursor.read(wanted as usize, left, kernel);
                let left_points = left.points::<V>().first_chunk().expect("a batch of points");
                let right_points = right.points().first_chunk().expect("a block of points");
                let survivors = sieve.sift((left_points, lefts), (right_points, rights), bound);
                let (left, right) = (&left.residues[..LEFT_BATCH], &right.residues[..BLOCK]);
                let batch = &mut self.batch;
                lp_sieve::vectorised(
                    kernel,
                    #[inline(always)]
                    move || {
                        for group in survivors.chunks(GROUP) {
                            let terms =
                                group.iter().map(|sum| [&left[sum.left()], &right[sum.right()]]);
                            let marks = spectrum.marks(mark, terms);
                            batch.extend(group.iter().zip(&marks).map(|(sum, &mark)| Sifted {
                                mark,
                                number: next + sum.left() as u64 * width + sum.right() as u64,
                            }));
                        }
                    },
                );
                (next, visited) = (next + wanted * width, visited + lefts * rights);

                if self.batch.len() >= MIN_BATCH || next == chunk.end {
                    if !sink(&self.batch) {
                        return accepted;
                    }
                    self.tally += tally_of(visited as u64, &self.batch);
                    self.batch.clear();
                    (accepted, visited) = (next, 0);
                }
            }
        }
        accepted
    }

    /// As [`Scanner::sift`], for split spaces, which mark their survivors themselves.
    fn sift_split(&mut self, spaces: &[SplitSpace], chunk: Range<u64>, sink: Sink) -> u64 {
        let Self { input: Input { side, mark, .. }, worker, batch, tally, .. } = self;
        let Worker { kernel, split, .. } = worker;
        let scratch = split.get_or_insert_with(|| SplitScratch::new(*kernel));
        let mut accepted = chunk.start;
        while accepted < chunk.end {
            let ((index, start), mut candidates) = (side.space_at(accepted), 0);
            let end = chunk.end.min(start + spaces[index].size());
            let mut hand_on = |batch: &mut Vec<Sifted>, candidates: u64| {
                if !sink(batch) {
                    return ControlFlow::Break(());
                }
                *tally += tally_of(candidates, batch);
                batch.clear();
                ControlFlow::Continue(())
            };
            batch.clear();
            let flow =
                spaces[index].sift(accepted - start..end - start, *mark, scratch, &mut |visit| {
                    let sifted =
                        |&[mark, number]: &[u64; 2]| Sifted { mark, number: start + number };
                    batch.extend(visit.survivors.iter().map(sifted));
                    candidates += visit.candidates;
                    if batch.len() >= MIN_BATCH {
                        hand_on(batch, std::mem::take(&mut candidates))?;
                        accepted = start + visit.reached;
                    }
                    ControlFlow::Continue(())
                });
            if flow.is_break() || hand_on(batch, candidates).is_break() {
                break;
            }
            accepted = end;
        }
        accepted
    }
}
