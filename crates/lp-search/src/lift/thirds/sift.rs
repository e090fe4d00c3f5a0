//! Lists the sequences above a compression by their trits, and sifts them.
//!
//! The first trits make the right list of the sieve, and the others its left points.

use lp_sieve::{BLOCK, Bound, Kernel, LEFT_BATCH, Point, SLICED, vectorised};
use lp_space::Spectrum;
use lp_space::cost::best_grid;
use lp_space::trits::Trits;

use super::columns::{Member, Starts};
use crate::error::SearchError;
use crate::pool::{ThreadContext, Worker};

/// The left trits whose points are listed. The others are added to those, a value at a time.
const LISTED_LEFT_TRITS: usize = 4;

/// The longest right list that is considered. It fills its blocks well enough.
const MAX_RIGHTS: f64 = 4_000.0;

/// The cycles to make one point.
const POINT: f64 = 6.0;

/// The points of the fillings above a compression.
pub(super) struct Fillings<const V: usize> {
    /// The sum over the columns that have no trit, and the point of each value of each trit.
    fixed: Point<V>,
    by_trit: Vec<[Point<V>; 3]>,
    bound: Bound,
}

/// Some trits, and their points.
struct List<const V: usize>(Vec<Trits>, Vec<Point<V>>);

/// The estimated cycles to sift so many sequences.
pub(super) fn cycles(count: f64, frequencies: usize) -> f64 {
    let fewest =
        count / 3f64.powi(libm::ceil(libm::log(count / 27.0) / libm::log(3.0)).max(0.0) as i32);
    best_cut(count, fewest, frequencies).1
}

/// How many more trits a right list should take in, and the cycles of the sieve with those.
fn best_cut(count: f64, fewest: f64, frequencies: usize) -> (usize, f64) {
    let lengths = std::iter::successors(Some(fewest), |rights| {
        Some(3.0 * rights).filter(|&more| more <= count.min(MAX_RIGHTS))
    });
    let cycles = |rights: f64| {
        let (lefts, blocks) = (count / rights, libm::ceil(rights / BLOCK as f64));
        POINT * rights + blocks * (POINT * lefts + best_grid(lefts, rights / blocks, frequencies).1)
    };
    lengths.map(cycles).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).expect("the shortest list")
}

impl<const V: usize> Fillings<V> {
    pub(super) fn new(spectrum: &Spectrum, member: &Member) -> Self {
        let fixed = spectrum.point(member.fixed.iter().flat_map(|choices| &choices.fillings[0]));
        let by_trit = member
            .open
            .iter()
            .map(|choices| [0, 1, 2].map(|value| spectrum.point(&choices.fillings[value])));
        Self { fixed, by_trit: by_trit.collect(), bound: spectrum.bound }
    }

    /// Whether the sequence with these trits is within the bound, as the sieve tests it.
    pub(super) fn passes(&self, kernel: Kernel, trit: impl Fn(usize) -> u8) -> bool {
        vectorised(
            kernel,
            #[inline(always)]
            || self.sum(self.fixed, 0..self.by_trit.len(), trit).is_inside(self.bound),
        )
    }

    #[inline(always)]
    fn sum(
        &self,
        mut sum: Point<V>,
        trits: std::ops::Range<usize>,
        trit: impl Fn(usize) -> u8,
    ) -> Point<V> {
        for at in trits {
            sum = sum.plus(&self.by_trit[at][usize::from(trit(at))]);
        }
        sum
    }

    /// Gives each entry of a list every value of some more trits.
    #[inline(always)]
    fn extend(&self, List(words, points): &mut List<V>, trits: std::ops::Range<usize>) {
        for at in trits {
            let count = words.len();
            words.resize(3 * count, Trits(0));
            points.resize(3 * count, Point::ZERO);
            for value in (0..3).rev() {
                let (added, word, first) =
                    (self.by_trit[at][value], Trits::single(at, value as u8), value * count);
                for entry in 0..count {
                    (words[first + entry], points[first + entry]) =
                        (Trits(words[entry].0 + word.0), points[entry].plus(&added));
                }
            }
        }
    }

    /// Hands on the survivors among the sequences that begin with one of some starts. Returns how many it has tested.
    pub(super) fn sift(
        &self,
        starts: &Starts,
        Worker { sieve, .. }: &mut Worker,
        ThreadContext { kernel, watch, .. }: ThreadContext,
        on_survivors: &mut dyn FnMut(&[Trits]) -> Result<(), SearchError>,
    ) -> Result<u128, SearchError> {
        let (all, bound, fewest) = (self.by_trit.len(), self.bound, starts.fillings.len() as f64);
        let count = fewest * 3u64.pow((all - starts.trits) as u32) as f64;
        let first_left = starts.trits + best_cut(count, fewest, bound.frequencies).0;
        let first_unlisted = all.min(first_left + LISTED_LEFT_TRITS);
        let lefts = 3u64.pow((all - first_left) as u32);
        vectorised(
            kernel,
            #[inline(always)]
            || {
                let mut right =
                    List(starts.fillings.clone(), Vec::with_capacity(MAX_RIGHTS as usize + BLOCK));
                for start in &starts.fillings {
                    right.1.push(self.sum(self.fixed, 0..starts.trits, |at| start.get(at)));
                }
                let mut listed = List(vec![Trits(0)], vec![Point::ZERO]);
                self.extend(&mut right, starts.trits..first_left);
                self.extend(&mut listed, first_left..first_unlisted);
                let (rights, mut survivors, mut tested) = (right.0.len(), Vec::new(), 0);
                right.1.resize(rights + BLOCK, Point::ZERO);

                let (mut words, mut points) = ([Trits(0); LEFT_BATCH], [Point::ZERO; LEFT_BATCH]);
                let width = rights.div_ceil(rights.div_ceil(BLOCK));
                for first in (0..rights).step_by(width) {
                    let (block, width) = (
                        right.1[first..].first_chunk().expect("a padded list"),
                        width.min(rights - first),
                    );
                    sieve.load(
                        &block[..width],
                        bound,
                        best_grid(lefts as f64, width as f64, bound.frequencies).0,
                    );
                    let (mut left, mut rows) = (0, 0);
                    for number in 0..3u64.pow((all - first_unlisted) as u32) {
                        let digits = (first_unlisted..all).scan(number, |rest, at| {
                            Some(
                                Trits::single(at, (std::mem::replace(rest, *rest / 3) % 3) as u8).0,
                            )
                        });
                        let unlisted = Trits(digits.sum());
                        let added =
                            self.sum(Point::ZERO, first_unlisted..all, |at| unlisted.get(at));
                        for (word, point) in listed.0.iter().zip(&listed.1) {
                            (words[rows], points[rows]) =
                                (Trits(word.0 + unlisted.0), point.plus(&added));
                            (left, rows) = (left + 1, rows + 1);
                            if rows < LEFT_BATCH && left < lefts {
                                continue;
                            }
                            let sums = sieve.sift((&points, rows), (block, width), bound).iter();
                            survivors.extend(sums.map(|sum| {
                                Trits(words[sum.left()].0 + right.0[first + sum.right()].0)
                            }));
                            tested += (std::mem::take(&mut rows) * width) as u128;
                        }
                        watch.check()?;
                        if survivors.len() >= SLICED {
                            let full = survivors.len() / SLICED * SLICED;
                            on_survivors(&survivors[..full])?;
                            survivors.drain(..full);
                        }
                    }
                }
                on_survivors(&survivors).map(|()| tested)
            },
        )
    }
}
