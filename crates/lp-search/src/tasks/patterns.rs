//! The sign patterns of a level's vectors, by their keys.
//!
//! An odd entry is `e + 4u` with `e = ±1`, and a vector has the same PAF modulo 8 as its *pattern* of
//! signs `e`. That PAF is known modulo 4, so it holds one bit for each class of shifts: the pattern's
//! *key*. The key of one vector decides the key of its partner.
//!
//! A pattern is a word with a bit for each orbit, which is set where `e = -1`.

use itertools::{Itertools, iproduct};
use lp_sieve::Kernel;

use crate::error::SearchError;
use crate::lift::Admissible;
use crate::model::{Column, Level};
use crate::pool::Watch;

/// The keys of all patterns that differ in so many orbits are compared with a key at once.
const ROW_BITS: usize = 8;

/// That of a centred vector.
pub(super) const SUM: i16 = 1;

/// Whether an odd number is -1 modulo 4.
pub(super) fn is_negative(entry: i16) -> bool {
    entry & 2 != 0
}

/// The key is a quadratic form in the pattern, over the field of two elements.
pub(super) struct KeyForm {
    /// The key of each pattern with one bit, on the diagonal, and the product of each two beside it.
    products: Vec<Vec<u32>>,
    /// What distinguishes a partner's key.
    pub(super) flip: u32,
}

impl KeyForm {
    pub(super) fn new(level: &Level) -> Self {
        let excess = |pattern: u64| {
            let sign = |&orbit: &usize| 1 - 2 * (pattern >> orbit & 1) as i16;
            level.excess(&level.layouts[0].orbit_of.iter().map(sign).collect_vec())
        };
        let plain = excess(0);
        let key_of = |excess: &[i16]| -> u32 {
            let bit = |class: &Vec<usize>| u32::from((excess[class[0]] - plain[class[0]]) & 4 != 0);
            level.classes.iter().enumerate().map(|(index, class)| bit(class) << index).sum()
        };
        let singles = (0..level.orbits()).map(|orbit| key_of(&excess(1 << orbit))).collect_vec();
        let product = |i: usize, j: usize| match i == j {
            true => singles[i],
            false => key_of(&excess(1 << i | 1 << j)) ^ singles[i] ^ singles[j],
        };
        let row = |i| (0..singles.len()).map(|j| product(i, j)).collect();
        let flip = key_of(&plain.iter().map(|entry| -entry).collect_vec());
        Self { products: (0..singles.len()).map(row).collect(), flip }
    }

    /// What setting or clearing a bit adds to a pattern's key.
    #[inline(always)]
    fn change(&self, orbit: usize, pattern: u64) -> u32 {
        let (mut rest, mut change) = (pattern | 1 << orbit, 0);
        while rest != 0 {
            change ^= self.products[orbit][rest.trailing_zeros() as usize];
            rest &= rest - 1;
        }
        change
    }

    /// Calls `visit` with every pattern that has the key. It walks the high bits in a Gray code, and
    /// keeps the keys for all values of the low bits in a row.
    pub(super) fn for_each_pattern(
        &self,
        key: u32,
        (kernel, watch): (Kernel, &Watch),
        mut visit: impl FnMut(u64),
    ) -> Result<(), SearchError> {
        let (orbits, low_bits) = (self.products.len(), self.products.len().min(ROW_BITS));
        let mut row = vec![0];
        for orbit in 0..low_bits {
            (0..row.len()).for_each(|low| row.push(row[low] ^ self.change(orbit, low as u64)));
        }
        let changes = |orbit| {
            (0..1 << low_bits)
                .map(|low| self.change(orbit, low) ^ self.change(orbit, 0))
                .collect_vec()
        };
        let changes = (low_bits..orbits).map(changes).collect_vec();
        lp_sieve::vectorised(
            kernel,
            #[inline(always)]
            || {
                let (mut high, mut wanted) = (0, key);
                for step in 1..=1u64 << (orbits - low_bits) {
                    let has_key =
                        |keys: &[u32]| keys.iter().fold(false, |any, &own| any | (own == wanted));
                    if has_key(&row) {
                        for (chunk, keys) in
                            (0..).zip(row.chunks(16)).filter(|(_, keys)| has_key(keys))
                        {
                            let lows = keys.iter().positions(|&own| own == wanted);
                            lows.for_each(|low| visit(high | (16 * chunk + low as u64)));
                        }
                    }
                    let bit = step.trailing_zeros() as usize;
                    let Some(changes) = changes.get(bit) else { break };
                    if bit >= 12 {
                        watch.check()?;
                    }
                    row.iter_mut().zip(changes).for_each(|(own, change)| *own ^= change);
                    wanted ^= self.change(low_bits + bit, high);
                    high ^= 1 << (low_bits + bit);
                }
                Ok(())
            },
        )
    }
}

