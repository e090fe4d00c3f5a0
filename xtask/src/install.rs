//! Installs the commands and uses the crates from outside the checkout, as a user would.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, ensure};

use crate::document::{self, in_workspace, workspace};
use crate::process::{self, printed_by};

const COMMANDS: &str = "lp-cli";

/// A folder outside the checkout, and what the README promises there.
struct Trial {
    folder: tempfile::TempDir,
    readme: String,
}

/// Tries the last commit from its git URL, the packages, and a crate that depends on ours.
pub(crate) fn run() -> anyhow::Result<()> {
    let readme = document::read(&in_workspace("README.md"))?;
    let trial = Trial { folder: tempfile::tempdir()?, readme };
    trial.forget_our_builds()?;
    trial.install_from_git()?;
    println!("Installed from git, the commands do the README's search.");
    let libraries = trial.install_from_packages()?;
    println!("Installed from the packages, the commands do the README's search.");
    trial.build_example(&libraries)?;
    println!("A new crate builds and runs the tutorial's example.");
    Ok(())
}

fn git_url() -> String {
    format!("file://{}", workspace().display())
}

/// All three builds share one target folder, so each dependency is compiled once.
fn target() -> PathBuf {
    in_workspace("target/install")
}

impl Trial {
    fn cargo(&self, arguments: &[&str]) -> Command {
        let mut cargo = process::cargo();
        cargo
            .arg("--quiet")
            .args(arguments)
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", target());
        cargo
    }

    /// Cargo would take a crate that an earlier commit built from the same URL for this one's.
    fn forget_our_builds(&self) -> anyhow::Result<()> {
        let mut clean = self.cargo(&["clean", "--release"]);
        for entry in fs::read_dir(in_workspace("crates"))? {
            clean.arg("--package").arg(entry?.file_name());
        }
        printed_by(clean.current_dir(workspace())).map(drop)
    }

    fn install_from_git(&self) -> anyhow::Result<()> {
        printed_by(&mut self.cargo(&[
            "install",
            "--locked",
            "--root",
            "from-git",
            "--git",
            &git_url(),
            COMMANDS,
        ]))?;
        self.search("from-git")
    }

    /// Returns the names of the library packages.
    fn install_from_packages(&self) -> anyhow::Result<Vec<String>> {
        let mut package = self.cargo(&["package", "--workspace", "--no-verify", "--allow-dirty"]);
        printed_by(package.current_dir(workspace()))?;
        let unpacked = |name: &str| format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let mut install =
            self.cargo(&["install", "--root", "from-packages", "--path", &unpacked(COMMANDS)]);
        let mut libraries = Vec::new();
        for entry in fs::read_dir(in_workspace("crates"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            let archive = target().join(format!("package/{}.crate", unpacked(&name)));
            // Fresh times, or Cargo would take an earlier run's build for this one's.
            printed_by(Command::new("tar").arg("-xzmf").arg(archive).current_dir(&self.folder))?;
            for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
                let packed = document::read(&self.folder.path().join(unpacked(&name)).join(file))?;
                ensure!(
                    packed == document::read(&in_workspace(file))?,
                    "{name} has another {file}"
                );
            }
            if name != COMMANDS {
                install.args([
                    "--config",
                    &format!("patch.crates-io.{name}.path='{}'", unpacked(&name)),
                ]);
                libraries.push(name);
            }
        }
        printed_by(&mut install)?;
        self.search("from-packages")?;
        Ok(libraries)
    }

    /// Runs the README's first search, and has the installed lp-check verify what it prints.
    fn search(&self, root: &str) -> anyhow::Result<()> {
        let arguments = self.readme.lines().find_map(|line| line.split_once("--bin lp-find -- "));
        let (_, arguments) = arguments.context("the README has no `cargo run` line for lp-find")?;
        let arguments =
            arguments.split_whitespace().take_while(|word| !word.starts_with(['#', '|']));
        let binaries = self.folder.path().join(root).join("bin");
        let pairs = printed_by(
            process::command(binaries.join("lp-find")).args(arguments).current_dir(&self.folder),
        )?;
        let file = self.folder.path().join("pairs.txt");
        fs::write(&file, pairs)?;
        let verdict = printed_by(Command::new(binaries.join("lp-check")).arg(file))?;
        ensure!(verdict.contains(": valid Legendre pair"), "lp-check printed: {verdict}");
        Ok(())
    }

    fn build_example(&self, libraries: &[String]) -> anyhow::Result<()> {
        let tutorial = document::read(&in_workspace("docs/tutorial.md"))?;
        let block = tutorial.split_once("```rust\n").and_then(|(_, rest)| rest.split_once("```"));
        let (example, _) = block.context("the tutorial has no Rust example")?;
        ensure!(example.contains("fn main"), "the tutorial's example is not a whole program");
        printed_by(&mut self.cargo(&["new", "--vcs", "none", "example"]))?;
        let package = self.folder.path().join("example");
        fs::write(package.join("src/main.rs"), example)?;
        let used = libraries.iter().filter(|name| example.contains(&name.replace('-', "_")));
        printed_by(self.cargo(&["add", "--git", &git_url()]).args(used).current_dir(&package))?;
        printed_by(self.cargo(&["run", "--release"]).current_dir(&package)).map(drop)
    }
}
