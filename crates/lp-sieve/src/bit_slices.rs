//! Many words side by side, so that one operation acts on one bit of all of them.

use super::bits::ones;
use super::point::by_lane;

/// The words of a [`BitSlice`].
const WORDS: usize = 8;

/// How many words are sliced together.
pub const SLICED: usize = 64 * WORDS;

/// One bit of each of [`SLICED`] words. That of word `i` is bit `i / 8` of entry `i % 8`.
pub type BitSlice = [u64; WORDS];

/// Turns [`SLICED`] words, laid end to end, into the slice of each bit. It also turns those back.
#[inline(always)]
pub fn transpose(rows: &mut [BitSlice; 64]) {
    exchange_within_eights::<8>(rows);
    exchange_within_eights::<1>(rows);
}

/// Three of the six rounds of a transposition. They act on eight rows at a time, which stay in registers.
#[inline(always)]
fn exchange_within_eights<const STRIDE: usize>(rows: &mut [BitSlice; 64]) {
    // The compiler cannot count the turns of this loop. So it vectorises each row, and does not gather from several.
    for block in ones(std::hint::black_box(0xff)) {
        let row = |at: usize| block % 8 * (8 / STRIDE) + at * STRIDE;
        let mut held: [BitSlice; 8] = by_lane(|at| rows[row(at)]);
        macro_rules! exchange {
            ($distance:literal: $($low:literal)*) => {$(
                let (width, first, second) = ($distance * STRIDE, held[$low], held[$low + $distance]);
                let mask = u64::MAX / ((1 << width) + 1);
                held[$low] = by_lane(|word| first[word] & mask | second[word] << width & !mask);
                held[$low + $distance] = by_lane(|word| first[word] >> width & mask | second[word] & !mask);
            )*};
        }
        exchange!(4: 0 1 2 3);
        exchange!(2: 0 1 4 5);
        exchange!(1: 0 2 4 6);
        for at in 0..8 {
            rows[row(at)] = held[at];
        }
    }
}
