//! NCCM's controller, and the cost of a run.

use std::collections::BTreeMap;

use netcod_core::policies::Registry;
use netcod_input::output::ResultDir;
use netcod_plan::Instance;
use netcod_sim::results::{Results, Summary};
use netcod_sim::{Experiment, Run, Scenario, engine};

use crate::identical::assert_identical;
use crate::{SMALL, experiment, run};

/// The way by A costs 2 and the way by B costs 4. The user asks for ten packets about once a second.
const DIAMOND: &str = r#"
duration = 30
policy = "nccm"
capacity = 0
topology.text = """
router
Src
A
B
Edge
User
link
Src B 100Mbps 1 1ms
Src A 100Mbps 1 1ms
B Edge 100Mbps 3 1ms
A Edge 100Mbps 1 1ms
Edge User 100Mbps 0 1ms
"""
workload = { kind = "files", files = 1, file_packets = 10, arrivals = "uniform", rate = 1 }
costs = { cache = 0.25, period = "1s" }
policies.nccm.period = 2
"#;

fn data(results: &Results, from: &str, to: &str) -> u64 {
    let mut links = results.links.iter();
    let link = links.find(|link| link.from == from && link.to == to);
    link.unwrap().data
}

fn assert_all_arrived(summary: &Summary, downloads: u64) {
    assert_eq!(
        (summary.segments_verified, summary.jobs_unfinished),
        (downloads, 0),
        "{summary}"
    );
}

#[test]
fn it_costs_less_than_each_baseline_and_every_content_verifies() {
    for seed in ["1", "2", "3", "4", "5"] {
        let cost = |policy, forwarding, deterministic| {
            let settings = [
                ("policy", policy),
                ("forwarding", forwarding),
                ("seed", seed),
                ("duration", "40"),
                ("policies.nccm.deterministic", deterministic),
            ];
            let results = run("nccm", &settings);
            // Twenty rounds of four files.
            assert_all_arrived(&results.summary, 80 * results.clients.len() as u64);
            results.summary.cost.unwrap()
        };
        let rival = cost("lce-lru", "coded", "false")
            .min(cost("no-cache", "coded", "false"))
            .min(cost("lce-lfu", "uncoded", "false"));
        for deterministic in ["false", "true"] {
            let own = cost("nccm", "coded", deterministic);
            assert!(own < rival, "seed {seed}: {own} against {rival}");
        }
    }
}

#[test]
fn in_steady_state_the_chunks_on_each_link_match_the_plan() {
    const ROUNDS: f64 = 10.0;
    for seed in 1..=8 {
        let seed = seed.to_string();
        let early = run("nccm", &[("seed", &seed), ("duration", "6")]);
        let experiment = experiment("nccm", &[("seed", &seed), ("duration", "26")]);
        let (mut planned, mut cached) = (BTreeMap::new(), BTreeMap::new());
        let (mut cost, mut halves) = (0.0, 0.0);
        let late = engine::run(Run::new(&experiment, None).unwrap(), |state| {
            let Some((instance, plan)) = state.run.plan().filter(|_| planned.is_empty()) else {
                return;
            };
            let name = |router| instance.network().name(router).to_owned();
            for load in instance.contents().flat_map(|(id, _)| plan.loads(id)) {
                let link = (name(load.from), name(load.to));
                *planned.entry(link).or_insert(0.0) += load.chunks;
                halves += f64::from(load.chunks.fract() > 0.0);
            }
            for (router, _, chunks) in plan.placement().iter() {
                *cached.entry(name(router)).or_insert(0) += chunks as u64;
            }
            cost = plan.cost();
        });
        let late = late.unwrap();
        let since = |count: fn(&Summary) -> Option<u64>| {
            count(&late.summary).unwrap() - count(&early.summary).unwrap()
        };
        assert_eq!((since(|s| s.plans), since(|s| s.fill_hops)), (0, 0));
        for router in &late.routers {
            let chunks = cached.get(&router.router).copied().unwrap_or(0);
            assert_eq!(
                router.store_packets, chunks,
                "seed {seed}: {}",
                router.router
            );
        }

        let (mut total, mut deviation) = (0.0, 0.0);
        for (link, before) in late.links.iter().zip(&early.links) {
            if !link.to.starts_with("Client") {
                let load = planned.get(&(link.from.clone(), link.to.clone()));
                let expected = load.unwrap_or(&0.0) * ROUNDS;
                deviation += ((link.data - before.data) as f64 - expected).abs();
                total += expected;
            }
        }
        // Only a chunk that chance made useless, or a load that is not whole, may differ.
        let repairs = since(|s| s.repair_hops) as f64;
        println!(
            "seed {seed}: {total} planned, {deviation} off, {repairs} repair, {halves} loads not whole"
        );
        assert!(deviation <= repairs + halves * ROUNDS, "seed {seed}");
        assert!(deviation < 0.03 * total, "seed {seed}");
        let spent = (late.summary.cost.unwrap() - early.summary.cost.unwrap()) / ROUNDS;
        assert!(
            (spent / cost - 1.0).abs() < 0.04,
            "seed {seed}: {spent} {cost}"
        );
    }
}

