//! What `--details` tells of a pair, for the sequences as they were given.

use std::fmt;

use itertools::Itertools;
use lp_compress::{CompressedPair, FifthSplit, psd_at_third};
use lp_core::LegendrePair;
use lp_groups::multipliers;
use lp_notation::Object;
use serde::Serialize;

#[derive(Default, Serialize)]
pub(crate) struct Details {
    multipliers: Multipliers,
    #[serde(skip_serializing_if = "Option::is_none")]
    sums: Option<[i64; 2]>,
    compressions: Vec<Compressed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    psd_at_fifth: Option<Fifth>,
    #[serde(skip_serializing_if = "Option::is_none")]
    psd_at_third: Option<[i64; 2]>,
}

#[derive(Default, Serialize)]
struct Multipliers {
    a: Vec<usize>,
    b: Vec<usize>,
    both: Vec<usize>,
}

#[derive(Serialize)]
struct Compressed {
    length: usize,
    factor: usize,
    a: Vec<i32>,
    b: Vec<i32>,
}

#[derive(Serialize)]
struct Fifth {
    n1: i64,
    n2: i64,
    x: i64,
    balanced: bool,
}

impl Details {
    pub(crate) fn of(object: &Object) -> Option<Self> {
        match object {
            Object::Pair(pair) => Some(Self::of_binary(pair)),
            Object::QuaternaryPair(pair) => {
                let multipliers = Multipliers::new(pair.a().exponents(), pair.b().exponents());
                Some(Self { multipliers, ..Self::default() })
            }
            Object::Matrix(_) | Object::QuaternaryMatrix(_) => None,
        }
    }

    fn of_binary(pair: &LegendrePair) -> Self {
        let divisors = pair.length().divisors();
        let compressed = |&length: &usize| {
            let pair = CompressedPair::to_length(pair, length).ok()?;
            let [a, b] = [pair.a(), pair.b()].map(|side| side.entries().to_vec());
            Some(Compressed { length, factor: pair.factor(), a, b })
        };
        let fifth = |split: FifthSplit| Fifth {
            n1: split.n1(),
            n2: split.n2(),
            x: split.x(),
            balanced: split.is_balanced(),
        };
        Self {
            multipliers: Multipliers::new(pair.a().signs(), pair.b().signs()),
            sums: Some([pair.a().sum(), pair.b().sum()]),
            compressions: divisors[1..divisors.len() - 1].iter().filter_map(compressed).collect(),
            psd_at_fifth: FifthSplit::of(pair).ok().map(fifth),
            psd_at_third: psd_at_third(pair.a())
                .ok()
                .zip(psd_at_third(pair.b()).ok())
                .map(Into::into),
        }
    }
}

impl Multipliers {
    fn new<Entry: Clone + Ord>(a: &[Entry], b: &[Entry]) -> Self {
        let (a, b) = (multipliers(a), multipliers(b));
        let both = a.iter().copied().filter(|unit| b.binary_search(unit).is_ok()).collect();
        Self { a, b, both }
    }
}

impl fmt::Display for Details {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([a, b]) = self.sums {
            writeln!(out, "  sums: {a}, {b}")?;
        }
        let Multipliers { a, b, both } = &self.multipliers;
        for (name, group) in [("a", a), ("b", b), ("both", both)] {
            writeln!(out, "  multipliers of {name}: {{{}}}", group.iter().format(", "))?;
        }
        for Compressed { length, factor, a, b } in &self.compressions {
            let (a, b) = (a.iter().format(","), b.iter().format(","));
            writeln!(
                out,
                "  compression to length {length} ({factor} signs an entry): [{a}] [{b}]"
            )?;
        }
        if let Some(Fifth { n1, n2, x, balanced }) = self.psd_at_fifth {
            let balance = if balanced { "balanced" } else { "not balanced" };
            writeln!(out, "  PSD at l/5: n1 = {n1}, n2 = {n2}, x = {x} ({balance})")?;
        }
        self.psd_at_third.iter().try_for_each(|[a, b]| writeln!(out, "  PSD at l/3: {a}, {b}"))
    }
}
