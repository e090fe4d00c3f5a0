//! Gathers the lines of a table: a heading, rows with one entry in each cell, and wrapped columns.
//! A line of bare numbers is a table of one row.

use itertools::Itertools;

use super::Parser;
use super::strings::split;
use crate::limits::MAX_LENGTH;
use crate::read::base::*;
use crate::read::rows::Form;

/// The first number of a line and the count of its numbers, if they count up.
fn numbering(cells: &[Token]) -> Option<(usize, usize)> {
    let mut numbers = cells.iter().filter(|cell| cell.is_numeral()).map(|cell| cell.entry.count());
    let first = numbers.next()??;
    // MATLAB writes `Columns 3 through 5`.
    if cells[0].text.starts_with("Column") && cells.len() <= 5 {
        return Some((first, numbers.flatten().next().unwrap_or(first).checked_sub(first)? + 1));
    }
    let next = |count, number: Option<usize>| (number? == first + count).then_some(count + 1);
    Some((first, numbers.try_fold(1, next)?))
}

/// The labels of a heading. The letters A, B, C of a spreadsheet or a design only number its columns.
fn heading_of(cells: &[Token]) -> Vec<Label> {
    let start = cells
        .iter()
        .map(|cell| cell.text)
        .tuple_windows()
        .position(|three| ("A", "B", "C") == three);
    let number =
        |column: usize| column.checked_sub(start?).filter(|_| cells[column].text.len() <= 2);
    (0..cells.len())
        .map(|column| number(column).map_or(Label::of(cells[column].text), Label::numbered))
        .collect()
}

impl<'a> Parser<'a> {
    /// Reads the next line of the input.
    pub(crate) fn line(&mut self, mut line: Line<'a>) -> Result {
        // SymPy spaces the rows of a matrix with empty brackets.
        if matches!(line.tokens[..], [Token { text: "[", .. }, _]) {
            return Ok(());
        }
        self.read_margin(&mut line.tokens);
        self.expand_numerals(&mut line.tokens)?;
        self.note_sizes(&line.tokens);
        let (first, mut cells) = (line.tokens[0], self.cells(&line.tokens).unwrap_or_default());
        if self.wrapped_columns(&line.tokens, &cells)?
            || self.numbers_above(&cells)?
            || self.size(&line.tokens)?
        {
            return Ok(());
        }
        // The last of some lines that end with a comma may lack it.
        let above = self.table.rows.last().map_or(&[][..], Vec::as_slice);
        let (width, height) = (above.len(), self.table.rows.len());
        let is_captioned = |cells: &[Token]| cells.first().map(|cell| cell.kind == Kind::Word);
        let is_new = first.gap > Gap::Line && is_captioned(above) != is_captioned(&cells);
        let padding = above.last().filter(|last| last.kind == Kind::EmptyCell);
        cells.extend(padding.filter(|_| cells.len() + 1 == width && width > 1));
        if !self.is_row(&cells, cells.len() == width && first.gap <= Gap::Line) {
            self.end_table()?;
            return self.line_of_no_table(&line, &cells);
        } else if cells.len() < width && width <= 3 && height > 2 && first.gap <= Gap::Line {
            return Err(Problem::HoleInColumn.at(first.at));
        }
        // So many long rows are read across, and need not be held all at once.
        if cells.len() != width || is_new || width > 8 && height > MAX_LENGTH {
            let is_kept = self.is_headed(&cells) && (width == 0 || width == cells.len());
            let heading = if is_kept { self.table.heading.clone() } else { Vec::new() };
            self.end_table()?;
            self.table.heading = heading;
        }
        self.table.rows.push(cells);
        self.table.is_typed = line.is_typed;
        Ok(())
    }

