//! `netcod report`, for DASH and rate traces.

use crate::report::{mean, rows, with_scenario};
use crate::support::Scratch;

const DASH: &str = "\
Time\tNode\tSegmentNumber\tSegmentRepID\tSegmentExperiencedBitrate(bit/s)\tBufferLevel(s)\tStallingTime(msec)\tSegmentDepIds
2.5\tZü-C001\t0\t1_480\t2000000\t6\t2500\t
4.5\tZü-C001\t1\t3_1080\t3000000\t4\t0\t
7.25\tZü-C001\t2\t3_1080\t4000000\t2\t750\t
9.25\tZü-C001\t3\t2_720\t11000000\t2\t0\t
";

/// A chain as ndnSIM traces it, every half second, with faces that are no links.
fn rate_trace() -> String {
    let faces = [
        ("Zü-C001", "256\tnetDeviceFace://", [0, 100, 100, 0]),
        ("Zü-C001", "257\tappFace://", [100, 0, 0, 100]),
        ("CH-ISP1", "1\tinternal://", [7, 0, 7, 0]),
        ("CH-ISP1", "256\tnetDeviceFace://", [100, 0, 0, 100]),
        ("CH-ISP1", "257\tnetDeviceFace://", [0, 80, 80, 0]),
        (
            "ZRH-IXP",
            "257\tnetdev://[00:00:00:00:00:01]",
            [80, 0, 0, 80],
        ),
        (
            "ZRH-IXP",
            "258\tnetdev://[00:00:00:00:00:02]",
            [0, 20, 20, 0],
        ),
        ("SRC", "256\tnetDeviceFace://", [20, 0, 0, 20]),
        ("SRC", "257\tappFace://", [0, 20, 20, 0]),
    ];
    let mut trace = format!("{}\n", netcod::sim::traces::RATE_HEADER);
    for time in [0.5, 1.0] {
        for (node, face, counts) in faces {
            for (kind, count) in ["InInterests", "OutInterests", "InData", "OutData"]
                .iter()
                .zip(counts)
            {
                trace += &format!("{time}\t{node}\t{face}\t{kind}\t999\t9.5\t{count}\t1.5\n");
            }
            trace += &format!("{time}\t{node}\t-1\tall\tSatisfiedInterests\t999\t0\t55\t0\n");
        }
    }
    trace
}

#[test]
fn our_own_traces_give_the_figures_of_the_summary() {
    let scratch = with_scenario();
    scratch
        .netcod("run small.toml --duration 14.5 --traces --out run")
        .succeeds();
    scratch.netcod("report run").succeeds();
    assert!(!scratch.read("run/report.html").contains("traces"));
    scratch.netcod("report run --traces run").succeeds();
    let means = rows(&scratch, "run/figures/table-means.csv");
    let traced: Vec<_> = means
        .iter()
        .filter(|row| row["setting"] == "traces: run")
        .collect();
    assert_eq!(traced.len(), 16);
    assert!(scratch.json("run/summary.json")["stalls"].as_u64() > Some(0));
    for row in traced {
        let quantity = row["quantity"].replace("Segments played", "Segments or files delivered");
        let (ours, theirs) = (
            mean(&scratch, "run", "netcod", &quantity),
            row["mean"].parse::<f64>().unwrap(),
        );
        // The trace gives waits in whole milliseconds, and the summary's median has 15 bits.
        let allowed = match &*quantity {
            name if name.ends_with("(s)") => 1e-3,
            name if name.contains("goodput") => 1e-4 * ours,
            _ => 1e-12,
        };
        assert!(
            (ours - theirs).abs() <= allowed,
            "{quantity}: {ours} and {theirs}"
        );
    }
    for figure in ["time-hit-rate", "time-hit-rate-edge", "time-source-packets"] {
        let points = rows(&scratch, &format!("run/figures/{figure}.csv"));
        let line = |name: &str| -> Vec<_> {
            let own = points.iter().filter(|point| point["series"] == name);
            own.map(|point| (&point["x"], &point["mean"])).collect()
        };
        assert!(
            line("netcod").len() > 2 && line("netcod") == line("traces: run"),
            "{figure}"
        );
    }
}

