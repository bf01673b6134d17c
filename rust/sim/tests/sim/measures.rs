//! Generated networks, budgets, spread content and warm-ups, against arithmetic.

use netcod_sim::Role;

use crate::identical::assert_identical;
use crate::{experiment, refusal, run};

const FILES: &str = r#"
policy = "lce-lru"
duration = 100
payload = "coefficients"
workload = { kind = "files", files = 1000, arrivals = "poisson", rate = 20 }
"#;

#[test]
fn generators_make_the_nodes_and_links_of_their_shapes() {
    for (topology, nodes, links) in [
        ("{ generator = 'line', routers = 4 }", 1 + 4 + 1, 5),
        (
            "{ generator = 'tree', depth = 3, fanout = 3, clients = 2 }",
            1 + 13 + 18,
            31,
        ),
        (
            "{ generator = 'grid', rows = 3, columns = 4 }",
            1 + 12 + 1,
            2 + 3 * 3 + 2 * 4,
        ),
    ] {
        let experiment = experiment(FILES, &[("topology", topology)]);
        let topology = experiment.topology();
        assert_eq!((topology.nodes.len(), topology.links.len()), (nodes, links));
        assert!(experiment.warnings().is_empty() && topology.cut_off().is_empty());
    }
    let huge = ("topology", "{ generator = 'tree', depth = 90 }");
    assert!(refusal(FILES, &[huge]).contains("too many nodes"));
}

#[test]
fn a_budget_is_spread_whole_over_the_routers_that_have_no_capacity_of_their_own() {
    let capacities = |spread, stores| {
        let tree = ("topology", "{ generator = 'tree', depth = 2, clients = 3 }");
        let settings = [
            tree,
            ("capacity", "11%"),
            ("spread", spread),
            ("stores", stores),
            ("duration", "1"),
        ];
        Vec::from_iter(
            run(FILES, &settings)
                .routers
                .iter()
                .map(|row| row.capacity.unwrap()),
        )
    };
    assert_eq!(capacities("even", "[]"), [37, 37, 36]);
    assert_eq!(capacities("degree", "[]"), [30, 40, 40]);
    // The root lies between 24 pairs of nodes, and each leaf between 21.
    assert_eq!(capacities("betweenness", "[]"), [40, 35, 35]);
    assert_eq!(
        capacities("even", "[{ nodes = 'core', capacity = '2kB' }]"),
        [1, 55, 55]
    );
}

#[test]
fn each_title_comes_from_its_own_source_however_far_that_is() {
    let settings = [
        (
            "topology.text",
            "router\nClient\nA\nB\nC\nlink\nClient A 10Mbps\nA B 10Mbps\nB C 10Mbps",
        ),
        ("attach", "[{ nodes = ['A', 'C'], role = 'source' }]"),
        ("policy", "no-cache"),
    ];
    assert_eq!(*run(FILES, &settings).summary.hops_mean, Some(2.0));
    let results = run(
        FILES,
        &[&settings[..], &[("workload.sources", "spread")]].concat(),
    );
    let sent = results
        .links
        .iter()
        .filter(|link| link.from_role == Role::Source);
    let [near, far] = Vec::from_iter(sent.map(|link| link.data as f64))[..] else {
        panic!("{:?}", results.links);
    };
    assert!((far / (near + far) - 0.5).abs() < 0.06, "{near} {far}");
    let hops = (2.0 * near + 4.0 * far) / (near + far);
    assert!((results.summary.hops_mean.unwrap() - hops).abs() < 0.01);
}

#[test]
fn a_run_is_its_warm_up_and_what_is_measured_after_it() {
    let line = ("topology.generator", "line");
    let [whole, first, rest] = [("warmup", "0s"), ("duration", "30"), ("warmup", "30%")]
        .map(|setting| run(FILES, &[line, setting]));
    for key in [
        "source_packets",
        "client_packets",
        "packet_hops",
        "link_bytes",
        "segments_delivered",
    ] {
        let [whole, first, rest] =
            [&whole, &first, &rest].map(|run| run.summary.figure(key).unwrap());
        assert_eq!(first + rest, whole, "{key}");
    }
    assert!(rest.summary.object_hit_ratio.unwrap() > whole.summary.object_hit_ratio.unwrap() + 0.1);
    assert_identical(&rest.seconds, &whole.seconds);
    for link in &rest.links {
        let share = 8.0 * link.bytes as f64 / (10e6 * 70.0);
        assert!((link.utilisation.unwrap() - share).abs() < 1e-9, "{link:?}");
    }
    assert!(refusal(FILES, &[("warmup", "100s")]).contains("warm"));
}

#[test]
fn a_stand_in_that_the_scenario_replaces_gets_no_warning() {
    let map =
        crate::Scratch::new("[nodes]\nclient: _\nr: _\nsource: _\n[links]\nclient:r\nr:source\n");
    let lacks = |links| {
        let experiment = experiment(FILES, &[("topology.file", map.path()), ("links", links)]);
        let is_said = |word| {
            experiment
                .warnings()
                .iter()
                .any(|said| said.message().contains(word))
        };
        (is_said("has no rate"), is_said("has no delay"))
    };
    assert_eq!(
        lacks("{ router_rate = '1Gbps', delay = '1ms' }"),
        (true, false)
    );
    assert_eq!(
        lacks("{ router_rate = '1Gbps', client_rate = '1Gbps' }"),
        (false, true)
    );
}

#[test]
fn a_generator_on_top_of_another_takes_none_of_its_sizes() {
    let keys = [("topology.depth", "2"), ("topology.generator", "tree")];
    // A source, three routers, and one client at each leaf.
    assert_eq!(
        experiment("two-tier", &keys).topology().nodes.len(),
        1 + 3 + 2
    );
}

#[test]
fn data_that_one_source_relays_for_another_is_counted_once() {
    let line = crate::downloads(&["Source2 Source1 10Mbps 1ms", "Source1 Client 10Mbps 1ms"]);
    let settings = [
        ("profile", "paper"),
        ("forwarding", "uncoded"),
        ("workload.files", "20"),
        ("workload.file_packets", "10"),
        ("workload.sources", "spread"),
        ("workload.arrivals", "poisson"),
        ("duration", "10"),
    ];
    let summary = run(&line, &settings).summary;
    let (received, under_way) = (summary.client_packets, 10 * summary.jobs_unfinished);
    assert!(summary.data_hops > received + 100 + 2 * under_way);
    assert!((received..=received + under_way).contains(&summary.source_packets));
}
