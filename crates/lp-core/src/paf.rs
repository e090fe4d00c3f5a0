//! The periodic autocorrelation function, shifts and circulants.

use num_complex::Complex64;

/// The periodic autocorrelation of an integer vector: `PAF(j) = Σ a[i] a[i - j]` for every `j`.
///
/// The result is wide enough to be exact for any entries. It takes `l²` multiplications;
/// [`BinarySequence::paf`](crate::BinarySequence::paf) is much faster for signs.
///
/// ```
/// assert_eq!(lp_core::paf(&[-7, 1, 3, 3, 1]), [69, 1, -35, -35, 1]);
/// ```
pub fn paf<Entry: Copy + Into<i32>>(vector: &[Entry]) -> Vec<i128> {
    let wide = |entry: Entry| i64::from(entry.into());
    autocorrelation(vector, |entry, earlier| i128::from(wide(entry) * wide(earlier)))
}

/// The periodic autocorrelation of a complex vector: `PAF(j) = Σ a[i] conj(a[i - j])`.
///
/// [`QuaternarySequence::paf`](crate::QuaternarySequence::paf) is exact for fourth roots of unity.
///
/// ```
/// use lp_core::{Complex, complex_paf};
///
/// let (one, i) = (Complex::new(1.0, 0.0), Complex::i());
/// assert_eq!(complex_paf(&[one, i, -one]), [3.0 * one, 2.0 * i - one, -2.0 * i - one]);
/// ```
pub fn complex_paf(vector: &[Complex64]) -> Vec<Complex64> {
    autocorrelation(vector, |entry, earlier| entry * earlier.conj())
}

/// The circulant matrix `C_a`, by rows: row `j` is the shift `c_j(a)`, with `a[i - j]` in column `i`.
///
/// ```
/// assert_eq!(lp_core::circulant(&[1, 2, 3]), [[1, 2, 3], [3, 1, 2], [2, 3, 1]]);
/// ```
pub fn circulant<Entry: Copy>(vector: &[Entry]) -> Vec<Vec<Entry>> {
    (0..vector.len()).map(|shift| shifted(vector, shift).collect()).collect()
}

/// `Σ product(a[i], a[i - j])` for every shift `j`.
fn autocorrelation<Entry: Copy, Value: std::iter::Sum>(
    vector: &[Entry],
    product: impl Fn(Entry, Entry) -> Value,
) -> Vec<Value> {
    let at_shift = |shift| {
        let entries = vector.iter().zip(shifted(vector, shift));
        entries.map(|(&entry, earlier)| product(entry, earlier)).sum()
    };
    (0..vector.len()).map(at_shift).collect()
}

/// The entries of `c_shift(vector)`, for a shift of at most the length.
pub(crate) fn shifted<Entry: Copy>(vector: &[Entry], shift: usize) -> impl Iterator<Item = Entry> {
    let (head, tail) = vector.split_at(vector.len() - shift);
    tail.iter().chain(head).copied()
}
