//! The vectors with entries 0 and ±1 on a support that have allowed sums and stay within the PSD bound.
//!
//! The variables of the support are cut in two. Each half lists all of its signs by their sum, and the sieve tests
//! every two lists whose sums go together.

use itertools::Itertools;
use lp_sieve::{BLOCK, Bound, Kernel, LEFT_BATCH, Point, Sieve, vectorised};

use crate::cost::best_grid;
use crate::orbit::Orbit;
use crate::quadratic::{Ternary, members};
use crate::spectrum::Spectrum;

/// What the sums of a vector must be, and which of its signs do not matter.
pub struct SumRule {
    /// A set of variables. The first sum is that of all others, and the second is theirs. Each counts every place.
    pub second: u64,
    /// Every two sums that are allowed. Negating both must keep them allowed.
    pub allowed: Vec<[i16; 2]>,
    /// Whether the variables of `second` may be negated alone. All together always may.
    pub negates_second: bool,
}

/// The signs of at most 64 orbits.
pub struct Signings {
    /// For each variable, its points with the signs 1 and -1, which are opposite.
    points: Vec<[Point<1>; 2]>,
    /// The number of places of each variable, and the variables with each such number.
    sizes: Vec<i16>,
    by_size: Vec<(i16, u64)>,
    bound: Bound,
    rule: SumRule,
}

/// The memory that a thread reuses.
#[derive(Default)]
pub struct SigningLists([List; 2]);

/// The signs of half of a support, by the number of their negative places.
#[derive(Default)]
struct List {
    /// The sum with no negative place.
    places: i16,
    /// Where the entries with each number of negative places start, and last where they end.
    starts: Vec<usize>,
    points: Vec<Point<1>>,
    negatives: Vec<u64>,
    /// For each subset of the open variables: its negative places, and then its position in the list.
    positions: Vec<usize>,
}

impl Signings {
    /// An orbit's first value stands for -1, and its last for 1. The spectrum must have points of one vector.
    pub fn new(orbits: &[Orbit], spectrum: &Spectrum, rule: SumRule) -> Self {
        assert!(spectrum.vectors == 1 && orbits.len() <= 64);
        let points = |(index, orbit): (usize, &Orbit)| {
            [orbit.values.len() - 1, 0].map(|choice| spectrum.term(index, choice).point)
        };
        let sizes = orbits.iter().map(|orbit| orbit.places.len() as i16).collect_vec();
        let by_size = sizes
            .iter()
            .zip(0..)
            .map(|(&size, at)| (size, 1u64 << at))
            .into_grouping_map()
            .sum()
            .into_iter()
            .collect();
        Self {
            points: orbits.iter().enumerate().map(points).collect(),
            sizes,
            by_size,
            bound: spectrum.bound,
            rule,
        }
    }

    /// The number of places that some variables have.
    #[inline(always)]
    pub fn places(&self, variables: u64) -> i16 {
        self.by_size.iter().map(|&(size, set)| size * (variables & set).count_ones() as i16).sum()
    }

    /// Whether some allowed sums have the parities of a support.
    pub fn admits(&self, support: u64) -> bool {
        let places = self.sums(Ternary { nonzero: support, negative: 0 });
        self.rule.allowed.iter().any(|sums| (0..2).all(|at| (sums[at] + places[at]) % 2 == 0))
    }

    #[inline(always)]
    fn sums(&self, Ternary { nonzero, negative }: Ternary) -> [i16; 2] {
        let mut sums = [0; 2];
        for (sum, set) in sums.iter_mut().zip([!self.rule.second, self.rule.second]) {
            *sum = self.places(nonzero & set) - 2 * self.places(negative & set);
        }
        sums
    }

    /// Whether a vector has allowed sums, and its PSDs are within the bound as the sieve tests it.
    pub fn passes(&self, kernel: Kernel, vector: Ternary) -> bool {
        vectorised(
            kernel,
            #[inline(always)]
            || {
                if !self.rule.allowed.contains(&self.sums(vector)) {
                    return false;
                }
                let mut sum = Point::ZERO;
                for variable in members(vector.nonzero) {
                    sum = sum
                        .plus(&self.points[variable][(vector.negative >> variable & 1) as usize]);
                }
                sum.is_inside(self.bound)
            },
        )
    }

