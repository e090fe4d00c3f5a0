//! The command line of `lp-find`, and the problem and settings that it describes.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use clap::{Parser, ValueEnum};
use itertools::Itertools;
use lp_catalog::{Generators, Symmetries};
use lp_compress::Balance;
use lp_core::AbelianGroup;
use lp_groups::{BlockShape, Multiplier, Multipliers, Subgroup};
use lp_search::{AnyProblem, Goal, RunError, RunStatus, Settings, Shard};

use super::saved;
use crate::arguments;
use crate::automatic_folder::AutomaticFolder;
use crate::console::Console;
use crate::kind_options::KindOptions;
use crate::machine_options::{MACHINE, MachineOptions};
use crate::searched::search_of;
use crate::{quantities, shell};

/// Searches for Legendre pairs or pairs of another kind. It prints each pair as two strings of + and -, or of exponents of i.
#[derive(Parser)]
#[command(
    name = "lp-find",
    after_help = "\
Examples:
  lp-find 85 --multiplier 69 --all
  lp-find 57 --multiplier 1
  lp-find 85 --multiplier 69 --blocks 12x1,15x2 --all
  lp-find 74 --kind golay --multiplier 47 --all
  lp-find 34 --kind golay --multiplier 1 --twist 13 --all
  lp-find 30 --kind quaternary --symmetry 'a(-x),-b(1-x)'
  lp-find 41 --family 10,6 --all
  lp-find 5x5 --all
  lp-find 55 --count 1000 --seed 1
  lp-find 169 --multiplier 22 --all --run-dir run169 --time-limit 90m

Exit status: 0 a pair was found, 1 no pair has the symmetries and conditions of this search, 2 bad input or error, 3 stopped before the end.
A finished shard exits with 0. Signals such as INT, TERM and HUP stop the search as --time-limit does."
)]
pub struct Options {
    /// A length, or an abelian group such as 5x35
    #[arg(value_name = "LENGTH", value_parser = arguments::group, allow_negative_numbers = true)]
    pub group: AbelianGroup,
    #[command(flatten)]
    kinds: KindOptions,

    /// Units whose decimations must fix both sequences, up to a shift and a unit factor; 1 asks for no symmetry.
    /// 9c also conjugates, and 9a also negates every other entry [default: with --all or --count, 1; otherwise
    /// lp-find tries the most promising symmetries in turn]
    #[arg(long, value_name = "G[,G...]", value_parser = arguments::generators, allow_hyphen_values = true)]
    multiplier: Option<Generators>,
    /// The multipliers of the second sequence, if they differ from those of the first
    #[arg(long, value_name = "G[,G...]", value_parser = arguments::generators, allow_hyphen_values = true, requires = "multiplier")]
    multiplier_b: Option<Generators>,
    /// A symmetry that must hold with no further shift or factor: 'a(-x),-b(1-x)' asks for a(-x) = a(x) and
    /// -b(1-x) = b(x). A number such as 7 stands for 'a(7x),b(7x)'. Repeat the option for several symmetries
    #[arg(long, value_name = "IMAGE", value_parser = arguments::symmetries, allow_hyphen_values = true)]
    symmetry: Vec<Symmetries>,

