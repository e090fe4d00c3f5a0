//! What the words before some entries say about them.

/// Which sequence a name such as `a`, `v`, `seq1` or `L_A` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    First,
    Second,
    /// `c` or `d`.
    Later,
}

/// What some words speak of. Of two parts of one word, the topic that comes later here counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    /// No words, a name, or only words such as `vector`.
    #[default]
    Sequence,
    Length,
    Prose,
    /// A word such as `case`, after which a letter only counts the cases.
    Caption,
    Matrix,
    Sum,
    /// A PAF, a PSD, or another quantity that is printed beside pairs.
    Derived,
    Compression,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label {
    pub(crate) side: Option<Side>,
    /// The 3 of `a3`, `a_3` or `a[3]`.
    pub(crate) number: Option<u32>,
    pub(crate) topic: Topic,
}

/// What one part of a word such as `paf_a` says.
#[rustfmt::skip]
fn meaning(part: &str) -> (Option<Side>, Topic) {
    const DERIVED: [&str; 10] =
        ["paf", "psd", "dft", "fft", "autocorr", "correlation", "spectr", "multiplier", "subgroup", "energy"];
    let topic = match part {
        "a" | "u" | "x" | "first" | "ba" | "ia" | "seqa" | "sequencea" | "veca" | "vectora" => return (Some(Side::First), Topic::Sequence),
        "b" | "v" | "y" | "second" | "bb" | "ib" | "seqb" | "sequenceb" | "vecb" | "vectorb" => return (Some(Side::Second), Topic::Sequence),
        "" | "seq" | "sequence" | "sequences" | "vec" | "vector" | "list" | "array" | "row" | "rows" | "of" | "to" | "is"
        | "and" | "values" | "entries" | "signs" | "bits" | "data" | "zz" | "qq" | "integers" | "int" => Topic::Sequence,
        "case" | "run" | "pair" | "solution" | "example" | "class" | "type" | "table" | "trial" | "test"
        | "result" | "figure" | "appendix" | "index" | "i" | "j" | "id" | "position" => Topic::Caption,
        "h" | "matrix" | "matrices" | "hadamard" => Topic::Matrix,
        "l" | "ell" | "length" => Topic::Length,
        "sum" | "sums" | "total" => Topic::Sum,
        "shift" | "shifts" => Topic::Derived,
        _ if part.contains("compress") => Topic::Compression,
        _ if DERIVED.iter().any(|start| part.starts_with(start)) => Topic::Derived,
        _ => Topic::Prose,
    };
    (None, topic)
}

impl Label {
    /// What a word, or the text of a cell, says. An empty cell heads an index.
    pub(crate) fn of(text: &str) -> Self {
        let words = text.split([' ', ':', '(', ')', '[', ']']).filter(|word| !word.is_empty());
        let label = words.take(8).map(Self::of_word).reduce(Self::followed_by);
        label.unwrap_or(Self { topic: Topic::Caption, ..Self::default() })
    }

    pub(crate) fn numbered(number: usize) -> Self {
        Self { number: Some(number as u32), ..Self::default() }
    }

    fn of_word(word: &str) -> Self {
        let lower = word.trim_end_matches(['}', '.']).to_ascii_lowercase();
        let stem = lower.trim_end_matches(|last: char| last.is_ascii_digit());
        let (number, stem) = (lower[stem.len()..].parse().ok(), stem.trim_end_matches(['_', '{']));
        let parts = stem.split(|symbol: char| !symbol.is_alphabetic()).map(meaning);
        let side = parts.clone().find_map(|part| part.0);
        let topic = parts.map(|part| part.1).max().unwrap_or_default();
        let named = |side, number| Self { side: Some(side), number, topic: Topic::Sequence };
        match (stem, number, side) {
            // The x of `2x4` is no name.
            (_, Some(_), Some(_)) if stem.starts_with(char::is_numeric) => Self::default(),
            ("s" | "seq" | "sequence" | "vector", Some(1), _) => named(Side::First, None),
            ("s" | "seq" | "sequence" | "vector", Some(2), _) => named(Side::Second, None),
            ("c" | "d", ..) => named(Side::Later, number),
            (.., Some(_)) if stem.contains('+') => Self { side, number, topic: Topic::Derived },
            (_, _, Some(side)) if topic < Topic::Sum => named(side, number),
            _ => Self { side, number, topic },
        }
    }

    /// The label after one more word.
    pub(crate) fn followed_by(self, next: Self) -> Self {
        match (self.side, next.side, next.topic) {
            (_, None, Topic::Sequence) => Self { number: self.number.or(next.number), ..self },
            (_, Some(_), _) if self.is_quantity() => Self { topic: self.topic, ..next },
            (_, Some(_), Topic::Sequence) if self.topic == Topic::Caption => Self::default(),
            (Some(Side::First), Some(Side::Second), _) => Self { side: None, number: None, ..next },
            _ => next,
        }
    }

    pub(crate) fn is_derived(self) -> bool {
        matches!(self.topic, Topic::Derived | Topic::Sum)
    }

    /// Whether the words name something that is computed from a sequence.
    pub(crate) fn is_quantity(self) -> bool {
        self.is_derived() || self.topic == Topic::Compression
    }

    /// Whether the words give no reason to expect a sequence.
    pub(crate) fn is_unrelated(self) -> bool {
        self.is_quantity() || self.topic == Topic::Prose
    }

    /// Whether a sequence is named, and no quantity of it.
    pub(crate) fn is_name(self) -> bool {
        self.side.is_some() && !self.is_derived()
    }
}
