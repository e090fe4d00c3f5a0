//! Lines with equally many cells, and the role of each column.

use std::ops::Range;

use itertools::Itertools;

use super::entry::Entry;
use super::label::{Label, Topic};
use super::tokens::{Kind, Token};

/// So many rows decide the roles of the columns. The others are then held to them.
const SAMPLE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Entries,
    Index,
    Text,
    /// Numbers that are no entries.
    Other,
}

/// A line's cells, each as its first token, and what its words say.
pub(super) struct Cells {
    pub(super) tokens: Vec<Token>,
    pub(super) label: Option<Label>,
}

pub(super) struct Grid {
    pub(super) rows: Vec<Cells>,
    /// One label for each column, or none.
    pub(super) heading: Vec<Label>,
    pub(super) roles: Vec<Role>,
}

impl Grid {
    pub(super) fn new(
        rows: Vec<Cells>,
        heading: Vec<Label>,
        alphabet: impl Fn(&[Token]) -> fn(Entry) -> bool,
    ) -> Self {
        let mut grid = Self { rows, heading, roles: Vec::new() };
        let width = grid.rows[0].tokens.len();
        let inner = (0..width.min(SAMPLE)).filter(|&own| !matches!(grid.steps(own), (1.., 0)));
        let belongs = alphabet(&inner.flat_map(|own| grid.sample(own)).collect_vec());
        let is_numbered = grid.is_numbered();
        // Columns that are empty to the right of all others have no role.
        let last = grid
            .rows
            .iter()
            .filter_map(|row| row.tokens.iter().rposition(|own| own.kind != Kind::EmptyCell))
            .max();
        grid.roles =
            (0..=last.unwrap_or(0)).map(|column| grid.role(column, belongs, is_numbered)).collect();
        grid
    }

    pub(super) fn label(&self, column: usize) -> Label {
        self.heading.get(column).copied().unwrap_or_default()
    }

    /// Whether the heading numbers the columns of entries, as in `0, 1, 2` or `c1, c2, c3`.
    pub(super) fn is_numbered(&self) -> bool {
        self.heading.iter().filter(|own| own.number.is_some() && !own.is_derived()).count() >= 3
    }

    fn sample(&self, column: usize) -> impl Iterator<Item = Token> {
        let cells = self.rows.iter().take(SAMPLE).map(move |row| row.tokens[column]);
        cells.filter(|own| own.kind != Kind::EmptyCell)
    }

    /// How many steps down a column go up by one, and how many neither do that, nor stay, nor start again.
    fn steps(&self, column: usize) -> (usize, usize) {
        let first = self.rows[0].tokens[column].entry.count();
        let steps = self.sample(column).map(|own| own.entry.count()).tuple_windows();
        steps.fold((0, 0), |(ups, others), step| match step {
            (Some(own), Some(next)) if next == own + 1 => (ups + 1, others),
            (Some(own), Some(next)) if next == own || Some(next) == first && own > 1 => {
                (ups, others)
            }
            _ => (ups, others + 1),
        })
    }

    fn role(&self, column: usize, belongs: fn(Entry) -> bool, is_numbered: bool) -> Role {
        let count = |is: &dyn Fn(&Token) -> bool| self.sample(column).filter(is).count();
        let (filled, misfits) = (count(&|_| true), count(&|own| !belongs(own.entry)));

        let (label, (ups, others)) = (self.label(column), self.steps(column));
        let is_unnumbered = label.number.is_none() && label.side.is_none();
        // Two or three digits may count up by chance.
        let is_even = self.rows[0].tokens.len().is_multiple_of(2) && !self.heading.is_empty();
        let is_sure =
            misfits > 0 || filled > 4 || column == 0 && (filled > 2 || is_even && !is_numbered);
        let counts_up =
            ups > 0 && others == 0 && (ups + 1 == filled && is_sure || 2 * misfits >= filled);
        match label.topic {
            _ if 2 * count(&|own| own.kind == Kind::Word) > filled
                || filled == 0 && column == 0 =>
            {
                Role::Text
            }
            _ if 2 * count(&|own| own.kind == Kind::Key) > filled || counts_up => Role::Index,
            Topic::Derived | Topic::Sum => Role::Other,
            Topic::Length | Topic::Caption if is_unnumbered => Role::Other,
            _ if is_numbered && is_unnumbered
                || 2 * misfits + usize::from(filled > 3) > filled.max(1) =>
            {
                Role::Other
            }
            _ => Role::Entries,
        }
    }

    /// The longest stretch of columns of entries.
    pub(super) fn entries(&self) -> Option<Range<usize>> {
        let columns =
            self.roles.iter().positions(|&own| own == Role::Entries).map(|own| own..own + 1);
        let join = |own: Range<_>, next: Range<_>| {
            if own.end == next.start { Ok(own.start..next.end) } else { Err((own, next)) }
        };
        columns.coalesce(join).max_by_key(Range::len)
    }

    /// The column that numbers the rows, or seems meant to.
    pub(super) fn index(&self) -> Option<usize> {
        let is_shuffled = || {
            self.sample(0)
                .all(|own| own.entry.count().is_some_and(|own| own <= self.rows.len() + 3))
                && self.sample(0).map(|own| own.entry).all_unique()
        };
        let is_index = |&own: &usize| {
            2 * self.steps(own).0 >= self.rows.len().min(SAMPLE) || own == 0 && is_shuffled()
        };
        (0..self.roles.len())
            .filter(|&own| matches!(self.roles[own], Role::Index | Role::Other))
            .find(is_index)
    }

    /// Whether each column beside the entries has a role, and so cannot be a damaged part of them.
    pub(super) fn explains_margins(&self, entries: &Range<usize>) -> bool {
        let is_unlike_entry = |own: i32| {
            own.abs() > 9 || own % 2 == 0 && own.abs() > 2 || own == entries.len() as i32
        };
        let is_explained = |(column, role): (usize, &Role)| match role {
            Role::Text | Role::Index => true,
            Role::Entries => {
                entries.contains(&column)
                    || column < entries.start.min(3)
                    || self.roles.get(entries.end) == Some(&Role::Text)
            }
            Role::Other => self.rows.iter().take(SAMPLE).all(|Cells { tokens, .. }| {
                tokens[column].entry.integer().is_none_or(is_unlike_entry)
                    || tokens[column].entry != Entry::ZERO
                        && is_sum(tokens[column], &tokens[entries.clone()])
            }),
        };
        let numeric = self.roles.iter().filter(|&&own| own != Role::Text).count();
        let has_captions = self.rows.iter().any(|own| own.tokens[entries.start].kind == Kind::Word);
        let is_shown = || {
            2 * entries.len() >= numeric
                && !has_captions
                && self.roles.iter().enumerate().all(is_explained)
        };
        let like_entries = self.roles.iter().filter(|&&own| own == Role::Entries).count();
        like_entries <= entries.len() + 2 && (!self.heading.is_empty() || is_shown())
    }
}

/// Bits may be added up as they are, or as signs.
pub(super) fn is_sum(cell: Token, entries: &[Token]) -> bool {
    let values = || entries.iter().map(|own| own.entry.integer().unwrap_or(0));
    let sums = [values().sum(), values().map(|own| if own == 0 { -1 } else { own }).sum()];
    cell.entry.integer().is_some_and(|own| sums.contains(&own))
}
