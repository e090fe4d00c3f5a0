//! What a table is before it is written down: prose, grids, and comparisons with the paper.

use std::fmt::Display;

use itertools::Itertools;

/// One section of the document. Its text may use `` `code` `` and `**bold**`.
pub(super) struct Report {
    pub(super) title: &'static str,
    pub(super) parts: Vec<Part>,
    /// How many statements of the paper were recomputed.
    pub(super) comparisons: usize,
    /// Those that came out differently.
    pub(super) differences: Vec<String>,
}

pub(super) enum Part {
    Paragraph(String),
    Grid { header: Vec<String>, rows: Vec<Vec<String>> },
}

/// A row of a grid, from values of any printable types.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { [$($cell.to_string()),+] };
}
pub(super) use row;

impl Report {
    pub(super) fn new(title: &'static str) -> Self {
        Self { title, parts: Vec::new(), comparisons: 0, differences: Vec::new() }
    }

    pub(super) fn paragraph(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Paragraph(text.into()));
    }

    pub(super) fn grid<const COLUMNS: usize>(
        &mut self,
        header: [&str; COLUMNS],
        rows: impl IntoIterator<Item = [String; COLUMNS]>,
    ) {
        let rows = rows.into_iter().map(Vec::from).collect();
        self.parts.push(Part::Grid { header: header.map(str::to_owned).into(), rows });
    }

    /// Records a difference unless the computed value reads exactly as the printed one.
    pub(super) fn compare(&mut self, what: &str, printed: impl Display, computed: impl Display) {
        self.comparisons += 1;
        let (printed, computed) = (printed.to_string(), computed.to_string());
        if printed != computed {
            self.differences.push(format!("{what}: the paper has {printed}; we get {computed}."));
        }
    }

    /// How the comparisons came out, in one sentence.
    pub(super) fn verdict(&self) -> String {
        let agreeing = self.comparisons - self.differences.len();
        format!("{agreeing} of {} comparisons with the paper agree.", self.comparisons)
    }
}

/// The items separated by commas, or "none".
pub(super) fn list(items: impl IntoIterator<Item: Display>) -> String {
    let text = items.into_iter().join(", ");
    if text.is_empty() { "none".to_owned() } else { text }
}

pub(super) fn set(items: impl IntoIterator<Item: Display>) -> String {
    format!("{{{}}}", items.into_iter().join(", "))
}

pub(super) fn code(text: impl Display) -> String {
    format!("`{text}`")
}

pub(super) fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unequal_values_are_differences() {
        let mut report = Report::new("title");
        report.compare("first", "12", 12);
        report.compare("second", "12", 13);
        assert_eq!(report.differences, ["second: the paper has 12; we get 13."]);
        assert_eq!(report.verdict(), "1 of 2 comparisons with the paper agree.");
    }
}
