//! `netcod sweep` on this machine. scripts/slurm-test tries it on Slurm.

mod faults;
mod files;
mod slurm;

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::support::{Outcome, Scratch};

/// Runs of a few milliseconds. Keys may follow in `[set]`.
const TINY: &str = "scenario = \"butterfly\"\nseeds = 2\n[set]\nworkload.file_packets = 200\n";
const GRID: &str =
    "[grid]\npolicy = [\"lce-lru\", \"no-cache\"]\nlinks.delay = [\"1ms\", \"9ms\"]\n";
const SWEEP: &str = "sweep grid.toml --out out";
const LINE: &str =
    "router\nS NA 0 0\nR NA 1 0\nC NA 2 0\nlink\nS R 5Mbps 1 1ms 100\nR C 5Mbps 1 1ms 100\n";

fn with_sweep(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("grid.toml", text);
    scratch
}

fn rows(scratch: &Scratch, out: &str) -> Vec<BTreeMap<String, String>> {
    let reader = csv::Reader::from_path(scratch.path(out).join("results.csv"));
    reader.unwrap().deserialize().map(Result::unwrap).collect()
}

fn column(scratch: &Scratch, name: &str) -> Vec<String> {
    let cell = |row: &BTreeMap<String, String>| row[name].clone();
    rows(scratch, "out").iter().map(cell).collect()
}

/// Each finished run's summary as a file on the disk. A repeated run would be another file.
fn finished(scratch: &Scratch) -> BTreeMap<String, (u64, i64, i64)> {
    let runs = fs::read_dir(scratch.path("out/runs")).into_iter().flatten();
    runs.filter_map(|run| {
        let run = run.ok()?;
        let file = fs::metadata(run.path().join("summary.json")).ok()?;
        let identity = (file.ino(), file.mtime(), file.mtime_nsec());
        Some((run.file_name().into_string().ok()?, identity))
    })
    .collect()
}

#[test]
fn each_row_is_what_netcod_run_gives_for_its_labels() {
    let scratch = with_sweep(&format!("{TINY}{GRID}"));
    scratch.netcod(SWEEP).exits(0, &["8 to do", "left", "8/8"]);
    assert_eq!(column(&scratch, "seed").concat(), "12121212");
    assert_eq!(
        column(&scratch, "links.delay").concat(),
        "1ms1ms9ms9ms".repeat(2)
    );
    let index = scratch.json("out/sweep.json");
    for (row, entry) in rows(&scratch, "out")
        .iter()
        .zip(index["runs"].as_array().unwrap())
    {
        let (policy, delay, seed) = (&row["policy"], &row["links.delay"], &row["seed"]);
        scratch
            .netcod(&format!(
                "run butterfly --set workload.file_packets=200 --policy {policy} \
                 --set links.delay={delay} --seed {seed} --out alone"
            ))
            .succeeds();
        assert!(scratch.files("alone") == scratch.files(&format!("out/{}", row["folder"])));
        let summary = scratch.json("alone/summary.json");
        for (key, value) in summary.as_object().unwrap() {
            if ["startup_mean_seconds", "stalls", "stall_seconds"].contains(&key.as_str()) {
                assert_eq!(row[key], "", "files have no {key}");
            } else if value.is_number() {
                assert_eq!(row[key], value.to_string(), "{key}");
            }
        }
        let labels = serde_json::json!({"policy": policy, "links.delay": delay});
        assert_eq!(entry["labels"], labels);
        assert_eq!(entry["folder"], row["folder"]);
    }
    assert!(!scratch.path("out/pending").exists());
}

#[test]
fn the_number_of_jobs_changes_no_byte() {
    let scratch = with_sweep(&format!("{TINY}{GRID}"));
    scratch
        .netcod("sweep grid.toml --jobs 1 --out one")
        .succeeds();
    scratch
        .netcod("sweep grid.toml --jobs 5 --out five")
        .succeeds();
    assert!(scratch.files("one") == scratch.files("five"));
}

#[test]
fn a_wider_grid_runs_only_what_is_new_and_identical_points_run_once() {
    let scratch = with_sweep(&format!("{TINY}[grid]\ncapacity = [1000]"));
    scratch.netcod(SWEEP).succeeds();
    let before = finished(&scratch);
    scratch.write(
        "grid.toml",
        format!("{TINY}[grid]\ncapacity = [5, 1000, \"1K\"]"),
    );
    scratch
        .netcod(SWEEP)
        .exits(0, &["2 finished earlier, 2 to do"]);
    assert_eq!(column(&scratch, "capacity").join(" "), "5 5 1000 1000");
    let after = finished(&scratch);
    assert_eq!(after.len(), 4);
    assert!(before.iter().all(|(id, file)| after[id] == *file));
}

