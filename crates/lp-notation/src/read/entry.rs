//! Entries, and the numbers that spell them.

/// One entry as it was written: an integer, or one of the constants below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry(i16);

impl Entry {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(1);
    pub(super) const MINUS_ONE: Self = Self(-1);
    /// A fraction, a large integer, another complex number, a missing value, or no number at all.
    pub(super) const OTHER: Self = Self(i16::MIN);
    pub(super) const PLUS: Self = Self(i16::MIN + 1);
    pub(super) const MINUS: Self = Self(i16::MIN + 2);
    pub(super) const I: Self = Self(i16::MIN + 3);
    pub(super) const MINUS_I: Self = Self(i16::MIN + 4);

    pub(super) fn of_integer(value: i32) -> Self {
        i16::try_from(value).ok().filter(|&own| own > Self::MINUS_I.0).map_or(Self::OTHER, Self)
    }

    /// Its value, where a lone sign stands for 1 or -1.
    pub(super) fn integer(self) -> Option<i32> {
        match self {
            Self::PLUS => Some(1),
            Self::MINUS => Some(-1),
            Self::OTHER | Self::I | Self::MINUS_I => None,
            Self(value) => Some(value.into()),
        }
    }

    /// Its value, if it may be an index.
    pub(super) fn count(self) -> Option<usize> {
        self.0.try_into().ok()
    }

    /// Whether this is 1, -1, i or -i, in any spelling.
    pub(super) fn is_unit(self) -> bool {
        matches!(self, Self(1 | -1) | Self::PLUS | Self::MINUS | Self::I | Self::MINUS_I)
    }

    /// Whether this is 0, 1, 2 or 3: a bit, or an exponent of i.
    pub(super) fn is_digit(self) -> bool {
        matches!(self, Self(0..=3))
    }

    pub(super) fn is_sign(self) -> bool {
        matches!(self, Self::PLUS | Self::MINUS)
    }

    /// Whether only a quaternary sequence can hold this.
    pub(super) fn is_quaternary(self) -> bool {
        matches!(self, Self::I | Self::MINUS_I | Self(2 | 3))
    }

    pub(super) fn is_odd(self) -> bool {
        self.integer().is_some_and(|value| value % 2 != 0)
    }

    /// The one entry that a sign and this number make.
    pub(super) fn signed(self, sign: Self) -> Option<Self> {
        match (sign, self) {
            (Self::MINUS, Self(value @ 1..)) => Some(Self(-value)),
            (Self::MINUS, Self::I) => Some(Self::MINUS_I),
            (Self::PLUS, Self(1..) | Self::I) => Some(self),
            _ => None,
        }
    }

    /// The entry that a character of a string stands for. Tables of quaternary pairs write j for -i.
    pub(super) fn of_symbol(symbol: u8) -> Self {
        match symbol {
            b'+' => Self::PLUS,
            b'-' => Self::MINUS,
            b'i' | b'I' => Self::I,
            b'j' => Self::MINUS_I,
            b'0'..=b'9' => Self(i16::from(symbol - b'0')),
            _ => Self::OTHER,
        }
    }
}

pub(super) fn number(word: &str) -> Option<Entry> {
    Some(match word {
        "-1" => Entry::MINUS_ONE,
        "1" | "0" | "+" | "-" | "i" | "I" | "j" => Entry::of_symbol(word.as_bytes()[0]),
        "NaN" | "nan" | "NA" | "N/A" | "n/a" | "#N/A" | "#DIV/0!" | "null" | "None" | "inf"
        | "Inf" | "Infinity" => Entry::OTHER,
        "True" | "true" | "TRUE" => Entry::ONE,
        "False" | "false" | "FALSE" => Entry::ZERO,
        "+i" | "+I" | "-j" => Entry::I,
        "-i" | "-I" | "+j" => Entry::MINUS_I,
        _ if word.strip_prefix('±').and_then(real).is_some() => Entry::OTHER,
        _ => match real(word.trim_end_matches('L'))
            .map(|own| (own, 0.0))
            .or_else(|| complex(word))?
        {
            (0.0, 1.0) => Entry::I,
            (0.0, -1.0) => Entry::MINUS_I,
            (real, 0.0) if real.fract() == 0.0 => Entry::of_integer(real as i32),
            _ => Entry::OTHER,
        },
    })
}

fn real(word: &str) -> Option<f64> {
    // The standard parser also takes `inf` and `NaN`.
    word.ends_with(|last: char| last.is_ascii_digit() || last == '.').then(|| word.parse().ok())?
}

/// `1j`, `0-1i`, `-0.+1.j`, `1*I`.
fn complex(word: &str) -> Option<(f64, f64)> {
    let parts = word.strip_suffix(['i', 'j', 'I']).or_else(|| word.strip_suffix("im"))?;
    let parts = parts.trim_end_matches('*');
    let mut signs = parts.rmatch_indices(['+', '-']).map(|(index, _)| index);
    match signs.find(|&index| index > 0 && !parts[..index].ends_with(['e', 'E'])) {
        Some(index) => Some((real(&parts[..index])?, real(&parts[index..])?)),
        None => Some((0.0, real(parts)?)),
    }
}
