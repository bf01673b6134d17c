//! The profile `modern` against what the links allow.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{SMALL, downloads, run};

/// The least goodput of a download of 25 s, as a share of min-cut × (1 − loss) × payload ÷ frame.
fn share(links: &[&str], min_cut_mbps: f64, loss: f64, settings: &[(&str, &str)]) -> f64 {
    let is_uncoded = settings.contains(&("forwarding", "uncoded"));
    let frame = if is_uncoded { 1355.0 } else { 1455.0 };
    let limit = min_cut_mbps * 1e6 * (1.0 - loss) * 1250.0 / frame;
    let (packets, loss) = (format!("{:.0}", limit * 25.0 / 1e4), loss.to_string());
    let own = [("workload.file_packets", &*packets), ("links.loss", &*loss)];
    let results = run(&downloads(links), &[&own, settings].concat());
    let goodputs = results.clients.iter().map(|c| c.goodput_mean_bps.unwrap());
    let share = goodputs.fold(f64::MAX, f64::min) / limit;
    assert!(share < 1.01, "{share}");
    share
}

/// `count` links in a row, each written as `link`.
fn line(count: usize, link: &str) -> Vec<String> {
    let name = |place| match place {
        0 => "Source".to_owned(),
        _ if place == count => "Client".to_owned(),
        _ => format!("R{place}"),
    };
    (0..count)
        .map(|place| format!("{} {} {link}", name(place), name(place + 1)))
        .collect()
}

fn line_share(count: usize, mbps: u32, rest: &str, loss: f64, settings: &[(&str, &str)]) -> f64 {
    let links = line(count, &format!("{mbps}Mbps {rest}"));
    share(
        &Vec::from_iter(links.iter().map(String::as_str)),
        mbps.into(),
        loss,
        settings,
    )
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(14), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_download_fills_a_line(
        links in 2..=3usize,
        mbps in 5..=40u32,
        round_trip_ms in 4..=200usize,
        queue in prop_oneof![Just(15), 15..500u32, Just(20_000)],
        loss in prop_oneof![Just(0.0), 0.0..0.05],
        seed in 1..1000u32,
    ) {
        let rest = format!("{}us {queue}", 500 * round_trip_ms / links);
        let share = line_share(links, mbps, &rest, loss, &[("seed", &seed.to_string())]);
        prop_assert!(share >= 0.85, "{share}");
    }
}

#[test]
fn a_download_fills_a_long_fast_lossy_line_with_short_queues() {
    let share = line_share(2, 200, "50ms 15", 0.05, &[]);
    assert!(share >= 0.85, "{share}");
}

#[test]
fn with_repair_six_lossy_links_carry_more_than_the_source_alone_could_replace() {
    let end_to_end = 0.95_f64.powi(5);
    for forwarding in ["coded-aware", "uncoded"] {
        let share = |repair| {
            let settings = [
                ("forwarding", forwarding),
                ("protocol.repair", repair),
                ("policy", "no-cache"),
            ];
            line_share(6, 10, "5ms 100", 0.05, &settings)
        };
        let (with, without) = (share("true"), share("false"));
        assert!(
            with > 0.9 && without < end_to_end,
            "{forwarding}: {with} {without}"
        );
    }
}

#[test]
fn unlike_paths_are_filled_from_a_client_and_from_a_router() {
    for [slow, fast] in [["2ms", "20ms"], ["20ms", "2ms"]] {
        let diamond = |end: &str| {
            vec![
                format!("Source A 5Mbps {slow} 100"),
                format!("A {end} 5Mbps {slow} 100"),
                format!("Source B 15Mbps {fast} 100"),
                format!("B {end} 15Mbps {fast} 100"),
            ]
        };
        let behind_router = [diamond("C"), vec!["C Client 100Mbps 1ms 100".to_owned()]].concat();
        for links in [diamond("Client"), behind_router] {
            let links = Vec::from_iter(links.iter().map(String::as_str));
            let filled = share(&links, 20.0, 0.0, &[]);
            let best_route = share(&links, 20.0, 0.0, &[("strategy", "best-route")]);
            assert!(
                filled >= 0.85 && best_route <= 0.75,
                "{links:?}: {filled} {best_route}"
            );
        }
    }
}

