//! The join: which survivors of one side are complementary to which of the other.
//!
//! One side's fingerprints go into a table and the other side streams past it. If the first does
//! not fit in memory, the rest of it waits for another round; nothing is ever dropped.

mod arena;
mod scan;
mod side;
mod slots;

use std::ops::Range;
use std::sync::Mutex;

pub(crate) use arena::Arena;
pub(crate) use scan::{Crew, Tally};
pub(crate) use side::Side;
pub(crate) use slots::Slots;

use self::arena::Rest;
use self::scan::{Sifted, scan};

use crate::error::SearchError;
use crate::fingerprint::fingerprint;
use crate::space::Spectrum;

/// Survivors gathered before the table is sized. A side with fewer gets a table of just the right
/// size; for a larger one they give the rate to expect.
const PILOT_SURVIVORS: usize = 1 << 16;

/// A search can stop between this many of a pilot's insertions.
const PILOT_BATCH: usize = 256;

/// How far a table is sized above the forecast. Too small a table is followed by another.
const FORECAST_MARGIN: f64 = 1.25;

/// The smallest table that a join can work with. It holds a pilot and any one batch.
pub(crate) const MIN_TABLE_BYTES: usize = 4 << 20;

/// Some of a side's candidates, by their numbers. It starts and ends between rows.
pub(crate) struct Slice<'a, const V: usize> {
    pub(crate) side: &'a Side<V>,
    pub(crate) numbers: Range<u64>,
}

impl<const V: usize> Slice<'_, V> {
    fn len(&self) -> u64 {
        self.numbers.end - self.numbers.start
    }

    /// Refuses a tally that has not visited every candidate exactly once.
    fn check(&self, tally: Tally) -> Result<Tally, SearchError> {
        let (visited, planned) = (tally.candidates, self.len().into());
        if visited == planned { Ok(tally) } else { Err(SearchError::Miscount { visited, planned }) }
    }

    /// Scans the whole slice for a sink that is never full.
    pub(crate) fn scan_all(
        &self,
        spectrum: &Spectrum<V>,
        crew: &mut Crew,
        sink: impl Fn(&[Sifted]) + Sync,
    ) -> Result<Tally, SearchError> {
        let accept = |batch: &[Sifted]| {
            sink(batch);
            true
        };
        self.check(scan(self.side, spectrum, &mut vec![self.numbers.clone()], crew, accept)?)
    }
}

/// Calls `on_match` with the numbers of every stored and streamed candidate that are complementary,
/// and of a few that are not. The tally counts each candidate once, however many rounds there are.
pub(crate) fn join<const V: usize>(
    [stored, streamed]: [Slice<V>; 2],
    spectrum: &Spectrum<V>,
    crew: &mut Crew,
    (arena, table_bytes): (&mut Arena, usize),
    on_match: impl Fn(u64, u64) + Sync,
) -> Result<Tally, SearchError> {
    let mut pending = vec![stored.numbers.clone()];
    let (mut stored_tally, mut streamed_tally) = (Tally::default(), Tally::default());
    while !pending.is_empty() {
        let (tables, tally) =
            store(&stored, &mut pending, spectrum, crew, arena.open(table_bytes)?)?;
        stored_tally += tally;
        // With no survivor on one side, the other has no partner and needs no visit.
        if tally.survivors > 0 {
            let wanted = |survivor: &Sifted| {
                fingerprint(survivor.psds.map(|psd| spectrum.field.complement(psd)))
            };
            streamed_tally = streamed.scan_all(spectrum, crew, |batch| {
                for table in &tables {
                    table.look_up(batch, wanted, |offset, survivor| {
                        on_match(stored.numbers.start + offset, survivor.number);
                    });
                }
            })?;
        }
    }
    streamed_tally += stored.check(stored_tally)?;
    Ok(streamed_tally)
}

/// Calls `on_match` with every candidate whose two fingerprinted PSDs are complementary.
pub(crate) fn self_match<const V: usize>(
    slice: Slice<V>,
    spectrum: &Spectrum<V>,
    crew: &mut Crew,
    on_match: impl Fn(u64) + Sync,
) -> Result<Tally, SearchError> {
    slice.scan_all(spectrum, crew, |batch| {
        let matches =
            |survivor: &&Sifted| spectrum.field.complement(survivor.psds[0]) == survivor.psds[1];
        batch.iter().filter(matches).for_each(|survivor| on_match(survivor.number));
    })
}

/// Stores as many of the pending candidates' survivors as fit, and leaves the others pending.
fn store<'a, const V: usize>(
    slice: &Slice<V>,
    pending: &mut Vec<Range<u64>>,
    spectrum: &Spectrum<V>,
    crew: &mut Crew,
    mut memory: Rest<'a>,
) -> Result<(Vec<Slots<'a>>, Tally), SearchError> {
    let pilot = Mutex::new(Vec::new());
    let mut tally = scan(slice.side, spectrum, pending, crew, |batch| {
        let mut pilot = pilot.lock().expect("no thread panics");
        let has_room = pilot.len() < PILOT_SURVIVORS;
        if has_room {
            pilot.extend_from_slice(batch);
        }
        has_room
    })?;
    let mut pilot = pilot.into_inner().expect("no thread panics");

    let entry =
        |survivor: &Sifted| (fingerprint(survivor.psds), survivor.number - slice.numbers.start);
    let mut tables = Vec::new();
    loop {
        let to_come: u64 = pending.iter().map(|range| range.end - range.start).sum();
        let rate = tally.survivors as f64 / tally.candidates.max(1) as f64;
        let forecast = (FORECAST_MARGIN * rate * to_come as f64) as usize;
        let spare = if pending.is_empty() { 0 } else { forecast.max(scan::MAX_BATCH) };
        let buckets = memory.take(Slots::bytes_for(pilot.len().saturating_add(spare)));
        let mut table = Slots::new(buckets, slice.len());
        let filler = table.filler();
        // The first entries fault in the table's pages, which can take seconds.
        for batch in std::mem::take(&mut pilot).chunks(PILOT_BATCH) {
            crew.watch.check()?;
            assert!(filler.insert(batch, entry), "the smallest table holds a pilot");
        }
        tally += scan(slice.side, spectrum, pending, crew, |batch| filler.insert(batch, entry))?;
        tables.push(table);
        if pending.is_empty() || memory.bytes() < MIN_TABLE_BYTES {
            return Ok((tables, tally));
        }
    }
}
