//! What the engine's steps cost, in cycles of a Zen 3 core.
//!
//! These figures choose between ways to do the same work, so an error in them costs time but never
//! a pair. Any choice that decides how work is numbered goes into the route, which a run folder
//! records, so they can be tuned freely. Their arithmetic is the same on every machine.

use lp_sieve::BLOCK;
use lp_space::CONJUGATES;
use lp_space::cost::{Shares, of_block, powers};

use crate::model::Level;

/// The cycles in a second of one core, which turn costs into times.
pub(crate) const CYCLES_PER_SECOND: f64 = 3.6e9;

/// What even the least search takes.
pub(crate) const START: f64 = 1e7;

/// The longest job. Longer ones rescan less, but lose more to a kill.
pub(crate) const MAX_JOB: f64 = 130.0 * CYCLES_PER_SECOND;

/// The same for the split lift, which has no keys and can shorten a job only by scanning more.
pub(crate) const MAX_SPLIT_JOB: f64 = 330.0 * CYCLES_PER_SECOND;

/// Rebuilding two vectors that match, apart from their PAFs.
const MATCH: f64 = 2_000.0;

/// Filing two vectors in a list, and for each map that could lower one of them.
const LISTED_MATCH: f64 = 8_000.0;
const LISTED_MAP: f64 = 60.0;

/// The canonical form of a pair, for each of its places and automorphisms.
const CANONICAL_PLACE: f64 = 10.0;

/// Taking up a batch, which may be empty.
pub(crate) const BATCH_START: f64 = 10_000.0;

/// What the joins of a stream take of their forecast, which is for a typical pattern: above columns
/// of two, of three, and longer ones.
const STREAMED: [f64; 3] = [0.9, 0.5, 0.35];

/// A mark that ignores decimations leaves this many matches for a class.
pub(crate) const MATCHES_WITH_CONJUGATES: f64 = 10.0;

/// Joining a survivor, among fewer than so many: in the cache, beyond it, and in pages that are new.
const SURVIVOR: [(f64, f64); 3] = [(45.0, 3e5), (100.0, 4e6), (200.0, f64::INFINITY)];

const TRELLIS_EDGE: f64 = 80.0;
const TRELLIS_START: f64 = 130_000.0;
const TWISTED_SURVIVOR: f64 = 45.0;
const MARKED_FREQUENCY: f64 = 11.0;
const SMALL_START: f64 = 1_200.0;
const PLAIN_FILLING: f64 = 16.0;
const HALF_SUM: f64 = 3.0;
const PATTERN_SYSTEM: f64 = 140.0;
const PATTERN_WITH_KEY: f64 = 40.0;
const PARITY: f64 = 30.0;
const QUARTET_START: f64 = 8_000.0;
const QUARTET_FILLING: f64 = 8.0;
const QUARTET_MEMBER: f64 = 150.0;
const QUARTET_SUM: f64 = 12.0;

/// What a space that borrows its lists pays of building them.
const BORROWED_LISTS: f64 = 0.15;

/// Buckets with fewer candidates than the first, as at prime lengths, cost the second times what their
/// mean size suggests.
const LONG_BUCKET: f64 = 2e7;
const SHORT_BUCKETS: f64 = 1.35;

/// Above columns of three, fewer bits and survivors remain than the frequencies alone suggest.
const COLUMNS_OF_THREE: f64 = 0.75;

/// What a split space's sifting and joining take of their forecast.
pub(crate) const SPLIT: f64 = 0.85;

/// For each number of frequencies, the share of candidates that pass them all.
const SURVIVING: Shares = powers(0.77);

/// What a job scans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scans {
    Both,
    /// One side, which is joined with itself.
    Mirrored,
    /// One side, whose vectors are tested alone.
    Twisted,
}

/// What some work will take.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forecast {
    pub(crate) cost: f64,
    pub(crate) candidates: f64,
    /// The cost of a typical job, and of the longest.
    pub(crate) job_cost: f64,
    pub(crate) longest_job: f64,
    /// The memory that its largest job would like, and the most that spaces take of it.
    pub(crate) bytes: f64,
    pub(crate) space_bytes: f64,
}

impl Forecast {
    /// For a job that builds, sifts and joins two sides with these candidates. Of all but the
    /// building, only `share` is spent.
    pub(crate) fn of_job(
        building: f64,
        sifting: f64,
        (sizes, scans): ([f64; 2], Scans),
        space_bytes: f64,
        (frequencies, share): (usize, f64),
    ) -> Self {
        let joining: f64 = match scans {
            Scans::Twisted => sizes[0] * SURVIVING[frequencies] * TWISTED_SURVIVOR,
            _ => sizes.iter().map(|&size| of_survivors(size, frequencies)).sum(),
        };
        // The larger side is skipped unless the smaller has a survivor.
        let (small, large) = (sizes[0].min(sizes[1]), sizes[0].max(sizes[1]));
        let needed = if small > 0.0 { -libm::expm1(-small * SURVIVING[frequencies]) } else { 1.0 };
        let candidates = small + needed * large;
        let share = share * candidates / (small + large).max(f64::MIN_POSITIVE);
        let cost = building + share * (sifting + joining);
        let stored = if scans == Scans::Mirrored { large } else { small };
        let bytes = space_bytes + 20.0 * stored * SURVIVING[frequencies];

        Self { cost, candidates, job_cost: cost, longest_job: cost, bytes, space_bytes }
    }