/// A sum that a pattern decides, by what each orbit adds with either sign, and its allowed values.
struct Rule {
    shares: Vec<[i16; 2]>,
    allowed: Vec<i16>,
}

/// Which patterns need a visit.
pub(super) struct Filter {
    sizes: Vec<i16>,
    rules: Vec<Rule>,
    /// What the shifts and the reversal do to the orbits.
    maps: Vec<Vec<usize>>,
}

impl Filter {
    /// Each entry of a second compression that the pattern decides must be that of an admissible one.
    pub(super) fn new(top: &Level, level: &Level, second: Option<&Admissible>) -> Self {
        let mut rules = Vec::new();
        if let Some((set, columns)) =
            second.and_then(|set| Some((set, Column::all(top, level, 0)?)))
        {
            let by_sign = |column: &Column| {
                let sums = (-((top.n / level.n) as i16)..).step_by(2).zip(&column.fillings);
                let fillings =
                    sums.flat_map(|(sum, own)| own.iter().map(move |&filling| (sum, filling)));
                let shares = column.shares([top, &set.level], 0);
                let shares = fillings.map(|(sum, filling)| (is_negative(sum), shares(filling)));
                shares.into_group_map()
            };
            let columns = columns.iter().map(by_sign).collect_vec();
            for lane in 0..set.level.orbits() {
                let share = |own: Option<&Vec<Vec<i16>>>| {
                    own.map_or(Some(0), |own| {
                        own.iter().map(|shares| shares[lane]).all_equal_value().ok()
                    })
                };
                let shares = columns
                    .iter()
                    .map(|column| Some([share(column.get(&false))?, share(column.get(&true))?]));
                let allowed = set.vectors(0).map(|vector| vector[lane]).unique().collect();
                rules.extend(shares.collect::<Option<_>>().map(|shares| Rule { shares, allowed }));
            }
        }
        let layout = &level.layouts[0];
        let maps = iproduct!([1, level.n - 1], &layout.shifts)
            .map(|(unit, &shift)| layout.permutation(unit, shift));
        let sizes = layout.orbits.iter().map(|orbit| orbit.places.len() as i16).collect();
        Self { sizes, rules, maps: maps.unique().collect() }
    }

    /// One pattern stands for this many.
    pub(super) fn symmetries(&self) -> usize {
        self.maps.len()
    }

    /// The norm of `e + 4u` is `u` modulo 2, so the sum of a pattern decides the parity of the norm.
    pub(super) fn has_parity(&self, pattern: u64, norm: usize) -> bool {
        let signed = |(orbit, size): (usize, &i16)| size - 2 * size * (pattern >> orbit & 1) as i16;
        (self.sizes.iter().enumerate().map(signed).sum::<i16>() - SUM - 4 * norm as i16) % 8 == 0
    }

    pub(super) fn meets_rules(&self, pattern: u64) -> bool {
        self.rules.iter().all(|rule| {
            let shares = rule
                .shares
                .iter()
                .enumerate()
                .map(|(orbit, own)| own[(pattern >> orbit & 1) as usize]);
            rule.allowed.contains(&shares.sum())
        })
    }

    /// Whether no shift or reversal of it comes before it.
    pub(super) fn is_least(&self, pattern: u64) -> bool {
        let bit = |orbit: usize| pattern >> orbit & 1;
        self.maps.iter().all(|map| map.iter().map(|&orbit| bit(orbit)).ge((0..map.len()).map(bit)))
    }
}
