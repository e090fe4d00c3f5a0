use std::cell::Cell;

use super::walk::plain_walk;
use super::*;
use crate::random;

pub(super) fn left_side(equation: &Equation, nonzero: u128, negative: u128) -> i32 {
    let entry = |at: usize| (nonzero >> at & 1) as i32 - 2 * (negative >> at & 1) as i32;
    equation.terms.iter().map(|&(i, j, weight)| weight * entry(i) * entry(j)).sum()
}

fn solves(equations: &[Equation], nonzero: u128, negative: u128) -> bool {
    equations.iter().all(|equation| left_side(equation, nonzero, negative) == equation.target)
}

fn brute_force(equations: &[Equation], support: Support) -> Vec<u128> {
    let free = support.nonzero & !support.positive;
    let subsets = std::iter::successors(Some(free), |&set| (set != 0).then(|| (set - 1) & free));
    subsets.filter(|&negative| solves(equations, support.nonzero, negative)).sorted().collect()
}

/// The solutions, on which every kernel and both directions must agree, as on the forecast's count.
fn solutions(system: &System, support: Support, scratch: &mut Scratch) -> Vec<u128> {
    let ways = Kernel::available().into_iter().cartesian_product([false, true]);
    let mut lists = ways.map(|how| {
        let mut found = Vec::new();
        let covered =
            system.solve(support, how, scratch, || Ok::<_, ()>(()), |set| found.push(set));
        let expected = [system.forecast(support).0, if found.is_empty() { 0.0 } else { f64::NAN }];
        assert!(expected.contains(&(covered.unwrap() as f64)), "{how:?}");
        found.into_iter().sorted().collect_vec()
    });
    lists.all_equal_value().expect("every way finds the same solutions")
}

/// A random support, and random negative variables on it.
pub(super) fn random_vector(
    below: &mut impl FnMut(u64) -> u64,
    variables: usize,
    (size, pinned): (usize, usize),
) -> (Support, u128) {
    let (mut support, mut negative) = (Support { nonzero: 0, positive: 0 }, 0);
    while (support.nonzero.count_ones() as usize) < size {
        let bit = 1 << below(variables as u64) & !support.nonzero;
        support.nonzero |= bit;
        if (support.positive.count_ones() as usize) < pinned {
            support.positive |= bit;
        } else {
            negative |= bit * u128::from(below(2));
        }
    }
    (support, negative)
}

pub(super) fn random_equations(
    below: &mut impl FnMut(u64) -> u64,
    variables: usize,
    (count, terms): (u64, u64),
) -> Vec<Equation> {
    let mut equations: Vec<Equation> = Vec::new();
    for _ in 0..count {
        let factor = [1, 1, 1, 1, -1, 2, 3, 4, 0][below(9) as usize];
        let terms = if !equations.is_empty() && below(8) == 0 {
            equations[below(equations.len() as u64) as usize].terms.clone()
        } else {
            let mut pick = |bound: usize| below(bound as u64) as usize;
            (0..terms).map(|_| (pick(variables), pick(variables), pick(7) as i32 - 3)).collect()
        };
        let terms = terms.into_iter().map(|(i, j, weight)| (i, j, weight * factor)).collect();
        equations.push(Equation { terms, target: 0 });
    }
    equations
}

fn plant(equations: &mut [Equation], nonzero: u128, negative: u128) {
    for equation in equations {
        equation.target = left_side(equation, nonzero, negative);
    }
}

/// `PAF_c(s) + PAF_d(twist * s) = 0`.
fn twisted_golay(m: usize, twist: usize) -> Vec<Equation> {
    let terms =
        |s| (0..m).flat_map(move |i| [(i, (i + s) % m, 1), (m + i, m + (i + twist * s) % m, 1)]);
    (1..=m / 2).map(|s| Equation { terms: terms(s).collect(), target: 0 }).collect()
}

