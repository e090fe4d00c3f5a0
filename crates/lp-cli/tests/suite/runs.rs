//! Run folders under signals, kills and a full disk, and lp-runs.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use lp_search::RunStatus;

use crate::common::{Ended, Running, Scratch, let_children_hear_all_signals};

/// Hours of work, which the tests stop at once.
const LONG_SEARCH: &str = "169 --multiplier 22 --all";

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

fn wait_until(is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(300), "it never came to that");
        thread::sleep(Duration::from_millis(5));
    }
}

/// Sends the signal once the search has announced itself.
fn interrupt(command: &mut Command, signal: &str) -> Ended {
    let mut search = Running::start(command);
    search.read_until("kernel");
    search.stop(signal)
}

fn start_quietly(scratch: &Scratch, line: &str) -> Child {
    scratch.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn each_signal_stops_cleanly_and_says_how_to_resume() {
    let_children_hear_all_signals();
    let scratch = Scratch::new();
    for signal in lp_machine::ending_signals().iter().map(i32::to_string) {
        let line = format!("lp-find {LONG_SEARCH} --run-dir run --memory 64M --threads 1");
        interrupt(&mut scratch.command(&line), &signal).expect(3, "run the same command again");
    }
    scratch.run("lp-runs merge run").expect(3, "missing: work in tasks 0-");
}

#[test]
fn a_signal_prints_the_pairs_so_far() {
    let_children_hear_all_signals();
    for signal in ["HUP", "XCPU", "USR2", "QUIT", "ALRM"] {
        let scratch = Scratch::new();
        let search =
            Running::start(&mut scratch.command("lp-find 63 --all --run-dir run --threads 1"));
        let status = || RunStatus::read(scratch.path().join("run"));
        wait_until(|| status().is_ok_and(|status| !status.outcome().classes.is_empty()));
        let printed = search.stop(signal).expect(3, "unfinished: at least");
        assert_eq!(printed, scratch.run("lp-runs merge run").expect(3, ""));
        assert!(!printed.is_empty());
    }
}

#[test]
fn a_hangup_is_ignored_under_nohup() {
    let (scratch, program) = (Scratch::new(), env!("CARGO_BIN_EXE_lp-find"));
    let mut command = scratch.program("nohup");
    command.args([program, "129", "--multiplier", "49", "--all"]);
    interrupt(&mut command, "HUP").expect(0, "exhaustive: 2 classes");
}

#[test]
fn a_stop_says_truly_whether_work_was_kept() {
    let scratch = Scratch::new();
    let line =
        format!("lp-find {LONG_SEARCH} --run-dir long --memory 64M --threads 1 --time-limit 1s");
    let ended = scratch.run(&line);
    assert!(!ended.err.contains("is kept"), "{ended:?}");
    ended.expect(3, "give a longer --time-limit");

    let search =
        Running::start(&mut scratch.command("lp-find 55 --all --run-dir short --threads 1"));
    wait_until(|| {
        RunStatus::read(scratch.path().join("short"))
            .is_ok_and(|status| status.share_done() > Some(0.0))
    });
    search.stop("TERM").expect(3, "the work is kept in short");
}

#[test]
fn kills_at_random_moments_lose_nothing() {
    survives_kills("45 --all --route 2", "tasks at", "--memory 16M --kernel portable");
}

#[test]
fn kills_and_a_small_budget_lose_nothing_of_a_stream() {
    survives_kills("95 --multiplier 39 --all", "tasks streamed", "--memory 64M");
}

fn survives_kills(search: &str, route: &str, last_flags: &str) {
    let scratch = Scratch::new();
    let start = Instant::now();
    let expected = scratch.run(&format!("lp-find {search} --threads 1")).expect(0, route);
    let undisturbed = start.elapsed();

    let share = || RunStatus::read(scratch.path().join("run")).ok()?.share_done();
    let fractions = [0.0, 0.02, 0.21, 0.07, 0.13, 0.01, 0.17, 0.04, 0.26, 0.10];
    for (seed, fraction) in fractions.into_iter().enumerate() {
        // With a fast kernel, the run that must be killed midway can end just after its first record.
        let kernel = if seed == 1 { " --kernel portable" } else { "" };
        let line = format!(
            "lp-find {search} --run-dir run --threads {} --seed {seed}{kernel}",
            1 + seed % 2
        );
        let mut child = start_quietly(&scratch, &line);
        thread::sleep(undisturbed.mul_f64(fraction));
        // One kill is sure to come in mid-run, whatever the speed of the machine.
        if seed == 1 {
            wait_until(|| share() > Some(0.0));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        if seed == 1 {
            let so_far = scratch.run("lp-runs merge run").expect(3, "missing: work in task");
            assert!(so_far.lines().all(|pair| expected.contains(pair)));
        }
    }
    let line = format!("lp-find {search} --run-dir run {last_flags}");
    assert_eq!(scratch.run(&line).expect(0, "resuming after"), expected);
    assert_eq!(scratch.run("lp-runs merge run").expect(0, "exhaustive"), expected);
}

#[test]
fn a_full_disk_leaves_no_part_of_a_list_of_compressions() {
    let scratch = Scratch::new();
    let ended = scratch.run_with_little_space("lp-find 33 --save-compressed list.txt", 1);
    ended.expect(2, "cannot write list.txt: File too large");
    assert_eq!(files(scratch.path()).len(), 0);
}

#[test]
fn a_full_disk_is_an_error_and_the_run_resumes_when_there_is_space() {
    let scratch = Scratch::new();
    let expected = scratch.run("lp-find 35 --all").expect(0, "829 classes");
    let line = "lp-find 35 --all --run-dir run";
    let limited = |blocks| scratch.run_with_little_space(line, blocks);
    limited(0).expect(2, "cannot write run/search.json");
    assert_eq!(files(&scratch.path().join("run")).len(), 0);
    for blocks in [2, 9, 40] {
        let printed = limited(blocks).expect(2, ".journal: File too large");
        let recorded = scratch.run("lp-runs merge run").expect(3, "cut short");
        assert!(recorded.lines().all(|pair| printed.contains(pair)) && !recorded.is_empty());
        assert!(printed.lines().all(|pair| expected.contains(pair)));
    }
    assert_eq!(scratch.run(line).expect(0, "exhaustive"), expected);
    assert_eq!(scratch.run("lp-runs merge run").expect(0, "exhaustive"), expected);
}

#[test]
fn processes_may_race_for_a_new_folder_and_for_one_shard() {
    let scratch = Scratch::new();
    let start = |shard| {
        start_quietly(&scratch, &format!("lp-find 35 --all --run-dir a/b --shard {shard}/2"))
    };
    for mut child in [0, 0, 1, 0, 1].map(start) {
        assert_eq!(child.wait().unwrap().code(), Some(0));
    }
    let merged = scratch.run("lp-runs merge a/b");
    assert!(!merged.err.contains("warning"), "{}", merged.err);
    assert_eq!(merged.expect(0, "exhaustive"), scratch.run("lp-find 35 --all").out);
}

#[test]
fn status_and_merge_name_the_missing_shards() {
    let scratch = Scratch::new();
    let shard = |index| format!("lp-find 33 --all --run-dir run --shard {index}/8");
    for index in [2, 5, 6] {
        scratch.run(&shard(index)).expect(0, "lp-runs merge run");
    }
    let so_far = scratch.run("lp-runs merge run").expect(3, "shards 0-1,3-4,7 of 8 (37.5% done)");
    let status = scratch.run("lp-runs status run").expect(0, "");
    for row in ["state           unfinished", "done            37.5%", "shards 0-1,3-4,7", "left"] {
        assert!(status.contains(row), "{status}");
    }
    assert!(!so_far.is_empty() && status.ends_with(&so_far));

    let whole = scratch.run("lp-find 33 --all --run-dir run").expect(0, "resuming after");
    assert_eq!(whole, scratch.run("lp-find 33 --all").expect(0, "287 classes"));
    assert!(scratch.run("lp-runs status run").expect(0, "").contains("done            100.0%"));
}

#[test]
fn folders_of_format_1_have_the_status_that_their_release_printed() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../lp-search/tests/data");
    let (scratch, mut count) = (Scratch::new(), 0);
    for folder in fs::read_dir(data).unwrap().map(|entry| entry.unwrap().path()) {
        let Ok(expected) = fs::read_to_string(folder.join("status.txt")) else { continue };
        let run = |action| Ended::from(scratch.command(action).arg(&folder).output().unwrap());
        assert_eq!(run("lp-runs status").expect(0, ""), expected, "{}", folder.display());
        let pairs = expected.split_once("\nclasses").unwrap().1.split_once('\n').unwrap().1;
        let status = if expected.contains("unfinished") { 3 } else { pairs.is_empty().into() };
        assert_eq!(run("lp-runs merge").expect(status, ""), pairs);
        count += 1;
    }
    assert_eq!(count, 9);
}

#[test]
fn only_the_merge_says_that_there_is_no_pair() {
    for (search, reason) in [("115 --multiplier 91", "length 23"), ("11 --multiplier -1", "no two")]
    {
        let scratch = Scratch::new();
        for shard in ["0/2", "1/2", "0/1"] {
            let ended =
                scratch.run(&format!("lp-find {search} --all --run-dir run --shard {shard}"));
            assert!(
                !ended.err.contains("no pair") && !ended.err.contains("exhaustive"),
                "{ended:?}"
            );
            assert_eq!(ended.expect(0, "shard finished"), "");
        }
        assert_eq!(scratch.run("lp-runs merge run").expect(1, reason), "");
    }
}

#[test]
fn folders_that_do_not_fit_are_refused_and_left_untouched() {
    let scratch = Scratch::new();
    scratch.run("lp-find 25 --all --run-dir run --shard 0/2").expect(0, "");
    let refused = |line: &str, cause: &str| {
        let before = files(&scratch.path().join("run"));
        assert_eq!(scratch.run(line).expect(2, cause), "");
        assert!(files(&scratch.path().join("run")) == before, "{line}");
    };
    let others = ["27 --all", "25 --multiplier 1", "25 --all --multiplier 6"];
    let conditions =
        ["--no-reversal", "--balanced", "--twist 2"].map(|flag| format!("25 --all {flag}"));
    for other in others.into_iter().chain(conditions.iter().map(String::as_str)) {
        refused(&format!("lp-find {other} --run-dir run"), "there: all classes of length 25, no");
    }

    let path = scratch.path().join("run/search.json");
    let manifest = fs::read_to_string(&path).unwrap();
    let changes = [
        (r#"{"format": 4, "all": "new"}"#.to_owned(), "has format 4"),
        (manifest.replace("\"length\":25", "\"length\":27"), "search.json is damaged"),
        (manifest[..100].to_owned(), "search.json is damaged"),
    ];
    for (text, cause) in changes {
        scratch.write("run/search.json", &text);
        for line in ["lp-find 25 --all --run-dir run", "lp-runs status run", "lp-runs merge run"] {
            refused(line, cause);
        }
    }
    fs::remove_file(path).unwrap();
    refused("lp-find 25 --all --run-dir run", "it is missing");
    refused("lp-runs merge run", "not a run folder");
    scratch.write("file", "");
    refused("lp-find 25 --all --run-dir file", "cannot read file");
}

/// A folder with a stand-in for Slurm's `scontrol`, and a `PATH` that starts with it.
fn with_scontrol(body: &str) -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write("scontrol", &format!("#!/bin/sh\n{body}\n"));
    let file = File::open(scratch.path().join("scontrol")).unwrap();
    file.set_permissions(fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", scratch.path().display(), env::var("PATH").unwrap());
    (scratch, path)
}

fn array_task(scratch: &Scratch, path: &str, task: u32) -> Command {
    let mut bash = scratch.program("bash");
    bash.arg(scratch.path().join("job.sh")).current_dir("/").env("PATH", path);
    bash.env("SLURM_ARRAY_JOB_ID", "77").env("SLURM_ARRAY_TASK_ID", task.to_string());
    bash.envs([("SLURM_CPUS_PER_TASK", "1"), ("SLURM_MEM_PER_NODE", "256")]);
    bash
}

#[test]
fn a_job_covers_every_shard_within_the_array_limit_and_keeps_paths_as_text() {
    let config = "MaxArraySize   = 50\nSchedulerParameters = defer,max_array_tasks=4,nohold";
    let (scratch, path) = with_scontrol(&format!("echo '{config}'"));
    let folder = "it's \"$HOME\" `false` $(false) *;\\\n#SBATCH --mem=1";
    let mut writer = scratch.command("lp-runs slurm --shards 7 --time 90m -- 25 --all --run-dir");
    let script = Ended::from(writer.arg(folder).env("PATH", &path).output().unwrap());
    let script = script.expect(0, "up to 2 shards in turn");
    for option in ["array=0-3", "cpus-per-task=4", "time=90", "requeue"] {
        assert!(script.contains(&format!("\n#SBATCH --{option}\n")), "{script}");
    }
    scratch.write("job.sh", &script);
    for task in 0..4 {
        Ended::from(array_task(&scratch, &path, task).output().unwrap())
            .expect(0, "shard finished");
    }
    let merged = Ended::from(scratch.command("lp-runs merge").arg(folder).output().unwrap());
    assert_eq!(merged.expect(0, "exhaustive"), scratch.run("lp-find 25 --all").out);
}

#[test]
fn a_job_asks_for_memory_by_task_or_by_core_or_not_at_all() {
    for (flags, request) in [
        ("", None),
        ("--memory 1.5G", Some("#SBATCH --mem=1536M")),
        ("--memory-per-core 64M", Some("#SBATCH --mem-per-cpu=64M")),
        ("--cores 8 --mem-per-cpu 2G", Some("#SBATCH --mem-per-cpu=2048M")),
    ] {
        let line = format!(
            "lp-runs slurm --shards 2 --max-array-size 9 {flags} -- 25 --all --run-dir run"
        );
        let script = Scratch::new().run(&line).expect(0, "");
        let requests = Vec::from_iter(script.lines().filter(|line| line.contains("--mem")));
        assert_eq!(requests, Vec::from_iter(request));
    }
}

#[test]
fn a_job_requeues_itself_only_at_the_warning_of_its_time_limit() {
    let (scratch, path) = with_scontrol(r#"echo "scontrol $*""#);
    let line =
        format!("lp-runs slurm --shards 9 --max-array-size 9 -- {LONG_SEARCH} --run-dir run");
    scratch.write("job.sh", &scratch.run(&line).expect(0, "sbatch"));
    let cases = [("USR1", "0", "scontrol requeue 77_5\n"), ("TERM", "0", ""), ("USR1", "100", "")];
    for (signal, restarts, call) in cases {
        let ended =
            interrupt(array_task(&scratch, &path, 5).env("SLURM_RESTART_COUNT", restarts), signal);
        assert_eq!(ended.expect(3, "stopped before the end"), call);
    }
}

#[test]
fn a_job_that_cannot_work_is_not_written() {
    let cases = [
        ("--shards 0 -- 25 --all --run-dir run", "from 1 to"),
        ("--shards 2 --time 5m -- 25 --all --run-dir run", "at least 10m"),
        ("--shards 2 --memory 64M -- 25 --all --run-dir run", "at least 256M"),
        ("--shards 2 --memory-per-core 63M -- 25 --all --run-dir run", "at least 256M"),
        ("--shards 2 --mem 1G --mem-per-cpu 1G -- 25 --all --run-dir run", "cannot be used with"),
        ("--shards 2 -- 25 --all", "give --run-dir"),
        ("--shards 2 -- 25 --run-dir run", "give --multiplier"),
        ("--shards 2 -- 24 --all --run-dir run", "even"),
        ("--shards 2 -- 25 --multiplier 5 --run-dir run", "not a unit"),
        ("--shards 2 -- 25 --all --run-dir run --threads 2", "give --cores"),
        ("--shards 2 -- 25 --all --run-dir run --shard 0/2", "give --shards"),
        ("--shards 2 -- 25 --all --run-dir run --compressed -", "no standard input"),
        ("--shards 2 -- 199 --all --run-dir run", "hopeless"),
        ("--shards 2 -- 25 --all --run-dir run --route 9", "no route 9"),
        ("--shards 2 -- 25 --all --run-dir other", "holds another search"),
        ("--shards 2 -- 13 --all --no-reversal --run-dir other", "holds another search"),
    ];
    let scratch = Scratch::new();
    scratch.run("lp-find 13 --all --run-dir other").expect(0, "");
    for (arguments, cause) in cases {
        let line = format!("lp-runs slurm --max-array-size 9 {arguments}");
        assert_eq!(scratch.run(&line).expect(2, cause), "");
    }
    scratch
        .run("lp-runs slurm --shards 2 --max-array-size 9 -- 25 --all --run-dir run")
        .expect(0, "");
    assert!(!scratch.path().join("run").exists());
}