    /// One token for each cell of a line, which is cut at its widest gaps.
    /// None if a cell holds several entries.
    fn cells(&self, tokens: &[Token<'a>]) -> Option<Vec<Token<'a>>> {
        let is_data = |token: &Token| token.is_string() || token.is_assign() || token.span > 3;
        if tokens.iter().any(is_data) || self.shortest_string(tokens).is_some() {
            return None;
        }
        let widest = items(tokens).skip(1).map(|item| item[0].gap).max();
        let delimiter = widest.filter(|&gap| gap > Gap::Spaces).unwrap_or(Gap::Space);
        let is_inside = |one: &Token, next: &Token| one.kind != Kind::Key && next.gap < delimiter;
        let token = |cell: &[Token<'a>]| {
            let [first, .., last] = cell else { return Some(cell[0]) };
            let numbers = cell.iter().filter(|token| token.is_number()).count();
            // Without a heading, an entry at the end of a text belongs to the cells after it.
            let is_text = !(last.is_entry() && self.table.heading.is_empty());
            let text =
                cell.iter().map(|token| token.text).join(if first.span > 1 { "" } else { " " });
            let text = Token::new(Kind::Word, self.arena.alloc_str(&text), first.at, first.gap);
            (is_text && numbers < cell.len().min(3)).then_some(text)
        };
        let mut cells = Vec::with_capacity(tokens.len());
        tokens.chunk_by(is_inside).try_for_each(|cell| token(cell).map(|cell| cells.push(cell)))?;
        Some(cells)
    }

    /// Whether the heading has a label for each cell, or for each but the index.
    fn is_headed(&self, cells: &[Token]) -> bool {
        let labels = self.table.heading.len();
        let has_index = || cells[0].entry.count().is_some() || cells[0].kind == Kind::Word;
        labels > 0 && (cells.len() == labels || cells.len() == labels + 1 && has_index())
    }

    /// Outside a table, a row has only numbers, perhaps after a caption.
    fn is_row(&self, cells: &[Token], is_in_table: bool) -> bool {
        let words = cells.iter().filter(|cell| cell.kind == Kind::Word).collect_vec();
        let is_bare = cells.len() < 4 || cells[1].gap > Gap::Spaces || split(cells).len() == 1;
        let is_shaped = match (&words[..], cells) {
            ([], _) => is_bare,
            ([caption], [first, next, _, ..]) => caption.at == first.at && next.gap >= Gap::Tab,
            _ => false,
        };
        let is_entry = |cell: &Token| cell.is_number() && (cell.is_numeral() || words.is_empty());
        let is_derived = words.first().is_some_and(|word| Label::of(word.text).is_derived());
        (is_shaped || is_in_table && 2 * words.len() <= cells.len() || self.is_headed(cells))
            && cells.iter().any(is_entry)
            && !is_derived
    }

    /// Reads a line of the columns that a console wraps below a table. Says whether it is one.
    fn wrapped_columns(&mut self, tokens: &[Token<'a>], cells: &[Token<'a>]) -> Result<bool> {
        let (table, missing) = (&mut self.table, Problem::ColumnsMissing.at(tokens[0].at));
        if let Some((row, count)) = table.wrapped {
            let margin = cells.len().checked_sub(count).filter(|&margin| margin <= 1);
            table.rows[row].extend(&cells[margin.ok_or(missing)?..]);
            table.wrapped = (row + 1 < table.rows.len()).then_some((row + 1, count));
            return Ok(true);
        }
        let width = table.rows.last().map_or(0, Vec::len);
        let last = table.heading.last().and_then(|label| label.number).filter(|_| width > 0);
        match numbering(tokens).filter(|_| tokens.len() != width || tokens[0].gap > Gap::Line) {
            Some((first @ 2.., count)) if last == Some(first as u32 - 1) => {
                table.heading.extend((first..first + count).map(Label::numbered));
                table.wrapped = Some((0, count));
                Ok(true)
            }
            Some((2.., _)) if tokens[0].text.starts_with("Column") => Err(missing),
            _ => Ok(false),
        }
    }

    /// Reads a heading that numbers the columns. Says whether the cells are one.
    fn numbers_above(&mut self, cells: &[Token<'a>]) -> Result<bool> {
        let (Some(first), length) = (cells.first(), self.scope.hints.length) else {
            return Ok(false);
        };
        let is_new =
            first.gap > Gap::Line || self.table.rows.last().map(Vec::len) != Some(cells.len());
        let is_announced = first.text.starts_with("Column") && first.text.len() <= 7;
        let heads_index =
            |cell: &Token| !cell.is_numeral() && Label::of(cell.text).topic > Topic::Prose;
        let is_heading = |&(start, count): &(usize, usize)| {
            let is_marked = count == 2 && cells.iter().any(heads_index) && !self.is_headed(cells);
            let is_set = count == cells.len() && length.is_some_and(|length| length != count);
            start <= 1 && is_new && (is_announced || is_marked || count > 2 && !is_set)
        };
        let Some((start, count)) = numbering(cells).filter(is_heading) else { return Ok(false) };
        self.end_table()?;
        let numbers = (start..start + count).map(Label::numbered);
        self.table.heading = if is_announced { numbers.collect() } else { heading_of(cells) };
        Ok(true)
    }

    /// Reads a line such as `12 12` or `2 7` with the size of a matrix or a pair. Says whether it is one.
    fn size(&mut self, tokens: &[Token]) -> Result<bool> {
        let [rows, columns] = tokens else { return Ok(false) };
        let count = |token: &Token| token.entry.count().filter(|_| !token.text.starts_with('0'));
        let size = match (count(rows), count(columns)) {
            (Some(2), Some(length)) | (Some(length), Some(2))
                if rows.digits() + columns.digits() < 4 =>
            {
                length
            }
            // Only the rows below show whether `100 100` is a size or a pair of bits.
            (Some(order), _) if ORDERS_LIKE_BITS.contains(&order) => 0,
            (Some(order), Some(other)) if order == other && (order < 100 || order % 4 == 0) => {
                order
            }
            _ => 0,
        };
        let may_be_stated =
            self.scope.hints.length.unwrap_or(size) == size && self.sheet.compressed.is_none();
        let is_size = size > 3 && rows.gap > Gap::Line && may_be_stated;
        self.sheet.stated_lengths.extend(is_size.then_some((rows.at, size)));
        if is_size { self.end_table().map(|()| true) } else { Ok(false) }
    }

    /// Reads a line by the grammar. It may be a heading, or have a sequence in each of two cells.
    fn line_of_no_table(&mut self, line: &Line<'a>, cells: &[Token]) -> Result {
        let (first, at) = (self.sheet.rows.len(), line.tokens[0].at);
        let heading = std::mem::take(&mut self.table.heading);
        self.free_line(line)?;
        let column =
            |side| heading.iter().position(|label| label.side == Some(side) && label.is_name());
        let (rows, names) =
            (&mut self.sheet.rows[first..], column(Side::First).zip(column(Side::Second)));
        let strings = rows.iter().filter(|row| row.form == Form::String).count();
        let delimiters =
            items(&line.tokens).skip(1).filter(|item| (Gap::Tab..=Gap::Bar).contains(&item[0].gap));
        let (width, pair_width) =
            (1 + delimiters.count(), std::mem::take(&mut self.table.pair_width));
        if let [a, b] = rows {
            self.table.pair_width = if strings == 2 && width > 1 { width } else { 0 };
            // The heading names the sequences, so a name in a row is that of the pair.
            if let Some((of_a, of_b)) = names.filter(|_| width == heading.len()) {
                [a.label, b.label] = [of_a.min(of_b), of_a.max(of_b)].map(|column| heading[column]);
                let column = heading.iter().position(|label| label.topic == Topic::Length);
                let length =
                    column.and_then(|column| items(&line.tokens).nth(column)?[0].entry.count());
                self.sheet.stated_lengths.extend(length.map(|length| (at, length)));
                self.table.heading = heading;
            }
        } else if width == pair_width && rows.len() == strings
            || strings == 1 && names.is_some() && width == heading.len()
        {
            self.sheet.refuse_if(strings == 1, Problem::HoleInTable.at(at))?;
        } else if rows.is_empty() && !cells.iter().any(Token::is_numeral) {
            // Words with only spaces between them are prose, unless they are all names but one.
            let (labels, is_filled) =
                (heading_of(cells), |cell: &&Token| cell.kind != Kind::EmptyCell);
            let is_prose = |label: &&Label| label.side.is_none() && label.number.is_none();
            let is_title =
                width == 1 && labels.iter().filter(is_prose).count() > usize::from(cells.len() > 2);
            if cells.iter().filter(is_filled).count() > 1 && !is_title {
                self.table.heading = labels;
            }
        }
        Ok(())
    }
}
