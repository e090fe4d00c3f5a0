//! The pairs in `data/pairs.txt`.

use lp_core::{LegendrePair, Length};

use crate::{KnownPair, Origin};

const DATA: &str = include_str!("../data/pairs.txt");

/// The stored pairs of this length, in the file's order. Each is checked as it is read.
pub(crate) fn of_length(length: Length) -> impl Iterator<Item = KnownPair> {
    let has_length = move |line: &&str| line.split(' ').next() == Some(&length.to_string());
    let parsed = |line| parse(line).expect("a test parses and checks every line");
    lines().filter(has_length).map(parsed)
}

fn lines() -> impl Iterator<Item = &'static str> {
    DATA.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn parse(line: &'static str) -> Option<KnownPair> {
    let [length, a, b, source] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else { return None };
    let pair = LegendrePair::new(a.parse().ok()?, b.parse().ok()?).ok()?.normalized();
    let origin = if source.starts_with("lp-find ") {
        Origin::Found(source)
    } else {
        Origin::Published(source)
    };
    (length == pair.length().to_string()).then_some(KnownPair { pair, origin })
}

#[cfg(test)]
mod tests {
    use lp_groups::{Equivalence, classes};

    use super::*;

    #[test]
    fn every_line_is_a_pair_in_a_class_of_its_own() {
        let pairs =
            lines().map(|line| parse(line).unwrap_or_else(|| panic!("bad line: {line}")).pair);
        assert_eq!(classes(pairs, Equivalence::default()).len(), lines().count());
    }

    #[test]
    fn wrong_lines_are_refused() {
        assert!(parse("5 +++-- ++-+- Someone").is_some());
        for line in ["5 +++-- +++-- Someone", "7 +++-- ++-+- Someone", "5 +++-- ++-+-"] {
            assert_eq!(parse(line), None, "{line}");
        }
    }
}
