//! `cargo xtask platforms`: what an x86-64 Linux machine can check of the other platforms.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, ensure};
use clap::ValueEnum;

use crate::document::{in_workspace, workspace};
use crate::process::printed_by;

/// A release for which conda-forge has the standard library of every target.
const CROSS_RUST: &str = "1.94.0";

const WINDOWS: &str = "x86_64-pc-windows-msvc";
const MACOS: &str = "aarch64-apple-darwin";
const ARM: &str = "aarch64-unknown-linux-gnu";

const ENGINE: [&str; 5] = ["lp-machine", "lp-journal", "lp-sieve", "lp-space", "lp-search"];

/// These tests and modules of tests take minutes each under emulation.
const SLOW_TESTS: [&str; 10] = [
    "brute_force::",
    "kinds::",
    "known_results::",
    "surveys::",
    "every_route",
    "a_reduced_section",
    "the_stream_has",
    "work_cut",
    "in_many_rounds",
    "comes_back_to_the_tasks",
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Only these parts [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// cargo check with the least Rust version
    Least,
    /// cargo check for Windows
    Windows,
    /// cargo check for macOS
    Macos,
    /// cargo check for ARM of the sieve alone, so that no other crate lends it a feature
    Neon,
    /// The engine's tests for ARM, under qemu-aarch64
    Arm,
    /// actionlint on the GitHub workflows
    Workflows,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let is_wanted = |part: &&Part| options.only.is_empty() || options.only.contains(part);
    let check = ["check", "--workspace", "--all-targets", "--locked"];
    for part in Part::value_variants().iter().filter(is_wanted) {
        let (command, passed) = &mut match part {
            Part::Least => {
                let least = env!("CARGO_PKG_RUST_VERSION");
                let mut cargo = Tools::new(&[format!("rust={least}")])?.cargo()?;
                cargo.args(check);
                (cargo, format!("All code compiles with Rust {least}."))
            }
            Part::Windows | Part::Macos => {
                let target = if *part == Part::Windows { WINDOWS } else { MACOS };
                let mut cargo = Tools::cross()?.cargo()?;
                cargo.args(check).args(["--target", target]);
                (cargo, format!("All code compiles for {target}."))
            }
            Part::Neon => {
                let mut cargo = Tools::cross()?.cargo()?;
                cargo.args(["check", "--locked", "--package", "lp-sieve", "--target", ARM]);
                (cargo, "The NEON kernel compiles.".to_owned())
            }
            Part::Arm => (arm_tests()?, format!("The engine's tests pass for {ARM}.")),
            Part::Workflows => {
                let lint = Tools::new(&["actionlint".to_owned()])?.command("actionlint")?;
                (lint, "actionlint finds no fault in the workflows.".to_owned())
            }
        };
        let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(status.success(), "{command:?} ended with {status}");
        println!("{passed}");
    }
    Ok(())
}

fn arm_tests() -> anyhow::Result<Command> {
    let (linker, emulator) = ("aarch64-linux-gnu-gcc", "qemu-aarch64");
    for program in [linker, emulator] {
        printed_by(Command::new(program).arg("--version")).context(
            "this needs Debian's packages gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user",
        )?;
    }
    let mut cargo = Tools::cross()?.cargo()?;
    cargo.args(["test", "--locked", "--target", ARM, "--lib", "--test", "suite"]);
    cargo.args(ENGINE.iter().flat_map(|name| ["--package", name]));
    cargo.args(["--config", &format!("target.{ARM}.linker='{linker}'")]);
    cargo
        .args(["--config", &format!("target.{ARM}.runner='{emulator} -L /usr/aarch64-linux-gnu'")]);
    // The emulator keeps a record of every page that was ever mapped, so the default budget must be small.
    cargo.env("SLURM_MEM_PER_NODE", "256");
    cargo.arg("--").args(SLOW_TESTS.iter().flat_map(|name| ["--skip", name]));
    Ok(cargo)
}

/// A folder under `target` with packages from conda-forge.
struct Tools(PathBuf);

impl Tools {
    fn new(packages: &[String]) -> anyhow::Result<Self> {
        let folder = in_workspace("target/platforms").join(packages[0].replace('=', "-"));
        let mut install = Command::new("micromamba");
        install.arg(if folder.join("conda-meta").exists() { "install" } else { "create" });
        install.args(["--yes", "--quiet", "--channel", "conda-forge", "--prefix"]).arg(&folder);
        printed_by(install.args(packages))?;
        Ok(Self(folder))
    }

    fn cross() -> anyhow::Result<Self> {
        let libraries = [WINDOWS, MACOS, ARM].map(|target| format!("rust-std-{target}"));
        let packages = ["rust".to_owned()].into_iter().chain(libraries);
        Self::new(&Vec::from_iter(packages.map(|name| format!("{name}={CROSS_RUST}"))))
    }

    fn command(&self, program: &str) -> anyhow::Result<Command> {
        let (tools, usual) = (self.0.join("bin"), env::var_os("PATH").unwrap_or_default());
        let mut command = Command::new(tools.join(program));
        let path = env::join_paths([tools].into_iter().chain(env::split_paths(&usual)))?;
        command.env("PATH", path).current_dir(workspace());
        Ok(command)
    }

    fn cargo(&self) -> anyhow::Result<Command> {
        let mut cargo = self.command("cargo")?;
        cargo.env("RUSTC", self.0.join("bin/rustc")).env("RUSTFLAGS", "-D warnings");
        // `cargo run` has put its own toolchain's libraries first.
        cargo.env("CARGO_TARGET_DIR", self.0.join("target")).env_remove("LD_LIBRARY_PATH");
        Ok(cargo)
    }
}
