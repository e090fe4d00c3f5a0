//! Plans that the planner would not choose at these lengths must find the same classes.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;
use lp_core::{LegendrePair, Length};
use lp_groups::Subgroup;

use super::sampling::Sampling;
use super::*;
use crate::benchmark::Workload;
use crate::execute::{Report, execute};
use crate::random::Random;
use crate::{Ending, Kernel, classify};

fn problem(length: usize, multiplier: usize) -> Problem {
    Problem::new(Subgroup::generated_by(Length::new(length).unwrap(), &[multiplier]).unwrap())
        .unwrap()
}

fn run(plan: &Plan, settings: &Settings) -> crate::Outcome {
    plan.run(settings, |_| ControlFlow::Continue(())).unwrap()
}

/// Every route to the top, with every proper divisor listed.
fn every_recipe(problem: &Problem, settings: &Settings) -> Vec<Recipe> {
    let mut planner = Planner::new(problem, Workshop::new(settings), Effort::FULL);
    let divisors = problem.length().divisors();
    for &length in &divisors[1..divisors.len() - 1] {
        assert!(planner.try_to_list(length, f64::INFINITY).unwrap());
    }
    let routes = planner.ladder.routes(problem.length().get());
    let recipe = |top| Recipe { lists: planner.built.clone(), sampling: None, top: Some(top) };
    routes.into_iter().map(recipe).collect()
}

#[test]
fn every_route_and_number_of_keys_gives_the_same_classes() {
    let settings = Settings::default();
    let plain = [
        (15, 1),
        (21, 1),
        (23, 1),
        (25, 1),
        (27, 1),
        (33, 10),
        (45, 19),
        (49, 18),
        (57, 7),
        (63, 4),
        (91, 9),
    ];
    let twisted = [(25, 1, 7), (27, 1, 26), (29, 1, 12), (35, 1, 6), (45, 19, 28), (65, 16, 8)];
    let twisted = twisted
        .map(|(length, multiplier, twist)| problem(length, multiplier).with_twist(twist).unwrap());
    let (mut two_compressions, mut total) = (0, 0);
    for problem in
        plain.map(|(length, multiplier)| problem(length, multiplier)).into_iter().chain(twisted)
    {
        let expected = classify(&problem).unwrap();
        total += expected.len();
        for recipe in every_recipe(&problem, &settings) {
            two_compressions += usize::from(recipe.top.unwrap().secondary.is_some());
            for cuts in 0..=2 {
                let plan = Plan::from_recipe(&problem, Goal::AllClasses, recipe.clone(), &settings);
                let Some(mut plan) = plan.unwrap() else { continue };
                let Body::Listed(stage) = &mut plan.body else { panic!("a listed recipe") };
                Arc::get_mut(&mut stage.lift).unwrap().forced_cuts = Some(cuts);
                assert_eq!(
                    run(&plan, &settings).classes,
                    expected,
                    "{problem}, {recipe:?}, {cuts} keys"
                );
            }
        }
    }
    assert!(two_compressions > 10 && total > 250, "{two_compressions} routes, {total} classes");
}

#[test]
fn work_cut_at_any_positions_gives_the_same_classes() {
    let (settings, mut random) = (Settings::default().with_double_check(true), Random::new(1));
    for problem in [problem(29, 1), problem(33, 1), problem(29, 1).with_twist(12).unwrap()] {
        let plan = Plan::new(&problem, Goal::AllClasses, &settings).unwrap();
        let end = plan.work().end;
        let cuts = (0..12).map(|_| (end >> 32) * Position::from(random.below(1 << 32)));
        let mut found = BTreeSet::<LegendrePair>::new();
        for (start, end) in cuts.chain([0, end]).sorted().tuple_windows() {
            let (wanted, mut done) = (WorkSet::from(start..end), WorkSet::default());
            let book = |report| {
                match report {
                    Report::Pair(pair) => drop(found.insert(pair)),
                    Report::Finished { range, .. } => done.insert(range),
                    Report::Tick { .. } => {}
                }
                ControlFlow::Continue(())
            };
            execute(&plan, &settings, &wanted, book).unwrap();
            assert_eq!(done, wanted);
        }
        assert!(!found.is_empty());
        assert_eq!(Vec::from_iter(found), classify(&problem).unwrap(), "{problem}");
    }
}

