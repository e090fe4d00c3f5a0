//! `lp-plan` as a user runs it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::Scratch;

fn plan(arguments: &str, status: i32) -> Value {
    let printed = Scratch::new().run(&format!("lp-plan {arguments} --json")).expect(status, "");
    serde_json::from_str(&printed).unwrap()
}

fn rows<'a>(plan: &'a Value, key: &str) -> &'a [Value] {
    plan[key].as_array().unwrap()
}

/// The cells of each line that has a command of `lp-find` as its last.
fn commands(text: &str) -> Vec<Vec<&str>> {
    let cells =
        text.lines().map(|line| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()));
    cells
        .map(Itertools::collect_vec)
        .filter(|cells| cells.last().is_some_and(|last| last.starts_with("lp-find ")))
        .collect()
}

#[test]
fn the_papers_search_at_115_is_impossible() {
    let plan = plan("115 --multiplier 91", 1);
    let searches = rows(&plan, "searches");
    assert_eq!(searches[0]["impossible"], json!({ "compressed_length": 23 }));
    assert!(searches.iter().all(|search| search["estimate"].is_null()));
}

#[test]
fn every_command_runs_and_none_that_is_called_impossible_finds_a_pair() {
    let plan = plan("39", 0);
    let (searches, others) = (rows(&plan, "searches"), rows(&plan, "searches_with_two_groups"));
    // The units modulo 39 are Z2 x Z12, which has 16 subgroups.
    assert_eq!(searches.iter().filter(|search| search["twist"].is_null()).count(), 16);
    assert!(
        others
            .iter()
            .any(|row| row["command"] == "lp-find 39 --multiplier 14 --multiplier-b 25 --all")
    );
    let (mut impossible, mut found) = (0, 0);
    for search in searches.iter().chain(others) {
        assert_ne!(search["impossible"].is_null(), search["estimate"].is_null(), "{search}");
        let ended = Scratch::new().run(search["command"].as_str().unwrap());
        let is_right =
            ended.status == Some(1) || ended.status == Some(0) && search["impossible"].is_null();
        assert!(is_right, "{search}: {}", ended.err);
        impossible += usize::from(!search["impossible"].is_null());
        found += usize::from(ended.status == Some(0));
    }
    assert!(impossible > 10 && found > 0, "{impossible} impossible, {found} with a pair");
}

/// Each search is interrupted once it has announced its plan. One that is too large is refused before it
/// looks for a signal.
#[test]
#[cfg(unix)]
fn lp_find_accepts_each_command_and_counts_the_candidates_of_its_row() {
    let (scratch, mut exact, mut withheld) = (Scratch::new(), 0, 0);
    for arguments in [
        "65 --all",
        "159 --all",
        "217",
        "3x9 --all",
        "129 --multiplier 49",
        "74 --kind golay --all",
        "46 --kind quaternary --all",
        "123 --kind d-optimal --all",
    ] {
        let text = scratch.run(&format!("lp-plan {arguments}")).expect(0, "");
        withheld += text.matches("too large to search").count();
        let rows = commands(&text);
        assert!(!rows.is_empty(), "{text}");
        for cells in rows.iter().filter(|cells| !cells[2].starts_with('~')) {
            let mut command = scratch.command(&cells[cells.len() - 1].replace('\'', ""));
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            let mut notes =
                BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
            let plan = notes.by_ref().take_while(|line| !line.contains("kernel")).join("\n");
            Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
            let rest = notes.join("\n");
            assert!(matches!(child.wait().unwrap().code(), Some(0 | 1 | 3)), "{cells:?}: {rest}");
            assert!(plan.contains(&format!("about {} candidates", cells[2])), "{cells:?}: {plan}");
            exact += 1;
        }
    }
    assert!(exact > 20 && withheld > 5, "{exact} exact rows, {withheld} without a command");
}

#[test]
fn a_search_visits_about_the_candidates_of_its_row() {
    for arguments in [
        "85 --multiplier 69",
        "117 --multiplier 16",
        "26 --kind golay --multiplier 1",
        "34 --kind golay --multiplier 1",
        "20 --kind quaternary --multiplier 1",
    ] {
        let plan = plan(arguments, 0);
        let untwisted = rows(&plan, "searches").iter().find(|row| row["twist"].is_null()).unwrap();
        let printed = Scratch::new()
            .run(&format!("{} --json", untwisted["command"].as_str().unwrap()))
            .expect(0, "");
        let visited = serde_json::from_str::<Value>(&printed).unwrap()["candidates"].clone();
        let visited: f64 = visited.as_str().unwrap().parse().unwrap();
        let ratio = visited / untwisted["estimate"]["candidates"].as_f64().unwrap();
        assert!(
            (0.5..2.0).contains(&ratio) && untwisted["estimate"]["rough"] == false,
            "{arguments}: {ratio}"
        );
    }
}

#[test]
fn one_screen_says_what_is_known_and_offers_no_finished_search() {
    let text = Scratch::new().run("lp-plan 169").expect(0, "");
    assert!(
        text.starts_with("Length 169: a pair is known") && text.lines().count() <= 24,
        "{text}"
    );
    assert!(text.contains("Pairs were found in ") && !text.contains("Searched already: none"));
    assert!(commands(&text).iter().all(|cells| !cells[0].starts_with("<22>")), "{text}");

    let narrowed = plan("169 --multiplier 70", 0);
    let searched = json!({ "command": "lp-find 169 --multiplier 70 --all", "classes": 0 });
    assert!(rows(&narrowed, "searches").iter().any(|row| row["searched"] == searched));
    let tables = Scratch::new().run("lp-plan 169 --multiplier 70").expect(0, "");
    assert!(tables.contains("lp-find 169 --multiplier 70 --all  # searched already"), "{tables}");
}

