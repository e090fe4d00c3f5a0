//! The back end for AVX2.
#![allow(unsafe_code, reason = "intrinsics, guarded by the token")]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::algorithm::{BackEnd, Job};
use super::point::Point;

/// A token that exists only if the CPU has AVX2, BMI1 and POPCNT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        has_all.then_some(Self(()))
    }

    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn compiled<J: Job>(back_end: Avx2, job: J) -> J::Output {
            job.run(back_end)
        }
        // SAFETY: the token proves that the CPU has these features.
        unsafe { compiled(self, job) }
    }
}

impl BackEnd for Avx2 {
    #[inline(always)]
    fn is_inside<const V: usize>(self, left: &Point<V>, right: &Point<V>, bound: u32) -> bool {
        // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
        unsafe {
            let bound = _mm256_set1_epi32(bound as i32);
            let mut largest = bound;
            for vector in 0..V {
                let [left, right]: [[__m256i; 2]; 2] = cast([left.0[vector], right.0[vector]]);
                for half in 0..2 {
                    let sum = _mm256_add_epi16(left[half], right[half]);
                    largest = _mm256_max_epu32(largest, _mm256_madd_epi16(sum, sum));
                }
            }
            _mm256_movemask_epi8(_mm256_cmpeq_epi32(largest, bound)) == -1
        }
    }

    #[inline(always)]
    fn less_than(self, low: &[u8; 64], high: &[u8; 64]) -> u64 {
        let [low, high]: [[__m256i; 2]; 2] = cast([*low, *high]);
        let mut not_less = 0;
        for half in 0..2 {
            // SAFETY: the token proves AVX2, and these intrinsics touch no memory.
            let mask = unsafe {
                let larger = _mm256_max_epu8(low[half], high[half]);
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(larger, low[half]))
            };
            not_less |= u64::from(mask as u32) << (32 * half);
        }
        !not_less
    }
}
