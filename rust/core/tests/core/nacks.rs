//! docs/protocol.md, "Nacks".

use netcod_core::{FaceId, Nack, Packet};

use crate::by_hand::Kind::{Data, Interest};
use crate::by_hand::*;

const NO_ROUTE: Kind = Kind::Nack(Nack::NoRoute);
const CONGESTION: Kind = Kind::Nack(Nack::Congestion);

fn with_nacks(test: impl Fn(&mut Network)) {
    in_memory_and_as_bytes(|protocol| protocol.nacks = true, test);
}

/// A client, a router and a source in a line.
fn line(net: &mut Network) -> [NodeId; 3] {
    let nodes = [net.add_node(), net.add_node(), net.add_source()];
    net.chain(&nodes);
    nodes
}

#[test]
fn with_no_route_the_interest_comes_back_and_the_client_asks_again_after_100_ms() {
    with_nacks(|net| {
        let (client, router) = (net.add_node(), net.add_node());
        net.chain(&[client, router]);
        net.fetch(client, 1, 1);
        let [asked] = net.pass(client, [Interest]);
        let [nack] = net.pass(router, [NO_ROUTE]);
        assert_eq!(nack.id(), asked.id());
        assert_eq!(nack.packet.generation(), asked.packet.generation());
        assert_eq!(net.take_log(client).losses, [Some(Nack::NoRoute)]);
        assert_eq!(net.counters(router).nacks_sent, 1);
        assert_eq!(net.node(router).records(), 0);

        let source = net.add_source();
        net.chain(&[router, source]);
        net.wait(99);
        net.expect_silence(client);
        net.wait(1);
        assert_eq!(kinds(&net.settle()), [Interest, Interest, Data, Data]);
        assert_eq!(net.take_deliveries(client), 1);
    });
}

#[test]
fn a_route_that_only_leads_back_is_no_route() {
    with_nacks(|net| {
        let (client, router) = (net.add_node(), net.add_node());
        net.chain(&[client, router]);
        net.node(router).set_next_hops(&[FaceId(0)]);
        net.fetch(client, 1, 1);
        assert_eq!(kinds(&net.settle()), [Interest, NO_ROUTE]);
    });
}

#[test]
fn a_nack_is_passed_on_to_each_client_that_waits_under_its_own_number() {
    with_nacks(|net| {
        let [a, b, router, dead_end] = [(); 4].map(|()| net.add_node());
        net.chain(&[a, router, dead_end]);
        net.chain(&[b, router]);
        let asked = [a, b].map(|client| {
            net.fetch(client, 1, 1);
            let [interest] = net.pass(client, [Interest]);
            (client, interest.id())
        });
        net.pass(router, [Interest]);
        net.pass(dead_end, [NO_ROUTE]);
        let nacks = net.pass(router, [NO_ROUTE; 2]);
        for (client, id) in asked {
            assert!(nacks.iter().any(|it| it.reaches(client) && it.id() == id));
            assert_eq!(net.take_log(client).losses, [Some(Nack::NoRoute)]);
        }
        assert_eq!(net.node(router).records(), 0);
    });
}

#[test]
fn a_router_tries_another_route_and_then_only_probes_the_one_that_refused() {
    with_nacks(|net| {
        let [client, router, source] = line(net);
        let dead_end = net.add_node();
        net.chain(&[router, dead_end]);
        // The strategy sends one of two Interests each way.
        net.fetch(client, 1, 2);
        net.settle();
        assert!(net.counters(dead_end).nacks_sent > 0);
        assert_eq!(net.counters(source).interests_received, 2);

        net.fetch(client, 2, 6);
        net.pass(client, [Interest; 6]);
        let onward = net.pass(router, [Interest; 7]);
        let count = |node| onward.iter().filter(|it| it.reaches(node)).count();
        assert_eq!([source, dead_end].map(count), [6, 1]);
        net.settle();
        assert_eq!(net.take_deliveries(client), 2);
        assert_eq!(net.take_log(client).losses, []);
        assert_eq!(net.counters(router).nacks_sent, 0);
    });
}