#[test]
fn a_range_ranks_its_lengths_without_a_pair_together() {
    let plan = plan("141..161", 0);
    assert_eq!(
        rows(&plan, "lengths").iter().map(|length| &length["length"]).collect_vec(),
        [145, 159, 161]
    );
    let searches = rows(&plan, "searches").iter().filter(|row| !row["estimate"].is_null());
    let rate = |row: &Value| row["estimate"]["classes_per_hour"].as_f64().unwrap();
    assert!(searches.clone().tuple_windows().all(|(a, b)| rate(a) >= rate(b) * (1.0 - 1e-9)));
    assert!(searches.map(|row| &row["length"]).dedup().count() > 3);

    let text = Scratch::new().run("lp-plan 20..30 --kind golay").expect(0, "");
    assert!(
        text.starts_with("Lengths planned: 2, of which 2 have a known pair. Left out: 4 at which"),
        "{text}"
    );
}

#[test]
fn one_screen_has_the_best_chances_at_any_cost_and_nothing_worthless() {
    for (lengths, expected) in [
        ("213..225", &["217 --multiplier 67", "217 --multiplier 25", "217 --multiplier 36"][..]),
        // Without their compressions, these two would seem to take 1e17 years.
        ("279", &["279 --multiplier 25", "279 --multiplier 160"]),
        ("177", &[]),
    ] {
        let text = Scratch::new().run(&format!("lp-plan {lengths}")).expect(0, "");
        let offered = commands(&text).iter().map(|cells| cells[cells.len() - 1]).collect_vec();
        let expected =
            expected.iter().map(|search| format!("lp-find {search} --all")).collect_vec();
        assert_eq!(offered, expected);
        assert!(text.contains(&format!("With a chance: {}.", expected.len())), "{text}");
    }
    // Many quick searches give more for an hour, but none has as many classes.
    let text = Scratch::new().run("lp-plan 63").expect(0, "");
    assert!(text.contains("lp-find 63 --multiplier 1 --all"), "{text}");
}

#[test]
fn every_figure_is_short() {
    for arguments in ["217", "399", "298 --kind golay", "100 --kind quaternary"] {
        let text = Scratch::new().run(&format!("lp-plan {arguments} --all")).expect(0, "");
        let longest = text.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
        assert!(longest <= Some(6) && text.contains(" bytes "), "{text}");
        assert!(["forever", "inf", "NaN"].iter().all(|word| !text.contains(word)), "{text}");
    }
}

/// Each plan times this machine anew, so the factor of a million is checked only within one of a hundred.
#[test]
fn times_are_for_the_threads_that_were_given() {
    let [one, many] = [1, 1_000_000].map(|threads| {
        let plan = plan(&format!("169 --multiplier 22 --threads {threads}"), 0);
        assert_eq!(plan["threads"], threads);
        let search = rows(&plan, "searches").iter().find(|search| search["twist"].is_null());
        search.unwrap()["estimate"]["seconds"].as_f64().unwrap()
    });
    assert!((1e4..1e8).contains(&(one / many)), "{one} and {many}");
    let text = Scratch::new().run("lp-plan 85 --multiplier 69 --threads 512").expect(0, "");
    assert!(text.contains("(512 threads as fast as this machine's"), "{text}");
}

#[test]
fn the_searches_of_another_kind_have_its_twists_and_conjugations() {
    for (arguments, command) in [
        ("34 --kind golay", "lp-find 34 --kind golay --multiplier 1 --twist 13 --all"),
        (
            "18 --kind quaternary",
            "lp-find 18 --kind quaternary --multiplier 17 --multiplier-b 1c --all",
        ),
    ] {
        let plan: Value =
            serde_json::from_str(&Scratch::new().run(&format!("lp-plan {arguments} --json")).out)
                .unwrap();
        let all = [rows(&plan, "searches"), rows(&plan, "searches_with_two_groups")].concat();
        let listed = all.iter().find(|search| search["command"] == command);
        assert!(
            listed.is_some_and(|search| search["estimate"]["classes"].as_f64() > Some(0.5)),
            "{plan}"
        );
        assert!(all.iter().all(|search| search["fixed"] == "up_to_shift"));
    }
    let exact = Scratch::new().run("lp-plan 57 --kind d-optimal --symmetry 7").expect(0, "");
    assert!(exact.contains("lp-find 57 --kind d-optimal --symmetry 7 --all"), "{exact}");
}

#[test]
fn a_count_past_the_largest_double_is_shown() {
    let table = Scratch::new().run("lp-plan 510 --kind quaternary --multiplier 1").expect(0, "");
    assert!(table.contains("e309") && !table.contains("inf "), "{table}");
}

#[test]
fn bad_input_names_its_cause() {
    for (arguments, cause) in [
        ("84", "even"),
        ("85 --multiplier 5", "not a unit"),
        ("85 --threads 0", "--threads"),
        ("801", "limit is 799"),
        ("701..801", "limit is 799"),
        ("399..201", "is empty"),
        ("201..", "no range"),
        ("84..84", "suits a Legendre pair"),
        ("85 87 --multiplier 1", "one length"),
    ] {
        assert_eq!(Scratch::new().run(&format!("lp-plan {arguments}")).expect(2, cause), "");
    }
}
