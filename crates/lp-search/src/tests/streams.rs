//! A stream has the tasks of the list, and a search misses none of them.

use super::*;
use crate::tasks::{Listing, Stream};

#[test]
fn the_stream_has_exactly_the_pairs_of_the_plain_list() {
    let (settings, mut total) = (Settings::default(), 0);
    let longer = [(39, 1), (51, 1), (65, 14), (129, 49)].map(problem);
    let problems = problems().chain(other_problems()).chain(longer);
    for problem in problems.filter(|problem| problem.given.is_none()) {
        for (length, (slices, windows)) in iproduct!(proper_quotients(&problem), [(1, 1), (2, 2)]) {
            let mut maker = ListMaker::new(&problem, &form(&problem), &settings);
            let level = maker.lists.level(length).clone();
            // Such a stream needs only one of the two compressions that a pair and its alternation have.
            if level.factor() == 2 && level.n % 2 == 1 && problem.kind() == Kind::Golay {
                continue;
            }
            let cuts = StreamCuts { second: None, slices, windows };
            let stream = Stream::new(&maker.lists, length, cuts).unwrap();
            let batches = 0..stream.batches_per_case() * stream.cases.len() as u64;
            let listing = Listing {
                problem: &problem,
                level: &level,
                cost: 0.0,
                list_bytes: 0,
                most_members: usize::MAX,
            };
            let jobs = batches.map(|batch| stream.job(batch, false, Default::default()));
            let streamed =
                listing.run(jobs, &mut maker.pool, &Watch::new(&settings.cancel)).unwrap().unwrap();
            list_from_sums(&mut maker, length);

            // Slices part a task's members, so each pair is compared on its own.
            let pairs = |tasks: &mut dyn Iterator<Item = Task>| -> BTreeSet<Task> {
                let pairs = tasks.flat_map(|Task { sides: [a, b], .. }| iproduct!(a, b));
                pairs.map(|(a, b)| Task::of_pair([a, b], &level).canonical(&level)).collect()
            };
            let listed = pairs(&mut maker.lists.tasks[&length].iter());
            if problem.twist().is_none() || slices == 1 {
                assert!(
                    pairs(&mut streamed.iter()) == listed,
                    "{problem} at {length:?} in {slices} slices"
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
    let top = Some(TopStep { from: Quotient(7), stream: None, lift: WHOLE });
    let [lifted, streamed] = [false, true].map(|streamed| {
        let route = Route { lists: vec![ListStep { streamed, ..from_sums(Quotient(7)) }], top };
        let recorded = serde_json::from_str(&serde_json::to_string(&route).unwrap()).unwrap();
        assert_eq!(route, recorded);
        let plan = following(&problem, recorded).unwrap();
        let tasks =
            plan.forms[0].stage().unwrap().source.held.as_ref().unwrap().tasks.iter().collect_vec();
        (tasks, run(&plan, &settings))
    });
    assert!(lifted == streamed && streamed.1.classes.len() == 829);
}

#[test]
fn a_search_for_a_first_pair_comes_back_to_the_tasks_that_it_put_off() {
    let (problem, settings) = (problem((45, 1)), Settings::default());
    let top = TopStep { from: Quotient(15), stream: Some(StreamCuts::NONE), lift: WHOLE };
    let mut plan = plan(&problem, top).unwrap();
    plan.goal = Goal::FirstPair;
    let (mut found, mut starts) = (BTreeSet::new(), Vec::new());
    let mut book = |report| {
        match report {
            Report::Pair(pair, _) => drop(found.insert(pair)),
            Report::Finished { work, .. } => {
                starts.extend(work.ranges().map(|range| range.start >> 64))
            }
            Report::Tick { .. } => {}
        }
        ControlFlow::Continue(())
    };
    execute(&plan, &settings, &plan.weights.work().into(), &mut book).unwrap();
    assert!(found.len() == 3059 && !starts.iter().dedup().all_unique());
}

#[test]
fn a_case_without_vectors_has_no_share_of_the_tasks() {
    let (problem, settings) = (problem((93, 25)), Settings::default());
    let maker = ListMaker::new(&problem, &form(&problem), &settings);
    let stream = Stream::new(&maker.lists, Quotient(31), StreamCuts::NONE).unwrap();
    // The sum 1 makes the entry at 0 a 1, so the entries ±3 fill whole orbits of three.
    let shares = stream.cases.iter().zip(stream.task_shares());
    let with_tasks = shares.filter(|(_, share)| *share > 0.0).map(|(case, _)| case.sides[0].norm);
    assert_eq!(with_tasks.collect_vec(), [6, 3, 0]);
}
