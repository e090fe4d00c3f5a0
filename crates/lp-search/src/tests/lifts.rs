//! Each lift keeps every class, however it is reduced, cut or cramped.

use parking_lot::Mutex;

use super::*;
use crate::benchmark::Workload;
use crate::pool::JobQueue;

#[test]
fn a_reduced_section_or_a_split_task_keeps_every_class_however_it_is_cut() {
    let plain =
        [(29, 1), (31, 1), (33, 1), (35, 1), (67, 29), (73, 8), (91, 9), (93, 25), (65, 16)]
            .map(problem);
    let twisted = [(29, 1, 12), (35, 1, 6), (37, 1, 6), (79, 23, 1)];
    let twisted = twisted.map(|(l, h, twist)| problem((l, h)).with_twist(twist).unwrap());
    let papers = problem((29, 1)).with_equivalence(Equivalence::Paper);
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
    for problem in plain
        .into_iter()
        .chain(twisted)
        .chain([papers, exactly(Kind::DOptimal, "93", "a(25x),b(25x+31)")])
        .chain(others.map(other))
    {
        let mut expected = None;
        for (from, keys) in
            iproduct!([Quotient::SUMS].into_iter().chain(proper_quotients(&problem)), 0..2)
        {
            let with = |slice, reduced| {
                let lift = Method::Keyed(keyed::Cuts { keys, slice, reduced });
                plan(&problem, TopStep { from, stream: None, lift })
            };
            let Some(plain) =
                with(u64::MAX, false).filter(|plan| plan.estimate().core_seconds < 0.3)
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
                "{problem} from {from:?} with {keys} keys"
            );
            for slice in
                [u64::MAX, whole.candidates as u64 / 3 + 1000].into_iter().filter(|_| keys == 0)
            {
                let split = plan(
                    &problem,
                    TopStep { from, stream: None, lift: Method::Split(split::Cuts { slice }) },
                );
                if let Some(split) = split.filter(|plan| plan.estimate().core_seconds < 0.3) {
                    assert!(
                        run(&split, &settings).classes == *expected,
                        "{problem} split from {from:?}"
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
fn a_product_keeps_every_class_with_its_column_maps_divided_out() {
    let plain =
        [(33, 1), (35, 1), (39, 1), (45, 1), (49, 18), (55, 34), (63, 37), (91, 9), (93, 25)];
    let papers = problem((33, 1)).with_equivalence(Equivalence::Paper);
    let twisted = problem((45, 1)).with_twist(28).unwrap();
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
        for from in proper_quotients(&problem) {
            let with = |lift| plan(&problem, TopStep { from, stream: None, lift });
            let Some(product) =
                with(Method::Product).filter(|plan| plan.estimate().core_seconds < 1.0)
            else {
                continue;
            };
            let expected = expected
                .get_or_insert_with(|| run(&with(WHOLE).unwrap(), &Settings::default()).classes);
            assert!(run(&product, &settings).classes == *expected, "{problem} from {from:?}");
            if let Some(stage) = product.forms[0].stage().filter(|_| !expected.is_empty()) {
                let lift = product::ProductLift::new(stage.source.step.clone()).unwrap();
                conjugates.push(lift.join.conjugations.len() + 1);
            }
        }
        assert!(expected.is_some(), "{problem} is too large");
    }
    assert!([2, 3, 4, 6, 7].iter().all(|count| conjugates.contains(count)), "{conjugates:?}");
}

/// A run folder names the jobs of a sliced section, and which of them finds a pair depends on the vectors that are kept.
#[test]
fn the_vectors_that_a_reduction_keeps_are_fixed() {
    let lift = Method::Keyed(keyed::Cuts { keys: 0, slice: 1 << 40, reduced: true });
    let tally = |(case, from)| {
        let outcome = run(
            &plan(&problem(case), TopStep { from: Quotient(from), stream: None, lift }).unwrap(),
            &Settings::default(),
        );
        (outcome.candidates, outcome.classes.len())
    };
    assert_eq!(
        [((37, 1), 1), ((103, 46), 1), ((91, 9), 7)].map(tally),
        [(18_520_980, 680), (78_535_734, 52), (5_256_966, 42)]
    );
}

/// The partings that a slice of a split space keeps are part of the numbering too. The second job joins the first two slices.
#[test]
fn the_partings_that_a_slice_keeps_are_fixed() {
    let (problem, settings) = (problem((103, 46)), Settings::default());
    let lift = Method::Split(split::Cuts { slice: 25_000_000 });
    let plan = plan(&problem, TopStep { from: Quotient::SUMS, stream: None, lift }).unwrap();
    let shard = lp_journal::Shard::new(1, 9).unwrap();
    let outcome = plan.run_shard(Some(shard), &settings, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!((outcome.candidates, outcome.classes.len()), (45_917_158, 8));
    assert_eq!(run(&plan, &settings).classes.len(), 52);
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
        for length in proper_quotients(&problem) {
            let mut maker = ListMaker::new(&problem, &form(&problem), &settings);
            let step = maker.lists.step(length, maker.lists.top);
            let Some(small) = small::SmallLift::new(step.clone()) else { continue };
            list_from_sums(&mut maker, length);
            let (is_linear, listed) =
                (small.describe().contains("linear"), maker.lists.tasks[&length].clone());
            let plain = small::SmallLift::new(step.clone()).unwrap().without_equations();
            let lifts: [&dyn Lift; 3] = [&keyed::KeyedLift::new(step.clone()), &small, &plain];
            // Most tasks have no pair, so those of the known pairs join the random ones.
            let below = |pair: &AnyPair| {
                let pair = pair.to_legendre().unwrap();
                let entries = [pair.a(), pair.b()]
                    .map(|side| side.signs().iter().map(|&sign| sign.into()).collect_vec());
                Task::of_pair(entries.map(|side| vector::compressed(&side, length.0)), &step.below)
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
                        classes.lock().extend(step.level.classes_of(&problem, pair))
                    };
                    let jobs = &mut (0..jobs.count).map(|number| (Some((jobs.job)(number)), ()));
                    let order = JobQueue {
                        jobs,
                        cost: 0.0,
                        list_bytes: 0,
                        on_pair,
                        on_finished: &|(), _| {},
                    };
                    maker.pool.run(order, &Watch::new(&settings.cancel)).unwrap();
                    classes.into_inner()
                });
                assert!(small == keyed && plain == keyed, "{problem}, {task:?}");
                found[usize::from(is_linear)] += keyed.len();
            }
        }
    }
    assert!(found[0] > 100 && found[1] > 10, "{found:?}");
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
        let lift = Method::Keyed(keyed::Cuts { keys: 0, slice: u64::MAX, reduced });
        let plan =
            plan(&problem((length, 1)), TopStep { from: Quotient::SUMS, stream: None, lift })
                .unwrap();
        let (tally, found) = tally_and_classes(&plan, settings);
        // Two threads leave at most 10 MiB, in which an entry of a table takes 8 bytes.
        assert!(
            tally.survivors / 2 * 8 > 10 << 20,
            "{} survivors fit in one round",
            tally.survivors
        );
        assert_eq!(found.len(), classes);
        assert_eq!((tally, found), tally_and_classes(&plan, &roomy));
    }
}

