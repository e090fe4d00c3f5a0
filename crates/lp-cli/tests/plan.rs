//! `lp-plan` as a user runs it.

use assert_cmd::Command;
use serde_json::{Value, json};

fn run(program: &str, arguments: &str) -> (Option<i32>, String, String) {
    let output = Command::new(program).args(arguments.split(' ')).output().unwrap();
    let [printed, notes] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code(), printed, notes)
}

fn plan(arguments: &str) -> (Option<i32>, Vec<Value>) {
    let (status, printed, _) = run(env!("CARGO_BIN_EXE_lp-plan"), &format!("{arguments} --json"));
    let plan: Value = serde_json::from_str(&printed).unwrap();
    (status, plan["searches"].as_array().unwrap().clone())
}

#[test]
fn the_papers_search_at_115_is_impossible() {
    let (status, searches) = plan("115 --multiplier 91");
    assert_eq!(status, Some(1));
    assert_eq!(searches[0]["impossible"], json!({ "compressed_length": 23 }));
    assert!(searches.iter().all(|search| search["estimate"].is_null()));
}

#[test]
fn every_command_runs_and_none_that_is_called_impossible_finds_a_pair() {
    let (status, searches) = plan("39");
    assert_eq!(status, Some(0));
    // The units modulo 39 are Z2 x Z12, which has 16 subgroups.
    assert_eq!(searches.iter().filter(|search| search["twist"].is_null()).count(), 16);
    let (mut impossible, mut found) = (0, 0);
    for search in &searches {
        assert_ne!(search["impossible"].is_null(), search["estimate"].is_null(), "{search}");
        let arguments = search["command"].as_str().unwrap().strip_prefix("lp-find ").unwrap();
        let (status, _, notes) = run(env!("CARGO_BIN_EXE_lp-find"), arguments);
        assert!(
            status == Some(1) || status == Some(0) && search["impossible"].is_null(),
            "{search}: {notes}"
        );
        impossible += usize::from(!search["impossible"].is_null());
        found += usize::from(status == Some(0));
    }
    assert!(impossible > 10 && found > 0, "{impossible} impossible, {found} with a pair");
}

#[test]
fn lp_find_takes_the_first_choice_of_lp_plan() {
    let (_, searches) = plan("85");
    let generators = searches[0]["generators"].as_array().unwrap().iter().map(Value::to_string);
    let expected =
        format!("chose length 85, multipliers <{}>", generators.collect::<Vec<_>>().join(", "));
    let (status, _, notes) = run(env!("CARGO_BIN_EXE_lp-find"), "85");
    assert_eq!(status, Some(0));
    assert!(notes.starts_with(&expected), "{notes}");
}

#[test]
fn bad_input_names_its_cause() {
    for (arguments, cause) in
        [("84", "even"), ("85 --multiplier 5", "not a unit"), ("801", "limit is 799")]
    {
        let (status, printed, notes) = run(env!("CARGO_BIN_EXE_lp-plan"), arguments);
        assert_eq!((status, printed.as_str()), (Some(2), ""));
        assert!(notes.contains(cause), "{notes}");
    }
}
