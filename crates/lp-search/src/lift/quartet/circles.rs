//! The sieve of a strand whose DFTs are complex. Its lists are long, so one filling meets many others at a time.

use lp_sieve::by_lane;

use super::filling::{FREQUENCIES, Filling};

/// The fillings that are tested side by side.
pub(super) const BLOCK: usize = 64;

/// Each radius is doubled while it stays below this. That leaves its square 8 bits beyond the 16 that are dropped.
const MAX_RADIUS: i16 = 1 << 13;

/// The DFTs of up to [`BLOCK`] fillings, lane by lane.
pub(super) type Block = [[i16; BLOCK]; FREQUENCIES];

/// For each frequency, how often its DFT is doubled, and the bound of its square in units of 2¹⁶.
pub(super) struct Circles(Vec<(u32, u16)>);

impl Circles {
    /// The circles with these positive radii. Lanes `2k` and `2k + 1` hold the DFT at the frequency with the number `k`.
    pub(super) fn new(radii: impl Iterator<Item = i16>) -> Self {
        let circle = |radius: i16| {
            let doublings = (MAX_RADIUS / radius).max(1).ilog2();
            (doublings, ((i32::from(radius) << doublings).pow(2) >> 16) as u16)
        };
        Self(radii.take(FREQUENCIES / 2).map(circle).collect())
    }

    #[inline(always)]
    pub(super) fn block<'a>(fillings: impl IntoIterator<Item = &'a Filling>) -> Block {
        let mut block = [[0; BLOCK]; FREQUENCIES];
        for (at, filling) in fillings.into_iter().enumerate() {
            block.iter_mut().zip(filling.dft).for_each(|(lane, value)| lane[at] = value);
        }
        block
    }

    /// A bit for each filling of a block whose sum with `first` may lie in every circle. Squares are rounded down, and
    /// only a DFT outside its circle can wrap, so no sum inside is lost.
    #[inline(always)]
    pub(super) fn passing(&self, first: &Filling, block: &Block) -> u64 {
        let mut excess = [0u16; BLOCK];
        let lanes = first.dft.as_chunks::<2>().0.iter().zip(block.as_chunks::<2>().0);
        for (&(doublings, bound), (&[re, im], [res, ims])) in self.0.iter().zip(lanes) {
            let square = |x: i16, y: i16| {
                let doubled = i32::from(x.wrapping_add(y).wrapping_shl(doublings));
                (doubled.wrapping_mul(doubled) >> 16) as u16
            };
            excess = by_lane(|at| {
                excess[at]
                    | square(re, res[at]).wrapping_add(square(im, ims[at])).saturating_sub(bound)
            });
        }
        // Few sums pass, so most blocks end here.
        if excess.iter().fold(u16::MAX, |least, &over| least.min(over)) > 0 {
            return 0;
        }
        excess.iter().rfold(0, |bits, &over| bits << 1 | u64::from(over == 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn every_sum_inside_the_circles_passes_and_few_others() {
        let (mut random, radii, mut counts) = (Random::new(2), [70, 600, 1900], [0; 2]);
        let circles = Circles::new(radii.into_iter());
        for _ in 0..500 {
            let mut draw = |_| {
                let mut value =
                    |radius: i16| random.below(3 * radius as u64 / 2) as i16 - 3 * radius / 4;
                Filling {
                    dft: std::array::from_fn(|lane| {
                        radii.get(lane / 2).map_or(0, |&radius| value(radius))
                    }),
                    ..Filling::ZERO
                }
            };
            let [first, others @ ..]: [Filling; BLOCK + 1] = std::array::from_fn(&mut draw);
            let passing = circles.passing(&first, &Circles::block(&others));
            for (bit, other) in others.iter().enumerate() {
                let square = |lane: usize| i32::from(first.dft[lane] + other.dft[lane]).pow(2);
                let is_inside = (0..3)
                    .all(|at| square(2 * at) + square(2 * at + 1) <= i32::from(radii[at]).pow(2));
                assert!(!is_inside || passing >> bit & 1 == 1);
                counts = [counts[0] + u64::from(is_inside), counts[1] + (passing >> bit & 1)];
            }
        }
        assert!(counts[0] > 5000 && counts[1] < counts[0] * 51 / 50, "{counts:?}");
    }
}
