//! Table 1, and the remark before Conjecture 1.

use std::collections::BTreeSet;

use itertools::Itertools;
use lp_catalog::{Construction, Origin, known_pairs};
use lp_compress::possible_balanced_x;
use lp_core::{AnyPair, Kind, LegendrePair, Length};
use lp_groups::{Equivalence, classes};

use super::report::{Report, code, list, row, yes_or_no};
use super::witnesses::{Witnesses, balanced_x};
use super::{printed, search};
use crate::census;

/// The lengths that are quick enough to search in full on every run.
const SEARCHED: [usize; 5] = [5, 15, 25, 35, 45];
/// The length whose classes the census has recorded, and the one of which it has recorded a sample.
const RECORDED: usize = 55;
const SAMPLED: usize = 65;
/// The table goes this far, and further if a stored pair does.
const LAST_LENGTH: usize = 125;

pub(super) fn values(witnesses: &Witnesses) -> anyhow::Result<Report> {
    let mut report = Report::new("The values of x (Table 1)");
    report.paragraph(
        "The values of |x| of pairs that meet Conjecture 1. A value is *possible* if a balanced \
         compression of\nlength 5 has it. A row is complete if a verified pair has each possible \
         value, or if the whole length was searched.",
    );
    let stored = witnesses.searches().iter().flat_map(|search| &search.pairs).collect_vec();
    let lengths =
        (5..=LAST_LENGTH).step_by(10).chain(stored.iter().map(|pair| pair.length().get()));
    let mut rows = Vec::new();
    for l in lengths.sorted().dedup() {
        let length = Length::new(l)?;
        let is_searched = SEARCHED.contains(&l);
        let sources = if is_searched {
            vec![("full search", x_values(&search::whole_length(length)?))]
        } else {
            vec![
                (
                    "stored pairs",
                    x_values(stored.iter().copied().filter(|pair| pair.length() == length)),
                ),
                ("Szekeres pair", x_values(&szekeres_pair(length))),
            ]
        };
        let found: BTreeSet<i64> = sources.iter().flat_map(|(_, values)| values).copied().collect();
        let missing =
            possible_balanced_x(length)?.into_iter().filter(|x| !found.contains(x)).collect_vec();
        let printed = printed::X_VALUES.iter().find(|&&(at, _)| at == l).map(|&(_, values)| values);
        if printed.is_some() || !found.is_empty() {
            report.compare(&format!("x at {l}"), printed.unwrap_or("no row"), list(&found));
        }
        let used = sources.iter().filter(|(_, values)| !values.is_empty()).map(|(name, _)| name);
        let complete = yes_or_no(is_searched || missing.is_empty());
        rows.push(row![l / 5, l, list(found), complete, list(missing), list(used)]);
    }
    report.grid(["m", "l", "|x|", "complete", "possible, not found", "from"], rows);

    report.paragraph(
        "The stored pairs are in `xtask/data/x_witnesses.txt`. Every run verifies them and computes \
         their x. They come from:",
    );
    let rows = witnesses
        .searches()
        .iter()
        .map(|search| row![code(&search.command), list(x_values(&search.pairs))]);
    report.grid(["search", "|x|"], rows);
    Ok(report)
}

pub(super) fn shares() -> anyhow::Result<Report> {
    let mut report = Report::new("How many pairs are balanced (section 2)");
    report.paragraph(format!(
        "The paper finds most pairs balanced at 5, 15 and 25, and sees the same pattern in partial \
         searches beyond.\nThese are the balanced classes of a full search, and at {SAMPLED} those of a \
         [random sample](searching.md#a-number-of-classes).\nThe rows from {RECORDED} on are read from their records."
    ));
    let mut rows = Vec::new();
    for l in SEARCHED.into_iter().chain([RECORDED, SAMPLED]) {
        let length = Length::new(l)?;
        let pairs = match l {
            RECORDED => census::without_reversal(&census::recorded(length)?)?,
            SAMPLED => {
                let sample =
                    census::records::read(&format!("{l}-sample"), Kind::Legendre, &length.into())?;
                census::without_reversal(
                    &sample.outcome().classes.iter().filter_map(AnyPair::to_legendre).collect_vec(),
                )?
            }
            _ => search::whole_length(length)?,
        };
        let counts = [Equivalence::WithReversal, Equivalence::Paper].map(|equivalence| {
            let classes = classes(pairs.iter().cloned(), equivalence);
            (classes.iter().filter_map(balanced_x).count(), classes.len())
        });
        let drawn = if l == SAMPLED { " drawn" } else { "" };
        let [with_reversal, without] =
            counts.map(|(balanced, all)| format!("{balanced} of {all}{drawn}"));
        let [_, (balanced, all)] = counts;
        let share = if 2 * balanced > all { "most" } else { &without };
        report.compare(&format!("Balanced classes at {l}"), "most", share);
        rows.push(row![
            l,
            with_reversal,
            without,
            format!("{:.0}%", 100.0 * balanced as f64 / all as f64)
        ]);
    }
    report.grid(["l", "with reversal", "the paper's equivalence", "share"], rows);
    Ok(report)
}

/// The pair of Szekeres's construction, if it reaches this length.
fn szekeres_pair(length: Length) -> Option<LegendrePair> {
    let mut known = known_pairs(Kind::Legendre, &length.into()).flatten();
    known
        .find(|known| known.origin == Origin::Constructed(Construction::Szekeres))?
        .pair
        .to_legendre()
}

fn x_values<'a>(pairs: impl IntoIterator<Item = &'a LegendrePair>) -> BTreeSet<i64> {
    pairs.into_iter().filter_map(balanced_x).collect()
}