    /// Print one pair of every class, not just the first pair
    #[arg(long)]
    pub all: bool,
    /// Stop at N classes. With --seed they are a random sample of all classes. Without it, they are the quickest to find
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with_all = ["all", "save_compressed"])]
    count: Option<NonZeroUsize>,
    /// Use the paper's equivalence, in which one sequence may not be reversed alone
    #[arg(long)]
    no_reversal: bool,
    /// Print the claim, the counts, the pairs, the build and the machine as JSON
    #[arg(long)]
    pub json: bool,

    /// Only pairs whose blocks have this shape: 12x1,15x2 means 12 orbits of size 1 and 15 of size 2
    #[arg(long, value_name = "SHAPE", requires = "multiplier", help_heading = PART)]
    blocks: Option<BlockShape>,
    /// Only pairs whose compressions are listed in this file; - is standard input
    #[arg(long, value_name = "FILE", help_heading = PART)]
    pub compressed: Option<PathBuf>,
    /// Only pairs whose two compressions have equal sums of squares [default: the conjecture if 5 divides the length, else threes]
    #[arg(long, value_name = "KIND", num_args = 0..=1, require_equals = true, help_heading = PART)]
    balanced: Option<Option<BalanceKind>>,
    /// Only pairs that meet the paper's conjecture with this x or its negative, as in its Table 1
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = PART)]
    x: Option<i32>,
    /// Only pairs whose second sequence is the first decimated by K, up to a shift, a unit factor and for
    /// periodic Golay pairs the alternation
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = PART)]
    twist: Option<Multiplier>,

    /// Do not search, but write the complementary compressions to this file, for --compressed
    #[arg(long, value_name = "FILE", conflicts_with_all = ["all", "run_dir", "shard"], help_heading = SAVE)]
    pub save_compressed: Option<PathBuf>,
    /// The length of the saved compressions, or over a product a length such as 1x35 [default: the largest]
    #[arg(long, value_name = "D", value_parser = arguments::quotient, requires = "save_compressed", help_heading = SAVE)]
    pub compressed_length: Option<AbelianGroup>,
    /// How many compressed pairs to draw at random, if they are too many to list
    #[arg(long, value_name = "N", requires = "save_compressed", default_value = "6000", help_heading = SAVE)]
    pub sample: NonZeroUsize,

    /// Record the pairs and the finished work in this folder; the same command resumes from it
    /// [default: a new folder, such as one under ~/.local/state, which is deleted once the result is printed]
    #[arg(long, value_name = "DIR", help_heading = LONG)]
    pub run_dir: Option<PathBuf>,
    /// Without --run-dir, the time after which a search makes a run folder by itself
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, allow_hyphen_values = true, default_value = "10s", help_heading = LONG)]
    pub record_after: Duration,
    /// Stop cleanly after this time, such as 45s, 90m or 1h30m
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, allow_hyphen_values = true, help_heading = LONG)]
    pub time_limit: Option<Duration>,
    /// Cut the search into N shares, and do only share I, which counts from 0
    #[arg(long, value_name = "I/N", allow_hyphen_values = true, help_heading = LONG)]
    pub shard: Option<Shard>,

    #[command(flatten)]
    pub(crate) machine: MachineOptions,
    /// Varies the order of the work, and so which pair comes first; with --count it draws the sample
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = MACHINE)]
    seed: Option<u64>,
    /// Do all work twice, in another order and with another hash, and fail if the results differ
    #[arg(long, help_heading = CHECK)]
    pub double_check: bool,
    /// Search by another compressed length or another method; route 1 is the usual one
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "save_compressed", help_heading = CHECK)]
    route: Option<NonZeroUsize>,
    /// If no two compressions are complementary, print the list of compressions that proves it
    #[arg(long, conflicts_with_all = ["save_compressed", "shard"], help_heading = CHECK)]
    pub proof: bool,

    /// The arguments as they were given, for the commands that resume the search.
    #[arg(skip)]
    arguments: Vec<String>,
}

const PART: &str = "Searching part of the space";
const SAVE: &str = "Saving compressed pairs";
const LONG: &str = "Long runs";
const CHECK: &str = "A second opinion";

#[derive(Clone, Copy, ValueEnum)]
enum BalanceKind {
    /// The paper's conjecture at length 5m
    Conjecture,
    /// Equally many entries ±3 in the two 3-compressions, at length 3m
    Threes,
}

impl Options {
    /// Parses a command line, whose first word is the program.
    pub fn of_words(words: &[OsString]) -> Result<Self, clap::Error> {
        Ok(Self::try_parse_from(words)?.parsed_from(words))
    }

    pub(super) fn parsed_from(self, words: &[OsString]) -> Self {
        let arguments = words.iter().skip(1).map(|word| word.to_string_lossy().into_owned());
        Self { arguments: arguments.collect(), ..self }
    }

    /// The arguments, quoted for a shell, without some options and their values.
    pub(super) fn arguments_without(&self, options: &[&str]) -> Vec<String> {
        shell::words_without(self.arguments.iter().cloned(), options)
    }

    /// Whether there is one subgroup to search, rather than several in turn.
    pub fn names_its_subgroup(&self) -> bool {
        self.multiplier.is_some() || !self.symmetry.is_empty() || self.goal() != Goal::FirstPair
    }

    /// When the search is finished.
    pub fn goal(&self) -> Goal {
        match (self.count, self.seed) {
            (Some(count), Some(_)) => Goal::Sample(count),
            (Some(count), None) => Goal::Classes(count),
            _ if self.all => Goal::AllClasses,
            _ => Goal::FirstPair,
        }
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed.unwrap_or(0)
    }

