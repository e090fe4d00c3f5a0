//! Tables 3 and 4.

use anyhow::Context;
use lp_core::Length;
use lp_groups::{BigUint, decimation_class_count};
use num_traits::ToPrimitive;

use super::printed::{self, EXHAUSTIVE_HOURS, ONE_PAIR_HOURS};
use super::report::{Report, row};

/// The paper cuts its counts off after this many digits.
const PRINTED_DIGITS: usize = 13;

pub(super) fn counts() -> anyhow::Result<Report> {
    let mut report = Report::new("Decimation classes (Table 3)");
    report.paragraph(format!(
        "The orbits of the {{0, 1}} vectors with (l + 1)/2 ones under shifts and decimations, by \
         Burnside's lemma.\nThe paper prints the first {PRINTED_DIGITS} digits. The CPU hours are \
         those that it cites from Turner and others."
    ));
    let mut rows = Vec::new();
    for (l, printed) in printed::DECIMATION_CLASSES {
        let count = count_at(l)?;
        report.compare(&format!("Classes at {l}"), printed, cut_off(&count));
        let [exhaustive, one_pair] =
            [EXHAUSTIVE_HOURS, ONE_PAIR_HOURS].map(|(measured_at, hours)| {
                if measured_at == l { hours.to_string() } else { String::new() }
            });
        rows.push(row![l, count, exhaustive, one_pair]);
    }
    report.grid(HEADER, rows);
    Ok(report)
}

pub(super) fn projections() -> anyhow::Result<Report> {
    let mut report = Report::new("Projected hours (Table 4)");
    report.paragraph(
        "The cited hours of Table 3, scaled by the number of decimation classes. They describe the \
         method of\nTurner and others, not this project's.",
    );
    let mut rows = Vec::new();
    for (l, [classes, exhaustive, one_pair]) in printed::PROJECTIONS {
        let count = count_at(l)?;
        let hours_for_all = format!("{:.6e}", scaled(EXHAUSTIVE_HOURS, &count)?);
        let hours_for_one = format!("{:.0}", scaled(ONE_PAIR_HOURS, &count)?);
        report.compare(&format!("Classes at {l}"), classes, cut_off(&count));
        report.compare(&format!("Hours for all of {l}"), exhaustive, &hours_for_all);
        report.compare(&format!("Hours for one pair at {l}"), one_pair, &hours_for_one);
        rows.push(row![l, count, hours_for_all, hours_for_one]);
    }
    report.grid(HEADER, rows);
    Ok(report)
}

const HEADER: [&str; 4] =
    ["l", "decimation classes", "CPU hours, exhaustive", "CPU hours, one pair"];

fn count_at(l: usize) -> anyhow::Result<BigUint> {
    Ok(decimation_class_count(Length::new(l)?, l.div_ceil(2)))
}

fn scaled((measured_at, hours): (usize, f64), classes: &BigUint) -> anyhow::Result<f64> {
    let real = |count: &BigUint| count.to_f64().context("a count is beyond floating point");
    Ok(hours * real(classes)? / real(&count_at(measured_at)?)?)
}

/// The count in the paper's scientific notation.
fn cut_off(count: &BigUint) -> String {
    let digits = count.to_string();
    format!("{}.{:.*}e{}", &digits[..1], PRINTED_DIGITS - 1, &digits[1..], digits.len() - 1)
}
