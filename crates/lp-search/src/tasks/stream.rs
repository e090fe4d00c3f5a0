//! The tasks of a level as a stream of numbered batches, none of which needs another.
//!
//! A batch joins the vectors whose [`patterns`](super::patterns) have one key, and which have one
//! norm, with their partners. Keys are taken up to decimation, patterns up to shift and reversal,
//! and the first side has the lesser norm.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Lists;
use super::patterns::{Filter, KeyForm, SUM, is_negative};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::join::Join;
use crate::model::{ByNorm, Level};
use crate::pool::{Crew, Job, OnPair, Tally, Variant};
use crate::random::Random;
use lp_space::{Factor, Halves, Outline, Packing};

/// Every batch looks at all patterns, and the keys are listed.
const MAX_ORBITS: usize = 39;
const MAX_CLASSES: usize = 20;

/// The most slices or windows, so that the numbers of the batches fit.
const MAX_CUTS: u64 = 1 << 20;

/// Patterns that are drawn to estimate the share that meets the rules.
const DRAWN_PATTERNS: usize = 256;

/// How finely the join of one key and norm is cut into batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cuts {
    /// Only patterns that the compressions of this length admit.
    pub(crate) second: Option<usize>,
    /// Each side's patterns are dealt out to so many slices, and every two slices are joined. That
    /// bounds the time of a batch.
    pub(crate) slices: u64,
    /// A batch keeps the tasks in one of so many windows of their excess. That bounds its memory.
    pub(crate) windows: u64,
}

pub(crate) struct Stream {
    pub(crate) cuts: Cuts,
    /// The first side's norms, the most even first. A batch's number, modulo their count, picks one.
    pub(crate) norms: Vec<usize>,
    level: Arc<Level>,
    join: Join,
    filter: Filter,
    /// For each orbit and sign, its values, whose keys are their sum and norm.
    factors: Vec<[Factor; 2]>,
    packing: Packing,
    /// The vectors of each norm, up to shift, reversal and decimation.
    counts: ByNorm,
    /// For each parity of the norm, the share of the patterns that meets the rules.
    shares: [f64; 2],
    keys: OnceLock<(KeyForm, Vec<Key>)>,
}

#[derive(Clone, Copy)]
struct Key {
    bits: u32,
    /// Whether its partner's key is a decimation of a lesser one, whose batch has the pairs of equal
    /// norms with their sides exchanged.
    is_second: bool,
}

impl Stream {
    /// `None` if the level has too many orbits, or unless both sides have the same centred vectors.
    pub(crate) fn new(lists: &Lists, length: usize, cuts: Cuts) -> Option<Self> {
        let level = lists.level(length);
        let is_cut = [cuts.slices, cuts.windows].iter().all(|count| (1..=MAX_CUTS).contains(count));
        if level.orbits() > MAX_ORBITS
            || level.classes.len() > MAX_CLASSES
            || !is_cut
            || !level.model.is_centred
            || !level.model.can_swap
        {
            return None;
        }
        let rise = lists.rise(length, 1);
        let packing = Packing::new(2, i16::MAX as usize).expect("two lanes fit");
        let factors = level.layouts[0].orbits.iter().enumerate().map(|(index, orbit)| {
            [false, true].map(|sign| {
                let values =
                    (0..).zip(&orbit.values).filter(|(_, value)| is_negative(**value) == sign);
                let lanes =
                    |value: i16| vec![value * orbit.places.len() as i16, orbit.norm(value) as i16];
                let fillings =
                    values.map(|(choice, &value)| (vec![choice], lanes(value))).collect_vec();
                Factor::new((&level.layouts[0].orbits, vec![index]), &fillings, packing, 2)
            })
        });
        let set = cuts.second.map_or(Some(None), |length| lists.set(length).map(Some))?;
        let filter = Filter::new(lists.level(lists.length()), level, set.as_deref());
        let mut random = Random::new(0);
        let shares = [0, 1].map(|parity| {
            let drawn = (0..4 * DRAWN_PATTERNS).map(|_| random.below(1 << level.orbits()));
            let drawn = drawn.filter(|&pattern| filter.has_parity(pattern, parity)).collect_vec();
            let kept = drawn.iter().filter(|&&pattern| filter.meets_rules(pattern)).count();
            (kept as f64 + 0.01) / (drawn.len() as f64 + 0.01)
        });
        let symmetries =
            (filter.symmetries() * level.decimations().len()) as f64 / rise.counts[0].shifts();
        let norms = (0..=level.total_norm / 2).rev();
        let stream = Self {
            cuts,
            norms: norms.take(if rise.is_balanced { 1 } else { usize::MAX }).collect(),
            join: Join::new(level.clone(), &[&rise.below], rise.twist),
            factors: factors.collect(),
            packing,
            counts: rise.counts[0].above(&[SUM]).iter().map(|count| count / symmetries).collect(),
            level: level.clone(),
            filter,
            shares,
            keys: OnceLock::new(),
        };
        stream.outline(0).fits().then_some(stream)
    }

