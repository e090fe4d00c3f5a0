//! The engine against the plain reference search, under every condition that a problem can have.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use itertools::{Itertools, iproduct};
use lp_compress::{Balance, CompressedPair};
use lp_core::{BinarySequence, LegendrePair, Length};
use lp_groups::{BlockShape, BlockTerm, Equivalence, Subgroup, classes};
use lp_search::{
    AnyProblem, CompressedList, Ending, Goal, Kernel, Plan, Problem, Settings, reference,
};

const EQUIVALENCES: [Equivalence; 2] = [Equivalence::WithReversal, Equivalence::Paper];

/// Every subgroup at every odd length up to 65 that has at most 27 orbits, with its pairs. Without a multiplier
/// there are millions of pairs beyond length 19.
static CASES: LazyLock<Vec<(Subgroup, Vec<LegendrePair>)>> = LazyLock::new(|| {
    let subgroups = (3..=65).step_by(2).flat_map(|l| Subgroup::all(Length::new(l).unwrap()));
    let is_small = |h: &Subgroup| h.orbits().len() <= if h.order() == 1 { 19 } else { 27 };
    subgroups
        .filter(is_small)
        .map(|subgroup| (subgroup.clone(), reference::pairs(&subgroup)))
        .collect()
});

fn cases(most_orbits: usize) -> impl Iterator<Item = (Subgroup, &'static [LegendrePair])> {
    let small = CASES.iter().filter(move |(subgroup, _)| subgroup.orbits().len() <= most_orbits);
    small.map(|(subgroup, pairs)| (subgroup.clone(), &pairs[..]))
}

fn search(problem: &AnyProblem, goal: Goal, settings: &Settings) -> Vec<LegendrePair> {
    let plan = Plan::new(problem, goal, settings).unwrap();
    let outcome = plan.run(settings, |_| ControlFlow::Continue(())).unwrap();
    let is_found = goal == Goal::FirstPair && !outcome.classes.is_empty();
    assert_eq!(outcome.ending, if is_found { Ending::Found } else { Ending::Exhausted });
    outcome.classes.iter().map(|pair| pair.to_legendre().unwrap()).collect()
}

/// Returns how many classes there are.
fn assert_finds<'a>(problem: &AnyProblem, pairs: impl Iterator<Item = &'a LegendrePair>) -> usize {
    let papers = classes(pairs.cloned(), Equivalence::Paper);
    for equivalence in EQUIVALENCES {
        let problem = problem.clone().with_equivalence(equivalence);
        let found = search(&problem, Goal::AllClasses, &Settings::default());
        assert_eq!(found, classes(papers.clone(), equivalence), "{problem}, {equivalence:?}");
    }
    papers.len()
}

#[test]
fn every_small_subgroup_on_every_kernel() {
    let mut with_pairs = 0;
    for (subgroup, pairs) in cases(27) {
        let papers = classes(pairs.to_vec(), Equivalence::Paper);
        with_pairs += usize::from(!papers.is_empty());
        for (kernel, equivalence) in iproduct!(Kernel::available(), EQUIVALENCES) {
            let problem = Problem::new(subgroup.clone()).unwrap().with_equivalence(equivalence);
            let settings = Settings::default().with_kernel(kernel).with_double_check(true);
            let expected = classes(papers.clone(), equivalence);
            assert_eq!(
                search(&problem, Goal::AllClasses, &settings),
                expected,
                "{problem}, {kernel}"
            );
            let first = search(&problem, Goal::FirstPair, &settings.with_seed(5));
            assert_eq!(first.len(), expected.len().min(1), "{problem}");
            assert!(first.iter().all(|pair| expected.contains(pair)), "{problem}");
        }
    }
    assert!(with_pairs > 50, "only {with_pairs} subgroups have a pair");
}

