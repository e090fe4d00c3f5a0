//! The special cases of a problem that a survey takes: larger groups, twists, and two groups.
//!
//! Over a cyclic group they hold every symmetry that permutes the equations PSD(a) + PSD(b) = T. One that exchanges the
//! sequences is a twist. Any other has a power that permutes the equations in cycles of a prime length. Its multipliers
//! on the two sequences are equal or differ by the conjugate reversal, and both may alternate.

use itertools::{Itertools, chain};
use lp_groups::{Multiplier, Multipliers, SequenceMap};

use crate::primes;
use crate::problem::{AnyProblem, Form};

/// The base with each group of multipliers that holds its own, and then their twists.
pub(super) fn with_larger_groups(base: &AnyProblem) -> Vec<AnyProblem> {
    // Only power maps are sure to act on the quotient of any given pairs.
    let groups =
        if base.is_restricted() { Multipliers::of_powers } else { Multipliers::up_to_conjugacy };
    let groups = groups(base.group()).unwrap_or_default();
    let lettered = groups
        .iter()
        .filter(|group| takes_letters(base, group))
        .flat_map(|group| with_letters(base, group))
        .unique();
    let larger = chain(groups.iter().cloned(), lettered)
        .filter_map(|group| base.with_multipliers([group.clone(), group]));
    let mut cases =
        larger.filter(|case| case != base && case.is_special_case_of(base)).collect_vec();
    cases.insert(0, base.clone());
    if !base.is_twisted() {
        let plain = cases
            .iter()
            .filter(|case| !case.has_two_groups() && case.multipliers()[0].are_automorphisms());
        // Where the sums allow no twist, those of the base are enough to say so.
        let has_sums =
            |twisted: AnyProblem| Form::all(&twisted).iter().any(|form| !form.sums.is_empty());
        let most = if base.clone().with_twist(1).is_ok_and(has_sums) { usize::MAX } else { 1 };
        cases.extend(plain.take(most).flat_map(twists_of).collect_vec());
    }
    cases
}

/// The groups in which some multipliers of a group conjugate or alternate, if the kind has such moves, and permute the
/// equations as much or more.
fn with_letters(base: &AnyProblem, multipliers: &Multipliers) -> Vec<Multipliers> {
    let group = base.group();
    if base.kind().is_complex() {
        let variants = with_changes(multipliers, &conjugate_reversal(base));
        return variants
            .filter(|variant| variant.order() == multipliers.order() && variant != multipliers)
            .collect();
    }
    let alternations = SequenceMap::alternations(group).split_off(1);
    let alternations = alternations.iter().filter(|_| base.kind().has_alternation());
    let variants = alternations.flat_map(|alternation| {
        chain(
            with_changes(multipliers, alternation),
            multipliers.extended_by(std::slice::from_ref(alternation)),
        )
    });
    variants.filter(|variant| !variant.are_automorphisms()).collect()
}

/// A sequence that makes a pair with its decimation by `k` does so for their multiples by the power maps `H` that
/// keep its PSDs, and for every odd power of `k`. So a few twists stand for all: the least generator of each cyclic
/// group whose order is a power of 2, among the units modulo `H`.
fn twists_of(problem: &AnyProblem) -> Vec<AnyProblem> {
    let (n, keeping) = (problem.group().exponent(), problem.psd_preserving_powers());
    let cosets = (0..n).map(|unit| keeping.iter().map(|h| h * unit % n).min()).collect_vec();
    let cyclic_group = |&twist: &usize| {
        let powers = primes::powers(twist, n).skip(1).map(|power| cosets[power]);
        powers.take_while(|&coset| coset != Some(1)).sorted().collect_vec()
    };
    let twists = primes::units(n).filter(|twist| (cyclic_group(twist).len() + 1).is_power_of_two());
    twists
        .unique_by(cyclic_group)
        .filter_map(|twist| problem.clone().with_twist(twist).ok())
        .collect()
}

/// For each of some problems, those in which the second sequence has another group with the same symmetry of its
/// PSD. The conjugate reversal keeps every PSD, so those groups differ only in which of their members include it.
pub(super) fn with_two_groups(problems: &[AnyProblem]) -> Vec<AnyProblem> {
    let is_plain = |problem: &&AnyProblem| {
        !(problem.is_restricted() || problem.has_two_groups())
            && problem.symmetries().is_empty()
            && (!problem.kind().is_complex() || takes_letters(problem, problem.multipliers()[0]))
    };
    let cases = problems.iter().filter(is_plain).flat_map(|problem| {
        let (first, reversal) = (problem.multipliers()[0], [conjugate_reversal(problem)]);
        let seconds = chain(with_changes(first, &reversal[0]), first.extended_by(&reversal));
        let most = if problem.kind().is_complex() { first.order() } else { usize::MAX };
        let seconds = seconds
            .filter(|second| second != first && (first.order()..=most).contains(&second.order()));
        // Only where the blocks have two sizes does it matter which sequence has which group.
        let orders = 1 + usize::from(problem.kind().is_ordered());
        let groups = seconds.flat_map(|second| {
            [[first.clone(), second.clone()], [second, first.clone()]].into_iter().take(orders)
        });
        groups.filter_map(|groups| problem.with_multipliers(groups)).collect_vec()
    });
    let groups = |problem: &AnyProblem| {
        let mut groups = problem.multipliers().map(Multipliers::clone);
        if !problem.kind().is_ordered() {
            groups.sort();
        }
        groups
    };
    cases.unique_by(groups).collect()
}

/// The groups whose generators are those of a group, each with or without one change.
fn with_changes(
    multipliers: &Multipliers,
    change: &SequenceMap,
) -> impl Iterator<Item = Multipliers> + use<> {
    let group = multipliers.group().clone();
    let choices =
        multipliers.generating_maps().into_iter().map(|map| [map.then(change, &group), map]);
    let choices = choices.collect_vec().into_iter().multi_cartesian_product();
    choices.filter_map(move |maps| {
        Multipliers::generated_by(&group, &[]).ok()?.extended_by(&maps).ok()
    })
}

/// Whether the conjugating or alternating variants of some multipliers are listed. They would be very many, so they
/// are listed only over a cyclic group, and only for multipliers that hold few elements of even order: the
/// square of a least symmetry is 1, or for real sequences perhaps -1.
fn takes_letters(problem: &AnyProblem, multipliers: &Multipliers) -> bool {
    let is_cyclic = problem.group().exponent() == problem.group().order();
    is_cyclic
        && !multipliers.order().is_multiple_of(if problem.kind().is_complex() { 4 } else { 8 })
}

fn conjugate_reversal(problem: &AnyProblem) -> SequenceMap {
    let negation = Multiplier::Power(-1);
    let multiplier = if problem.kind().is_complex() {
        Multiplier::Conjugating(negation.into())
    } else {
        negation
    };
    multiplier.map(problem.group()).expect("-1 is a unit")
}
