//! Keys that the two sides of a pair must share, and that are additive within a space.
//!
//! Let `D` be a vector's excess. A pair's excesses are opposite, so any sum `W(s) D(s)` over the
//! nonzero shifts is opposite too. Such a sum is quadratic in the vector, but for two kinds of `W`
//! it is linear modulo the length `n`, given the compression `C` of length `d`:
//!
//! - the sum of `s PAF(s)` over `s = t (mod d)` is the sum of `i (C[i - t] - C[i + t]) a[i]`;
//! - the sum of `s^2 PAF(s)` is twice the vector's sum times the sum of `i^2 a[i]`, less twice the
//!   square of the centroid, which an [anchor](super::anchors) may fix.
//!
//! Keys need the residues. They are taken modulo the odd part of `n`, and of a complex PAF's real part.
//!
//! So each value of the keys cuts out a *section* that is joined on its own, with no candidate visited
//! twice. Symmetries permute the sections, and one section from each orbit is enough.

use itertools::Itertools;

use super::anchors::{has_free_centroid, odd_part};
use crate::model::{Level, LiftStep, Symmetry};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    /// The sum of `s D(s)` over the shifts congruent to this nonzero residue.
    FirstMoment(usize),
    /// The sum of `s^2 D(s)`.
    SecondMoment,
}

impl Key {
    /// The keys that are independent of each other and of the compression to the level below.
    pub(super) fn all(step: &LiftStep) -> Vec<Self> {
        let (level, below) = (&*step.level, &*step.below);
        if !level.group.is_residues() {
            return Vec::new();
        }
        let is_least =
            |t: &usize| below.paf_preserving_units.iter().all(|unit| unit * t % below.n >= *t);
        let first = (1..below.n).filter(is_least).map(Self::FirstMoment);
        let (m, mut sums) = (odd_part(level.n / below.n), level.model.sums.iter().flatten());
        let is_new = m > 1
            && num_integer::gcd(m, below.n) == 1
            && sums.all(|sum| has_free_centroid(step, sum[0]));
        let keys = first.chain(is_new.then_some(Self::SecondMoment));
        keys.filter(|key| key.range(level, below.n) > 1).collect()
    }

    /// How many values the key typically takes on a space above a compression of length `d`.
    pub(super) fn range(self, level: &Level, d: usize) -> usize {
        self.values(level, &vec![0; d]).len()
    }

    /// Every value that the key can have on invariant vectors whose compression has this excess.
    pub(super) fn values(self, level: &Level, excess: &[i16]) -> Vec<usize> {
        let d = excess.len();
        let terms = (0..).zip(excess).map(|(s, &entry)| self.weight(s, d) * i64::from(entry));
        let (n, step) = (odd_part(level.n), odd_part(d));
        let residue = terms.sum::<i64>().rem_euclid(step as i64) as usize;
        let fixing = level.paf_preserving_units.iter().filter(|&&unit| self.moved(unit, d) == self);
        let factors = fixing.map(|&unit| self.factor(unit)).collect_vec();
        (residue..n)
            .step_by(step)
            .filter(|value| factors.iter().all(|factor| factor * value % n == *value))
            .collect()
    }

    /// The key of a vector, or of one plane of it, with the given compression is `constant + sum of coefficient(i) a[i]`.
    pub(super) fn coefficient(self, index: usize, compression: &[i16]) -> i64 {
        let d = compression.len();
        match self {
            Self::FirstMoment(t) => {
                index as i64
                    * i64::from(compression[(index + d - t) % d] - compression[(index + t) % d])
            }
            Self::SecondMoment => {
                2 * i64::from(compression.iter().sum::<i16>()) * (index * index) as i64
            }
        }
    }

    /// See [`Key::coefficient`].
    pub(super) fn constant(self, level: &Level, d: usize, centroid: usize) -> i64 {
        let square = if self == Self::SecondMoment { 2 * centroid.pow(2) as i64 } else { 0 };
        -i64::from(level.mean_paf()) * (1..level.n).map(|s| self.weight(s, d)).sum::<i64>() - square
    }

