//! Each eviction policy against its textbook form, miss for miss.

use netcod_core::policies::{Registry, Settings, Site, Value};
use netcod_core::random::stream;
use rand::Rng as _;

use crate::bench::*;
use crate::textbook;

/// A router under `policy`, with parameters for its `part`.
pub fn router(policy: &str, part: &str, values: &[(&str, Value)], site: Site) -> Bench {
    let values = values
        .iter()
        .map(|(name, value)| (name.to_string(), value.clone()));
    let settings = Settings::from([(part.to_owned(), values.collect())]);
    let choice = Registry::builtin().choose(policy).unwrap();
    Bench::around(choice.build(&settings, site).unwrap())
}

/// Skewed requests, whose favourites drift.
pub fn drifting_trace(seed: u64, objects: u32, length: u32) -> Vec<u32> {
    let mut rng = stream(seed, "trace", 0);
    let request = |now| {
        let among = rng.random_range(1..=objects);
        (rng.random_range(0..among) + now / 100) % objects
    };
    (0..length).map(request).collect()
}

/// Downloads each object whole, and gives whether any Interest for it went upstream.
fn misses(mut router: Bench, trace: &[u32], size: u16) -> Vec<bool> {
    let request = |&object| router.fetch(A, generation(object, size), size.into()) > 0;
    let misses = trace.iter().map(request).collect();
    assert_eq!(router.node.manager().fault(), None);
    misses
}

/// Plain content must match at every capacity, and coded content at these `coded` ones.
fn check(
    eviction: &str,
    values: &[(&str, Value)],
    coded: &[usize],
    reference: impl Fn(&[u32], usize) -> Vec<bool>,
) {
    check_with_size(eviction, values, coded, 6, reference);
}

fn check_with_size(
    eviction: &str,
    values: &[(&str, Value)],
    coded: &[usize],
    size: u16,
    reference: impl Fn(&[u32], usize) -> Vec<bool>,
) {
    let plain = [1, 2, 3, 7, 10, 20, 33].map(|capacity| (capacity, 1));
    for (capacity, size) in plain
        .into_iter()
        .chain(coded.iter().map(|&capacity| (capacity, size)))
    {
        let trace = drifting_trace(capacity as u64, 3 * capacity as u32 + 2, 2000);
        let site = Site::new(capacity * usize::from(size), 1, 0);
        let ours = misses(
            router(&format!("lce-{eviction}"), eviction, values, site),
            &trace,
            size,
        );
        let expected = reference(&trace, capacity);
        let difference = ours.iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(
            difference, None,
            "{eviction} {values:?}, {capacity} × {size}"
        );
        assert!(expected.contains(&false) && expected[1000..].contains(&true));
    }
}

const CODED: &[usize] = &[10, 20];
/// The evictions that count requests.
const COUNTING: [&str; 7] = ["lfu", "slru", "sieve", "s3fifo", "clock", "arc", "tinylfu"];

#[test]
fn lru_and_codingcache() {
    check("lru", &[], CODED, textbook::lru);
    check("codingcache", &[], CODED, textbook::lru);
}

#[test]
fn fifo() {
    check("fifo", &[], CODED, textbook::fifo);
}

#[test]
fn lfu_with_and_without_ageing() {
    for ageing in [false, true] {
        let reference = |trace: &[u32], capacity| textbook::lfu(trace, capacity, ageing);
        check("lfu", &[("ageing", Value::Flag(ageing))], CODED, reference);
    }
}

#[test]
fn slru() {
    for share in [0.0, 0.5, 0.8, 1.0] {
        check(
            "slru",
            &[("protected", Value::Number(share))],
            CODED,
            |trace, capacity| {
                textbook::slru(trace, capacity, (share * capacity as f64).round() as usize)
            },
        );
    }
}

#[test]
fn sieve() {
    check("sieve", &[], CODED, textbook::sieve);
}

#[test]
fn s3fifo() {
    for threshold in [1, 2] {
        let reference = |trace: &[u32], capacity| textbook::s3fifo(trace, capacity, threshold);
        check(
            "s3fifo",
            &[("threshold", Value::Number(threshold.into()))],
            CODED,
            reference,
        );
    }
}