/// A support with c and d on complementary sets, on which the equations hold modulo 2.
fn golay_support(below: &mut impl FnMut(u64) -> u64, m: usize, equations: &[Equation]) -> Support {
    loop {
        let c = u128::from(1 + below((1 << m) - 2));
        let d = (c ^ ((1 << m) - 1)) << m;
        if equations.iter().all(|equation| left_side(equation, c | d, 0) % 2 == 0) {
            return Support { nonzero: c | d, positive: 1 << c.ilog2() | 1 << d.ilog2() };
        }
    }
}

/// The negaperiodic autocorrelations of two sequences add up to 0.
fn negaperiodic(length: usize) -> Vec<Equation> {
    let term = |s, at: usize| {
        let (start, i) = (at / length * length, at % length);
        (at, start + (i + s) % length, if i + s < length { 1 } else { -1 })
    };
    let equation =
        |s| Equation { terms: (0..2 * length).map(|at| term(s, at)).collect(), target: 0 };
    (1..=length / 2).map(equation).collect()
}

/// The periodic autocorrelations of four symmetric sequences of odd length add up to 0.
fn symmetric_quartet(length: usize) -> Vec<Equation> {
    let variable =
        |sequence, i: usize| sequence * (length / 2 + 1) + (i % length).min(length - i % length);
    let terms = |s| {
        (0..4)
            .cartesian_product(0..length)
            .map(move |(q, i)| (variable(q, i), variable(q, i + s), 1))
    };
    (1..=length / 2).map(|s| Equation { terms: terms(s).collect(), target: 0 }).collect()
}

#[test]
fn random_systems_agree_with_brute_force() {
    let (mut below, mut scratch) = (random(1), Scratch::default());
    for round in 0..400 {
        let variables = [1, 5, 14, 16, 40, 128][round % 6];
        let shape =
            ([0, 1, 2, 3, 5, 8, 40, 70][below(8) as usize], 1 + below(3 * variables as u64));
        let mut equations = random_equations(&mut below, variables, shape);
        let size = (below(15) as usize).min(variables);
        let (support, negative) = random_vector(&mut below, variables, (size, round % 4));
        plant(&mut equations, support.nonzero, negative);
        if let Some(equation) = equations.last_mut() {
            equation.target += [0, 0, 0, 0, 1, 2, 4, 8][below(8) as usize];
        }
        let found = solutions(&System::new(variables, &equations), support, &mut scratch);
        assert_eq!(found, brute_force(&equations, support), "round {round}");
    }
}

#[test]
fn autocorrelations_agree_with_brute_force() {
    let (mut below, mut scratch) = (random(2), Scratch::default());
    let (equations, mut total) = (twisted_golay(13, 5), 0);
    for _ in 0..100 {
        let support = golay_support(&mut below, 13, &equations);
        let found = solutions(&System::new(26, &equations), support, &mut scratch);
        assert_eq!(found, brute_force(&equations, support));
        total += found.len();
    }
    assert!(total > 0);
    for (variables, mut equations) in [(32, negaperiodic(16)), (32, symmetric_quartet(15))] {
        for _ in 0..10 {
            let (support, negative) = random_vector(&mut below, variables, (18, 2));
            plant(&mut equations, support.nonzero, negative);
            let found = solutions(&System::new(variables, &equations), support, &mut scratch);
            assert_eq!(found, brute_force(&equations, support));
        }
    }
}

