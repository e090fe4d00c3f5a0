//! Keeps the least pattern from each orbit of some maps, for many patterns at once.

use lp_sieve::{BitSlice, Kernel, SLICED, by_lane, transpose};

/// Maps of patterns. Each has for every orbit the one whose bit it takes, and says whether all bits are inverted.
pub(crate) struct PatternMoves(pub(crate) Vec<(Vec<u8>, bool)>);

/// Takes patterns, and compares them with their images a batch at a time.
pub(super) struct LeastPatterns<'a> {
    moves: &'a PatternMoves,
    kernel: Kernel,
    batch: Vec<u64>,
    kept: Kept,
}

/// The patterns that no image comes before, reading from the lowest bit. Both lists are in ascending order.
#[derive(Clone, Default)]
pub(crate) struct Kept {
    pub(crate) all: Vec<u64>,
    /// Those that more than one of the maps keep.
    pub(crate) symmetric: Vec<u64>,
}

impl PatternMoves {
    /// Keeps the least of the patterns from `list`.
    pub(super) fn least_of<E>(
        &self,
        kernel: Kernel,
        list: impl FnOnce(&mut LeastPatterns) -> Result<(), E>,
    ) -> Result<Kept, E> {
        let mut least =
            LeastPatterns { moves: self, kernel, batch: Vec::new(), kept: Kept::default() };
        list(&mut least)?;
        least.empty_batch();
        least.kept.all.sort_unstable();
        least.kept.symmetric.sort_unstable();
        Ok(least.kept)
    }
}

impl LeastPatterns<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, pattern: u64) {
        self.batch.push(pattern);
        if self.batch.len() == SLICED {
            self.empty_batch();
        }
    }

    #[inline(never)]
    fn empty_batch(&mut self) {
        let (&mut Self { moves, kernel, ref mut batch, ref mut kept }, mut rows) =
            (self, [[0; _]; 64]);
        rows.as_flattened_mut()[..batch.len()].copy_from_slice(batch);
        let [least, fixed_twice] = lp_sieve::vectorised(
            kernel,
            #[inline(always)]
            || {
                transpose(&mut rows);
                let [mut least, mut fixed, mut fixed_twice]: [BitSlice; 3] =
                    [[u64::MAX; _], [0; _], [0; _]];
                for (sources, inverts) in &moves.0 {
                    let (mut equal, inversion) = (least, if *inverts { u64::MAX } else { 0 });
                    for (orbit, (own, &source)) in rows.iter().zip(sources).enumerate() {
                        let image = &rows[usize::from(source) % 64];
                        let differing: BitSlice =
                            by_lane(|word| equal[word] & (own[word] ^ image[word] ^ inversion));
                        least = by_lane(|word| least[word] & !(differing[word] & own[word]));
                        equal = by_lane(|word| equal[word] ^ differing[word]);
                        if orbit % 8 == 7 && equal == [0; _] {
                            break;
                        }
                    }
                    fixed_twice = by_lane(|word| fixed_twice[word] | fixed[word] & equal[word]);
                    fixed = by_lane(|word| fixed[word] | equal[word]);
                }
                [least, fixed_twice]
            },
        );
        for (word, mut bits) in least.into_iter().enumerate() {
            while bits != 0 {
                let pattern = batch.get(bits.trailing_zeros() as usize * least.len() + word);
                kept.all.extend(pattern);
                kept.symmetric.extend(
                    pattern.filter(|_| fixed_twice[word] >> bits.trailing_zeros() & 1 == 1),
                );
                bits &= bits - 1;
            }
        }
        batch.clear();
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::random::Random;

    #[test]
    fn it_keeps_what_comparing_each_image_keeps() {
        let mut random = Random::new(3);
        for ((bits, count), kernel) in
            iproduct!([(6u8, 77), (13, 1300), (61, 4 * SLICED)], Kernel::available())
        {
            let rotated =
                |(shift, inverts)| ((0..bits).map(|bit| (bit + shift) % bits).collect(), inverts);
            let moves = PatternMoves(iproduct!(0..bits, [false, true]).map(rotated).collect());
            let batch = (0..count).map(|_| random.below(1 << bits)).collect_vec();
            let is_least = |&pattern: &u64| {
                moves.0.iter().all(|(sources, inverts)| {
                    let image =
                        sources.iter().map(|source| (pattern >> source & 1) ^ u64::from(*inverts));
                    image.ge((0..bits).map(|bit| pattern >> bit & 1))
                })
            };
            let expected = batch.iter().copied().filter(is_least).sorted().collect_vec();
            let kept = moves.least_of(kernel, |least| {
                batch.iter().for_each(|&pattern| least.push(pattern));
                Ok::<_, ()>(())
            });
            let Kept { all, symmetric } = kept.unwrap();
            assert!(!expected.is_empty() && all == expected, "{bits} bits on {kernel}");
            let is_symmetric = |&pattern: &u64| {
                let keeps = |(sources, inverts): &&(Vec<u8>, bool)| {
                    sources.iter().rfold(0, |image, source| {
                        image << 1 | (pattern >> source & 1) ^ u64::from(*inverts)
                    }) == pattern
                };
                moves.0.iter().filter(keeps).count() > 1
            };
            assert_eq!(symmetric, all.into_iter().filter(is_symmetric).collect_vec());
            assert!(bits != 6 || !symmetric.is_empty());
        }
    }
}
