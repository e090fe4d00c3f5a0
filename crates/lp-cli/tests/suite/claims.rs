//! What the commands claim and advise.

use std::collections::HashSet;
use std::fs;

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use crate::common::{Ended, Scratch};

fn claim(ended: &Ended) -> &str {
    ended.err.lines().filter_map(|line| line.strip_prefix("claim: ")).next_back().unwrap()
}

#[test]
fn a_saved_list_gives_every_class_under_either_equivalence() {
    let flags = ["", "--no-reversal"];
    for ((length, counts), saved_with) in iproduct!([(21, [22, 41]), (35, [829, 1654])], flags) {
        let scratch = Scratch::new();
        scratch.run(&format!("lp-find {length} --save-compressed new {saved_with}")).expect(0, "");
        let text = fs::read_to_string(scratch.path().join("new")).unwrap();
        let old = format!(
            "# Complementary compressions for length {length}, no multiplier: all there are, up to equivalence\n{}",
            text.split_once('\n').unwrap().1
        );
        scratch.write("old", &old);
        let utf_16 = format!("\u{feff}{}", old.replace('\n', "\r\n"));
        let bytes = utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
        fs::write(scratch.path().join("windows"), bytes).unwrap();
        for (file, (flag, count)) in iproduct!(["new", "old", "windows"], flags.iter().zip(counts))
        {
            let ended = scratch.run(&format!("lp-find {length} --compressed {file} --all {flag}"));
            ended.expect(0, &format!("exhaustive: {count} classes"));
        }
    }
}

#[test]
fn a_list_for_a_narrower_search_says_so() {
    let scratch = Scratch::new();
    scratch.run("lp-find 25 --balanced --save-compressed list").expect(0, "");
    scratch
        .run("lp-find 25 --compressed list --all")
        .expect(0, "list was made for length 25, no multiplier, with");
    assert!(!scratch.run("lp-find 25 --compressed list --all --balanced").err.contains("may lack"));
}

#[test]
fn every_command_states_the_same_whole_claim() {
    let (scratch, search) =
        (Scratch::new(), "lp-find 115 --multiplier 91 --twist 22 --no-reversal");
    let expected = "length 115, multipliers <91>, twist 22; classes without reversal; \
                    refuted at compressed length 23: no pair; double-checked";
    let lines = [
        format!("{search} --double-check --save-compressed list"),
        format!("{search} --double-check --all --run-dir run"),
        format!("{search} --all --run-dir run"),
        "lp-runs merge run".to_owned(),
        "lp-runs status run".to_owned(),
    ];
    for line in lines {
        assert_eq!(claim(&scratch.run(&line)), expected, "{line}");
        let printed: Value =
            serde_json::from_str(&scratch.run(&format!("{line} --json")).out).unwrap();
        let fields = ["text", "multipliers", "twist", "reversal", "coverage", "compressed_length"];
        assert_eq!(
            json!(fields.map(|name| &printed["claim"][name])),
            json!([expected, [91], 22, false, "refuted", 23])
        );
        let run = &printed["runs"][0];
        assert!(
            run["build"]["commit"].is_string() && run["machine"]["threads"].is_u64(),
            "{printed}"
        );
    }
}

#[test]
fn a_proof_lists_compressions_of_which_no_two_are_complementary() {
    for (length, multiplier, d) in [(115, 91, 23), (115, 6, 5), (145, 12, 29)] {
        let line = format!("lp-find {length} --multiplier {multiplier} --proof");
        let scratch = Scratch::new();
        let printed: Value =
            serde_json::from_str(&scratch.run(&format!("{line} --json")).expect(1, "")).unwrap();
        let paf = |line: &Value| serde_json::from_value(line["paf"].clone()).unwrap();
        let pafs: Vec<Vec<i64>> = printed["proof"].as_array().unwrap().iter().map(paf).collect();
        let wanted =
            |shift| -2 * (length / d) as i64 + if shift == 0 { 2 * length as i64 + 2 } else { 0 };
        let all: HashSet<&Vec<i64>> = pafs.iter().collect();
        for (paf, unit) in iproduct!(&pafs, 1..d) {
            assert!(!all.contains(
                &(0..d).map(|shift| wanted(shift) - paf[shift * unit % d]).collect_vec()
            ));
        }
        let text = scratch.run(&line).expect(1, "");
        assert!(
            !pafs.is_empty()
                && text.lines().filter(|line| line.starts_with('[')).count() == pafs.len()
        );
    }
    Scratch::new().run("lp-find 13 --all --proof").expect(0, "no short list");
}

