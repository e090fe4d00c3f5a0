//! The tasks of a level as a stream of numbered batches, none of which needs another.
//!
//! A batch joins the vectors whose [`patterns`](super::patterns) have one [key](super::keys), and which
//! have one sum and norm, with their partners. Keys are taken up to decimation, and patterns up to the
//! moves of one sequence. Where the sides can be exchanged, the first has the lesser norm.
//!
//! With the small lift a batch holds no task: each pair of compressions is lifted as soon as it is matched.

use std::sync::{Arc, OnceLock};

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Lists;
use super::key_form::KeyForm;
use super::keys::{self, Key, KeyBits};
use super::patterns::{Moves, Patterns, Shape};
use crate::cost::Forecast;
use crate::error::SearchError;
use crate::join::{Join, Side};
use crate::model::Level;
use crate::pool::{Job, JobContext, OnPair, Tally, Variant};
use crate::quotient::Quotient;
use crate::random::Random;
use crate::vector::{Vector, window_of};
use lp_space::Space;

/// The most orbits of a streamed level, since a batch holds all patterns that have its key.
pub(super) const MAX_ORBITS: usize = 39;

/// The most slices or windows, so that the numbers of the batches fit.
const MAX_CUTS: u64 = 1 << 20;

/// Patterns that are drawn to estimate the share that each case visits.
const DRAWN_PATTERNS: usize = 512;

/// How finely the join of one key and case is cut into batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StreamCuts {
    /// The stream keeps to the patterns that the compressions to this quotient admit.
    pub(crate) second: Option<Quotient>,
    /// Each side's patterns are dealt out to this many slices, and every two slices are joined. That
    /// bounds the time of a batch.
    pub(crate) slices: u64,
    /// A batch keeps the tasks in one of this many windows of their excess. That bounds its memory.
    pub(crate) windows: u64,
}

impl StreamCuts {
    pub(crate) const NONE: Self = Self { second: None, slices: 1, windows: 1 };
}

pub(crate) struct Stream {
    pub(super) cuts: StreamCuts,
    /// The cases with the most even norms come first. A batch's number, modulo their count, picks one.
    pub(crate) cases: Vec<Case>,
    pub(super) level: Arc<Level>,
    pub(super) join: Join,
    pub(super) patterns: [Arc<Patterns>; 2],
    pub(super) bits: KeyBits,
    keys: OnceLock<([Arc<KeyForm>; 2], Vec<Key>)>,
}

/// A sum and a norm for each side.
pub(crate) struct Case {
    /// The number of its sums among all that a pair can have.
    pub(crate) sums: usize,
    pub(crate) sides: [CaseSide; 2],
    /// Whether exchanging the sides keeps it.
    is_symmetric: bool,
}

/// One side of a case. Its counts are estimates, up to the symmetries.
pub(crate) struct CaseSide {
    sum: Vector,
    pub(crate) norm: usize,
    moves: Arc<Moves>,
    pub(super) vectors: f64,
    pub(super) patterns: f64,
    /// The share of the patterns that meets the rules.
    pub(super) kept: f64,
}

