//! The full searches that the tables rest on. Each gives classes in the paper's sense, sorted.

use lp_compress::CompressedPair;
use lp_core::{LegendrePair, Length};
use lp_groups::{BlockShape, Equivalence, Subgroup};
use lp_search::{Problem, classify};

pub(super) fn whole_length(length: Length) -> anyhow::Result<Vec<LegendrePair>> {
    with_multipliers(Subgroup::trivial(length))
}

pub(super) fn with_multipliers(subgroup: Subgroup) -> anyhow::Result<Vec<LegendrePair>> {
    Ok(classify(&problem(subgroup)?)?)
}

pub(super) fn with_blocks(
    subgroup: Subgroup,
    shape: BlockShape,
) -> anyhow::Result<Vec<LegendrePair>> {
    Ok(classify(&problem(subgroup)?.with_blocks(shape)?)?)
}

pub(super) fn decompress(compressed: CompressedPair) -> anyhow::Result<Vec<LegendrePair>> {
    let trivial = Subgroup::trivial(compressed.length());
    Ok(classify(&problem(trivial)?.with_compressions(&[compressed])?)?)
}

fn problem(subgroup: Subgroup) -> anyhow::Result<Problem> {
    Ok(Problem::new(subgroup)?.with_equivalence(Equivalence::Paper))
}
