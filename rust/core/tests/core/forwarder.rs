use netcod_core::policy::{Arrival, Policy, Router, Victim};
use netcod_core::random::stream;
use netcod_core::*;

use crate::bench::*;

#[test]
fn interests_are_counted_per_face_and_aggregated_across_faces() {
    let (mut router, g) = (Bench::new("no-cache", 0), generation(0, 10));
    let first = router.ask(A, g).forwarded();
    let second = router.ask(A, g).forwarded();
    assert_ne!(first.1.id, second.1.id);
    assert!(router.ask(B, g).is_empty());
    assert!(router.ask(B, g).is_empty());
    let third = router.ask(B, g).forwarded();

    let sent = router.answer(first);
    assert_eq!(sent.data_faces(), [A, B]);
    assert_eq!(
        sent.data
            .iter()
            .map(|(_, data)| data.id)
            .collect::<Vec<_>>(),
        [1, 3]
    );
    assert_eq!(router.answer(second).data_faces(), [A, B]);
    assert_eq!(router.answer(third).data_faces(), [B]);
    let counters = router.node.counters();
    assert_eq!(
        (
            counters.interests_received,
            counters.interests_sent,
            counters.aggregated
        ),
        (5, 3, 2)
    );
    assert_eq!(router.node.records(), 0);
}

#[test]
fn a_face_is_served_only_the_rank_that_it_has_not_had() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 10));
    assert_eq!(router.fetch(A, g, 4), 4);
    assert_eq!(
        [A, B].map(|face| router.store().unsent_rank(g.id, face)),
        [0, 4]
    );
    assert_eq!(router.fetch(B, g, 6), 2);
    assert_eq!(router.fetch(A, g, 3), 1);
}

#[test]
fn a_full_generation_always_answers() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 5));
    assert_eq!(router.fetch(A, g, 50), 5);
}

#[test]
fn reaching_full_rank_answers_all_that_is_pending() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 2));
    let asked: Vec<_> = (0..4).map(|_| router.ask(A, g).forwarded()).collect();
    let answers: Vec<_> = asked
        .into_iter()
        .map(|interest| router.answer(interest).data.len())
        .collect();
    assert_eq!(answers, [1, 3, 0, 0]);
    assert_eq!(router.node.pit_size(), 0);
}

#[test]
fn data_that_is_not_innovative_is_dropped_and_asked_for_again() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 10));
    let (_, first) = router.ask(A, g).forwarded();
    let data = router.data_for(first);
    router.deliver(UP, data.clone());
    let (_, second) = router.ask(A, g).forwarded();
    let again = router
        .deliver(
            UP,
            Data {
                id: second.id,
                ..data
            },
        )
        .forwarded();
    assert_eq!(router.node.counters().data_dropped, 1);
    assert_eq!(router.answer(again).data_faces(), [A]);
}

#[test]
fn lru_evicts_from_the_least_recently_requested_and_lowers_sigma() {
    let mut router = Bench::new("lce-lru", 8);
    let [x, y, z] = [0, 1, 2].map(|title| generation(title, 10));
    router.fetch(A, x, 4);
    router.fetch(A, y, 4);
    router.fetch(B, y, 1);
    router.fetch(B, x, 1);
    router.fetch(C, z, 2);
    assert_eq!([x, y, z].map(|g| router.store().rank(g.id)), [4, 2, 2]);
    assert_eq!([A, B].map(|face| router.store().sent(y.id, face)), [2, 0]);
}

#[test]
fn the_next_hop_with_the_fewest_outstanding_is_chosen() {
    let mut router = Bench::new("no-cache", 0).with_two_next_hops();
    let asked: Vec<_> = (0..6)
        .map(|title| router.ask(A, generation(title, 10)).forwarded())
        .collect();
    let on_up: Vec<_> = asked.into_iter().filter(|(face, _)| *face == UP).collect();
    assert_eq!(on_up.len(), 3);
    on_up
        .into_iter()
        .for_each(|interest| drop(router.answer(interest)));
    assert!((6..9).all(|title| router.ask(A, generation(title, 10)).forwarded().0 == UP));
}

#[test]
fn expiry_frees_the_entry_and_repeats_only_for_what_is_still_pending() {
    let (mut router, g) = (Bench::new("no-cache", 0), generation(0, 10));
    router.ask(A, g).forwarded();
    router.wait(600);
    assert!(router.ask(B, g).is_empty());
    let again = router.wait(500).forwarded();
    assert_eq!(router.answer(again).data_faces(), [B]);
    router.ask(A, g).forwarded();
    assert!(router.wait(1100).is_empty());
    assert_eq!(
        (router.node.records(), router.node.poll_timeout()),
        (0, None)
    );
}

#[test]
fn a_silent_next_hop_gets_only_probes_until_it_answers() {
    let (mut router, g) = (
        Bench::new("no-cache", 0).with_two_next_hops(),
        generation(0, 50),
    );
    let asked = [router.ask(A, g).forwarded(), router.ask(A, g).forwarded()];
    router.answer(asked.into_iter().find(|(face, _)| *face == UP).unwrap());
    router.wait(1100);
    let sent: Vec<_> = (0..5).flat_map(|_| router.ask(A, g).interests).collect();
    let probes: Vec<_> = sent
        .iter()
        .copied()
        .filter(|(face, _)| *face == UP2)
        .collect();
    assert_eq!((sent.len(), probes.len()), (6, 1));
    router.answer(probes[0]);
    assert_eq!(router.ask(B, generation(1, 50)).forwarded().0, UP2);
}

