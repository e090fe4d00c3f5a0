//! Names a build, for the build scripts of this workspace.

use std::path::Path;
use std::process::Command;

/// Which commit names a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commit {
    /// The commit that is checked out. The package is built again after each commit.
    CheckedOut,
    /// The last commit that changed the sources, so that other commits cause no new build.
    LastChange,
}

/// Sets `LP_COMMIT` for the package that is being built. That is the hash of a commit, followed by `-modified` if the
/// sources have changed since, or `unknown` outside a checkout. The paths are relative to the package.
pub fn name_commit(commit: Commit, sources: &[&str]) {
    sources.iter().for_each(|path| rerun_if_changed(path));
    println!(
        "cargo::rustc-env=LP_COMMIT={}",
        name(commit, sources).as_deref().unwrap_or("unknown")
    );
}

fn name(commit: Commit, sources: &[&str]) -> Option<String> {
    let git = |arguments: &[&str]| printed_by("git", &[arguments, &["--"], sources].concat());
    // A package may lie within some other repository.
    git(&["ls-files", "--error-unmatch"])?;
    let is_modified = !git(&["--no-optional-locks", "status", "--porcelain"])?.is_empty();
    if is_modified || commit == Commit::CheckedOut {
        // Committing touches no source.
        rerun_if_changed(&printed_by("git", &["rev-parse", "--git-path", "logs/HEAD"])?);
    }
    let hash = match commit {
        Commit::CheckedOut => printed_by("git", &["rev-parse", "HEAD"]),
        Commit::LastChange => git(&["log", "-1", "--format=%H"]),
    };
    Some(hash? + if is_modified { "-modified" } else { "" })
}

/// Cargo would take a missing path for one that changes all the time.
fn rerun_if_changed(path: &str) {
    if Path::new(path).exists() {
        println!("cargo::rerun-if-changed={path}");
    }
}

/// The standard output of a program, if it succeeds.
pub fn printed_by(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