impl Stream {
    /// `None` if the level has too many orbits or no vectors. The patterns also need a form that automorphisms alone
    /// fix, and that has a twist only if its vectors are centred.
    pub(crate) fn new(lists: &Lists, quotient: Quotient, cuts: StreamCuts) -> Option<Self> {
        let (level, top) = (lists.level(quotient), lists.level(lists.top));
        let is_cut = [cuts.slices, cuts.windows].iter().all(|count| (1..=MAX_CUTS).contains(count));
        let is_plain =
            level.model.form.is_linear() && (level.model.is_centred || !level.model.is_twisted());
        if level.orbits() > MAX_ORBITS || !is_cut || !is_plain {
            return None;
        }
        let (bits, step) = (KeyBits::new(level)?, lists.step(Quotient::SUMS, quotient));
        let set = cuts.second.map_or(Some(None), |second| lists.admissible(second).map(Some))?;
        let patterns = level.model.by_side(|side| Patterns::new([top, level], side, set));
        let drawn = level.model.by_side(|side| {
            let (of_side, mut random) = (&patterns[side], Random::new(0));
            let drawn = (0..DRAWN_PATTERNS)
                .map(|_| of_side.nearest_possible(random.below(1 << of_side.orbits())));
            drawn.map(|pattern| (of_side.totals(pattern), of_side.meets_rules(pattern))).counts()
        });

        let (mut cases, total) = (Vec::new(), level.total_norm);
        let roots = lists.tasks[&Quotient::SUMS].iter().flat_map(|task| {
            let [firsts, seconds] = task.sides;
            iproduct!(firsts, seconds).map(<[Vector; 2]>::from)
        });
        for (number, sums) in roots.enumerate() {
            let moves = [0, 1].map(|side| Arc::new(patterns[side].moves(&sums[side])));
            let counts = [0, 1].map(|side| step.counts[side].above(&sums[side]));
            let case_side = |side: usize, norm: usize| {
                let (of_side, sum) = (&patterns[side], sums[side].clone());
                let (mut reaching, mut kept) = (0.1, 0.1);
                for (&(totals, meets_rules), &count) in &*drawn[side] {
                    let count =
                        if of_side.reaches(totals, (&sum, norm)) { count as f64 } else { 0.0 };
                    (reaching, kept) = (reaching + count, kept + f64::from(meets_rules) * count);
                }
                let symmetries = moves[side].len() as f64 * keys::symmetries(level);
                let vectors = counts[side][norm] * step.counts[side].shifts / symmetries;
                let all = of_side.count() * reaching / DRAWN_PATTERNS as f64;
                let (moves, patterns) = (moves[side].clone(), (all / symmetries).min(vectors));
                CaseSide { sum, norm, moves, vectors, patterns, kept: kept / reaching }
            };
            let can_swap = level.model.can_swap && sums[0] == sums[1];
            for norm in (0..=if can_swap { total / 2 } else { total }).rev() {
                // A count is zero only if there truly is no such vector: nothing here cancels.
                if level.model.is_centred || counts[0][norm] * counts[1][total - norm] > 0.0 {
                    let sides = [case_side(0, norm), case_side(1, total - norm)];
                    let is_symmetric = can_swap && 2 * norm == total;
                    cases.push(Case { sums: number, sides, is_symmetric });
                }
            }
        }
        cases.sort_by_key(|case| case.sides[0].norm.abs_diff(case.sides[1].norm));
        cases.truncate(if step.is_balanced { 1 } else { usize::MAX });

        let join = Join::new(level.clone(), &[&step.below]);
        let is_possible = !cases.is_empty() && patterns.iter().all(|side| side.fit());
        let (level, keys) = (level.clone(), OnceLock::new());
        is_possible.then_some(Self { cuts, cases, level, join, patterns, bits, keys })
    }

    /// Whether it gives every pair up to the symmetries of its own level. Otherwise it leaves some to a
    /// symmetry of the sequences.
    pub(crate) fn has_all_pairs(&self) -> bool {
        !keys::has_complements(&self.level)
    }

    /// How many batches each case has. The count saturates.
    pub(crate) fn batches_per_case(&self) -> u64 {
        (self.keys().count() as u64).saturating_mul(self.batches_per_key())
    }

    /// The keys of the first side, in the order of their batches.
    pub(crate) fn keys(&self) -> impl Iterator<Item = u32> {
        self.tables().1.iter().map(|key| key.bits)
    }

    pub(super) fn batches_per_key(&self) -> u64 {
        self.cuts.slices.pow(self.join.scanned_sides() as u32) * self.cuts.windows
    }

    fn tables(&self) -> &([Arc<KeyForm>; 2], Vec<Key>) {
        self.keys.get_or_init(|| {
            let forms = self.level.model.by_side(|side| self.bits.form(&self.level, side));
            (forms, self.bits.representatives(&self.level, self.level.twisting_unit()))
        })
    }

