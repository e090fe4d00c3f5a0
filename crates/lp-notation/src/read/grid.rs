//! Tables with one entry a cell: which columns hold entries, and which way the sequences run.

use itertools::Itertools;

use super::atom::{Atom, Entry};
use super::label::Label;
use super::lexer::Separator;
use super::line::Line;
use super::run::Target;
use super::tree::{Node, Tree};

/// Lines with equally many numbers.
pub(super) struct Grid<'a> {
    rows: Vec<&'a [Node]>,
    /// The columns that the heading names, or those between the indices and scores at the edges.
    columns: Vec<usize>,
    pub(super) direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Rows,
    /// Each row is one sequence and then the other.
    PairsInRows,
    Columns,
    /// The heading calls the columns PAFs or the like.
    Derived,
}

/// How many columns at the left may be something other than entries.
const MARGIN: usize = 3;

impl<'a> Grid<'a> {
    /// The grid of these rows, which have one width, if it has any column of entries.
    pub(super) fn new(rows: Vec<&'a [Node]>, heading: &[Label], target: Target) -> Option<Self> {
        let (width, height) = (rows[0].len(), rows.len());
        let cells = || rows.iter().flat_map(|row| entries(row));
        let is_signed = cells().any(|entry| entry.is_unit() && entry != Entry::ONE);
        let is_real = !cells().any(Entry::is_quaternary);
        let fits = |entry: Entry| match target {
            Target::Compressions => entry.is_odd(),
            Target::Sequences if is_signed => entry.is_unit(),
            Target::Sequences => entry.is_digit(),
        };
        let is_margin = |column: usize| {
            let cells = || rows.iter().filter_map(|row| row[column].entry());
            let misfits = cells().filter(|&entry| !fits(entry)).count();
            let is_index = counts_up(cells())
                && match height {
                    1 => false,
                    2 => {
                        column == 0
                            && width > 2
                            && (misfits > 0 || is_real && width % 2 == 0 && !heading.is_empty())
                    }
                    _ => height > 4 || column == 0 && (is_signed || width % 2 == 1 || is_real),
                };
            is_index || height > 1 && 2 * misfits > height || height >= 4 && 2 * misfits == height
        };
        // Aligned from the right, since an index often has no heading.
        let is_named = |&column: &usize| {
            (heading.len() + column).checked_sub(width).is_some_and(|cell| heading[cell].is_name())
        };
        let named = (0..width).filter(is_named).collect_vec();
        if named.len() == 2 && height >= 3 && !named.iter().any(|&column| is_margin(column)) {
            return Some(Self { rows, columns: named, direction: Direction::Columns });
        }
        let end = (0..width).rfind(|&column| !is_margin(column))? + 1;
        let start =
            (0..end.min(MARGIN)).rfind(|&column| is_margin(column)).map_or(0, |last| last + 1);
        let direction = direction(end - start, height, heading);
        let is_kept = direction != Direction::Rows
            || end - start <= 2 && height > 2
            || 2 * (end - start) >= width;
        is_kept.then_some(Self { rows, columns: (start..end).collect(), direction })
    }

    pub(super) fn row(&self, index: usize) -> Vec<Node> {
        self.columns.iter().map(|&column| self.rows[index][column]).collect()
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    /// Whether the index beside this row starts again, as it does for the next pair.
    pub(super) fn restarts_at(&self, index: usize) -> bool {
        let number = |row: usize| match self.rows[row][self.columns[0].checked_sub(1)?].entry() {
            Some(Entry::Integer(number)) => Some(number),
            _ => None,
        };
        index > 0 && number(index).is_some_and(|here| here <= 1 && Some(here) < number(index - 1))
    }
}

fn direction(width: usize, height: usize, heading: &[Label]) -> Direction {
    let names = heading.iter().filter(|label| label.is_name()).collect_vec();
    let changes = names.iter().tuple_windows().filter(|(left, right)| left != right).count();
    let is_named = names.len() == width && width.is_multiple_of(2);
    if is_named && changes == 1 && width >= 6 && names[width / 2 - 1] != names[width / 2] {
        Direction::PairsInRows
    } else if height >= 3 && width <= 2 && names.is_empty() && heading.contains(&Label::Derived) {
        Direction::Derived
    } else if height >= 3 && is_named && changes + 1 == width
        || height >= 3
            && height % 2 == 1
            && width.is_multiple_of(2)
            && height > width
            && heading.len() >= width
    {
        Direction::Columns
    } else {
        Direction::Rows
    }
}

/// The label of each cell of a line that may head a table; none if it cannot.
pub(super) fn heading(tree: &Tree<'_>, line: &Line<'_>) -> Vec<Label> {
    if numbers_columns(line.nodes) {
        return vec![Label::Prose];
    }
    if 2 * line.nodes.iter().filter(|node| node.entry().is_some()).count() >= line.nodes.len() {
        return Vec::new();
    }
    let has_cells = line.nodes[1..].iter().any(|node| node.gap.separator.ends_cell());
    let label = |cell: &[Node]| {
        let words = cell
            .iter()
            .filter(|node| node.is(Atom::Text))
            .map(|node| Label::of_word(tree.word(node)));
        words.fold(Label::None, Label::followed_by)
    };
    line.nodes.chunk_by(|_, next| has_cells && !next.gap.separator.ends_cell()).map(label).collect()
}

/// Whether a line numbers the columns below it: `i,0,1,2`, or `,0,1` over an index.
pub(super) fn numbers_columns(nodes: &[Node]) -> bool {
    let captions =
        nodes.iter().take_while(|node| !matches!(node.entry(), Some(Entry::Integer(_)))).count();
    let numbers = &nodes[captions..];
    let over_index =
        captions == 0 && (Separator::Tab..=Separator::Semicolon).contains(&nodes[0].gap.separator);
    numbers.len() >= if over_index { 2 } else { 3 }
        && nodes[..captions]
            .iter()
            .all(|node| node.is(Atom::Text) || node.entry().is_some_and(Entry::is_imaginary))
        && numbers.iter().all(|node| node.entry().is_some())
        && matches!(numbers[0].entry(), Some(Entry::Integer(0 | 1)))
        && counts_up(entries(numbers))
}

pub(super) fn entries(nodes: &[Node]) -> impl Iterator<Item = Entry> {
    nodes.iter().filter_map(Node::entry)
}

fn counts_up(entries: impl Iterator<Item = Entry>) -> bool {
    entries.tuple_windows().all(|two| {
        matches!(two, (Entry::Integer(number), Entry::Integer(next)) if number.checked_add(1) == Some(next))
    })
}
