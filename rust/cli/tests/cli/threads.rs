//! `--threads` changes no byte of any result.

use crate::support::Scratch;

const SMALL: &str = "two-tier --duration 6 --capacity 800 --set topology.cores=3 --set topology.edges=6 \
                     --set topology.clients=14 --set topology.regions=3 --set workload.start_window=2s";

#[track_caller]
fn check(scratch: &Scratch, scenario: &str) {
    let run = |threads: usize| {
        let command = format!("run {scenario} --threads {threads} --out {threads}");
        let said = scratch.netcod(&command).succeeds().stderr;
        assert!(!said.contains("threads"), "{said}");
        scratch.files(&threads.to_string())
    };
    let alone = run(1);
    assert!(scratch.json("1/summary.json")["segments_delivered"].as_u64() > Some(0));
    for threads in [2, 5] {
        assert!(run(threads) == alone, "{threads} threads: {scenario}");
    }
}

#[test]
fn every_kind_of_policy_gives_the_same_files() {
    let scratch = Scratch::new();
    for policy in [
        "popnetcod",
        "lookahead",
        "ccp",
        "probcache-random",
        "cl4m-tinylfu",
    ] {
        check(
            &scratch,
            &format!("{SMALL} --payload coefficients --policy {policy}"),
        );
    }
}

#[test]
fn real_payloads_cross_between_threads_and_verify() {
    let scratch = Scratch::new();
    for forwarding in ["coded", "coded-aware", "uncoded"] {
        check(&scratch, &format!("{SMALL} --forwarding {forwarding}"));
        let summary = scratch.json("5/summary.json");
        assert_eq!(summary["segments_verified"], summary["segments_delivered"]);
    }
}

#[test]
fn rough_links_and_a_warm_up_give_the_same_files() {
    let scratch = Scratch::new();
    scratch.write("rates.txt", "0 6Mbps\n1 500kbps\n2 3Mbps\n");
    scratch.write(
        "asks.csv",
        "time,client,object,packets\n0,Client1,a,300\n0.5,Client2,a,300\n2,Client1,b,9",
    );
    for scenario in [
        &format!(
            "{SMALL} --profile modern --set links.loss=2% --set links.queue=6 --set warmup=2.5s"
        ),
        &format!("{SMALL} --profile upstream --set links.client_trace=rates.txt --seed 3"),
        &format!(
            "{SMALL} --set workload.kind=files --set workload.file_packets=3 --set workload.arrivals=poisson --set workload.rate=20"
        ),
        "butterfly --profile modern --set failures=[{link=['Source1','Client1'],at=0.5,until=1.25}]",
        "butterfly --set workload.trace=asks.csv",
        "butterfly --set links.delay=700ms --set workload.file_packets=50 --profile modern",
    ] {
        check(&scratch, scenario);
    }
}

#[test]
fn a_run_that_cannot_be_divided_says_why() {
    let scratch = Scratch::new();
    for (scenario, reason) in [
        ("medium", "medium"),
        ("butterfly --traces", "traces"),
        ("butterfly --set links.delay=0", "50us"),
    ] {
        let command = format!("run {scenario} --duration 1 --threads 2 --out out");
        scratch
            .netcod(&command)
            .exits(0, &["1 of the 2 threads", reason]);
    }
    scratch
        .netcod("run butterfly --threads 0")
        .exits(2, &["--threads"]);
}
