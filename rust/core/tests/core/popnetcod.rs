//! Each branch of the paper's Algorithms 1 and 3. The expected numbers are worked from its equations.

use netcod_core::policies::Value;
use netcod_core::*;

use crate::bench::*;

fn router(capacity: usize, flags: &[&'static str]) -> Bench {
    let mut values = vec![("tau", Value::Number(10.0))];
    values.extend(flags.iter().map(|&flag| (flag, Value::Flag(true))));
    Bench::tuned("popnetcod", capacity, &values)
}

fn flagged(marks: &mut InterestMarks) {
    marks.caching_down = true;
}

/// B asks once, so its λ is 1; A's requests are then worth caching.
fn cache(router: &mut Bench, g: Generation, packets: usize) {
    router.fetch(B, g, 1);
    router.fetch(A, g, packets);
}

#[test]
fn line_23_what_no_other_face_has_asked_for_is_not_cached() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    router.fetch(A, g, 3);
    let asked = router.ask(A, g).forwarded();
    assert!(!asked.1.marks.caching_down);
    let data = router.data_for(asked.1);
    let (_, passed) = router.deliver(UP, data.clone()).data.remove(0);
    assert_eq!(
        (passed.coded.coefficients(), passed.marks.cached_up),
        (data.coded.coefficients(), false)
    );
    assert_eq!(
        (router.store().occupancy(), router.store().sent(g.id, A)),
        (0, 0)
    );
}

#[test]
fn lines_18_to_21_another_faces_demand_sets_the_flag_and_the_data_is_cached() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    router.fetch(B, g, 1);
    let asked = router.ask(A, g).forwarded();
    assert!(asked.1.marks.caching_down);
    assert!(router.answer(asked).data[0].1.marks.cached_up);
    assert_eq!(
        (router.store().rank(g.id), router.store().sent(g.id, A)),
        (1, 1)
    );
}

#[test]
fn equation_9_stops_caching_when_the_mean_need_reaches_zero() {
    // δ(B) = 10 − rank and δ(C) = 0 − rank, so Δ+ > 0 until the rank is 5.
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    cache(&mut router, g, 9);
    assert_eq!(router.store().rank(g.id), 5);
}

#[test]
fn equation_7_scales_the_target_by_the_rate() {
    // λ(B) = 1/4 and M = 24 give a target of 6; 6 − 2 × rank > 0 until the rank is 3.
    let (mut router, g) = (router(24, &[]), generation(0, 10));
    router.fetch(B, generation(1, 10), 3);
    cache(&mut router, g, 9);
    assert_eq!(router.store().rank(g.id), 3);
}

#[test]
fn equation_9_with_one_downstream_face_caches_nothing() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    [B, C]
        .into_iter()
        .for_each(|face| router.node.remove_face(Time::ZERO, face));
    router.fetch(A, g, 10);
    assert_eq!(router.store().occupancy(), 0);
}

#[test]
fn lines_10_to_13_a_hit_is_answered_and_counted_in_l() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    cache(&mut router, g, 9);
    let sent = router.ask(C, g);
    assert!(sent.is_hit() && !sent.data[0].1.marks.cached_up);
    // C now has a target of 10 too: (10 − 5) + (10 − 4) > 0.
    assert!(router.ask(A, g).forwarded().1.marks.caching_down);
}

#[test]
fn lines_2_to_5_a_flagged_interest_can_hit_but_is_not_counted() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    cache(&mut router, g, 9);
    assert!(router.ask_marked(C, g, flagged).is_hit());
    // δ(B) = 10 − 5, and δ(C) = 0 − 4 since C is not in L: one more packet is wanted, then none.
    router.fetch(A, g, 3);
    assert_eq!(router.store().rank(g.id), 6);
}

#[test]
fn line_7_a_flagged_miss_is_passed_on_and_not_cached() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    router.fetch(B, g, 1);
    let asked = router.ask_marked(A, g, flagged).forwarded();
    assert!(asked.1.marks.caching_down);
    assert!(!router.answer(asked).data[0].1.marks.cached_up);
    assert_eq!(router.store().occupancy(), 0);
}