#[test]
fn clock() {
    check("clock", &[], CODED, textbook::clock);
}

#[test]
fn arc() {
    // With a power of two, the target rounds in packets as the reference's does in objects.
    check_with_size("arc", &[], CODED, 8, textbook::arc);
}

#[test]
fn tinylfu() {
    for (window, sample) in [(0.01, 10), (0.2, 3), (0.5, 50)] {
        let values = [
            ("window", Value::Number(window)),
            ("sample", Value::Number(sample as f64)),
        ];
        check("tinylfu", &values, CODED, |trace, capacity| {
            let window = ((window * capacity as f64).round() as usize).max(1);
            textbook::tinylfu(trace, capacity, window, sample)
        });
    }
}

#[test]
fn tinylfu_loses_little_to_collisions_in_a_large_store() {
    let trace = drifting_trace(1, 5000, 40_000);
    let count = |misses: Vec<bool>| misses.into_iter().filter(|&missed| missed).count();
    let ours = count(misses(Bench::new("lce-tinylfu", 600), &trace, 1));
    let exact = count(textbook::tinylfu(&trace, 600, 6, 10));
    assert!(ours.abs_diff(exact) * 200 < exact, "{ours} against {exact}");
}

/// Clients download at once, and the store is no whole number of generations.
#[test]
fn a_scan_of_interleaved_downloads_does_not_flush_the_favourites() {
    for (policy, survives) in [("lce-arc", true), ("lce-tinylfu", true), ("lce-lru", false)] {
        let mut router = Bench::new(policy, 205);
        let favourites = || (0..8).map(|title| generation(title, 10));
        for round in 0..6 {
            router.fetch(A, generation(50 + round, 10), 10);
            favourites().for_each(|favourite| _ = router.fetch(A, favourite, 10));
        }
        for first in (100..160).step_by(4) {
            for interest in 0..40 {
                router.fetch(B, generation(first + interest % 4, 10), 1);
            }
        }
        for favourite in favourites() {
            assert_eq!(
                router.store().rank(favourite.id) == 10,
                survives,
                "{policy}"
            );
        }
    }
}

#[test]
fn one_download_of_a_large_generation_is_one_request() {
    let pairs = COUNTING.map(|eviction| format!("lce-{eviction}"));
    for policy in pairs.iter().map(String::as_str).chain(["ccp"]) {
        let mut router = Bench::new(policy, 101);
        let (plain, large) = (generation(0, 1), generation(1, 100));
        router.fetch(A, plain, 3);
        router.fetch(A, large, 100);
        router.fetch(A, generation(2, 1), 1);
        let ranks = [plain, large].map(|held| router.store().rank(held.id));
        assert_eq!(ranks, [1, 0], "{policy}");
    }
}

#[test]
fn a_generation_is_not_evicted_to_make_room_for_itself() {
    for eviction in COUNTING.into_iter().chain(["fifo", "random"]) {
        let mut router = Bench::new(&format!("lce-{eviction}"), 10);
        let large = generation(9, 50);
        router.fetch(A, large, 2);
        (0..8).for_each(|title| _ = router.fetch(A, generation(title, 1), 4));
        for asked in 3..=20 {
            router.fetch(A, large, 1);
            assert_eq!(router.store().rank(large.id), asked.min(10), "{eviction}");
        }
    }
}

/// Of two packets held, one is evicted. What stays must be neither of them, but a mix of both.
#[test]
fn codingcache_mixes_the_victim_into_what_stays() {
    let mut router = Bench::new("lce-codingcache", 2);
    let coded = generation(0, 4);
    for coefficients in [[1, 0, 0, 0], [0, 1, 0, 0]] {
        let (face, interest) = router.ask(A, coded).forwarded();
        let mut data = router.data_for(interest);
        data.coded = netcod_core::coding::Packet::new(&coefficients, None);
        router.deliver(face, data);
    }
    router.fetch(A, generation(1, 1), 1);
    assert_eq!(router.store().rank(coded.id), 1);
    let (_, reply) = router.ask(B, coded).data.remove(0);
    assert!(matches!(
        reply.coded.coefficients(),
        [1..=255, 1..=255, 0, 0]
    ));
}
