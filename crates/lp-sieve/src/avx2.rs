//! The back end for AVX2.
#![allow(unsafe_code, reason = "intrinsics, guarded by the token")]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::back_end::{BackEnd, HASH_FACTORS, HASH_SHIFT, Job};
use super::bits::{Bits, Bytes, PICKED, Places};
use super::point::{LANES, Lanes, Point, REALS, Reals, SQUARE_SHIFT};

/// A token that exists only if the CPU has AVX2, BMI1, BMI2 and POPCNT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        has_all.then_some(Self(()))
    }

    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn compiled<J: Job>(back_end: Avx2, job: J) -> J::Output {
            job.run(back_end)
        }
        // SAFETY: the token proves that the CPU has these features.
        unsafe { compiled(self, job) }
    }
}

impl BackEnd for Avx2 {
    type Words = __m256i;
    const FLAG_BITS: u32 = 2;

    #[inline(always)]
    fn xor(self, first: __m256i, second: __m256i) -> __m256i {
        // SAFETY: the token proves AVX2, and the intrinsic touches no memory.
        unsafe { _mm256_xor_si256(first, second) }
    }

    #[inline(always)]
    fn and(self, first: __m256i, second: __m256i) -> __m256i {
        // SAFETY: the token proves AVX2, and the intrinsic touches no memory.
        unsafe { _mm256_and_si256(first, second) }
    }

    #[inline(always)]
    fn equal_words(self, first: __m256i, second: __m256i) -> __m256i {
        // SAFETY: the token proves AVX2, and the intrinsic touches no memory.
        unsafe { _mm256_cmpeq_epi16(first, second) }
    }

    #[inline(always)]
    fn min(self, first: __m256i, second: __m256i) -> __m256i {
        // SAFETY: the token proves AVX2, and the intrinsic touches no memory.
        unsafe { _mm256_min_epu16(first, second) }
    }

