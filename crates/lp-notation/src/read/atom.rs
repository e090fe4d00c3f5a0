//! What one word of the input is.

/// One entry as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Integer(i16),
    Plus,
    Minus,
    I,
    MinusI,
    /// A fraction, a large integer, another complex number, or a missing value.
    Other,
}

impl Entry {
    pub(super) const ONE: Self = Self::Integer(1);
    pub(super) const MINUS_ONE: Self = Self::Integer(-1);

    /// Whether this is 1, -1, i or -i, in any spelling.
    pub(super) fn is_unit(self) -> bool {
        !matches!(self, Self::Other | Self::Integer(..=-2 | 0 | 2..))
    }

    /// Whether this is 0, 1, 2 or 3: a bit, or an exponent of i.
    pub(super) fn is_digit(self) -> bool {
        matches!(self, Self::Integer(0..=3))
    }

    pub(super) fn is_sign(self) -> bool {
        matches!(self, Self::Plus | Self::Minus)
    }

    pub(super) fn is_imaginary(self) -> bool {
        matches!(self, Self::I | Self::MinusI)
    }

    /// Whether only a quaternary sequence can hold this.
    pub(super) fn is_quaternary(self) -> bool {
        matches!(self, Self::I | Self::MinusI | Self::Integer(2 | 3))
    }

    pub(super) fn is_odd(self) -> bool {
        self.is_sign() || matches!(self, Self::Integer(value) if value % 2 != 0)
    }

    /// The entry that a character of a sequence without separators stands for.
    pub(super) fn of_symbol(symbol: u8) -> Self {
        match symbol {
            b'+' => Self::Plus,
            b'-' => Self::Minus,
            b'i' => Self::I,
            b'j' => Self::MinusI,
            b'0'..=b'9' => Self::Integer(i16::from(symbol - b'0')),
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Atom {
    /// A number or a lone sign. A string of digits may yet turn out to be a sequence.
    Scalar(Entry),
    /// Several signs without separators.
    Signs,
    /// Nearly a sequence.
    Damaged,
    /// What a spreadsheet makes of a sequence.
    Mangled,
    Ellipsis,
    Text,
}

pub(super) fn classify(word: &str) -> Atom {
    let count = |symbols: &[u8]| word.bytes().filter(|byte| symbols.contains(byte)).count();
    match word {
        "1" => return Atom::Scalar(Entry::ONE),
        "-1" => return Atom::Scalar(Entry::MINUS_ONE),
        "..." | "…" | "⋯" | "⋮" => return Atom::Ellipsis,
        "#NAME?" | "#VALUE!" | "#ERROR!" | "#REF!" => return Atom::Mangled,
        _ => {}
    }
    let (length, signs) = (word.len(), count(b"+-"));
    // `-111` is a number, but `-1111` and `1-11` are written with 1 and -.
    let shortest = if signs == 1 && !word.starts_with('1') { 5 } else { 4 };
    if signs > 0 && signs + count(b"1") == length && length >= shortest {
        Atom::Signs
    } else if is_rounded_bit_string(word) {
        Atom::Mangled
    } else if let Some(entry) = scalar(word) {
        Atom::Scalar(entry)
    } else if signs > 0 && signs + count(b"ij") == length {
        Atom::Signs
    } else if word.contains('+') && length >= 4 && signs >= 3 && 2 * signs >= length
        || length >= 7 && 5 * count(b"01") >= 4 * length
    {
        Atom::Damaged
    } else {
        Atom::Text
    }
}

/// `1.1101E+14`: a string of bits that was taken for a number.
fn is_rounded_bit_string(word: &str) -> bool {
    word.strip_suffix(".0")
        .is_some_and(|bits| bits.len() >= 9 && bits.bytes().all(|byte| b"01".contains(&byte)))
        || word.split_once("E+").is_some_and(|(mantissa, exponent)| {
            mantissa.bytes().all(|byte| b"01.,".contains(&byte))
                && exponent.parse::<u32>().is_ok_and(|exponent| exponent >= 10)
        })
}

fn scalar(word: &str) -> Option<Entry> {
    Some(match word {
        "NaN" | "nan" | "NA" | "N/A" | "n/a" | "#N/A" | "#DIV/0!" | "null" | "None" | "inf"
        | "Inf" | "Infinity" => Entry::Other,
        "+" => Entry::Plus,
        "-" => Entry::Minus,
        "True" | "true" | "TRUE" => Entry::ONE,
        "False" | "false" | "FALSE" => Entry::Integer(0),
        // Tables of quaternary pairs write j for -i. Python's imaginary unit is 1j.
        "i" | "+i" | "I" | "+I" | "-j" => Entry::I,
        "-i" | "-I" | "j" | "+j" => Entry::MinusI,
        _ => {
            let (real, imaginary) = real(word).map(|real| (real, 0.0)).or_else(|| complex(word))?;
            match (real, imaginary) {
                (0.0, 1.0) => Entry::I,
                (0.0, -1.0) => Entry::MinusI,
                (_, 0.0) if f64::from(real as i16) == real => Entry::Integer(real as i16),
                _ => Entry::Other,
            }
        }
    })
}

fn real(word: &str) -> Option<f64> {
    // The standard parser also takes `inf` and `NaN`.
    word.ends_with(|last: char| last.is_ascii_digit() || last == '.').then_some(())?;
    if word.contains(',') { word.replace(',', ".").parse().ok() } else { word.parse().ok() }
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