    /// The batches with each norm. Saturates.
    pub(crate) fn batches_per_norm(&self) -> u64 {
        (self.keys().count() as u64).saturating_mul(self.batches_per_key())
    }

    /// The first side's, in the order of their batches.
    pub(crate) fn keys(&self) -> impl Iterator<Item = u32> {
        self.tables().1.iter().map(|key| key.bits)
    }

    fn batches_per_key(&self) -> u64 {
        self.cuts.slices.pow(self.join.scanned_sides() as u32) * self.cuts.windows
    }

    fn tables(&self) -> &(KeyForm, Vec<Key>) {
        self.keys.get_or_init(|| {
            let (level, form) = (&*self.level, KeyForm::new(&self.level));
            let map = |unit: usize| {
                level.classes.iter().map(|class| level.class_of(class[0] * unit)).collect_vec()
            };
            let image = |key: u32, map: &[usize]| {
                map.iter().rfold(0, |image, class| image << 1 | key >> class & 1)
            };
            let (maps, twist) =
                (level.decimations().into_iter().map(map).collect_vec(), self.join.twist.map(map));
            let is_below = |key: u32, bound: u32| maps.iter().any(|map| image(key, map) < bound);
            let keys = (0..1 << level.classes.len())
                .filter(|&key| twist.as_ref().is_none_or(|map| image(key, map) == key ^ form.flip))
                .filter(|&key| !is_below(key, key))
                .map(|bits| Key { bits, is_second: is_below(bits ^ form.flip, bits) });
            let keys = keys.collect();
            (form, keys)
        })
    }

