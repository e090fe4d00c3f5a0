//! Table 2.

use itertools::Itertools;
use lp_compress::all_odd_solutions;
use lp_core::Length;

use super::printed;
use super::report::{Report, list, row};

pub(super) fn report() -> anyhow::Result<Report> {
    let mut report = Report::new("All-odd solutions (Table 2)");
    report.paragraph(
        "Five odd squares that add to 4m + 1, up to signs and order. In bold: no signs make the sum 1.",
    );
    let mut rows = Vec::new();
    for (l, printed) in printed::ALL_ODD_SOLUTIONS {
        let solutions = list(all_odd_solutions(Length::new(l)?)?.into_iter().map(|solution| {
            let vector = format!("[{}]", solution.magnitudes().iter().join(","));
            if solution.is_ruled_out() { format!("**{vector}**") } else { vector }
        }));
        report.compare(&format!("Solutions at {l}"), printed, &solutions);
        rows.push(row![l, l / 5, 4 * l / 5 + 1, solutions]);
    }
    report.grid(["l", "m", "4m + 1", "all-odd solutions"], rows);
    Ok(report)
}
