//! What earlier releases stored must open whole, and repeat with the same figures.
//!
//! `samples/sweep-1` was written by 6e48066, and `samples/ac9c49c` by that release. Never make them anew.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use netcod::sim::results::{Results, Summary};
use serde_json::Value;

use crate::support::Scratch;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const SWEEPS: [&str; 2] = ["sweep-1", "ac9c49c/sweep"];

pub fn sample(name: &str) -> PathBuf {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    samples.join(name)
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// A scratch folder in which `stored` is a copy of this folder.
fn with_copy_of(folder: &Path) -> Scratch {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in entries(from) {
            let to = to.join(entry.file_name().unwrap());
            match entry.is_dir() {
                true => copy(&entry, &to),
                false => _ = fs::copy(&entry, &to).unwrap(),
            }
        }
    }
    let scratch = Scratch::new();
    copy(folder, &scratch.path("stored"));
    scratch
}

fn stored_runs() -> Vec<PathBuf> {
    let mut runs = vec![sample("ac9c49c/run")];
    for sweep in SWEEPS {
        runs.extend(entries(&sample(sweep).join("runs")));
    }
    assert_eq!(runs.len(), 5);
    runs
}

/// The values in a JSON object by their keys, or in a CSV file by their rows and columns.
fn figures(file: &Path) -> BTreeMap<String, String> {
    let text = fs::read_to_string(file).unwrap();
    if text.starts_with('{') {
        let object: BTreeMap<String, Value> = serde_json::from_str(&text).unwrap();
        let pair = |(key, value): (String, Value)| (key, value.to_string());
        return object.into_iter().map(pair).collect();
    }
    let mut figures = BTreeMap::new();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows: Vec<BTreeMap<String, String>> = reader.deserialize().map(Result::unwrap).collect();
    figures.insert("rows".to_owned(), rows.len().to_string());
    for (number, row) in rows.into_iter().enumerate() {
        let pair = |(column, cell)| (format!("{column} in row {number}"), cell);
        figures.extend(row.into_iter().map(pair));
    }
    figures
}

/// The figures of a stored file that today's lacks or has changed. Today's may have more.
fn lost_or_changed(stored: &Path, today: &Path) -> Vec<String> {
    let (mut stored, today) = (figures(stored), figures(today));
    stored.retain(|key, value| today.get(key) != Some(value));
    stored.into_keys().collect()
}

#[test]
fn a_stored_run_opens_whole_and_repeats_with_every_figure() {
    for run in stored_runs() {
        let scratch = with_copy_of(&run);
        scratch
            .netcod("run stored/scenario.toml --out again")
            .succeeds();
        let [stored, again] = ["stored", "again"].map(|name| scratch.path(name));
        for (name, bytes) in scratch.files("stored") {
            if name.ends_with(".csv") || name.ends_with(".json") {
                let lost = lost_or_changed(&stored.join(&name), &again.join(&name));
                assert_eq!(lost, [""; 0], "{name} of {run:?}");
            } else if name.ends_with(".txt") {
                let is_same = fs::read(again.join(&name)).unwrap() == bytes;
                assert!(is_same, "{name} of {run:?}");
            }
        }

        // Programs rely on this, though the two have other versions and today's has more figures.
        let [stored, again] = [stored, again].map(|dir| Results::read(dir).unwrap());
        assert_eq!(stored, again);
        let versions = [stored.summary.version(), again.summary.version()];
        assert_eq!(versions, [None, Some(VERSION)]);
        assert_eq!(scratch.json("again/summary.json")["version"], VERSION);

        // Reading has dropped nothing.
        scratch.write("read.json", serde_json::to_string(&stored.summary).unwrap());
        let lost = lost_or_changed(&run.join("summary.json"), &scratch.path("read.json"));
        assert_eq!(lost, [""; 0], "{run:?}");
    }
}

