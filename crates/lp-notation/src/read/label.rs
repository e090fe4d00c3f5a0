//! What the words before some entries say about them.

/// Which sequence a name such as `a`, `v`, `seq1` or `L_A` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    First,
    Second,
    /// `c` or `d`.
    Later,
}

/// Of two parts of one word, the later topic counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    /// No words, a name, or only such as `vector`.
    #[default]
    Sequence,
    Length,
    Prose,
    /// A word such as `case`, after which a letter only counts.
    Caption,
    Matrix,
    Sum,
    /// A PAF, a PSD, or another quantity that is printed beside pairs.
    Derived,
    Compression,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) side: Option<Side>,
    /// The 3 of `a3`, `a_3` or `a[3]`.
    pub(super) number: Option<u32>,
    pub(super) topic: Topic,
}

const DERIVED: [&str; 10] = [
    "paf",
    "psd",
    "dft",
    "fft",
    "autocorr",
    "correlation",
    "spectr",
    "multiplier",
    "subgroup",
    "energy",
];

/// What one part of a word such as `paf_a` says.
#[rustfmt::skip]
fn meaning(part: &str) -> (Option<Side>, Topic) {
    let topic = match part {
        "a" | "u" | "x" | "first" | "ba" | "ia" | "seqa" | "sequencea" | "veca" | "vectora" => return (Some(Side::First), Topic::Sequence),
        "b" | "v" | "y" | "second" | "bb" | "ib" | "seqb" | "sequenceb" | "vecb" | "vectorb" => return (Some(Side::Second), Topic::Sequence),
        "seq" | "sequence" | "sequences" | "vec" | "vector" | "list" | "array" | "np" | "numpy" | "circ"
        | "circulant" | "circulantmatrix" | "row" | "rows" | "of" | "is" | "and" | "values" | "zz" | "qq"
        | "integers" | "int" | "print" | "display" | "disp" => Topic::Sequence,
        "case" | "run" | "pair" | "solution" | "example" | "class" | "type" | "table" | "trial" | "test"
        | "result" | "figure" | "appendix" | "index" | "i" | "j" | "id" | "position" => Topic::Caption,
        "h" | "matrix" | "matrices" | "hadamard" => Topic::Matrix,
        "l" | "ell" | "length" => Topic::Length,
        "sum" | "sums" | "total" => Topic::Sum,
        "shift" | "shifts" => Topic::Derived,
        _ if part.contains("compress") => Topic::Compression,
        _ if DERIVED.iter().any(|own| part.starts_with(own)) => Topic::Derived,
        _ => Topic::Prose,
    };
    (None, topic)
}

impl Label {
    pub(super) fn of_word(word: &str) -> Self {
        const LONGEST: usize = 60;
        let lower =
            if word.len() > LONGEST { "words".to_owned() } else { word.to_ascii_lowercase() };
        let stem = lower.trim_end_matches(|own: char| own.is_ascii_digit());
        let (number, stem) = (lower[stem.len()..].parse().ok(), stem.trim_end_matches('_'));
        let parts = stem.split(|own: char| !own.is_alphabetic()).filter(|own| !own.is_empty());
        let (side, topic) = parts
            .map(meaning)
            .fold((None, Topic::Sequence), |(side, topic), own| (side.or(own.0), topic.max(own.1)));
        let named = |side, number| Self { side: Some(side), number, topic: Topic::Sequence };
        match (stem, number, side) {
            ("s" | "seq" | "sequence" | "vector", Some(1), _) => named(Side::First, None),
            ("s" | "seq" | "sequence" | "vector", Some(2), _) => named(Side::Second, None),
            ("c" | "d", ..) => named(Side::Later, number),
            (_, _, Some(_)) if stem.contains(['*', '+']) => {
                Self { side, number, topic: Topic::Derived }
            }
            (_, _, Some(side)) if topic < Topic::Sum => named(side, number),
            _ => Self { side, number, topic },
        }
    }

    /// What a cell of a table says. An empty one heads an index, and a number is that of its column.
    pub(super) fn of_cell(cell: &str) -> Self {
        let words =
            cell.split([' ', ':', '=', '(', ')', '[', ']', '\x01']).filter(|own| !own.is_empty());
        let label = words.take(8).map(Self::of_word).reduce(Self::followed_by);
        label.unwrap_or(Self { topic: Topic::Caption, ..Self::default() })
    }

    /// The label after one more word.
    pub(super) fn followed_by(self, next: Self) -> Self {
        match (self.side, next.side, next.topic) {
            (_, None, Topic::Sequence) => Self { number: self.number.or(next.number), ..self },
            (_, Some(_), _) if self.is_quantity() => Self { topic: self.topic, ..next },
            (_, Some(_), Topic::Sequence) if self.topic == Topic::Caption => Self::default(),
            (Some(Side::First), Some(Side::Second), _) => Self { side: None, number: None, ..next },
            _ => next,
        }
    }

    pub(super) fn is_derived(self) -> bool {
        matches!(self.topic, Topic::Derived | Topic::Sum)
    }

    /// Whether it is computed from a sequence.
    pub(super) fn is_quantity(self) -> bool {
        self.is_derived() || self.topic == Topic::Compression
    }

    /// Whether the words give no reason to expect a sequence.
    pub(super) fn is_unrelated(self) -> bool {
        self.is_quantity() || self.topic == Topic::Prose
    }

    /// Whether a sequence is named, and no quantity of it.
    pub(super) fn is_name(self) -> bool {
        self.side.is_some() && !self.is_derived()
    }
}
