//! The pairs in the folder `data`, which has one file for each kind.

use lp_core::{AnyPair, Kind, Length};

use crate::{KnownPair, Origin};

/// The stored Legendre pairs of this length, in the file's order. Each is checked as it is read.
pub(crate) fn of_length(length: Length) -> impl Iterator<Item = KnownPair> {
    read(Kind::Legendre, length.get()).filter_map(|KnownPair { pair, origin }| {
        Some(KnownPair { pair: pair.to_legendre()?.normalized(), origin })
    })
}

/// The same for the other kinds.
pub(crate) fn of_kind(kind: Kind, length: usize) -> impl Iterator<Item = KnownPair<AnyPair>> {
    read(kind, length).take_while(move |_| kind != Kind::Legendre)
}

fn read(kind: Kind, length: usize) -> impl Iterator<Item = KnownPair<AnyPair>> {
    let has_length = move |line: &&str| line.split(' ').next() == Some(&length.to_string());
    let parsed = move |line| parse(kind, line).expect("a test parses and checks every line");
    lines(kind).filter(has_length).map(parsed)
}

/// Who first found a pair of this kind and length, where the catalogue holds only pairs that this project
/// found again.
///
/// ```
/// let finders = lp_catalog::first_settled_by(lp_core::Kind::Legendre, 91);
/// assert!(finders.is_some_and(|own| own.starts_with("Balonin")));
/// ```
pub fn first_settled_by(kind: Kind, length: usize) -> Option<&'static str> {
    let credits = data(kind)
        .lines()
        .filter_map(|line| line.strip_prefix("# ")?.split_once(" first settled by "));
    let mut credits =
        credits.filter(|(lengths, _)| lengths.split(", ").any(|own| own.parse() == Ok(length)));
    credits.next().map(|(_, finders)| finders)
}

fn lines(kind: Kind) -> impl Iterator<Item = &'static str> {
    data(kind).lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn data(kind: Kind) -> &'static str {
    match kind {
        Kind::Legendre => include_str!("../data/pairs.txt"),
        Kind::Quaternary => include_str!("../data/quaternary.txt"),
        Kind::Golay => include_str!("../data/golay.txt"),
        Kind::DOptimal => include_str!("../data/d-optimal.txt"),
        _ => "",
    }
}

fn parse(kind: Kind, line: &'static str) -> Option<KnownPair<AnyPair>> {
    let [length, a, b, source] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else { return None };
    let pair = AnyPair::parse(kind, length.parse().ok()?, &format!("{a} {b}")).ok()?;
    let origin = if source.starts_with("lp-find ") {
        Origin::Found(source)
    } else {
        Origin::Published(source)
    };
    Some(KnownPair { pair, origin })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use lp_groups::{Classifier, Equivalence};

    use super::*;

    #[test]
    fn every_line_is_a_pair_in_a_class_of_its_own() {
        for &kind in Kind::ALL {
            let class = |line| {
                let pair = parse(kind, line).unwrap_or_else(|| panic!("bad line: {line}")).pair;
                Classifier::new(pair.group()).unwrap().canonical(&pair, Equivalence::default())
            };
            let count = lines(kind).map(class).collect::<BTreeSet<_>>().len();
            assert!(count > 0 && count == lines(kind).count(), "{kind}");
        }
    }

    #[test]
    fn wrong_lines_are_refused() {
        assert!(parse(Kind::Legendre, "5 +++-- ++-+- Someone").is_some());
        for line in ["5 +++-- +++-- Someone", "7 +++-- ++-+- Someone", "5 +++-- ++-+-"] {
            assert_eq!(parse(Kind::Legendre, line), None, "{line}");
        }
    }
}