#[test]
fn upstreams_traces_give_the_figures_worked_by_hand_however_they_were_saved() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [Save; 5] = [
        &|text| text.into(),
        &|text| utf16(&text.replace('\n', "\r\n")),
        &|text| text.chars().map(|c| c as u8).collect(),
        &|text| format!("My run\n\n{}", text.replace('\t', ";").replace('.', ",")).into(),
        &|text| text.replace('\t', "  ").into(),
    ];
    for save in forms {
        let scratch = Scratch::new();
        for run in 1..=2 {
            scratch.write(&format!("old/{run}/ndn/dash-trace_5Mbps.txt"), save(DASH));
            scratch.write(
                &format!("old/{run}/ndn/l3-rate-trace_5Mbps.txt"),
                save(&rate_trace()),
            );
        }
        assert_eq!(scratch.netcod("report old").succeeds().stderr, "");
        let expected = [
            ("Hit rate", 80.0 / 180.0),
            ("Hit rate at the edge", 0.2),
            ("Hit rate in the core", 0.75),
            ("Source load reduction", 0.8),
            ("Data sent by sources (packets)", 40.0),
            ("Packet hops", 800.0),
            ("Mean goodput (Mbit/s)", 5.0),
            ("Median goodput (Mbit/s)", 3.5),
            ("Mean start-up delay (s)", 2.5),
            ("Stalls", 1.0),
            ("Time stalled, all clients (s)", 0.75),
            ("Segments at 1080p (%)", 50.0),
        ];
        for (quantity, value) in expected {
            assert_eq!(
                mean(&scratch, "old", "traces: ndn 5Mbps", quantity),
                value,
                "{quantity}"
            );
        }
        let load = &rows(&scratch, "old/figures/time-source-packets.csv")[0];
        assert_eq!((&*load["mean"], &*load["seeds"]), ("40", "2"));
    }
}

#[test]
fn a_damaged_trace_is_named_with_its_line_and_a_cut_one_keeps_its_whole_periods() {
    let (scratch, rate) = (Scratch::new(), rate_trace());
    scratch.write("bad/dash-trace.txt", DASH.replace("3000000", "fast"));
    scratch.write("bad/rate-trace.txt", &rate[..rate.len() - 200]);
    scratch
        .netcod("report bad")
        .exits(0, &["dash-trace.txt:3", "fast", "middle of a line"]);
    assert_eq!(
        mean(&scratch, "bad", "traces", "Data sent by sources (packets)"),
        20.0
    );
    assert!(
        !scratch
            .read("bad/figures/table-means.csv")
            .contains("goodput")
    );

    scratch.write("joined/rate-trace.txt", rate.repeat(2));
    scratch
        .netcod("report joined")
        .exits(2, &["rate-trace.txt:93", "two runs"]);
    scratch.write("misspelt/rate-trace.txt", rate.replacen("SRC", "src", 1));
    scratch
        .netcod("report misspelt")
        .exits(2, &["rate-trace.txt", "no InInterests row"]);
    scratch.write("notes.txt", "no trace");
    scratch
        .netcod("report bad --traces notes.txt")
        .exits(2, &["notes.txt", "header"]);
}

#[test]
fn routers_of_unknown_tiers_get_them_from_a_topology_and_are_not_guessed() {
    let scratch = Scratch::new();
    scratch.write(
        "old/a.tsv",
        rate_trace()
            .replace("CH-ISP1", "Near")
            .replace("ZRH-IXP", "Far"),
    );
    scratch.netcod("report old").succeeds();
    assert!(!scratch.read("old/figures/table-means.csv").contains("edge"));
    let links = "SRC Far 1Mbps\nFar Near 1Mbps\nNear Zü-C001 1Mbps";
    scratch.write(
        "net.txt",
        format!("router\nSRC\nFar\nNear\nZü-C001\nlink\n{links}\n"),
    );
    scratch.netcod("report old --topology net.txt").succeeds();
    assert_eq!(
        mean(&scratch, "old", "traces: a", "Hit rate at the edge"),
        0.2
    );
    assert_eq!(rows(&scratch, "old/figures/map.csv")[0]["hit_rate"], "0.75");
}

#[test]
fn counts_may_have_exponents_but_grouped_thousands_are_never_read_as_fractions() {
    let scratch = Scratch::new();
    scratch.write("a/dash-trace.txt", DASH.replace("11000000", "1.1e+07"));
    scratch.netcod("report a").succeeds();
    assert_eq!(mean(&scratch, "a", "traces", "Mean goodput (Mbit/s)"), 5.0);
    scratch.write("b/dash-trace.txt", DASH.replace("2500", "2.500"));
    scratch
        .netcod("report b")
        .exits(2, &["dash-trace.txt:2", "2.500"]);
}

