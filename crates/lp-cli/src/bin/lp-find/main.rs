//! `lp-find`: searches for Legendre pairs.

mod options;
mod progress;
mod save;
mod summary;

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::Instant;

use lp_cli::note;
use lp_cli::output::Output;
use lp_cli::program::{self, Status};
use lp_groups::Subgroup;
use lp_search::{Ending, Event, Goal, Plan, Problem, Settings, Verdict};

use crate::options::Options;
use crate::progress::Meter;

fn main() -> ExitCode {
    program::run(|options: Options, output| {
        let (problem, settings) = (options.problem()?, options.settings());
        if let Some(path) = &options.save_compressed {
            save::save(path, &options, &problem, &settings)
        } else if options.multiplier.is_some() || options.all {
            search(&problem, &options, &settings, output)
        } else {
            search_subgroups(&problem, &options, &settings, output)
        }
    })
}

/// Tries the subgroups and twists in the planner's order, until one has a pair.
fn search_subgroups(
    base: &Problem,
    options: &Options,
    settings: &Settings,
    output: &mut Output,
) -> anyhow::Result<Status> {
    let mut empty: Vec<Problem> = Vec::new();
    for prospect in lp_search::survey(base, &Subgroup::all(base.length()), settings)? {
        let problem = prospect.problem;
        let is_open = matches!(prospect.verdict, Verdict::Open(_));
        // The base problem is searched even if it is refuted, to say why.
        if (is_open || problem == *base)
            && !empty.iter().any(|other| problem.is_special_case_of(other))
        {
            note!("chose {problem}");
            match search(&problem, options, settings, output)? {
                Status::No if problem != *base => empty.push(problem),
                status => return Ok(status),
            }
        }
    }
    unreachable!("the base problem is among the prospects, and is no special case of another")
}

fn search(
    problem: &Problem,
    options: &Options,
    settings: &Settings,
    output: &mut Output,
) -> anyhow::Result<Status> {
    let start = Instant::now();
    let goal = if options.all { Goal::AllClasses } else { Goal::FirstPair };
    let plan = Plan::new(problem, goal, settings)?;
    note!("{plan}");
    let (threads, plural) = (settings.threads(), if settings.threads() == 1 { "" } else { "s" });
    note!(
        "  kernel {}, {threads} thread{plural}, up to {}M of memory",
        settings.kernel(),
        settings.memory() >> 20
    );

    let mut meter = Meter::new();
    let outcome = plan.run(settings, |event| {
        if let Event::Progress(progress) = event {
            meter.show(progress);
        }
        ControlFlow::Continue(())
    })?;
    drop(meter);
    outcome.classes.iter().try_for_each(|pair| output.line(pair))?;
    output.flush()?;
    summary::report(&plan, &outcome, options.double_check, start.elapsed());
    Ok(match outcome.ending {
        Ending::Exhausted if outcome.classes.is_empty() => Status::No,
        Ending::Exhausted | Ending::Found => Status::Yes,
        _ => Status::Stopped,
    })
}
