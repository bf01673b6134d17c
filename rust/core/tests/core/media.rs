//! docs/protocol.md, "Shared media".

use crate::by_hand::Kind::{Data, Interest};
use crate::by_hand::*;

/// Generations have 4 packets. Repair and Nacks are on, to show that a medium uses neither.
fn on_a_medium(test: impl Fn(&mut Network)) {
    in_memory_and_as_bytes(
        |p| (p.generation_size, p.repair, p.nacks) = (4, true, true),
        test,
    );
}

/// Two clients, and the source that serves their medium.
fn two_clients(net: &mut Network) -> [NodeId; 3] {
    let [a, b, server] = [net.add_node(), net.add_node(), net.add_source()];
    net.medium(&[a, b], server);
    [a, b, server]
}

/// Both clients ask for the same generation. Returns the server's packets, not yet heard.
fn both_ask(net: &mut Network, [a, b, server]: [NodeId; 3]) -> [InFlight; 4] {
    net.fetch(a, 1, 4);
    net.fetch(b, 1, 4);
    net.pass(a, [Interest; 4]);
    let sent = net.expect(server, [Data; 4]);
    net.pass(b, [Interest; 4]);
    net.expect_silence(server);
    sent
}

#[test]
fn one_transmission_serves_two_clients() {
    on_a_medium(|net| {
        let nodes @ [a, b, server] = two_clients(net);
        let sent = both_ask(net, nodes);
        net.carry(&sent);
        assert!(net.settle().is_empty());
        assert_eq!([a, b].map(|client| net.take_deliveries(client)), [1, 1]);
        let counted = net.counters(server);
        assert_eq!((counted.interests_received, counted.data_sent), (8, 4));
    });
}

#[test]
fn a_router_that_serves_asks_upstream_once_and_counts_the_rest_as_aggregated() {
    on_a_medium(|net| {
        let [a, b, router] = [(); 3].map(|()| net.add_node());
        let source = net.add_source();
        net.medium(&[a, b], router);
        net.chain(&[router, source]);
        net.fetch(a, 1, 4);
        net.fetch(b, 1, 4);
        net.pass(a, [Interest; 4]);
        net.pass(b, [Interest; 4]);
        net.pass(router, [Interest; 4]);
        net.pass(source, [Data; 4]);
        net.pass(router, [Data; 4]);
        assert!(net.settle().is_empty());
        assert_eq!([a, b].map(|client| net.take_deliveries(client)), [1, 1]);
        assert_eq!(net.counters(router).aggregated, 4);
        assert_eq!(net.node(router).records(), 0);
    });
}

#[test]
fn packets_that_went_before_a_client_began_do_not_count_towards_its_interests() {
    on_a_medium(|net| {
        let [a, b, server] = two_clients(net);
        for client in [a, b] {
            net.fetch(client, 1, 4);
            net.pass(client, [Interest; 4]);
            net.pass(server, [Data; 4]);
            assert_eq!(net.take_deliveries(client), 1);
        }
    });
}

#[test]
fn a_bystander_is_silent_until_it_is_told_to_serve() {
    on_a_medium(|net| {
        let [client, bystander, server] = [net.add_node(), net.add_source(), net.add_source()];
        let faces = net.medium(&[client, bystander], server);
        net.fetch(client, 1, 4);
        net.pass(client, [Interest; 4]);
        net.pass(server, [Data; 4]);
        net.expect_silence(bystander);
        assert_eq!(net.counters(bystander), Default::default());

        net.node(bystander).set_serving(faces[1], true);
        net.node(server).set_serving(faces[2], false);
        net.fetch(client, 2, 1);
        net.pass(client, [Interest]);
        net.expect_silence(server);
        net.pass(bystander, [Data]);
        assert_eq!(net.take_deliveries(client), 2);
    });
}

#[test]
fn a_client_keeps_what_it_overhears_of_a_generation_that_it_has_not_reached() {
    on_a_medium(|net| {
        let [fast, slow, server] = two_clients(net);
        net.fetch_with_window(slow, 1, 8, 1);
        let [_lost] = net.expect(slow, [Interest]);
        net.fetch(fast, 1, 8);
        net.pass(fast, [Interest; 8]);
        let sent = net.expect(server, [Data; 8]);
        for first_generation in &sent[..4] {
            net.carry([&first_generation.missed_by(slow)]);
        }
        net.carry(&sent[4..]);
        assert_eq!(net.counters(slow).data_useful, 4);

        let rest = net.settle();
        assert!(rest.iter().all(|it| it.packet.generation().id.index() == 0));
        assert_eq!(net.counters(server).data_sent, 8 + 4);
        assert_eq!([fast, slow].map(|it| net.take_deliveries(it)), [1, 1]);
    });
}

