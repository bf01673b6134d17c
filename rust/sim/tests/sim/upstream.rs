//! The profile `upstream`, its strategies and its keys.

use netcod_input::output::ResultDir;
use netcod_sim::results::Results;
use netcod_sim::{Run, engine};

use crate::identical::assert_identical;
use crate::{SMALL, experiment, run};

/// One user fetches a file over two paths, whose round trips are 10 and 30 ms.
const TWO_PATHS: &str = r#"
duration = 100
policy = "no-cache"
nodes = { sources = ["Src"], clients = ["User"] }
topology.text = """
router
Src
Near
Far
User
link
Src Near 1000Mbps 1 2.6ms
Src Far 1000Mbps 1 12.6ms
Near User 1000Mbps 1 2.6ms
Far User 1000Mbps 1 2.6ms
"""
workload = { kind = "files", files = 1, file_packets = 4000, arrivals = "once", start_window = 0 }
"#;

const UPSTREAM: (&str, &str) = ("profile", "upstream");

/// The share of the user's Data that came by the far path.
fn far_share(results: &Results) -> f64 {
    let from = |router: &str| {
        let mut links = results.links.iter();
        let link = links.find(|link| link.from == router && link.to == "User");
        link.unwrap().data as f64
    };
    from("Far") / (from("Far") + from("Near"))
}

#[test]
fn delay_weighted_gives_each_path_the_weight_of_the_others_delay() {
    let settings = [("strategy", "delay-weighted"), ("forwarding", "uncoded")];
    // 10 of the 41 lots, with a standard deviation of 0.007.
    let share = far_share(&run(TWO_PATHS, &settings));
    assert!((share - 10.0 / 41.0).abs() < 0.025, "{share}");
}

#[test]
fn delay_weighted_takes_the_first_path_until_it_knows_a_delay_and_then_tries_the_other() {
    let share = |packets| {
        let settings = [
            ("strategy", "delay-weighted"),
            ("forwarding", "uncoded"),
            ("workload.window", "10"),
            ("workload.file_packets", packets),
        ];
        far_share(&run(TWO_PATHS, &settings))
    };
    assert_eq!([share("10"), share("20")], [0.0, 0.5]);
}

#[test]
fn per_generation_is_blind_to_other_generations() {
    let share = |strategy, generation_size| {
        let settings = [
            ("strategy", strategy),
            ("protocol.generation_size", generation_size),
        ];
        far_share(&run(TWO_PATHS, &settings))
    };
    // Equal numbers outstanding give each path Interests in inverse ratio to its round trip.
    for balanced in [
        share("least-outstanding", "1"),
        share("per-generation", "200"),
    ] {
        assert!((balanced - 0.25).abs() < 0.04, "{balanced}");
    }
    // In generations of one packet, every choice is a tie.
    let tied = share("per-generation", "1");
    assert!((tied - 0.5).abs() < 0.03, "{tied}");
}

#[test]
fn both_strategies_leave_a_path_that_has_failed() {
    for (strategy, forwarding) in [("per-generation", "coded"), ("delay-weighted", "uncoded")] {
        let settings = [
            ("strategy", strategy),
            ("forwarding", forwarding),
            ("failures", r#"[{ link = ["Src", "Near"], at = 0.1 }]"#),
        ];
        let results = run(TWO_PATHS, &settings);
        let summary = &results.summary;
        assert_eq!(summary.segments_verified, 1, "{strategy}");
        assert!(summary.download_mean_seconds < 8.0, "{summary}");
        assert!(far_share(&results) > 0.9, "{strategy}");
    }
}

#[test]
fn start_after_delays_the_run_and_changes_nothing_else() {
    let [now, later] = ["0s", "3s"].map(|after| {
        let settings = [("duration", "60"), ("workload.start_after", after)];
        run(SMALL, &settings)
    });
    let packets = |results: &Results| -> Vec<u64> {
        let seconds = results.seconds.iter();
        seconds.map(|row| row.client_packets).collect()
    };
    assert!(packets(&now)[0] > 0);
    assert_eq!(packets(&later)[..3], [0, 0, 0]);
    assert_eq!(packets(&later)[3..20], packets(&now)[..17]);
    assert_identical(&later.links, &now.links);
}

#[test]
fn the_profile_follows_the_forwarding_and_yields_to_the_users_keys() {
    let settings = |keys: &[(&str, &str)]| {
        let experiment = experiment("journal", keys);
        ["strategy", "workload.window", "player.goodput"]
            .map(|key| experiment.setting(key).unwrap())
            .join(" ")
    };
    let uncoded = ("forwarding", "uncoded");
    assert_eq!(settings(&[uncoded]), "least-outstanding 32 payload");
    assert_eq!(settings(&[UPSTREAM]), "per-generation 80 wire");
    assert_eq!(settings(&[UPSTREAM, uncoded]), "delay-weighted 10 payload");
    let own = [("strategy", "cheapest"), ("workload.window", "5")];
    assert_eq!(settings(&[own[0], own[1], UPSTREAM]), "cheapest 5 wire");
    assert_eq!(
        settings(&[UPSTREAM, own[1], uncoded]),
        "delay-weighted 5 payload"
    );
}

#[test]
fn the_stored_scenario_repeats_the_run_even_without_the_profile() {
    for forwarding in ["coded", "uncoded"] {
        let dir = tempfile::tempdir().unwrap();
        let out = ResultDir::create(dir.path().join("out")).unwrap();
        let first = experiment(SMALL, &[UPSTREAM, ("forwarding", forwarding)]);
        let first = engine::run(Run::new(&first, Some(out)).unwrap(), |_| ()).unwrap();
        assert_eq!(first.summary.segments_verified, 240);
        assert_ne!(first.links, run(SMALL, &[("forwarding", forwarding)]).links);

        let stored = dir.path().join("out/scenario.toml");
        for settings in [&[][..], &[("profile", "paper")]] {
            let again = run(stored.to_str().unwrap(), settings);
            assert_identical(
                (&again.links, &again.clients),
                (&first.links, &first.clients),
            );
        }
    }
}

#[test]
fn upstreams_dialect_has_the_rows_that_its_plot_scripts_select() {
    let dir = tempfile::tempdir().unwrap();
    let out = ResultDir::create(dir.path().join("out")).unwrap();
    let settings = [
        ("output", "{ traces = true, dialect = 'upstream' }"),
        (
            "topology",
            "{ cores = 2, edges = 2, regions = 1, clients = 2, edge_links = 2 }",
        ),
        ("payload", "coefficients"),
        ("duration", "12"),
    ];
    let run = Run::new(&experiment("two-tier", &settings), Some(out)).unwrap();
    let summary = engine::run(run, |_| ()).unwrap().summary;
    let read = |name| std::fs::read_to_string(dir.path().join("out").join(name)).unwrap();

    let rates = read("rate-trace.txt");
    let rows = rates.lines().map(|row| Vec::from_iter(row.split('\t')));
    let sent = rows.filter(|row| {
        matches!(
            row[1..5],
            ["SRC", "256" | "257", "netDeviceFace://", "OutData"]
        )
    });
    assert_eq!(
        sent.map(|row| row[7].parse::<u64>().unwrap()).sum::<u64>(),
        summary.source_packets
    );
    assert!(read("dash-trace.txt").contains("\t0\t1_480\t"));
}
