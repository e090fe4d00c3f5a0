//! Searches that stop at a number of classes.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use lp_compress::Balance;
use lp_core::{AnyPair, Kind};
use lp_search::{AnyProblem, Ending, Goal, Outcome, Plan, RunFolder, Settings, classify_any};

use crate::common::{assert_heals, finish, problem, problem_of, status};

fn goals(count: usize) -> [Goal; 2] {
    [Goal::Classes, Goal::Sample].map(|goal| goal(NonZeroUsize::new(count).unwrap()))
}

fn search(problem: &AnyProblem, goal: Goal, settings: &Settings) -> Outcome {
    let plan = Plan::new(problem, goal, settings).unwrap();
    plan.run(settings, |_| ControlFlow::Continue(())).unwrap()
}

/// Lists, streams, one task with many jobs, and several forms.
#[test]
fn a_count_gives_so_many_classes_or_else_all() {
    let problems = [
        problem_of(Kind::Legendre, "35", "1"),
        problem_of(Kind::Legendre, "37", "1"),
        problem_of(Kind::Legendre, "39", "1"),
        problem_of(Kind::Golay, "34", "1"),
        problem_of(Kind::DOptimal, "57", "7"),
        problem_of(Kind::Quaternary, "18", "17"),
    ];
    for problem in &problems {
        let (all, settings) = (classify_any(problem).unwrap(), Settings::default().with_seed(3));
        for goal in [1, all.len() / 3, all.len()].into_iter().flat_map(goals) {
            let Outcome { classes, ending, .. } = search(problem, goal, &settings);
            assert_eq!((Some(classes.len()), ending), (goal.count(), Ending::Found), "{problem}");
            assert!(classes.iter().all(|class| all.binary_search(class).is_ok()));
        }
        for goal in goals(all.len() + 1) {
            let Outcome { classes, ending, .. } = search(problem, goal, &settings);
            assert!(classes == all && ending == Ending::Exhausted, "{problem}, {goal:?}");
        }
    }
}

#[test]
fn a_folder_goes_on_from_a_count_to_more_and_to_all() {
    let problem = problem(39, 1);
    let all = classify_any(&problem).unwrap();
    for (way, seed) in iproduct!(0..2, [0, 5]) {
        let (path, settings) = (tempfile::tempdir().unwrap(), Settings::default().with_seed(seed));
        let [few, more, fewer] = [50, 400, 20].map(|count| {
            let folder = RunFolder::open(&path, &problem, goals(count)[way], &settings).unwrap();
            finish(&folder, None).classes
        });
        assert_eq!([&few, &more, &fewer].map(Vec::len), [50, 400, 20]);
        assert!(few.iter().chain(&fewer).all(|class| more.contains(class)));
        let recorded = status(path.path()).outcome();
        assert!(recorded.classes == more && recorded.ending == Ending::Stopped);
        assert_heals(path.path(), &problem, &all);
    }
}

/// Of the 3059 classes at 45, 1434 are balanced.
#[test]
fn samples_have_the_share_of_balanced_classes() {
    let is_balanced = |pair: &&AnyPair| Balance::Conjecture.holds_for(&pair.to_legendre().unwrap());
    let samples = (0..10).map(|seed| {
        let settings = Settings::default().with_seed(seed).with_threads(NonZeroUsize::MIN);
        search(&problem(45, 1), goals(200)[1], &settings).classes
    });
    let drawn = samples.concat();
    let share = drawn.iter().filter(is_balanced).count() as f64 / 2000.0;
    assert!((share - 1434.0 / 3059.0).abs() < 0.05, "{share}");
    // Independent uniform draws would give 1503 different classes.
    let different = drawn.iter().sorted().dedup().count();
    assert!(different > 1300, "{different}");
}
