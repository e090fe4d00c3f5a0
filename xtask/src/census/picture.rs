//! The census as a figure: classes against length.

use crate::figure::{self, Axis, Group};

/// Each table comes with its title. Those of groups that are not cyclic are left out.
pub(super) fn picture(tables: &[(&str, Vec<Vec<String>>)]) -> anyhow::Result<String> {
    let point =
        |row: &Vec<String>| Some(([row[0].parse().ok()?, row[1].parse().ok()?], String::new()));
    let groups = tables.iter().map(|(title, rows)| Group {
        name: title.to_string(),
        points: rows.iter().filter_map(point).collect(),
    });
    let groups = Vec::from_iter(groups.filter(|group| !group.points.is_empty()));
    let axes = [
        Axis { title: "length", range: 0..=80, is_logarithmic: false },
        Axis { title: "classes", range: 0..=7, is_logarithmic: true },
    ];
    figure::scatter(axes, &groups)
}
