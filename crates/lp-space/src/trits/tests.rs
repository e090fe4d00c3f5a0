use itertools::{Itertools, iproduct, repeat_n};

use super::*;
use crate::random;

#[test]
fn it_finds_the_trits_that_meet_both_equations_modulo_3() {
    let (mut below, mut solver, mut system, mut total) =
        (random(3), TritSolver::default(), TritEquations::default(), 0);
    let sizes = [[0, 0], [0, 4], [1, 7], [3, 0], [4, 2], [7, 9], [31, 6], [17, 8]];
    for (sizes @ [given, others], equations) in iproduct!(sizes, [0, 1, 2, 5, 16]) {
        let mut trit = || below(3) as u8;
        let assignments = (0..if others < 3 { 600 } else { 5 })
            .map(|_| (0..given).map(|_| trit()).collect_vec())
            .collect_vec();
        let planted =
            [vec![1], assignments[0].clone(), (0..others).map(|_| trit()).collect()].concat();
        let power = |[x, y]: [Exponent; 2], trits: &[u8]| {
            let value = |part: Exponent| i16::from(part.slope * trits[part.trit] + part.offset);
            (value(x) - value(y)).rem_euclid(3)
        };
        // Each term comes with two more, which cancel it at the planted trits.
        let mut term = |sign: i16, wanted: i16| {
            let mut exponent = || Exponent {
                trit: below(planted.len() as u64) as usize,
                slope: below(3) as u8,
                offset: 0,
            };
            let mut exponents = [exponent(), exponent()];
            exponents[0].offset = (wanted - power(exponents, &planted)).rem_euclid(3) as u8;
            (sign, exponents)
        };
        let terms = (0..equations).map(|_| {
            iproduct!([1, -1, 1, 1], 0..3).map(|(sign, wanted)| term(sign, wanted)).collect_vec()
        });
        let terms = terms.collect_vec();
        system.reset(equations, sizes);
        for (equation, terms) in terms.iter().enumerate() {
            terms.iter().for_each(|&(sign, exponents)| system.add(equation, sign, exponents));
        }

        let (mut expected, mut candidates) = (Vec::new(), 0);
        for ((index, first), rest) in iproduct!(
            assignments.iter().enumerate(),
            repeat_n(0..3, others).multi_cartesian_product()
        ) {
            let trits = [&[1], &first[..], &rest].concat();
            let holds = |exponent: u32, target: i16, count: usize| {
                terms.iter().take(count).all(|terms| {
                    (terms
                        .iter()
                        .map(|&(sign, parts)| sign * power(parts, &trits).pow(exponent))
                        .sum::<i16>()
                        - target)
                        % 3
                        == 0
                })
            };
            candidates += u128::from(holds(1, 0, equations));
            expected.extend(
                (holds(1, 0, equations) && holds(2, 4, TESTED_EQUATIONS)).then_some((index, rest)),
            );
        }
        assert!(expected.contains(&(0, planted[1 + given..].to_vec())));
        total += expected.len();
        let word = |trits: &Vec<u8>| {
            Trits(trits.iter().enumerate().map(|(at, &value)| Trits::single(at, value).0).sum())
        };
        let words = assignments.iter().map(word).collect_vec();
        for how in iproduct!(Kernel::available(), [false, true]) {
            let mut found = Vec::new();
            let given = (&system.system(how), &words[..]);
            let covered = solver.solve(how.0, given, || Ok::<_, ()>(()), &mut |index, trits| {
                found.push((index, trits.to_vec()))
            });
            found.sort();
            assert!(
                covered == Ok(candidates) && found == expected,
                "{sizes:?}, {equations} equations, {how:?}"
            );
            assert_eq!(solver.solve(how.0, given, || Err(7), &mut |_, _| {}), Err(7));
        }
    }
    assert!(total > 1000, "{total}");
}
