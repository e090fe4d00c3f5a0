//! Routes that the planner would not choose at these lengths must find the same classes.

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

/// With every proper divisor listed, unless it is streamed.
fn plan(problem: &AnyProblem, top: Top) -> Option<Course> {
    let listed =
        proper_divisors(problem).into_iter().filter(|&d| top.stream.is_none() || d != top.from);
    let route =
        Route { lists: listed.map(|length| Step::lifted(length, 1)).collect(), top: Some(top) };
    Course::from_route(problem, Goal::AllClasses, &route, &Settings::default()).unwrap()
}

fn run(plan: &Course, settings: &Settings) -> Outcome<AnyPair> {
    plan.run(None, settings, &mut |_| ControlFlow::Continue(())).unwrap()
}

/// All that are quick.
fn every_plan(problem: &AnyProblem) -> Vec<Course> {
    let (divisors, mut tops) = (proper_divisors(problem), Vec::new());
    let sets = iproduct!(&divisors, [1, 2]).map(|(&length, parts)| Method::Set { length, parts });
    let cuts = [(0, u64::MAX, true), (1, 40, true), (1, 40, false), (2, u64::MAX, true)];
    let keyed = cuts.map(|(keys, slice, reduced)| Method::Keyed { keys, slice, reduced });
    let lifts = keyed
        .into_iter()
        .chain(sets)
        .chain([Method::Split { slice: 40 }, Method::Product, Method::Small])
        .collect_vec();
    for (&from, &lift) in iproduct!([1].iter().chain(&divisors), &lifts) {
        let second = divisors.iter().copied().rfind(|&e| num_integer::gcd(e, from) == 1);
        let cuts =
            [Cuts { second: None, slices: 1, windows: 1 }, Cuts { second, slices: 2, windows: 3 }];
        let streams = cuts.into_iter().filter(|_| from > 1).map(Some).chain([None]);
        tops.extend(streams.map(|stream| Top { from, stream, lift }));
    }
    // Large columns would give the plain lift many false matches, the more so as it ignores a twist.
    let largest = if problem.twist().is_some() { 5 } else { 7 };
    tops.retain(|top| top.lift != Method::Small || problem.group().order() <= largest * top.from);
    let model = Model::new(problem);
    tops.retain(|top| !matches!(top.lift, Method::Set { length, .. } if !model.are_coprime(top.from, length)));
    let plans = tops.into_iter().filter_map(|top| plan(problem, top));
    plans.filter(|plan| plan.estimate().core_seconds < 0.03).collect()
}

#[test]
fn every_route_gives_the_same_classes_in_both_variants() {
    let (settings, mut kinds, mut total) =
        (Settings::default().with_double_check(true), Vec::new(), 0);
    for problem in problems().chain(other_problems()) {
        let expected = classify_any(&problem).unwrap();
        total += expected.len();
        for (plan, top) in
            every_plan(&problem).iter().filter_map(|plan| Some((plan, plan.route.top?)))
        {
            assert_eq!(run(plan, &settings).classes, expected, "{problem}, {top:?}");
            kinds.extend(
                (!expected.is_empty())
                    .then_some((std::mem::discriminant(&top.lift), top.stream.is_some())),
            );
        }
    }
    let counts = kinds.into_iter().counts();
    assert!(
        counts.len() == 10 && counts.values().all(|&count| count > 10) && total > 300,
        "{counts:?}, {total}"
    );
}

