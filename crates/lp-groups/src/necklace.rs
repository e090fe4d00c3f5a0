//! Vectors up to shift.

use std::cmp::Ordering;

use crate::AffineMap;

/// The least shift of a nonempty vector.
pub(crate) struct Necklace<Entry> {
    pub(crate) entries: Vec<Entry>,
    /// The shift that takes the vector to `entries`.
    pub(crate) shift: usize,
}

impl<Entry: Clone + Ord> Necklace<Entry> {
    /// The necklace of `d_unit(vector)`.
    pub(crate) fn of_decimation(vector: &[Entry], unit: usize) -> Self {
        let l = vector.len();
        let mut entries = AffineMap::of_unit(l, 0, unit).permuted(vector);
        let start = start_of_least_rotation(&entries);
        entries.rotate_left(start);
        Self { entries, shift: (l - start) % l }
    }

    /// A shift that takes this necklace's vector to that of `target`, if there is one.
    pub(crate) fn shift_onto(&self, target: &Self) -> Option<usize> {
        let l = self.entries.len();
        (self.entries == target.entries).then(|| (self.shift + l - target.shift) % l)
    }
}

/// Races two starts in linear time. When one loses after `matched` equal entries, so does every
/// start within that stretch.
fn start_of_least_rotation<Entry: Ord>(vector: &[Entry]) -> usize {
    let l = vector.len();
    let (mut best, mut rival, mut matched) = (0, 1, 0);
    while rival < l && matched < l {
        match vector[(best + matched) % l].cmp(&vector[(rival + matched) % l]) {
            Ordering::Equal => matched += 1,
            Ordering::Less => (rival, matched) = (rival + matched + 1, 0),
            Ordering::Greater => {
                best = rival.max(best + matched + 1);
                (rival, matched) = (best + 1, 0);
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, repeat_n};

    use super::*;

    #[test]
    fn a_necklace_is_the_least_row_of_the_circulant() {
        for vector in (1..=8).flat_map(|l| repeat_n(0..3, l).multi_cartesian_product()) {
            let (necklace, shifts) =
                (Necklace::of_decimation(&vector, 1), lp_core::circulant(&vector));
            assert_eq!(Some(&necklace.entries), shifts.iter().min());
            assert_eq!(necklace.entries, shifts[necklace.shift]);
        }
    }
}