#[test]
fn a_router_passes_a_nack_on_only_when_every_route_has_refused() {
    with_nacks(|net| {
        let [client, router, left, right] = [(); 4].map(|()| net.add_node());
        net.chain(&[client, router, left]);
        net.chain(&[router, right]);
        net.fetch(client, 1, 1);
        net.pass(client, [Interest]);
        let [onward] = net.pass(router, [Interest]);
        net.pass(if onward.reaches(left) { left } else { right }, [NO_ROUTE]);
        // One for the other route, and a probe.
        net.pass(router, [Interest; 2]);
        net.settle();
        assert_eq!(net.take_log(client).losses, [Some(Nack::NoRoute)]);
        assert_eq!(net.node(router).pit_size(), 0);
    });
}

#[test]
fn an_interest_that_meets_a_full_queue_comes_back_though_there_is_another_route() {
    with_nacks(|net| {
        let [client, router, source] = line(net);
        let second_source = net.add_source();
        net.chain(&[router, second_source]);
        net.fetch(client, 1, 1);
        net.fill_queue(router, source);
        net.fill_queue(router, second_source);
        let [asked] = net.pass(client, [Interest]);
        assert_eq!(kinds(&net.free_queues()), [Interest]);
        let [nack] = net.expect(router, [CONGESTION]);
        assert_eq!(nack.id(), asked.id());
        let counted = net.counters(router);
        assert_eq!((counted.queue_drops, counted.nacks_sent), (1, 1));

        net.wait(5);
        net.carry([&nack]);
        assert_eq!(net.take_log(client).losses, [Some(Nack::Congestion)]);
        // The client asks again at once, and no next hop has been taken as silent and is probed.
        assert_eq!(kinds(&net.settle()), [Interest, Interest, Data, Data]);
        assert_eq!(net.take_deliveries(client), 1);
    });
}

#[test]
fn data_that_meets_a_full_queue_becomes_a_nack_that_routers_pass_on() {
    with_nacks(|net| {
        let [client, router, source] = line(net);
        net.fetch(client, 1, 1);
        let [asked] = net.pass(client, [Interest]);
        net.fill_queue(source, router);
        let [onward] = net.pass(router, [Interest]);
        assert_eq!(kinds(&net.free_queues()), [Data]);
        net.wait(1);
        let [nack] = net.pass(source, [CONGESTION]);
        let [passed_on] = net.pass(router, [CONGESTION]);
        assert_eq!([nack.id(), passed_on.id()], [onward.id(), asked.id()]);
        assert_eq!(net.take_log(client).losses, [Some(Nack::Congestion)]);
        net.settle();
        assert_eq!(net.take_deliveries(client), 1);
    });
}

#[test]
fn nacks_that_wait_for_room_take_turns_with_other_packets() {
    with_nacks(|net| {
        let (client, source) = (net.add_node(), net.add_source());
        net.chain(&[client, source]);
        net.fetch(client, 1, 5);
        let asked = net.expect(client, [Interest; 5]);
        net.fill_queue(source, client);
        net.carry(&asked[..2]);
        net.free_queues();
        net.carry(&asked[2..]);
        let sent = net.take(source);
        let mut ids: Vec<_> = sent.iter().map(InFlight::id).collect();
        ids.sort_unstable();
        assert_eq!(ids, asked.map(|it| it.id()));
        let kinds = kinds(&sent);
        assert_eq!(kinds.iter().filter(|&&kind| kind == CONGESTION).count(), 2);
        assert!(kinds[..4].windows(2).all(|pair| pair[0] != pair[1]));
    });
}