    /// The job that finds a batch's pairs of compressions, which are not centred. Where its sides are
    /// the same, `in_one_order` keeps it from giving each pair in both.
    pub(crate) fn job(&self, batch: u64, in_one_order: bool, forecast: Forecast) -> Job<'_> {
        Job::new(forecast, move |crew, on_pair| self.run(batch, in_one_order, crew, on_pair))
    }

    fn run(
        &self,
        batch: u64,
        in_one_order: bool,
        crew: &mut Crew,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let (level, (form, keys), Cuts { slices, windows, .. }) =
            (&*self.level, self.tables(), self.cuts);
        let (rest, norm) = num_integer::div_rem(batch, self.norms.len() as u64);
        let (key, rest) = num_integer::div_rem(rest, self.batches_per_key());
        let (slice, window) = num_integer::div_rem(rest, windows);
        let (key, norm) = (keys[key as usize], self.norms[norm as usize]);
        let norms = [norm, level.total_norm - norm];
        // The PAFs of a pattern add to the square of its sum, so its key too decides the norm's parity.
        let classes =
            level.classes.iter().enumerate().filter(|(index, _)| key.bits >> index & 1 == 1);
        let square = level.n.pow(2) + 4 * classes.map(|(_, class)| class.len()).sum::<usize>();
        let has_parity = square % 16 == (i32::from(SUM) + 4 * norm as i32).pow(2) as usize % 16;
        if !has_parity || (key.is_second && norms[0] == norms[1]) {
            return Ok(Tally::default());
        }

        let is_mirrored =
            in_one_order && form.flip == 0 && norms[0] == norms[1] && self.join.twist.is_none();
        let slice = [slice % slices, slice / slices];
        if is_mirrored && slice[0] > slice[1] {
            return Ok(Tally::default());
        }
        let scanned =
            if is_mirrored && slice[0] == slice[1] { 1 } else { self.join.scanned_sides() };
        let mut members = [Vec::new(), Vec::new()];
        for side in 0..scanned {
            let (own, mut turn) = (slice[side], 0);
            form.for_each_pattern(
                key.bits ^ [0, form.flip][side],
                (crew.workers[0].kernel, crew.watch),
                |pattern| {
                    let filter = &self.filter;
                    if filter.has_parity(pattern, norms[side])
                        && filter.meets_rules(pattern)
                        && filter.is_least(pattern)
                    {
                        members[side].extend((turn == own).then_some(pattern));
                        turn = (turn + 1) % slices;
                    }
                },
            )?;
            if members[side].is_empty() {
                return Ok(Tally::default());
            }
        }
        let (backwards, cuts) = (
            crew.variant == Variant::Alternative,
            norms.map(|norm| self.outline(norm).left_factors),
        );
        let sides = self.join.sides(&members, crew, |side, &pattern, _| {
            let mut factors = self.factors_of(pattern);
            if backwards {
                factors.reverse();
            }
            let (left, right) = factors.split_at(cuts[side]);
            let is_possible = factors.iter().all(|factor| factor.fillings() > 0);
            let halves = is_possible.then(|| Halves::new([left, right], |_| true))?;
            halves.space(&[self.packing.key([SUM, norms[side] as i16])], |_, _| {})
        })?;

        self.join.run(&sides[..scanned], crew, &|pair| {
            if windows == 1 || window_of(&level.excess(pair[0]), windows) == window {
                on_pair(pair);
            }
        })
    }

    fn factors_of(&self, pattern: u64) -> Vec<&Factor> {
        self.factors
            .iter()
            .enumerate()
            .map(|(orbit, own)| &own[(pattern >> orbit & 1) as usize])
            .collect()
    }

    /// Of the space of a typical pattern.
    fn outline(&self, norm: usize) -> Outline {
        let factors = self.factors_of(0x5555_5555_5555_5555);
        Outline::best(
            &factors,
            self.counts[norm] / self.patterns(),
            (1, 1),
            self.join.sifted_frequencies(),
        )
    }

    /// Those with the parity of a norm, up to shift, reversal and decimation.
    fn patterns(&self) -> f64 {
        let symmetries = self.filter.symmetries() * self.level.decimations().len();
        ((1u64 << self.level.orbits()) as f64 / 4.0 / symmetries as f64).max(1.0)
    }

    /// About how many batches with a norm are not empty, and how many patterns each side then has.
    pub(crate) fn shape(&self, norm: usize) -> (f64, f64) {
        let classes = self.level.classes.len();
        let keys =
            ((1u64 << classes) as f64 / 2.0 / self.level.decimations().len() as f64).max(1.0);
        // A twist leaves one free bit in each of its cycles, which are two classes long or more.
        let share =
            if self.join.twist.is_some() { 1.0 / (1u64 << (classes / 2)) as f64 } else { 1.0 };
        let members = self.patterns() * self.shares[norm % 2] / keys / self.cuts.slices as f64;
        ((keys * share).max(1.0) * self.batches_per_key() as f64, members)
    }

    /// About what share of the level's tasks has patterns that meet the rules.
    pub(crate) fn share_of_tasks(&self) -> f64 {
        let share =
            |parity: usize| self.shares[parity] * self.shares[(self.level.total_norm + parity) % 2];
        (share(0) + share(1)) / 2.0
    }

    /// For one batch that is not empty, without its matches.
    pub(crate) fn forecast(&self, norm: usize) -> Forecast {
        let (level, frequencies) = (&*self.level, self.join.sifted_frequencies());
        let patterns = cost::of_patterns(
            (1u64 << level.orbits()) as f64,
            (1u64 << level.classes.len()) as f64,
        );
        let (mut building, mut sizes, mut bytes, mut candidates) = (0.0, [0.0; 2], 0.0, 0.0);
        for (side, norm) in
            [norm, level.total_norm - norm].into_iter().enumerate().take(self.join.scanned_sides())
        {
            let (members, outline) = (self.shape(norm).1, self.outline(norm));
            building += patterns + members * (outline.building + outline.sifting);
            (bytes, candidates) =
                (bytes + members * outline.bytes, candidates + members * outline.candidates);
            // Vectors of a high norm are many, but hardly any more of them survive.
            sizes[side] = members
                * outline.candidates.min(4.0 * self.counts[self.norms[0]] / self.patterns());
        }
        Forecast { candidates, ..Forecast::of_job(building, 0.0, sizes, bytes, (frequencies, 1.0)) }
    }
}

/// The same for an excess and its opposite, on every machine.
fn window_of(excess: &[i16], windows: u64) -> u64 {
    let mix = |hash: u64, entry: &i16| {
        (hash ^ u64::from(entry.unsigned_abs())).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (excess.iter().fold(0, mix) >> 32) % windows
}
