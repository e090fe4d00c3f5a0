//! Files of compressed pairs. The first line of one that `lp-find` saved says what it was made under.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use lp_compress::CompressedPair;
use lp_groups::Equivalence;
use lp_search::{CompressedList, Problem};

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
pub fn write(list: &CompressedList, seed: u64, file: &mut impl Write) -> io::Result<()> {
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

    let comments = lp_notation::read_comments(&bytes).context(name.clone())?;
    let mut needs_reversals = false;
    for heading in comments.iter().filter_map(|comment| comment.strip_prefix(HEADING)) {
        let made_for = heading.split([';', ':']).next().unwrap_or_default();
        let is_general = made_for == format!("length {}, no multiplier", problem.length());
        if !is_general && made_for != problem.to_string() {
            note!(
                "{name} was made for {made_for}, so it may lack compressions that this search allows"
            );
        }
        needs_reversals |= problem.equivalence() == Equivalence::Paper
            && UP_TO_REVERSAL.iter().any(|words| heading.contains(words));
    }
    if needs_reversals {
        note!("{name} holds its pairs up to reversal, so their reversals are searched too");
        pairs.extend(pairs.clone().iter().map(CompressedPair::with_b_reversed));
    }
    Ok(pairs)
}
