//! The pairs of section 3.2, and their decompression.

use lp_compress::{CompressedPair, count_of_threes};
use lp_core::LegendrePair;
use lp_groups::{Equivalence, canonical_pair, classes};

use super::length_85::{hadamard_remark, moves_between};
use super::report::{Report, code, row, yes_or_no};
use super::{printed, search};

pub(super) fn report() -> anyhow::Result<Report> {
    let mut report = Report::new("The pairs of length 87 (section 3.2)");
    let [first, second] = printed::PAIRS_87.map(str::parse::<LegendrePair>);
    let pairs = [first?, second?];
    let (threes_of_each, threes_of_both) = printed::THREES_87;
    report.compare("Entries ±3 of both", threes_of_both, count_of_threes(pairs[0].length())?);

    for (ordinal, pair) in ["first", "second"].into_iter().zip(&pairs) {
        let compressed = CompressedPair::by_factor(pair, 3)?;
        report.compare(
            &format!("The {ordinal} compressed pair"),
            printed::COMPRESSED_87,
            &compressed,
        );
        report.paragraph(format!("The {ordinal} pair verifies. {}", hadamard_remark(pair)?));
        let sides = [("a", pair.a(), compressed.a()), ("b", pair.b(), compressed.b())];
        let rows = sides.map(|(name, sequence, compression)| {
            let threes = compression.count_with_magnitude(3);
            report.compare(&format!("Entries ±3 of the {ordinal} {name}"), threes_of_each, threes);
            row![name, code(sequence), code(compression), threes]
        });
        report.grid(["", "signs", "3-compression", "entries ±3"], rows);
    }
    report.paragraph(format!(
        "From the first to the second: {}.",
        moves_between(&pairs[0], &pairs[1])
    ));
    report.compare(
        "Different pairs, up to equivalence",
        pairs.len(),
        classes(pairs.clone(), Equivalence::Paper).len(),
    );

    let found = search::decompress(CompressedPair::by_factor(&pairs[0], 3)?)?;
    let is_found = yes_or_no(found.contains(&canonical_pair(&pairs[0], Equivalence::Paper)));
    report.compare("Decompression finds the pair", "yes", is_found);
    report.paragraph("A full decompression of the compressed pair:");
    report.grid(
        ["classes in the paper's sense", "the paper's among them"],
        [row![found.len(), is_found]],
    );
    Ok(report)
}