#[test]
fn lines_14_and_15_an_aggregated_interest_decides_nothing() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    let asked = router.ask(B, g).forwarded();
    assert!(router.ask(A, g).is_empty());
    assert_eq!(router.answer(asked).data_faces(), [A, B]);
    assert_eq!(router.store().occupancy(), 0);
}

#[test]
fn algorithm_2_forgets_interests_after_tau() {
    for (millis, cached) in [(9_999, 1), (10_000, 0)] {
        let (mut router, g) = (router(100, &[]), generation(0, 10));
        router.fetch(B, g, 1);
        router.wait(millis);
        router.fetch(A, g, 1);
        assert_eq!(router.store().occupancy(), cached);
    }
}

#[test]
fn algorithm_3_line_1_data_cached_upstream_passes_and_the_router_waits_for_another() {
    for (millis, cached) in [(0, 1), (1_000, 0)] {
        let (mut router, g) = (router(100, &[]), generation(0, 10));
        router.fetch(B, g, 1);
        let (_, asked) = router.ask(A, g).forwarded();
        let mut data = router.data_for(asked);
        data.marks.cached_up = true;
        assert!(router.deliver(UP, data).data[0].1.marks.cached_up);
        assert_eq!(router.store().occupancy(), 0);
        // This Interest adds nothing to A, so its Data is cached only while the first entry lives.
        router.wait(millis);
        let asked = router.ask_marked(A, g, flagged).forwarded();
        router.answer(asked);
        assert_eq!(router.store().occupancy(), cached);
    }
}

#[test]
fn algorithm_3_line_6_one_entry_of_a_caches_one_packet() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    cache(&mut router, g, 1);
    let asked = router.ask_marked(A, g, flagged).forwarded();
    router.answer(asked);
    assert_eq!(router.store().occupancy(), 1);
}

/// A store of 8, filled by one generation at time 0. With C gone, only B's need counts.
fn full_router() -> (Bench, Generation, Generation) {
    let (mut router, old) = (router(8, &[]), generation(0, 20));
    router.node.remove_face(Time::ZERO, C);
    cache(&mut router, old, 8);
    assert_eq!(router.store().free(), 0);
    (router, old, generation(1, 20))
}

#[test]
fn algorithm_3_with_e_empty_the_packet_is_forwarded_uncached() {
    let (mut router, old, new) = full_router();
    router.fetch(B, new, 1);
    let asked = router.ask(A, new).forwarded();
    assert!(asked.1.marks.caching_down);
    assert!(!router.answer(asked).data[0].1.marks.cached_up);
    assert_eq!([old, new].map(|g| router.store().rank(g.id)), [8, 0]);
}

#[test]
fn algorithm_3_line_12_a_name_that_nobody_asks_for_is_evicted_whole() {
    let (mut router, old, new) = full_router();
    router.wait(11_000);
    cache(&mut router, new, 1);
    assert_eq!([old, new].map(|g| router.store().rank(g.id)), [0, 1]);
}

#[test]
fn equation_11_evicts_only_what_the_neediest_face_can_spare() {
    let (mut router, old, new) = full_router();
    router.wait(6_000);
    router.fetch(B, old, 1);
    router.wait(5_000);
    router.fetch(B, new, 3);
    router.fetch(A, new, 1);
    // λ(B) = 1/4 gives a target of 2, and λ(A) = 0: Δ− = min(8 − 2, 8 − 0) = 6.
    assert_eq!([old, new].map(|g| router.store().rank(g.id)), [2, 1]);
}

#[test]
fn algorithm_3_line_11_a_candidate_that_is_still_needed_stays() {
    let (mut router, old, new) = full_router();
    router.wait(6_000);
    router.fetch(B, old, 1);
    router.wait(5_000);
    // B asks for nothing else, so its target stays at 8.
    router.fetch(A, new, 1);
    let c = router.node.add_face();
    assert!(router.ask(c, new).forwarded().1.marks.caching_down);
    router.fetch(c, new, 1);
    assert_eq!([old, new].map(|g| router.store().rank(g.id)), [8, 0]);
}

