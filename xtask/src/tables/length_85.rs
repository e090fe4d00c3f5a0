//! The worked example of section 3.1.

use itertools::{Itertools, izip};
use lp_compress::{Compression, PsdAtFifth};
use lp_core::{BinarySequence, HadamardMatrix, LegendrePair};
use lp_groups::{BigUint, Equivalence, OrbitBlocks, Subsets, classes, equivalence_witness};

use super::printed::{self, Decoding};
use super::report::{Report, code, list, row, set};

pub(super) fn report() -> anyhow::Result<Report> {
    let mut report = Report::new("The pairs of length 85 (section 3.1)");
    let space = printed::SPACE_85;
    let blocks = space.blocks()?;
    report.paragraph(format!(
        "The orbits of the multiplier {}, without {{0}}, numbered from 1 within each size:",
        space.multiplier
    ));
    let mut rows = Vec::new();
    for (orbits, printed) in blocks.orbits().zip(printed::ORBITS_85) {
        let (size, text) = (orbits[0].len(), list(orbits.iter().map(set)));
        report.compare(&format!("Orbits of size {size}"), printed, &text);
        rows.push(row![size, orbits.len(), text]);
    }
    report.grid(["size", "count", "orbits"], rows);

    let pairs = pairs(&blocks)?;
    report.paragraph(format!(
        "The four pairs, decoded from their ranks in the shape {} and checked exactly:",
        code(blocks.shape())
    ));
    let rows = izip!(printed::RANKS_85, &pairs)
        .map(|([a, b], pair)| row![set(a), set(b), moves_between(&pairs[0], pair)]);
    report.grid(["ranks of a", "ranks of b", "from the first pair"], rows);
    let sequences = pairs.iter().flat_map(|pair| [pair.a(), pair.b()]).unique().count();
    report.compare("Different sequences", printed::SEQUENCES_85, sequences);
    report.compare(
        "Classes",
        printed::CLASSES_85,
        classes(pairs.clone(), Equivalence::Paper).len(),
    );

    report.paragraph(format!("The first pair, step by step. {}", hadamard_remark(&pairs[0])?));
    let sides = [("a", pairs[0].a()), ("b", pairs[0].b())];
    for ((name, sequence), printed) in sides.into_iter().zip(printed::DECODINGS_85) {
        add_decoding(&mut report, &blocks, name, sequence, &printed)?;
    }
    Ok(report)
}

/// The paper's four pairs.
pub(super) fn pairs(blocks: &OrbitBlocks) -> anyhow::Result<Vec<LegendrePair>> {
    let decode = |ranks: [u32; 2]| blocks.decode(&ranks.map(BigUint::from));
    printed::RANKS_85.iter().map(|&[a, b]| Ok(LegendrePair::new(decode(a)?, decode(b)?)?)).collect()
}

/// The moves of the paper's equivalence that take one pair to another.
pub(super) fn moves_between(from: &LegendrePair, to: &LegendrePair) -> String {
    equivalence_witness(from, to, Equivalence::Paper)
        .map_or_else(|| "not equivalent".to_owned(), |witness| witness.to_string())
}

/// Builds the pair's matrix, checks its rows, and says so.
pub(super) fn hadamard_remark(pair: &LegendrePair) -> anyhow::Result<String> {
    let matrix = HadamardMatrix::from_rows(HadamardMatrix::from_pair(pair)?.rows().to_vec())?;
    Ok(format!("Its Hadamard matrix of order {} passes the exact check.", matrix.order()))
}

fn add_decoding(
    report: &mut Report,
    blocks: &OrbitBlocks,
    name: &str,
    sequence: &BinarySequence,
    printed: &Decoding,
) -> anyhow::Result<()> {
    let mut steps = Vec::new();
    let mut block: Vec<usize> = Vec::new();
    let terms =
        izip!(blocks.shape().terms(), blocks.orbits(), blocks.encode(sequence)?, printed.subsets);
    for (term, orbits, rank, printed) in terms {
        let subset = Subsets::new(orbits.len(), term.count).unrank(&rank)?;
        block.extend(subset.iter().flat_map(|number| &orbits[number - 1]));
        let step = format!("orbits of size {}, rank {rank}", term.orbit_size);
        steps.push((step, printed.to_owned(), set(subset)));
    }
    let (compression, psd) = (Compression::to_length(sequence, 5)?, PsdAtFifth::of(sequence)?);
    let (m, sign) = (compression.factor(), if psd.x() < 0 { '-' } else { '+' });
    steps.extend([
        ("block".into(), printed.block.into(), set(block)),
        (format!("{m}-compression"), code(printed.compression), code(&compression)),
        (
            "sum of squares".into(),
            printed.sum_of_squares.to_string(),
            compression.sum_of_squares().to_string(),
        ),
        (
            format!("PSD at {m}"),
            printed.psd.into(),
            format!("{} {sign} {} √5", psd.n(), psd.x().abs()),
        ),
    ]);
    let mut rows = vec![row!["signs", code(sequence)]];
    for (step, printed, computed) in steps {
        report.compare(&format!("The {step} of {name}"), printed, &computed);
        rows.push([step, computed]);
    }
    let by_transform = lp_core::psd(sequence.signs())[m];
    rows.push(row![format!("PSD at {m}, by the DFT"), format!("{by_transform:.6}")]);
    report.grid(["step", name], rows);
    Ok(())
}