#[test]
fn any_number_of_parallel_links_carry_different_packets() {
    for count in 2..=4 {
        let mut links = vec!["Source A 100Mbps 1ms 100", "B Client 100Mbps 1ms 100"];
        links.extend(["A B 2Mbps 1ms 100"].repeat(count));
        let share = share(&links, 2.0 * count as f64, 0.0, &[]);
        assert!(share >= 0.95, "{count}: {share}");
    }
}

#[test]
fn a_client_with_any_number_of_links_to_one_core_wastes_almost_nothing() {
    for count in 2..=5 {
        let edge = |n| {
            [
                format!("Core E{n} 10Mbps 1ms 100"),
                format!("E{n} Client 2Mbps {n}ms 100"),
            ]
        };
        let mut links: Vec<String> = (1..=count).flat_map(edge).collect();
        links.push("Source Core 100Mbps 1ms 100".to_owned());
        let text = downloads(&Vec::from_iter(links.iter().map(String::as_str)));
        let summary = run(
            &text,
            &[("profile", "paper"), ("forwarding", "coded-aware")],
        )
        .summary;
        assert!(
            summary.client_packets_wasted * 200 < summary.client_packets,
            "{count}: {summary}"
        );
    }
}

#[test]
fn both_clients_of_a_lossy_butterfly_near_their_min_cut() {
    let settings = [
        ("profile", "modern"),
        ("links.loss", "1%"),
        ("workload.file_packets", "21000"),
    ];
    let results = run("butterfly", &settings);
    assert_eq!(results.summary.segments_verified, 2);
    for client in &results.clients {
        let share = client.goodput_mean_bps.unwrap() / (10e6 * 0.99 * 1380.0 / 1500.0);
        assert!(share >= 0.85, "{share}");
    }
}

#[test]
fn eight_clients_share_a_bottleneck_fairly_and_keep_its_long_queue_short() {
    let access = |n| format!("B Client{n} 100Mbps {}ms 20000", 2 * n);
    let mut links: Vec<String> = (1..=8).map(access).collect();
    links.extend(["Source A 1000Mbps 1ms 20000", "A B 20Mbps 5ms 20000"].map(str::to_owned));
    let text = downloads(&Vec::from_iter(links.iter().map(String::as_str)));
    let settings = [
        ("workload.files", "1000000"),
        ("workload.file_packets", "50000"),
        ("workload.start_window", "2s"),
        ("duration", "30"),
    ];
    let results = run(&text, &settings);
    let packets = || results.clients.iter().map(|client| client.packets as f64);
    let jain = packets().sum::<f64>().powi(2) / (8.0 * packets().map(|n| n * n).sum::<f64>());
    let used = packets().sum::<f64>() * 1455.0 * 8.0 / (20e6 * 30.0);
    assert!(jain >= 0.9 && (0.85..=1.0).contains(&used), "{jain} {used}");
    for (n, client) in (1..).zip(&results.clients) {
        let queueing = client.round_trip_mean_seconds.unwrap() - 0.002 * f64::from(6 + 2 * n);
        assert!((0.0..0.05).contains(&queueing), "{queueing}");
    }
}

#[test]
fn loss_based_transports_fill_a_clean_line_and_follow_the_square_root_law_on_a_lossy_one() {
    let plain = |transport| {
        [
            ("transport", transport),
            ("forwarding", "uncoded"),
            ("protocol.repair", "false"),
        ]
    };
    for transport in ["aimd", "cubic"] {
        let share = line_share(2, 10, "5ms 100", 0.0, &plain(transport));
        assert!(share > 0.95, "{transport}: {share}");
    }
    // Mathis et al. (1997): a window of √(3 ÷ 2p). Here p is about four times a link's loss.
    let text = downloads(&["Source A 1000Mbps 50ms 999", "A Client 1000Mbps 50ms 999"]);
    let lossy = [
        ("links.loss", "0.001"),
        ("workload.file_packets", "50000"),
        ("duration", "2000"),
    ];
    let window = run(&text, &[&plain("aimd")[..], &lossy].concat()).clients[0]
        .window_mean
        .unwrap();
    let law = (1.5_f64 / 0.004).sqrt();
    assert!((0.9..1.5).contains(&(window / law)), "{window} {law}");
}

