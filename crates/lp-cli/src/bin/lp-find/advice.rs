//! What to do next, if the answer is not yet whole. A command stands indented on a line of its own.

use std::env;
use std::path::Path;

use itertools::Itertools;
use lp_cli::find_options::Options;
use lp_cli::{note, shell};
use lp_search::AnyProblem;

/// After a stop with a folder, in which this run has or has not recorded work.
pub(crate) fn to_resume(folder: &Path, has_advanced: bool, is_out_of_time: bool) {
    let folder = folder.display();
    match (has_advanced, is_out_of_time) {
        (true, _) => note!("to resume, run the same command again; the work is kept in {folder}"),
        (false, false) => note!("no new work was finished; to resume, run the same command again"),
        (false, true) => note!(
            "no new work was finished, so repeating this would never end: to be able to resume, give \
             a longer --time-limit. A job takes up to five minutes of one core, and more with little --memory"
        ),
    }
}

/// After a stop without a folder. `problem` is the one that was being searched, if any.
pub(crate) fn to_record(problem: Option<&AnyProblem>, options: &Options) {
    let Some(problem) = problem else {
        return note!(
            "nothing was recorded: to be able to resume, give --multiplier and --run-dir"
        );
    };
    let own = env::args_os().skip(1).map(|word| shell::quoted(&word.to_string_lossy()));
    let mut words = own.collect_vec();
    if !options.names_its_subgroup() {
        words.push(format!(
            "--multiplier {}",
            problem.multipliers()[0].generators().iter().join(",")
        ));
        let chosen = problem.twist().filter(|_| options.twist.is_none());
        words.extend(chosen.map(|twist| format!("--twist {twist}")));
    }
    let names = (1..).map(|number| format!("run{}-{number}", problem.group()));
    let folder = names.into_iter().find(|name| !Path::new(name).exists()).unwrap_or_default();
    note!(
        "nothing was recorded: to be able to resume, run\n    lp-find {} --run-dir {folder}",
        words.join(" ")
    );
}

pub(crate) fn to_merge(folder: &Path) {
    let folder = shell::quoted(&folder.to_string_lossy());
    note!("for the result of all shards, run\n    lp-runs merge {folder}");
}
