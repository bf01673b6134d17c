//! `--engine ndnsim` on a stand-in for waf, and `--engine ns3` on the real ns-3.

use std::process::Command;

use crate::install::{make_older, script, tree};
use crate::support::{Outcome, Scratch};

const WAF: &str = r#"printf '%s\n' "$*" >> ../waf-calls
echo "netcod-program $PWD/../program"
echo "netcod-libraries $PWD/build/lib""#;

/// A tree whose waf notes its calls, and builds a program with this body.
fn configured_tree(program: &str) -> Scratch {
    let scratch = tree();
    script(&scratch, "tree/waf", WAF);
    script(&scratch, "program", program);
    scratch.write("tree/.lock-waf_linux_build", "");
    scratch.netcod("install tree").succeeds();
    scratch
}

fn in_ndnsim(scratch: &Scratch, out: &str) -> Command {
    let mut command = scratch.command("run butterfly --engine ndnsim --duration 1 --seed 7 --out");
    command.arg(out).env("NDNSIM_DIR", scratch.path("tree"));
    command
}

#[test]
fn parallel_runs_build_once_and_waf_sees_no_users_text() {
    let netcod = env!("CARGO_BIN_EXE_netcod");
    let scratch = configured_tree(&format!(
        r#"exec "{netcod}" run "${{1#--scenario=}}" --engine embedded "$2""#
    ));
    let outs = ["a b", "it's $HOME; 100%s", "é \"q\""];
    std::thread::scope(|scope| {
        for out in outs {
            scope.spawn(|| Outcome::of(&mut in_ndnsim(&scratch, out)).succeeds());
        }
    });
    for out in outs {
        assert_eq!(scratch.json(&format!("{out}/summary.json"))["seed"], 7);
    }
    let calls = scratch.read("waf-calls");
    assert_eq!(calls.lines().count(), 1);
    assert!(!calls.contains("--out") && !calls.contains("netcod test"));

    scratch.write("tree/contrib/netcod/wscript", "edited");
    Outcome::of(&mut in_ndnsim(&scratch, "again")).succeeds();
    assert_eq!(scratch.read("waf-calls"), calls.repeat(2));
}

