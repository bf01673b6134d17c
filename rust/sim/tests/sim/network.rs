//! What coding and caching must achieve in a network.

use netcod_core::policies::Registry;
use netcod_sim::Role;

use crate::{SMALL, run};

#[test]
fn on_the_butterfly_each_client_gets_nine_tenths_of_its_min_cut() {
    for seed in ["1", "2", "3"] {
        let results = run(
            "butterfly",
            &[("workload.file_packets", "3000"), ("seed", seed)],
        );
        assert_eq!(
            (results.clients.len(), results.summary.segments_verified),
            (2, 2)
        );
        for client in &results.clients {
            let goodput = client.goodput_mean_bps.unwrap();
            assert!((9e6..10e6).contains(&goodput), "{client:?}");
        }
    }
}

#[test]
fn limited_stores_lie_between_none_and_unlimited_ones() {
    let reduction = |policy| {
        let summary = run(SMALL, &[("policy", policy), ("capacity", "150")]).summary;
        assert!(
            summary.segments_delivered > 200
                && summary.segments_verified == summary.segments_delivered
        );
        summary.source_load_reduction
    };
    let (none, unlimited) = (reduction("no-cache"), reduction("lce-nolimit"));
    for policy in ["popnetcod", "lce-lru"] {
        let limited = reduction(policy);
        assert!(
            none < limited && limited < unlimited,
            "{policy}: {none} {limited} {unlimited}"
        );
    }
}

#[test]
fn every_policy_delivers_the_right_bytes_under_every_forwarding() {
    for policy in Registry::builtin().names() {
        for forwarding in ["coded", "coded-aware", "uncoded"] {
            let settings = [
                ("policy", policy.as_str()),
                ("forwarding", forwarding),
                ("capacity", "70"),
                ("duration", "8"),
            ];
            let summary = run(SMALL, &settings).summary;
            assert!(summary.segments_delivered > 40, "{policy} {forwarding}");
            assert_eq!(
                summary.segments_verified, summary.segments_delivered,
                "{policy} {forwarding}"
            );
        }
    }
}

#[test]
fn the_tables_add_up_to_the_summary() {
    let results = run(SMALL, &[("policy", "lce-lru"), ("duration", "90")]);
    let summary = &results.summary;
    assert_eq!(
        (summary.segments_delivered, summary.jobs_unfinished),
        (24 * 10, 0)
    );

    let sent_by = |role| {
        results
            .links
            .iter()
            .filter(move |link| link.from_role == role)
    };
    assert_eq!(
        sent_by(Role::Source).map(|link| link.data).sum::<u64>(),
        summary.source_packets
    );
    assert_eq!(
        results
            .seconds
            .iter()
            .map(|s| s.source_packets)
            .sum::<u64>(),
        summary.source_packets
    );
    // With no loss, each Interest gets one Data.
    assert_eq!(
        sent_by(Role::Client)
            .map(|link| link.interests)
            .sum::<u64>(),
        summary.client_packets
    );
    assert_eq!(summary.packet_hops, 2 * summary.data_hops);

    let needed: f64 = summary
        .representation_share
        .iter()
        .zip([36.0, 62.0, 119.0])
        .map(|((_, share), packets)| share * 240.0 * packets)
        .sum();
    assert_eq!(
        summary.client_packets - summary.client_packets_wasted,
        needed.round() as u64
    );

    let [asked, passed] = [Role::Client, Role::Core]
        .map(|role| sent_by(role).map(|link| link.interests).sum::<u64>() as f64);
    let between = sent_by(Role::Edge).map(|link| link.interests).sum::<u64>() as f64;
    assert!((summary.hit_rate - (1.0 - (between + passed) / (asked + between))).abs() < 1e-12);
    assert!((summary.hit_rate_edge - (1.0 - between / asked)).abs() < 1e-12);
    assert!((summary.source_load_reduction - (1.0 - passed / asked)).abs() < 1e-12);
}

#[test]
fn download_tokens_cut_the_waste() {
    let waste = |forwarding| {
        let summary = run(SMALL, &[("policy", "lce-lru"), ("forwarding", forwarding)]).summary;
        summary.client_packets_wasted as f64 / summary.client_packets as f64
    };
    let (paper, aware) = (waste("coded"), waste("coded-aware"));
    assert!(paper > 0.05 && aware < 0.02, "{paper} {aware}");
}

#[test]
fn plain_ndn_fetches_each_name_once_through_one_unlimited_store() {
    let settings = [
        ("forwarding", "uncoded"),
        ("policy", "lce-nolimit"),
        ("topology.cores", "1"),
        ("topology.edge_links", "1"),
    ];
    let files = [
        ("workload.kind", "files"),
        ("workload.files", "2"),
        ("workload.file_packets", "50"),
    ];
    let summary = run(SMALL, &[&settings[..], &files].concat()).summary;
    assert_eq!(
        (
            summary.source_packets,
            summary.client_packets,
            summary.client_packets_wasted
        ),
        (100, 24 * 50, 0)
    );
}
