//! Inputs that the tests of lp-core, lp-groups and lp-compress share.

#![allow(dead_code, reason = "each crate uses a part")]

use std::fmt::Debug;
use std::str::FromStr;

use itertools::Itertools;
use lp_core::{BinarySequence, LegendrePair, Length, QuaternaryPair};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2111_02105);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::with_cases(128) }
}

pub(crate) fn length(l: usize) -> Length {
    Length::new(l).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(left: f64, right: f64) {
    assert!((left - right).abs() < 1e-7, "{left} is not {right}");
}

/// The error's message.
#[track_caller]
pub(crate) fn refusal<Value: Debug>(result: Result<Value, impl ToString>) -> String {
    result.unwrap_err().to_string()
}

pub(crate) fn published_pairs() -> Vec<LegendrePair> {
    parse_lines(include_str!("../data/binary_pairs.txt"))
}

pub(crate) fn published_quaternary_pairs() -> Vec<QuaternaryPair> {
    parse_lines(include_str!("../data/quaternary_pairs.txt"))
}

fn parse_lines<Pair: FromStr<Err: Debug>>(text: &str) -> Vec<Pair> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.parse().unwrap()).collect()
}

pub(crate) fn all_sequences(l: usize) -> impl Iterator<Item = BinarySequence> + Clone {
    (0..1_u32 << l).map(move |bits| BinarySequence::from_fn(l, |index| bits >> index & 1 == 0))
}

/// Every pair whose sequences both sum to +1, by brute force.
pub(crate) fn all_pairs(l: usize) -> Vec<LegendrePair> {
    let sequences = all_sequences(l).filter(|sequence| sequence.sum() == 1);
    let by_paf = sequences.clone().into_group_map_by(|sequence| sequence.paf().split_off(1));
    let with_partners = sequences.flat_map(|a| {
        let wanted = a.paf()[1..].iter().map(|value| -2 - value).collect_vec();
        let partners = by_paf.get(&wanted).into_iter().flatten();
        partners.map(move |b| LegendrePair::new(a.clone(), b.clone()).unwrap())
    });
    with_partners.collect()
}

/// Random sequences whose length comes from a strategy.
pub(crate) fn sequences(
    lengths: impl Strategy<Value = usize>,
) -> impl Strategy<Value = BinarySequence> {
    let flags = lengths.prop_flat_map(|l| prop::collection::vec(any::<bool>(), l));
    flags.prop_map(|flags| BinarySequence::from_fn(flags.len(), |index| flags[index]))
}
