//! A part that takes some Interests out of the pipeline.

use netcod_core::coding::Packet;
use netcod_core::registry::Description;
use netcod_core::strategy::{Actions, Dispatch, NodeAccess, Strategy, Takeover};
use netcod_core::*;

use crate::bench::*;

const HELD_TITLE: u32 = 1;

/// Holds the Interests for one title until it is told to answer them, or for at most 50 ms.
#[derive(Default)]
struct Gate {
    held: Vec<(FaceId, Interest)>,
    opens_at: Option<Time>,
}

impl Gate {
    fn answer_all(&mut self, node: &mut NodeAccess) -> usize {
        let held = std::mem::take(&mut self.held);
        for &(face, interest) in &held {
            node.reply(face, interest, Packet::new(&[], None), 0);
        }
        held.len()
    }
}

impl Takeover for Gate {
    fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut NodeAccess) -> bool {
        let is_held = interest.generation == generation(HELD_TITLE, 1);
        if is_held {
            self.held.push((face, interest));
            (self.opens_at).get_or_insert(node.now + Time::from_millis(50));
        }
        is_held
    }

    fn poll_timeout(&self) -> Option<Time> {
        self.opens_at
    }

    fn handle_timeout(&mut self, node: &mut NodeAccess) {
        self.opens_at = None;
        for (face, interest) in self.held.drain(..) {
            node.actions.process(node.strategy, face, interest);
        }
    }

    fn pending(&self) -> usize {
        self.held.len()
    }
}

/// Sends on the last next hop, and brings a [`Gate`].
struct Gated;

impl Strategy for Gated {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        dispatch.send(UP2);
    }

    fn takeover(&mut self) -> Option<Box<dyn Takeover>> {
        Some(Box::new(Gate::default()))
    }
}

fn router_with<S: Strategy + 'static>(strategy: fn() -> S) -> Bench {
    let mut router = Bench::new("lce-lru", 10).with_two_next_hops();
    let description = Description::strategy("mine", "", move |_| strategy());
    router.node.set_strategy(&description.with_defaults());
    router
}

#[test]
fn it_sees_interests_first_and_takes_typed_messages() {
    let mut router = Bench::new("lce-lru", 10);
    assert_eq!(
        router.node.with_takeover(Time::ZERO, Gate::answer_all),
        None
    );
    router.node.add_takeover("gate", Gate::default());
    assert!(router.ask(A, generation(HELD_TITLE, 1)).is_empty());
    assert!(router.ask(B, generation(HELD_TITLE, 1)).is_empty());
    assert_eq!(router.node.takeover::<Gate>().unwrap().held.len(), 2);
    assert_eq!(router.node.pit_size(), 2);

    assert_eq!(
        router.node.with_takeover(Time::ZERO, Gate::answer_all),
        Some(2)
    );
    assert_eq!(router.drain().data_faces(), [A, B]);
    assert_eq!(router.ask(A, generation(2, 1)).forwarded().0, UP);
}

#[test]
fn a_strategys_takeover_has_a_timer_and_goes_with_the_strategy() {
    let mut router = router_with(|| Gated);
    router.ask(A, generation(HELD_TITLE, 1));
    assert!(router.wait(49).is_empty());
    assert_eq!(router.wait(1).forwarded().0, UP2);

    let registry = registry::Registry::builtin();
    (router.node).set_strategy(&registry.strategies()[0].with_defaults());
    assert!(router.node.takeover::<Gate>().is_none());
}

#[test]
fn a_takeover_that_panics_is_named_in_the_fault() {
    struct Faulty;
    impl Takeover for Faulty {
        fn take_interest(&mut self, _: FaceId, _: Interest, _: &mut NodeAccess) -> bool {
            panic!("no table")
        }
    }
    let mut router = Bench::new("lce-lru", 10);
    router.node.add_takeover("faulty", Faulty);
    router.ask(A, generation(2, 1));
    let said = router.node.fault().unwrap().to_string();
    assert!(
        said.contains("faulty") && said.contains("no table"),
        "{said}"
    );
}

#[test]
#[allow(deprecated)]
fn a_strategy_with_the_released_hooks_still_takes_interests() {
    /// Answers the Interests from face A itself, and counts them.
    struct Answering(u64);
    impl Strategy for Answering {
        fn forward(&mut self, dispatch: &mut Dispatch) {
            dispatch.send(UP2);
        }

        fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut Actions) -> bool {
            if face == A {
                self.0 += 1;
                node.reply(face, interest, Packet::new(&[], None), 0);
            }
            face == A
        }

        fn handle_message(&mut self, message: &mut dyn std::any::Any, _: &mut Actions) {
            self.0 += message.downcast_ref::<u64>().unwrap();
        }

        fn counter(&self, _: &str, _: FaceId) -> u64 {
            self.0
        }
    }
    let mut router = router_with(|| Answering(0));
    assert!(router.ask(A, generation(2, 1)).is_hit());
    assert_eq!(router.ask(B, generation(2, 1)).forwarded().0, UP2);
    router.node.tell_strategy(Time::ZERO, &mut 10u64);
    assert_eq!(router.node.strategy_counter("answered", A), 11);
}
