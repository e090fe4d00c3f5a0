//! The tables of the other kinds, and of Legendre pairs over groups that are not cyclic.

use std::path::Path;
use std::time::Instant;

use itertools::Itertools;
use lp_core::{AbelianGroup, Kind};
use lp_search::{RoughTime, classify_any};

use super::listing::digest_and_save;
use super::records;

pub(super) const HEADER: [&str; 3] = ["length", "classes", "digest"];

pub(super) struct Table {
    pub(super) title: &'static str,
    kind: Kind,
    /// The lengths that take seconds together, and are always counted afresh.
    pub(super) quick: &'static str,
    /// The lengths that take minutes each, or whose classes are too many to keep in a record.
    pub(super) slow: &'static str,
    /// The lengths that are counted from their run folders.
    pub(super) recorded: &'static str,
}

/// Each cyclic table has every length up to its last whose sums are possible.
pub(super) const TABLES: [Table; 4] = [
    Table {
        title: "Quaternary Legendre pairs",
        kind: Kind::Quaternary,
        quick: "2 4 6 8 10 12 14 16 18 20",
        slow: "22 24 26 28 30",
        recorded: "32 34",
    },
    Table {
        title: "Periodic Golay pairs",
        kind: Kind::Golay,
        quick: "2 4 8 10 16 18 20 26 32 34 36",
        slow: "40 50 52 58 64",
        recorded: "68 72",
    },
    Table {
        title: "D-optimal pairs",
        kind: Kind::DOptimal,
        quick: "3 5 7 9 13 15 19 21 23 25 27 31 33",
        slow: "37 41 43 45 49 51 55 57",
        recorded: "",
    },
    Table {
        title: "Legendre pairs over other groups",
        kind: Kind::Legendre,
        quick: "3x3 5x5 3x9",
        slow: "3x3x3 3x15 7x7",
        recorded: "",
    },
];

impl Table {
    pub(super) fn count(&self, length: &str, folder: Option<&Path>) -> anyhow::Result<Vec<String>> {
        let (group, start): (AbelianGroup, _) = (length.parse()?, Instant::now());
        let all = match self.recorded.split_whitespace().contains(&length) {
            true => records::classes(self.kind, &group)?,
            false => classify_any(&records::whole(self.kind, &group)?)?,
        };
        eprintln!("{} {group}: {} classes in {}", self.kind, all.len(), RoughTime(start.elapsed()));
        let digest = digest_and_save(&all, folder, &format!("{}-{group}", self.kind))?;
        Ok(vec![group.to_string(), all.len().to_string(), digest])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_length_with_possible_sums_is_left_out() {
        for Table { kind, quick, slow, recorded, .. } in &TABLES[..3] {
            let lengths = [quick, slow, recorded]
                .into_iter()
                .flat_map(|lengths| lengths.split_whitespace())
                .map(|length| length.parse().unwrap());
            let lengths: Vec<usize> = lengths.collect();
            let possible = (lengths[0]..=lengths[lengths.len() - 1]).step_by(2);
            assert_eq!(lengths, possible.filter(|&length| kind.has_sums(length)).collect_vec());
        }
    }
}