#[test]
fn cost_is_the_data_on_each_link_and_the_time_in_each_store() {
    let once = |policy, routes| {
        let settings = [
            ("policy", policy),
            ("capacity", "4"),
            ("costs.routes", routes),
            ("workload.arrivals", "once"),
            ("workload.start_window", "0"),
        ];
        run(DIAMOND, &settings).summary
    };
    let plain = once("no-cache", "cheapest");
    assert_eq!((plain.cost, plain.fill_cost), (Some(20.0), None));
    // A and Edge each hold four packets for 30 periods.
    let cached = once("lce-lru", "cheapest");
    assert_eq!(cached.cache_cost, Some(2.0 * 4.0 * 30.0 * 0.25));
    assert_eq!(cached.cost, Some(20.0 + 60.0));
    assert_eq!(
        once("no-cache", "multipath").cost,
        Some(5.0 * 2.0 + 5.0 * 4.0)
    );
    let costless = run("butterfly", &[("duration", "0.1")]).summary;
    assert!(!serde_json::to_string(&costless).unwrap().contains("cost"));
}

#[test]
fn caches_are_filled_once_from_the_server_and_that_is_paid_for() {
    let summary = run(DIAMOND, &[("capacity", "10")]).summary;
    // The plan is all ten at Edge, two links from the server.
    assert_eq!(summary.plans, Some(1));
    assert_eq!(
        (summary.fill_hops, summary.fill_cost),
        (Some(20), Some(20.0))
    );
    assert!(summary.segments_verified > 20 && summary.source_packets <= 50);
    assert_eq!(
        summary.bandwidth_cost,
        Some(2.0 * summary.source_packets as f64)
    );
}

#[test]
fn a_request_for_unpopular_content_waits_for_the_controller_or_for_the_timeout() {
    let once = |key, value| {
        let settings = [
            ("workload.arrivals", "once"),
            ("workload.start_window", "0"),
            ("duration", "1"),
            (key, value),
        ];
        let summary = run(DIAMOND, &settings).summary;
        assert_all_arrived(&summary, 1);
        (summary.download_mean_seconds, summary.control_messages)
    };
    let (direct, _) = once("policy", "no-cache");
    for (key, value, wait, messages) in [
        ("policies.nccm.control_delay", "30ms", 0.06, 2),
        ("policies.nccm.control_delay", "0", 0.0, 2),
        ("policies.nccm.silent_from", "0", 0.1, 1),
    ] {
        let (seconds, sent) = once(key, value);
        assert!((seconds - direct - wait).abs() < 1e-4, "{key}: {seconds}");
        assert_eq!(sent, Some(messages), "{key}");
    }
}

