//! The plain search: an incremental DFT, an early exit on the PSD bound and a map of exact PAFs.
//!
//! It shares no code with the engine, which is tested and measured against it. It uses no
//! compression and no symmetry, so its time doubles with every orbit.

use std::collections::HashMap;
use std::f64::consts::TAU;

use itertools::{Itertools, iproduct};
use lp_core::{BinarySequence, LegendrePair};
use lp_groups::Subgroup;
use num_complex::Complex64;

/// The last orbits are filled from a list, so that most candidates cost no update of the DFT.
const LISTED_ORBITS: usize = 10;

/// Rounding errors in a PSD stay below 1e-9 at these lengths. The margin errs towards keeping.
const MARGIN: f64 = 1e-6;

/// Every Legendre pair of sequences with sum 1 that the subgroup fixes, in ascending order.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::{Equivalence, Subgroup};
///
/// let pairs = lp_search::reference::pairs(&Subgroup::trivial(Length::new(11)?));
/// assert_eq!(lp_groups::classes(pairs, Equivalence::WithReversal).len(), 2);
/// # Ok::<(), lp_core::LengthError>(())
/// ```
pub fn pairs(subgroup: &Subgroup) -> Vec<LegendrePair> {
    let mut by_paf = HashMap::<Vec<i32>, Vec<BinarySequence>>::new();
    let l = subgroup.length().get();
    for_each_survivor(subgroup, |signs| {
        let paf = |shift| (0..l).map(|i| i32::from(signs[i] * signs[(i + shift) % l])).sum();
        let sequence = BinarySequence::from_fn(l, |index| signs[index] > 0);
        by_paf.entry((1..=l / 2).map(paf).collect()).or_default().push(sequence);
    });
    let matches = by_paf.iter().flat_map(|(paf, firsts)| {
        let seconds = by_paf.get(&paf.iter().map(|value| -2 - value).collect_vec());
        iproduct!(firsts, seconds.into_iter().flatten())
    });
    let pair = |(a, b): (&BinarySequence, &BinarySequence)| LegendrePair::new(a.clone(), b.clone());
    matches.map(|sequences| pair(sequences).expect("the PAFs add to -2")).sorted().collect()
}

/// Whether the sum of two partial DFTs may have a PSD of at most `bound` at every frequency. The
/// sum is formed only as far as the first frequency that fails.
#[inline]
pub(crate) fn passes(left: &[Complex64], right: &[Complex64], bound: f64) -> bool {
    left.iter().zip(right).all(|(left, right)| (left + right).norm_sqr() <= bound + MARGIN)
}

/// The DFT, at the given frequencies, of the vector that has `entry(i)` at each of `positions`.
pub(crate) fn partial_dft(
    positions: &[usize],
    entry: impl Fn(usize) -> f64,
    frequencies: &[usize],
    l: usize,
) -> Vec<Complex64> {
    let term =
        |i: usize, k: usize| Complex64::from_polar(entry(i), TAU * (i * k % l) as f64 / l as f64);
    frequencies.iter().map(|&k| positions.iter().map(|&i| term(i, k)).sum()).collect()
}

fn for_each_survivor(subgroup: &Subgroup, mut visit: impl FnMut(&[i8])) {
    let (l, orbits) = (subgroup.length().get(), subgroup.orbits());
    let is_least_of_class =
        |orbit: &&Vec<usize>| orbit[0] > 0 && orbit.iter().all(|k| orbit[0] <= l - k);
    let frequencies = orbits.iter().filter(is_least_of_class).map(|orbit| orbit[0]).collect_vec();
    let (walked, listed) = orbits.split_at(orbits.len().saturating_sub(LISTED_ORBITS));

    let mut lists = HashMap::<i64, Vec<(Vec<i8>, Vec<Complex64>)>>::new();
    for filling in listed.iter().map(|_| [1, -1]).multi_cartesian_product() {
        let mut signs = vec![0i8; l];
        listed
            .iter()
            .zip(filling)
            .for_each(|(orbit, sign)| orbit.iter().for_each(|&i| signs[i] = sign));
        let dft = partial_dft(&listed.concat(), |i| signs[i].into(), &frequencies, l);
        lists.entry(signs.iter().copied().map(i64::from).sum()).or_default().push((signs, dft));
    }

    let shares =
        walked.iter().map(|orbit| partial_dft(orbit, |_| 1.0, &frequencies, l)).collect_vec();
    let bound = subgroup.length().psd_bound() as f64;
    // A depth-first walk: each entry holds the orbits filled, the last sign, the sum and the DFT.
    let mut stack = vec![(0, 0, 0, vec![Complex64::ZERO; frequencies.len()])];
    let mut signs = vec![0i8; l];
    while let Some((depth, sign, sum, dft)) = stack.pop() {
        if depth > 0 {
            walked[depth - 1usize].iter().for_each(|&i| signs[i] = sign);
        }
        if let Some((orbit, share)) = walked.get(depth).zip(shares.get(depth)) {
            stack.extend([1i8, -1].map(|sign| {
                let dft =
                    dft.iter().zip(share).map(|(total, share)| total + share * f64::from(sign));
                (depth + 1, sign, sum + i64::from(sign) * orbit.len() as i64, dft.collect())
            }));
            continue;
        }
        for (rest, rest_dft) in lists.get(&(1 - sum)).into_iter().flatten() {
            if passes(&dft, rest_dft, bound) {
                visit(&signs.iter().zip(rest).map(|(own, rest)| own + rest).collect_vec());
            }
        }
    }
}