    /// Undoing a decimation by `unit` makes the key `moved(unit)` equal `factor(unit)` times this.
    pub(super) fn moved(self, unit: usize, d: usize) -> Self {
        match self {
            Self::FirstMoment(t) => Self::FirstMoment(t * unit % d),
            Self::SecondMoment => self,
        }
    }

    /// See [`Key::moved`].
    pub(super) fn factor(self, unit: usize) -> usize {
        if self == Self::SecondMoment { unit * unit } else { unit }
    }

    /// The one of `keys` that this becomes under `unit`, and the factor, if there is one.
    pub(super) fn image(
        self,
        unit: usize,
        keys: &[Self],
        level: &Level,
        d: usize,
    ) -> Option<(usize, usize)> {
        level.paf_preserving_units.iter().find_map(|preserving| {
            let unit = unit * preserving % level.n;
            let index = keys.iter().position(|&key| key == self.moved(unit, d))?;
            Some((index, self.factor(unit) % odd_part(level.n)))
        })
    }

    fn weight(self, shift: usize, d: usize) -> i64 {
        match self {
            Self::FirstMoment(t) => (shift * usize::from(shift % d == t)) as i64,
            Self::SecondMoment => (shift * shift) as i64,
        }
    }
}

/// What a symmetry does to the keys: for each, the key that it becomes and the factor it gains.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Action(Vec<(usize, usize)>);

impl Action {
    /// `None` unless the symmetry permutes `keys`.
    pub(super) fn new(symmetry: Symmetry, keys: &[Key], level: &Level, d: usize) -> Option<Self> {
        let signed =
            |factor: usize| if symmetry.swaps { odd_part(level.n) - factor } else { factor };
        let image = |key: &Key| key.image(level.unit(symmetry)?, keys, level, d);
        let images = keys.iter().map(|key| image(key).map(|(to, factor)| (to, signed(factor))));
        images.collect::<Option<_>>().map(Self)
    }

    /// The image of some values of the keys.
    pub(super) fn image(&self, values: &[usize], n: usize) -> Vec<usize> {
        let mut image = vec![0; values.len()];
        for (&(to, factor), value) in self.0.iter().zip(values) {
            image[to] = factor * value % n;
        }
        image
    }
}

/// A sum of multiples of keys that is zero for every twisted vector.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub(super) terms: [(usize, Key); 2],
    /// One candidate in about this many meets it.
    pub(super) range: usize,
}

impl Condition {
    /// If decimating by `twist` negates the excess, each key decides the next along a cycle. Returns
    /// those conditions, and the keys that they leave free.
    pub(super) fn of_twist(
        twist: usize,
        keys: &[Key],
        level: &Level,
        d: usize,
    ) -> (Vec<Self>, Vec<Key>) {
        let n = odd_part(level.n);
        let (mut conditions, mut free, mut seen) =
            (Vec::new(), Vec::new(), vec![false; keys.len()]);
        for start in 0..keys.len() {
            let (mut index, mut round_trip) = (start, 1);
            while !std::mem::replace(&mut seen[index], true) {
                let key = keys[index];
                let (next, factor) =
                    key.image(twist, keys, level, d).expect("units permute the keys");
                let mut range = key.range(level, d);
                round_trip = round_trip * (n - factor) % n;
                if next == start {
                    // The cycle closes: only what the round trip changes is a new condition.
                    let step = n / range;
                    range =
                        (0..n).step_by(step).map(|v| v * (round_trip + n - 1) % n).unique().count();
                    free.extend((range == 1).then_some(keys[start]));
                }
                if range > 1 {
                    conditions.push(Self { terms: [(factor, key), (1, keys[next])], range });
                }
                index = next;
            }
        }
        (conditions, free)
    }
}
