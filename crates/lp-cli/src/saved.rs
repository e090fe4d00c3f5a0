//! Files of compressed pairs. The first line of one that `lp-find` saved says what it was made under.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use lp_compress::{AnyCompressedPair, AnyCompression, CompressedPair};
use lp_core::AbelianGroup;
use lp_groups::{Equivalence, Multipliers};
use lp_notation::Compressions;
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

/// The pairs that a file stands for in a search for Legendre pairs of a plain length.
pub(crate) fn read(path: &Path, problem: &Problem) -> anyhow::Result<Vec<CompressedPair>> {
    let checked = |Compressions { entries, .. }| {
        ensure!(entries.iter().flatten().all(|entry| entry.im == 0), "an entry is not real");
        let [a, b] = entries.map(|half| half.iter().map(|entry| entry.re).collect());
        Ok(CompressedPair::new(problem.length(), a, b)?)
    };
    let (mut pairs, is_up_to_reversal) = read_checked(path, &problem.into(), checked)?;
    if is_up_to_reversal && problem.equivalence() == Equivalence::Paper {
        note!(
            "{} holds its pairs up to reversal, so their reversals are searched too",
            path.display()
        );
        pairs.extend(pairs.clone().iter().map(CompressedPair::with_b_reversed));
    }
    Ok(pairs)
}

/// The pairs that a file stands for in any other search, where each also stands for its reversals.
pub(crate) fn read_any(
    path: &Path,
    problem: &AnyProblem,
) -> anyhow::Result<Vec<AnyCompressedPair>> {
    let checked = |Compressions { quotient, entries: [a, b], .. }| {
        let group = problem.group();
        ensure!(
            quotient.is_some() || group.is_residues(),
            "over {group}, a compressed pair must follow its quotient, as in 1x5: [...] [...]"
        );
        let quotient = quotient.map_or_else(|| AbelianGroup::new(&[a.len()]), Ok)?;
        let halves = [AnyCompression::new(quotient.clone(), a)?, AnyCompression::new(quotient, b)?];
        Ok(AnyCompressedPair::new(problem.kind(), group.clone(), halves)?)
    };
    Ok(read_checked(path, problem, checked)?.0)
}

/// The checked pairs of a file, and whether its heading says that they stand for their reversals too.
/// Notes each list in it that was made for less than this problem.
fn read_checked<Pair>(
    path: &Path,
    problem: &AnyProblem,
    check: impl Fn(Compressions) -> anyhow::Result<Pair>,
) -> anyhow::Result<(Vec<Pair>, bool)> {
    let Input { name, bytes } = Input::read(path)?;
    let reading =
        lp_notation::read_compressed(&bytes, problem.group().order()).context(name.clone())?;
    note_skipped(&name, &reading.skipped);
    let checked =
        |(position, pair)| check(pair).with_context(|| Place { file: &name, position }.to_string());
    let pairs = reading.items.into_iter().map(checked).collect::<anyhow::Result<_>>()?;

    let widest = AnyProblem::new(problem.kind(), Multipliers::generated_by(problem.group(), &[])?)?;
    let comments = lp_notation::read_comments(&bytes);
    let mut headings = comments.iter().filter_map(|comment| comment.strip_prefix(HEADING));
    for made_for in headings.clone().filter_map(|heading| heading.split([';', ':']).next()) {
        if [&widest, problem].iter().all(|search| search.to_string() != made_for) {
            note!(
                "{name} was made for {made_for}, so it may lack compressions that this search allows"
            );
        }
    }
    Ok((pairs, headings.any(|heading| UP_TO_REVERSAL.iter().any(|words| heading.contains(words)))))
}
