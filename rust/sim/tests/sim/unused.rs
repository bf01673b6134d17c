//! Keys, columns and requests that have no effect, or not the one meant, get a warning.

use crate::experiment;

const LINE: &str =
    r#"topology.text = "router\nSource\nR\nClient\nlink\nSource R 1Mbps\nR Client 1Mbps""#;

/// Asserts that there is one warning for each of `words`, and no other.
#[track_caller]
fn warns(scenario: &str, settings: &[(&str, &str)], words: &[&str]) {
    let experiment = experiment(scenario, settings);
    let warnings = experiment.warnings();
    assert_eq!(warnings.len(), words.len(), "{warnings:#?}");
    for (warning, words) in warnings.iter().zip(words) {
        assert!(warning.to_string().contains(words), "{warning}");
    }
}

#[test]
fn a_key_that_another_overrules_is_named_unless_it_was_meant_to_be_replaced() {
    let words = ["topology.clients has no effect"];
    warns(LINE, &[("topology.clients", "10")], &words);
    warns(&format!("{LINE}\ntopology.clients = 10"), &[], &words);
    warns(
        "topology.clients = 10",
        &[LINE.split_once(" = ").unwrap()],
        &[],
    );

    let files = ("workload.kind", "files");
    warns("video.segments = 3", &[files], &[]);
    warns(
        "video.segments = 3",
        &[files, ("video.segments", "4")],
        &["video.segments"],
    );
}

#[test]
fn what_a_trace_replaces_or_gives_in_vain_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("requests.csv");
    let scenario = format!("{LINE}\nworkload.trace = {path:?}\nworkload.kind = 'files'");
    let check = |trace: &str, settings: &[(&str, &str)], words: &[&str]| {
        std::fs::write(&path, trace).unwrap();
        warns(&scenario, settings, words);
    };
    let sized = "time,client,object,packets\n0,Client,a,5";
    check(sized, &[], &[]);
    let stored = &experiment(&scenario, &[]).files()[0].1;
    let stored = stored.replace("\"requests.csv\"", &format!("{path:?}"));
    warns(&stored, &[], &[]);

    for (key, value) in [
        ("workload.files", "200"),
        ("workload.zipf", "1"),
        ("workload.arrivals", "poisson"),
        ("workload.rate", "1"),
        ("workload.file_packets", "9"),
    ] {
        check(sized, &[(key, value)], &[key]);
    }
    check(
        sized,
        &[("workload.kind", "video")],
        &["\"packets\" has no effect"],
    );
    check(
        &sized.replace("packets", "packet"),
        &[],
        &["\"packet\" is ignored"],
    );
    check(
        "time,client,object,,packets\n0,Client,a,5,",
        &[],
        &["requests.csv:2"],
    );
    check(
        &sized.replace("\n0", "\n1700000000"),
        &[],
        &["times count from the first request"],
    );
    check(
        &sized.replace("\n0", "\n201"),
        &[],
        &["1 of 1 requests are never made"],
    );
}

#[test]
fn packets_follow_from_a_bitrate_and_a_ladder_that_contradicts_itself_is_named() {
    let ladder = |level| format!("video.representations = [{{ name = 'a', {level} }}]");
    let derived = experiment(
        &ladder("bitrate = '2.2Mbps'"),
        &[("video.segment_duration", "3s")],
    );
    assert_eq!(
        derived.setting("video.representations.0.packets").unwrap(),
        "660"
    );
    warns(&ladder("bitrate = '2Mbps', packets = 450"), &[], &[]);
    warns(
        &ladder("bitrate = 2000, packets = 400"),
        &[],
        &["2kbps, but its 400 packets a segment make 2Mbps"],
    );
}

#[test]
fn probcache_is_named_where_it_would_count_routers_without_a_store() {
    let gaps = "policy = 'probcache-lru'\nstores = [{ nodes = 'core', capacity = 0 }]";
    warns(gaps, &[], &["stores_only"]);
    warns(gaps, &[("policies.probcache.stores_only", "true")], &[]);
    warns("policy = 'probcache-lru'", &[], &[]);
}
