//! The keys of a level's [patterns](super::patterns).
//!
//! A vector has the same PAF modulo 8 as its pattern. That PAF is known modulo 4, so it holds one bit
//! for each class of shifts: the pattern's *key*. The key of one vector decides the key of its partner.

use itertools::Itertools;

use super::key_form::KeyForm;
use super::patterns::entry_of;
use crate::model::Level;
use crate::vector::{self, Vector};

/// The most bits of a key. All keys are listed, and a key shares one word with a pattern.
pub(super) const MAX_BITS: usize = 20;

/// The shifts that each bit of a key stands for.
pub(super) struct KeyBits {
    /// The places of a class of shifts and of their negatives.
    classes: Vec<Vec<usize>>,
    /// The excess of the pattern 0, which has the key 0.
    plain: Vector,
    /// What distinguishes a partner's key.
    pub(super) flip: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub(super) bits: u32,
    /// Whether its partner's key is a decimation of a lesser one, whose batch has the pairs of equal
    /// sums and norms with their sides exchanged.
    pub(super) is_second: bool,
    /// Whether a symmetry that moves other keys takes it to itself or to its partner's.
    pub(super) is_symmetric: bool,
}

impl KeyBits {
    /// `None` if a key would have too many bits.
    pub(super) fn new(level: &Level) -> Option<Self> {
        let n = level.n;
        let negative = |place: usize| place / n * n + level.group.multiple(-1, place % n);
        let with_negatives = |class: &Vec<usize>| {
            let both = class.iter().flat_map(|&shift| [shift, negative(shift)]).sorted().dedup();
            let both = both.collect_vec();
            // A shift that is its own negative gives each product twice, and an imaginary part is odd.
            let is_constant =
                negative(class[0]) == class[0] || (class[0] >= n && both.len() == class.len());
            (both[0] == class[0] && !is_constant).then_some(both)
        };
        let classes = level.classes.iter().filter_map(with_negatives).collect_vec();
        let plain = level.excess(&vec![entry_of(level, false); level.model.planes * n]);
        let bits = (classes.len() <= MAX_BITS).then_some(Self { classes, plain, flip: 0 })?;
        let flip = bits.key_of(&bits.plain.iter().map(|entry| -entry).collect_vec());
        Some(Self { flip, ..bits })
    }

    pub(super) fn len(&self) -> usize {
        self.classes.len()
    }

    fn key_of(&self, excess: &[i16]) -> u32 {
        let bit = |class: &Vec<usize>| (excess[class[0]] - self.plain[class[0]]) & 4 != 0;
        self.classes.iter().rfold(0, |key, class| key << 1 | u32::from(bit(class)))
    }

    /// The form that gives the key of each pattern of a side.
    pub(super) fn form(&self, level: &Level, side: usize) -> KeyForm {
        let layout = &level.layouts[side];
        KeyForm::new(&layout.reversal(), self.len(), |pattern| {
            let entry = |&orbit: &usize| entry_of(level, pattern >> orbit & 1 == 1);
            self.key_of(&level.excess(&layout.orbit_of.iter().map(entry).collect_vec()))
        })
    }

    /// How many bits of a twisted vector's key the others decide: all but one in each cycle of the twist.
    pub(super) fn fixed_by(&self, level: &Level, twist: usize) -> usize {
        let is_later = |class: &&Vec<usize>| {
            let cycle =
                std::iter::successors(Some(class[0]), |shift| Some(shift * twist % level.n));
            let least = |shift| level.classes[level.class_of(shift)][0];
            cycle.take(self.len()).any(|shift| least(shift) < class[0])
        };
        self.classes.iter().filter(is_later).count()
    }

    /// One key from each orbit of the symmetries, in ascending order.
    pub(super) fn representatives(&self, level: &Level, twist: Option<usize>) -> Vec<Key> {
        let map = |sources: &[i16]| {
            let holds =
                |source: i16| move |shifts: &Vec<usize>| shifts.contains(&(source as usize));
            let bit = |class: &Vec<usize>| self.classes.iter().position(holds(sources[class[0]]));
            self.classes.iter().map(|class| bit(class).expect("a permutation")).collect_vec()
        };
        let places = (0..self.plain.len() as i16).collect_vec();
        let maps = level.plain_decimations().map(|symmetry| map(&symmetry.mapped(level, &places)));
        let maps = maps.unique().collect_vec();
        let twist = twist.map(|unit| map(&vector::decimated(&places, unit)));
        let image = |key: u32, map: &[usize]| {
            map.iter().rfold(0, |image, class| image << 1 | key >> class & 1)
        };
        let complement = if has_complements(level) { (1 << self.len()) - 1 } else { 0 };
        let is_below = |key: u32, bound: u32| {
            maps.iter()
                .map(|map| image(key, map))
                .any(|moved| moved.min(moved ^ complement) < bound)
        };
        let is_symmetric = |key: u32| {
            let images = maps.iter().flat_map(|map| {
                [0, complement].into_iter().dedup().map(|flip| image(key, map) ^ flip)
            });
            images.filter(|&moved| moved == key || moved == key ^ self.flip).count() > 1
        };
        (0..1 << self.len())
            .filter(|&key| twist.as_ref().is_none_or(|map| image(key, map) == key ^ self.flip))
            .filter(|&key| !is_below(key, key))
            .map(|bits| Key {
                bits,
                is_second: is_below(bits ^ self.flip, bits),
                is_symmetric: is_symmetric(bits),
            })
            .collect()
    }

