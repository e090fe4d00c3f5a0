//! Exact constraints at a length that 3 divides (section 3).

use std::collections::BTreeSet;

use itertools::iproduct;
use lp_core::{BinarySequence, Length};

use crate::compression::{compressed_length_for, factor_for};
use crate::{Compression, CompressionError};

/// The PSD at `l/3`, which is the integer `p₂ - e₂` of the compression of length 3.
///
/// ```
/// assert_eq!(lp_compress::psd_at_third(&"++-+-++--".parse()?)?, 16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn psd_at_third(sequence: &BinarySequence) -> Result<i64, CompressionError> {
    let compression = Compression::to_length(sequence, 3)?;
    Ok(compression.sum_of_squares() - compression.sum_of_products())
}

/// The PSDs at `l/3` that complementary compressions of length 3 have, each two in ascending order.
///
/// A pair has one of them. These are the lists of Kotsireas and Koutschan (J. Combin. Des. 29, 2021).
///
/// ```
/// use lp_core::Length;
///
/// let possible = lp_compress::possible_psds_at_third(Length::new(117)?)?;
/// assert_eq!(possible, [[28, 208], [64, 172], [112, 124]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn possible_psds_at_third(length: Length) -> Result<Vec<[i64; 2]>, CompressionError> {
    let (m, total) = (factor_for(length, 3)? as i64, length.psd_bound() as i64);
    // With the sum 1 the PSD is (3 p₂ - 1)/2, so an entry's square is below the total.
    let largest = m.min(total.isqrt());
    let entries = (-largest..=largest).filter(|entry| entry % 2 != 0);
    let values: BTreeSet<i64> = iproduct!(entries.clone(), entries)
        .map(|(first, second)| [first, second, 1 - first - second])
        .filter(|compression| compression[2].abs() <= m)
        .map(|compression| (3 * compression.iter().map(|entry| entry * entry).sum::<i64>() - 1) / 2)
        .collect();
    let splits = values.range(..=total / 2).map(|&smaller| [smaller, total - smaller]);
    Ok(splits.filter(|[_, larger]| values.contains(larger)).collect())
}

/// How many entries ±3 the two 3-compressions of a pair of length `3d` have together: `(d - 1)/2`.
///
/// By Theorem 5 the `2d` squares add to `6d - 4`, and each ±3 adds 8 more than a ±1.
///
/// ```
/// assert_eq!(lp_compress::count_of_threes(lp_core::Length::new(87)?)?, 14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn count_of_threes(length: Length) -> Result<usize, CompressionError> {
    Ok((compressed_length_for(length, 3)? - 1) / 2)
}