    #[inline(always)]
    fn zero_words(self, words: __m256i) -> u64 {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi16(words, _mm256_setzero_si256())) as u32)
        }
    }

    #[inline(always)]
    fn is_inside<const V: usize>(
        self,
        [left, right]: [&Point<V>; 2],
        bound: u32,
        is_short: bool,
    ) -> bool {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let bound = _mm256_set1_epi32(bound as i32);
            let mut largest = bound;
            for vector in 0..V {
                let [left, right]: [[__m256i; 2]; 2] = cast([left.0[vector], right.0[vector]]);
                for half in 0..if is_short && vector == V - 1 { 1 } else { 2 } {
                    let sum = _mm256_add_epi16(left[half], right[half]);
                    largest = _mm256_max_epu32(largest, _mm256_madd_epi16(sum, sum));
                }
            }
            _mm256_movemask_epi8(_mm256_cmpeq_epi32(largest, bound)) == -1
        }
    }

    #[inline(always)]
    fn are_inside(self, left: &[[i16; 2]], columns: &[Lanes], bound: u32) -> u16 {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let bound = _mm256_set1_epi32(bound as i32);
            let mut largest = [bound; 2];
            for (&value, &column) in left.iter().zip(columns) {
                let (value, column): (_, [__m256i; 2]) =
                    (_mm256_set1_epi32(cast(value)), cast(column));
                for half in 0..2 {
                    let sum = _mm256_add_epi16(value, column[half]);
                    largest[half] = _mm256_max_epu32(largest[half], _mm256_madd_epi16(sum, sum));
                }
            }
            let low = _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(largest[0], bound)));
            (low | _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(largest[1], bound))) << 8) as u16
        }
    }

    #[inline(always)]
    fn weighted_pairs(self, lanes: &Lanes, weight: i16) -> [i32; LANES] {
        let ([low, high], weights): ([__m256i; 2], __m256i) =
            (cast(*lanes), cast([[1, weight]; 8]));
        // SAFETY: the token proves AVX2, and the intrinsic touches no memory.
        unsafe { cast([_mm256_madd_epi16(low, weights), _mm256_madd_epi16(high, weights)]) }
    }

    #[inline(always)]
    fn less_than<const W: usize>(self, lows: &[Bytes<W>], high: &Bytes<W>, sets: &mut [Bits]) {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            for half in 0..W.div_ceil(4) {
                let vector = |bytes: &Bytes<W>, at: usize| -> __m256i {
                    cast(bytes.0.as_flattened().as_chunks::<32>().0[8 * half + at])
                };
                let high: [__m256i; 8] = std::array::from_fn(|at| vector(high, at % (2 * W)));
                for (set, low) in sets.iter_mut().zip(lows) {
                    if W < 4 {
                        for (at, &high) in high[..2 * W].iter().enumerate() {
                            bytemuck::cast_mut::<_, [i32; 16]>(set)[at] =
                                _mm256_movemask_epi8(_mm256_cmpgt_epi8(high, vector(low, at)));
                        }
                        continue;
                    }
                    // The mean with a byte of ones or of zeros shifts that bit in from above.
                    let mut bits = _mm256_setzero_si256();
                    for (at, &high) in high.iter().enumerate() {
                        bits = _mm256_avg_epu8(bits, _mm256_cmpgt_epi8(high, vector(low, at)));
                    }
                    set.as_chunks_mut::<4>().0[half] = cast(bits);
                }
            }
        }
    }

    #[inline(always)]
    fn compared<const W: usize>(self, place: usize) -> usize {
        if W < 4 { place } else { place / 256 * 256 + place % 32 * 8 + place / 32 % 8 }
    }

    #[inline(always)]
    fn are_at_most(self, first: &Reals, seconds: &[Reals; 8], limit: u16) -> u8 {
        let first: [__m256i; 2] = cast(first.0);
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let (mut excess, limit) =
                ([_mm256_setzero_si256(); 8], _mm256_set1_epi16(limit as i16));
            for at in 0..8 {
                let [low, high]: [__m256i; 2] = cast(seconds[at].0);
                let (low, high) =
                    (_mm256_add_epi16(low, first[0]), _mm256_add_epi16(high, first[1]));
                excess[at] = _mm256_subs_epu16(_mm256_max_epu16(low, high), limit);
            }
            // Packing saturates, so what is not zero stays so.
            let [a, b, c, d, e, f, g, h] = excess;
            let early = _mm256_packs_epi16(_mm256_packs_epi16(a, b), _mm256_packs_epi16(c, d));
            let late = _mm256_packs_epi16(_mm256_packs_epi16(e, f), _mm256_packs_epi16(g, h));
            let [lower, upper]: [__m128i; 2] = cast(_mm256_packs_epi16(early, late));
            let is_zero = _mm_cmpeq_epi16(_mm_or_si128(lower, upper), _mm_setzero_si128());
            _mm_movemask_epi8(_mm_packs_epi16(is_zero, is_zero)) as u8
        }
    }

    #[inline(always)]
    fn transposed(self, rows: &[[u8; 32]; 32]) -> [[u8; 32]; 32] {
        let rows: [[__m256i; 16]; 2] = cast(*rows);
        let mut halves = rows;
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            for at in 0..16 {
                halves[0][at] = _mm256_permute2x128_si256::<0x20>(rows[0][at], rows[1][at]);
                halves[1][at] = _mm256_permute2x128_si256::<0x31>(rows[0][at], rows[1][at]);
            }
            // Four perfect shuffles transpose each square of 16 by 16.
            for half in &mut halves {
                for _ in 0..4 {
                    let before = *half;
                    for at in 0..8 {
                        half[2 * at] = _mm256_unpacklo_epi8(before[at], before[at + 8]);
                        half[2 * at + 1] = _mm256_unpackhi_epi8(before[at], before[at + 8]);
                    }
                }
            }
        }
        cast(halves)
    }

    #[inline(always)]
    fn squares(self, reals: &Reals) -> [u8; REALS] {
        const REST: i32 = SQUARE_SHIFT as i32 - 16;
        let [low, high]: [__m256i; 2] = cast(reals.0);
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let low = _mm256_srli_epi16::<REST>(_mm256_mulhi_epi16(low, low));
            let high = _mm256_srli_epi16::<REST>(_mm256_mulhi_epi16(high, high));
            cast(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(low, high)))
        }
    }

    #[inline(always)]
    fn with_excess(self, bytes: [u8; 32], square: u8, rooms: [u8; 32]) -> [u8; 32] {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            cast(_mm256_or_si256(
                cast(bytes),
                _mm256_subs_epu8(_mm256_set1_epi8(square as i8), cast(rooms)),
            ))
        }
    }

    #[inline(always)]
    fn hash(self, set: &[u16; REALS]) -> u64 {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let (mut low, mut high) = (_mm256_setzero_si256(), _mm256_setzero_si256());
            for numbers in cast::<_, [__m256i; 2]>(*set) {
                let first = _mm256_mullo_epi16(numbers, cast([HASH_FACTORS[0]; 16]));
                let first = _mm256_xor_si256(first, _mm256_srli_epi16::<HASH_SHIFT>(first));
                let second = _mm256_mullo_epi16(first, cast([HASH_FACTORS[1]; 16]));
                let second = _mm256_xor_si256(second, _mm256_srli_epi16::<HASH_SHIFT>(second));
                low = _mm256_add_epi32(low, _mm256_madd_epi16(second, first));
                high = _mm256_add_epi32(high, _mm256_madd_epi16(second, second));
            }
            let both = _mm256_add_epi32(
                _mm256_unpacklo_epi32(low, high),
                _mm256_unpackhi_epi32(low, high),
            );
            let [lower, upper]: [__m128i; 2] = cast(both);
            let both = _mm_add_epi32(lower, upper);
            _mm_cvtsi128_si64(_mm_add_epi32(both, _mm_unpackhi_epi64(both, both))) as u64
        }
    }

    #[inline(always)]
    fn zero_bytes(self, bytes: [u8; 32]) -> u32 {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(bytes), _mm256_setzero_si256())) as u32
        }
    }

    #[inline(always)]
    fn nonzero(self, words: &Bits) -> u8 {
        let mut zero = 0;
        for (half, words) in cast::<_, [__m256i; 2]>(*words).into_iter().enumerate() {
            // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
            let mask = unsafe {
                _mm256_movemask_pd(cast(_mm256_cmpeq_epi64(words, _mm256_setzero_si256())))
            };
            zero |= (mask as u8) << (4 * half);
        }
        !zero
    }

    #[inline(always)]
    fn pack(self, mask: u8, (words, places): (Bits, Places), out: (&mut Bits, &mut Places)) {
        let picked = |mask: u8| i64::from_le_bytes(PICKED[usize::from(mask)]);
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(picked(mask)));
            *out.1 = cast(_mm256_permutevar8x32_epi32(cast(places), order));
            for (half, words) in cast::<_, [__m256i; 2]>(words).into_iter().enumerate() {
                // Word `i` is the lanes `2i` and `2i + 1`.
                let even =
                    _mm256_cvtepu8_epi64(_mm_cvtsi64_si128(2 * picked(mask >> (4 * half) & 15)));
                let odd = _mm256_slli_epi64::<32>(_mm256_or_si256(even, _mm256_set1_epi64x(1)));
                let packed: [u64; 4] =
                    cast(_mm256_permutevar8x32_epi32(words, _mm256_or_si256(even, odd)));
                out.0[half * (mask & 15).count_ones() as usize..][..4].copy_from_slice(&packed);
            }
        }
    }
}
