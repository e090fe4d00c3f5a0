//! Stores one side's survivors, as many as fit at a time, and streams the other side past them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;

use lp_sieve::{Rest, Slots, vectorised};

use super::scan::{MAX_BATCH, Sifted, checked, scan, scan_all};
use super::side::Side;
use crate::error::SearchError;
use crate::pool::{Crew, Tally, Watch, Worker};
use lp_space::{Psds, Spectrum};

/// Survivors gathered before the table is sized. A side with fewer gets a table of just the right
/// size; for a larger one they give the rate to expect.
const PILOT_SURVIVORS: usize = 1 << 16;

/// A search can stop between this many of a pilot's insertions.
const PILOT_BATCH: usize = 256;

/// How far a table is sized above the forecast. Too small a table is followed by another.
const FORECAST_MARGIN: f64 = 1.25;

/// The smallest table that a join can work with. It holds a pilot and any one batch.
pub(super) const MIN_TABLE_BYTES: usize = 4 << 20;

/// One side of a join.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) side: &'a Side<'a>,
    pub(super) spectrum: &'a Spectrum,
    /// Gives a candidate's mark from its number, in place of a fingerprint that would be too weak.
    pub(super) exact_mark: Option<&'a (dyn Fn(u64) -> u64 + Sync)>,
}

impl Input<'_> {
    fn marked<'b>(&self, batch: &'b [Sifted]) -> Cow<'b, [Sifted]> {
        let Some(mark) = self.exact_mark else { return batch.into() };
        batch.iter().map(|&Sifted { number, .. }| Sifted { mark: mark(number), number }).collect()
    }
}

/// Calls `on_match` with the numbers of every stored and streamed candidate that are complementary,
/// and of a few that are not. The tally counts each candidate once, however many rounds there are.
pub(super) fn join(
    [stored, streamed]: [Input; 2],
    crew: &mut Crew,
    on_match: impl Fn([u64; 2]) + Sync,
) -> Result<Tally, SearchError> {
    let Crew { workers, arena, memory: bytes, watch, .. } = crew;
    let (field, mut pending) = (stored.spectrum.field, Vec::from([0..stored.side.size(); 1]));
    let kernel = workers[0].kernel;
    let (mut stored_tally, mut streamed_tally) = (Tally::default(), Tally::default());
    while !pending.is_empty() {
        let memory = arena.open(*bytes, MIN_TABLE_BYTES);
        let memory =
            memory.map_err(|cause| SearchError::Allocation { bytes: MIN_TABLE_BYTES, cause })?;
        let (tables, tally) = store(stored, &mut pending, (workers, watch), memory)?;
        stored_tally += tally;
        // With no survivor on one side, the other has no partner and needs no visit.
        if tally.survivors > 0 {
            let wanted = move |psds: Psds| field.fingerprint(field.complement(psds));
            let all = 0..streamed.side.size();
            streamed_tally = scan_all(
                streamed.side,
                all,
                streamed.spectrum,
                (workers, watch),
                wanted,
                |batch| {
                    let batch = &*streamed.marked(batch);
                    for table in &tables {
                        let found = |number, survivor: &Sifted| on_match([number, survivor.number]);
                        vectorised(
                            kernel,
                            #[inline(always)]
                            || table.look_up(batch, |survivor| survivor.mark, found),
                        );
                    }
                },
            )?;
        }
    }
    streamed_tally += checked(stored_tally, stored.side.size())?;
    Ok(streamed_tally)
}

/// Calls `on_match` with every candidate whose first two fingerprinted PSDs are complementary.
pub(super) fn self_match(
    side: &Side,
    spectrum: &Spectrum,
    crew: &mut Crew,
    on_match: impl Fn(u64) + Sync,
) -> Result<Tally, SearchError> {
    let difference = |psds: Psds| u64::from(spectrum.field.complement(psds)[0] ^ psds[1]);
    scan_all(side, 0..side.size(), spectrum, (crew.workers, crew.watch), difference, |batch| {
        let matches = batch.iter().filter(|survivor| survivor.mark == 0);
        matches.for_each(|survivor| on_match(survivor.number));
    })
}

/// Stores as many of the pending candidates' survivors as fit, and leaves the others pending.
fn store<'a>(
    input @ Input { side, spectrum, .. }: Input,
    pending: &mut Vec<Range<u64>>,
    (workers, watch): (&mut [Worker], &Watch),
    mut memory: Rest<'a>,
) -> Result<(Vec<Slots<'a>>, Tally), SearchError> {
    let (pilot, field) = (Mutex::new(Vec::new()), spectrum.field);
    let fingerprint = move |psds: Psds| field.fingerprint(psds);
    let mut tally = scan(side, pending, spectrum, (workers, watch), fingerprint, &|batch| {
        let batch = &*input.marked(batch);
        let mut pilot = pilot.lock().expect("no thread panics");
        let has_room = pilot.len() < PILOT_SURVIVORS;
        if has_room {
            pilot.extend_from_slice(batch);
        }
        has_room
    })?;
    let mut pilot = pilot.into_inner().expect("no thread panics");

    let entry = |survivor: &Sifted| (survivor.mark, survivor.number);
    let mut tables = Vec::new();
    loop {
        let to_come: u64 = pending.iter().map(|range| range.end - range.start).sum();
        let rate = tally.survivors as f64 / tally.candidates.max(1) as f64;
        let forecast = (FORECAST_MARGIN * rate * to_come as f64) as usize;
        let spare = if pending.is_empty() { 0 } else { forecast.max(MAX_BATCH) };
        let buckets = memory.take(Slots::bytes_for(pilot.len().saturating_add(spare)));
        let mut table = Slots::new(buckets, side.size());
        let filler = table.filler();
        // The first entries fault in the table's pages, which can take seconds.
        for batch in std::mem::take(&mut pilot).chunks(PILOT_BATCH) {
            watch.check()?;
            assert!(filler.insert(batch, entry), "the smallest table holds a pilot");
        }
        let insert = |batch: &[Sifted]| filler.insert(&input.marked(batch), entry);
        tally += scan(side, pending, spectrum, (workers, watch), fingerprint, &insert)?;
        tables.push(table);
        if pending.is_empty() || memory.bytes() < MIN_TABLE_BYTES {
            return Ok((tables, tally));
        }
    }
}
