//! A hash of some small numbers that ignores their order.

use super::algorithm::{BackEnd, Job};
use super::kernel::Kernel;
use super::squares::REALS;

/// A number is scrambled twice: by a product with one of these, whose bits from the shift on are then folded down.
pub(super) const FACTORS: [u16; 2] = [0x9E37, 0x79B9];
pub(super) const SHIFT: i32 = 7;

/// Writes the hash of each set of numbers. It is two sums of 32 bits, with a term for each number.
pub fn hash_all(kernel: Kernel, sets: &[[u16; REALS]], hashes: &mut [u64]) {
    struct HashAll<'a>(&'a [[u16; REALS]], &'a mut [u64]);
    impl Job for HashAll<'_> {
        type Output = ();

        #[inline(always)]
        fn run(self, back_end: impl BackEnd) {
            for (hash, set) in self.1.iter_mut().zip(self.0) {
                *hash = back_end.hash(set);
            }
        }
    }
    kernel.run(HashAll(sets, hashes));
}

/// The plain one.
#[inline(always)]
pub(super) fn hash(set: &[u16; REALS]) -> u64 {
    let scrambled = |value: u16, factor: u16| {
        let product = value.wrapping_mul(factor);
        product ^ product >> SHIFT
    };
    let (mut low, mut high) = (0i32, 0i32);
    for &number in set {
        let first = scrambled(number, FACTORS[0]);
        let second = i32::from(scrambled(first, FACTORS[1]) as i16);
        low = low.wrapping_add(second * i32::from(first as i16));
        high = high.wrapping_add(second * second);
    }
    u64::from(low as u32) | u64::from(high as u32) << 32
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::tests::Random;

    #[test]
    fn every_kernel_gives_the_plain_hash_which_sees_each_number_and_not_their_order() {
        let mut random = Random::new(2);
        let mut sets = vec![[0; REALS]; 2000];
        sets.as_flattened_mut().fill_with(|| random.below(1 << 16) as u16);
        for (number, set) in (0..).zip(&mut sets[1000..]) {
            *set =
                std::array::from_fn(
                    |lane| if lane == usize::from(number) % REALS { number } else { 0 },
                );
        }
        let plain = sets.iter().map(hash).collect_vec();
        assert!(plain.iter().all_unique());
        for kernel in Kernel::available() {
            let mut hashes = vec![0; sets.len()];
            sets.iter_mut().for_each(|set| set.rotate_left(5));
            hash_all(kernel, &sets, &mut hashes);
            assert_eq!(hashes, plain, "{kernel}");
        }
    }
}