/// Three clients ask one router for the same files again and again.
pub const REPEATS: &str = r#"
duration = 60
capacity = 600
payload = "coefficients"
workload = { kind = "files", files = 150, file_packets = 16, zipf = 0.9, arrivals = "poisson", rate = 25 }
topology.text = "router\nSrc\nA\nUser1\nUser2\nUser3\nlink\nSrc A 80Mbps 1 2ms 500\nA User1 80Mbps 1 1ms 500\nA User2 80Mbps 1 1ms 500\nA User3 80Mbps 1 3ms 500"
"#;

#[test]
fn once_sigma_forgets_each_policy_hits_as_often_coded_as_uncoded() {
    let hit_rate = |policy, profile, forwarding| {
        let settings = [
            ("policy", policy),
            ("profile", profile),
            ("forwarding", forwarding),
        ];
        run(REPEATS, &settings).summary.hit_rate
    };
    for policy in [
        "popnetcod",
        "lce-lru",
        "lce-lfu",
        "lce-tinylfu",
        "bernoulli-lru",
        "probcache-lru",
        "ccp",
    ] {
        let coded = hit_rate(policy, "modern", "coded-aware");
        let uncoded = hit_rate(policy, "modern", "uncoded");
        assert!(coded > uncoded - 0.02, "{policy}: {coded} {uncoded}");
    }
    let [coded, uncoded] = ["coded", "uncoded"].map(|way| hit_rate("popnetcod", "paper", way));
    assert!(coded < uncoded - 0.05, "{coded} {uncoded}");
}

#[test]
fn every_transport_and_strategy_delivers_the_right_bytes_through_loss_and_short_queues() {
    let strategies = [
        "queue-aware",
        "best-route",
        "least-outstanding",
        "per-generation",
    ];
    for (transport, strategy) in ["adaptive", "aimd", "cubic", "fixed"]
        .into_iter()
        .zip(strategies)
    {
        for (policy, forwarding) in [
            ("popnetcod", "coded-aware"),
            ("lce-lru", "coded"),
            ("lce-lru", "uncoded"),
            ("nccm", "coded-aware"),
        ] {
            let settings = [
                ("profile", "modern"),
                ("transport", transport),
                ("strategy", strategy),
                ("policy", policy),
                ("forwarding", forwarding),
                ("links.loss", "3%"),
                ("links.queue", "4"),
                ("duration", "12"),
            ];
            let summary = run(SMALL, &settings).summary;
            assert!(summary.segments_verified > 30, "{summary}");
            assert_eq!(summary.segments_verified, summary.segments_delivered);
            assert!(summary.link_repairs.unwrap() > 0 && summary.packets_malformed == 0);
        }
    }
}

#[test]
fn nacks_do_not_keep_data_out_of_a_short_queue_for_ever() {
    for (queue, window) in [(1, "8"), (5, "32")] {
        let last_link = format!("Router Client 500kbps 1ms {queue}");
        // The second download finds all its packets in the store, so each Interest is answered at once.
        let requests =
            crate::Scratch::new("time,client,object,packets\n0,Other,a,300\n5,Client,a,300\n");
        let links = [
            "Source Router 100Mbps 1ms 1000",
            "Router Other 100Mbps 1ms 1000",
            &last_link,
        ];
        let settings = [
            ("profile", "paper"),
            ("protocol.nacks", "true"),
            ("workload.window", window),
            ("workload.trace", requests.path()),
            ("nodes.clients", "['Client', 'Other']"),
        ];
        let summary = run(&downloads(&links), &settings).summary;
        assert_eq!(summary.segments_delivered, 2, "with a queue of {queue}");
    }
}