fn tally_and_classes(plan: &Plan, settings: &Settings) -> (Tally, BTreeSet<AnyPair>) {
    let (mut total, mut classes) = (Tally::default(), BTreeSet::new());
    let on_report = &mut |report| {
        match report {
            Report::Pair(pair, _) => drop(classes.insert(pair)),
            Report::Finished { tally, .. } => total += tally,
            Report::Tick { .. } => {}
        }
        ControlFlow::Continue(())
    };
    execute(plan, settings, &plan.weights.work().into(), on_report).unwrap();
    (total, classes)
}

#[test]
fn the_tables_keep_all_that_the_reference_keeps_at_length_169() {
    let plan = Plan::new(&problem((169, 22)), Goal::AllClasses, &Settings::default()).unwrap();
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

#[test]
fn the_supports_of_an_alternating_twist_give_the_classes_of_the_keyed_lift() {
    let cases = [
        ("10", 1, 3),
        ("26", 1, 5),
        ("26", 3, 5),
        ("26", 1, 7),
        ("26", 1, 1),
        ("34", 1, 13),
        ("34", 1, 9),
        ("50", 11, 7),
        ("74", 47, 31),
        ("82", 37, 9),
        ("122", 13, 11),
        ("5x10", 11, 3),
    ];
    let mut total = 0;
    for ((group, power, twist), kernel) in
        cases.into_iter().zip(Kernel::available().into_iter().cycle())
    {
        let problem = up_to_shifts((Kind::Golay, group, [power; 2])).with_twist(twist).unwrap();
        let with = |lift| {
            let route = Route {
                lists: Vec::new(),
                top: Some(TopStep { from: Quotient::SUMS, stream: None, lift }),
            };
            let is_alternating =
                |form: &Form| form.twist.as_ref().is_some_and(|twist| twist.alternates());
            let routes =
                Form::to_search(&problem).into_iter().map(|form| match is_alternating(&form) {
                    true => route.clone(),
                    false => Route {
                        top: route.top.map(|top| TopStep { lift: WHOLE, ..top }),
                        ..route.clone()
                    },
                });
            Plan::from_routes(
                &problem,
                Goal::AllClasses,
                &routes.collect_vec(),
                &Settings::default(),
            )
            .unwrap()
        };
        let keyed = with(WHOLE).unwrap();
        if keyed.estimate().core_seconds > 3.0 {
            continue;
        }
        let (expected, settings) = (
            run(&keyed, &Settings::default()).classes,
            Settings::default().with_kernel(kernel).with_double_check(true),
        );
        for plan in [0, 1, 3]
            .into_iter()
            .filter_map(|slice_bits| with(Method::Supports(supports::Cuts { slice_bits })))
        {
            assert!(run(&plan, &settings).classes == expected, "{plan:?}");
            total += expected.len();
        }
    }
    assert!(total > 60, "{total}");
}
