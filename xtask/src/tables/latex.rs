//! The grids of a report as LaTeX tables that need no package.

use itertools::Itertools;

use super::report::{Part, Report};

/// A column with a cell of more characters than this wraps.
const WIDEST_UNWRAPPED: usize = 30;
/// The part of the line that the wrapping columns of a table share.
const WRAPPED_SHARE: f64 = 0.5;

pub(super) fn tables(report: &Report) -> String {
    let grids = report.parts.iter().filter_map(|part| match part {
        Part::Grid { header, rows } => Some(table(report.title, header, rows)),
        Part::Paragraph(_) => None,
    });
    grids.collect()
}

fn table(caption: &str, header: &[String], rows: &[Vec<String>]) -> String {
    let is_wide = |column: usize| rows.iter().any(|row| row[column].len() > WIDEST_UNWRAPPED);
    let width = WRAPPED_SHARE / (0..header.len()).filter(|&column| is_wide(column)).count() as f64;
    let columns = (0..header.len())
        .map(
            |column| {
                if is_wide(column) { format!("p{{{width:.2}\\linewidth}}") } else { "l".into() }
            },
        )
        .join("|");
    // The braces keep a leading `[` from being read as an argument of the `\\` before it.
    let line = |cells: &[String]| {
        format!("{{}}{} \\\\\n", cells.iter().map(|cell| inline(cell)).join(" & "))
    };
    format!(
        "\\begin{{table}}[htp]\n\\centering\\small\n\\begin{{tabular}}{{{columns}}}\n{}\\hline\n{}\
         \\end{{tabular}}\n\\caption{{{}}}\n\\end{{table}}\n",
        line(header),
        rows.iter().map(|row| line(row)).collect::<String>(),
        inline(caption),
    )
}

/// Translates code, bold and the symbols that the reports use.
fn inline(text: &str) -> String {
    spans(text, "`", "texttt", |text, is_code| {
        if is_code {
            // An empty group stops `--` from becoming a dash, and a long row of signs may break.
            escaped(text).replace('-', "-{}").replace('+', "+\\allowbreak{}")
        } else {
            spans(text, "**", "textbf", |text, _| escaped(text))
        }
    })
}

/// Puts what stands between two delimiters into a command.
fn spans(text: &str, delimiter: &str, command: &str, inner: fn(&str, bool) -> String) -> String {
    let pieces = text.split(delimiter).zip([false, true].into_iter().cycle());
    let translate = |(piece, inside)| match inner(piece, inside) {
        piece if inside => format!("\\{command}{{{piece}}}"),
        piece => piece,
    };
    pieces.map(translate).collect()
}

fn escaped(text: &str) -> String {
    let escape = |symbol| match symbol {
        '{' | '}' | '%' | '&' | '#' | '_' | '$' => format!("\\{symbol}"),
        '|' | '<' | '>' => format!("${symbol}$"),
        '±' => "$\\pm$".to_owned(),
        '×' => "$\\times$".to_owned(),
        '√' => "$\\surd$".to_owned(),
        _ => symbol.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_symbols_are_translated() {
        assert_eq!(
            inline("{1} **[3]** ±3 `--a_b`"),
            r"\{1\} \textbf{[3]} $\pm$3 \texttt{-{}-{}a\_b}"
        );
    }
}
