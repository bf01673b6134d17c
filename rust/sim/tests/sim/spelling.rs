//! TOML as people type it.

use netcod_core::policies::Registry;
use netcod_input::{Text, limits};
use netcod_sim::sweep::Sweep;
use netcod_sim::{Experiment, Scenario};

use crate::experiment;

#[track_caller]
fn refused(toml: &str, words: &str) {
    let scenario = Scenario::parse(&Text::from_str("s.toml", toml));
    let outcome = scenario.and_then(|scenario| Experiment::new(&scenario, &Registry::builtin()));
    let error = outcome.err().expect(words).to_string();
    assert!(error.contains(words), "no {words:?} in:\n{error}");
}

#[test]
fn a_point_before_three_digits_is_ambiguous_in_counts_and_sizes_alone() {
    for toml in [
        "capacity = 12.000",
        "capacity = 12.500",
        "capacity = 12.345",
        "protocol.packet_size = 1.000",
        "stores = [{ nodes = 'edge', capacity = 5.000 }]",
    ] {
        refused(toml, "decimals or thousands\n  --> s.toml:1");
    }
    assert_eq!(
        experiment(
            "duration = 12.000\ncapacity = 12.0\nworkload.zipf = 1.250",
            &[]
        )
        .files(),
        experiment("duration = 12\ncapacity = 12\nworkload.zipf = 1.25", &[]).files()
    );

    let sweep = "scenario = 'butterfly'\n[grid]\ncapacity = [5.000]";
    let sweep = Sweep::parse(&Text::from_str("sweep.toml", sweep)).unwrap();
    let mut flagged = Scenario::open("butterfly").unwrap();
    flagged
        .set("stores", "[{ nodes = 'edge', capacity = 5.000 }]")
        .unwrap();
    for scenario in [sweep.point(0).unwrap().scenario, flagged] {
        let error = Experiment::new(&scenario, &Registry::builtin())
            .err()
            .unwrap();
        assert!(
            error.message().contains("\"5.000\" is ambiguous"),
            "{error}"
        );
    }
}

#[test]
fn a_slip_gets_its_way_out() {
    for (toml, help) in [
        ("policy = lce-lru", "quotation marks: \"lce-lru\""),
        ("capacity = 12.5K # each", "quotation marks: \"12.5K\""),
        ("nodes.clients = [a, b]", "put each name"),
        (
            "[workload]\nzipf = 0,8",
            "s.toml:2\nhelp: write decimals with a point",
        ),
        ("policy = “lce-lru”", "straight quotation marks"),
        (r#"topology.file = "C:\Users\me\net.txt""#, "a backslash"),
        ("seed: 1", "key = value"),
        ("// mine\nseed = 1", "starts with #"),
        ("seeds = 2\nscenario = 'ccp'", "netcod sweep"),
    ] {
        refused(toml, help);
    }
}

#[test]
fn keys_and_values_are_limited_but_text_and_comments_are_not_counted() {
    let many = "1,".repeat(limits::TOML_VALUES);
    refused(&format!("x = [{many}]"), "over the limit of 1000000");
    refused(&format!("x = '{many}' # {many}"), "unknown key \"x\"");
}
