//! The quartet lift, against the others.

use lp_core::AbelianGroup;

use super::*;

fn symmetric(group: &str) -> AnyProblem {
    other((Kind::Quaternary, group, [-1, -1]))
}

fn plan_with(problem: &AnyProblem, lift: Method) -> Option<Plan> {
    let route = Route {
        lists: Vec::new(),
        top: Some(TopStep { from: Quotient::SUMS, stream: None, lift }),
    };
    following(problem, route)
}

#[test]
fn it_equals_the_keyed_lift_for_every_small_group_of_multipliers_with_minus_one() {
    let products = ["2x6", "2x10", "3x6", "2x12", "2x2x6", "2x14", "6x6", "2x26", "5x10"];
    let groups = (6..=78).step_by(2).map(|length| AbelianGroup::new(&[length]).unwrap());
    let groups = groups.chain(products.map(|name| name.parse().unwrap()));
    let all = groups.flat_map(|group| Multipliers::up_to_conjugacy(&group).unwrap());
    let mut classes = Vec::new();
    for (multipliers, equivalence) in
        iproduct!(all, [Equivalence::WithReversal, Equivalence::Paper])
    {
        let problem = fixed_exactly(
            AnyProblem::new(Kind::Quaternary, multipliers).unwrap().with_equivalence(equivalence),
        );
        let (top, length) = (
            Level::new(&model(&problem), Quotient(problem.group().order())),
            problem.group().order(),
        );
        if !top.layouts[0].is_symmetric() || top.orbits() > 28 || length.is_power_of_two() {
            continue;
        }
        let expected = run(&plan_with(&problem, WHOLE).unwrap(), &Settings::default()).classes;
        for (parts, windows) in [(1, 1), (3, 2)] {
            let plan = plan_with(&problem, Method::Quartet(quartet::Cuts { parts, windows }))
                .expect("it suits");
            let found = run(&plan, &Settings::default().with_double_check(true)).classes;
            assert_eq!(found, expected, "{problem}, {parts} parts");
        }
        classes.extend((!expected.is_empty()).then_some(expected.len()));
    }
    assert!(classes.len() > 20 && classes.iter().sum::<usize>() > 1000, "{classes:?}");
}

/// The counts are those of the other lifts, which take up to a minute.
#[test]
fn it_finds_the_known_classes_of_larger_groups_on_every_kernel() {
    let known =
        [("34", 174), ("40", 12), ("42", 96), ("44", 96), ("48", 24), ("50", 82), ("2x22", 288)];
    for (group, count) in known {
        let plan =
            plan_with(&symmetric(group), Method::Quartet(quartet::Cuts { parts: 5, windows: 3 }))
                .unwrap();
        let mut outcomes = Kernel::available()
            .into_iter()
            .map(|kernel| run(&plan, &Settings::default().with_kernel(kernel)));
        assert_eq!(outcomes.all_equal_value().unwrap().classes.len(), count, "{group}");
    }
}

/// The counts are those of the lists and joins that the rung above the quarters stands in for.
#[test]
fn it_finds_the_known_classes_of_all_forms_at_multiples_of_four() {
    for (length, counts) in [("36", [72, 64]), ("44", [100, 56]), ("56", [64, 72])] {
        let found = ["-1", "1c"].map(|of_b| {
            let side = |multiplier: &str| {
                Multipliers::generated_by(&length.parse().unwrap(), &[multiplier.parse().unwrap()])
            };
            let sides = [side("-1").unwrap(), side(of_b).unwrap()];
            classify_any(&AnyProblem::with_two_groups(Kind::Quaternary, sides).unwrap())
                .unwrap()
                .len()
        });
        assert_eq!(found, counts, "{length}");
    }
}

/// The longest lists of the real strand then take several rounds.
#[test]
fn the_least_memory_gives_the_same_classes_and_counts() {
    let plan = plan_with(
        &exactly(Kind::Quaternary, "60", "a(-x),b*(x)"),
        Method::Quartet(quartet::Cuts { parts: 1, windows: 1 }),
    )
    .unwrap();
    let with_memory = |bytes| {
        let settings = Settings::default().with_threads(NonZeroUsize::MIN).with_memory(bytes);
        plan.run(&settings, |_| ControlFlow::Continue(()))
    };
    let mut outcome = with_memory(1);
    while let Err(SearchError::TooLittleMemory { minimum }) = outcome {
        outcome = with_memory(minimum);
    }
    let ample = with_memory(1 << 30).unwrap();
    assert!(!ample.classes.is_empty() && outcome.unwrap() == ample);
}

#[test]
fn it_refuses_every_problem_that_is_no_quartet() {
    let whole = symmetric("10");
    let quotient = &whole.quotients()[0];
    let pairs = CompressedList::generate(&whole, quotient, 1, &Settings::default()).unwrap().pairs;
    let lift = Method::Quartet(quartet::Cuts { parts: 1, windows: 1 });
    assert!(plan_with(&whole, lift).is_some());
    assert!(plan_with(&whole, Method::Quartet(quartet::Cuts { parts: 0, windows: 1 })).is_none());
    let others = [
        (Kind::Quaternary, "10", [1, 1]),
        (Kind::Quaternary, "10", [-1, 1]),
        (Kind::Quaternary, "16", [-1, -1]),
        (Kind::Golay, "20", [-1, -1]),
    ];
    for problem in others.map(other).into_iter().chain([whole.with_compressions(&pairs).unwrap()]) {
        assert!(plan_with(&problem, lift).is_none(), "{problem}");
    }
}

