//! Figures that a run does not have.

use std::fs;

use netcod_input::output::ResultDir;
use netcod_sim::results::Summary;
use netcod_sim::{Run, engine};
use serde_json::{Value, json};

use super::{SMALL, experiment, run};
use crate::identical::assert_identical;

const FILES: &[(&str, &str)] = &[("workload.file_packets", "200"), ("policy", "no-cache")];
const TOO_SHORT: &[(&str, &str)] = &[("duration", "1ms")];

#[test]
fn an_absent_figure_is_none_and_stays_zero_in_the_file() {
    let summary = run("butterfly", FILES).summary;
    let stored = serde_json::to_value(&summary).unwrap();
    let absent = ["stall_seconds", "stalls", "startup_mean_seconds"];
    assert_eq!(stored["absent"], json!(absent));
    for (key, value) in stored.as_object().unwrap() {
        if absent.contains(&key.as_str()) {
            assert_eq!((summary.figure(key), value.as_f64()), (None, Some(0.0)));
        } else if key != "format" {
            assert_eq!(summary.figure(key), value.as_f64(), "{key}");
        }
    }
    assert_eq!(summary.figure("store_hit_rate"), Some(0.0));
    assert_eq!(summary.figure("cost"), None);
}

#[test]
fn the_table_says_none_for_an_absent_figure() {
    let summary = run(SMALL, TOO_SHORT).summary;
    assert_eq!(summary.shares(), None);
    let table = Vec::from_iter(summary.to_string().split_whitespace().map(str::to_owned)).join(" ");
    for row in [
        "hit rate none (edge none, core none)",
        "goodput mean none, median none",
        "representations none",
        "source packets 0",
    ] {
        assert!(table.contains(row), "{table}");
    }
}

#[test]
#[allow(deprecated)]
fn a_summary_without_the_list_opens_with_the_same_absent_figures() {
    let dir = tempfile::tempdir().unwrap();
    let one_tier = dir.path().join("line.txt");
    fs::write(
        &one_tier,
        "router\nSrc\nR\nUser\nlink\nSrc R 9Mbps\nR User 9Mbps\n",
    )
    .unwrap();
    let one_tier = format!("duration = 8\npolicy = 'no-cache'\ntopology.file = {one_tier:?}");
    let cases = [
        ("butterfly", FILES, 3),
        ("butterfly", TOO_SHORT, 13),
        (SMALL, TOO_SHORT, 11),
        (SMALL, &[("duration", "8")], 0),
        (&one_tier, &[("payload", "coefficients")], 1),
    ];
    for (place, (scenario, settings, count)) in cases.into_iter().enumerate() {
        let out = dir.path().join(place.to_string());
        let folder = ResultDir::create(&out).unwrap();
        let started = Run::new(&experiment(scenario, settings), Some(folder)).unwrap();
        let summary = engine::run(started, |_| ()).unwrap().summary;
        assert_eq!(summary.lacks("no such folder").len(), count, "case {place}");

        let mut old: Value = serde_json::to_value(&summary).unwrap();
        old.as_object_mut().unwrap().remove("absent").unwrap();
        fs::write(out.join("summary.json"), old.to_string()).unwrap();
        assert_identical(&Summary::read(&out).unwrap(), &summary);
        let parsed: Summary = serde_json::from_value(old).unwrap();
        assert_eq!(parsed.lacks(&out), summary.lacks(&out), "case {place}");
    }
}
