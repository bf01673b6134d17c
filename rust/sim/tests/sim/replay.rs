//! Request traces, against caches that are slow and obvious.

use netcod_core::Time;
use netcod_sim::results::Summary;
use netcod_sim::workload::{Arrivals, Popularity};

use crate::{Scratch, experiment, refusal, run};

fn zipf(requests: usize, seed: u64) -> Vec<u32> {
    let drawn = Arrivals::Poisson(1.0).requests(Popularity::new(300, 0.8, 0.0), seed, 0);
    drawn
        .take(requests)
        .map(|(_, id): (Time, u32)| id)
        .collect()
}

fn lines(ids: &[u32]) -> Scratch {
    Scratch::new(String::from_iter(ids.iter().map(|id| format!("{id}\n"))))
}

fn replay(trace: &Scratch, settings: &[(&str, &str)]) -> Summary {
    run(
        "replay",
        &[&[("workload.trace", trace.path())], settings].concat(),
    )
    .summary
}

/// Whether each request misses. `victim` is given what is held, by last use, and the requests to come.
fn misses(ids: &[u32], capacity: usize, victim: impl Fn(&[u32], &[u32]) -> usize) -> Vec<bool> {
    let mut held = Vec::new();
    let request = |(now, id): (usize, &u32)| {
        let place = held.iter().position(|other| other == id);
        if let Some(place) =
            place.or_else(|| (held.len() == capacity).then(|| victim(&held, &ids[now..])))
        {
            held.remove(place);
        }
        held.push(*id);
        place.is_none()
    };
    ids.iter().enumerate().map(request).collect()
}

fn count(misses: &[bool]) -> u64 {
    misses.iter().filter(|&&miss| miss).count() as u64
}

fn wanted_latest(held: &[u32], coming: &[u32]) -> usize {
    let next_use = |&place: &usize| {
        coming
            .iter()
            .position(|&id| id == held[place])
            .unwrap_or(usize::MAX)
    };
    (0..held.len()).max_by_key(next_use).unwrap()
}

#[test]
fn lru_and_belady_miss_as_their_definitions_do_and_none_beats_belady() {
    for (seed, capacity) in [(1, 1), (2, 7), (3, 40)] {
        let (ids, room) = (zipf(3000, seed), capacity.to_string());
        let trace = lines(&ids);
        let missed =
            |policy| replay(&trace, &[("policy", policy), ("capacity", &room)]).source_packets;
        assert_eq!(missed("lce-lru"), count(&misses(&ids, capacity, |_, _| 0)));
        let bound = missed("belady");
        assert_eq!(bound, count(&misses(&ids, capacity, wanted_latest)));
        for policy in ["lce-arc", "lce-clock", "lce-sieve", "lce-lfu"] {
            assert!(missed(policy) >= bound, "{policy}");
        }
    }
}

#[test]
fn a_trace_too_long_for_one_batch_keeps_its_order_and_its_future() {
    // A loop over 5 objects. With room for 4, LRU always misses, and Belady's rule every fourth time.
    let trace = lines(&Vec::from_iter((0..300_004).map(|request| request % 5)));
    let missed = |policy| replay(&trace, &[("policy", policy), ("capacity", "4")]).source_packets;
    assert_eq!([missed("lce-lru"), missed("belady")], [300_004, 4 + 75_000]);
}

#[test]
fn a_warm_up_fills_the_store_and_is_in_no_figure() {
    let ids = zipf(2000, 4);
    let summary = replay(&lines(&ids), &[("capacity", "30"), ("warmup", "25%")]);
    let missed = count(&misses(&ids, 30, |_, _| 0)[500..]);
    assert_eq!(
        (summary.segments_delivered, summary.source_packets),
        (1500, missed)
    );
    let miss_ratio = missed as f64 / 1500.0;
    assert!((summary.object_hit_ratio.unwrap() - (1.0 - miss_ratio)).abs() < 1e-12);
    assert!((summary.hops_mean.unwrap() - (1.0 + miss_ratio)).abs() < 1e-9);
}

#[test]
fn bytes_weigh_the_byte_hit_ratio_and_a_capacity_may_be_bytes_or_a_share() {
    let trace = Scratch::new("1 a 100\n2 b 3000\n3 a 100\n4 a 100\n5 c 6700");
    let summary = replay(&trace, &[("capacity", "100%")]);
    assert_eq!(
        (
            summary.capacity,
            summary.source_packets,
            summary.client_packets
        ),
        (10, 10, 12)
    );
    assert_eq!(
        [*summary.object_hit_ratio, *summary.byte_hit_ratio],
        [Some(0.4), Some(0.02)]
    );
    assert_eq!(replay(&trace, &[("capacity", "5kB")]).capacity, 4);
    assert_eq!(replay(&trace, &[("capacity", "70%")]).capacity, 7);
    assert_eq!(
        replay(&trace, &[("workload.sizes", "ignore")]).client_packets,
        5
    );
}

#[test]
fn clients_that_are_no_nodes_are_dealt_out_and_each_keeps_its_node() {
    let trace = Scratch::new("time,ip,url\n1,10.0.0.1,a\n2,10.0.0.2,a\n3,10.0.0.1,b\n4,10.0.0.1,c");
    let line = "topology = { generator = 'line', clients = 2 }\nworkload.kind = 'files'";
    let results = run(line, &[("workload.trace", trace.path())]);
    assert_eq!(
        Vec::from_iter(results.clients.iter().map(|row| row.segments_delivered)),
        [3, 1]
    );
    let error = refusal(
        line,
        &[("workload.trace", trace.path()), ("policy", "belady")],
    );
    assert!(error.contains("run replay"), "{error}");
}

#[test]
fn a_trace_that_is_not_copied_is_known_by_its_hash() {
    let record = |id: u8| [&[0; 4][..], &[id; 8], &[1, 0, 0, 0], &[0xff; 8]].concat();
    let trace = Scratch::new([1, 2, 1].map(record).concat());
    let files = experiment("replay", &[("workload.trace", trace.path())]).files();
    assert!(files.iter().all(|file| file.0 != "requests.csv"));
    assert_eq!(
        run(
            &files[0]
                .1
                .replace("file = \"topology.txt\"", "generator = 'line'"),
            &[]
        )
        .summary
        .segments_delivered,
        3
    );

    std::fs::write(trace.path(), [1, 2, 2].map(record).concat()).unwrap();
    let stored = files[0]
        .1
        .replace("file = \"topology.txt\"", "generator = 'line'");
    assert!(refusal(&stored, &[]).contains("its hash differs"));
}
