//! The spaces of orbit blocks that sections 3.1 and 4 search in part, searched in full.

use itertools::Itertools;
use lp_core::Length;
use lp_groups::{Equivalence, OrbitBlocks, Subgroup, Subsets, classes};

use super::printed::{self, Space};
use super::report::{Report, code, row, yes_or_no};
use super::{length_85, search};

impl Space {
    fn subgroup(&self) -> anyhow::Result<Subgroup> {
        Ok(Subgroup::generated_by(Length::new(self.length)?, &[self.multiplier])?)
    }

    pub(super) fn blocks(&self) -> anyhow::Result<OrbitBlocks> {
        Ok(OrbitBlocks::new(&self.subgroup()?, &self.shape.parse()?)?)
    }
}

pub(super) fn report() -> anyhow::Result<Report> {
    let mut report = Report::new("The search spaces at 85 and 115 (sections 3.1 and 4)");
    report.paragraph(
        "The paper searched a part of each space. The last column counts the classes, in its sense, \
         in all of it:\n`lp-find L --multiplier G --blocks SHAPE --all --no-reversal`.",
    );
    let of_the_paper = classes(length_85::pairs(&printed::SPACE_85.blocks()?)?, Equivalence::Paper);
    let mut rows = Vec::new();
    for space in [printed::SPACE_85].into_iter().chain(printed::SPACES_115) {
        let (blocks, name) = (space.blocks()?, format!("{} at {}", space.shape, space.length));
        report.compare(&format!("The size of {name}"), space.size, blocks.count());
        let factors = blocks.orbits().zip(blocks.shape().terms());
        let product = factors
            .map(|(orbits, term)| Subsets::new(orbits.len(), term.count).count())
            .join(" × ");

        let found = search::with_blocks(space.subgroup()?, blocks.shape().clone())?;
        let expected = of_the_paper.iter().filter(|pair| pair.length().get() == space.length);
        let is_the_same = yes_or_no(found.iter().eq(expected));
        report.compare(&format!("The classes of {name} are those printed"), "yes", is_the_same);
        rows.push(row![
            space.length,
            space.multiplier,
            code(space.shape),
            product,
            blocks.count(),
            found.len()
        ]);
    }
    report.grid(["l", "multiplier", "shape", "choices", "size", "classes"], rows);

    let [space, _] = printed::SPACES_115;
    let classes = search::with_multipliers(space.subgroup()?)?.len();
    report.paragraph(format!(
        "Over all shapes together, the multiplier {} has {classes} classes at {}.",
        space.multiplier, space.length
    ));
    Ok(report)
}
