//! The back end in plain Rust, which the compiler vectorises for the baseline CPU.

use super::algorithm::BackEnd;
use super::point::Point;

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl BackEnd for Portable {
    #[inline(always)]
    fn is_inside<const V: usize>(self, left: &Point<V>, right: &Point<V>, bound: u32) -> bool {
        let square = |part: i16| (i32::from(part) * i32::from(part)) as u32;
        let sum = left.plus(right);
        let values = sum.coordinates().as_chunks::<2>().0;
        values.iter().fold(true, |inside, &[x, y]| inside & (square(x) + square(y) <= bound))
    }

    #[inline(always)]
    fn less_than(self, low: &[u8; 64], high: &[u8; 64]) -> u64 {
        /// Multiplying by this gathers the low bits of eight bytes in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let flags: [u8; 64] = std::array::from_fn(|index| u8::from(low[index] < high[index]));
        let eights = flags.as_chunks::<8>().0;
        let gathered = |byte| (u64::from_le_bytes(eights[byte]).wrapping_mul(GATHER) >> 56) as u8;
        u64::from_le_bytes(std::array::from_fn(gathered))
    }
}
