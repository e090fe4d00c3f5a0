//! Routes that the planner would not choose at these lengths must find the same classes.

mod lifts;
mod proofs;
mod quartets;
mod routes;
mod solving_lifts;
mod streams;
mod symmetries;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use lp_core::{AnyPair, Kind, Length};
use lp_groups::{Equivalence, Multiplier, Multipliers, Symmetry};
use lp_journal::{Position, WorkSet};

use crate::lift::{Lift, Method, keyed, partners, product, quartet, set, small, split, supports};
use crate::model::{Level, Model, Task};
use crate::plan::{ListMaker, ListStage, ListStep, Route, TopStep};
use crate::pool::{Tally, Watch};
use crate::problem::Form;
use crate::quotient::Quotient;
use crate::random::Random;
use crate::run::{Report, execute};
use crate::tasks::StreamCuts;
use crate::*;

const WHOLE: Method = Method::Keyed(keyed::Cuts { keys: 0, slice: u64::MAX, reduced: false });

fn problem((length, multiplier): (usize, i64)) -> AnyProblem {
    other((Kind::Legendre, &length.to_string(), [multiplier; 2]))
}

fn other(case: (Kind, &str, [i64; 2])) -> AnyProblem {
    fixed_exactly(up_to_shifts(case))
}

fn up_to_shifts((kind, group, multipliers): (Kind, &str, [i64; 2])) -> AnyProblem {
    let generated = |power| {
        Multipliers::generated_by(&group.parse().unwrap(), &[Multiplier::Power(power)]).unwrap()
    };
    AnyProblem::with_two_groups(kind, multipliers.map(generated)).unwrap()
}

/// Every shape of column and of second compression, twists, the paper's equivalence and given pairs.
fn problems() -> impl Iterator<Item = AnyProblem> {
    let plain = [
        (15, 1),
        (21, 1),
        (23, 1),
        (25, 1),
        (27, 1),
        (33, 10),
        (35, 29),
        (35, 11),
        (45, 19),
        (49, 18),
        (55, 16),
        (57, 7),
        (63, 4),
        (91, 9),
    ];
    let twisted = [(25, 1, 7), (27, 1, 26), (29, 1, 12), (35, 1, 6), (45, 19, 28), (65, 16, 8)];
    let twisted = twisted.map(|(l, h, twist)| problem((l, h)).with_twist(twist).unwrap());
    let papers = [(15, 1), (21, 1)].map(|case| problem(case).with_equivalence(Equivalence::Paper));
    let given = ["3", "7"].map(|length| {
        let whole = problem((21, 1)).with_equivalence(Equivalence::Paper);
        let pairs =
            CompressedList::generate(&whole, &length.parse().unwrap(), 1, &Settings::default())
                .unwrap()
                .pairs;
        whole.with_compressions(&pairs[..pairs.len().div_ceil(3)]).unwrap()
    });
    plain.map(problem).into_iter().chain(twisted).chain(papers).chain(given)
}

/// Even columns and lengths, sums that are 0 or no units, two planes, other groups, and two groups of multipliers.
fn other_problems() -> impl Iterator<Item = AnyProblem> {
    let cases = [
        (Kind::Golay, "16", [1, 1]),
        (Kind::Golay, "20", [1, 1]),
        (Kind::Golay, "26", [3, 3]),
        (Kind::Golay, "2x4", [1, 1]),
        (Kind::Quaternary, "10", [1, 1]),
        (Kind::Quaternary, "12", [1, 1]),
        (Kind::DOptimal, "19", [1, 1]),
        (Kind::DOptimal, "21", [1, 1]),
        (Kind::DOptimal, "63", [4, 4]),
        (Kind::Legendre, "3x7", [1, 1]),
        (Kind::Legendre, "21", [8, 13]),
        (Kind::Legendre, "35", [29, 6]),
    ];
    let given = [(1, 1), (1, 2), (4, 0), (7, 0), (10, 1)].map(|(case, index)| {
        let whole = other(cases[case]);
        let quotient = &whole.quotients()[index];
        let pairs =
            CompressedList::generate(&whole, quotient, 1, &Settings::default()).unwrap().pairs;
        whole.with_compressions(&pairs[..pairs.len().div_ceil(3)]).unwrap()
    });
    cases.map(other).into_iter().chain(given)
}

/// Orbits with shifts, signs, both planes or alternation, and twists of other kinds. Each problem has one form.
fn exact_problems() -> impl Iterator<Item = AnyProblem> {
    let cases = [
        (Kind::DOptimal, "57", "a(7x),b(7x+19)"),
        (Kind::DOptimal, "25", "b(7x),a(18x)"),
        (Kind::Quaternary, "20", "a(-x),-b(1-x)"),
        (Kind::Quaternary, "18", "a(-x),b*(x+9)"),
        (Kind::Golay, "26", "(-1)^x b(21x),(-1)^x a(5x)"),
        (Kind::Golay, "20", "(-1)^x b(3x),(-1)^x a(7x)"),
        (Kind::Golay, "16", "b(x),a(x)"),
        (Kind::Golay, "16", "(-1)^x a(7x+2),(-1)^x b(7x+2)"),
    ];
    cases.into_iter().map(|(kind, group, symmetry)| exactly(kind, group, symmetry))
}

pub(crate) fn exactly(kind: Kind, group: &str, symmetry: &str) -> AnyProblem {
    other((kind, group, [1, 1])).with_symmetries(&[symmetry.parse().unwrap()]).unwrap()
}

/// The one form of a problem.
fn form(problem: &AnyProblem) -> Form {
    Form::to_search(problem).into_iter().exactly_one().unwrap()
}

pub(crate) fn model(problem: &AnyProblem) -> Arc<Model> {
    Arc::new(Model::new(problem, &form(problem)))
}

/// The problem in which the multipliers of another fix the sequences exactly.
fn fixed_exactly(problem: AnyProblem) -> AnyProblem {
    let [a, b] = problem.multipliers().map(Multipliers::generators);
    let symmetry = |both: itertools::EitherOrBoth<_>| {
        Symmetry::of_multipliers(both.or(1.into(), 1.into()).into())
    };
    problem.with_symmetries(&a.into_iter().zip_longest(b).map(symmetry).collect_vec()).unwrap()
}

fn following(problem: &AnyProblem, route: Route) -> Option<Plan> {
    Plan::from_routes(problem, Goal::AllClasses, &[route], &Settings::default()).unwrap()
}

fn proper_quotients(problem: &AnyProblem) -> Vec<Quotient> {
    model(problem).quotients.clone().into_iter().skip(1).dropping_back(1).collect()
}

fn from_sums(to: Quotient) -> ListStep {
    ListStep { to, from: Quotient::SUMS, streamed: false }
}

fn list_from_sums(maker: &mut ListMaker, to: Quotient) {
    maker.list(&ListStage::new(&maker.lists, from_sums(to)).unwrap(), usize::MAX).unwrap();
}

/// The plan that ends in `top`, with each list that it needs lifted from the sums.
fn plan(problem: &AnyProblem, top: TopStep) -> Option<Plan> {
    let needed = [top.stream.map_or(Some(top.from), |cuts| cuts.second), top.lift.second()];
    let listed = proper_quotients(problem).into_iter().filter(|&d| needed.contains(&Some(d)));
    let listed = listed.filter(|&d| problem.given.as_ref().is_none_or(|given| given.quotient != d));
    let route = Route { lists: listed.map(from_sums).collect(), top: Some(top) };
    following(problem, route)
}

fn run(plan: &Plan, settings: &Settings) -> Outcome {
    plan.run(settings, |_| ControlFlow::Continue(())).unwrap()
}
