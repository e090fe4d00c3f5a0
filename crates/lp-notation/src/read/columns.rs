//! Turns sequences that run downwards into runs.

use itertools::Itertools;

use super::error::{Fault, Problem};
use super::label::Label;
use super::run::{Break, Form, Run, Tie};
use super::settings::Layout;

/// Transposes the rows that hold one entry of each sequence.
///
/// Three or more rows of one or two entries can be nothing else. Wider ones need a heading or a hint.
pub(super) fn transpose(runs: Vec<Run>, layout: Option<Layout>) -> Result<Vec<Run>, Fault> {
    let is_across = |run: &Run| {
        layout == Some(Layout::Columns)
            || run.form == Form::Across
            || run.len() <= 2 && run.tie != Tie::Pair
    };
    let is_named_entry =
        |run: &Run| run.len() == 1 && run.label.is_name() && run.before == Break::Text;
    let continues = |run: &Run, next: &Run| {
        is_across(run) && is_across(next) && next.before != Break::Text
            || is_named_entry(run) && is_named_entry(next)
    };
    let sizes = runs.chunk_by(continues).map(<[Run]>::len).collect_vec();
    let mut runs = runs.into_iter().peekable();
    let mut result = Vec::new();
    for size in sizes {
        let rows = runs.by_ref().take(size).collect_vec();
        if size < 3 {
            result.extend(rows);
        } else if is_named_entry(&rows[1]) && rows[0].label == rows[1].label {
            // `a[0] = 1, a[1] = -1, ...`, or a table with the name in each row.
            let sequence = |same: &[Run]| {
                same[0].with_entries(same.iter().map(|row| row.entries[0]).collect())
            };
            result.extend(rows.chunk_by(|row, next| row.label == next.label).map(sequence));
        } else if is_named_entry(&rows[1]) {
            // `a[0] = 1, b[0] = -1, ...`, or records in JSON.
            let named =
                |name| rows.iter().filter(move |row| row.label == name).map(|row| row.entries[0]);
            let sequences = [Label::First, Label::Second]
                .map(|name| rows[0].with_entries(named(name).collect()));
            result.extend(sequences.into_iter().filter(|run| run.len() > 0));
        } else if let Some(next) =
            runs.next_if(|next| next.form == Form::Bare && next.before == Break::Line)
        {
            return Err(Problem::HoleInColumn.at(next.start));
        } else {
            for table in tables(&rows) {
                result.extend(columns_of(table)?);
            }
        }
    }
    Ok(result)
}

/// Blank lines part tables only if each part has an odd height, as a binary pair does.
fn tables(rows: &[Run]) -> Vec<&[Run]> {
    let parts = rows.chunk_by(|_, next| next.before < Break::BlankLine).collect_vec();
    let is_whole = |part: &&[Run]| part.len() >= 3 && part.len() % 2 == 1;
    let is_clear = parts.iter().all(is_whole)
        && (parts.len() % 2 == 0 || parts.iter().map(|part| part.len()).all_equal());
    if is_clear { parts } else { vec![rows] }
}

fn columns_of(rows: &[Run]) -> Result<Vec<Run>, Fault> {
    let width = rows.iter().map(Run::len).max().unwrap_or(0);
    if let Some(short) = rows.iter().find(|row| row.len() < width) {
        return Err(Problem::HoleInColumn.at(short.start));
    }
    let high_digit = rows.iter().find_map(|row| row.high_digit);
    let column = |index: usize| Run {
        high_digit,
        tie: if index.is_multiple_of(2) && width > 1 { Tie::Pair } else { Tie::None },
        ..rows[0].with_entries(rows.iter().map(|row| row.entries[index]).collect())
    };
    Ok((0..width).map(column).collect())
}
