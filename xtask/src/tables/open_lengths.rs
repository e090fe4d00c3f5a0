//! The list of section 5.

use itertools::Itertools;
use lp_catalog::{Origin, known_pair};
use lp_core::Length;

use super::printed;
use super::report::{Report, list, row};

const BOUND: usize = 200;

pub(super) fn report() -> anyhow::Result<Report> {
    let mut report = Report::new("The open lengths (section 5)");
    report.paragraph(format!(
        "The odd lengths below {BOUND}, by where the catalogue's first pair comes from. Each pair \
         is verified."
    ));
    let mut states = Vec::new();
    for l in (3..BOUND).step_by(2) {
        let state = known_pair(Length::new(l)?)?.map(|known| match known.origin {
            Origin::Constructed(construction) => construction.to_string(),
            Origin::Found(_) => "our search".to_owned(),
            _ => "a published search".to_owned(),
        });
        states.push((state, l));
    }
    let mut lengths = states.into_iter().into_group_map();
    let open = list(lengths.remove(&None).unwrap_or_default());
    report.compare("Lengths with no pair", printed::OPEN_LENGTHS, &open);
    let known = lengths.into_iter().sorted_by_key(|(_, lengths)| lengths[0]);
    let rows = known.map(|(state, lengths)| row![state.unwrap_or_default(), list(lengths)]);
    report.grid(["pair from", "lengths"], rows.chain([row!["**no pair**", open]]));
    Ok(report)
}
