//! The back end in plain Rust, which the compiler vectorises for the baseline CPU.

use super::algorithm::BackEnd;
use super::point::{LANES, Lanes, Point};

#[derive(Clone, Copy)]
pub(super) struct Portable;

#[inline(always)]
fn norm(parts: [i16; 2]) -> u32 {
    let [x, y] = parts.map(i32::from);
    (x * x) as u32 + (y * y) as u32
}

impl BackEnd for Portable {
    #[inline(always)]
    fn is_inside<const V: usize>(self, left: &Point<V>, right: &Point<V>, bound: u32) -> bool {
        left.plus(right).values().iter().fold(true, |inside, &own| inside & (norm(own) <= bound))
    }

    #[inline(always)]
    fn are_inside(self, left: &[[i16; 2]], columns: &[Lanes], bound: u32) -> u16 {
        let mut inside = [true; LANES];
        for (&[x, y], column) in left.iter().zip(columns) {
            for (inside, &[u, v]) in inside.iter_mut().zip(column.0.as_chunks().0) {
                *inside &= norm([x.wrapping_add(u), y.wrapping_add(v)]) <= bound;
            }
        }
        inside.iter().rfold(0, |mask, &own| mask << 1 | u16::from(own))
    }

    #[inline(always)]
    fn less_than(self, low: &[i8; 64], high: &[i8; 64]) -> u64 {
        /// Multiplying by this gathers the low bits of eight bytes in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let flags: [u8; 64] = std::array::from_fn(|index| u8::from(low[index] < high[index]));
        let eights = flags.as_chunks::<8>().0;
        let gathered = |byte| (u64::from_le_bytes(eights[byte]).wrapping_mul(GATHER) >> 56) as u8;
        u64::from_le_bytes(std::array::from_fn(gathered))
    }
}