#[test]
fn a_lost_figure_or_column_is_seen_here_though_the_results_are_equal() {
    let run = sample("ac9c49c/run");
    let scratch = with_copy_of(&run);
    let mut summary = scratch.json("stored/summary.json");
    summary.as_object_mut().unwrap().remove("link_repairs");
    scratch.write("stored/summary.json", summary.to_string());
    let links = scratch.read("stored/links.csv");
    scratch.write("stored/links.csv", links.replace("utilisation", "load"));

    let copy = scratch.path("stored");
    assert_eq!(Results::read(&run).unwrap(), Results::read(&copy).unwrap());
    let lost = |name| lost_or_changed(&run.join(name), &copy.join(name));
    assert_eq!(lost("summary.json"), ["link_repairs"]);
    assert!(lost("links.csv").contains(&"utilisation in row 0".to_owned()));
}

#[test]
fn stored_runs_and_sweeps_are_reported_with_no_warning() {
    for (name, words) in [
        ("ac9c49c/run", ["lcd-sieve", "(medium 1)"]),
        ("ac9c49c/sweep", ["coded", "uncoded"]),
        ("sweep-1", ["lce-lru", "no-cache"]),
    ] {
        let scratch = with_copy_of(&sample(name));
        let said = scratch.netcod("report stored").succeeds().stderr;
        assert!(!said.contains("warning"), "{name}: {said}");
        let page = scratch.read("stored/report.html");
        assert!(words.iter().all(|word| page.contains(word)), "{name}");
    }
}

#[test]
fn a_report_takes_runs_of_two_versions_for_seeds_of_one_setting() {
    let figures = |first_is_stored: bool| {
        let scratch = with_copy_of(&sample("ac9c49c/run"));
        for seed in [1, 2] {
            let run = format!("run stored/scenario.toml --seed {seed} --out runs/{seed}");
            scratch.netcod(&run).succeeds();
        }
        if first_is_stored {
            fs::remove_dir_all(scratch.path("runs/1")).unwrap();
            fs::rename(scratch.path("stored"), scratch.path("runs/1")).unwrap();
        }
        scratch.netcod("report runs").succeeds();
        scratch.files("runs/figures")
    };
    let mixed = figures(true);
    assert!(!mixed.is_empty() && mixed == figures(false));
}

/// A run's id covers the program's bytes, so no build reuses another's runs. It must keep them.
#[test]
fn a_stored_sweep_runs_again_in_its_folder_and_is_then_reused() {
    const SWEEP: &str = "sweep stored/sweep.toml --out stored";
    for name in SWEEPS {
        let scratch = with_copy_of(&sample(name));
        let said = scratch.netcod(SWEEP).exits(0, &["2 to do"]).stderr;
        assert!(!said.contains("damaged"), "{name}: {said}");
        let table = sample(name).join("results.csv");
        let mut changed = lost_or_changed(&table, &scratch.path("stored/results.csv"));
        if name == "sweep-1" {
            // These runs have no video. 6e48066 wrote 0 for such figures, where the cell is now empty.
            changed.retain(|key| !key.starts_with("stall") && !key.starts_with("startup"));
        }
        assert_eq!(changed, ["folder in row 0", "folder in row 1"]);
        assert_eq!(scratch.json("stored/sweep.json")["version"], VERSION);

        let runs = entries(&scratch.path("stored/runs"));
        let is_old = |run: &&PathBuf| Summary::read(run).unwrap().version().is_none();
        assert_eq!((runs.len(), runs.iter().filter(is_old).count()), (4, 2));
        scratch.netcod(SWEEP).exits(0, &["2 finished earlier"]);
    }
}

#[test]
fn a_stored_plan_is_made_again_and_its_placement_costs_the_same() {
    let scratch = with_copy_of(&sample("ac9c49c/plan"));
    let plan = |flags: &str| {
        let command = format!("plan stored/instance.json --json {flags}");
        scratch.write("today.json", scratch.netcod(&command).succeeds().stdout);
        lost_or_changed(
            &scratch.path("stored/plan.json"),
            &scratch.path("today.json"),
        )
    };
    assert_eq!(plan(""), [""; 0]);
    assert_eq!(scratch.json("today.json")["version"], VERSION);
    let changed = plan("--placement stored/plan.json");
    let is_kept = |key: &str| !changed.iter().any(|changed| changed == key);
    assert!(is_kept("cost") && is_kept("placement"), "{changed:?}");
}
