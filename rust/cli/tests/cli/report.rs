//! `netcod report`, for runs and sweeps.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::support::{Outcome, Scratch};

/// Two clients that start apart, behind two routers, on links slow enough to make them stall.
const SCENARIO: &str = r#"
duration = "9.5s"
payload = "coefficients"
workload = { kind = "video", videos = 1, start_window = "3s" }
video.segments = 2
topology.text = """
router
Source
Core
=Edge<b>
Client1
Client2
link
Source Core 8Mbps 1 1ms 100
Core =Edge<b> 8Mbps 1 1ms 100
=Edge<b> Client1 9Mbps 1 1ms 100
=Edge<b> Client2 1.8Mbps 1 1ms 100
"""
"#;

pub fn with_scenario() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.toml", SCENARIO);
    scratch
}

pub fn rows(scratch: &Scratch, name: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(scratch.path(name)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// A column of the table of means, for one setting and quantity.
#[track_caller]
pub fn mean(scratch: &Scratch, folder: &str, setting: &str, quantity: &str) -> f64 {
    let rows = rows(scratch, &format!("{folder}/figures/table-means.csv"));
    let row = rows
        .iter()
        .find(|row| row["setting"] == setting && row["quantity"] == quantity);
    row.unwrap_or_else(|| panic!("no {quantity} of {setting} in {rows:?}"))["mean"]
        .parse()
        .unwrap()
}

fn with_run() -> Scratch {
    let scratch = with_scenario();
    scratch.netcod("run small.toml --out run").succeeds();
    scratch
}

#[test]
fn a_runs_figures_hold_its_numbers_and_its_names_stay_text() {
    let scratch = with_run();
    let before = scratch.files("run");
    assert_eq!(scratch.netcod("report run").succeeds().stderr, "");
    let (after, figures) = (scratch.files("run"), scratch.files("run/figures"));
    assert!(
        before
            .iter()
            .all(|(name, bytes)| name.starts_with('.') || after[name] == *bytes)
    );
    for name in figures.keys().filter(|name| name.ends_with(".svg")) {
        assert!(
            figures.contains_key(&name.replace(".svg", ".csv")),
            "{name}"
        );
    }

    let summary = scratch.json("run/summary.json");
    assert_eq!(
        mean(&scratch, "run", "netcod", "Hit rate"),
        summary["hit_rate"]
    );
    let load = rows(&scratch, "run/figures/time-source-packets.csv");
    let (mut sent, mut before) = (0.0, 0.0);
    for row in load {
        let time: f64 = row["x"].parse().unwrap();
        sent += row["mean"].parse::<f64>().unwrap() * (time - before);
        before = time;
    }
    assert_eq!(sent, summary["source_packets"].as_f64().unwrap());

    let page = scratch.read("run/report.html");
    assert!(page.contains("=Edge&lt;b&gt;: hit rate") && !page.contains("<b>"));
    assert_eq!(
        rows(&scratch, "run/figures/map.csv")[1]["node"],
        "'=Edge<b>"
    );

    scratch.netcod("report run").succeeds();
    assert_eq!(scratch.read("run/report.html"), page);
    scratch
        .netcod("run small.toml --seed 2 --out run")
        .succeeds();
    assert!(
        !scratch.path("run/report.html").exists(),
        "a report outlived its run"
    );
}

#[test]
fn each_damaged_file_is_named_and_the_rest_is_reported() {
    let scratch = with_run();
    let cases = [
        ("summary.json", "time-hit-rate.svg", ""),
        ("seconds.csv", "map.svg", "time-hit-rate.svg"),
        ("routers.csv", "time-hit-rate.svg", "map.svg"),
        ("clients.csv", "map.svg", "client-goodput.svg"),
        ("links.csv", "map.svg", ""),
        ("topology.txt", "client-goodput.svg", "map.svg"),
        ("scenario.toml", "map.svg", ""),
    ];
    for (name, kept, lost) in cases {
        let path = format!("run/{name}");
        let whole = scratch.read(&path);
        let first_line = whole.lines().next().unwrap().to_owned() + "\n";
        for (place, damaged) in [
            Some(&b"\x00\xff\x07"[..]),
            Some(first_line.as_bytes()),
            None,
        ]
        .into_iter()
        .enumerate()
        {
            match damaged {
                Some(bytes) => scratch.write(&path, bytes),
                None => fs::remove_file(scratch.path(&path)).unwrap(),
            }
            let out = format!("{name}-{place}");
            println!("{out}");
            scratch
                .netcod(&format!("report run --out {out}"))
                .exits(0, &["warning", &path]);
            assert!(
                scratch.read(&format!("{out}/report.html")).contains(name),
                "{out}"
            );
            let figures = scratch.files(&format!("{out}/figures"));
            assert!(
                figures.contains_key(kept) && !figures.contains_key(lost),
                "{out}"
            );
        }
        scratch.write(&path, whole);
    }
}

#[test]
fn a_newer_result_and_an_empty_folder_are_refused() {
    let scratch = with_run();
    let newer = scratch
        .read("run/summary.json")
        .replace("\"format\": 1", "\"format\": 99");
    scratch.write("run/summary.json", newer);
    scratch
        .netcod("report run")
        .exits(2, &["summary.json", "format 99"]);
    scratch.write("run/sweep.json", r#"{"format": 98}"#);
    scratch
        .netcod("report run")
        .exits(2, &["sweep.json", "format 98"]);
    assert!(!scratch.path("run/report.html").exists());
    scratch.write("empty/notes.txt", "nothing");
    scratch
        .netcod("report empty")
        .exits(2, &["holds no results"]);
    scratch.netcod("report absent").exits(2, &["absent"]);
    assert!(!scratch.path("absent").exists());
}

#[test]
fn a_sweep_and_the_same_runs_in_a_folder_give_intervals_paired_by_seed() {
    let scratch = with_scenario();
    let grid = "[grid]\npolicy = ['no-cache', 'lce-lru']\ncapacity = [100, 4000]";
    scratch.write(
        "sweep.toml",
        format!("scenario = 'small.toml'\nseeds = 3\n{grid}"),
    );
    scratch.netcod("sweep sweep.toml --out sweep").succeeds();
    scratch.netcod("report sweep").succeeds();

    let runs = rows(&scratch, "sweep/results.csv");
    let at = |policy: &str| -> Vec<f64> {
        let own = runs
            .iter()
            .filter(|run| run["policy"] == policy && run["capacity"] == "4000");
        own.map(|run| run["hit_rate"].parse().unwrap()).collect()
    };
    let differences: Vec<f64> = at("no-cache")
        .iter()
        .zip(at("lce-lru"))
        .map(|(a, b)| a - b)
        .collect();
    let mean = differences.iter().sum::<f64>() / 3.0;
    let variance = differences.iter().map(|d| (d - mean).powi(2)).sum::<f64>() / 2.0;
    let high = mean + 4.302653 * (variance / 3.0).sqrt();
    assert!(variance > 0.0);
    let check = |folder: &str| {
        let points = rows(&scratch, &format!("{folder}/figures/paired-hit-rate.csv"));
        let point = points.iter().find(|point| point["x"] == "4000").unwrap();
        assert_eq!((&*point["series"], &*point["seeds"]), ("no-cache", "3"));
        assert!((point["ci95_high"].parse::<f64>().unwrap() - high).abs() < 1e-6);
    };
    check("sweep");

    let lost = format!("{}/summary.json", runs[0]["folder"]);
    scratch.write(&format!("sweep/{lost}"), "{");
    scratch.write("sweep/sweep.json", "{");
    scratch
        .netcod("report sweep --out loose")
        .exits(0, &["sweep.json", &lost]);
    check("loose");
}

#[test]
fn runs_on_other_networks_are_not_taken_for_seeds_of_one_setting() {
    let scratch = with_run();
    scratch.write(
        "other.txt",
        scratch.read("run/topology.txt").replace("9Mbps", "3Mbps"),
    );
    scratch
        .netcod("run small.toml --topology run/topology.txt --seed 1 --out all/a")
        .succeeds();
    scratch
        .netcod("run small.toml --topology run/topology.txt --seed 2 --out all/b")
        .succeeds();
    scratch
        .netcod("run small.toml --topology other.txt --seed 3 --out all/c")
        .succeeds();
    scratch.netcod("report all").succeeds();
    let means = rows(&scratch, "all/figures/table-means.csv");
    let seeds = means
        .iter()
        .filter(|row| row["quantity"] == "Hit rate")
        .map(|row| &row["seeds"]);
    assert!(seeds.eq(["2", "1"]));
}

#[test]
fn a_report_that_cannot_be_written_leaves_the_earlier_one_whole() {
    let scratch = with_run();
    scratch.netcod("report run").succeeds();
    let contents = || (scratch.files("run"), scratch.files("run/figures"));
    scratch.write("run/clients.csv", "so that the next report differs");
    let before = contents();
    for trap in ["", "trap '' XFSZ;"] {
        let script = format!("{trap} ulimit -c 0; ulimit -f 16; exec \"$0\" report run");
        let mut command = Command::new("sh");
        command
            .args(["-c", &script, env!("CARGO_BIN_EXE_netcod")])
            .current_dir(scratch.path(""));
        Outcome::of(&mut command).exits(1, &["File too large"]);
        assert!(contents() == before);
    }
    scratch.netcod("report run").succeeds();
    assert!(contents() != before);
}

#[test]
fn no_page_of_the_users_or_of_a_reproduction_is_replaced() {
    let scratch = with_run();
    scratch.write("run/report.html", "mine");
    scratch
        .netcod("report run")
        .exits(2, &["report.html", "--out"]);
    scratch.write("run/reproduce.json", r#"{"format": 1}"#);
    assert!(
        scratch
            .netcod("report run")
            .succeeds()
            .stdout
            .contains("reproduce")
    );
    scratch
        .netcod("report run --out run")
        .exits(2, &["reproduce"]);
    assert_eq!(scratch.read("run/report.html"), "mine");
}

#[test]
fn headers_in_another_letter_case_give_the_same_figures() {
    let scratch = with_run();
    scratch.netcod("report run --out before").succeeds();
    for name in ["seconds", "clients", "routers", "links"] {
        let path = format!("run/{name}.csv");
        let table = scratch.read(&path);
        let (header, rows) = table.split_once('\n').unwrap();
        scratch.write(
            &path,
            format!("{}\n{rows}", header.to_uppercase().replace('_', " ")),
        );
    }
    scratch.netcod("report run --out after").succeeds();
    assert!(scratch.files("before/figures") == scratch.files("after/figures"));
}

#[test]
fn names_like_comments_or_like_each_other_are_read_back() {
    let scratch = Scratch::new();
    let ladder = "video.representations = [{ name = 'a', bitrate = '1Mbps', packets = 90 }, \
                  { name = 'A', bitrate = '2Mbps', packets = 200 }]";
    scratch.write("odd.toml", SCENARIO.replace("Core", "\"# core\"") + ladder);
    scratch.netcod("run odd.toml --out run").succeeds();
    assert_eq!(scratch.netcod("report run").succeeds().stderr, "");
    let results = netcod::sim::results::Results::read(scratch.path("run")).unwrap();
    assert_eq!(results.routers[0].router, "# core");
    let written = &rows(&scratch, "run/clients.csv")[1];
    let shares = &results.clients[1].representation_share;
    assert_ne!(shares[0].1, shares[1].1);
    for (name, share) in shares {
        assert_eq!(written[&format!("share_{name}")], share.to_string());
    }
}

#[test]
fn a_report_draws_a_shared_medium_and_says_what_limited_the_run() {
    let scratch = Scratch::new();
    let lan = r#"
        topology.text = "router\nSource\nGateway\nClient1\nClient2\nlink\nSource Gateway 10Mbps 1 50ms"
        media = [{ nodes = ["Gateway", "Client*"], rate = "54Mbps" }]
        workload = { kind = "files", files = 1, file_packets = 1000, start_window = 0, window = 8 }
    "#;
    scratch.write("lan.toml", lan);
    scratch.netcod("run lan.toml --out lan").succeeds();
    scratch.netcod("report lan").succeeds();
    let page = scratch.read("lan/report.html");
    for words in [
        "(medium 1)",
        "54Mbps",
        "What limited the runs",
        "--transport adaptive",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("could not be read"));
}
