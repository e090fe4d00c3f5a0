//! The commands in the README and the docs print what those say, and every command documents itself.
//!
//! A `console` block holds lines that start with `$ `, each followed by its standard output. They
//! run in a shell, in a folder that lasts for one page and has only links to `crates` and `results`.
//! Other blocks are not run.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use itertools::Itertools;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

fn shell(command: &str, folder: &Path) -> Output {
    let binaries = Path::new(env!("CARGO_BIN_EXE_lp-check")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let (mut shell, state) = (Command::new("sh"), tempfile::tempdir().unwrap());
    shell.args(["-c", command]).env("PATH", path).env("XDG_STATE_HOME", state.path());
    shell.current_dir(folder).output().unwrap()
}

fn files_in(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// Each command of a page, with the output under it.
fn examples(page: &str) -> Vec<(String, String)> {
    let mut examples: Vec<(String, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        let mut is_continued = false;
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match (line.strip_prefix("$ "), examples.last_mut()) {
                (_, Some((command, _))) if is_continued => *command += &format!("\n{line}"),
                (Some(command), _) => examples.push((command.to_owned(), String::new())),
                (None, last) => {
                    last.expect("a console block starts with a command").1 += &format!("{line}\n")
                }
            }
            is_continued = examples.last().is_some_and(|(command, _)| command.ends_with('\\'));
        }
    }
    examples
}

/// `cargo run --release --bin lp-find -- 85` is tried as `lp-find 85`.
fn without_cargo(command: &str) -> String {
    match command.strip_prefix("cargo run ").and_then(|rest| rest.split_once("--bin ")) {
        Some((_, rest)) => rest.replacen(" -- ", " ", 1),
        None => command.to_owned(),
    }
}

#[test]
fn examples_print_what_the_pages_show() {
    let root = Path::new(PACKAGE).join("../..");
    let pages = files_in(root.join("docs")).chain(files_in(root.clone()));
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let folder = tempfile::tempdir().unwrap();
        for name in ["crates", "results"] {
            std::os::unix::fs::symlink(root.join(name), folder.path().join(name)).unwrap();
        }
        for (command, expected) in examples(&fs::read_to_string(&page).unwrap()) {
            let output = shell(&without_cargo(&command), folder.path());
            let [printed, notes] =
                [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
            // A command may fail only where the page shows its message.
            let may_fail = command.contains("2>&1");
            if printed != expected || !(may_fail || matches!(output.status.code(), Some(0 | 1))) {
                wrong.push(format!(
                    "{}\n$ {command}\n{printed}{notes}-- expected:\n{expected}",
                    page.display()
                ));
            }
            count += 1;
        }
    }
    assert!(count > 0 && wrong.is_empty(), "{}", wrong.iter().format("\n"));
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&symbol| symbol.is_alphanumeric() || " -_".contains(symbol));
    kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_within_the_checkout_leads_somewhere() {
    let root = Path::new(PACKAGE).join("../..");
    let pages = ["", "docs", "results", "verify"]
        .into_iter()
        .flat_map(|folder| files_in(root.join(folder)));
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == wanted)
            };
            if !target.exists()
                || !(wanted.is_empty() || fs::read_to_string(target).is_ok_and(has_heading))
            {
                broken.push(format!("{}: {link}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 100 && broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn every_command_has_an_example_and_completions() {
    for source in files_in(Path::new(PACKAGE).join("src/bin")) {
        let name = source.file_stem().unwrap().to_str().unwrap();
        let printed = |flags: &str| {
            String::from_utf8(shell(&format!("{name} {flags}"), Path::new(PACKAGE)).stdout).unwrap()
        };
        let help = printed("--help");
        assert!(
            help.split_once("Example").is_some_and(|(_, examples)| examples.contains(name)),
            "{help}"
        );
        for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
            let script = printed(&format!("--completions {shell}"));
            assert!(script.contains(name) && script.contains("completions"), "{name} in {shell}");
        }
    }
}
