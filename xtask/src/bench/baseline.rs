//! Searches on one thread, against another build.

use std::path::Path;

use anyhow::{Context, ensure};
use itertools::{Itertools, iproduct};

use super::run::{Commands, Run};
use crate::document::table;
use crate::process;

/// Groups of searches for all classes, each search with the classes that it must find.
const SEARCHES: [&[(&str, usize)]; 2] = [
    &[
        ("50 --kind golay --multiplier 1", 20517),
        ("52 --kind golay --multiplier 1", 14354),
        ("26 --kind quaternary --multiplier 1", 2938),
        ("30 --kind quaternary --multiplier 1", 6052),
    ],
    &[
        ("49 --multiplier 1", 5554),
        ("51 --multiplier 1", 13466),
        ("55 --multiplier 1", 18046),
        ("133 --multiplier 11", 17),
        ("147 --multiplier 67", 6),
    ],
];

/// The lengths at which a first pair is timed, and the seeds whose times are averaged.
const FIRST_PAIRS: [usize; 3] = [63, 65, 75];
const SEEDS: usize = 10;

/// Too long to repeat, so one shard stands for it. It holds whole jobs, so its candidates say what share it is.
const PROJECTED: &str = "169 --multiplier 22";
const SHARD: &str = "75/150";

pub(super) fn measure(other: &Path, commands: &Commands) -> anyhow::Result<String> {
    let find = |is_ours: bool, arguments: &str| {
        let mut command =
            if is_ours { commands.command("lp-find") } else { process::command(other) };
        Run::once(command.args(arguments.split(' ')).args(["--threads", "1"]))
    };
    let all_classes = |&(search, classes): &(&str, usize)| {
        let arguments = format!("{search} --all");
        let run = |is_ours| find(is_ours, &arguments)?.with_classes(search, classes);
        let [theirs, ours] = Run::interleaved([&|| run(false), &|| run(true)])?;
        ensure!(theirs.printed == ours.printed, "the builds print different classes for {search}");
        Ok((format!("`{arguments}`"), [theirs.seconds, ours.seconds]))
    };
    let first_pair = |length: usize| {
        let (search, mut seconds) = (format!("{length} --multiplier 1"), [0.0; 2]);
        for (seed, is_ours) in iproduct!(1..=SEEDS, [false, true]) {
            let run =
                find(is_ours, &format!("{search} --seed {seed}"))?.with_classes(&search, 1)?;
            seconds[usize::from(is_ours)] += run.seconds / SEEDS as f64;
        }
        anyhow::Ok((format!("`{search}`, a first pair, mean of {SEEDS} seeds"), seconds))
    };
    let mut rows = Vec::new();
    for group in SEARCHES {
        rows.extend(with_mean(group.iter().map(all_classes).try_collect()?));
    }
    rows.extend(with_mean(FIRST_PAIRS.into_iter().map(first_pair).try_collect()?));

    let projected = |is_ours| {
        let run = find(is_ours, &format!("{PROJECTED} --all --shard {SHARD}"))?;
        let figure = |before: &str| {
            run.notes.split_once(before)?.1.split_whitespace().next()?.parse::<f64>().ok()
        };
        let share = figure(" visited ").zip(figure(" about ")).map(|(visited, all)| visited / all);
        let share = share.filter(|&share| share > 0.0 && run.status == Some(0));
        let share = share.with_context(|| format!("the shard did no work:\n{}", run.notes))?;
        eprintln!("{:.1} s for {:.2}% of the candidates", run.seconds, 100.0 * share);
        anyhow::Ok(run.seconds / share)
    };
    let seconds = [projected(false)?, projected(true)?];
    let name = format!("`{PROJECTED} --all`, projected from the shard {SHARD}");
    rows.push(row(
        name,
        seconds.map(|seconds| format!("{:.1} h", seconds / 3600.0)),
        seconds[0] / seconds[1],
    ));
    Ok(table(&["`lp-find … --threads 1`", "the other build", "this one", "ratio"], &rows))
}

/// A row for each search with the seconds of both builds, and then one for the geometric mean of their ratios.
fn with_mean(searches: Vec<(String, [f64; 2])>) -> impl Iterator<Item = Vec<String>> {
    let product: f64 = searches.iter().map(|(_, [theirs, ours])| theirs / ours).product();
    let mean = row(
        "their geometric mean".to_owned(),
        Default::default(),
        product.powf(1.0 / searches.len() as f64),
    );
    let timed = |(name, seconds): (String, [f64; 2])| {
        row(name, seconds.map(|seconds| format!("{seconds:.2} s")), seconds[0] / seconds[1])
    };
    searches.into_iter().map(timed).chain([mean])
}

fn row(name: String, [theirs, ours]: [String; 2], ratio: f64) -> Vec<String> {
    vec![name, theirs, ours, format!("{ratio:.2}x")]
}