#[test]
fn what_a_removed_face_owed_is_asked_of_the_others() {
    let (mut router, g) = (
        Bench::new("lce-lru", 10).with_two_next_hops(),
        generation(0, 10),
    );
    (0..4).for_each(|_| drop(router.ask(A, g)));
    router.node.remove_face(router.now, UP);
    assert_eq!(
        router
            .drain()
            .interests
            .iter()
            .map(|(face, _)| *face)
            .collect::<Vec<_>>(),
        [UP2, UP2]
    );
}

#[test]
fn two_paths_of_one_download_never_get_the_same_packet() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 10));
    let mut ask = |face, token| router.ask_marked(face, g, |marks| marks.token = token);
    let asked = [ask(A, 7).forwarded(), ask(B, 7).forwarded()];
    assert!(ask(C, 8).is_empty());
    assert_eq!(
        asked.map(|interest| router.answer(interest).data_faces()),
        [vec![A, C], vec![B]]
    );
    // The store has two packets, and that client has had both.
    router.ask_marked(A, g, |marks| marks.token = 7).forwarded();
    assert!(router.ask_marked(C, g, |marks| marks.token = 8).is_hit());
    router.wait(20_000);
    assert_eq!(
        router.node.records(),
        1,
        "only LRU's record of the generation is left"
    );
}

#[test]
fn packets_that_break_the_protocol_are_dropped_and_counted() {
    let (mut router, g) = (Bench::new("lce-lru", 100), generation(0, 10));
    let (_, interest) = router.ask(A, g).forwarded();
    assert!(router.ask(B, generation(0, 11)).is_empty());
    assert!(router.ask(B, generation(1, 0)).is_empty());
    assert!(router.ask(FaceId(99), g).is_empty());
    let short = Data {
        coded: coding::Packet::new(&[1, 2], None),
        ..router.data_for(interest)
    };
    assert!(router.deliver(UP, short).is_empty());
    assert_eq!(router.node.counters().malformed, 4);
    assert_eq!(router.answer((UP, interest)).data_faces(), [A]);
}

enum Wrong {
    Panics,
    EvictsWhatIsNotHeld,
    EvictsNothing,
    NeverMovesItsTimer,
}

impl Policy for Wrong {
    fn should_cache(&mut self, _: &Arrival, _: &Router) -> bool {
        assert!(!matches!(self, Self::Panics), "on purpose");
        true
    }

    fn choose_victim(&mut self, incoming: GenerationId, _: &Router) -> Option<Victim> {
        match self {
            Self::EvictsWhatIsNotHeld => Some(Victim::one(generation(9, 1).id)),
            Self::EvictsNothing => Some(Victim {
                generation: incoming,
                packets: 0,
            }),
            _ => None,
        }
    }

    fn poll_timeout(&self) -> Option<Time> {
        matches!(self, Self::NeverMovesItsTimer).then_some(Time::from_millis(1))
    }
}

#[test]
fn a_wrong_policy_is_named_and_cannot_overfill_or_hang_the_store() {
    for (policy, cause) in [
        (Wrong::Panics, "panicked: on purpose"),
        (Wrong::EvictsWhatIsNotHeld, "of which the store holds 0"),
        (Wrong::EvictsNothing, "evict 0 packets"),
        (Wrong::NeverMovesItsTimer, "a timeout that has passed"),
    ] {
        let mut router = Bench::around(StoreManager::new(
            "mine",
            Box::new(policy),
            2,
            stream(1, "", 0),
        ));
        assert_eq!(router.fetch(A, generation(0, 10), 5), 5);
        router.wait(10);
        let fault = router.node.manager().fault().unwrap().to_string();
        assert!(
            fault.starts_with("policy \"mine\"") && fault.contains(cause),
            "{fault}"
        );
        assert!(router.store().occupancy() <= 2);
    }
}

#[test]
fn an_interest_never_returns_on_the_face_that_it_came_from() {
    let (mut router, g) = (Bench::new("no-cache", 0), generation(0, 50));
    router.node.set_next_hops(&[A, UP]);
    for _ in 0..10 {
        assert_eq!(router.ask(A, g).forwarded().0, UP);
    }
    router.node.set_next_hops(&[A]);
    assert!(router.ask(A, generation(1, 50)).is_empty());
}

#[test]
fn redundant_data_is_passed_on_only_while_a_declined_interest_waits() {
    /// Keeps the store from answering Interests that have a label.
    struct Declining;
    impl policy::Policy for Declining {
        fn may_answer(&mut self, asked: &InterestMarks) -> bool {
            asked.label == 0
        }
    }
    let rng = random::stream(1, "store", 0);
    let mut router = Bench::around(StoreManager::new("declining", Box::new(Declining), 9, rng));
    let wanted = generation(1, 5);
    let (_, first) = router.ask(A, wanted).forwarded();
    let held = router.data_for(first);
    router.deliver(UP, held.clone());
    let again = |(_, Interest { id, .. }): (FaceId, Interest)| Data { id, ..held.clone() };

    let declined = router
        .ask_marked(B, wanted, |marks| marks.label = 1)
        .forwarded();
    router.ask(A, wanted);
    let ordinary = router.ask(A, wanted).forwarded();
    assert!(
        router
            .deliver(UP, again(declined))
            .data_faces()
            .contains(&B)
    );
    // A is still waiting, and has had this packet. So the router asks again instead.
    router.deliver(UP, again(ordinary)).forwarded();
}
