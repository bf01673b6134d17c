//! Published inputs, from the command line to the report.

use crate::support::{Scratch, shared};

#[test]
fn a_trace_needs_no_other_file_and_a_sweep_over_capacity_draws_its_miss_ratios() {
    let scratch = Scratch::new();
    let ids = (0..1000).map(|request| format!("{}\n", request % 100));
    scratch.write("loop.txt", String::from_iter(ids));
    scratch
        .netcod("run replay --trace loop.txt --policy lru --capacity 100% --out one")
        .succeeds();
    assert_eq!(scratch.json("one/summary.json")["object_hit_ratio"], 0.9);
    scratch.netcod("run replay").exits(2, &["--trace FILE"]);

    scratch.write(
        "curve.toml",
        "scenario = 'replay'\nseeds = 1\nset.workload.trace = 'loop.txt'\n\
         [grid]\npolicy = ['lce-lru', 'belady']\ncapacity = ['10%', '50%', '100%']",
    );
    scratch.netcod("sweep curve.toml --out curve").succeeds();
    scratch.netcod("report curve").succeeds();
    let figures = scratch.files("curve/figures");
    let curve = figures
        .iter()
        .find(|(name, _)| name.contains("object-miss") && name.ends_with(".csv"));
    let curve = String::from_utf8_lossy(curve.unwrap_or_else(|| panic!("{:?}", figures.keys())).1);
    // LRU misses all of a loop that it cannot hold, and any store must miss each object once.
    for (point, expected) in [
        ("lce-lru,measured,0.5,", 1.0),
        ("lce-lru,measured,1,", 0.1),
        ("belady,measured,1,", 0.1),
    ] {
        let rest = curve.lines().find_map(|line| line.strip_prefix(point));
        let found: f64 = rest.unwrap().split(',').next().unwrap().parse().unwrap();
        assert!((found - expected).abs() < 1e-12, "{curve}");
    }
}

#[test]
fn a_result_repeats_without_the_files_that_it_was_made_from() {
    let scratch = Scratch::new();
    scratch.write(
        "in/video.csv",
        "segmentDuration=2\nnumberOfSegments=5\nreprId,bitrate\nlow,200\nhigh,900",
    );
    scratch.write("in/rates/bus", "0 700\n3 2500");
    scratch.write("in/rates/train", "0 4000\n1 0\n2 900");
    scratch.write(
        "in/viewers.csv",
        "date,user,video\n2024-01-01 20:00:00,ann,x\n2024-01-01 20:00:03,bo,x",
    );
    scratch.write(
        "in/s.toml",
        "topology.generator = 'tree'\nvideo.file = 'video.csv'\nworkload.trace = 'viewers.csv'\n\
         links = { client_trace = 'rates', trace_unit = 'kbps', trace_shuffle = true }",
    );
    scratch.netcod("run in/s.toml --out first").succeeds();
    assert_eq!(scratch.json("first/summary.json")["segments_verified"], 10);
    std::fs::remove_dir_all(scratch.path("in")).unwrap();
    scratch
        .netcod("run first/scenario.toml --out again")
        .succeeds();
    assert_eq!(scratch.files("first"), scratch.files("again"));
}

#[test]
fn the_shared_traces_give_their_known_counts() {
    let Some(cases) = shared("cases/traces") else {
        return;
    };
    for name in ["headerless.tr", "no-client.csv"] {
        let scratch = Scratch::new();
        scratch.write(name, std::fs::read(cases.join(name)).unwrap());
        scratch
            .netcod(&format!(
                "run replay --trace {name} --capacity 100 --out out"
            ))
            .succeeds();
        let summary = scratch.json("out/summary.json");
        assert_eq!(
            [&summary["source_packets"], &summary["client_packets"]],
            [3, 5]
        );
    }
}
