//! Sequences over {-1, +1}.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use crate::packed::PackedCycle;

/// A sequence over {-1, +1}, indexed from 0 and written with `+` and `-`.
///
/// Sequences are ordered by length and then as their text is, with `+` before `-`.
///
/// ```
/// use lp_core::BinarySequence;
///
/// let sequence: BinarySequence = "++-+-".parse()?;
/// assert_eq!(sequence.signs(), [1, 1, -1, 1, -1]);
/// assert_eq!(sequence.sum(), 1);
/// assert_eq!(sequence.negated().to_string(), "--+-+");
/// # Ok::<(), lp_core::SequenceError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BinarySequence {
    signs: Box<[i8]>,
}

/// Why some entries are not a sequence.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum SequenceError {
    /// There are no entries.
    #[error("the sequence is empty")]
    Empty,
    /// An entry is outside the alphabet.
    #[error("the entry at index {index} is `{found}`, not {expected}")]
    #[non_exhaustive]
    BadEntry {
        /// Its position, from 0.
        index: usize,
        /// The entry as it was given.
        found: String,
        /// The alphabet, in words.
        expected: &'static str,
    },
}

/// Converts each entry, and reports the first that `convert` refuses.
pub(crate) fn convert_entries<Given: fmt::Display, Entry>(
    entries: impl IntoIterator<Item = Given>,
    expected: &'static str,
    convert: impl Fn(&Given) -> Option<Entry>,
) -> Result<Box<[Entry]>, SequenceError> {
    let entries = entries.into_iter();
    let mut converted = Vec::with_capacity(entries.size_hint().0);
    for (index, entry) in entries.enumerate() {
        let refusal = || SequenceError::BadEntry { index, found: entry.to_string(), expected };
        converted.push(convert(&entry).ok_or_else(refusal)?);
    }
    if converted.is_empty() { Err(SequenceError::Empty) } else { Ok(converted.into()) }
}

impl BinarySequence {
    /// The sequence with these entries, each 1 or -1.
    pub fn from_signs(signs: &[i8]) -> Result<Self, SequenceError> {
        let keep_sign = |&sign: &i8| matches!(sign, 1 | -1).then_some(sign);
        Ok(Self { signs: convert_entries(signs.iter().copied(), "1 or -1", keep_sign)? })
    }

    /// The sequence of `len` entries that is +1 exactly at the indices where `is_plus` holds.
    pub fn from_fn(len: usize, mut is_plus: impl FnMut(usize) -> bool) -> Self {
        Self { signs: (0..len).map(|index| if is_plus(index) { 1 } else { -1 }).collect() }
    }

    /// The entries, each 1 or -1.
    pub fn signs(&self) -> &[i8] {
        &self.signs
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.signs.len()
    }

    /// Whether there are no entries, which only `from_fn(0, ..)` gives.
    pub fn is_empty(&self) -> bool {
        self.signs.is_empty()
    }

    /// The sum of the entries.
    pub fn sum(&self) -> i64 {
        self.signs.iter().copied().map(i64::from).sum()
    }

    /// The periodic autocorrelation `PAF(j) = Σ a[i] a[i - j]` for every `j`.
    ///
    /// ```
    /// let sequence: lp_core::BinarySequence = "+++--".parse()?;
    /// assert_eq!(sequence.paf(), [5, 1, -3, -3, 1]);
    /// # Ok::<(), lp_core::SequenceError>(())
    /// ```
    pub fn paf(&self) -> Vec<i64> {
        let packed = PackedCycle::new(&self.signs);
        let mut paf = vec![self.len() as i64; self.len()];
        for shift in 1..=self.len() / 2 {
            let value = packed.paf(shift);
            (paf[shift], paf[self.len() - shift]) = (value, value);
        }
        paf
    }

    /// The {0, 1} form `(a + 1)/2`: 1 for each plus sign and 0 for each minus sign.
    ///
    /// ```
    /// let sequence: lp_core::BinarySequence = "++-+-".parse()?;
    /// assert_eq!(sequence.zero_one_form(), [1, 1, 0, 1, 0]);
    /// assert_eq!(sequence.minus_positions(), [2, 4]);
    /// # Ok::<(), lp_core::SequenceError>(())
    /// ```
    pub fn zero_one_form(&self) -> Vec<u8> {
        self.signs.iter().map(|&sign| u8::from(sign > 0)).collect()
    }

    /// The indices of the minus signs in ascending order: the sequence's block.
    pub fn minus_positions(&self) -> Vec<usize> {
        (0..self.len()).filter(|&index| self.signs[index] < 0).collect()
    }

    /// The sequence with every sign changed.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { signs: self.signs.iter().map(|sign| -sign).collect() }
    }
}

impl Ord for BinarySequence {
    fn cmp(&self, other: &Self) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| other.signs.cmp(&self.signs))
    }
}

impl PartialOrd for BinarySequence {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for BinarySequence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text: String =
            self.signs.iter().map(|&sign| if sign > 0 { '+' } else { '-' }).collect();
        formatter.pad(&text)
    }
}

impl fmt::Debug for BinarySequence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "BinarySequence({self})")
    }
}

impl FromStr for BinarySequence {
    type Err = SequenceError;

    fn from_str(text: &str) -> Result<Self, SequenceError> {
        let sign_of = |symbol: &char| match symbol {
            '+' => Some(1),
            '-' => Some(-1),
            _ => None,
        };
        Ok(Self { signs: convert_entries(text.chars(), "+ or -", sign_of)? })
    }
}
