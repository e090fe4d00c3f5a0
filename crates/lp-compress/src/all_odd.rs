//! Five odd squares that add to `4m + 1`: what Proposition 2 leaves of the compressions.

use std::collections::BTreeSet;

use itertools::{Itertools, repeat_n};
use lp_core::Length;

use crate::compression::factor_for;
use crate::{Compression, CompressionError, PsdAtFifth};

/// Five odd numbers whose squares add to `4m + 1`, up to signs and order (Table 2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AllOddSolution {
    magnitudes: [i32; 5],
}

impl AllOddSolution {
    /// The absolute values in ascending order.
    pub fn magnitudes(self) -> [i32; 5] {
        self.magnitudes
    }

    /// Whether no choice of signs makes the sum 1. The paper prints these in bold.
    pub fn is_ruled_out(self) -> bool {
        self.signings().next().is_none()
    }

    /// The choices of signs that make the sum 1.
    fn signings(self) -> impl Iterator<Item = Vec<i32>> {
        let signed = move |signs: Vec<i32>| {
            signs
                .iter()
                .zip(self.magnitudes)
                .map(|(sign, magnitude)| sign * magnitude)
                .collect_vec()
        };
        let all = repeat_n([1, -1], 5).multi_cartesian_product().map(signed);
        all.filter(|entries| entries.iter().sum::<i32>() == 1)
    }
}

/// Every all-odd solution for the length `5m`, in lexicographic order.
///
/// ```
/// use lp_core::Length;
///
/// let solutions = lp_compress::all_odd_solutions(Length::new(55)?)?;
/// let marked = solutions.iter().map(|solution| (solution.magnitudes(), solution.is_ruled_out()));
/// assert!(marked.eq([([1, 1, 3, 3, 5], false), ([3, 3, 3, 3, 3], true)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn all_odd_solutions(length: Length) -> Result<Vec<AllOddSolution>, CompressionError> {
    let m = factor_for(length, 5)? as i32;
    let mut solutions = Vec::new();
    complete([1; 5], 0, 4 * m + 1, &mut solutions);
    Ok(solutions)
}

/// Fills the places from `place` on with ascending odd numbers whose squares add to `rest`.
fn complete(mut magnitudes: [i32; 5], place: usize, rest: i32, found: &mut Vec<AllOddSolution>) {
    let least = magnitudes[place.saturating_sub(1)];
    let greatest = (rest / (5 - place as i32)).isqrt();
    if place == 4 {
        // The rest is 1 modulo 8, so its root is odd.
        if greatest >= least && greatest * greatest == rest {
            magnitudes[4] = greatest;
            found.push(AllOddSolution { magnitudes });
        }
        return;
    }
    for magnitude in (least..=greatest).step_by(2) {
        magnitudes[place] = magnitude;
        complete(magnitudes, place + 1, rest - magnitude * magnitude, found);
    }
}

/// The values of `|x|` that balanced compressions of length 5 have, in ascending order.
///
/// A pair that meets Conjecture 1 has one of them, but not each need belong to a pair.
///
/// ```
/// use lp_core::Length;
///
/// assert_eq!(lp_compress::possible_balanced_x(Length::new(25)?)?, [2, 6, 10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn possible_balanced_x(length: Length) -> Result<Vec<i64>, CompressionError> {
    let mut values = BTreeSet::new();
    for signed in all_odd_solutions(length)?.into_iter().flat_map(AllOddSolution::signings) {
        // A shift keeps x, so the first entry may stay in place.
        for rest in signed[1..].iter().copied().permutations(4) {
            let compression = Compression::from_entries(length, [&signed[..1], &rest].concat())?;
            values.insert(PsdAtFifth::of_five_entries(&compression).x().abs());
        }
    }
    Ok(values.into_iter().collect())
}
