//! Spreads units of work over threads, within a memory budget.
//!
//! Threads work on units of their own where that fits, which needs no coordination. A unit that is
//! too large for one thread's share of the memory or of the time gets all of them.

use std::sync::Mutex;

use crate::error::SearchError;
use crate::fingerprint::Window;
use crate::join::{Arena, Crew, Tally};
use crate::lift::{Lift, Unit, Variant};
use crate::settings::Settings;
use crate::sieve::{LANES, Sieve};
use crate::space::Spectrum;
use crate::threads;
use crate::vector::Vector;
use crate::watch::Watch;

/// What a thread holds besides spaces and join tables: the sieve's table, its lists and a pilot.
const THREAD_BYTES: usize = 7 << 20;

/// A thread is used only if the budget has this much for it.
pub(crate) const MIN_BYTES_PER_THREAD: usize = 16 << 20;

/// Cycles of work that justify starting a thread.
const COST_PER_THREAD: f64 = 2e6;

/// A thread takes a unit alone only if its share of the work holds this many like it, so that the
/// threads finish together.
const UNITS_PER_THREAD: f64 = 6.0;

/// What a finished unit held.
#[derive(Debug, Default)]
pub(crate) struct Harvest {
    pub(crate) tally: Tally,
    pub(crate) pairs: Vec<[Vector; 2]>,
}

/// A run of units, each with a label of the caller's. A label may come without a unit.
pub(crate) struct Order<'a, Label> {
    pub(crate) lift: &'a Lift,
    pub(crate) units: &'a mut (dyn Iterator<Item = (Option<Unit>, Label)> + Send),
    /// Keeps a sample to some of the PAFs.
    pub(crate) window: Option<Window>,
    /// The cycles that the run is expected to take.
    pub(crate) cost: f64,
    /// Sees each pair as soon as it is found; the harvest keeps it only if this returns true.
    pub(crate) on_pair: &'a (dyn Fn(&[Vector; 2]) -> bool + Sync),
    pub(crate) on_finished: &'a (dyn Fn(Label, Harvest) + Sync),
}

/// The threads' sieves and table memory, kept from one order to the next.
pub(crate) struct Workshop<'a> {
    settings: &'a Settings,
    /// The search that it works for, once planning is over.
    search: Option<&'a Watch<'a>>,
    sieves: Vec<Sieve>,
    arenas: Vec<Arena>,
}