    /// The job that finds a batch's pairs of compressions, which are not centred. No list takes the repeats
    /// out of a batch that `is_lifted_at_once`, so it gives none in both orders, or with a vector moved.
    pub(crate) fn job(&self, batch: u64, is_lifted_at_once: bool, forecast: Forecast) -> Job<'_> {
        Job::new(forecast, move |context, on_pair| {
            self.run(batch, is_lifted_at_once, context, on_pair)
        })
    }

    fn run(
        &self,
        batch: u64,
        is_lifted_at_once: bool,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (level, (forms, keys), StreamCuts { slices, windows, .. }) =
            (&*self.level, self.tables(), self.cuts);
        let (rest, case) = num_integer::div_rem(batch, self.cases.len() as u64);
        let (key, rest) = num_integer::div_rem(rest, self.batches_per_key());
        let (slice, window) = num_integer::div_rem(rest, windows);
        let (key, case, flip) = (keys[key as usize], &self.cases[case as usize], self.bits.flip);
        let is_mirrored =
            is_lifted_at_once && flip == 0 && case.is_symmetric && level.twist.is_none();
        let slice = [slice % slices, slice / slices];
        if !self.bits.allows(level, key.bits, case.sides[0].target())
            || (key.is_second && case.is_symmetric)
            || (is_mirrored && slice[0] > slice[1])
        {
            return Ok(Tally::default());
        }

        let scanned =
            if is_mirrored && slice[0] == slice[1] { 1 } else { self.join.scanned_sides() };
        let mut members = [Vec::new(), Vec::new()];
        let together = if flip == 0 && level.model.can_swap { scanned } else { 1 };
        for sides in [0, 1][..scanned].chunks(together) {
            let (first, patterns) = (sides[0], &self.patterns[sides[0]]);
            let thread = context.thread();
            forms[first].for_each_pattern(key.bits ^ [0, flip][first], thread, |pattern| {
                let totals = patterns.totals(pattern);
                for (&side, case_side) in sides.iter().zip(&case.sides[first..]) {
                    if patterns.reaches(totals, case_side.target())
                        && patterns.meets_rules(pattern)
                        && case_side.moves.keep(pattern)
                    {
                        members[side].push(pattern);
                    }
                }
            })?;
            for &side in sides {
                members[side] = dealt(std::mem::take(&mut members[side]), slice[side], slices);
                if members[side].is_empty() {
                    return Ok(Tally::default());
                }
            }
        }

        let sides = self.sides(case, &members, context)?;
        let stabilisers =
            (0..if is_lifted_at_once { self.join.scanned_sides() } else { 0 }).map(|side| {
                self.patterns[side]
                    .stabilisers(&case.sides[side].moves, &members[side.min(scanned - 1)])
            });
        let stabilisers = stabilisers.collect_vec();
        self.join.run(&sides[..scanned], context, &|pair| {
            if (windows == 1 || window_of(&level.excess(pair[0]), windows) == window)
                && stabilisers.iter().zip(pair).all(|(maps, vector)| maps.keep(vector))
            {
                on_pair(pair);
            }
        })
    }

    /// Builds the lists of each shape once, and lends them to its patterns.
    fn sides(
        &self,
        case: &Case,
        members: &[Vec<u64>; 2],
        context: &JobContext,
    ) -> Result<Vec<Side<'_>>, SearchError> {
        let (backwards, frequencies) =
            (context.variant == Variant::Alternative, self.join.sifted_frequencies());
        let shapes = [0, 1].map(|side| {
            members[side].iter().map(|&pattern| self.patterns[side].shape(pattern)).collect_vec()
        });
        let distinct = shapes
            .each_ref()
            .map(|shapes| shapes.iter().map(|shape| shape.pattern).unique().collect_vec());
        let cuts = [0, 1].map(|side| {
            let (case_side, count) = (&case.sides[side], members[side].len() as f64);
            let size = case_side.vectors * case_side.kept
                / self.busy_keys()
                / self.cuts.slices as f64
                / count;
            let share = |&first| self.patterns[side].left_share(first, size, frequencies);
            distinct[side].first().map_or(0.0, share)
        });
        let bytes = |(_, space): &(u64, Space)| space.bytes();
        let built = self.join.build(&distinct, context, bytes, |side, &pattern, _| {
            let target = case.sides[side].target();
            Some((pattern, self.patterns[side].space(pattern, target, (cuts[side], backwards))?))
        })?;
        let side = |(built, shapes): (Vec<_>, Vec<Shape>)| {
            let built: FxHashMap<u64, Space> = built.into_iter().collect();
            let spaces = shapes.into_iter();
            Side::new(Vec::from_iter(
                spaces.filter_map(|shape| Some(built.get(&shape.pattern)?.on_orbits(shape.orbits))),
            ))
        };
        Ok(built.into_iter().zip(shapes).map(side).collect())
    }

    /// About how many keys have patterns in one case, without a twist.
    pub(super) fn busy_keys(&self) -> f64 {
        let allowed = (1u64 << self.bits.len()) as f64 / (1 + self.level.n % 2) as f64;
        (allowed / keys::symmetries(&self.level)).max(1.0)
    }
}

impl CaseSide {
    fn target(&self) -> (&[i16], usize) {
        (&self.sum, self.norm)
    }
}

/// One slice of some patterns. They are dealt out by their low byte, within the order of a Gray code
/// on their other bits.
fn dealt(mut patterns: Vec<u64>, slice: u64, slices: u64) -> Vec<u64> {
    if slices == 1 {
        return patterns;
    }
    let rank = |code: u64| (0..6).fold(code, |rank, power| rank ^ rank >> (1 << power));
    patterns.sort_by_cached_key(|&pattern| rank(pattern >> 8) << 8 | pattern & 0xff);
    patterns.into_iter().skip(slice as usize).step_by(slices as usize).collect()
}