    /// Without `--multiplier`, the subgroup is trivial.
    pub fn problem(&self, console: &dyn Console) -> anyhow::Result<AnyProblem> {
        // An automatic folder also says which subgroups were tried before its own.
        let suits_subgroups = |path: &PathBuf| AutomaticFolder::open(path).is_some();
        ensure!(
            self.names_its_subgroup()
                || (self.run_dir.iter().all(suits_subgroups)
                    && self.shard.is_none()
                    && self.route.is_none()),
            "a run folder, a shard or a route belongs to one subgroup: give --multiplier (1 for none)"
        );
        let equivalence = arguments::equivalence(self.no_reversal);
        let multipliers = [&self.multiplier, &self.multiplier_b].map(Option::as_ref);
        let mut problem = plain_problem(self.kinds, &self.group, multipliers, &self.symmetry)?
            .with_equivalence(equivalence);
        if let Some(length) = problem.subgroup().map(Subgroup::length) {
            if let Some(shape) = &self.blocks {
                problem = problem.with_blocks(shape.clone())?;
            }
            if self.balanced.is_some() || self.x.is_some() {
                problem = problem.with_balance(match (self.balanced.flatten(), self.x) {
                    (None, None) => Balance::default_for(length)?,
                    (Some(BalanceKind::Conjecture), None) => Balance::Conjecture,
                    (Some(BalanceKind::Threes), None) => Balance::EqualThrees,
                    (Some(BalanceKind::Threes), Some(_)) => bail!(
                        "--x belongs to the conjecture, so it cannot be used with --balanced=threes"
                    ),
                    (_, Some(x)) => Balance::ConjectureWithX(x.unsigned_abs()),
                })?;
            }
        } else {
            let flags = [
                ("--blocks", self.blocks.is_some()),
                ("--balanced", self.balanced.is_some()),
                ("--x", self.x.is_some()),
            ];
            let given = flags.iter().filter(|flag| flag.1).map(|flag| flag.0).join(" and ");
            ensure!(
                given.is_empty(),
                "{given} can be used only for cyclic Legendre pairs with the same multipliers on both sequences and no further symmetry"
            );
        }
        if let Some(twist) = &self.twist {
            problem = problem.with_twist(twist.clone())?;
        }
        let Some(path) = &self.compressed else { return Ok(problem) };
        let pairs = saved::read(path, &problem, console)?;
        Ok(problem.with_compressions(&pairs)?)
    }

    /// The error of the run folder, as this command has met it. If the folder has the same multipliers
    /// and they fix the sequences exactly, it names the command that resumes the folder.
    pub fn explained(&self, error: RunError, problem: &AnyProblem) -> anyhow::Error {
        let status = self
            .run_dir
            .iter()
            .filter(|_| matches!(error, RunError::OtherSearch { .. }))
            .find_map(|path| RunStatus::read(path).ok());
        let is_narrower = |stored: &&AnyProblem| {
            stored.is_fixed_exactly()
                && stored.multipliers() == problem.multipliers()
                && problem.clone().with_symmetries(stored.symmetries()).as_ref() == Ok(stored)
        };
        let Some(stored) = status
            .as_ref()
            .filter(|status| status.goal() == self.goal().of_folder())
            .map(RunStatus::problem)
            .filter(is_narrower)
        else {
            return error.into();
        };
        let kept =
            self.arguments_without(&["--multiplier", "--multiplier-b", "--symmetry", "--twist"]);
        anyhow!(
            "{error}\nthe search there is narrower, since its multipliers fix the sequences exactly; to resume it, run\n    lp-find {}",
            [kept, search_of(stored).options()].concat().join(" ")
        )
    }

    /// The defaults, with what the options change.
    pub fn settings(&self) -> Settings {
        let settings =
            self.machine.settings().with_seed(self.seed()).with_double_check(self.double_check);
        self.route.into_iter().fold(settings, Settings::with_route)
    }
}

/// Refuses a group that is too large to search, before anything of its size is built.
pub(crate) fn check_length(group: &AbelianGroup) -> anyhow::Result<()> {
    let (order, limit) = (group.order(), AnyProblem::MAX_LENGTH);
    ensure!(order <= limit, "length {order} is too large to search: the limit is {limit}");
    Ok(())
}

/// The problem that a length, `--kind` or `--family`, `--multiplier`, `--multiplier-b` and `--symmetry` describe.
pub(crate) fn plain_problem(
    kinds: KindOptions,
    group: &AbelianGroup,
    [a, b]: [Option<&Generators>; 2],
    symmetries: &[Symmetries],
) -> anyhow::Result<AnyProblem> {
    let kind = kinds.at(group.order())?.unwrap_or_default();
    kind.check(group)?;
    check_length(group)?;
    let multipliers = |given: Option<&Generators>| {
        Multipliers::generated_by(group, given.map_or(&[], |given| &given.0))
    };
    let first = multipliers(a).context("bad --multiplier")?;
    let problem = AnyProblem::with_two_groups(
        kind,
        [first, multipliers(b.or(a)).context("bad --multiplier-b")?],
    )?;
    let symmetries = symmetries.iter().flat_map(|list| list.0.clone()).collect_vec();
    problem.with_symmetries(&symmetries).context("bad --symmetry")
}
