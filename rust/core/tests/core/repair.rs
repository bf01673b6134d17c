//! docs/protocol.md, "Repair at each hop".

use netcod_core::{Nack, Node, Packet};

use crate::by_hand::Kind::{Data, Interest};
use crate::by_hand::*;

const REPORT: Kind = Kind::Nack(Nack::Gap);

/// Repair serves plain and coded packets alike, so each test runs on both.
fn with_repair(test: impl Fn(&mut Network)) {
    for generation_size in [1, 100] {
        in_memory_and_as_bytes(
            |protocol| (protocol.repair, protocol.generation_size) = (true, generation_size),
            &test,
        );
    }
}

/// A client and a source, on a link that has lost a packet before.
fn lossy_link(net: &mut Network) -> (NodeId, NodeId) {
    let (client, source) = (net.add_node(), net.add_source());
    net.chain(&[client, source]);
    lose_a_first_packet(net, client);
    (client, source)
}

/// The ends of a link keep copies only once it has lost something. This makes them start.
fn lose_a_first_packet(net: &mut Network, client: NodeId) {
    net.fetch(client, 99, 2);
    let [_lost, second] = net.expect(client, [Interest; 2]);
    net.carry([&second]);
    net.settle();
    net.wait(LIFETIME_MS);
    net.settle();
    assert_eq!(net.take_deliveries(client), 1);
    net.take_log(client);
}

#[test]
fn a_link_that_loses_nothing_carries_nothing_extra() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 3);
        let carried = kinds(&net.settle());
        assert_eq!(carried, [Interest, Interest, Interest, Data, Data, Data]);
        assert_eq!(net.take_deliveries(client), 1);
        assert_eq!([client, source].map(|n| net.counters(n).repairs), [0, 0]);
    });
}

#[test]
fn a_links_first_loss_is_reported_but_waits_for_expiry() {
    with_repair(|net| {
        let (client, source) = (net.add_node(), net.add_source());
        net.chain(&[client, source]);
        net.fetch(client, 1, 2);
        let [_lost, second] = net.expect(client, [Interest; 2]);
        net.carry([&second]);
        net.pass(source, [REPORT, Data]);
        net.wait(LIFETIME_MS - 1);
        net.expect_silence(client);

        net.wait(1);
        assert_eq!(kinds(&net.settle()), [Interest, Data]);
        assert_eq!(net.take_deliveries(client), 1);
        assert_eq!(net.take_log(client).losses, [None]);
    });
}

#[test]
fn a_lost_interest_is_reported_and_sent_again() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        let before = net.counters(client);
        net.fetch(client, 1, 3);
        let [first, lost, third] = net.expect(client, [Interest; 3]);
        net.carry([&first, &third]);
        net.pass(source, [Data, REPORT, Data]);
        let [again] = net.pass(client, [Interest]);
        let [answer] = net.pass(source, [Data]);

        assert_eq!([again.id(), answer.id()], [lost.id(); 2]);
        assert_eq!(net.take_deliveries(client), 1);
        assert_eq!(net.take_log(client).losses, []);
        // A repaired Interest is in no other count, and a report is not counted as a Nack.
        let counted = net.counters(client).since(&before);
        assert_eq!((counted.repairs, counted.interests_sent), (1, 3));
        assert_eq!(net.counters(source).nacks_sent, 0);
    });
}

#[test]
fn lost_data_is_reported_and_the_same_packet_is_sent_again() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        let before = net.counters(source);
        net.fetch(client, 1, 3);
        net.pass(client, [Interest; 3]);
        let [first, lost, third] = net.expect(source, [Data; 3]);
        net.carry([&first, &third]);
        net.pass(client, [REPORT]);
        let [again] = net.pass(source, [Data]);

        let [lost, again] = [lost, again].map(|flight| match flight.packet {
            Packet::Data(data) => (data.id, data.coded.payload().unwrap().to_vec()),
            Packet::Interest(_) => unreachable!(),
        });
        assert_eq!(again, lost);
        assert_eq!(net.take_deliveries(client), 1);
        let told = TransportLog {
            innovative: 3,
            repaired: 1,
            losses: Vec::new(),
        };
        assert_eq!(net.take_log(client), told);
        let counted = net.counters(source).since(&before);
        assert_eq!(
            (
                counted.repairs,
                counted.data_sent,
                counted.interests_received
            ),
            (1, 4, 3)
        );
    });
}

#[test]
fn a_lost_report_is_itself_reported_and_sent_again() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 2);
        net.pass(client, [Interest; 2]);
        let [lost, second] = net.expect(source, [Data; 2]);
        net.carry([&second]);
        let [_lost_report] = net.expect(client, [REPORT]);

        net.fetch(client, 2, 1);
        net.pass(client, [Interest]);
        net.pass(source, [REPORT, Data]);
        net.pass(client, [REPORT]);
        let [again] = net.pass(source, [Data]);
        assert_eq!(again.id(), lost.id());
        assert_eq!(net.take_deliveries(client), 2);
        assert!(net.settle().is_empty());
    });
}