#[test]
fn every_twist() {
    let mut found = 0;
    for (subgroup, pairs) in cases(21) {
        let (l, firsts) =
            (subgroup.length().get(), pairs.iter().map(LegendrePair::a).dedup().collect_vec());
        for &twist in Subgroup::units(subgroup.length()).elements() {
            let twisted = |a: &&BinarySequence| {
                let b = BinarySequence::from_fn(l, |index| a.signs()[index * twist % l] > 0);
                LegendrePair::new((*a).clone(), b).ok()
            };
            let problem = Problem::new(subgroup.clone()).unwrap().with_twist(twist).unwrap();
            found += assert_finds(&problem, firsts.iter().filter_map(twisted).collect_vec().iter());
        }
    }
    assert!(found > 500, "only {found} twisted classes");
}

#[test]
fn every_balance() {
    let (mut found, with_x) = (0, (0..=5).map(Balance::ConjectureWithX));
    let balances = [Balance::Conjecture, Balance::EqualThrees].into_iter().chain(with_x);
    for ((subgroup, pairs), balance) in iproduct!(cases(23).collect_vec(), balances) {
        if let Ok(problem) = Problem::new(subgroup).unwrap().with_balance(balance) {
            found += assert_finds(&problem, pairs.iter().filter(|pair| balance.holds_for(pair)));
        }
    }
    assert!(found > 10, "only {found} balanced classes");
}

/// The paper's block: the orbits whose entry differs from the entry at 0.
fn shape_of(sequence: &BinarySequence, orbits: &[Vec<usize>]) -> BTreeSet<(usize, usize)> {
    let marked = orbits.iter().filter(|orbit| sequence.signs()[orbit[0]] != sequence.signs()[0]);
    marked.map(Vec::len).counts().into_iter().collect()
}

#[test]
fn every_block_shape_that_a_pair_has() {
    let mut shapes = 0;
    for (subgroup, pairs) in cases(23).filter(|(subgroup, _)| subgroup.order() > 1) {
        let orbits = subgroup.orbits();
        for shape in pairs.iter().map(|pair| shape_of(pair.a(), &orbits)).unique() {
            let terms = shape.iter().map(|&(orbit_size, count)| BlockTerm { count, orbit_size });
            let problem = Problem::new(subgroup.clone()).unwrap();
            let problem = problem.with_blocks(BlockShape::new(terms).unwrap()).unwrap();
            let has_shape = |pair: &&LegendrePair| {
                [pair.a(), pair.b()].iter().all(|s| shape_of(s, &orbits) == shape)
            };
            shapes += usize::from(assert_finds(&problem, pairs.iter().filter(has_shape)) > 0);
        }
    }
    assert!(shapes > 50, "only {shapes} shapes have a pair");
}

#[test]
fn decompression_at_every_divisor() {
    let mut searches = 0;
    for (subgroup, pairs) in cases(23).filter(|(_, pairs)| !pairs.is_empty()) {
        let problem = Problem::new(subgroup.clone()).unwrap();
        for divisor in subgroup.length().divisors() {
            let compressed = pairs
                .iter()
                .map(|pair| CompressedPair::to_length(pair, divisor).unwrap())
                .collect_vec();
            for given in compressed.iter().step_by(compressed.len().div_ceil(4)) {
                let above = pairs.iter().zip(&compressed).filter(|(_, below)| *below == given);
                let problem =
                    problem.clone().with_compressions(std::slice::from_ref(given)).unwrap();
                assert!(assert_finds(&problem, above.map(|(pair, _)| pair)) > 0);
                searches += 1;
            }
            if 1 < divisor && divisor < subgroup.length().get() {
                let problem =
                    AnyProblem::from(problem.clone()).with_equivalence(Equivalence::Paper);
                let quotient = divisor.to_string().parse().unwrap();
                let list =
                    CompressedList::generate(&problem, &quotient, 1, &Settings::default()).unwrap();
                assert!(list.is_complete);
                assert_finds(&problem.with_compressions(&list.pairs).unwrap(), pairs.iter());
            }
        }
    }
    assert!(searches > 200, "only {searches} searches");
}
