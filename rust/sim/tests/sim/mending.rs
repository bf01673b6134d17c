//! Failures: Nacks, routes that mend, and clients that are cut off.

use netcod_sim::results::Results;

use crate::{downloads, run};

/// A's ordinary route is its own link to the source. Its way round, by B, is no nearer.
const TRIANGLE: [&str; 4] = [
    "Source A 10Mbps 2ms 100",
    "Source B 10Mbps 2ms 100",
    "A B 10Mbps 2ms 100",
    "A Client 10Mbps 2ms 100",
];
const LONG: [(&str, &str); 2] = [("workload.file_packets", "100000"), ("duration", "16")];
const OUTAGE: (&str, &str) = (
    "failures",
    r#"[{ link = ["Source", "A"], at = 4, until = 10 }]"#,
);

/// The seconds in which the client's link was less than half used.
fn slow_seconds(results: &Results) -> Vec<f64> {
    let slow = results
        .seconds
        .iter()
        .filter(|row| row.client_packets < 430);
    slow.map(|row| row.second).collect()
}

#[test]
fn routes_go_round_a_failure_after_their_delay_and_return_after_its_end() {
    let mended = |setting| run(&downloads(&TRIANGLE), &[LONG[0], LONG[1], OUTAGE, setting]);
    assert_eq!(slow_seconds(&mended(("routes.delay", "50ms"))), [0.0; 0]);
    let late = mended(("routes.delay", "2s"));
    assert_eq!(slow_seconds(&late)[..2], [5.0, 6.0]);
    assert!(slow_seconds(&late).len() <= 3);
    // B carries the download from 6 s to 12 s, at up to 859 packets a second.
    let by_b = late
        .links
        .iter()
        .find(|link| link.from == "B" && link.to == "A");
    assert!((4000..5200).contains(&by_b.unwrap().data), "{by_b:?}");
    assert_eq!(
        slow_seconds(&mended(("routes.mend", "false")))[..6],
        [5.0, 6.0, 7.0, 8.0, 9.0, 10.0]
    );
}

#[test]
fn a_client_that_is_cut_off_asks_seldom_keeps_few_jobs_and_recovers() {
    let text = downloads(&["Source A 10Mbps 2ms 100", "A Client 10Mbps 2ms 100"]);
    let cut_off = |failure: &str, most_jobs| {
        let failures = format!(r#"[{{ link = ["Source", "A"], at = 0, {failure} }}]"#);
        let settings = [
            ("failures", &*failures),
            ("workload.files", "100000"),
            ("workload.file_packets", "10"),
            ("workload.arrivals", "poisson"),
            ("workload.rate", "20"),
            ("workload.most_jobs", most_jobs),
            ("duration", "40"),
        ];
        run(&text, &settings).summary
    };
    let lasting = cut_off("until = 100", "30");
    assert_eq!(
        (lasting.jobs_unfinished, lasting.segments_delivered),
        (30, 0)
    );
    assert!(lasting.jobs_refused.unwrap() > 600);
    assert!(
        lasting.to_string().contains("workload.most_jobs"),
        "{lasting}"
    );
    // Each job tries its ten Interests at most ten times a second.
    assert!(lasting.packet_hops < 30 * 10 * 10 * 40 * 2, "{lasting}");
    assert!(cut_off("until = 100", "0").jobs_unfinished > 600);

    let ended = cut_off("until = 20", "30");
    assert!(
        ended.segments_delivered > 350 && ended.jobs_unfinished < 5,
        "{ended}"
    );
}

#[test]
fn a_nack_reports_a_full_queue_sooner_than_a_timeout_does() {
    let text = downloads(&["Source A 2Mbps 2ms 5", "A Client 100Mbps 2ms 100"]);
    let with = |nacks| {
        let settings = [
            ("transport", "fixed"),
            ("workload.file_packets", "40"),
            ("protocol.nacks", nacks),
        ];
        run(&text, &settings).summary
    };
    let (told, untold) = (with("true"), with("false"));
    assert!(
        told.nacks.unwrap() > 0 && told.interests_expired == 0,
        "{told}"
    );
    assert!(
        untold.nacks.unwrap() == 0 && untold.interests_expired > 0,
        "{untold}"
    );
    assert!(told.download_mean_seconds < 0.5 && untold.download_mean_seconds > 1.0);
}

#[test]
fn best_route_takes_the_next_route_for_an_interest_that_has_failed() {
    let text = downloads(&[
        "Source A 10Mbps 2ms 100",
        "Source B 10Mbps 2ms 100",
        "A Client 10Mbps 2ms 100",
        "B Client 10Mbps 2ms 100",
    ]);
    let by_b = |failures| {
        let settings = [
            ("profile", "paper"),
            ("strategy", "best-route"),
            ("workload.file_packets", "200"),
            ("failures", failures),
        ];
        let results = run(&text, &settings);
        assert_eq!(results.summary.segments_delivered, 1);
        let link = results
            .links
            .iter()
            .find(|link| link.from == "B" && link.to == "Client");
        link.unwrap().data
    };
    assert_eq!(by_b("[]"), 0);
    assert!(by_b(r#"[{ link = ["Source", "A"], at = 0 }]"#) >= 200);
}
