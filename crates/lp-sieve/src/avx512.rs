//! The back end for AVX-512.
#![allow(unsafe_code, reason = "intrinsics, guarded by the token")]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx2::Avx2;
use super::back_end::{BackEnd, Job};
use super::bits::{Bits, Bytes, Places};
use super::point::{LANES, Lanes, Point, REALS, Reals};

/// A token that exists only if the CPU has AVX-512 F, BW, CD and VL, BMI1, BMI2 and POPCNT. It leaves
/// vectors of 32 bytes to the back end for AVX2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx512(Avx2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        Avx2::detect().filter(|_| has_all).map(Self)
    }

    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512vl,bmi1,bmi2,popcnt")]
        fn compiled<J: Job>(back_end: Avx512, job: J) -> J::Output {
            job.run(back_end)
        }
        // SAFETY: the token proves that the CPU has these features.
        unsafe { compiled(self, job) }
    }
}

impl BackEnd for Avx512 {
    type Words = __m512i;
    const FLAG_BITS: u32 = 1;

    #[inline(always)]
    fn xor(self, first: __m512i, second: __m512i) -> __m512i {
        // SAFETY: the token proves AVX-512 F and BW, and the intrinsic touches no memory.
        unsafe { _mm512_xor_si512(first, second) }
    }

    #[inline(always)]
    fn and(self, first: __m512i, second: __m512i) -> __m512i {
        // SAFETY: the token proves AVX-512 F and BW, and the intrinsic touches no memory.
        unsafe { _mm512_and_si512(first, second) }
    }

    #[inline(always)]
    fn equal_words(self, first: __m512i, second: __m512i) -> __m512i {
        // SAFETY: the token proves AVX-512 F and BW, and these intrinsics touch no memory.
        unsafe { _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(first, second)) }
    }

    #[inline(always)]
    fn min(self, first: __m512i, second: __m512i) -> __m512i {
        // SAFETY: the token proves AVX-512 F and BW, and the intrinsic touches no memory.
        unsafe { _mm512_min_epu16(first, second) }
    }

    #[inline(always)]
    fn zero_words(self, words: __m512i) -> u64 {
        // SAFETY: the token proves AVX-512 F and BW, and these intrinsics touch no memory.
        unsafe { u64::from(_mm512_testn_epi16_mask(words, words)) }
    }

    #[inline(always)]
    fn is_inside<const V: usize>(self, [left, right]: [&Point<V>; 2], bound: u32, _: bool) -> bool {
        // SAFETY: the token proves AVX-512 F and BW, and these intrinsics touch no memory.
        unsafe {
            let mut largest = _mm512_setzero_si512();
            for vector in 0..V {
                let sum = _mm512_add_epi16(cast(left.0[vector]), cast(right.0[vector]));
                largest = _mm512_max_epu32(largest, _mm512_madd_epi16(sum, sum));
            }
            _mm512_cmpgt_epu32_mask(largest, _mm512_set1_epi32(bound as i32)) == 0
        }
    }

    #[inline(always)]
    fn are_inside(self, left: &[[i16; 2]], columns: &[Lanes], bound: u32) -> u16 {
        // SAFETY: the token proves AVX-512 F and BW, and these intrinsics touch no memory.
        unsafe {
            let mut largest = _mm512_setzero_si512();
            for (&value, &column) in left.iter().zip(columns) {
                let sum = _mm512_add_epi16(_mm512_set1_epi32(cast(value)), cast(column));
                largest = _mm512_max_epu32(largest, _mm512_madd_epi16(sum, sum));
            }
            _mm512_cmple_epu32_mask(largest, _mm512_set1_epi32(bound as i32))
        }
    }

    #[inline(always)]
    fn weighted_pairs(self, lanes: &Lanes, weight: i16) -> [i32; LANES] {
        // SAFETY: the token proves AVX-512 BW, and the intrinsic touches no memory.
        unsafe { cast(_mm512_madd_epi16(cast(*lanes), cast([[1, weight]; LANES]))) }
    }

    #[inline(always)]
    fn less_than<const W: usize>(self, lows: &[Bytes<W>], high: &Bytes<W>, sets: &mut [Bits]) {
        for (set, low) in sets.iter_mut().zip(lows) {
            for (word, (&low, &high)) in set.iter_mut().zip(low.0.iter().zip(&high.0)) {
                // SAFETY: the token proves AVX-512 BW, and the intrinsic touches no memory.
                *word = unsafe { _mm512_cmplt_epi8_mask(cast(low), cast(high)) };
            }
        }
    }

    #[inline(always)]
    fn are_at_most(self, first: &Reals, seconds: &[Reals; 8], limit: u16) -> u8 {
        self.0.are_at_most(first, seconds, limit)
    }

    #[inline(always)]
    fn transposed(self, rows: &[[u8; 32]; 32]) -> [[u8; 32]; 32] {
        self.0.transposed(rows)
    }

    #[inline(always)]
    fn squares(self, reals: &Reals) -> [u8; REALS] {
        self.0.squares(reals)
    }

    #[inline(always)]
    fn with_excess(self, bytes: [u8; 32], square: u8, rooms: [u8; 32]) -> [u8; 32] {
        self.0.with_excess(bytes, square, rooms)
    }

    #[inline(always)]
    fn hash(self, set: &[u16; REALS]) -> u64 {
        self.0.hash(set)
    }

    #[inline(always)]
    fn zero_bytes(self, bytes: [u8; 32]) -> u32 {
        self.0.zero_bytes(bytes)
    }

    #[inline(always)]
    fn nonzero(self, words: &Bits) -> u8 {
        // SAFETY: the token proves AVX-512 F, and the intrinsic touches no memory.
        unsafe { _mm512_test_epi64_mask(cast(*words), cast(*words)) }
    }

    #[inline(always)]
    fn lowest_bits(self, words: &Bits) -> Places {
        // SAFETY: the token proves AVX-512 F and CD, and these intrinsics touch no memory.
        unsafe {
            let negated = _mm512_sub_epi64(_mm512_setzero_si512(), cast(*words));
            let zeros_above = _mm512_lzcnt_epi64(_mm512_and_si512(negated, cast(*words)));
            cast(_mm256_xor_si256(_mm512_cvtepi64_epi32(zeros_above), _mm256_set1_epi32(63)))
        }
    }

    #[inline(always)]
    fn pack(self, mask: u8, (words, places): (Bits, Places), out: (&mut Bits, &mut Places)) {
        // SAFETY: the token proves AVX-512 F and VL, and these intrinsics touch no memory.
        unsafe {
            *out.0 = cast(_mm512_maskz_compress_epi64(mask, cast(words)));
            *out.1 = cast(_mm256_maskz_compress_epi32(mask, cast(places)));
        }
    }
}
