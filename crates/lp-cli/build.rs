//! Names this build, for `--version`.

use lp_build::{Commit, name_commit};

fn main() {
    name_commit(Commit::CheckedOut, &["../../crates", "../../Cargo.toml", "../../Cargo.lock"]);
}
