//! What the words before some entries say about them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
    /// No words, or only such as `vector`.
    #[default]
    None,
    /// The first sequence of a pair: `a`, `u`, `seq1`, `L_A`.
    First,
    Second,
    /// Both names, as in `a, b =`.
    Both,
    Matrix,
    /// A PAF, a PSD, or another quantity that is printed beside pairs.
    Derived,
    Compression,
    Prose,
}

const DERIVED: [&str; 12] = [
    "paf",
    "psd",
    "dft",
    "fft",
    "sum",
    "autocorr",
    "correlation",
    "spectr",
    "multiplier",
    "subgroup",
    "shift",
    "energy",
];
const NEUTRAL: [&str; 24] = [
    "seq",
    "sequence",
    "sequences",
    "vec",
    "vector",
    "list",
    "array",
    "np",
    "numpy",
    "c",
    "circ",
    "circulant",
    "circulantmatrix",
    "row",
    "rows",
    "of",
    "is",
    "and",
    "values",
    "zz",
    "qq",
    "integers",
    "out",
    "ans",
];

impl Label {
    pub(super) fn of_word(word: &str) -> Self {
        const LONGEST: usize = 60;
        if word.len() > LONGEST {
            return Self::Prose;
        }
        let lower = word.to_ascii_lowercase();
        let parts =
            || lower.split(|symbol: char| !symbol.is_alphabetic()).filter(|part| !part.is_empty());
        let is_named = |letters: [&str; 3], ordinal: &str, digit: char| {
            let is_numbered = |stem: &str| {
                ["s", "seq", "sequence", "vector"].contains(&stem.trim_end_matches('_'))
            };
            let is_prefixed = |part: &str| {
                let stem = part.strip_suffix(letters[0]);
                stem.is_some_and(|stem| {
                    ["b", "i", "seq", "sequence", "vec", "vector"].contains(&stem)
                })
            };
            parts().any(|part| letters.contains(&part) || part == ordinal || is_prefixed(part))
                || lower.strip_suffix(digit).is_some_and(is_numbered)
        };
        if lower.contains("compress") {
            Self::Compression
        } else if parts().any(|part| DERIVED.iter().any(|stem| part.starts_with(stem))) {
            Self::Derived
        } else if is_named(["a", "u", "x"], "first", '1') {
            Self::First
        } else if is_named(["b", "v", "y"], "second", '2') {
            Self::Second
        } else if parts().next().is_some() && parts().all(|part| NEUTRAL.contains(&part)) {
            Self::None
        } else if parts().any(|part| ["h", "matrix", "matrices", "hadamard"].contains(&part)) {
            Self::Matrix
        } else {
            Self::Prose
        }
    }

    /// The label after one more word, with no entries between.
    pub(super) fn followed_by(self, next: Self) -> Self {
        match (self, next) {
            (_, Self::None) | (Self::Derived | Self::Compression, Self::First | Self::Second) => {
                self
            }
            (Self::First | Self::Both, Self::Second) => Self::Both,
            _ => next,
        }
    }

    pub(super) fn is_name(self) -> bool {
        matches!(self, Self::First | Self::Second)
    }

    /// Whether the words give no reason to expect a sequence.
    pub(super) fn is_unrelated(self) -> bool {
        matches!(self, Self::Derived | Self::Compression | Self::Prose)
    }
}
