//! Entries, and the numbers that spell them.

use lp_core::Complex;

/// One entry as it was written: a small Gaussian integer, a lone sign, or [`Entry::OTHER`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry(i16, i16);

impl Entry {
    pub(crate) const ZERO: Self = Self(0, 0);
    pub(crate) const ONE: Self = Self(1, 0);
    pub(crate) const MINUS_ONE: Self = Self(-1, 0);
    /// A fraction, a large integer, a missing value, or no number at all.
    pub(crate) const OTHER: Self = Self(i16::MIN, 0);
    pub(crate) const PLUS: Self = Self(i16::MIN, 1);
    pub(crate) const MINUS: Self = Self(i16::MIN, -1);

    /// The entry that a word spells, if the word is a number, a sign or a missing value.
    pub(crate) fn of_word(word: &str) -> Option<Self> {
        Some(match word {
            "1" | "True" | "true" | "TRUE" | "np.True_" => Self::ONE,
            "0" | "False" | "false" | "FALSE" | "np.False_" => Self::ZERO,
            "-1" => Self::MINUS_ONE,
            "+" | "-" => Self::of_symbol(word.as_bytes()[0]),
            "NaN" | "nan" | "NA" | "N/A" | "n/a" | "null" | "None" | "inf" | "Inf" => Self::OTHER,
            "#N/A" | "#DIV/0!" => Self::OTHER,
            _ if plus_or_minus(word).is_some() => Self::OTHER,
            _ => Self::of_value(value(word)?),
        })
    }

    pub(crate) fn of_value(Complex { re, im }: Complex<f64>) -> Self {
        let is_small = |part: f64| part.abs() < 32768.0 && f64::from(part as i16) == part;
        if is_small(re) && is_small(im) { Self(re as i16, im as i16) } else { Self::OTHER }
    }

    /// The entry that a character of a string stands for. Tables of quaternary pairs write j for -i.
    pub(crate) fn of_symbol(symbol: u8) -> Self {
        match symbol {
            b'+' => Self::PLUS,
            b'-' => Self::MINUS,
            b'i' => Self(0, 1),
            b'j' => Self(0, -1),
            _ => Self(i16::from(symbol) - i16::from(b'0'), 0),
        }
    }

    /// The value of the entry, where a lone sign stands for 1 or -1.
    pub(crate) fn complex(self) -> Option<Complex<i32>> {
        match self {
            Self::OTHER => None,
            Self(i16::MIN, sign) => Some(Complex::new(sign.into(), 0)),
            Self(re, im) => Some(Complex::new(re.into(), im.into())),
        }
    }

    pub(crate) fn integer(self) -> Option<i32> {
        self.complex().filter(|value| value.im == 0).map(|value| value.re)
    }

    /// The value of an entry that may be an index or a length.
    pub(crate) fn count(self) -> Option<usize> {
        self.0.try_into().ok().filter(|_| self.1 == 0)
    }

    /// Whether this is 1, -1, i or -i, in any spelling.
    pub(crate) fn is_unit(self) -> bool {
        matches!(self, Self(1 | -1, 0) | Self(0 | i16::MIN, 1 | -1))
    }

    /// Whether this is 0, 1, 2 or 3: a bit, or an exponent of i.
    pub(crate) fn is_digit(self) -> bool {
        matches!(self, Self(0..=3, 0))
    }

    pub(crate) fn is_sign(self) -> bool {
        matches!(self, Self::PLUS | Self::MINUS)
    }

    /// Whether only a quaternary sequence can hold this.
    pub(crate) fn is_quaternary(self) -> bool {
        matches!(self, Self(0, 1 | -1) | Self(2 | 3, 0))
    }

    pub(crate) fn is_odd(self) -> bool {
        self.integer().is_some_and(|value| value % 2 != 0)
    }

    /// The one entry that a lone sign and the number after it make, as in `- 1`.
    pub(crate) fn after_sign(self, sign: Self) -> Option<Self> {
        let is_positive = matches!(self, Self(1.., 0) | Self(0, 1));
        (sign.is_sign() && is_positive).then(|| Self(sign.1 * self.0, sign.1 * self.1))
    }
}

/// The digits of `±2` or `\pm 2`.
pub(crate) fn plus_or_minus(word: &str) -> Option<&str> {
    Some(word.strip_prefix('±').or(word.strip_prefix("\\pm"))?.trim_start())
}

/// How programs spell i.
const IMAGINARY_UNITS: [&str; 6] = ["i", "j", "J", "I", "im", "E(4)"];

/// The value of a number such as `-1.0`, `1/2`, `1L`, `-im`, `0-1i` or `1 + 2*I`.
pub(crate) fn value(word: &str) -> Option<Complex<f64>> {
    let Some(parts) = IMAGINARY_UNITS.iter().find_map(|unit| word.strip_suffix(unit)) else {
        return real(word.trim_end_matches('L')).map(Complex::from);
    };
    let mut signs = parts.rmatch_indices(['+', '-']).map(|(index, _)| index);
    let middle = signs.find(|&index| !parts[..index].ends_with(['e', 'E'])).unwrap_or(0);
    // A lone j is -i, as in the strings of quaternary pairs.
    let lone = if word.ends_with('j') { -1.0 } else { 1.0 };
    let im = match parts[middle..].trim_end_matches('*').replace(' ', "").as_str() {
        "" if word == "J" => return None,
        "" | "+" => lone,
        "-" => -lone,
        factor => real(factor)?,
    };
    Some(Complex::new(if middle == 0 { 0.0 } else { real(parts[..middle].trim_end())? }, im))
}

fn real(word: &str) -> Option<f64> {
    // The standard parser also takes `inf` and `NaN`.
    let (above, below) = word.split_once('/').unwrap_or((word, "1"));
    let is_decimal = above.ends_with(|last: char| last.is_ascii_digit() || last == '.');
    is_decimal.then(|| Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?))?
}

/// The entries of a row of a Hadamard matrix that was divided by √n, if these n values are such a row.
pub(crate) fn unscaled(values: &[Complex<f64>]) -> Option<Vec<Entry>> {
    /// How far a size that is printed with two decimals may be from 1/√n.
    const ROUNDING: f64 = 0.005;
    let size = values.first()?.l1_norm();
    let entries = values.iter().map(|value| Entry::of_value(value / size));
    let is_scaled = (size - (values.len() as f64).powf(-0.5)).abs() <= ROUNDING.min(size / 10.0);
    (is_scaled && entries.clone().all(Entry::is_unit)).then(|| entries.collect())
}
