//! docs/protocol.md, "σ that forgets". σ counts the packets that a store has sent on a face.

use netcod_core::FaceId;

use crate::bench::generation;
use crate::by_hand::Kind::Interest;
use crate::by_hand::*;

const TITLE: u32 = 1;
/// The file is one generation.
const PACKETS: u16 = 20;
/// What the router holds of it after a first download.
const HELD: u16 = 4;

/// Runs `test` on a client and its router, after a download that left [`HELD`] packets in the store.
fn after_a_first_download(
    forgets: bool,
    has_tokens: bool,
    test: impl Fn(&mut Network, [NodeId; 2]),
) {
    in_memory_and_as_bytes(
        |p| (p.forget_downloads, p.download_tokens) = (forgets, has_tokens),
        |net| {
            let [client, router] = [net.add_node(), net.add_caching_router()];
            let source = net.add_source();
            net.chain(&[client, router, source]);
            assert_eq!(hits(net, [client, router], &[0, 1, 2, 3]), [false; 4]);
            assert_eq!(sigma(net, router, FaceId(0)), HELD);
            test(net, [client, router]);
        },
    );
}

/// Starts a download, carries only its Interests at these `places`, one by one, and abandons it.
/// Says for each whether the store answered it. Asserts that every answer was of use.
fn hits(net: &mut Network, [client, router]: [NodeId; 2], places: &[usize]) -> Vec<bool> {
    net.take_log(client);
    net.fetch(client, TITLE, PACKETS.into());
    let asked = net.expect(client, [Interest; PACKETS as usize]);
    let is_hit = |&place: &usize| {
        let before = net.counters(router).store_hits;
        net.carry([&asked[place]]);
        net.settle();
        net.counters(router).store_hits > before
    };
    let hits = places.iter().map(is_hit).collect();
    assert_eq!(net.take_log(client).innovative, places.len());
    net.stop_downloads(client);
    net.wait(LIFETIME_MS);
    hits
}

fn sigma(net: &mut Network, router: NodeId, face: FaceId) -> u16 {
    let store = net.node(router).manager().store();
    store.sent(generation(TITLE, PACKETS).id, face)
}

#[test]
fn without_it_a_partial_generation_serves_a_face_once() {
    for has_tokens in [false, true] {
        after_a_first_download(false, has_tokens, |net, nodes| {
            assert_eq!(hits(net, nodes, &[0, 1, 2, 3, 4]), [false; 5]);
        });
    }
}

#[test]
fn each_new_download_gets_all_that_the_store_holds_and_no_more() {
    for has_tokens in [false, true] {
        after_a_first_download(true, has_tokens, |net, nodes| {
            let second = hits(net, nodes, &[0, 1, 2, 3, 4]);
            assert_eq!(second, [true, true, true, true, false]);
            // That miss has brought the store a fifth packet.
            let third = hits(net, nodes, &[0, 1, 2, 3, 4, 5]);
            assert_eq!(third, [true, true, true, true, true, false]);
        });
    }
}

#[test]
fn sigma_falls_only_to_what_the_asker_holds_or_awaits() {
    for has_tokens in [false, true] {
        after_a_first_download(true, has_tokens, |net, nodes| {
            // The third Interest says that two are awaited, and those may come from this store.
            assert_eq!(hits(net, nodes, &[2, 3, 4]), [true, true, false]);
        });
    }
}

#[test]
fn with_tokens_an_interest_that_was_overtaken_begins_no_new_download() {
    after_a_first_download(true, true, |net, nodes| {
        assert_eq!(hits(net, nodes, &[1, 2, 3, 0]), [true, true, true, false]);
    });
}

#[test]
fn a_new_download_lowers_sigma_on_its_own_face_alone() {
    for has_tokens in [false, true] {
        after_a_first_download(true, has_tokens, |net, [client, router]| {
            let other = net.add_node();
            net.chain(&[other, router]);
            assert_eq!(hits(net, [other, router], &[0, 1, 2]), [true; 3]);
            assert_eq!(hits(net, [client, router], &[0]), [true]);
            let sent = [0, 2].map(|face| sigma(net, router, FaceId(face)));
            assert_eq!(sent, [1, 3]);
        });
    }
}
