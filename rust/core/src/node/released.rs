//! Methods that programs written for the first release may call. Each has a successor.
//!
//! NCCM's router is a strategy in `netcod-nccm`, which depends on this crate. So that
//! [`Node::join_controller`] still works, its source is compiled here too.

#[path = "../../../nccm/src/router/mod.rs"]
mod router;

use super::Node;
use crate::flows::{ContentName, FlowTable, Message, Overhead};
use crate::strategies::cheapest;
use crate::strategy::Strategy;
use crate::{FaceId, Time};

#[doc(hidden)]
impl Node {
    #[deprecated = "use set_strategy with the strategy `cheapest`"]
    pub fn rank_next_hops(&mut self) {
        let cheapest = cheapest::description().with_defaults();
        let ordinary: Box<dyn Strategy> = Box::new(self.start_strategy(&cheapest));
        let mut message = Message::Ordinary(Some(ordinary));
        self.tell_strategy(Time::ZERO, &mut message);
        if matches!(message, Message::Ordinary(Some(_))) {
            self.set_strategy(&cheapest);
        }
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
