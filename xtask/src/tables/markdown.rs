//! The Markdown document, and the markers that let one section be replaced.

use anyhow::Context;
use itertools::Itertools;

use super::report::{Part, Report};

const INTRODUCTION: &str = include_str!("introduction.md");

/// The whole document, from its sections.
pub(super) fn document(sections: &[String]) -> String {
    format!("{INTRODUCTION}\n{}\n", sections.join("\n\n"))
}

/// A report between its markers.
pub(super) fn section(name: &str, report: &Report) -> String {
    let [begin, end] = markers(name);
    let mut blocks = vec![begin, format!("## {}", report.title)];
    blocks.extend(report.parts.iter().map(part));
    blocks.push(format!("`cargo xtask tables {name}`: {}", report.verdict()));
    if !report.differences.is_empty() {
        blocks.push(report.differences.iter().map(|text| format!("- {text}")).join("\n"));
    }
    blocks.push(end);
    blocks.join("\n\n")
}

/// The document with one section replaced.
pub(super) fn with_section(document: &str, name: &str, section: &str) -> anyhow::Result<String> {
    let [begin, end] = markers(name);
    let missing = || format!("the document has no section `{name}`: run `cargo xtask tables`");
    let (before, rest) = document.split_once(&begin).with_context(missing)?;
    let (_, after) = rest.split_once(&end).with_context(missing)?;
    Ok([before, section, after].concat())
}

fn markers(name: &str) -> [String; 2] {
    ["begin", "end"].map(|edge| format!("<!-- {edge} {name} -->"))
}

fn part(part: &Part) -> String {
    match part {
        Part::Paragraph(text) => text.clone(),
        Part::Grid { header, rows } => crate::document::table(header, rows),
    }
}