#[test]
fn a_join_in_many_rounds_loses_nothing() {
    let (problem, roomy) = (problem(37, 1), Settings::default());
    let mut plan = Plan::new(&problem, Goal::AllClasses, &roomy).unwrap();
    let expected = run(&plan, &roomy).classes;
    let Body::Listed(stage) = &mut plan.body else { panic!("a listed plan") };
    Arc::get_mut(&mut stage.lift).unwrap().forced_cuts = Some(0);
    let tight = roomy.clone().with_memory(32 << 20).with_threads(NonZeroUsize::new(2).unwrap());
    let outcome = run(&plan, &tight);
    // Two threads leave at most 18 MiB for the tables, in which an entry takes 8 bytes.
    assert!(
        outcome.survivors / 2 * 8 > 18 << 20,
        "{} survivors fit in one round",
        outcome.survivors
    );
    assert_eq!((outcome.ending, &outcome.classes), (Ending::Exhausted, &expected));
    assert_eq!(outcome, run(&plan, &roomy));
}

#[test]
fn a_sampled_plan_finds_a_pair_and_never_calls_itself_exhaustive() {
    let (problem, settings) = (problem(45, 1), Settings::default());
    let mut recipes = every_recipe(&problem, &settings).into_iter();
    let mut recipe = recipes.find(|recipe| recipe.top.unwrap().primary == 15).unwrap();
    let route = recipe.lists.pop().unwrap();
    for window_bits in [None, Some(2)] {
        recipe.sampling = Some(Sampling { route, size: 1 << 14, seed: 3, window_bits });
        let plan = Plan::from_recipe(&problem, Goal::FirstPair, recipe.clone(), &settings)
            .unwrap()
            .unwrap();
        assert!(plan.is_sampled());
        assert_eq!(run(&plan, &settings).ending, Ending::Found);
        let cancelled = settings.clone().with_cancel_flag(Arc::new(true.into()));
        assert_eq!(run(&plan, &cancelled).ending, Ending::Stopped);
    }
}

#[test]
fn a_window_gives_couples_with_all_their_members() {
    let (problem, settings) = (problem(51, 1), Settings::default());
    let (ladder, mut workshop) = (ladder::Ladder::new(&problem), Workshop::new(&settings));
    let stage = ladder.stage(ladder.routes(17)[0]).unwrap();
    let all = listing::complete(&problem, &stage, &mut workshop).unwrap().unwrap();
    let some =
        listing::sample_window(&problem, &stage, (2, Random::new(1)), &mut workshop).unwrap();
    assert!(some.len() < all.len() / 2 && some.iter().any(|couple| couple.sides[0].len() > 1));
    assert!(some.iter().all(|couple| all.binary_search(couple).is_ok()));
}

#[test]
fn the_tables_keep_all_that_the_reference_keeps_at_length_169() {
    let plan = Plan::new(&problem(169, 22), Goal::AllClasses, &Settings::default()).unwrap();
    let workload = Workload::new(&plan).unwrap();
    let rows = workload.plain_rows(workload.numbers(0.37, 0).start, 4000);
    let (lefts, width) = (4000.0, (rows.numbers.end - rows.numbers.start) as f64 / 4000.0);
    assert!(
        crate::cost::best_grid(lefts, width, workload.frequencies()).0.is_some(),
        "no table is used"
    );
    let plain = rows.sift();
    assert!(plain.len() > 100);
    for kernel in Kernel::available() {
        let kept = BTreeSet::from_iter(workload.sift(kernel, std::slice::from_ref(&rows.numbers)));
        assert!(plain.iter().all(|number| kept.contains(number)), "{kernel} lost a candidate");
        assert!(
            kept.len() < plain.len() * 5 / 4,
            "{kernel} keeps {} for {}",
            kept.len(),
            plain.len()
        );
    }
}
