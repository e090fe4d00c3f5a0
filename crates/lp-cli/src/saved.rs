//! Files of compressed pairs. The first line of one that `lp-find` saved says what it was made under.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use lp_compress::{AnyCompressedPair, AnyCompression, CompressedPair};
use lp_core::AbelianGroup;
use lp_groups::{Equivalence, Multipliers};
use lp_notation::CompressedLine;
use lp_search::{AnyProblem, CompressedList, Problem};

use crate::input::Input;
use crate::note;
use crate::reading::{Place, note_skipped};

const HEADING: &str = "Complementary compressions for ";

/// How a heading says that each pair stands for its reversal too. The second is that of a complete
/// list from the first release, which does not name its equivalence. If that was the paper's, the
/// list has the reversals already, and adding them changes nothing.
const UP_TO_REVERSAL: [&str; 2] =
    ["; classes with reversal;", ": all there are, up to equivalence"];

/// Writes a list in a form that `--compressed` takes.
pub fn write(
    list: &CompressedList<impl Display>,
    seed: u64,
    file: &mut impl Write,
) -> io::Result<()> {
    let seed = if list.is_complete { String::new() } else { format!("; seed {seed}") };
    writeln!(file, "# {HEADING}{}{seed}", list.claim)?;
    list.pairs.iter().try_for_each(|pair| writeln!(file, "{pair}"))?;
    file.flush()
}

/// The pairs that a file stands for in a search of this problem.
pub(crate) fn read(path: &Path, problem: &Problem) -> anyhow::Result<Vec<CompressedPair>> {
    let Input { name, bytes } = Input::read(path)?;
    let reading = lp_notation::read_compressed(&bytes).context(name.clone())?;
    note_skipped(&name, &reading.skipped);
    let checked = |(position, [a, b]): (_, [Vec<i32>; 2])| {
        CompressedPair::new(problem.length(), a, b)
            .with_context(|| Place { file: &name, position }.to_string())
    };
    let mut pairs = reading.items.into_iter().map(checked).collect::<anyhow::Result<Vec<_>>>()?;

    let headings = headings(&name, &bytes, &problem.into())?;
    let needs_reversals = problem.equivalence() == Equivalence::Paper
        && headings.iter().any(|own| UP_TO_REVERSAL.iter().any(|words| own.contains(words)));
    if needs_reversals {
        note!("{name} holds its pairs up to reversal, so their reversals are searched too");
        pairs.extend(pairs.clone().iter().map(CompressedPair::with_b_reversed));
    }
    Ok(pairs)
}

/// The same for a problem of another kind, over another group, or with two groups of multipliers.
pub(crate) fn read_any(
    path: &Path,
    problem: &AnyProblem,
) -> anyhow::Result<Vec<AnyCompressedPair>> {
    let Input { name, bytes } = Input::read(path)?;
    let pair = |(quotient, [a, b]): CompressedLine| {
        let group = problem.group();
        ensure!(
            quotient.is_some() || group.is_residues(),
            "over {group}, a compressed pair must follow its quotient and a colon"
        );
        let quotient = quotient.map_or_else(|| AbelianGroup::new(&[a.len()]), Ok)?;
        let halves = [AnyCompression::new(quotient.clone(), a)?, AnyCompression::new(quotient, b)?];
        Ok(AnyCompressedPair::new(problem.kind(), group.clone(), halves)?)
    };
    let lines = lp_notation::read_any_compressed(&bytes).context(name.clone())?.items.into_iter();
    let pairs = lines.map(|(position, line)| {
        pair(line).with_context(|| Place { file: &name, position }.to_string())
    });
    let pairs = pairs.collect::<anyhow::Result<_>>()?;
    headings(&name, &bytes, problem).map(|_| pairs)
}

/// What a file says that it was made under, with a note for each list that was made for less than this problem.
fn headings(name: &str, bytes: &[u8], problem: &AnyProblem) -> anyhow::Result<Vec<String>> {
    let widest = AnyProblem::new(problem.kind(), Multipliers::generated_by(problem.group(), &[])?)?;
    let comments = lp_notation::read_comments(bytes).context(name.to_owned())?;
    let headings = Vec::from_iter(
        comments.iter().filter_map(|own| own.strip_prefix(HEADING)).map(str::to_owned),
    );
    for made_for in headings.iter().filter_map(|own| own.split([';', ':']).next()) {
        if [&widest, problem].iter().all(|own| own.to_string() != made_for) {
            note!(
                "{name} was made for {made_for}, so it may lack compressions that this search allows"
            );
        }
    }
    Ok(headings)
}