#[test]
fn a_reduced_piece_or_a_split_task_keeps_every_class_however_it_is_cut() {
    let plain =
        [(29, 1), (31, 1), (33, 1), (35, 1), (67, 29), (73, 8), (91, 9), (93, 25), (65, 16)]
            .map(problem);
    let twisted = [(29, 1, 12), (35, 1, 6), (37, 1, 6), (79, 23, 1)];
    let twisted =
        twisted.map(|(l, h, twist)| (&legendre((l, h)).with_twist(twist).unwrap()).into());
    let papers = (&legendre((29, 1)).with_equivalence(Equivalence::Paper)).into();
    let others = [
        (Kind::DOptimal, "27", [1, 1]),
        (Kind::DOptimal, "31", [1, 1]),
        (Kind::DOptimal, "79", [23, 23]),
        (Kind::Golay, "26", [1, 1]),
        (Kind::Golay, "74", [47, 47]),
        (Kind::Quaternary, "34", [13, 13]),
        (Kind::Quaternary, "14", [1, 1]),
        (Kind::Legendre, "5x5", [1, 1]),
        (Kind::Legendre, "3x9", [1, 1]),
        (Kind::Legendre, "67", [29, 38]),
    ];
    let settings = Settings::default().with_double_check(true);
    let (mut gains, mut total, mut splits) = (Vec::new(), 0, 0);
    for problem in plain.into_iter().chain(twisted).chain([papers]).chain(others.map(other)) {
        let mut expected = None;
        for (from, keys) in iproduct!([1].into_iter().chain(proper_divisors(&problem)), 0..2) {
            let with = |slice, reduced| {
                let lift = Method::Keyed { keys, slice, reduced };
                plan(&problem, Top { from, stream: None, lift })
            };
            let Some(plain) = with(u64::MAX, false).filter(|own| own.estimate().core_seconds < 0.3)
            else {
                continue;
            };
            let (plain, whole) =
                (run(&plain, &Settings::default()), run(&with(u64::MAX, true).unwrap(), &settings));
            let sliced =
                run(&with(whole.candidates as u64 / 5 + 1000, true).unwrap(), &Settings::default());
            let expected = expected.get_or_insert(plain.classes);
            assert!(
                whole.classes == *expected && sliced.classes == *expected,
                "{problem} from {from} with {keys} keys"
            );
            for slice in
                [u64::MAX, whole.candidates as u64 / 3 + 1000].into_iter().filter(|_| keys == 0)
            {
                let split =
                    plan(&problem, Top { from, stream: None, lift: Method::Split { slice } });
                if let Some(split) = split.filter(|own| own.estimate().core_seconds < 0.3) {
                    assert!(
                        run(&split, &settings).classes == *expected,
                        "{problem} split from {from}"
                    );
                    splits += 1;
                }
            }
            gains.push(plain.candidates / whole.candidates.max(1));
        }
        total += expected.unwrap_or_else(|| panic!("{problem} is too large")).len();
    }
    assert!(
        total > 2000 && gains.iter().filter(|&&gain| gain >= 5).count() >= 10 && splits > 30,
        "{total}, {gains:?}, {splits}"
    );
}

/// These lengths have enough frequencies for a mark of conjugates, and those at 49 need more than the lists carry.
#[test]
fn a_product_keeps_every_class_with_its_upright_maps_divided_out() {
    let plain =
        [(33, 1), (35, 1), (39, 1), (45, 1), (49, 18), (55, 34), (63, 37), (91, 9), (93, 25)];
    let papers = (&legendre((33, 1)).with_equivalence(Equivalence::Paper)).into();
    let twisted = (&legendre((45, 1)).with_twist(28).unwrap()).into();
    let others = [
        (Kind::DOptimal, "27", [1, 1]),
        (Kind::DOptimal, "33", [1, 1]),
        (Kind::Golay, "32", [1, 1]),
        (Kind::Golay, "34", [1, 1]),
        (Kind::Quaternary, "16", [1, 1]),
        (Kind::Quaternary, "20", [1, 1]),
        (Kind::Legendre, "5x5", [1, 1]),
    ];
    let (settings, mut conjugates) = (Settings::default().with_double_check(true), Vec::new());
    for problem in plain.map(problem).into_iter().chain([papers, twisted]).chain(others.map(other))
    {
        let mut expected = None;
        for from in proper_divisors(&problem) {
            let with = |lift| plan(&problem, Top { from, stream: None, lift });
            let Some(product) =
                with(Method::Product).filter(|own| own.estimate().core_seconds < 1.0)
            else {
                continue;
            };
            let expected = expected
                .get_or_insert_with(|| run(&with(WHOLE).unwrap(), &Settings::default()).classes);
            assert!(run(&product, &settings).classes == *expected, "{problem} from {from}");
            if let Some(Lift::Product(lift)) = product.stage().map(|own| &own.lift) {
                conjugates.extend((!expected.is_empty()).then(|| lift.conjugates()));
            }
        }
        assert!(expected.is_some(), "{problem} is too large");
    }
    assert!([2, 3, 4, 6, 7].iter().all(|own| conjugates.contains(own)), "{conjugates:?}");
}