#[test]
fn nothing_is_left_of_interests_that_were_never_answered() {
    let (mut router, g) = (router(100, &[]), generation(0, 10));
    for face in [A, B, B, C, A, A] {
        router.ask(face, g);
    }
    assert!(router.node.records() > 0);
    router.wait(10_000);
    assert_eq!(
        (router.node.records(), router.node.poll_timeout()),
        (0, None)
    );
}

#[test]
fn each_other_reading_changes_what_it_names() {
    let g = generation(0, 10);
    let cached = |flag, script: &dyn Fn(&mut Bench)| {
        [&[][..], &[flag]].map(|flags| {
            let mut router = router(100, flags);
            script(&mut router);
            router.store().occupancy()
        })
    };
    let answer_flagged = |router: &mut Bench, face| {
        let asked = router.ask_marked(face, g, flagged).forwarded();
        router.answer(asked);
    };
    assert_eq!(cached("clamp_need", &|router| cache(router, g, 9)), [5, 9]);
    assert_eq!(
        cached("asking_face", &|router| _ = router.fetch(A, g, 1)),
        [0, 1]
    );
    assert_eq!(
        cached("keep_promises", &|router| cache(router, g, 9)),
        [5, 9]
    );
    let aggregated = |router: &mut Bench| {
        let asked = router.ask(B, g).forwarded();
        router.ask(A, g);
        router.answer(asked);
    };
    assert_eq!(cached("decide_aggregated", &aggregated), [0, 1]);
    let flagged_first = |router: &mut Bench| {
        answer_flagged(router, B);
        router.fetch(A, g, 1);
    };
    assert_eq!(cached("count_flagged", &flagged_first), [0, 1]);
    let flagged_second = |router: &mut Bench| {
        router.fetch(B, g, 1);
        answer_flagged(router, A);
    };
    assert_eq!(cached("ignore_caching_down", &flagged_second), [0, 1]);
    let cached_up = |router: &mut Bench| {
        router.fetch(B, g, 1);
        let (_, asked) = router.ask(A, g).forwarded();
        let mut data = router.data_for(asked);
        data.marks.cached_up = true;
        router.deliver(UP, data);
    };
    assert_eq!(cached("ignore_cached_up", &cached_up), [0, 1]);

    let mut router = router(100, &["flag_hits"]);
    cache(&mut router, g, 1);
    assert!(router.ask(C, g).data[0].1.marks.cached_up);
}

#[test]
fn filling_free_room_caches_what_nobody_else_wants_but_evicts_nothing_for_it() {
    let mut router = router(8, &["fill_free_room"]);
    let (old, new) = (generation(0, 6), generation(1, 6));
    router.fetch(A, old, 6);
    router.fetch(A, new, 6);
    assert_eq!([old, new].map(|g| router.store().rank(g.id)), [6, 2]);
}

#[test]
fn filling_free_room_also_takes_data_that_was_cached_upstream() {
    let (mut router, g) = (router(8, &["fill_free_room"]), generation(0, 6));
    let asked = router.ask(A, g).forwarded();
    let mut data = router.data_for(asked.1);
    data.marks.cached_up = true;
    router.deliver(UP, data);
    assert_eq!(router.store().rank(g.id), 1);
}

#[test]
fn a_title_with_routes_of_its_own_has_downstream_faces_of_its_own() {
    let (mut router, g) = (router(100, &[]), generation(7, 10));
    router.node.set_title_next_hops(7, &[C]);
    // For this title UP is downstream, so its demand counts for A's request.
    router.fetch(UP, g, 1);
    let asked = router.ask(A, g).forwarded();
    assert!(asked.0 == C && asked.1.marks.caching_down);
}

#[test]
fn whole_generations_rounds_equation_7_up_to_a_generation() {
    let cached = |flags| {
        let (mut router, g) = (router(20, flags), generation(0, 10));
        // A tenth of B's Interests are for it, so M is 2.
        router.fetch(B, generation(1, 10), 9);
        router.fetch(B, g, 1);
        router.fetch(A, g, 10);
        router.store().rank(g.id)
    };
    // The idle face C votes against: (M − rank) − rank > 0.
    assert_eq!([cached(&[]), cached(&["whole_generations"])], [1, 5]);
}