#[test]
fn a_last_packets_loss_shows_when_the_next_comes_even_if_it_was_a_repair() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 1);
        net.pass(client, [Interest]);
        let [mut copy] = net.expect(source, [Data]);
        let id = copy.id();
        for title in [2, 3] {
            net.wait(300);
            assert!(net.settle().is_empty());
            net.fetch(client, title, 1);
            net.pass(client, [Interest]);
            net.pass(source, [Data]);
            net.pass(client, [REPORT]);
            [copy] = net.expect(source, [Data]);
            assert_eq!(copy.id(), id);
        }
        net.carry([&copy]);
        assert_eq!(net.take_deliveries(client), 3);
        assert_eq!(net.counters(source).repairs, 2);
    });
}

#[test]
fn a_gap_of_32_is_mended_in_order_and_a_longer_one_is_an_outage() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 33);
        let [lost @ .., last] = net.expect(client, [Interest; 33]);
        net.carry([&last]);
        net.pass(source, [REPORT, Data]);
        let again = net.pass(client, [Interest; 32]);
        assert_eq!(again.map(|it| it.id()), lost.map(|it| it.id()));
        net.settle();
        assert_eq!(net.take_deliveries(client), 1);

        net.fetch(client, 2, 34);
        let [.., last] = net.expect(client, [Interest; 34]);
        net.carry([&last]);
        net.pass(source, [Data]);
        net.expect_silence(client);
        net.wait(LIFETIME_MS);
        assert!(!kinds(&net.settle()).contains(&REPORT));
        assert_eq!(net.take_deliveries(client), 1);
        assert_eq!(net.take_log(client).losses, [None; 33]);
        assert_eq!(net.counters(client).repairs, 32);
    });
}

#[test]
fn a_report_that_comes_after_a_lifetime_mends_nothing() {
    for (delay, repairs) in [(LIFETIME_MS - 1, 1), (LIFETIME_MS, 0)] {
        with_repair(|net| {
            let (client, source) = lossy_link(net);
            net.fetch(client, 1, 2);
            net.pass(client, [Interest; 2]);
            let [_lost, second] = net.expect(source, [Data; 2]);
            net.carry([&second]);
            let report = net.expect(client, [REPORT]);
            net.wait(delay);
            net.carry(&report);
            assert_eq!(kinds(&net.take(source)), vec![Data; repairs]);
        });
    }
}

#[test]
fn a_queue_drop_leaves_no_gap_and_does_not_confuse_the_repair_of_a_real_loss() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 5);
        let asked = net.expect(client, [Interest; 5]);
        net.carry(&asked[..2]);
        net.fill_queue(source, client);
        net.carry(&asked[2..3]);
        assert_eq!(kinds(&net.free_queues()), [Data]);
        net.carry(&asked[3..]);
        let [first, lost, fourth, fifth] = net.expect(source, [Data; 4]);
        net.carry([&first, &fourth]);
        net.pass(client, [REPORT]);
        let [again] = net.expect(source, [Data]);
        net.carry([&fifth, &again]);
        net.expect_silence(client);

        assert_eq!(again.id(), lost.id());
        let counted = net.counters(source);
        assert_eq!((counted.queue_drops, counted.repairs), (1, 1));
        assert_eq!(net.take_deliveries(client), 0);
    });
}

#[test]
fn a_report_that_meets_a_full_queue_is_sent_later() {
    with_repair(|net| {
        let (client, source) = lossy_link(net);
        net.fetch(client, 1, 2);
        net.pass(client, [Interest; 2]);
        let [_lost, second] = net.expect(source, [Data; 2]);
        net.fill_queue(client, source);
        net.carry([&second]);
        assert_eq!(kinds(&net.free_queues()), [REPORT]);
        net.wait(1);
        assert_eq!(kinds(&net.settle()), [REPORT, Data]);
        assert_eq!(net.take_deliveries(client), 1);
    });
}

#[test]
fn a_loss_concerns_only_the_two_ends_of_its_link() {
    with_repair(|net| {
        let (client, router, source) = (net.add_node(), net.add_node(), net.add_source());
        net.chain(&[client, router, source]);
        lose_a_first_packet(net, router);
        net.fetch(client, 1, 2);
        net.pass(client, [Interest; 2]);
        net.pass(router, [Interest; 2]);
        let [_lost, second] = net.expect(source, [Data; 2]);
        net.carry([&second]);
        let [report, _] = net.pass(router, [REPORT, Data]);
        assert!(report.reaches(source));
        net.pass(source, [Data]);
        net.pass(router, [Data]);

        net.expect_silence(client);
        assert_eq!(net.take_deliveries(client), 1);
        assert_eq!(net.take_log(client).repaired, 1);
    });
}

#[test]
fn nothing_is_reported_on_an_indirect_face_or_with_repair_off() {
    let indirect: fn(&mut Node) -> _ = Node::add_indirect_face;
    for (repair, add_face) in [(true, indirect), (false, Node::add_face)] {
        let test = |net: &mut Network| {
            let (client, source) = (net.add_node(), net.add_source());
            net.join(add_face, &[client], source);
            lose_a_first_packet(net, client);
            net.fetch(client, 1, 3);
            let [_lost, second, third] = net.expect(client, [Interest; 3]);
            net.carry([&second, &third]);
            let [_lost, last] = net.expect(source, [Data; 2]);
            net.carry([&last]);
            net.expect_silence(client);
            net.wait(LIFETIME_MS);
            assert_eq!(net.take_log(client).losses, [None; 2]);
        };
        in_memory_and_as_bytes(|protocol| protocol.repair = repair, test);
    }
}