#[test]
fn the_controller_knows_only_what_has_reached_it() {
    let with = |key, value| run("nccm", &[("duration", "10"), (key, value)]);
    let downloads = with("policy", "no-cache").summary.segments_verified;
    for (key, value) in [
        ("policies.nccm.period", "11"),
        ("policies.nccm.control_delay", "8"),
        ("policies.nccm.silent_from", "2"),
        ("policies.nccm.threshold", "0.5"),
    ] {
        let summary = with(key, value).summary;
        assert_eq!(
            (summary.plans, summary.fill_hops),
            (Some(0), Some(0)),
            "{key}"
        );
        assert_all_arrived(&summary, downloads);
    }
    // Routers keep the last plan that they were sent.
    let (later, never) = (with("policies.nccm.silent_from", "3"), with("seed", "1"));
    assert_identical(later.links, never.links);
}

#[test]
fn when_a_planned_link_fails_content_comes_by_the_other_route() {
    for capacity in ["0", "3"] {
        let sound = run(DIAMOND, &[("capacity", capacity)]);
        assert_eq!(data(&sound, "B", "Edge"), 0);
        for link in [r#"["A", "Edge"]"#, r#"["Src", "A"]"#] {
            let failures = format!("[{{ link = {link}, at = 5 }}]");
            let broken = run(DIAMOND, &[("capacity", capacity), ("failures", &failures)]);
            let (all, arrived) = (&sound.summary, &broken.summary);
            assert!(
                arrived.segments_verified + 3 >= all.segments_verified,
                "{arrived}"
            );
            assert!(arrived.download_mean_seconds < 1.5, "{arrived}");
            assert!(data(&broken, "B", "Edge") > 100, "{link}");
        }
    }
}

#[test]
fn with_loss_and_a_plan_that_keeps_changing_all_verifies() {
    for deterministic in ["false", "true"] {
        let settings = [
            ("duration", "30"),
            ("topology.rounds", "false"),
            ("workload.arrivals", "poisson"),
            ("workload.rate", "1"),
            ("protocol.generation_size", "8"),
            ("links.loss", "0.002"),
            ("policies.nccm.memory", "0"),
            ("policies.nccm.deterministic", deterministic),
        ];
        let summary = run("nccm", &settings).summary;
        assert!(summary.plans > Some(10) && summary.interests_expired > 0);
        assert_eq!(summary.segments_verified, summary.segments_delivered);
        assert!(
            summary.jobs_unfinished * 20 < summary.segments_verified,
            "{summary}"
        );
    }
}

#[test]
fn viewers_with_two_links_finish_and_leave_no_state() {
    for fault in [
        ("links.loss", "0"),
        ("links.loss", "0.05"),
        ("forwarding", "uncoded"),
    ] {
        let settings = [
            fault,
            ("policy", "nccm"),
            ("capacity", "300"),
            ("duration", "400"),
            ("policies.nccm.period", "5"),
        ];
        let results = run(SMALL, &settings);
        assert_all_arrived(&results.summary, 240);
        assert!(results.summary.plans > Some(0));
        let last = results.seconds.last().unwrap();
        assert_eq!((last.pit_entries, last.store_packets), (0, 0), "{fault:?}");
    }
}

#[test]
fn the_results_hold_the_plan_and_repeat_the_run() {
    let dir = tempfile::tempdir().unwrap();
    let out = ResultDir::create(dir.path().join("out")).unwrap();
    let first = experiment("nccm", &[("duration", "6")]);
    let first = engine::run(Run::new(&first, Some(out)).unwrap(), |_| ()).unwrap();
    let out = dir.path().join("out");
    assert_identical(&Summary::read(&out).unwrap(), &first.summary);
    let instance = Instance::read(out.join("instance.json")).unwrap();
    let requests = instance.contents().map(|(_, c)| c.requesters().len());
    assert_eq!(requests.sum::<usize>(), 4 * first.clients.len());
    assert!(out.join("plan.json").exists());

    let copy = out.join("scenario.toml");
    let again = run(copy.to_str().unwrap(), &[("payload", "coefficients")]);
    assert_identical(
        (again.summary.cost, again.links),
        (first.summary.cost, first.links),
    );
}

