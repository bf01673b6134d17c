//! Real videos, viewers who leave, and links that follow bandwidth traces.

use crate::{Scratch, run};

/// Plain Data of 1250 bytes takes 10 ms at 1 Mbit/s, and an Interest next to nothing.
const LINE: &str = r#"
forwarding = "uncoded"
payload = "coefficients"
policy = "no-cache"
topology.text = "router\nSource\nClient\nlink\nSource Client 100Mbps 1 0ms 1000"
protocol = { packet_size = 1200, data_overhead = 50, interest_size = 1, interest_lifetime = 60 }
workload.start_window = 0
"#;

/// Four segments of 2 s, whose sizes are in packets of 9600 bits.
const VIDEO: &str = r#"{"segment_duration_ms": 2000, "bitrates_kbps": [480, 960], "segment_sizes_bits":
    [[480000, 960000], [1440000, 2880000], [960000, 1920000], [960001, 1920001]]}"#;

#[test]
fn each_segment_has_its_own_size_and_the_viewers_measures_follow() {
    let video = Scratch::new(VIDEO);
    let fast = run(LINE, &[("video.file", video.path())]).summary;
    assert_eq!(fast.client_packets, 50 + 300 + 200 + 201);
    assert_eq!(*fast.bitrate_mean_bps, Some((480e3 + 3.0 * 960e3) / 4.0));
    assert_eq!((*fast.switches, *fast.stall_share), (Some(1), Some(0.0)));

    // The last three take 6, 4 and 4.04 s, of which the one before plays for 2.
    let slow = run(
        LINE,
        &[
            ("video.file", video.path()),
            ("links.client_rate", "250kbps"),
        ],
    )
    .summary;
    assert_eq!(
        (slow.client_packets, *slow.switches),
        (50 + 150 + 100 + 101, Some(0))
    );
    assert!(
        (slow.stall_share.unwrap() - 8.04 / 16.04).abs() < 1e-3,
        "{slow}"
    );
}

#[test]
fn bola_takes_the_highest_representation_that_the_link_sustains() {
    let bitrate = |rate| {
        let summary = run(
            LINE,
            &[
                ("player.adaptation", "bola"),
                ("links.client_rate", rate),
                ("warmup", "40s"),
            ],
        )
        .summary;
        assert_eq!(summary.stalls, 0);
        summary.bitrate_mean_bps.unwrap()
    };
    assert_eq!(bitrate("20Mbps"), 5.8e6);
    assert!((3e6..4.5e6).contains(&bitrate("4Mbps")));
}

#[test]
fn viewers_leave_after_their_mean_watch_time() {
    let settings = [
        ("workload", "{ arrivals = 'poisson', rate = 5 }"),
        (
            "video",
            "{ segments = 500, segment_duration = 1, representations = [{ name = 'a', bitrate = '9600bps' }] }",
        ),
        (
            "player",
            "{ mean_watch_time = 20, max_buffer = 2, startup_buffer = 1 }",
        ),
        ("duration", "1000"),
        ("warmup", "200s"),
    ];
    // Each fetches what it watches, and at most its buffer beyond that.
    let segments = run(LINE, &settings).summary.segments_delivered as f64 / (5.0 * 800.0);
    assert!((19.0..24.0).contains(&segments), "{segments}");
}

#[test]
fn a_clients_link_carries_what_its_trace_allows_and_then_repeats_it() {
    // 100 packets in the first second, none in the next two, and 200 in the fourth.
    let trace = Scratch::new("duration,rate\n1s,1Mbps\n2s,0\n1s,2Mbps");
    for (packets, seconds) in [("50", 0.5), ("200", 3.5), ("750", 11.25)] {
        let workload = format!("{{ kind = 'files', file_packets = {packets}, start_window = 0 }}");
        let results = run(
            LINE,
            &[
                ("links.client_trace", trace.path()),
                ("workload", &workload),
                ("duration", "12"),
            ],
        );
        assert!(
            (results.summary.download_mean_seconds - seconds).abs() < 1e-3,
            "{}",
            results.summary
        );
        let used = packets.parse::<f64>().unwrap() / 900.0;
        assert!((results.links[0].utilisation.unwrap() - used).abs() < 1e-9);
    }
}
