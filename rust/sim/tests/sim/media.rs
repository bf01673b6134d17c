//! Shared media.

use netcod_sim::Role;

use crate::{experiment, refusal, run};

/// Four clients share a medium with a router and a bystander.
const LAN: &str = r#"
policy = "lce-lru"
duration = 60
topology.text = "router\nSource\nGateway\nIdle\nClient1\nClient2\nClient3\nClient4\nlink\nSource Gateway 10Mbps 1 1ms"
media = [{ nodes = ["Gateway", "Idle", "Client*"], rate = "10Mbps" }]
workload = { kind = "files", files = 1, file_packets = 1000, start_window = 0 }
"#;

#[test]
fn one_transmission_serves_all_who_wait_and_bystanders_stay_silent() {
    for profile in ["paper", "modern"] {
        for (policy, forwarding) in [
            ("lce-lru", "coded"),
            ("no-cache", "coded-aware"),
            ("lce-lru", "uncoded"),
        ] {
            let results = run(
                LAN,
                &[
                    ("profile", profile),
                    ("policy", policy),
                    ("forwarding", forwarding),
                ],
            );
            let summary = &results.summary;
            assert_eq!(summary.segments_verified, 4, "{summary}");
            assert!((2000..2100).contains(&summary.data_hops), "{summary}");
            for link in &results.links {
                assert!(link.from_role != Role::Client || link.data == 0);
                assert!(link.from != "Idle" || link.bytes == 0);
            }
        }
    }
}

#[test]
fn senders_take_turns_at_the_mediums_rate() {
    let results = run(LAN, &[("links.router_rate", "1Gbps")]);
    let on_medium = results.links.iter().filter(|link| link.to == "(medium 1)");
    let seconds = on_medium.map(|link| link.bytes).sum::<u64>() as f64 * 8.0 / 10e6;
    let took = results.summary.download_mean_seconds;
    assert!((took / seconds - 1.0).abs() < 0.02, "{took} {seconds}");
}

#[test]
fn a_late_client_uses_what_it_overhears_of_later_generations() {
    let staggered = [
        ("workload.start_window", "0.6s"),
        ("workload.file_packets", "5000"),
    ];
    for forwarding in ["coded", "uncoded"] {
        let summary = run(
            LAN,
            &[staggered[0], staggered[1], ("forwarding", forwarding)],
        )
        .summary;
        assert_eq!(summary.segments_verified, 4);
        // The medium carries 516 packets in 0.6 s, and at most those are sent again for each.
        assert!(
            summary.data_hops - summary.source_packets < 5000 + 3 * 516,
            "{summary}"
        );
    }
}

#[test]
fn one_combination_repairs_different_losses_at_ten_receivers() {
    for seed in ["1", "2", "3"] {
        let sent = |forwarding| {
            let settings = [
                ("seed", seed),
                ("forwarding", forwarding),
                ("workload.file_packets", "4000"),
            ];
            let summary = run("medium", &settings).summary;
            assert_eq!(summary.segments_verified, 10);
            summary.source_packets as f64 / 4000.0
        };
        let (coded, uncoded) = (sent("coded-aware"), sent("uncoded"));
        assert!((1.0..1.25).contains(&(coded * 0.9)), "{coded}");
        // The greatest of ten geometric counts has a mean of 1.758.
        assert!((1.72..1.85).contains(&uncoded), "{uncoded}");
    }
}

#[test]
fn viewers_of_different_videos_share_a_lossy_medium_with_short_queues() {
    for profile in ["paper", "modern"] {
        let settings = [
            ("profile", profile),
            ("workload", "{ kind = 'video', videos = 3 }"),
            ("video.segments", "5"),
            ("duration", "120"),
            (
                "media",
                "[{ nodes = ['Gateway', 'Client*'], rate = '20Mbps', loss = 0.05, queue = 10 }]",
            ),
        ];
        let text = LAN.replace("workload = ", "# ");
        let summary = run(&text, &settings).summary;
        assert_eq!(
            (summary.segments_verified, summary.jobs_unfinished),
            (20, 0),
            "{summary}"
        );
    }
}

#[test]
fn a_second_gateway_is_named_as_silent_and_takes_over_when_routes_mend() {
    let text = LAN.replace("10Mbps 1 1ms", "10Mbps 1 1ms\\nSource Idle 10Mbps 1 1ms");
    let warnings = experiment(&text, &[]).warnings().to_vec();
    assert!(
        warnings[0].message().starts_with("\"Idle\" answers nobody"),
        "{warnings:?}"
    );
    let outage = ("failures", "[{ link = ['Source', 'Gateway'], at = 0.5 }]");
    assert_eq!(run(&text, &[outage]).summary.segments_verified, 0);
    assert_eq!(
        run(&text, &[outage, ("routes.mend", "true")])
            .summary
            .segments_verified,
        4
    );
}

#[test]
fn what_a_medium_cannot_model_is_refused() {
    for (key, value, cause) in [
        ("policy", "nccm", "only point-to-point"),
        (
            "media",
            "[{ nodes = 'Gateway', rate = '1Mbps' }]",
            "two nodes or more",
        ),
        ("media", "[{ nodes = 'Client*' }]", "rate\" is missing"),
        (
            "media",
            "[{ nodes = 'Client*', rate = '1Mbps' }]",
            "no route to a source",
        ),
    ] {
        let error = refusal(LAN, &[(key, value)]);
        assert!(error.contains(cause), "{error}");
    }
}
