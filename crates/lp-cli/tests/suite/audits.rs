//! `lp-runs audit`, and what the other commands say of work that they only read.

use std::fs;

use serde_json::Value;

use crate::common::Scratch;

/// The value in the first row with this label.
#[track_caller]
fn row<'a>(text: &'a str, label: &str) -> &'a str {
    text.lines().find_map(|line| line.strip_prefix(&format!("{label:<16}"))).expect(text)
}

#[test]
fn an_audit_passes_only_a_finished_and_honest_folder() {
    let scratch = Scratch::new();
    let run = |shard| scratch.run(&format!("lp-find 33 --all --run-dir run --shard {shard}/4"));
    (0..3).for_each(|shard| drop(run(shard).expect(0, "")));
    let unfinished = scratch.run("lp-runs audit run").expect(3, "missing: shard 3 of 4");
    assert!(row(&unfinished, "records").contains("75.0%"), "{unfinished}");
    run(3).expect(0, "");

    let [first, second] = [(); 2].map(|()| scratch.run("lp-runs audit run").expect(0, ""));
    assert_eq!(row(&first, "records"), "they cover the search exactly once");
    assert!(row(&first, "repeated").starts_with("every piece") && !first.contains("power"));
    assert_ne!(row(&first, "seed"), row(&second, "seed"));
    let sample = scratch.run("lp-runs audit run --time-limit 1ns --seed 7").expect(0, "");
    assert!(row(&sample, "power").ends_with("with probability 95%") && row(&sample, "seed") == "7");
    let shard = scratch.run("lp-runs audit run --shard 1/2").expect(0, "");
    assert!(row(&shard, "repeated").contains("shard 1/2"), "{shard}");

    let journal = lp_journal::journals_in(&scratch.path().join("run")).unwrap().remove(2);
    let forged = |line: &str| {
        scratch.journal_line("run", &line[9..].replace("\"candidates\":", "\"candidates\":1"))
    };
    let text: String = fs::read_to_string(&journal).unwrap().lines().map(forged).collect();
    fs::write(&journal, text).unwrap();
    let name = journal.file_name().unwrap().to_str().unwrap();
    let failed = scratch.run("lp-runs audit run --all").expect(1, "");
    assert!(row(&failed, "audit").starts_with("failed") && row(&failed, "audit").contains(name));
    let json = scratch.run("lp-runs audit run --json").expect(1, "");
    let json: Value = serde_json::from_str(&json).unwrap();
    assert!(json["fault"].as_str().unwrap().contains(name) && json["detectable_share"].is_null());
}

#[test]
fn an_audit_refuses_bad_input() {
    let scratch = Scratch::new();
    scratch.run("lp-runs audit nowhere").expect(2, "not a run folder");
    scratch.run("lp-find 13 --all --run-dir run").expect(0, "");
    scratch.run("lp-runs audit run --all --seed 1").expect(2, "cannot be used with");
    scratch.run("lp-runs audit run --shard 3/3").expect(2, "--shard");
    scratch.run("lp-runs audit run --memory 1M").expect(2, "memory");
}

#[test]
fn work_that_is_only_read_is_not_said_to_be_checked() {
    let scratch = Scratch::new();
    let fresh = scratch.run("lp-find 13 --all --run-dir run");
    assert!(fresh.err.contains("as planned") && !fresh.err.contains("not repeated"));
    for line in ["lp-find 13 --all --run-dir run", "lp-runs merge run", "lp-runs status run"] {
        let ended = scratch.run(line);
        assert!(!ended.err.contains("as planned"), "{line}");
        ended.expect(0, "the recorded work was not repeated");
    }
}

#[test]
fn two_empty_folders_agree_only_in_what_they_share() {
    let scratch = Scratch::new();
    for (name, route) in [("first", 1), ("again", 1), ("other", 2)] {
        let line = format!("lp-find 35 --multiplier 6 --all --route {route} --run-dir {name}");
        scratch.run(&line).expect(1, "");
    }
    for (name, shared) in [
        ("first", "journals of the same run"),
        ("again", "survivors, and the same digest"),
        ("other", "they share only the lack of a pair"),
    ] {
        let line = scratch.run(&format!("lp-runs compare first {name}")).expect(0, "not repeated");
        assert!(line.starts_with("they agree: 0 classes") && line.contains(shared), "{line}");
    }
}

#[test]
fn every_command_names_its_commit() {
    for name in ["check", "convert", "find", "known", "plan", "runs"] {
        let line = Scratch::new().run(&format!("lp-{name} -V")).expect(0, "");
        let start = format!("lp-{name} {} (commit ", env!("CARGO_PKG_VERSION"));
        let commit =
            line.strip_prefix(&start).and_then(|rest| rest.strip_suffix(")\n")).expect(&line);
        let hash = commit.trim_end_matches("-modified");
        assert!(
            commit == "unknown" || hash.len() == 40 && hash.chars().all(|c| c.is_ascii_hexdigit())
        );
    }
}
