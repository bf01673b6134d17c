//! Methods that programs written for earlier releases may call. Each has a successor.
#![allow(deprecated)]

use std::any::Any;

use super::Node;
use crate::flows::{ContentName, FlowTable, Overhead, router};
use crate::strategies::cheapest;
use crate::strategy::{NodeAccess, Strategy, Takeover};
use crate::{Data, FaceId, Interest, Time};

/// Offers packets to a strategy's deprecated hooks.
pub(super) struct StrategyHooks;

impl StrategyHooks {
    pub fn boxed() -> Box<dyn Takeover> {
        Box::new(Self)
    }
}

impl Takeover for StrategyHooks {
    fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut NodeAccess) -> bool {
        node.strategy
            .take_interest(face, interest, &mut node.actions)
    }

    fn take_data(&mut self, face: FaceId, data: &Data, node: &mut NodeAccess) -> bool {
        node.strategy.take_data(face, data, &mut node.actions)
    }
}

impl Node {
    /// Puts a strategy in front of the present one, which it is given to pass packets on to.
    #[deprecated = "use add_takeover"]
    pub fn wrap_strategy<S: Strategy + 'static>(
        &mut self,
        wrap: impl FnOnce(Box<dyn Strategy>) -> S,
    ) {
        self.steering.strategy.wrap(|inner| Box::new(wrap(inner)));
        if self.takeover::<StrategyHooks>().is_none() {
            self.add_takeover("strategy", StrategyHooks);
        }
    }

    /// Hands the strategy a message from outside the network.
    #[deprecated = "use with_takeover"]
    pub fn tell_strategy(&mut self, now: Time, message: &mut dyn Any) {
        let actions = &mut self.forwarder.actions(now);
        (self.steering.strategy).ask(|strategy| strategy.handle_message(message, actions));
        self.deliver_answers(now);
    }

    /// A total that the strategy keeps for `face`; 0 if it has none of this name.
    #[deprecated = "use takeover"]
    pub fn strategy_counter(&self, name: &str, face: FaceId) -> u64 {
        match (name, router::overhead(self, face)) {
            ("fill", Overhead { fill: n @ 1.., .. })
            | (
                "repair",
                Overhead {
                    repair: n @ 1.., ..
                },
            ) => n,
            _ => (self.steering.strategy.get()).map_or(0, |it| it.counter(name, face)),
        }
    }
}

#[doc(hidden)]
impl Node {
    #[deprecated = "use set_strategy with the strategy `cheapest`"]
    pub fn rank_next_hops(&mut self) {
        self.set_strategy(&cheapest::description().with_defaults());
    }

    #[deprecated = "use netcod_nccm::router::join"]
    pub fn join_controller(&mut self, users: &[FaceId], gather: Time) {
        router::join(self, users, gather);
    }

    #[deprecated = "use netcod_nccm::router::take_request_counts"]
    pub fn take_request_counts(&mut self, now: Time) -> Vec<(ContentName, u64)> {
        router::take_request_counts(self, now)
    }

    #[deprecated = "use netcod_nccm::router::install"]
    pub fn install_flows(&mut self, table: FlowTable) {
        router::install(self, Time::ZERO, table);
    }

    #[deprecated = "use netcod_nccm::router::poll_query"]
    pub fn poll_query(&mut self) -> Option<ContentName> {
        router::poll_query(self, Time::ZERO)
    }

    #[deprecated = "use netcod_nccm::router::release"]
    pub fn release_requests(&mut self, now: Time, content: ContentName) {
        router::release(self, now, content);
    }

    #[deprecated = "use netcod_nccm::router::overhead"]
    pub fn overhead(&self, face: FaceId) -> Overhead {
        router::overhead(self, face)
    }
}
