//! Names this build, for the journals that it writes.

use std::env;

use lp_build::{Commit, name_commit, printed_by};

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
    name_commit(Commit::LastChange, &ENGINE);
    let rustc = env::var("RUSTC").ok().and_then(|rustc| printed_by(&rustc, &["--version"]));
    println!("cargo::rustc-env=LP_COMPILER={}", rustc.unwrap_or_else(|| "unknown".to_owned()));
    println!("cargo::rustc-env=LP_TARGET={}", env::var("TARGET").unwrap_or_default());
}
