//! What the benchmarks share.

use std::ops::Range;

use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{Goal, Plan, Problem, Settings};
use lp_sieve::{Arena, Slots};

/// The pairs of a length with one multiplier.
pub fn problem(length: usize, multiplier: usize) -> Problem {
    let length = Length::new(length).expect("an odd length");
    Problem::new(Subgroup::generated_by(length, &[multiplier]).expect("a unit"))
        .expect("a short length")
}

/// The plan that classifies them.
pub fn plan(length: usize, multiplier: usize) -> Plan {
    Plan::new(&problem(length, multiplier), Goal::AllClasses, &Settings::default()).expect("a plan")
}

/// Memory for a join table.
#[derive(Default)]
pub struct JoinTable(Arena);

impl JoinTable {
    /// Stores a mark for each number of one range, streams those of another past them, and
    /// counts the numbers that are in both.
    pub fn join(&mut self, stored: Range<u32>, streamed: Range<u32>) -> usize {
        let mark = |number: &u32| {
            let mixed = u64::from(*number).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            mixed ^ mixed >> 32
        };
        let batches = |numbers: Range<u32>| {
            let firsts = numbers.clone().step_by(512);
            firsts.map(move |first| Vec::from_iter(first..numbers.end.min(first + 512)))
        };
        let bytes = Slots::bytes_for(stored.len());
        let buckets = self.0.open(bytes, bytes, bytes).expect("memory").take(bytes);
        let mut table = Slots::new(buckets, stored.end.into());
        let filler = table.filler();
        let entry = |number: &u32| (mark(number), u64::from(*number));
        assert!(batches(stored).all(|batch| filler.insert(&batch, entry)));
        let mut matches = 0;
        for batch in batches(streamed) {
            table.look_up(&batch, mark, |found, &number| {
                matches += usize::from(found == u64::from(number))
            });
        }
        matches
    }
}

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