#[test]
fn a_trace_of_the_routers_alone_gives_hit_rates_and_no_loads() {
    let (scratch, rate) = (Scratch::new(), rate_trace());
    let routers = rate
        .lines()
        .filter(|line| !line.contains("SRC") && !line.contains("C001"));
    scratch.write("old/rate-trace.txt", routers.collect::<Vec<_>>().join("\n"));
    scratch.netcod("report old").succeeds();
    let means = rows(&scratch, "old/figures/table-means.csv");
    assert!(
        means
            .iter()
            .map(|row| &row["mean"])
            .skip(1)
            .eq(["0.2", "0.75"])
    );
}

#[test]
fn a_rate_trace_cut_at_any_line_end_keeps_its_whole_periods() {
    let (scratch, rate) = (Scratch::new(), rate_trace());
    // Within a face, between two nodes, and before the last node.
    for kept in [48, 56, 81] {
        let lines: String = rate.split_inclusive('\n').take(kept).collect();
        scratch.write("cut/rate-trace.txt", lines);
        scratch
            .netcod("report cut")
            .exits(0, &["middle of the period that ends at 1 s"]);
        assert_eq!(
            mean(&scratch, "cut", "traces", "Source load reduction"),
            0.8
        );
        assert_eq!(mean(&scratch, "cut", "traces", "Packet hops"), 400.0);
    }
}

#[test]
fn a_dash_trace_cut_in_its_last_number_or_joined_to_another_run_is_named() {
    let scratch = Scratch::new();
    let stalled = || mean(&scratch, "a", "traces", "Time stalled, all clients (s)");
    let end = DASH.find("750").unwrap();
    scratch.write("a/dash-trace.txt", &DASH[..end + 2]);
    scratch.netcod("report a").exits(0, &["middle of a line"]);
    assert_eq!(stalled(), 0.0);
    scratch.write("a/dash-trace.txt", &DASH[..end + 4]);
    assert_eq!(scratch.netcod("report a").succeeds().stderr, "");
    assert_eq!(stalled(), 0.75);

    scratch.write(
        "a/dash-trace.txt",
        DASH.to_owned() + &DASH.replace("C001", "C002"),
    );
    scratch.netcod("report a").succeeds();
    assert_eq!(stalled(), 1.5);
    scratch.write(
        "a/dash-trace.txt",
        DASH.to_owned() + &DASH.replace("2.5\t", "2.75\t"),
    );
    scratch
        .netcod("report a")
        .exits(2, &["dash-trace.txt:7", "two runs"]);
}

#[test]
fn the_faces_of_ndn_cxx_applications_are_no_links() {
    let scratch = Scratch::new();
    let registering = "SRC\t257\tndnFace://1\tInInterests\t999\t9.5\t1";
    let trace = rate_trace().replace("appFace://", "ndnFace://1");
    scratch.write(
        "a/rate-trace.txt",
        trace.replace(&registering.replace("9.5\t1", "9.5\t0"), registering),
    );
    scratch.netcod("report a").succeeds();
    assert_eq!(mean(&scratch, "a", "traces", "Hit rate"), 80.0 / 180.0);
    assert_eq!(mean(&scratch, "a", "traces", "Source load reduction"), 0.8);
}

#[test]
fn upstreams_systems_and_seeds_are_found_however_the_traces_are_named() {
    let scratch = Scratch::new();
    let folders = ["up/1/ndn", "up/2/ndn", "up/1/netcodndn", "other/3/ndn"];
    let files = folders.map(|folder| format!("{folder}/dash-trace.txt"));
    files.iter().for_each(|file| scratch.write(file, DASH));
    scratch.write("out/notes", "");
    for given in [folders.join(" "), files.join(" ")] {
        scratch
            .netcod(&format!("report out --traces {given}"))
            .succeeds();
        let means = rows(&scratch, "out/figures/table-means.csv");
        let stalls = means.iter().filter(|row| row["quantity"] == "Stalls");
        let found: Vec<_> = stalls
            .map(|row| (&*row["setting"], &*row["seeds"]))
            .collect();
        assert_eq!(
            found,
            [
                ("traces: ndn", "2"),
                ("traces: ndn in other", "1"),
                ("traces: netcodndn", "1")
            ]
        );
    }
}
