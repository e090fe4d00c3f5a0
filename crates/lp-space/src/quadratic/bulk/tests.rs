use itertools::iproduct;

use super::*;
use crate::quadratic::tests::{left_side, random_equations, random_vector};
use crate::quadratic::{Equation, System};
use crate::random;

fn left_sides(equations: &[Equation], vector: Ternary) -> Vec<i32> {
    equations
        .iter()
        .map(|equation| left_side(equation, vector.nonzero.into(), vector.negative.into()))
        .collect()
}

#[test]
fn every_vector_with_wanted_left_sides_is_a_suspect() {
    let (mut below, mut solver, mut total) = (random(8), BulkSolver::default(), 0);
    for (variables, count, wanted) in iproduct!([9, 32, 33, 64], [0, 3, 11, 24], [1, 40]) {
        let equations = random_equations(&mut below, variables, (count, 60));
        let part = System::new(variables, &equations).part(0..variables);
        let (mut supports, mut planted) = (Vec::new(), Vec::new());
        for _ in 0..37 {
            let size = 1 + below(8) as usize;
            let (support, negative) = random_vector(&mut below, variables, (size, 1));
            let nonzero = support.nonzero as u64;
            supports.push(Unknowns { nonzero, open: nonzero ^ support.positive as u64 });
            planted.push(Ternary { nonzero, negative: negative as u64 });
        }
        planted.truncate(wanted);
        let sides = planted.iter().map(|&vector| left_sides(&equations, vector)).collect_vec();
        let mut expected = Vec::new();
        for (support, &Unknowns { nonzero, open }) in supports.iter().enumerate() {
            for negative in
                std::iter::successors(Some(open), |&set| (set != 0).then(|| (set - 1) & open))
            {
                let own = left_sides(&equations, Ternary { nonzero, negative });
                expected.extend(
                    sides
                        .iter()
                        .positions(|sides| *sides == own)
                        .map(|target| (support, target, negative)),
                );
            }
        }
        total += expected.len();
        let counts = iproduct!(Kernel::available(), [false, true]).map(|how| {
            let (mut targets, mut found) = (Vec::new(), Vec::new());
            part.evaluate(how.0, &planted, &mut targets);
            let on_suspect =
                |Suspect { support, target, negative }| found.push((support, target, negative));
            let counts =
                solver.solve((&part, &supports), &targets, how, || Ok::<_, ()>(()), on_suspect);
            found.sort();
            assert!(
                found.iter().all_unique()
                    && expected.iter().all(|one| found.binary_search(one).is_ok()),
                "{how:?}"
            );
            assert_eq!(solver.solve((&part, &supports), &targets, how, || Err(7), |_| {}), Err(7));
            counts.unwrap()
        });
        assert!(counts.flatten().all_equal(), "{variables} variables, {count} equations");
    }
    assert!(total > 1000, "{total}");
}

#[test]
fn the_remainders_are_the_left_sides_less_the_right_sides() {
    let (mut below, mut remainders) = (random(9), Vec::new());
    for (variables, kernel) in iproduct!([5, 32, 33, 64], Kernel::available()) {
        // The first term, with the weight 1, keeps each equation from being divided or negated.
        let equation = |number: i32| {
            let mut pick = |bound: usize| below(bound as u64) as usize;
            let terms =
                (0..50).map(|_| (1 + pick(variables - 1), pick(variables), pick(19) as i32 - 9));
            Equation {
                terms: [(0, 0, 1)].into_iter().chain(terms).collect(),
                target: 5 * number - 17,
            }
        };
        let equations = (0..12).map(equation).collect_vec();
        let vectors = (0..700).map(|_| {
            let nonzero = below(u64::MAX) >> (64 - variables);
            Ternary { nonzero, negative: nonzero & below(u64::MAX) }
        });
        let vectors = vectors.collect_vec();
        System::new(variables, &equations).part(0..variables).evaluate(
            kernel,
            &vectors,
            &mut remainders,
        );
        assert_eq!(remainders.len(), vectors.len());
        for (&vector, own) in vectors.iter().zip(&remainders) {
            let errors = left_sides(&equations, vector)
                .into_iter()
                .zip(&equations)
                .map(|(left, equation)| left - equation.target)
                .collect_vec();
            let word = |bit: usize| {
                errors.iter().rfold(0, |word, error| word << 1 | (error >> bit & 1) as u32)
            };
            assert_eq!(
                [0, 1, 2].map(|bit| own.word(bit)),
                [0, 1, 2].map(word),
                "{variables} variables on {kernel}"
            );
        }
    }
}