    /// Adds the survivors on a support to a list, up to the negations of the rule. Returns how many vectors were tested.
    pub fn sift(
        &self,
        support: u64,
        (sieve, kernel): (&mut Sieve, Kernel),
        SigningLists(lists): &mut SigningLists,
        survivors: &mut Vec<Ternary>,
    ) -> u64 {
        let Self { bound, rule, .. } = self;
        let later =
            || members(support).skip(support.count_ones() as usize / 2 + 1).map(|at| 1 << at).sum();
        let second = if rule.second == 0 { later() } else { support & rule.second };
        let but_lowest = |set: u64| set & set.wrapping_sub(1);
        let is_second_pinned = rule.negates_second || second == support;
        let halves = [
            (support ^ second, but_lowest(support ^ second)),
            (second, if is_second_pinned { but_lowest(second) } else { second }),
        ];
        vectorised(
            kernel,
            #[inline(always)]
            || {
                for (list, half) in lists.iter_mut().zip(halves) {
                    list.fill(self, half);
                }
            },
        );
        let ([left, right], mut tested) = (&*lists, 0);
        for (right_sum, rights) in right.buckets() {
            let wanted = |&[first, second]: &[i16; 2]| match rule.second {
                0 => Some(first - right_sum),
                _ => (second == right_sum).then_some(first),
            };
            let buckets =
                || rule.allowed.iter().filter_map(wanted).filter_map(|sum| left.with_sum(sum));
            let lefts: usize = buckets().map(|bucket| bucket.len()).sum();
            for first_right in rights.clone().step_by(BLOCK).filter(|_| lefts > 0) {
                let width = BLOCK.min(rights.end - first_right);
                let block = right.points[first_right..].first_chunk().expect("a padded list");
                let grid = (lefts > LEFT_BATCH)
                    .then(|| best_grid(lefts as f64, width as f64, bound.frequencies).0);
                sieve.load(&block[..width], *bound, grid.flatten());
                for bucket in buckets() {
                    for first_left in bucket.clone().step_by(LEFT_BATCH) {
                        let rows = LEFT_BATCH.min(bucket.end - first_left);
                        let batch = left.points[first_left..].first_chunk().expect("a padded list");
                        survivors.extend(
                            sieve.sift((batch, rows), (block, width), *bound).iter().map(|sum| {
                                Ternary {
                                    nonzero: support,
                                    negative: left.negatives[first_left + sum.left()]
                                        | right.negatives[first_right + sum.right()],
                                }
                            }),
                        );
                        tested += (rows * width) as u64;
                    }
                }
            }
        }
        tested
    }
}

impl List {
    /// Lists the signs of some variables, of which those that are not `open` are 1.
    #[inline(always)]
    fn fill(&mut self, signings: &Signings, (variables, open): (u64, u64)) {
        let Self { places, starts, points, negatives, positions } = self;
        *places = signings.places(variables);
        positions.splice(.., [0]);
        for variable in members(open) {
            let (count, size) = (positions.len(), signings.sizes[variable] as usize);
            positions.extend_from_within(..);
            positions[count..].iter_mut().for_each(|negative| *negative += size);
        }
        starts.clear();
        starts.resize(*places as usize + 3, 0);
        positions.iter().for_each(|&negative| starts[negative + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for position in positions.iter_mut() {
            let next = &mut starts[*position + 1];
            (*position, *next) = (*next, *next + 1);
        }
        starts.pop();

        points.resize(points.len().max(positions.len() + BLOCK), Point::ZERO);
        negatives.resize(points.len(), 0);
        (points[0], negatives[0]) = (Point::ZERO, 0);
        for variable in members(variables) {
            points[0] = points[0].plus(&signings.points[variable][0]);
        }
        for (bit, variable) in members(open).enumerate() {
            let ((without, with), [_, minus]) =
                (positions.split_at(1 << bit), &signings.points[variable]);
            let flip = minus.plus(minus);
            for (&from, &to) in without.iter().zip(with) {
                (points[to], negatives[to]) =
                    (points[from].plus(&flip), negatives[from] | 1 << variable);
            }
        }
    }

    /// Each sum that some entries have, with those entries.
    fn buckets(&self) -> impl Iterator<Item = (i16, std::ops::Range<usize>)> {
        let all = (0..)
            .zip(self.starts.windows(2))
            .map(|(negative, ends)| (self.places - 2 * negative, ends[0]..ends[1]));
        all.filter(|(_, entries)| !entries.is_empty())
    }

    fn with_sum(&self, sum: i16) -> Option<std::ops::Range<usize>> {
        let negative = usize::try_from(self.places - sum).ok().filter(|twice| twice % 2 == 0)? / 2;
        Some(*self.starts.get(negative)?..*self.starts.get(negative + 1)?)
    }
}