#[test]
fn planted_solutions_are_found_once() {
    let (mut below, mut scratch) = (random(3), Scratch::default());
    let cases = [
        (58, 29, 30, twisted_golay(29, 12)),
        (74, 37, 30, twisted_golay(37, 6)),
        (106, 53, 10, twisted_golay(53, 23)),
        (68, 36, 30, negaperiodic(34)),
        (72, 38, 30, symmetric_quartet(35)),
        (128, 88, 3, random_equations(&mut below, 128, (90, 600))),
        (128, 128, 3, random_equations(&mut below, 128, (160, 300))),
    ];
    for (variables, size, rounds, mut equations) in cases {
        for _ in 0..rounds {
            let (support, negative) = random_vector(&mut below, variables, (size, 2));
            plant(&mut equations, support.nonzero, negative);
            let found = solutions(&System::new(variables, &equations), support, &mut scratch);
            assert!(found.contains(&negative) && found.iter().all_unique());
            assert!(found.iter().all(|&set| solves(&equations, support.nonzero, set)));
        }
    }
}

#[test]
fn more_unknowns_than_a_form_holds_are_covered() {
    let (mut below, mut equations) = (random(4), twisted_golay(53, 23));
    let (support, negative) = random_vector(&mut below, 106, (61, 2));
    plant(&mut equations, support.nonzero, negative);
    let (system, mut scratch) = (System::new(106, &equations), Scratch::default());
    for backwards in [false, true] {
        let (how, mut times) = ((Kernel::best(), backwards), 0);
        let count = |set| times += u32::from(set == negative);
        let covered = system.solve(support, how, &mut scratch, || Ok::<_, ()>(()), count).unwrap();
        assert!(covered >= 1 << 33 && covered as f64 == system.forecast(support).0);
        assert_eq!(times, 1);
    }
}

#[test]
fn the_sieve_finds_the_zeros_of_the_plain_walk() {
    let (mut below, mut scratch) = (random(5), Scratch::default());
    let mut inner_counts = Vec::new();
    for round in 0..120 {
        let (count, unknowns) =
            (1 + round % 30, if round % 30 < 27 { 8 + round % 11 } else { 20 + round / 40 });
        let mut equations = twisted_golay(61, 11)[..count].to_vec();
        let (support, negative) = random_vector(&mut below, 122, (count + unknowns + 2, 2));
        plant(&mut equations, support.nonzero, negative);
        let tables = System::new(122, &equations).forwards;
        assert!(scratch.linear.run(&tables, support));

        let ways = Kernel::available().into_iter().map(Some).chain([None]);
        let mut results = ways.map(|kernel| {
            let choice =
                scratch.prepare(&tables, scratch.linear.offset, kernel.unwrap_or(Kernel::best()));
            inner_counts.push(choice.inner);
            let (form, mut zeros) = (&*scratch.form, Vec::new());
            let mut visit = |event| {
                if let Event::Zero(point) = event {
                    zeros.push(form.negative_variables(point));
                }
                Some(())
            };
            let covered = match kernel {
                Some(kernel) => scratch.walk.run(kernel, (form, &choice), &mut visit),
                None => plain_walk(form, &mut visit),
            };
            (covered, zeros.into_iter().sorted().collect_vec())
        });
        assert!(results.all_equal(), "round {round}");
    }
    assert!((2..=6).all(|inner| inner_counts.contains(&inner)), "{inner_counts:?}");
}

#[test]
fn an_endless_search_has_a_forecast_and_can_be_stopped() {
    let support = Support { nonzero: u128::MAX, positive: 0 };
    assert_eq!(System::new(128, &[]).forecast(support).0, 2f64.powi(128));
    assert_eq!(System::new(0, &[]).forecast(support).0, 1.0);
    let mut equations = negaperiodic(64);
    plant(&mut equations, u128::MAX, 12345);
    for system in [System::new(128, &[]), System::new(128, &equations)] {
        let ((candidates, cycles), calls) = (system.forecast(support), Cell::new(0));
        assert!(candidates > 1e27 && cycles > 1e24 && cycles.is_finite());
        let check = || if calls.replace(calls.get() + 1) < 5 { Ok(()) } else { Err("stop") };
        let result =
            system.solve(support, (Kernel::best(), false), &mut Scratch::default(), check, |_| {});
        assert_eq!((result, calls.get()), (Err("stop"), 6));
    }
}
