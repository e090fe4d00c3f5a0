//! Names this build, for the journals that it writes.

use std::env;
use std::path::Path;
use std::process::Command;

/// The sources that decide what a search does, in a checkout of the workspace.
const ENGINE: [&str; 7] = [
    "src",
    "../lp-core/src",
    "../lp-groups/src",
    "../lp-compress/src",
    "../lp-sieve/src",
    "../lp-space/src",
    "../lp-journal/src",
];

fn main() {
    for path in ENGINE.iter().filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let rustc = env::var("RUSTC").ok().and_then(|rustc| printed_by(&rustc, &["--version"]));
    println!("cargo::rustc-env=LP_COMMIT={}", commit().unwrap_or_else(|| "unknown".to_owned()));
    println!("cargo::rustc-env=LP_COMPILER={}", rustc.unwrap_or_else(|| "unknown".to_owned()));
    println!("cargo::rustc-env=LP_TARGET={}", env::var("TARGET").unwrap_or_default());
}

/// The last commit that changed the engine, and whether it has been changed since.
fn commit() -> Option<String> {
    let git = |arguments: &[&str]| printed_by("git", &[arguments, &["--"], &ENGINE].concat());
    // A package may lie within some other repository.
    git(&["ls-files", "--error-unmatch"])?;
    let is_modified = !git(&["--no-optional-locks", "status", "--porcelain"])?.is_empty();
    if is_modified {
        // Committing the change touches no source.
        let log = printed_by("git", &["rev-parse", "--git-path", "logs/HEAD"]);
        log.inspect(|path| println!("cargo::rerun-if-changed={path}"));
    }
    Some(git(&["log", "-1", "--format=%H"])? + if is_modified { "-modified" } else { "" })
}

fn printed_by(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
