//! Walks the tree, line by line and group by group, and collects the runs.

use itertools::Itertools;

use super::atom::{Atom, Entry};
use super::error::{Fault, Problem, excerpt};
use super::grid::{self, Direction, Grid};
use super::label::Label;
use super::lexer::Bracket;
use super::line::{self, Line, Piece};
use super::run::{Break, Doubt, Form, Run, Target, Tie};
use super::settings::Declarations;
use super::tree::{Group, Node, Tree};

pub(super) struct Scanner<'a> {
    pub(super) tree: &'a Tree<'a>,
    pub(super) declarations: &'a Declarations,
    pub(super) target: Target,
    pub(super) runs: Vec<Run>,
    /// What looked like data but was passed over.
    pub(super) skipped: Vec<Fault>,
    /// The [cost](super::blocks::cost) of the sets and ranks so far.
    pub(super) decoded: usize,
    /// Whether a set or a rank has given a sequence.
    pub(super) has_blocks: bool,
    /// A skipped set that proves to be damage once another gives a sequence.
    pub(super) failed_block: Option<usize>,
    pub(super) label: Label,
    /// Whether the label has been applied, so that the next word replaces it.
    pub(super) label_is_used: bool,
    pub(super) before: Break,
}

impl<'a> Scanner<'a> {
    pub(super) fn scan(
        tree: &'a Tree<'a>,
        declarations: &'a Declarations,
        target: Target,
    ) -> Result<(Vec<Run>, Vec<Fault>), Fault> {
        let mut scanner = Self {
            tree,
            declarations,
            target,
            runs: Vec::new(),
            skipped: Vec::new(),
            decoded: 0,
            has_blocks: false,
            failed_block: None,
            label: Label::None,
            label_is_used: false,
            before: Break::Text,
        };
        scanner.block(&tree.top, None)?;
        Ok((scanner.runs, scanner.skipped))
    }

    pub(super) fn push(&mut self, mut run: Run) {
        run.label = self.label;
        run.before = std::mem::replace(&mut self.before, Break::SameLine);
        self.label_is_used = true;
        self.runs.push(run);
    }

    fn block(&mut self, nodes: &'a [Node], within: Option<Bracket>) -> Result<(), Fault> {
        let lines = self.lines(nodes, within);
        let inherited = self.label;
        // How many cells the last line had, if it was a row of a table with a pair in it.
        let mut table_width = None;
        let mut first = 0;
        while first < lines.len() {
            let heading = first.checked_sub(1).map(|above| &lines[above]);
            let (height, grid) = self.grid(&lines[first..], heading);
            for (row, line) in lines[first..first + height].iter().enumerate() {
                if first + row > 0 {
                    self.start_line(&line.nodes[0], inherited);
                }
                let count = self.runs.len();
                match &grid {
                    Some(grid) => self.grid_row(line, grid, row)?,
                    None => self.line(line)?,
                }
                if within.is_none_or(|bracket| bracket == Bracket::Environment) {
                    table_width = self.end_row(line, count, table_width)?;
                }
            }
            first += height;
        }
        Ok(())
    }

