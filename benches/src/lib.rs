//! What the benchmarks share.

use lp_core::Length;
use lp_groups::Subgroup;
use lp_search::{Goal, Plan, Problem, Settings};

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

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
