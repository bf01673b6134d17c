//! `netcod run` and `netcod policies`.

use crate::support::{Outcome, Scratch, shared};

const SMALL: &str = "run two-tier --duration 8 --capacity 1500 --set topology.clients=12 \
    --set topology.edges=4 --set topology.regions=2 --set topology.cores=3 --set workload.videos=2 \
    --set workload.start_window=1s --set protocol.packet_size=1250";

#[test]
fn one_seed_gives_the_same_bytes_under_every_kernel_and_payload_mode() {
    let scratch = Scratch::new();
    let small = format!("{SMALL} --duration 3 --policy lce-lru --capacity 300 --traces");
    scratch.netcod(&format!("{small} --out vector")).succeeds();
    let scalar = format!("{small} --out scalar");
    Outcome::of(scratch.command(&scalar).env("NETCOD_SIMD", "scalar")).succeeds();
    assert!(scratch.files("vector") == scratch.files("scalar"));

    scratch
        .netcod(&format!("{small} --payload coefficients --out counted"))
        .succeeds();
    let (mut real, counted) = (
        scratch.json("vector/summary.json"),
        scratch.json("counted/summary.json"),
    );
    assert!(real["segments_delivered"].as_u64() > Some(10));
    assert_eq!(real["segments_verified"], real["segments_delivered"]);
    (real["payload"], real["segments_verified"]) = ("coefficients".into(), 0.into());
    assert_eq!(real, counted);
    for name in [
        "routers.csv",
        "seconds.csv",
        "links.csv",
        "dash-trace.txt",
        "rate-trace.txt",
    ] {
        assert!(
            scratch.files("vector")[name] == scratch.files("counted")[name],
            "{name}"
        );
    }
}

#[test]
fn the_stored_scenario_repeats_the_run_and_holds_no_path() {
    let scratch = Scratch::new();
    scratch.write(
        "in/net.txt",
        "router\nSrc\nR\nUser1\nUser2\nlink\nSrc R 9Mbps 1 1ms\nR User1 5Mbps\nR User2 5Mbps\n",
    );
    scratch.write(
        "in/asks.csv",
        "time,client,object,packets\n0,User1,b,150\n0.5,User2,b,150\n0.2,User2,a,7\n",
    );
    let toml = "duration = 2\n[topology]\nfile = 'net.txt'\n[workload]\nkind = 'files'\ntrace = 'asks.csv'\n";
    scratch.write("in/mine.toml", toml);
    scratch
        .netcod("run in/mine.toml --policy LCE-LRU --seed 9 --out first")
        .succeeds();
    std::fs::remove_dir_all(scratch.path("in")).unwrap();
    scratch
        .netcod("run first/scenario.toml --out second")
        .succeeds();
    assert!(scratch.files("first") == scratch.files("second"));
    let summary = scratch.json("first/summary.json");
    assert_eq!(
        (&summary["scenario"], &summary["policy"]),
        (&"mine".into(), &"lce-lru".into())
    );
    assert_eq!(
        (&summary["segments_verified"], &summary["source_packets"]),
        (&3.into(), &157.into())
    );

    scratch
        .netcod(&format!("{SMALL} --payload coefficients --out third"))
        .succeeds();
    scratch
        .netcod("run third/scenario.toml --out fourth")
        .succeeds();
    assert!(scratch.files("third") == scratch.files("fourth"));
}

#[test]
fn bad_flags_exit_2_with_the_nearest_name_and_leave_earlier_results() {
    let scratch = Scratch::new();
    scratch
        .netcod("run butterfly --duration 0.1 --out kept")
        .succeeds();
    let before = scratch.files("kept");
    for (arguments, words) in [
        ("two-teir", &["two-tier"][..]),
        ("missing.toml", &["missing.toml"]),
        (
            "two-tier --policy popnetcode",
            &["--policy", "\"popnetcod\""],
        ),
        ("two-tier --capacity -5", &["--capacity"]),
        ("two-tier --duration 0", &["--duration", "out of range"]),
        ("two-tier --payload coefficient", &["coefficients"]),
        (
            "two-tier --set workload.video=3",
            &["workload.video", "\"videos\""],
        ),
        ("two-tier --set workload", &["KEY=VALUE"]),
        ("two-tier --set policies.popnetcod.tao=3", &["\"tau\""]),
        (
            "two-tier --set policies.popnetcod.tau=0",
            &["tau", "out of range"],
        ),
        ("two-tier --set links.loss=1.5", &["links.loss"]),
        ("two-tier --set nodes.sources=SRV", &["SRV", "\"SRC\""]),
        ("two-tier --set topology.regions=30", &["too few"]),
        ("two-tier --topology nowhere.txt", &["nowhere.txt"]),
    ] {
        scratch
            .netcod(&format!("run {arguments} --out kept"))
            .exits(2, words);
    }
    assert!(scratch.files("kept") == before);
}