#[test]
fn each_fault_of_an_ndnsim_run_is_named() {
    let scratch = configured_tree("echo 'warning: seen' >&2; echo 'error: too big' >&2; exit 2");
    let run = || Outcome::of(&mut in_ndnsim(&scratch, "out"));
    assert!(!run().exits(2, &["error: too big"]).stderr.contains("seen"));
    script(&scratch, "program", "echo last words >&2; kill -TERM $$");
    run().exits(1, &["SIGTERM", "last words"]);

    script(&scratch, "tree/waf", "echo no Boost; exit 1");
    scratch.write("tree/.lock-waf_linux_build", "configured again");
    run().exits(1, &["no Boost", "netcod-build.log"]);
    std::fs::remove_file(scratch.path("tree/.lock-waf_linux_build")).unwrap();
    run().exits(2, &["./waf configure"]);
    make_older(&scratch);
    run().exits(2, &["version 0.0.1", "netcod install"]);
    std::fs::remove_dir_all(scratch.path("tree/contrib")).unwrap();
    run().exits(2, &["not installed", "netcod install"]);
    std::fs::remove_dir_all(scratch.path("tree")).unwrap();
    run().exits(2, &["NDNSIM_DIR"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn ns3s_settings_in_the_environment_do_not_reach_a_host() {
    let scratch =
        configured_tree(r#"echo "error: [$NS_GLOBAL_VALUE$NS_ATTRIBUTE_DEFAULT]" >&2; exit 2"#);
    let variables = [
        ("NS_GLOBAL_VALUE", "RngRun=2"),
        ("NS_ATTRIBUTE_DEFAULT", "a=b"),
    ];
    Outcome::of(in_ndnsim(&scratch, "out").envs(variables)).exits(2, &["error: []"]);
}

#[test]
fn a_missing_ns3_is_named_with_its_packages() {
    let scratch = Scratch::new();
    let run = || {
        let mut command = scratch.command("run butterfly --engine ns3");
        Outcome::of(command.env("PATH", scratch.path("bin")))
    };
    run().exits(1, &["needs pkg-config"]);
    script(&scratch, "bin/pkg-config", "exit 1");
    run().exits(1, &["needs ns-3", "libns3-dev"]);
}

/// Runs a scenario in both engines, checks that they agree, and gives ns-3's summary.
#[track_caller]
fn compare(scratch: &Scratch, scenario: &str) -> serde_json::Value {
    let [ns3, embedded] = ["ns3", "embedded"].map(|engine| {
        let command = format!("run {scenario} --engine {engine} --out {engine}");
        scratch.netcod(&command).succeeds();
        scratch.json(&format!("{engine}/summary.json"))
    });
    assert_eq!(ns3["engine"], "ns3");
    let pair = |key: &str| [&ns3, &embedded].map(|summary| summary[key].as_f64().unwrap());
    let [ours, theirs] = pair("hit_rate");
    assert!(
        (ours - theirs).abs() <= 0.02,
        "hit rate: {ours} and {theirs}"
    );
    for key in ["source_packets", "goodput_mean_bps"] {
        let [ours, theirs] = pair(key);
        assert!(
            (ours / theirs - 1.0).abs() <= 0.03,
            "{key}: {ours} and {theirs}"
        );
    }
    ns3
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_agrees_on_the_two_tier_network() {
    let scenario = "two-tier --duration 10 --policy lce-lru --capacity 2000 --payload coefficients";
    compare(&Scratch::new(), scenario);
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_agrees_on_real_payloads_and_repeats_itself() {
    let scratch = Scratch::new();
    // With equal delays, packets meet at one instant, and each engine has its own order for them.
    let butterfly = include_str!("../../../../scenarios/butterfly.toml").to_owned();
    let uneven = (1..=7).fold(butterfly, |text, link: u32| {
        text.replacen("1ms", &format!("{}ns", 1_000_000 + 137 * link.pow(3)), 1)
    });
    scratch.write("uneven.toml", uneven);
    for forwarding in ["coded", "coded-aware", "uncoded"] {
        let summary = compare(&scratch, &format!("uneven.toml --forwarding {forwarding}"));
        assert_eq!(summary["segments_verified"], 2);
    }
    scratch
        .netcod("run ns3/scenario.toml --out again")
        .succeeds();
    assert!(scratch.files("again") == scratch.files("ns3"));
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_loses_packets_and_every_segment_still_verifies() {
    let scratch = Scratch::new();
    let goodput = |links: &str| {
        let command = format!(
            "run butterfly --engine ns3 --duration 600 --set workload.file_packets=500 {links} --out out"
        );
        scratch.netcod(&command).succeeds();
        let summary = scratch.json("out/summary.json");
        assert_eq!(summary["segments_verified"], 2, "{links}");
        summary["goodput_mean_bps"].as_f64().unwrap()
    };
    let clean = goodput("");
    assert!(goodput("--set links.loss=0.1") < 0.9 * clean);
    assert!(goodput("--set links.queue=1") < 0.9 * clean);
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_agrees_under_the_modern_profile_with_loss_and_full_queues() {
    let scratch = Scratch::new();
    let lossy = "download --profile modern --set links.loss=0.05 --set links.delay=20ms";
    assert_eq!(compare(&scratch, lossy)["segments_verified"], 1);
    let crowded = "download --profile modern --transport aimd --set links.queue=5";
    assert!(compare(&scratch, crowded)["queue_drops"].as_u64() > Some(0));
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_agrees_on_a_shared_medium() {
    assert_eq!(compare(&Scratch::new(), "medium")["segments_verified"], 10);
}

#[test]
#[ignore = "needs ns-3; scripts/test-native runs it"]
fn ns3_agrees_on_links_that_follow_a_bandwidth_trace() {
    let scratch = Scratch::new();
    scratch.write("rates.txt", "0 6Mbps\n1 500kbps\n2 3Mbps\n");
    let traced = "butterfly --profile modern --set links.client_trace=rates.txt --set workload.file_packets=2000";
    assert_eq!(compare(&scratch, traced)["segments_verified"], 2);
}