#[test]
fn what_cannot_work_is_refused() {
    for (key, value, cause) in [
        (
            "stores",
            r#"[{nodes = "v2", policy = "lce-lru"}]"#,
            "beside another",
        ),
        ("nodes.sources", "v1", "chooses the sources"),
        ("topology.requests", "21", "cannot request 21 of 20"),
        ("costs.cache", "-1", "out of range"),
    ] {
        let mut scenario = Scenario::open("nccm").unwrap();
        scenario.set(key, value).unwrap();
        let error = Experiment::new(&scenario, &Registry::builtin())
            .err()
            .unwrap();
        assert!(error.message().contains(cause), "{error}");
    }
}

/// Each edge's cheapest way to the server costs 5, and the link between the edges costs 1. Both users
/// ask for the same ten packets.
const TRIANGLE: &str = r#"
duration = 1
policy = "nccm"
capacity = 0
nodes = { sources = ["Src"], clients = ["UserA", "UserB"] }
topology.text = """
router
Src
A
B
UserA
UserB
link
Src A 100Mbps 5 1ms
Src B 100Mbps 5 1ms
A B 100Mbps 1 1ms
A UserA 100Mbps 0 1ms
B UserB 100Mbps 0 1ms
"""
workload = { kind = "files", files = 1, file_packets = 10, arrivals = "once", start_window = 0 }
costs.cache = 0
policies.nccm.gather = "20ms"
"#;

const ROUTE_QUERIES: (&str, &str) = ("policies.nccm.route_queries", "true");

#[test]
fn queries_that_come_together_get_the_cheapest_multicast() {
    let cost = |settings: &[(&str, &str)]| {
        let summary = run(TRIANGLE, settings).summary;
        assert_all_arrived(&summary, 2);
        assert_eq!(
            (summary.controller_queries, summary.plans),
            (Some(2), Some(0))
        );
        (summary.cost.unwrap(), summary.source_packets)
    };
    let (apart, together) = ((10.0 * (5.0 + 5.0), 20), (10.0 * (5.0 + 1.0), 10));
    assert_eq!(cost(&[]), apart);
    assert_eq!(cost(&[ROUTE_QUERIES]), together);
    assert_eq!(cost(&[ROUTE_QUERIES, ("forwarding", "uncoded")]), together);
    for other in [
        ("workload.start_window", "0.8s"),
        ("policies.nccm.silent_from", "0"),
    ] {
        assert_eq!(cost(&[ROUTE_QUERIES, other]), apart, "{other:?}");
    }
}

#[test]
fn a_routed_query_takes_the_cheapest_way_and_lasts_for_one_period() {
    let settings = [
        ROUTE_QUERIES,
        ("costs.routes", "multipath"),
        ("policies.nccm.period", "5"),
        ("policies.nccm.threshold", "1"),
        ("workload.files", "2"),
        ("workload.rate", "5"),
    ];
    let results = run(DIAMOND, &settings);
    let summary = &results.summary;
    // Two files in each of six periods; the ordinary routes would take half of them by B.
    assert_eq!(
        (summary.plans, summary.controller_queries),
        (Some(0), Some(12))
    );
    assert!(summary.segments_verified > 100, "{summary}");
    assert!(data(&results, "B", "Edge") * 50 < data(&results, "A", "Edge"));
}

#[test]
fn routes_for_queries_live_beside_a_plan_that_keeps_changing() {
    for loss in ["0", "0.002"] {
        let settings = [
            ROUTE_QUERIES,
            ("duration", "30"),
            ("topology.rounds", "false"),
            ("workload.arrivals", "poisson"),
            ("workload.rate", "1"),
            ("protocol.generation_size", "8"),
            ("links.loss", loss),
            ("policies.nccm.threshold", "0.03"),
        ];
        let summary = run("nccm", &settings).summary;
        assert!(summary.plans > Some(3) && summary.controller_queries > Some(50));
        assert_eq!(summary.interests_expired > 0, loss != "0", "{summary}");
        assert_eq!(summary.segments_verified, summary.segments_delivered);
        assert!(summary.jobs_unfinished * 20 < summary.segments_verified);
    }
}