impl<'a> Workshop<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Self {
        Self { settings, search: None, sieves: Vec::new(), arenas: Vec::new() }
    }

    pub(crate) fn under(self, search: &'a Watch<'a>) -> Self {
        Self { search: Some(search), ..self }
    }

    /// For an order that may have to be stopped on its own.
    pub(crate) fn new_watch(&self) -> Watch<'a> {
        Watch::new(&self.settings.cancel, self.search)
    }

    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// Does the units roughly in order, until they end, the watch stops them or one fails.
    pub(crate) fn run<Label: Send>(
        &mut self,
        order: Order<Label>,
        watch: &Watch,
    ) -> Result<(), SearchError> {
        match order.lift.frequencies.len().div_ceil(LANES) {
            1 => self.run_with::<Label, 1>(order, watch),
            2 => self.run_with::<Label, 2>(order, watch),
            _ => self.run_with::<Label, 3>(order, watch),
        }
    }

    fn run_with<Label: Send, const V: usize>(
        &mut self,
        order: Order<Label>,
        watch: &Watch,
    ) -> Result<(), SearchError> {
        let Order { lift, units, window, cost, on_pair, on_finished } = order;
        let threads = self.settings.usable_threads()?.min((cost / COST_PER_THREAD) as usize).max(1);
        while self.sieves.len() < threads {
            let sieve = Sieve::new(self.settings.kernel);
            self.sieves.push(
                sieve.map_err(|cause| SearchError::Allocation { bytes: THREAD_BYTES, cause })?,
            );
        }
        self.arenas.resize_with(threads, Arena::default);
        let reserved = self.sieves.len() * THREAD_BYTES;
        let (sieves, memory) = (&mut self.sieves[..threads], self.settings.memory - reserved);
        let mut usual = lift.spectrum(Variant::Usual, self.settings.kernel);
        usual.window = window;
        // A window depends on the prime. What a sample misses proves nothing, so one pass will do.
        let is_checked = self.settings.double_check && window.is_none();
        let second = is_checked.then(|| lift.spectrum(Variant::Alternative, self.settings.kernel));
        let bench = Bench::<V> { lift, usual, second, on_pair, watch };

        let suits_one_thread = |(unit, _): &(Option<Unit>, Label)| {
            unit.as_ref().map(|unit| &unit.family.cut).is_none_or(|cut| {
                let share = 1.0 / threads as f64;
                cut.unit_bytes <= memory as f64 * share
                    && cut.unit_cost <= cost * share / UNITS_PER_THREAD
            })
        };
        let (mut units, set_aside) = (Mutex::new(units.peekable()), Mutex::new(Vec::new()));
        let next_small = |units: &Mutex<std::iter::Peekable<_>>| {
            let has_room = set_aside.lock().expect("no thread panics").is_empty();
            units
                .lock()
                .expect("no thread panics")
                .next_if(|unit| has_room && suits_one_thread(unit))
        };
        loop {
            self.arenas.iter_mut().for_each(|arena| arena.limit_to(memory / threads));
            let mut workers: Vec<_> = sieves.iter_mut().zip(&mut self.arenas).collect();
            threads::each(&mut workers, |(sieve, arena)| {
                while let Some((unit, label)) = next_small(&units) {
                    match bench.run(
                        unit.as_ref(),
                        std::slice::from_mut(sieve),
                        (arena, memory / threads),
                    ) {
                        Ok(harvest) => on_finished(label, harvest),
                        Err(SearchError::TooLittleMemory { .. }) => {
                            set_aside.lock().expect("no thread panics").push((unit, label));
                        }
                        Err(error) => {
                            watch.stop();
                            return Err(error);
                        }
                    }
                }
                Ok(())
            })?;
            let large = std::mem::take(&mut *set_aside.lock().expect("no thread panics"));
            let units = units.get_mut().expect("no thread panics");
            if large.is_empty() && units.peek().is_none() {
                return Ok(());
            }
            let (arena, idle) = self.arenas.split_first_mut().expect("a thread");
            idle.iter_mut().for_each(|arena| arena.limit_to(0));
            let next_large = std::iter::from_fn(|| units.next_if(|unit| !suits_one_thread(unit)));
            for (unit, label) in large.into_iter().chain(next_large) {
                let harvest = bench.run(unit.as_ref(), sieves, (arena, memory)).map_err(
                    |error| match error {
                        SearchError::TooLittleMemory { minimum } => {
                            SearchError::TooLittleMemory { minimum: minimum + reserved }
                        }
                        other => other,
                    },
                )?;
                on_finished(label, harvest);
            }
        }
    }
}

/// What all units of an order share.
struct Bench<'a, const V: usize> {
    lift: &'a Lift,
    usual: Spectrum<V>,
    /// Present if every unit is to be done twice.
    second: Option<Spectrum<V>>,
    on_pair: &'a (dyn Fn(&[Vector; 2]) -> bool + Sync),
    watch: &'a Watch<'a>,
}

impl<const V: usize> Bench<'_, V> {
    fn run(
        &self,
        unit: Option<&Unit>,
        sieves: &mut [Sieve],
        (arena, memory): (&mut Arena, usize),
    ) -> Result<Harvest, SearchError> {
        self.watch.check()?;
        let Some(unit) = unit else { return Ok(Harvest::default()) };
        let mut crew = Crew { sieves, watch: self.watch };
        let mut harvest_with = |spectrum, variant| {
            let pairs = Mutex::new(Vec::new());
            let tally =
                unit.run((self.lift, spectrum, variant), &mut crew, (arena, memory), &|pair| {
                    if (self.on_pair)(&pair) {
                        pairs.lock().expect("no thread panics").push(pair);
                    }
                })?;
            let mut pairs = pairs.into_inner().expect("no thread panics");
            pairs.sort_unstable();
            Ok::<_, SearchError>(Harvest { tally, pairs })
        };
        let first = harvest_with(&self.usual, Variant::Usual)?;
        if let Some(spectrum) = &self.second {
            let second = harvest_with(spectrum, Variant::Alternative)?;
            if first.tally != second.tally || first.pairs != second.pairs {
                self.watch.check()?;
                let both = [&first, &second];
                return Err(SearchError::Disagreement {
                    survivors: both.map(|harvest| harvest.tally.survivors),
                    pairs: both.map(|harvest| harvest.pairs.len()),
                });
            }
        }
        Ok(first)
    }
}