#[test]
fn a_nack_that_meets_a_full_queue_is_kept_until_it_fits_and_is_counted_once() {
    with_nacks(|net| {
        let (client, router) = (net.add_node(), net.add_node());
        net.chain(&[client, router]);
        net.fetch(client, 1, 1);
        net.fill_queue(router, client);
        let [asked] = net.pass(client, [Interest]);
        // It is tried again each millisecond.
        net.wait(2);
        assert_eq!(kinds(&net.free_queues()), [NO_ROUTE; 3]);
        net.wait(1);
        let [nack] = net.pass(router, [NO_ROUTE]);
        assert_eq!(nack.id(), asked.id());
        let counted = net.counters(router);
        assert_eq!((counted.nacks_sent, counted.queue_drops), (1, 0));
        net.wait(2 * LIFETIME_MS);
        net.expect_silence(router);
        assert_eq!(net.node(router).poll_timeout(), None);
    });
}

#[test]
fn a_client_whose_own_queue_is_full_tells_its_transport_and_does_not_spin() {
    with_nacks(|net| {
        let [client, router, _] = line(net);
        net.fill_queue(client, router);
        net.fetch(client, 1, 1);
        assert_eq!(kinds(&net.free_queues()), [Interest]);
        assert_eq!(net.take_log(client).losses, [Some(Nack::Congestion)]);
        net.wait(1);
        net.settle();
        assert_eq!(net.take_deliveries(client), 1);
    });
}

#[test]
fn a_nack_that_the_link_loses_is_repaired() {
    let test = |net: &mut Network| {
        const REPORT: Kind = Kind::Nack(Nack::Gap);
        let (client, router) = (net.add_node(), net.add_node());
        net.chain(&[client, router]);
        // A link's first loss is not repaired.
        for (title, repairs) in [(1, 0), (2, 1)] {
            net.fetch(client, title, 2);
            net.pass(client, [Interest; 2]);
            let [_lost, second] = net.expect(router, [NO_ROUTE; 2]);
            net.carry([&second]);
            net.pass(client, [REPORT]);
            assert_eq!(kinds(&net.settle()), vec![NO_ROUTE; repairs]);
        }
        assert_eq!(net.take_log(client).losses, [Some(Nack::NoRoute); 3]);
    };
    in_memory_and_as_bytes(|p| (p.nacks, p.repair) = (true, true), test);
}

#[test]
fn with_nacks_off_none_is_sent() {
    let test = |net: &mut Network| {
        let [client, router, source] = line(net);
        net.fetch(client, 1, 1);
        net.fill_queue(router, source);
        net.pass(client, [Interest]);
        assert_eq!(kinds(&net.free_queues()), [Interest]);

        net.fetch(client, 2, 1);
        net.pass(client, [Interest]);
        net.fill_queue(source, router);
        net.pass(router, [Interest]);
        assert_eq!(kinds(&net.free_queues()), [Data]);

        net.node(router).set_next_hops(&[]);
        net.fetch(client, 3, 1);
        net.pass(client, [Interest]);

        net.wait(LIFETIME_MS - 1);
        assert!(net.settle().is_empty());
        net.wait(1);
        assert_eq!(net.take_log(client).losses, [None; 3]);
        let drops = [router, source].map(|node| net.counters(node).queue_drops);
        assert_eq!(drops, [1, 1]);
    };
    in_memory_and_as_bytes(|protocol| protocol.nacks = false, test);
}

#[test]
fn with_nacks_off_one_that_comes_is_ignored() {
    for (nacks, losses) in [(false, vec![]), (true, vec![Some(Nack::NoRoute)])] {
        let test = |net: &mut Network| {
            let (client, source) = (net.add_node(), net.add_source());
            net.chain(&[client, source]);
            net.fetch(client, 1, 1);
            let [asked] = net.pass(client, [Interest]);
            let [answer] = net.expect(source, [Data]);
            let Packet::Interest(mut returned) = asked.packet else {
                unreachable!()
            };
            returned.marks.nack = Some(Nack::NoRoute);
            let mut nack = answer.clone();
            nack.packet = Packet::Interest(returned);

            net.carry([&nack, &answer]);
            assert_eq!(net.take_log(client).losses, losses);
            assert_eq!(net.take_deliveries(client), usize::from(!nacks));
        };
        in_memory_and_as_bytes(|protocol| protocol.nacks = nacks, test);
    }
}
