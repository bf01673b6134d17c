//! Kills, crashes, full disks, damage and rivals.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use super::*;

/// The second of its three runs takes long, so a test always finds it under way.
const WITH_A_LONG_RUN: &str = "scenario = \"butterfly\"\n[set]\n\
    workload = { arrivals = \"uniform\", rate = 1, file_packets = 400, files = 1000 }\n\
    [grid]\nduration = [1, 1000000, 2]";

fn start(scratch: &Scratch, arguments: &str) -> Child {
    let mut command = scratch.command(arguments);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    // Tests that a script starts in the background inherit an ignored Ctrl-C.
    let heed_ctrl_c = || {
        // SAFETY: the default action runs no code of ours.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(heed_ctrl_c) };
    command.process_group(0).spawn().unwrap()
}

fn wait_for<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "it hangs");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A process's state and parent, while it exists.
fn status(process: &str) -> Option<(String, String)> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ').map(str::to_owned);
    fields.next().zip(fields.next())
}

/// Starts [`WITH_A_LONG_RUN`], and gives the sweep and the process of its long run.
fn start_until_the_long_run(scratch: &Scratch) -> (Child, String) {
    let sweep = start(scratch, "sweep grid.toml --jobs 1 --out out");
    wait_for(|| (fs::read_dir(scratch.path("out/runs")).ok()?.count() == 2).then_some(()));
    let processes = fs::read_dir("/proc").unwrap().flatten();
    let mut names = processes.filter_map(|entry| entry.file_name().into_string().ok());
    let is_child = |name: &String| status(name).is_some_and(|(_, of)| of == sweep.id().to_string());
    let worker = names.find(is_child).unwrap();
    (sweep, worker)
}

fn signal(scratch: &Scratch, name: &str, target: &str) {
    Outcome::of(&mut shell(scratch, &format!("kill -s {name} -- {target}"))).succeeds();
}

#[test]
fn a_stopped_sweep_leaves_no_process_and_repeats_no_finished_run() {
    // Ctrl-C goes to the whole group, and a kill to the sweep alone.
    for (name, group) in [("INT", "-"), ("KILL", "")] {
        let scratch = with_sweep(WITH_A_LONG_RUN);
        let (mut sweep, worker) = start_until_the_long_run(&scratch);
        signal(&scratch, name, &format!("{group}{}", sweep.id()));
        assert!(!wait_for(|| sweep.try_wait().unwrap()).success());
        wait_for(|| {
            status(&worker)
                .is_none_or(|(state, _)| state == "Z")
                .then_some(())
        });
        let before = finished(&scratch);
        assert_eq!(before.len(), 1);
        assert!(!scratch.path("out/results.csv").exists());
        for folder in ["out", "."] {
            scratch
                .netcod(&format!("report {folder} --out page"))
                .exits(0, &["2 runs in pending/ have not finished"]);
        }

        scratch.write("grid.toml", WITH_A_LONG_RUN.replace("1000000, ", ""));
        scratch
            .netcod(SWEEP)
            .exits(0, &["1 finished earlier, 1 to do"]);
        let after = finished(&scratch);
        assert!(before.iter().all(|(id, file)| after[id] == *file));
    }
}

#[test]
fn a_run_that_dies_is_named_and_the_rest_go_on() {
    for (name, cause) in [("KILL", "lack of memory"), ("ABRT", "SIGABRT")] {
        let scratch = with_sweep(WITH_A_LONG_RUN);
        let (sweep, worker) = start_until_the_long_run(&scratch);
        signal(&scratch, name, &worker);
        let output = sweep.wait_with_output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        for words in ["duration = 1000000, seed = 1", cause, "1 of 3 runs failed"] {
            assert!(said.contains(words), "{said}");
        }
        assert_eq!(column(&scratch, "status"), ["done", "failed", "done"]);
        assert_eq!(column(&scratch, "policy"), ["lce-lru"; 3]);
        assert_eq!(column(&scratch, "hit_rate")[1], "");
        assert_eq!(scratch.json("out/sweep.json")["runs"][1]["failed"], true);
    }
}

