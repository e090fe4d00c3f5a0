//! `cargo xtask tables` on copies of the document, and the names in docs/paper.md.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// What the task prints, or its complaint.
fn tables(arguments: &[&str], document: &Path) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output =
        command.arg("tables").args(arguments).arg("--document").arg(document).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn a_changed_digit_fails_the_check_until_the_table_is_rewritten() {
    let original = fs::read_to_string(in_workspace("docs/tables.md")).unwrap();
    let directory = tempfile::tempdir().unwrap();
    let copy = directory.path().join("tables.md");
    let check = || tables(&["decimation-classes", "--check"], &copy);

    fs::write(&copy, &original).unwrap();
    check().unwrap();

    let changed = original.replace("2945564382817066528", "2945564382817066529");
    fs::write(&copy, &changed).unwrap();
    let complaint = check().unwrap_err();
    assert!(complaint.contains("is stale at line") && complaint.contains("066529"), "{complaint}");
    assert_eq!(fs::read_to_string(&copy).unwrap(), changed);

    tables(&["decimation-classes"], &copy).unwrap();
    assert_eq!(fs::read_to_string(&copy).unwrap(), original);
}

#[test]
fn latex_goes_to_standard_output() {
    let directory = tempfile::tempdir().unwrap();
    let document = directory.path().join("tables.md");
    let latex = tables(&["all-odd", "--latex"], &document).unwrap();
    assert!(latex.contains(r"55 & 11 & 45 & [1,1,3,3,5], \textbf{[3,3,3,3,3]} \\"), "{latex}");
    assert!(!document.exists());
}

#[test]
fn every_function_and_test_in_the_map_of_the_paper_exists() {
    let directories = ["core", "groups", "compress"]
        .map(|name| ["src", "tests/suite"].map(|part| format!("crates/lp-{name}/{part}")));
    let files =
        directories.iter().flatten().flat_map(|path| fs::read_dir(in_workspace(path)).unwrap());
    let sources: String =
        files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let is_defined = |name: &str| {
        ["fn", "struct", "enum"].iter().any(|kind| {
            ["(", "<", " "].iter().any(|next| sources.contains(&format!("{kind} {name}{next}")))
        })
    };

    let page = fs::read_to_string(in_workspace("docs/paper.md")).unwrap();
    let (_, statements) = page.split_once("## Statements").unwrap();
    let (statements, _) = statements.split_once("\n## ").unwrap();
    let rows = statements.lines().filter(|line| line.starts_with('|'));
    let names: Vec<&str> = rows.flat_map(|row| row.split('`').skip(1).step_by(2)).collect();
    assert!(!names.is_empty());
    for name in names.into_iter().flat_map(|path| path.split("::")) {
        assert!(is_defined(name), "docs/paper.md names `{name}`, which is not defined");
    }
}
