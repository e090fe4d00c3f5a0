//! What the engine's steps cost, in cycles of a core with AVX-512.
//!
//! These figures choose between ways to do the same work, so an error in them costs time but never
//! a pair. They also decide how work is cut and numbered, so only arithmetic that is the same on
//! every machine is used, and a change to them changes the layout that a run folder records.

use crate::sieve::{BLOCK, Grid, LANES, MAX_FREQUENCIES};

/// The cycles in a second of one core, which turn costs into times.
pub(crate) const CYCLES_PER_SECOND: f64 = 3.6e9;

/// The most candidates on one side of a unit of work: about a minute of one core, and a table of a
/// few gigabytes. Larger units rescan less, but lose more to a kill.
pub(crate) const MAX_SLICE: f64 = (1u64 << 39) as f64;

/// Rebuilding, checking and filing the vectors of a list, for each match that is forecast.
pub(crate) const MATCH: f64 = 4_000.0;

const LIST_ENTRY: f64 = 25.0;
const BLOCK_START: f64 = 600.0;
const BIT_TEST: f64 = 9.0;
const TRELLIS_EDGE: f64 = 60.0;
const SPACE_START: f64 = 130_000.0;
const CACHED_SURVIVOR: f64 = 45.0;
const UNCACHED_SURVIVOR: f64 = 70.0;
const MOST_CACHED_SURVIVORS: f64 = 3e5;

/// Above columns of three, far fewer bits and survivors remain than the frequencies alone suggest.
const COLUMNS_OF_THREE: f64 = 0.5;

/// For each number of frequencies, the share of candidates that pass them all.
const SURVIVING: Shares = powers(0.77);

/// Each grid with, per frequency, its cost to fill and to look up, and the bits that it leaves.
const GRIDS: [(Grid, f64, f64, Shares); 2] =
    [(Grid::FINE, 26_000.0, 3.3, powers(0.83)), (Grid::COARSE, 9_000.0, 2.5, powers(0.885))];

type Shares = [f64; MAX_FREQUENCIES + 1];

const fn powers(base: f64) -> Shares {
    let (mut powers, mut exponent) = ([1.0; _], 1);
    while exponent <= MAX_FREQUENCIES {
        powers[exponent] = powers[exponent - 1] * base;
        exponent += 1;
    }
    powers
}

/// The cheapest way to sift `lefts` points against one block, and its cost.
pub(crate) fn best_grid(lefts: f64, width: f64, frequencies: usize) -> (Option<Grid>, f64) {
    let test = 1.5 + 1.5 * frequencies.div_ceil(LANES) as f64;
    let mut best = (None, lefts * width * test);
    for (grid, fill, look_up, bits) in &GRIDS {
        let row = look_up * frequencies as f64 + width * bits[frequencies] * BIT_TEST;
        let cost = fill * frequencies as f64 + lefts * row;
        if cost < best.1 {
            best = (Some(*grid), cost);
        }
    }
    best
}

/// Sifting every sum of a left list and a right list.
pub(crate) fn of_bucket(lefts: u64, rights: u64, frequencies: usize) -> f64 {
    let (full, rest) = num_integer::div_rem(rights, BLOCK as u64);
    let block = |width: u64| of_block(lefts as f64, width as f64, frequencies);
    let full_blocks = if full > 0 { full as f64 * block(BLOCK as u64) } else { 0.0 };
    full_blocks + if rest > 0 { block(rest) } else { 0.0 }
}

fn of_block(lefts: f64, width: f64, frequencies: usize) -> f64 {
    BLOCK_START + (lefts + width) * LIST_ENTRY + best_grid(lefts, width, frequencies).1
}

pub(crate) fn survivors(candidates: f64, frequencies: usize) -> f64 {
    candidates * SURVIVING[frequencies]
}

/// The rough shape of the spaces of a lift, known before any is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) frequencies: usize,
    /// The values of all orbits together: the edges that leave one state in each layer.
    pub(crate) choices: f64,
    /// The states that the congruences make, which are equally busy.
    pub(crate) residue_states: f64,
    /// The states that the exact sums make, of which the central ones are the busy ones.
    pub(crate) sum_states: f64,
    /// Whether a column has three entries.
    pub(crate) has_columns_of_three: bool,
}

impl Shape {
    pub(crate) fn states(self) -> f64 {
        self.residue_states * self.sum_states
    }

    /// The edges of the trellis of a space with `size` candidates. The layers near its ends are
    /// narrow, and none is wider than the paths to it.
    pub(crate) fn edges(self, size: f64) -> f64 {
        0.6 * self.choices * self.states().min(size * self.residue_states).max(1.0)
    }

    pub(crate) fn cost_to_build(self, size: f64) -> f64 {
        SPACE_START + TRELLIS_EDGE * self.edges(size)
    }

    /// Sifting a space with `size` candidates, and joining its survivors.
    pub(crate) fn cost_to_scan(self, size: f64) -> f64 {
        let busy_sums = (self.sum_states * self.sum_states.sqrt()).sqrt();
        let buckets = (self.residue_states * busy_sums).min(size).max(1.0);
        let bucket = (size / buckets).max(1.0);
        // Lists of all lengths fill their blocks to about four fifths.
        let widths = [bucket.sqrt(), bucket].map(|width| width.min(0.8 * BLOCK as f64));
        let costs = widths.map(|width| of_block(bucket / width, width, self.frequencies));
        let survivors = survivors(size, self.frequencies);
        let is_cached = survivors < MOST_CACHED_SURVIVORS;
        let cost = buckets * costs[0].min(costs[1])
            + survivors * if is_cached { CACHED_SURVIVOR } else { UNCACHED_SURVIVOR };
        if self.has_columns_of_three { COLUMNS_OF_THREE * cost } else { cost }
    }
}