#[test]
fn a_changed_scenario_topology_or_program_is_run_anew() {
    let scratch = Scratch::new();
    let scenario = "duration = 5\ntopology.file = \"net.txt\"\n[workload]\nkind = \"files\"\n";
    scratch.write("in/grid.toml", "scenario = \"own/line.toml\"");
    scratch.write("in/own/line.toml", format!("{scenario}file_packets = 200"));
    scratch.write("in/own/net.txt", LINE);
    let sweep = |words| {
        scratch
            .netcod("sweep in/grid.toml --out out")
            .exits(0, &[words]);
        column(&scratch, "download_mean_seconds")
    };
    let first = sweep("1 to do");
    scratch.write("in/own/net.txt", LINE.replace("5Mbps", "2Mbps"));
    assert_ne!(sweep("1 to do"), first);
    scratch.write("in/own/net.txt", format!("# The first again\n{LINE}"));
    assert_eq!(sweep("0 to do"), first);
    scratch.write("in/own/line.toml", format!("{scenario}file_packets = 300"));
    assert_ne!(sweep("1 to do"), first);

    // A shell makes the copy: a file that this process had open for writing may refuse to run.
    let other_build = "cp \"$0\" other && echo >>other && ./other sweep in/grid.toml --out out";
    Outcome::of(&mut shell(&scratch, other_build)).exits(0, &["1 to do"]);
}

#[test]
fn grids_add_up_and_a_table_sets_keys_together() {
    let grids = "[[grid]]\npolicy = \"no-cache\"\n[[grid]]\ncapacity = [7]\n\
                 protocol = [{generation_size = 8, packet_size = 500}, {generation_size = 16}]";
    let scratch = with_sweep(&format!("{}{grids}", TINY.replace("= 2\n", "= [9]\n")));
    scratch.netcod(SWEEP).succeeds();
    assert_eq!(
        column(&scratch, "policy"),
        ["no-cache", "lce-lru", "lce-lru"]
    );
    assert_eq!(column(&scratch, "seed").concat(), "999");
    assert_eq!(column(&scratch, "protocol")[0], "");
    let expected = [(32, 1380), (8, 500), (16, 1380)];
    for (folder, (generation, size)) in column(&scratch, "folder").iter().zip(expected) {
        let resolved = scratch.read(&format!("out/{folder}/scenario.toml"));
        let keys = format!("packet_size = {size}\ngeneration_size = {generation}\n");
        assert!(resolved.contains(&keys), "{resolved}");
    }
}

#[test]
fn a_mean_over_nothing_is_an_empty_cell_and_a_measured_zero_is_not() {
    let grid = "scenario = 'line.toml'\n[grid]\nduration = ['1ms', '8s']";
    let scratch = with_sweep(grid);
    scratch.write("line.toml", "policy = 'no-cache'\npayload = 'coefficients'\ntopology.file = 'net.txt'\nnodes = { sources = 'S', clients = 'C' }");
    scratch.write("net.txt", LINE);
    scratch.netcod(SWEEP).succeeds();
    for name in [
        "goodput_mean_bps",
        "download_mean_seconds",
        "startup_mean_seconds",
        "share_1080p",
        "source_load_reduction",
        "hit_rate",
    ] {
        let cells = column(&scratch, name);
        assert!(
            cells[0].is_empty() && !cells[1].is_empty(),
            "{name}: {cells:?}"
        );
    }
    assert_eq!(column(&scratch, "hit_rate_edge"), ["", "0.0"]);
    assert_eq!(column(&scratch, "hit_rate_core"), ["", ""]);
}

#[test]
fn a_value_in_two_spellings_has_one_row() {
    for (grid, rows, words) in [
        (
            "[grid]\npolicy = ['LCE-LRU', 'lce-lru']",
            2,
            "left out (and 1 more",
        ),
        ("[grid]\nlinks.delay = ['1ms', 0.001, '2ms']", 4, "left out"),
        (
            "[[grid]]\ncapacity = 5\n[[grid]]\ncapacity = [5, 6]",
            4,
            "left out",
        ),
        ("[grid]\ntopology.clients = [1, 2]", 4, "counts it twice"),
    ] {
        let scratch = with_sweep(&format!("{TINY}{grid}"));
        scratch.netcod(SWEEP).exits(0, &[words]);
        assert_eq!(column(&scratch, "seed").len(), rows, "{grid}");
    }
    let scratch = with_sweep(&TINY.replace("= 2\n", "= [1, '01', 1.0]\n"));
    scratch.netcod(SWEEP).exits(0, &["left out"]);
    assert_eq!(column(&scratch, "seed"), ["1"]);
}

/// Runs `script` in the scratch folder, with the program as `$0`.
fn shell(scratch: &Scratch, script: &str) -> std::process::Command {
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_netcod")]);
    command.current_dir(scratch.path(""));
    command
}
