//! Every route gives the same classes, however its work is cut.

use super::*;

/// Every plan that is quick to run.
fn every_plan(problem: &AnyProblem) -> Vec<Plan> {
    let (divisors, mut tops) = (proper_quotients(problem), Vec::new());
    let sets = iproduct!(&divisors, [1, 2])
        .map(|(&second, parts)| Method::Set(set::Cuts { second, parts }));
    let cuts = [(0, u64::MAX, true), (1, 40, true), (1, 40, false), (2, u64::MAX, true)];
    let keyed =
        cuts.map(|(keys, slice, reduced)| Method::Keyed(keyed::Cuts { keys, slice, reduced }));
    let lifts = keyed
        .into_iter()
        .chain(sets)
        .chain([
            Method::Split(split::Cuts { slice: 40 }),
            Method::Product,
            Method::Small,
            Method::Halves,
            Method::Thirds,
        ])
        .collect_vec();
    for (&from, &lift) in iproduct!([Quotient::SUMS].iter().chain(&divisors), &lifts) {
        let second = divisors.iter().copied().rfind(|&e| num_integer::gcd(e.0, from.0) == 1);
        let cuts = [StreamCuts::NONE, StreamCuts { second, slices: 2, windows: 3 }];
        let streams = cuts.into_iter().filter(|_| from > Quotient::SUMS).map(Some).chain([None]);
        tops.extend(streams.map(|stream| TopStep { from, stream, lift }));
    }
    // Large columns would give the plain lift many false matches, the more so as it ignores a twist.
    let largest = if problem.is_twisted() { 5 } else { 7 };
    tops.retain(|top| top.lift != Method::Small || problem.group().order() <= largest * top.from.0);
    tops.retain(|top| top.lift.second().is_none_or(|e| e.is_coprime_to(top.from, problem.group())));
    let plans = tops.into_iter().filter_map(|top| plan(problem, top));
    plans.filter(|plan| plan.estimate().core_seconds < 0.03).collect()
}

#[test]
fn every_route_gives_the_same_classes_in_both_variants() {
    let (settings, mut kinds, mut total) =
        (Settings::default().with_double_check(true), Vec::new(), 0);
    for problem in problems().chain(other_problems()).chain(exact_problems()) {
        let expected = classify_any(&problem).unwrap();
        total += expected.len();
        let plans = every_plan(&problem);
        assert!(!plans.is_empty(), "{problem} has no quick plan");
        for (plan, top) in plans.iter().filter_map(|plan| Some((plan, plan.forms[0].route.top?))) {
            assert_eq!(run(plan, &settings).classes, expected, "{problem}, {top:?}");
            kinds.extend(
                (!expected.is_empty())
                    .then_some((std::mem::discriminant(&top.lift), top.stream.is_some())),
            );
        }
    }
    let counts = kinds.into_iter().counts();
    assert!(
        counts.len() == 14 && counts.values().all(|&count| count > 5) && total > 300,
        "{counts:?}, {total}"
    );
}

#[test]
fn work_cut_at_any_positions_gives_the_same_classes() {
    let (settings, mut random) = (Settings::default(), Random::new(1));
    let twisted = problem((29, 1)).with_twist(12).unwrap();
    for problem in [problem((21, 1)), problem((35, 29)), twisted] {
        let expected = classify_any(&problem).unwrap();
        for plan in every_plan(&problem) {
            let (end, mut found) = (plan.weights.work().end, BTreeSet::new());
            let cuts = (0..12).map(|_| (end >> 32) * Position::from(random.below(1 << 32)));
            for ((start, end), seed) in cuts.chain([0, end]).sorted().tuple_windows().zip(0..) {
                let (wanted, mut done) = (WorkSet::from(start..end), WorkSet::default());
                let mut book = |report| {
                    match report {
                        Report::Pair(pair, _) => drop(found.insert(pair)),
                        Report::Finished { work, .. } => done.extend(work.ranges()),
                        Report::Tick { .. } => {}
                    }
                    ControlFlow::Continue(())
                };
                execute(&plan, &settings.clone().with_seed(seed), &wanted, &mut book).unwrap();
                assert_eq!(done, wanted);
            }
            assert!(!found.is_empty() && found.iter().eq(&expected), "{plan}");
        }
    }
}

/// Length 185 with the multiplier 26 takes this route. Like 65 with none, it has 13 free columns of 5 entries.
#[test]
fn the_route_of_185_finds_known_pairs() {
    let top = TopStep {
        from: Quotient(13),
        stream: None,
        lift: Method::Set(set::Cuts { second: Quotient(5), parts: 1 }),
    };
    let classes =
        |problem: &AnyProblem| run(&plan(problem, top).unwrap(), &Settings::default()).classes;
    assert_eq!(classes(&problem((65, 16))).len(), 10);

    let planted = known(65);
    let compressed =
        lp_compress::AnyCompressedPair::of_pair(&planted, &"13".parse().unwrap()).unwrap();
    let above = problem((65, 1)).with_compressions(&[compressed]).unwrap();
    assert!(classes(&above).contains(&planted));
}

/// Length 201 with the multiplier 37 takes this route. Like 69 with none, it has 23 free columns of 3 entries.
#[test]
fn the_route_of_201_finds_known_pairs() {
    let stream = Some(StreamCuts::NONE);
    let plan_with = |length, multiplier| {
        let top = TopStep {
            from: Quotient(length / 3),
            stream,
            lift: Method::Set(set::Cuts { second: Quotient(3), parts: 1 }),
        };
        plan(&problem((length, multiplier)), top).unwrap()
    };
    let classes = run(&plan_with(129, 49), &Settings::default()).classes;
    assert!(classes.len() == 2 && classes.contains(&known(129)));

    let until_a_class = |event: Event| match event {
        Event::Class(_) => ControlFlow::Break(()),
        Event::Progress(_) => ControlFlow::Continue(()),
    };
    let first = plan_with(69, 1).run(&Settings::default(), until_a_class).unwrap();
    assert!(!first.classes.is_empty());
}

fn known(length: usize) -> AnyPair {
    let known = lp_catalog::known_pair(Length::new(length).unwrap()).unwrap().unwrap();
    (&lp_groups::canonical_pair(&known.pair, Equivalence::WithReversal)).into()
}
