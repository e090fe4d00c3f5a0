//! Routes that the planner would not choose at these lengths must find the same classes.

mod lifts;
mod quartets;
mod routes;
mod streams;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use itertools::{Itertools, iproduct};
use lp_core::{AnyPair, Kind, Length};
use lp_groups::{Equivalence, Multiplier, Multipliers, Subgroup};
use lp_journal::Position;

use super::*;
use crate::Kernel;
use crate::benchmark::Workload;
use crate::lift::{KeyedLift, SmallLift};
use crate::model::{Model, Task, vector};
use crate::plan::{ListStage, Step, Top};
use crate::pool::{Order, Watch};
use crate::random::Random;
use crate::tasks::{Cuts, Listing, Stream};

const WHOLE: Method = Method::Keyed { keys: 0, slice: u64::MAX, reduced: false };

fn problem(case: (usize, usize)) -> AnyProblem {
    (&legendre(case)).into()
}

fn other((kind, group, multipliers): (Kind, &str, [i64; 2])) -> AnyProblem {
    let generated = |own| {
        Multipliers::generated_by(&group.parse().unwrap(), &[Multiplier::Power(own)]).unwrap()
    };
    AnyProblem::with_two_groups(kind, multipliers.map(generated)).unwrap()
}

fn legendre((length, multiplier): (usize, usize)) -> Problem {
    Problem::new(Subgroup::generated_by(Length::new(length).unwrap(), &[multiplier]).unwrap())
        .unwrap()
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
    let twisted = twisted.map(|(l, h, twist)| legendre((l, h)).with_twist(twist).unwrap());
    let papers = [(15, 1), (21, 1)].map(|own| legendre(own).with_equivalence(Equivalence::Paper));
    let given = [3, 7].map(|length| {
        let own = legendre((21, 1)).with_equivalence(Equivalence::Paper);
        let pairs = CompressedList::generate(&own, length, 1, &Settings::default()).unwrap().pairs;
        own.with_compressions(&pairs[..pairs.len().div_ceil(3)]).unwrap()
    });
    plain
        .map(legendre)
        .into_iter()
        .chain(twisted)
        .chain(papers)
        .chain(given)
        .map(|own| (&own).into())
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
            CompressedList::generate_any(&whole, quotient, 1, &Settings::default()).unwrap().pairs;
        whole.with_compressions(&pairs[..pairs.len().div_ceil(3)]).unwrap()
    });
    cases.map(other).into_iter().chain(given)
}

fn proper_divisors(problem: &AnyProblem) -> Vec<usize> {
    Model::new(problem).levels().filter(|&d| 1 < d && d < problem.group().order()).collect()
}

/// With every proper divisor listed, unless it is streamed or given.
fn plan(problem: &AnyProblem, top: Top) -> Option<Course> {
    let listed =
        proper_divisors(problem).into_iter().filter(|&d| top.stream.is_none() || d != top.from);
    let listed = listed.filter(|&d| problem.given().is_none_or(|given| given.length != d));
    let route =
        Route { lists: listed.map(|length| Step::lifted(length, 1)).collect(), top: Some(top) };
    Course::from_route(problem, Goal::AllClasses, &route, &Settings::default()).unwrap()
}

fn run(plan: &Course, settings: &Settings) -> Outcome<AnyPair> {
    plan.run(None, settings, &mut |_| ControlFlow::Continue(())).unwrap()
}