    /// The lines of a block, without the borders of tables.
    fn lines(&self, nodes: &'a [Node], within: Option<Bracket>) -> Vec<Line<'a>> {
        let lines = line::split(nodes, within);
        let is_boxed = |index: usize| {
            let mut neighbours =
                [index.wrapping_sub(1), index + 1].into_iter().filter_map(|index| lines.get(index));
            neighbours.any(|nodes| line::has_bars(self.tree, nodes))
        };
        let digit_words = |nodes: &[Node]| {
            let hints = self.declarations.at(nodes[nodes.len() - 1].start);
            self.target == Target::Sequences && hints.blocks.is_none() && !self.is_stated_set(nodes)
        };
        let line_at = |(index, nodes): (usize, &&'a [Node])| {
            let line = Line::new(self.tree, nodes, digit_words(nodes));
            (!line.is_border(self.tree, is_boxed(index))).then_some(line)
        };
        lines.iter().enumerate().filter_map(line_at).collect()
    }

    /// Whether short numbers here are positions, because the text says which sign they mark.
    fn is_stated_set(&self, nodes: &[Node]) -> bool {
        let hints = self.declarations.at(nodes[nodes.len() - 1].start);
        let fits = |node: &Node| self.tree.word(node).parse().ok() < hints.length;
        hints.marks.is_some() && nodes.iter().all(|node| fits(node) && node.end - node.start <= 5)
    }

    /// How many of these lines have a list of one length, and their grid if they make one.
    fn grid(&self, lines: &[Line<'a>], above: Option<&Line<'a>>) -> (usize, Option<Grid<'a>>) {
        let list = |line: &Line<'a>| {
            let scalars = line.only_list(self.tree)?;
            (!self.numbers_columns(line) && !self.may_be_block(scalars)).then_some(scalars)
        };
        let Some(width) = list(&lines[0]).map(<[Node]>::len) else { return (1, None) };
        let rows = lines.iter().map_while(list).take_while(|row| row.len() == width).collect_vec();
        let heading = above.map_or(Vec::new(), |line| grid::heading(self.tree, line));
        let height = rows.len();
        let grid = Grid::new(rows, &heading, self.target);
        (height, grid.filter(|grid| height > 1 || grid.direction == Direction::PairsInRows))
    }

    fn numbers_columns(&self, line: &Line<'_>) -> bool {
        let length = self.declarations.at(line.nodes[0].start).length;
        grid::numbers_columns(line.nodes)
            && length.is_none_or(|length| line.nodes.len() >= length || line.nodes.len() == 2)
    }

    fn start_line(&mut self, first: &Node, inherited: Label) {
        let gap = if first.gap.line_ends > 1 { Break::BlankLine } else { Break::Line };
        self.before = self.before.max(gap);
        // A name on a line of its own belongs to what follows it.
        let is_kept = self.label.is_name()
            || self.label == Label::Matrix
            || first.gap.assigns && self.label != Label::Prose;
        if self.label_is_used || !is_kept {
            self.label = inherited;
        }
        self.label_is_used = true;
    }

    /// Ties two runs on one line, and sees to it that no row of a table of pairs goes missing.
    fn end_row(
        &mut self,
        line: &Line<'_>,
        first: usize,
        width: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let cells = line.nodes.len();
        let found = &mut self.runs[first..];
        let has_cells = line.nodes[1..].iter().any(|node| node.gap.separator.ends_cell());
        let is_row = has_cells && width == Some(cells);
        match found {
            [a, b] => {
                let is_match = a.len() == b.len();
                if a.tie == Tie::None
                    && b.before != Break::Line
                    && (is_match || b.doubt == Doubt::None)
                {
                    a.tie = Tie::Pair;
                }
                // Two equally long runs on one line vouch for each other.
                if b.before == Break::SameLine
                    && is_match
                    && (a.doubt, b.doubt) != (Doubt::Rule, Doubt::Rule)
                {
                    (a.doubt, b.doubt) = (Doubt::None, Doubt::None);
                }
                return Ok((has_cells && is_match && a.form == Form::Word).then_some(cells));
            }
            [only] if is_row && only.len() > 2 && !only.label.is_name() => {
                return Err(Problem::HoleInTable.at(line.nodes[0].start));
            }
            short if is_row && short.iter().all(|run| run.len() <= 2) => {
                let fault = Problem::HoleInTable.at(line.nodes[0].start);
                if line.nodes.iter().filter(|node| node.entry().is_some()).count() + 1 >= cells {
                    return Err(fault);
                }
                self.skipped.push(fault);
                return Ok(width);
            }
            _ => {}
        }
        Ok(None)
    }

    fn grid_row(&mut self, line: &Line<'a>, grid: &Grid<'a>, index: usize) -> Result<(), Fault> {
        let row = &grid.row(index)[..];
        let runs_down = grid.direction == Direction::Columns
            || row.len() == 2
                && grid.height() >= 3
                && !Label::of_word(self.tree.word(&line.nodes[0])).is_name();
        self.check_intruders(line)?;
        for node in line.nodes.iter().filter(|node| node.entry().is_none()) {
            if node.start < row[0].start && !runs_down || !node.is(Atom::Text) {
                self.other(node)?;
            }
        }
        if grid.restarts_at(index) {
            self.before = Break::Text;
        }
        match grid.direction {
            Direction::Derived if index == 0 => {
                self.skipped.push(Problem::OtherQuantity.at(row[0].start))
            }
            Direction::Derived => {}
            Direction::Columns => self.strict_list(row, Form::Across)?,
            Direction::PairsInRows => {
                for half in row.chunks(row.len() / 2) {
                    self.strict_list(half, Form::Closed)?;
                }
            }
            Direction::Rows if row.len() <= 2 && !self.label.is_unrelated() => {
                self.strict_list(row, Form::Bare)?
            }
            Direction::Rows => self.bare_lists(row, true)?,
        }
        Ok(())
    }

    fn line(&mut self, line: &Line<'a>) -> Result<(), Fault> {
        if self.numbers_columns(line) {
            self.before = Break::Text;
            return Ok(());
        }
        self.check_intruders(line)?;
        let is_alone =
            line.pieces.iter().filter(|piece| !matches!(piece, Piece::Other(_))).count() == 1;
        for &piece in &line.pieces {
            match piece {
                Piece::Other(node) => self.other(node)?,
                Piece::Group(node) => {
                    self.tree.group(node).map_or(Ok(()), |group| self.group(node, group))?
                }
                Piece::Scalars(scalars) => self.bare_lists(scalars, is_alone)?,
                Piece::Words(words) => self.words(words)?,
            }
        }
        Ok(())
    }

    fn other(&mut self, node: &Node) -> Result<(), Fault> {
        let word = self.tree.word(node);
        if node.is(Atom::Damaged) {
            let symbols = if word.contains('+') { "+-" } else { "01" };
            let stray = word.find(|symbol| !symbols.contains(symbol)).unwrap_or(0);
            return Err(Problem::DamagedWord(excerpt(word)).at(node.start + stray as u32));
        } else if node.is(Atom::Mangled) {
            return Err(Problem::SpreadsheetDamage(excerpt(word)).at(node.start));
        }
        let label = Label::of_word(word);
        if label != Label::None {
            self.label = if self.label_is_used { label } else { self.label.followed_by(label) };
            self.label_is_used = false;
        }
        self.before = Break::Text;
        Ok(())
    }

    /// Refuses a word or dots in the middle of a list of entries.
    fn check_intruders(&self, line: &Line<'_>) -> Result<(), Fault> {
        let is_entries = |nodes: &[Node]| {
            grid::entries(nodes).all(|entry| {
                entry.is_unit() || entry == Entry::Integer(0) || self.target == Target::Compressions
            })
        };
        for (left, middle, right) in line.pieces.iter().tuple_windows() {
            let (Piece::Scalars(left), Piece::Other(node), Piece::Scalars(right)) =
                (left, middle, right)
            else {
                continue;
            };
            if !is_entries(left)
                || !is_entries(right)
                || self.label.is_unrelated() && left.len() + right.len() < 4
            {
                continue;
            }
            if node.is(Atom::Ellipsis) {
                return Err(Problem::Abbreviated.at(node.start));
            }
            let word = self.tree.word(node);
            let is_cell = node.gap.separator.ends_cell() && !right[0].gap.assigns;
            let is_caption = right[0].gap.assigns
                || right.len() >= 3
                    && (left.len() == right.len()
                        || left.len() <= 2
                            && (Label::of_word(word) != Label::Prose || word.len() > 2));
            if !is_caption
                && (is_cell || left.len() + right.len() >= 4)
                && node.is(Atom::Text)
                && word.len() <= 4
            {
                return Err(Problem::StrayEntry(excerpt(word)).at(node.start));
            }
        }
        Ok(())
    }

    fn group(&mut self, node: &Node, group: &'a Group) -> Result<(), Fault> {
        let (first, label) = (self.runs.len(), self.label);
        if self.is_list(group) {
            let rows = line::rows_of(&group.nodes);
            for (index, row) in rows.iter().enumerate() {
                self.list(row, Form::Closed, if index == 0 { node.start } else { row[0].start })?;
            }
        } else {
            self.block(&group.nodes, Some(group.bracket))?;
            if label == Label::Matrix
                && group.bracket == Bracket::Round
                && self.runs.len() == first + 1
            {
                self.fold_last_run();
            }
        }
        let is_matrix = |rows: &[Run]| {
            rows.len().is_multiple_of(2)
                && rows.iter().all(|row| {
                    row.len() == rows.len() && row.tie == Tie::None && row.label != Label::Second
                })
        };
        match &mut self.runs[first..] {
            [] => return Ok(()),
            [only] if only.form == Form::Word && group.bracket != Bracket::Environment => {
                only.form = Form::Closed
            }
            [a, _] if group.bracket != Bracket::Environment || a.len() == 2 => a.tie = Tie::Pair,
            rows if is_matrix(rows) => rows[0].tie = Tie::Matrix,
            _ => {}
        }
        (self.label, self.label_is_used) = (label, true);
        Ok(())
    }

    /// Cuts the one list of `Matrix(4, 4, [...])` into rows.
    fn fold_last_run(&mut self) {
        let is_square =
            |run: &mut Run| run.len().isqrt().pow(2) == run.len() && run.len().is_multiple_of(4);
        if let Some(run) = self.runs.pop_if(is_square) {
            let rows = run.entries.chunks(run.len().isqrt());
            self.runs.extend(rows.map(|row| run.with_entries(row.to_vec())));
        }
    }

    /// Whether a group holds entries and nothing else.
    fn is_list(&self, group: &Group) -> bool {
        let nodes = &group.nodes;
        let digit_words = || {
            nodes.iter().map(|node| {
                self.tree
                    .digits(node)
                    .filter(|digits| line::is_digit_word(digits))
                    .map_or(0, str::len)
            })
        };
        let holds_words = || {
            self.target == Target::Sequences
                && self.declarations.at(nodes[0].start).blocks.is_none()
                && !self.is_stated_set(nodes)
                && (digit_words().any(|length| length >= line::LONG_DIGITS)
                    || digit_words().all_equal_value().is_ok_and(|length| {
                        length >= 3
                            || length == 2 && nodes.len() == 2 && nodes[1].start > nodes[0].end + 2
                    }))
        };
        group.bracket != Bracket::Environment
            && !nodes.is_empty()
            && nodes.iter().all(|node| node.entry().is_some())
            && !holds_words()
    }
}