/// A run folder names the jobs of a sliced piece, and which of them finds a pair depends on the vectors that are kept.
#[test]
fn the_vectors_that_a_reduction_keeps_are_fixed() {
    let lift = Method::Keyed { keys: 0, slice: 1 << 40, reduced: true };
    let tally = |(case, from)| {
        let outcome = run(
            &plan(&problem(case), Top { from, stream: None, lift }).unwrap(),
            &Settings::default(),
        );
        (outcome.candidates, outcome.classes.len())
    };
    assert_eq!(
        [((37, 1), 1), ((103, 46), 1), ((91, 9), 7)].map(tally),
        [(18_520_980, 680), (78_535_734, 52), (5_256_966, 42)]
    );
}

/// The same for the partings of a split space. Its second job joins the first two slices.
#[test]
fn the_partings_that_a_slice_keeps_are_fixed() {
    let (problem, settings) = (problem((103, 46)), Settings::default());
    let lift = Method::Split { slice: 25_000_000 };
    let plan = plan(&problem, Top { from: 1, stream: None, lift }).unwrap();
    let shard = lp_journal::Shard::new(1, 9).unwrap();
    let outcome = plan.run(Some(shard), &settings, &mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!((outcome.candidates, outcome.classes.len()), (45_917_158, 8));
    assert_eq!(run(&plan, &settings).classes.len(), 52);
}

#[test]
fn the_stream_has_exactly_the_pairs_of_the_plain_list() {
    let (settings, mut total) = (Settings::default(), 0);
    let longer = [(39, 1), (51, 1), (65, 14), (129, 49)].map(problem);
    let problems = problems().chain(other_problems()).chain(longer);
    for problem in problems.filter(|problem| problem.given().is_none()) {
        for (length, (slices, windows)) in iproduct!(proper_divisors(&problem), [(1, 1), (2, 2)]) {
            let mut preparation = Preparation::new(&problem, &settings);
            let level = preparation.lists.level(length).clone();
            // Such a stream needs only one of the two compressions that a pair and its alternation have.
            if level.factor() == 2 && level.n % 2 == 1 && problem.kind() == Kind::Golay {
                continue;
            }
            let cuts = Cuts { second: None, slices, windows };
            let stream = Stream::new(&preparation.lists, length, cuts).unwrap();
            let batches = 0..stream.batches_per_case() * stream.cases.len() as u64;
            let listing = Listing {
                problem: &problem,
                level: &level,
                cost: 0.0,
                list_bytes: 0,
                most_members: usize::MAX,
            };
            let jobs = batches.map(|batch| stream.job(batch, false, Default::default()));
            let streamed = listing
                .run(jobs, &mut preparation.pool, &Watch::new(&settings.cancel))
                .unwrap()
                .unwrap();
            preparation
                .list(&ListStage::lifted(&preparation.lists, length, 1), usize::MAX)
                .unwrap();

            // Slices part a task's members, so each pair is compared on its own.
            let pairs = |tasks: &mut dyn Iterator<Item = Task>| -> BTreeSet<Task> {
                let pairs = tasks.flat_map(|Task { sides: [a, b], .. }| iproduct!(a, b));
                pairs.map(|(a, b)| Task::of_pair([a, b], &level).canonical(&level)).collect()
            };
            let listed = pairs(&mut preparation.lists.tasks[&length].iter());
            if problem.twist().is_none() || slices == 1 {
                assert!(
                    pairs(&mut streamed.iter()) == listed,
                    "{problem} at {length} in {slices} slices"
                );
                total += listed.len();
            }
        }
    }
    assert!(total > 10_000, "only {total} pairs");
}

#[test]
fn a_list_that_was_gathered_from_a_stream_is_made_again_from_its_recorded_route() {
    let (problem, settings) = (problem((35, 1)), Settings::default());
    let top = Some(Top { from: 7, stream: None, lift: WHOLE });
    let [lifted, streamed] = [false, true].map(|streamed| {
        let route = Route { lists: vec![Step { length: 7, from: 1, streamed }], top };
        let recorded = serde_json::from_str(&serde_json::to_string(&route).unwrap()).unwrap();
        assert_eq!(route, recorded);
        let plan =
            Course::from_route(&problem, Goal::AllClasses, &recorded, &settings).unwrap().unwrap();
        let tasks = plan.stage().unwrap().source.held.as_ref().unwrap().tasks.iter().collect_vec();
        (tasks, run(&plan, &settings))
    });
    assert!(lifted == streamed && streamed.1.classes.len() == 829);
}

#[test]
fn the_small_lifts_and_the_keyed_lift_give_the_same_classes_above_each_task() {
    let (mut random, mut found) = (Random::new(5), [0; 2]);
    // Columns of 5 with a multiplier of order 2, of 7 with one of order 3, and of 3 or 5 with neither.
    let cases = [
        (15, 4),
        (35, 29),
        (45, 19),
        (55, 34),
        (65, 14),
        (21, 4),
        (35, 11),
        (63, 37),
        (33, 1),
        (25, 1),
        (39, 16),
    ];
    for (problem, kernel) in
        cases.map(problem).into_iter().zip(Kernel::available().into_iter().cycle())
    {
        let settings = Settings::default().with_kernel(kernel).with_double_check(true);
        let known = classify_any(&problem).unwrap();
        for length in proper_divisors(&problem) {
            let mut preparation = Preparation::new(&problem, &settings);
            let rise = preparation.lists.rise(problem.group().order(), length);
            let Some(small) = SmallLift::new(rise.clone()) else { continue };
            preparation
                .list(&ListStage::lifted(&preparation.lists, length, 1), usize::MAX)
                .unwrap();
            let (is_linear, listed) = (small.is_linear(), preparation.lists.tasks[&length].clone());
            let plain = SmallLift::new(rise.clone()).unwrap().without_equations();
            let lifts =
                [Lift::Keyed(KeyedLift::new(rise.clone())), Lift::Small(small), Lift::Small(plain)];
            // Most tasks have no pair, so those of the known pairs join the random ones.
            let below = |pair: &AnyPair| {
                let pair = pair.to_legendre().unwrap();
                let entries = [pair.a(), pair.b()]
                    .map(|side| side.signs().iter().map(|&sign| sign.into()).collect_vec());
                Task::of_pair(entries.map(|side| vector::compressed(&side, length)), &rise.below)
            };
            let drawn = (0..listed.len().min(40))
                .map(|_| listed.get(random.below(listed.len() as u64) as usize));
            for task in known
                .iter()
                .take(20)
                .map(below)
                .chain(drawn)
                .filter(|task| lifts[2].forecast(task).cost < 1e7)
            {
                let [keyed, small, plain] = lifts.each_ref().map(|lift| {
                    let (classes, jobs) = (Mutex::new(BTreeSet::new()), lift.jobs(task.clone()));
                    let on_pair = &|(): &(), pair: [&[i16]; 2]| {
                        classes.lock().unwrap().extend(problem.classes_of(pair))
                    };
                    let jobs = &mut (0..jobs.count).map(|number| (Some((jobs.job)(number)), ()));
                    let order =
                        Order { jobs, cost: 0.0, list_bytes: 0, on_pair, on_finished: &|(), _| {} };
                    preparation.pool.run(order, &Watch::new(&settings.cancel)).unwrap();
                    classes.into_inner().unwrap()
                });
                assert!(small == keyed && plain == keyed, "{problem}, {task:?}");
                found[usize::from(is_linear)] += keyed.len();
            }
        }
    }
    assert!(found[0] > 100 && found[1] > 10, "{found:?}");
}

#[test]
fn work_cut_at_any_positions_gives_the_same_classes() {
    let (settings, mut random) = (Settings::default(), Random::new(1));
    let twisted = (&legendre((29, 1)).with_twist(12).unwrap()).into();
    for problem in [problem((21, 1)), problem((35, 29)), twisted] {
        let expected = classify_any(&problem).unwrap();
        for plan in every_plan(&problem) {
            let (end, mut found) = (plan.weights.work().end, BTreeSet::new());
            let cuts = (0..12).map(|_| (end >> 32) * Position::from(random.below(1 << 32)));
            for ((start, end), seed) in cuts.chain([0, end]).sorted().tuple_windows().zip(0..) {
                let (wanted, mut done) = (WorkSet::from(start..end), WorkSet::default());
                let book = |report| {
                    match report {
                        Report::Pair(pair) => drop(found.insert(pair)),
                        Report::Finished { work, .. } => done.extend(work.ranges()),
                        Report::Tick { .. } => {}
                    }
                    ControlFlow::Continue(())
                };
                execute(&plan, &settings.clone().with_seed(seed), &wanted, book).unwrap();
                assert_eq!(done, wanted);
            }
            assert!(!found.is_empty() && found.iter().eq(&expected), "{plan}");
        }
    }
}

#[test]
fn a_search_for_a_first_pair_comes_back_to_the_tasks_that_it_put_off() {
    let (problem, settings) = (problem((45, 1)), Settings::default());
    let top =
        Top { from: 15, stream: Some(Cuts { second: None, slices: 1, windows: 1 }), lift: WHOLE };
    let plan = Course { goal: Goal::FirstPair, ..plan(&problem, top).unwrap() };
    let (mut found, mut starts) = (BTreeSet::new(), Vec::new());
    let book = |report| {
        match report {
            Report::Pair(pair) => drop(found.insert(pair)),
            Report::Finished { work, .. } => {
                starts.extend(work.ranges().map(|range| range.start >> 64))
            }
            Report::Tick { .. } => {}
        }
        ControlFlow::Continue(())
    };
    execute(&plan, &settings, &plan.weights.work().into(), book).unwrap();
    assert!(found.len() == 3059 && !starts.iter().dedup().all_unique());
}

#[test]
fn a_join_in_many_rounds_loses_nothing() {
    let roomy = Settings::default();
    let tight = roomy.clone().with_memory(24 << 20).with_threads(NonZeroUsize::new(2).unwrap());
    let tighter = tight.clone().with_memory(20 << 20);
    // Two sides through a filter, in parts, or without one; and one side with itself.
    for (length, reduced, settings, classes) in
        [(39, false, &tight, 2318), (37, false, &tighter, 680), (45, true, &tighter, 3059)]
    {
        let lift = Method::Keyed { keys: 0, slice: u64::MAX, reduced };
        let plan = plan(&problem((length, 1)), Top { from: 1, stream: None, lift }).unwrap();
        let outcome = run(&plan, settings);
        // Two threads leave at most 10 MiB, in which an entry of a table takes 8 bytes.
        assert!(
            outcome.survivors / 2 * 8 > 10 << 20,
            "{} survivors fit in one round",
            outcome.survivors
        );
        assert_eq!((outcome.ending, outcome.classes.len()), (Ending::Exhausted, classes));
        assert_eq!(outcome, run(&plan, &roomy));
    }
}

#[test]
fn the_tables_keep_all_that_the_reference_keeps_at_length_169() {
    let plan = Plan::new(&legendre((169, 22)), Goal::AllClasses, &Settings::default()).unwrap();
    let workload = Workload::new(&plan).unwrap();
    let rows = workload.plain_rows(workload.numbers(0.37, 0).start, 4000);
    let (lefts, width) = (4000.0, (rows.numbers.end - rows.numbers.start) as f64 / 4000.0);
    assert!(
        lp_space::cost::best_grid(lefts, width, workload.frequencies()).0.is_some(),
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