    /// Adds some copies of other work. Work whose cost is no number must not pass for free.
    pub(crate) fn plus(mut self, copies: f64, mut other: Self) -> Self {
        if other.cost.is_nan() {
            other.cost = f64::INFINITY;
        }
        if copies * other.cost > 0.0 {
            self.cost += copies * other.cost;
            self.candidates += copies * other.candidates;
            self.job_cost +=
                (other.job_cost - self.job_cost) * (copies * other.cost / self.cost).min(1.0);
            self.longest_job = self.longest_job.max(other.longest_job);
            self.bytes = self.bytes.max(other.bytes);
            self.space_bytes = self.space_bytes.max(other.space_bytes);
        }
        self
    }
}

/// Joining the survivors of so many candidates.
pub(crate) fn of_survivors(candidates: f64, frequencies: usize) -> f64 {
    let survivors = candidates * SURVIVING[frequencies];
    survivors * SURVIVOR.iter().find(|own| survivors < own.1).unwrap_or(&SURVIVOR[2]).0
}

/// What it adds to mark their survivors by so many frequencies. The lists carry the first few.
pub(crate) fn of_marking(candidates: f64, frequencies: usize, marked: usize) -> f64 {
    let looked_up = if marked > CONJUGATES { marked } else { 0 };
    candidates * SURVIVING[frequencies] * MARKED_FREQUENCY * looked_up as f64
}

/// Rebuilding and checking two vectors that match.
pub(crate) fn of_match(level: &Level) -> f64 {
    let per_product = if level.group.is_residues() { 0.2 } else { 0.5 };
    MATCH + per_product * (level.model.planes * level.n).pow(2) as f64
}

/// Filing two of a level's vectors in a list.
pub(crate) fn of_listed_match(level: &Level) -> f64 {
    LISTED_MATCH + LISTED_MAP * level.layouts[0].map_count() as f64
}

/// Reducing a pair to its class.
pub(crate) fn of_class(top: &Level) -> f64 {
    let automorphisms =
        (top.symmetries.len() * top.paf_preserving_units.len()) as f64 * top.model.unused_symmetry;
    of_listed_match(top) + CANONICAL_PLACE * automorphisms * (top.model.planes * top.n) as f64
}

pub(crate) fn of_plain_lift(fillings: f64) -> f64 {
    SMALL_START + PLAIN_FILLING * fillings
}

/// With so many unknowns left after elimination.
pub(crate) fn of_linear_lift(unknowns: usize) -> f64 {
    SMALL_START + HALF_SUM * 2.0 * libm::exp2(unknowns as f64 / 2.0)
}

/// Finding the patterns with one key, by so many eliminations.
pub(crate) fn of_patterns(systems: f64, patterns: f64) -> f64 {
    systems * PATTERN_SYSTEM + patterns * PATTERN_WITH_KEY
}

/// Trying so many for a quartet.
pub(crate) fn of_parities(count: f64) -> f64 {
    PARITY * count
}

/// Making four lists of a quartet lift, and joining them.
pub(crate) fn of_quartet(fillings: f64, members: f64, sums: f64) -> f64 {
    QUARTET_START + QUARTET_FILLING * fillings + QUARTET_MEMBER * members + QUARTET_SUM * sums
}

/// Making ready some spaces, of which so many have lists that cost this much to build.
pub(crate) fn of_shared_lists(building: f64, owners: f64, spaces: f64) -> f64 {
    building * (owners + BORROWED_LISTS * spaces)
}

/// What remains of a cost above a compression whose columns have `m` entries.
pub(crate) fn share_for_columns_of(m: usize) -> f64 {
    if m == 3 { COLUMNS_OF_THREE } else { 1.0 }
}

/// What remains of the cost of a stream's joins, if its columns have `m` entries.
pub(crate) fn share_for_stream_of(m: usize) -> f64 {
    STREAMED[m.clamp(2, 4) - 2]
}

/// The rough shape of a trellis, known before it is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) frequencies: usize,
    /// The values of all orbits together: the edges that leave one state in each layer.
    pub(crate) choices: f64,
    /// The states that the congruences make, which are equally busy.
    pub(crate) residue_states: f64,
    /// The states that the exact sums make, of which the central ones are the busy ones.
    pub(crate) sum_states: f64,
}

impl Shape {
    pub(crate) fn states(self) -> f64 {
        self.residue_states * self.sum_states
    }

    /// The edges for a space with `size` candidates. The layers near its ends are narrow, and none is
    /// wider than the paths to it.
    pub(crate) fn edges(self, size: f64) -> f64 {
        0.6 * self.choices * self.states().min(size * self.residue_states).max(1.0)
    }

    /// Some spaces, which together have the edges of `copies` plain ones.
    pub(crate) fn cost_to_build(self, spaces: f64, copies: f64, size: f64) -> f64 {
        spaces * TRELLIS_START + copies * TRELLIS_EDGE * self.edges(size)
    }

    pub(crate) fn cost_to_sift(self, size: f64) -> f64 {
        let busy_sums = (self.sum_states * self.sum_states.sqrt()).sqrt();
        let buckets = (self.residue_states * busy_sums).min(size).max(1.0);
        let bucket = (size / buckets).max(1.0);
        let widths = [bucket.sqrt(), bucket].map(|width| width.min(0.8 * BLOCK as f64));
        let costs = widths.map(|width| of_block(bucket / width, width, self.frequencies));
        buckets * costs[0].min(costs[1]) * if bucket < LONG_BUCKET { SHORT_BUCKETS } else { 1.0 }
    }
}