#[test]
fn the_planner_takes_it_at_the_open_lengths() {
    for (group, symmetry) in
        iproduct!(["70", "76"], ["-1", "a(-x),-b(1-x)", "a*(x),b(2-x)"]).chain([("2x38", "-1")])
    {
        let plan = Plan::new(
            &exactly(Kind::Quaternary, group, symmetry),
            Goal::AllClasses,
            &Settings::default(),
        )
        .unwrap();
        assert!(matches!(plan.forms[0].route.top.unwrap().lift, Method::Quartet(_)), "{plan}");
    }
}

/// Each form of the multiplier -1, and of -1 beside a conjugation, alone and with one further multiplier.
#[test]
fn it_equals_the_keyed_lift_beside_a_reflected_or_a_real_partner() {
    let (mut found, settings) = (Vec::new(), Settings::default().with_double_check(true));
    let alone = [6, 10, 12, 14, 18, 20, 22, 24, 26].map(|length| (length.to_string(), 1));
    let further = [
        ("2x6", 1),
        ("2x10", 1),
        ("26", 3),
        ("28", 9),
        ("38", 7),
        ("40", 9),
        ("42", 25),
        ("52", 9),
    ];
    let cases = alone.into_iter().chain(further.map(|(group, power)| (group.to_owned(), power)));
    for ((group, power), of_b, equivalence) in
        iproduct!(cases, ["-1", "1c"], [Equivalence::WithReversal, Equivalence::Paper])
    {
        let side = |first: &str| {
            Multipliers::generated_by(
                &group.parse().unwrap(),
                &[first.parse().unwrap(), power.into()],
            )
            .unwrap()
        };
        let problem = AnyProblem::with_two_groups(Kind::Quaternary, [side(of_b), side("-1")])
            .unwrap()
            .with_equivalence(equivalence);
        for form in Form::to_search(&problem) {
            let symmetries = Symmetry::parse_list(&form.describe().replace(';', ",")).unwrap();
            let exact = problem.clone().with_symmetries(&symmetries).unwrap();
            let Some(whole) =
                plan_with(&exact, Method::Quartet(quartet::Cuts { parts: 1, windows: 1 }))
            else {
                continue;
            };
            let expected = run(&plan_with(&exact, WHOLE).unwrap(), &Settings::default()).classes;
            let cut =
                plan_with(&exact, Method::Quartet(quartet::Cuts { parts: 5, windows: 2 })).unwrap();
            assert!(
                run(&whole, &settings).classes == expected
                    && run(&cut, &settings).classes == expected,
                "{exact}"
            );
            found.extend(
                whole.forms[0]
                    .stage()
                    .filter(|_| !expected.is_empty())
                    .map(|stage| stage.lift.describe()),
            );
        }
    }
    let counts = found.into_iter().counts();
    assert!(counts.len() == 3 && counts.values().all(|&count| count >= 10), "{counts:?}");
}

/// The sets of four PAFs up to decimation, as counted by a program that shares nothing with this one.
#[test]
fn the_three_forms_have_the_known_sets_of_pafs() {
    let known: [(&str, &[usize]); 3] = [
        ("a(-x),b(-x)", &[1, 0, 1, 3, 0, 1, 16, 0, 0, 4, 18, 4, 1, 1, 8]),
        ("a(-x),-b(1-x)", &[2, 0, 2, 7, 0, 2, 3, 6, 10, 0, 2, 6, 1, 11, 0]),
        ("a(-x),b*(x)", &[2, 0, 4, 2, 0, 2, 2, 0, 3, 6]),
    ];
    for (symmetry, counts) in known {
        for (length, &count) in (14..).step_by(2).zip(counts) {
            let pairs =
                classify_any(&exactly(Kind::Quaternary, &length.to_string(), symmetry)).unwrap();
            let pafs = |pair: &AnyPair| {
                let plane = |sequence: &lp_core::QuaternarySequence, turn: u8| {
                    sequence
                        .exponents()
                        .iter()
                        .map(|entry| if (entry + turn) % 4 < 2 { 1 } else { -1 })
                        .collect_vec()
                };
                let planes = iproduct!(pair.sequences(), [0, 1])
                    .map(|(sequence, turn)| plane(sequence, turn))
                    .collect_vec();
                let decimated = |unit| {
                    planes
                        .iter()
                        .map(|plane| vector::paf_sum(&[&vector::decimated(plane, unit)]))
                        .sorted()
                        .collect_vec()
                };
                primes::units(length).map(decimated).min()
            };
            assert_eq!(pairs.iter().map(pafs).unique().count(), count, "{symmetry} at {length}");
        }
    }
}
