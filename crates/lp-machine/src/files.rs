//! Reading the kernel's files, in a way that tests can stand in for.

use std::fs;
use std::path::Path;

/// Gives the text of a file.
pub(crate) type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

pub(crate) fn read(path: &Path) -> Option<String> {
    fs::read_to_string(path).ok()
}

/// The number that follows the label on the first line that starts with it.
pub(crate) fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// A reader of these paths and texts alone.
#[cfg(test)]
pub(crate) fn listed<'a>(files: &'a [(&str, &str)]) -> impl Fn(&Path) -> Option<String> + 'a {
    |path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())
}