#[test]
fn data_of_another_object_is_neither_used_nor_counted() {
    on_a_medium(|net| {
        let [a, b, _] = two_clients(net);
        net.fetch(b, 2, 4);
        let _lost = net.expect(b, [Interest; 4]);
        net.fetch(a, 1, 4);
        net.settle();
        assert_eq!([a, b].map(|client| net.take_deliveries(client)), [1, 0]);
        let counted = net.counters(b);
        assert_eq!((counted.data_received, counted.data_dropped), (0, 0));
    });
}

#[test]
fn a_missed_packet_is_asked_for_again_when_the_next_is_heard() {
    on_a_medium(|net| {
        let nodes @ [a, b, server] = two_clients(net);
        let [first, second, third, fourth] = both_ask(net, nodes);
        net.carry([&first, &second.missed_by(b)]);
        net.expect_silence(b);
        net.carry([&third]);
        // It lacks two, but the fourth is on its way.
        net.pass(b, [Interest]);
        let [extra] = net.expect(server, [Data]);
        net.carry([&fourth, &extra]);
        assert!(net.settle().is_empty());
        assert_eq!([a, b].map(|client| net.take_deliveries(client)), [1, 1]);
        assert_eq!([a, b].map(|it| net.counters(it).data_received), [4, 4]);
        assert_eq!(net.take_log(b).losses, []);
    });
}

#[test]
fn the_server_sends_only_as_many_more_as_the_neediest_lacks() {
    on_a_medium(|net| {
        let nodes @ [a, b, server] = two_clients(net);
        let [first, second, third, fourth] = both_ask(net, nodes);
        let heard = [first.missed_by(a), second.missed_by(a), third.missed_by(b)];
        net.carry(heard.iter().chain([&fourth]));
        net.pass(a, [Interest]);
        let extra = net.expect(server, [Data; 2]);
        net.pass(b, [Interest]);
        net.expect_silence(server);
        net.carry(&extra);
        assert_eq!([a, b].map(|client| net.take_deliveries(client)), [1, 1]);
    });
}

#[test]
fn a_gap_is_asked_for_only_by_those_whom_the_hints_concern() {
    // The hints cover two packets. After a longer gap, a client may have missed anything.
    for (missed, reminders) in [(1, 0), (2, 0), (3, 1)] {
        on_a_medium(|net| {
            let [a, b, server] = two_clients(net);
            net.fetch(a, 1, 4);
            let _delayed = net.expect(a, [Interest; 4]);
            net.fetch(b, 2, 8);
            net.pass(b, [Interest; 8]);
            let sent = net.expect(server, [Data; 8]);
            for (place, data) in sent.iter().enumerate() {
                match (4..4 + missed).contains(&place) {
                    true => net.carry([&data.missed_by(a)]),
                    false => net.carry([data]),
                }
            }
            assert_eq!(kinds(&net.take(a)), vec![Interest; reminders]);
        });
    }
}

#[test]
fn a_later_interest_makes_up_for_lost_ones() {
    on_a_medium(|net| {
        let [a, _, server] = two_clients(net);
        net.fetch(a, 1, 4);
        let [.., last] = net.expect(a, [Interest; 4]);
        net.carry([&last]);
        net.pass(server, [Data; 4]);
        assert_eq!(net.take_deliveries(a), 1);
    });
}

#[test]
fn a_missed_last_packet_is_asked_for_again_after_a_lifetime() {
    on_a_medium(|net| {
        let nodes @ [_, b, _] = two_clients(net);
        let [first, second, third, fourth] = both_ask(net, nodes);
        net.carry([&first, &second, &third, &fourth.missed_by(b)]);
        net.wait(LIFETIME_MS - 1);
        net.expect_silence(b);
        net.wait(1);
        assert_eq!(kinds(&net.settle()), [Interest, Data]);
        assert_eq!(net.take_deliveries(b), 1);
    });
}

#[test]
fn a_server_with_no_route_sends_no_nack() {
    on_a_medium(|net| {
        let (client, router) = (net.add_node(), net.add_node());
        net.medium(&[client], router);
        net.fetch(client, 1, 1);
        net.pass(client, [Interest]);
        net.wait(LIFETIME_MS);
        net.expect_silence(router);
        assert_eq!(net.counters(router).nacks_sent, 0);
        assert_eq!(net.take_log(client).losses, [None]);
    });
}

#[test]
fn data_that_meets_a_full_queue_leaves_neither_a_nack_nor_a_gap() {
    on_a_medium(|net| {
        let [a, _, server] = two_clients(net);
        net.fetch(a, 1, 1);
        net.fill_queue(server, a);
        net.pass(a, [Interest]);
        assert_eq!(kinds(&net.free_queues()), [Data]);
        net.wait(10);
        net.fetch(a, 2, 1);
        assert_eq!(kinds(&net.settle()), [Interest, Data]);
        let counted = net.counters(server);
        assert_eq!((counted.queue_drops, counted.nacks_sent), (1, 0));
    });
}