#[test]
fn errors_in_a_file_give_its_line() {
    let scratch = Scratch::new();
    let island = "seed = 1\n[topology]\ntext = '''\nrouter\nSrc\nUser1\nUser2\nlink\nSrc User1 1Mbps\nUser1 User2 1Mbps\n'''";
    for (toml, words) in [
        (
            "seed = 1\n\n[workload]\nvideoz = 3\n",
            &["bad.toml:4", "\"videos\""][..],
        ),
        (
            "seed = 1\npolicy = 'lce-lur'\n",
            &["bad.toml:2", "\"lce-lru\""],
        ),
        (
            "[protocol]\n\ngeneration_size = 5000\n",
            &["bad.toml:3", "1024"],
        ),
        ("seed = 1\nseed = 2\n", &["bad.toml:2"]),
        ("seed = 1\nSEED = 2\n", &["set twice"]),
        ("format = 2\nlater = true\n", &["bad.toml:1", "format 2"]),
        (
            "[[stores]]\nnodes = 'edge'\n[[stores]]\nnodes = 'K01-IXB'\n",
            &["bad.toml:4", "K01-IXP"],
        ),
        (
            "[[failures]]\nlink = ['SRC', 'R01-ISP1']\n",
            &["bad.toml:2", "no link"],
        ),
        (island, &["bad.toml:7", "\"User2\" has no route"]),
        ("", &["empty"]),
    ] {
        scratch.write("bad.toml", toml);
        scratch.netcod("run bad.toml --out never").exits(2, words);
    }
    assert!(!scratch.path("never").exists());
}

#[test]
fn a_bad_trace_row_is_named() {
    let scratch = Scratch::new();
    for (row, word) in [("soon,Client1,a,1", "soon"), ("1,Client1,b,0", "packets")] {
        scratch.write(
            "asks.csv",
            format!("time,client,object,packets\n0,Client1,a,1\n{row}\n"),
        );
        scratch
            .netcod("run butterfly --set workload.trace=asks.csv")
            .exits(2, &["asks.csv:3", word]);
    }
}

#[test]
fn without_out_no_earlier_result_is_replaced() {
    let scratch = Scratch::new();
    for seed in [5, 6] {
        scratch
            .netcod(&format!(
                "run butterfly --duration 0.1 --seed {seed} --set name=../up"
            ))
            .succeeds();
    }
    let seed_of = |number| {
        scratch.json(&format!("results/___up-lce-lru-{number}/summary.json"))["seed"].clone()
    };
    assert_eq!([seed_of(1), seed_of(2)], [5, 6]);
}

#[test]
fn a_run_that_cannot_fit_in_memory_is_refused() {
    let scratch = Scratch::new();
    let run = |arguments: &str| Outcome::of(scratch.command(arguments).env("NETCOD_MEMORY", "1GB"));
    run("run two-tier --policy lce-nolimit").exits(2, &["needs at least", "coefficients"]);
    run("run two-tier --policy lce-nolimit --duration 0.1").succeeds();
}

#[test]
fn a_short_run_is_not_charged_for_whole_videos() {
    let scratch = Scratch::new();
    // Its measured peak is 200 MB.
    let mut command = scratch.command("run two-tier --duration 6");
    Outcome::of(command.env("NETCOD_MEMORY", "220MB")).succeeds();
}

#[test]
fn the_memory_estimate_follows_a_traces_file_sizes() {
    let scratch = Scratch::new();
    let run = |packets: u32| {
        let trace = format!("time,client,object,packets\n0,R01-C001,big,{packets}\n");
        scratch.write("requests.csv", trace);
        let arguments = "run two-tier --policy lce-nolimit --set workload.kind=files \
                         --set workload.trace=requests.csv --out out";
        Outcome::of(scratch.command(arguments).env("NETCOD_MEMORY", "50MB"))
    };
    run(60_000).exits(2, &["needs at least 1", "limit is 50 MB"]);
    run(60).succeeds();
}

#[test]
fn every_public_topology_runs() {
    let Some(folder) = shared("topologies") else {
        return;
    };
    let scratch = Scratch::new();
    let files = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|e| e == "txt"))
        .collect();
    assert!(files.len() >= 8);
    for file in files {
        let mut command =
            scratch.command("run butterfly --set workload.file_packets=40 --out o --topology");
        Outcome::of(command.arg(&file)).succeeds();
        let summary = scratch.json("o/summary.json");
        assert!(summary["segments_verified"].as_u64() > Some(0), "{file:?}");
        assert_eq!(summary["jobs_unfinished"], 0, "{file:?}");
    }
}

#[test]
fn policies_are_listed_with_their_parameters() {
    let listing = Scratch::new().netcod("policies").succeeds().stdout;
    for word in ["popnetcod", "tau = ", "lce-nolimit", "no-cache", "lce-lru"] {
        assert!(listing.contains(word), "{word}");
    }
}
