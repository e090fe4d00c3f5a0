//! The reader on notations, on damage, and on whatever the writers write.

mod arrays;
mod code;
mod compressed;
mod mixtures;
mod notations;
mod properties;
mod refusals;
mod roles;

use itertools::Itertools;
use lp_core::Complex;
use lp_notation::{Candidate, Compressions, Hints, read, read_compressed};

const FIVE: &str = "+++-- ++-+-";
const SEVEN: &str = "+++-+-- +-++--+";
/// From the quadratic residues modulo 13.
const THIRTEEN: &str = "++-++----++-+ +-+--++++--+-";
const QUATERNARY: &str = "0022 1020";
const ORDER_FOUR: &str = "++++/+-+-/++--/+--+";

/// Each pair as two words, and each matrix with `/` between its rows, joined by `; `.
fn summary(bytes: impl AsRef<[u8]>, hints: &Hints) -> String {
    let describe = |candidate: &Candidate| match candidate {
        Candidate::Pair(pair) => pair.iter().join(" "),
        Candidate::QuaternaryPair(pair) => pair.iter().join(" "),
        Candidate::Matrix(rows) => rows.iter().join("/"),
        Candidate::QuaternaryMatrix(rows) => rows.iter().join("/"),
    };
    match read(bytes.as_ref(), hints) {
        Ok(reading) => reading.items.iter().map(|(_, candidate)| describe(candidate)).join("; "),
        Err(error) => format!("error: {error}"),
    }
}

/// The compressed pairs of a text as lists, joined by `; `, for sequences of this length.
fn compressions(text: &str, length: usize) -> String {
    let list = |entries: &Vec<Complex<i32>>| {
        let entry = |entry: &Complex<i32>| {
            if entry.im == 0 { entry.re.to_string() } else { entry.to_string() }
        };
        format!("[{}]", entries.iter().map(entry).join(","))
    };
    let describe = |pair: &Compressions| {
        let quotient = pair.quotient.iter().map(|quotient| format!("{quotient}:"));
        quotient.chain(pair.entries.iter().map(list)).join(" ")
    };
    match read_compressed(text.as_bytes(), length) {
        Ok(reading) => reading.items.iter().map(|(_, pair)| describe(pair)).join("; "),
        Err(error) => format!("error: {error}"),
    }
}

fn hints(change: impl FnOnce(&mut Hints)) -> Hints {
    let mut hints = Hints::default();
    change(&mut hints);
    hints
}

/// Asserts that each text gives `expected`, and lists all that do not.
#[track_caller]
fn assert_all_read_as(expected: &str, hints: &Hints, texts: &[&str]) {
    let results = texts.iter().map(|text| (text, summary(text, hints)));
    let wrong = results.filter(|(_, result)| result != expected);
    let wrong = wrong.map(|(text, result)| format!("{text:?}\n  gives {result}")).join("\n");
    assert!(wrong.is_empty(), "expected {expected}:\n{wrong}");
}

/// Asserts that each text is refused with its cause, and lists all that are not.
#[track_caller]
fn assert_refused(hints: &Hints, cases: &[(&str, &str)]) {
    let results = cases.iter().map(|(text, cause)| (text, cause, summary(text, hints)));
    let wrong = results
        .filter(|(_, cause, result)| !(result.starts_with("error") && result.contains(**cause)))
        .map(|(text, cause, result)| format!("{text:?}\n  gives {result}\n  not {cause}"))
        .join("\n");
    assert!(wrong.is_empty(), "{wrong}");
}
