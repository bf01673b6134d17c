//! Bandwidth traces.

use netcod_input::bandwidth::Traces;
use netcod_input::{Result, Text, text};

use crate::{as_editors_save, refused};

fn parse(contents: &str) -> Result<Traces> {
    Traces::parse(&Text::from_str("rates", contents), None)
}

/// The first trace's steps, in milliseconds and kbit/s.
fn steps(traces: &Traces) -> Vec<(u128, u64)> {
    let steps = traces.all[0].0.iter();
    steps
        .map(|(length, rate)| (length.as_millis(), rate / 1000))
        .collect()
}

#[test]
fn every_layout_gives_the_same_steps() {
    for contents in [
        "[{\"duration_ms\": 500, \"bandwidth_kbps\": 1500, \"latency_ms\": 20},\n\
         {\"duration_ms\": 2000, \"bandwidth_kbps\": 0}, {\"duration_ms\": 2000, \"bandwidth_kbps\": 4000}]",
        "0 1.5\n0.5 0\n2.5 4",
        "Time (ms);Throughput [kbps]\n1000;1500\n1500;0\n3500;4000",
        "rate,duration\n1.5Mbps,500ms\n0,2s\n4Mbps,2s",
        "timestamp\tbandwidth\n1700000000\t1500000\n1700000000,5\t0\n1700000002,5\t4000000",
    ] {
        let traces = parse(contents).unwrap();
        assert_eq!(
            steps(&traces),
            [(500, 1500), (2000, 0), (2000, 4000)],
            "{contents}"
        );
        assert_eq!(parse(&traces.to_csv()).unwrap().all, traces.all);
        for saved in as_editors_save(contents) {
            assert_eq!(
                Traces::parse(&text::decode(saved, "rates").unwrap(), None)
                    .unwrap()
                    .all,
                traces.all
            );
        }
    }
}

#[test]
fn each_of_mahimahis_lines_lets_1500_bytes_through() {
    assert_eq!(steps(&parse("1").unwrap()), [(1, 12_000)]);
    assert_eq!(
        steps(&parse("0\n3\n3\n4\n9").unwrap()),
        [(2, 0), (1, 24_000), (1, 12_000), (4, 0), (1, 24_000)]
    );
}

#[test]
fn a_unit_in_doubt_is_refused_with_the_key_that_settles_it() {
    let doubtful = Text::from_str("rates", "0 800\n1 1200");
    refused(Traces::parse(&doubtful, None), "links.trace_unit");
    assert_eq!(
        steps(&Traces::parse(&doubtful, Some("kbps")).unwrap()),
        [(1000, 800), (1000, 1200)]
    );
    assert!(
        parse("0 8\n1 12").unwrap().warnings[0]
            .message()
            .contains("Mbps")
    );

    refused(parse("0 8\n2 9\n1 7"), "rates:3");
    refused(parse("0 0\n1 0"), "never has a rate");
    refused(parse("1 2 3\n4 5 6"), "3 columns");
    refused(parse("1.5\n2.5"), "whole milliseconds");
}

#[test]
fn a_folder_gives_its_traces_by_name_without_its_readme() {
    let folder = tempfile::tempdir().unwrap();
    refused(Traces::read(folder.path(), None), "no bandwidth trace");
    for (name, contents) in [
        ("b.log", "0 2Mbps"),
        ("README", "Measured on a bus"),
        ("a.log", "0 1Mbps"),
    ] {
        std::fs::write(folder.path().join(name), contents).unwrap();
    }
    let all = Traces::read(folder.path(), None).unwrap().all;
    assert_eq!(
        Vec::from_iter(all.iter().map(|steps| steps.0[0].1)),
        [1_000_000, 2_000_000]
    );
}