#[test]
fn a_damaged_run_is_kept_aside_and_run_again() {
    let scratch = with_sweep(&format!("{TINY}{GRID}"));
    scratch.netcod(SWEEP).succeeds();
    let table = scratch.read("out/results.csv");
    let folders = column(&scratch, "folder");
    let file = |run: usize, name| format!("out/{}/{name}", folders[run]);
    let edited = scratch.read(&file(0, "summary.json")).replace("0.", "1.");
    scratch.write(&file(0, "summary.json"), &edited);
    scratch.write(&file(1, "clients.csv"), "");
    fs::remove_file(scratch.path(&file(2, "links.csv"))).unwrap();
    scratch.write(&file(3, ".netcod-result"), "rubbish");
    fs::remove_file(scratch.path(&file(4, ".netcod-result"))).unwrap();
    let other_run = format!("run butterfly --duration 1 --out {}", file(5, ""));
    scratch.netcod(&other_run).succeeds();
    scratch.write("out/sweep.json", "{");

    let words = [
        "summary.json",
        "clients.csv",
        "links.csv",
        "another run",
        "6 to do",
    ];
    scratch.netcod(SWEEP).exits(0, &words);
    assert_eq!(scratch.read("out/results.csv"), table);
    let kept = file(0, "summary.json").replace("runs", "damaged");
    assert_eq!(
        scratch.read(&kept.replace("/summary", "-1/summary")),
        edited
    );
}

#[test]
fn a_full_disk_leaves_the_earlier_result_whole() {
    let scratch = with_sweep(TINY);
    scratch.netcod(SWEEP).succeeds();
    let (earlier, runs) = (scratch.files("out"), finished(&scratch));
    scratch.write("grid.toml", format!("{TINY}{GRID}"));
    // In blocks of 512 bytes: too little for a run's input, and then only for the table.
    for blocks in [1, 4] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {SWEEP}");
        Outcome::of(&mut shell(&scratch, &script)).exits(1, &["cannot write"]);
        assert!(scratch.files("out") == earlier);
    }
    scratch.netcod(SWEEP).succeeds();
    assert_eq!(column(&scratch, "status"), ["done"; 8]);
    assert!(
        runs.iter()
            .all(|(id, file)| finished(&scratch)[id] == *file)
    );
}

#[test]
fn sweeps_into_one_folder_do_not_damage_each_other() {
    let scratch = with_sweep(&format!("{TINY}{GRID}"));
    scratch.write(
        "more.toml",
        format!("{TINY}{GRID}").replace("= 2\n", "= 3\n"),
    );
    let files = ["grid.toml", "more.toml", "more.toml"];
    let sweeps = files.map(|file| start(&scratch, &format!("sweep {file} --out out")));
    for sweep in sweeps {
        let output = sweep.wait_with_output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert!(
            !String::from_utf8_lossy(&output.stderr).contains("failed"),
            "{output:?}"
        );
    }
    assert!(!scratch.path("out/damaged").exists());
    let shared = scratch.files("out");
    scratch.netcod("sweep grid.toml --out grid").succeeds();
    scratch.netcod("sweep more.toml --out more").succeeds();
    assert!([scratch.files("grid"), scratch.files("more")].contains(&shared));
    scratch
        .netcod("sweep more.toml --out out")
        .exits(0, &["12 finished earlier"]);
}

#[test]
fn a_users_table_and_a_newer_index_are_refused_before_any_run() {
    let scratch = with_sweep(TINY);
    scratch.write("out/results.csv", "mine");
    scratch
        .netcod(SWEEP)
        .exits(2, &["results.csv is in the way"]);
    assert_eq!(scratch.read("out/results.csv"), "mine");
    assert!(finished(&scratch).is_empty());

    scratch.netcod("sweep grid.toml --out new").succeeds();
    scratch.write("new/sweep.json", "{\"format\": 2}");
    scratch
        .netcod("sweep grid.toml --out new")
        .exits(2, &["format 2", "sweep.json"]);
}

#[test]
fn a_worker_whose_run_another_sweep_has_done_succeeds() {
    let scratch = with_sweep(TINY);
    scratch.netcod(SWEEP).succeeds();
    let id = finished(&scratch).into_keys().next().unwrap();
    let mut command = scratch.command(&format!("sweep-part run out {id}"));
    let mut worker = command.stdin(Stdio::piped()).spawn().unwrap();
    let _lifeline = worker.stdin.take();
    assert!(worker.wait().unwrap().success());
}

#[test]
fn the_runs_own_errors_are_shown_when_the_table_cannot_be_written() {
    let tiny = TINY.replace("seeds = 2", "seeds = 24");
    let scratch = with_sweep(&format!("{tiny}output.traces = true"));
    let script = format!("ulimit -f 4; exec \"$0\" {SWEEP}");
    Outcome::of(&mut shell(&scratch, &script))
        .exits(1, &["the run with seed = 1: ", "File too large"]);
    assert!(!scratch.path("out/results.csv").exists());
}
