//! The flags, scenario keys and parts of release ac9c49c. Add to these lists, and never remove.

use crate::stored::{entries, sample};
use crate::support::{Outcome, Scratch};

#[test]
fn every_flag_is_still_known() {
    let scratch = Scratch::new();
    // Help ends the command before it does anything, but only after the flag has been looked up.
    let is_known = |command, flag| {
        let said = scratch.netcod(&format!("{command} {flag} --help")).stderr;
        !said.contains("unexpected argument") && !said.contains("unrecognized subcommand")
    };
    for (command, flags) in [
        ("", "-h -V --version"),
        (
            "run",
            "--profile --policy --capacity --trace --warmup --seed --forwarding --strategy --transport \
             --topology --duration --payload --engine --threads --traces --set --out",
        ),
        ("sweep", "-j --jobs --slurm --out"),
        (
            "reproduce",
            "--seeds --jobs --topology --journal-topology --set --out",
        ),
        (
            "plan",
            "--method --placement --json --svg --iterations --tolerance --time-limit --seed --generate",
        ),
        ("report", "--traces --topology --out"),
        ("topology", "--json --svg"),
        ("policies", "-h"),
        ("install", "--uninstall --force"),
        ("doctor", "-h"),
    ] {
        for flag in flags.split(' ') {
            assert!(is_known(command, flag), "netcod {command} {flag}");
        }
    }
    assert!(!is_known("run", "--polic") && !is_known("walk", "-h"));
}

/// With the stored runs, which spell out all defaults, these scenarios use every key.
#[test]
fn every_scenario_key_is_still_accepted() {
    let mut scenarios = entries(&sample("ac9c49c/keys"));
    scenarios.retain(|file| file.extension().is_some_and(|end| end == "toml"));
    assert_eq!(scenarios.len(), 7);
    let scratch = Scratch::new();
    for scenario in scenarios {
        Outcome::of(scratch.command("run --duration 1ms").arg(scenario)).succeeds();
    }
    let mut with_hash = scratch.command("run --set workload.trace_hash=00");
    Outcome::of(with_hash.arg(sample("ac9c49c/keys/line.toml"))).exits(2, &["hash differs"]);
}

#[test]
fn every_built_in_scenario_and_part_keeps_its_name() {
    let scratch = Scratch::new();
    for (before, names) in [
        ("", "two-tier journal butterfly download medium ccp nccm"),
        ("ccp --profile=", "paper upstream modern"),
        ("ccp --forwarding=", "coded coded-aware uncoded"),
        (
            "ccp --policy=",
            "popnetcod ccp lookahead nccm lce-nolimit no-cache lce-lru lcd-lfu probcache-fifo cl4m-random \
             bernoulli-slru edge-sieve lce-s3fifo lce-clock lce-arc lce-tinylfu lce-codingcache",
        ),
        ("replay --trace ids.txt --policy=", "belady"),
        (
            "ccp --strategy=",
            "least-outstanding cheapest per-generation delay-weighted best-route queue-aware",
        ),
        ("ccp --transport=", "fixed aimd cubic adaptive"),
        (
            "two-tier --set player.adaptation=",
            "dashjs rate-and-buffer bola",
        ),
    ] {
        scratch.write("ids.txt", "1\n2\n1\n");
        for name in names.split(' ') {
            let run = format!("run {before}{name} --duration 1ms");
            scratch.netcod(&run).succeeds();
        }
    }
}