    /// A PAF adds up to the square of the sum. In a group of odd order the nonzero shifts come in twos,
    /// so a key gives that total modulo 16.
    pub(super) fn allows(&self, level: &Level, key: u32, (sum, norm): (&[i16], usize)) -> bool {
        let real = self.classes.iter().enumerate().filter(|(_, class)| class[0] < level.n);
        let shifts: usize = real.map(|(bit, class)| class.len() * (key >> bit & 1) as usize).sum();
        let plain = self.plain.len() * level.n * entry_of(level, false) as usize;
        let total = plain + (4 << (level.factor() % 2)) * norm + 4 * shifts;
        let square: usize = sum.iter().map(|plane| usize::from(plane.unsigned_abs()).pow(2)).sum();
        level.n.is_multiple_of(2) || total % 16 == square % 16
    }
}

/// About how many keys each kept key stands for.
pub(super) fn symmetries(level: &Level) -> f64 {
    // Reversing a complex vector conjugates its PAF, and keeps its key.
    let keeping = if level.model.planes == 2 && !level.layouts[0].is_symmetric() { 2 } else { 1 };
    let decimations = level.plain_decimations().count().div_ceil(keeping);
    (decimations << u32::from(has_complements(level))) as f64
}

/// Whether alternating a pair exchanges the zeros of its compressions with the other entries. That
/// changes every bit of the key, so half of the keys are enough.
pub(super) fn has_complements(level: &Level) -> bool {
    level.factor() == 2 && level.n % 2 == 1 && level.model.can_alternate()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lp_core::Kind;
    use lp_groups::{Multiplier, Multipliers};

    use super::*;
    use crate::model::Model;
    use crate::pool::{ThreadContext, Variant, Watch};
    use crate::problem::Form;
    use crate::quotient::Quotient;
    use crate::{AnyProblem, Settings};

    #[test]
    fn elimination_finds_the_patterns_that_trying_all_finds() {
        let cases = [
            (Kind::Legendre, "33", 1, 11),
            (Kind::Legendre, "65", 51, 13),
            (Kind::Golay, "74", 47, 37),
            (Kind::Golay, "20", 1, 10),
            (Kind::Golay, "24", 1, 8),
            (Kind::Quaternary, "10", 1, 5),
            (Kind::Quaternary, "18", 1, 6),
        ];
        for (kind, group, power, length) in cases {
            let multipliers =
                Multipliers::generated_by(&group.parse().unwrap(), &[Multiplier::Power(power)]);
            let problem = AnyProblem::new(kind, multipliers.unwrap()).unwrap();
            let level = &Level::new(
                &Arc::new(Model::new(&problem, &Form::all(&problem)[0])),
                Quotient(length),
            );
            let (bits, layout) = (KeyBits::new(level).unwrap(), &level.layouts[0]);
            let key_of = |&pattern: &u64| {
                let entry = |&orbit: &usize| entry_of(level, pattern >> orbit & 1 == 1);
                bits.key_of(&level.excess(&layout.orbit_of.iter().map(entry).collect_vec()))
            };
            let mut expected = (0..1 << layout.orbits.len()).into_group_map_by(key_of);
            let (form, settings) = (bits.form(level, 0), Settings::default());
            for key in 0..1 << bits.len() {
                let mut found = Vec::new();
                let (kernel, watch) = (settings.kernel(), &Watch::new(&settings.cancel));
                let thread = ThreadContext { kernel, variant: Variant::Usual, watch };
                form.for_each_pattern(key, thread, |pattern| found.push(pattern)).unwrap();
                found.sort_unstable();
                assert_eq!(found, expected.remove(&key).unwrap_or_default(), "{problem}");
            }
        }
    }
}