#[test]
fn another_route_gives_a_second_opinion() {
    let scratch = Scratch::new();
    let plan = |route: usize| {
        let ended = scratch.run(&format!("lp-find 35 --all --route {route} --run-dir r{route}"));
        ended.err.lines().nth(1).unwrap().to_owned()
    };
    assert!((1..=3).map(plan).all_unique());
    assert_eq!(
        scratch.run("lp-runs compare r1 r3").expect(0, ""),
        "they agree: 829 classes, by different routes\n"
    );
    assert!(scratch.run("lp-runs compare r2 r2").expect(0, "").contains("the same route"));
    scratch.run("lp-find 35 --all --route 2 --run-dir r1").expect(2, "follows another route");
    scratch.run("lp-find 35 --all --run-dir r2").expect(0, "829 classes");
    scratch.run("lp-find 35 --all --route 99").expect(2, "there is no route 99");

    scratch.run("lp-find 35 --all --shard 0/2 --run-dir half").expect(0, "");
    scratch.run("lp-runs compare r1 half").expect(3, "half is not exhaustive");
    scratch.run("lp-find 35 --all --no-reversal --run-dir paper").expect(0, "");
    scratch.run("lp-runs compare r1 paper").expect(2, "different searches");
}

#[test]
fn a_folder_that_lacks_a_class_differs() {
    let scratch = Scratch::new();
    let pairs = scratch.run("lp-find 13 --all --run-dir whole").expect(0, "");
    let manifest = fs::read_to_string(scratch.path().join("whole/search.json")).unwrap();
    // What a faulty build would write: all the work, and no pair.
    let record = r#"{"done":{"work":[[0,18446744073709551616]],"candidates":1,"survivors":1,"milliseconds":1,"threads":1,"double_checked":false,"pairs":0}}"#;
    fs::create_dir(scratch.path().join("faulty")).unwrap();
    scratch.write("faulty/search.json", &manifest);
    scratch.write("faulty/1.journal", &scratch.journal_line("faulty", record));
    let expected: String = pairs.lines().map(|pair| format!("only in whole: {pair}\n")).collect();
    assert_eq!(
        scratch.run("lp-runs compare faulty whole").expect(1, ""),
        expected + "they differ in 4 classes\n"
    );
}

#[test]
fn an_interrupted_save_is_a_stop() {
    let scratch = Scratch::new();
    let ended = scratch.run("lp-find 87 --save-compressed list --sample 1000000 --time-limit 50ms");
    ended.expect(3, "nothing was written");
    assert!(!scratch.path().join("list").exists());
}

#[test]
#[cfg(unix)]
fn every_advised_command_runs() {
    use crate::common::{Running, advised};

    let scratch = Scratch::new();
    let stop = |line: &str, at: &str| {
        let mut search = Running::start(&mut scratch.command(line));
        search.read_until(at);
        search.stop("INT")
    };
    let stopped = stop("lp-find 187 --memory 64M --record-after 1d", "twist");
    let again = stop(advised(&stopped), "kernel");
    let problem = |ended| claim(ended).split(';').next().unwrap();
    assert!(
        problem(&stopped).contains("twist") && problem(&stopped) == problem(&again),
        "{stopped:?}"
    );

    let shard = scratch.run("lp-find 25 --all --shard 0/1 --run-dir shards");
    scratch.run(advised(&shard)).expect(0, "exhaustive: 46 classes");
    let job =
        scratch.run("lp-runs slurm --shards 2 --max-array-size 9 -- 25 --all --run-dir shards");
    scratch.run(advised(&job)).expect(0, "exhaustive: 46 classes");
    let hopeless = scratch.run("lp-find 199 --all");
    scratch.run(advised(&hopeless)).expect(0, "");
}

/// Up to a shift, the multiplier 5 fixes 4 quaternary classes of length 12, and 7 fixes 105 D-optimal ones of length 57.
#[test]
fn a_search_of_another_kind_speaks_only_of_pairs_that_are_fixed_exactly() {
    const NOT_SEARCHED: &str =
        "pairs that the multipliers fix only up to a shift were not searched";
    for (search, status, is_narrow, reason) in [
        (
            "12 --kind quaternary --symmetry 5",
            1,
            true,
            "no pair that the multipliers fix exactly: of the",
        ),
        (
            "26 --kind golay --symmetry 7",
            1,
            true,
            "no pair that the multipliers fix exactly: the squares",
        ),
        ("57 --kind d-optimal --symmetry 7", 0, true, "exhaustive: 32 classes"),
        ("57 --kind d-optimal --multiplier 7", 0, false, "exhaustive: 105 classes"),
        (
            "22 --kind quaternary --symmetry a(-x),-b(1-x)",
            1,
            false,
            "no pair with these symmetries",
        ),
        ("18 --kind golay", 1, false, "no pair: no compressions"),
        ("22 --kind golay --multiplier 3", 1, false, "no pair: the squares"),
        ("115 --multiplier 91", 1, false, "no pair: no compressions"),
    ] {
        let scratch = Scratch::new();
        for line in [&*format!("lp-find {search} --all --run-dir run"), "lp-runs merge run"] {
            let ended = scratch.run(&format!("{line} --json"));
            assert_eq!(ended.err.contains(NOT_SEARCHED), is_narrow, "{ended:?}");
            let printed: Value = serde_json::from_str(&ended.expect(status, reason)).unwrap();
            let fixed = if is_narrow { "exactly" } else { "up_to_shift" };
            assert_eq!(printed["claim"]["fixed"], fixed);
        }
    }
}
