//! Whole searches, against what `lp-plan` forecasts for them.

use anyhow::Context;
use itertools::Itertools;
use serde_json::Value;

use super::run::Commands;
use crate::document::table;
use crate::process::printed_by;

/// Each with the classes that it must find. These take under a second, and run several times.
const QUICK: [(&str, usize); 10] = [
    ("85 --multiplier 69", 1),
    ("117 --multiplier 16", 4),
    ("129 --multiplier 49", 2),
    ("195 --multiplier 94", 2),
    ("205 --multiplier 16", 6),
    ("45 --multiplier 1", 3059),
    ("130 --kind golay --multiplier 61", 2),
    ("40 --kind golay --multiplier 1", 9281),
    ("45 --kind d-optimal --multiplier 1", 6376),
    ("52 --kind quaternary --symmetry 51", 84),
];

/// These have every lift, lists and streams, prime lengths, twists, two groups, a product and every kind.
const LONGER: [(&str, usize); 30] = [
    ("47 --multiplier 1", 3812),
    ("49 --multiplier 1", 5554),
    ("51 --multiplier 1", 13466),
    ("55 --multiplier 1", 18046),
    ("57 --multiplier 1", 15663),
    ("95 --multiplier 39", 2),
    ("105 --multiplier 64", 0),
    ("127 --multiplier 19", 35),
    ("133 --multiplier 11", 17),
    ("147 --multiplier 67", 6),
    ("155 --multiplier 36", 1),
    ("161 --multiplier 93", 0),
    ("211 --multiplier 55", 2),
    ("53 --multiplier 1 --twist 1", 0),
    ("195 --multiplier 181 --twist 34", 0),
    ("185 --multiplier 26 --twist 8", 0),
    ("127 --multiplier 19 --twist 1", 2),
    ("105 --multiplier 29 --multiplier-b 76", 0),
    ("7x7 --multiplier 1", 137),
    ("50 --kind golay --multiplier 1", 20517),
    ("58 --kind golay --multiplier 1 --multiplier-b 57", 0),
    ("146 --kind golay --multiplier 81", 4),
    ("26 --kind quaternary --multiplier 1", 2938),
    ("28 --kind quaternary --multiplier 1", 3362),
    ("68 --kind quaternary --symmetry 67", 24),
    ("74 --kind quaternary --multiplier 47", 0),
    ("49 --kind d-optimal --multiplier 1", 4959),
    ("51 --kind d-optimal --multiplier 1", 6733),
    ("133 --kind d-optimal --multiplier 11", 719),
    ("147 --kind d-optimal --symmetry 67", 0),
];

pub(super) fn measure(commands: &Commands) -> anyhow::Result<String> {
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for (arguments, classes) in QUICK.into_iter().chain(LONGER) {
        let (seconds, expected) = forecast(commands, arguments)?;
        let run = commands.classify(arguments, classes)?;
        eprintln!("{:.2} s, and {seconds:.2} s were forecast", run.seconds);
        errors.push(run.seconds / seconds);
        rows.push(vec![
            format!("`{arguments}`"),
            format!("{:.2} s", run.seconds),
            format!("{seconds:.2} s"),
            format!("{}M", run.peak_bytes >> 20),
            classes.to_string(),
            match expected {
                0.1..10.0 => format!("{expected:.1}"),
                10.0.. => format!("{expected:.0}"),
                _ => format!("{expected:.0e}"),
            },
        ]);
    }
    let errors = errors.split_off(QUICK.len()).into_iter().sorted_by(f64::total_cmp).collect_vec();
    let within = |factor: f64| {
        errors.iter().filter(|error| (1.0 / factor..=factor).contains(*error)).count()
    };
    let header = ["`lp-find … --all`", "time", "forecast", "peak memory", "classes", "expected"];
    Ok(format!(
        "{}\n\nOf the last {} forecasts, {} are within a factor of 2 and {} within 4. The median time is {:.2} of its forecast.",
        table(&header, &rows),
        errors.len(),
        within(2.0),
        within(4.0),
        errors[errors.len() / 2]
    ))
}

/// Its seconds and classes.
fn forecast(commands: &Commands, arguments: &str) -> anyhow::Result<(f64, f64)> {
    let (groups, twist) = match arguments.split_once(" --twist ") {
        Some((groups, twist)) => (groups, Some(twist.parse()?)),
        None => (arguments, None),
    };
    let plan = printed_by(commands.command("lp-plan").args(groups.split(' ')).arg("--json"))?;
    let plan: Value = serde_json::from_str(&plan)?;
    let mut searches = plan["searches"].as_array().into_iter().flatten();
    let estimate = searches.find(|row| row["twist"].as_u64() == twist).map(|row| &row["estimate"]);
    let figures = estimate
        .and_then(|estimate| estimate["seconds"].as_f64().zip(estimate["classes"].as_f64()));
    figures.with_context(|| format!("lp-plan has no estimate for {arguments}"))
}
