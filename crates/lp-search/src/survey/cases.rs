//! The special cases of a problem that a survey takes: larger groups, twists, and two groups.

use std::sync::Arc;

use itertools::Itertools;
use lp_groups::{Multiplier, Multipliers, Subgroup};

use crate::any_problem::AnyProblem;
use crate::model::{Level, Model};
use crate::problem::Problem;

/// The base with each group of multipliers that holds its own, and then their twists.
pub(crate) fn with_larger_groups(base: &AnyProblem) -> Vec<AnyProblem> {
    if let Some(typed) = base.as_legendre() {
        let mut subgroups = Subgroup::all(typed.length());
        subgroups.retain(|subgroup| typed.subgroup().is_subgroup_of(subgroup));
        return with_twists(typed, &subgroups);
    }
    // Only power maps are sure to act on the quotient of any given pairs.
    let groups = match base.is_restricted() {
        true => Multipliers::of_powers(base.group()),
        false => Multipliers::up_to_conjugacy(base.group()),
    };
    let larger =
        groups.unwrap_or_default().into_iter().map(|own| base.with_groups([own.clone(), own]));
    let larger = larger.filter(|own| own != base && own.is_special_case_of(base));
    larger.chain([base.clone()]).collect()
}

/// The base for each subgroup that suits it, and then for their twists.
pub(super) fn with_twists(base: &Problem, subgroups: &[Subgroup]) -> Vec<AnyProblem> {
    let suitable = subgroups.iter().filter(|subgroup| subgroup.length() == base.length());
    let plain = suitable.filter_map(|subgroup| base.with_subgroup(subgroup.clone())).collect_vec();
    let general = AnyProblem::from(base);
    let twists = |own: &Problem| twists_of(own, Model::new(&general.with_legendre(own.clone())));
    let twisted = plain.iter().filter(|_| base.twist().is_none()).flat_map(twists).collect_vec();
    plain.into_iter().chain(twisted).map(|own| general.with_legendre(own)).collect()
}

/// The least generator of each cyclic group of order `2^k` among the units modulo `<H, -1>`.
fn twists_of(problem: &Problem, model: Model) -> Vec<Problem> {
    let top = Level::new(&Arc::new(model), problem.length().get());
    let coset = |unit: usize| top.paf_preserving_units.iter().map(|h| h * unit % top.n).min();
    let group = |&twist: &usize| {
        let powers = std::iter::successors(Some(twist), |power| Some(power * twist % top.n));
        powers.map(coset).take_while(|&coset| coset != Some(1)).sorted().collect_vec()
    };
    let twists =
        top.decimations().into_iter().filter(|twist| (group(twist).len() + 1).is_power_of_two());
    twists.unique_by(group).filter_map(|twist| problem.clone().with_twist(twist).ok()).collect()
}

/// For each of some problems, those in which the second sequence has another group with the same
/// symmetry of its PSD. A real sequence has PSD(-k) = PSD(k), so those groups differ only in the signs of
/// their members.
pub(super) fn with_two_groups(problems: &[AnyProblem]) -> Vec<AnyProblem> {
    let is_plain = |own: &&AnyProblem| {
        !(own.is_restricted() || own.kind().is_complex() || own.has_two_groups())
    };
    let cases = problems.iter().filter(is_plain).flat_map(|problem| {
        let own = problem.multipliers()[0];
        let signed = own.generators().into_iter().map(|generator| [negated(&generator), generator]);
        let others = signed.multi_cartesian_product().map(|generators| {
            Multipliers::generated_by(own.group(), &generators).expect("negation is a unit")
        });
        let others = others.filter(|other| other != own && other.order() >= own.order());
        let with_negation = own.generators().into_iter().chain([Multiplier::Power(-1)]);
        let with_negation = Multipliers::generated_by(own.group(), &with_negation.collect_vec());
        let with_negation = with_negation.into_iter().filter(|other| other != own);
        others
            .chain(with_negation)
            .map(|other| problem.with_groups([own.clone(), other]))
            .collect_vec()
    });
    let unordered = |problem: &AnyProblem| {
        let sides = problem.multipliers().map(|own| own.tables().flatten().copied().collect_vec());
        sides.into_iter().sorted().collect_vec()
    };
    cases.unique_by(unordered).collect()
}

fn negated(multiplier: &Multiplier) -> Multiplier {
    match multiplier {
        Multiplier::Power(power) => Multiplier::Power(-power),
        Multiplier::Matrix(rows) => {
            Multiplier::Matrix(rows.iter().map(|row| row.iter().map(|x| -x).collect()).collect())
        }
        other => other.clone(),
    }
}
