//! What a node has seen of the neighbour on one face. Strategies choose by it.

use crate::strategy::NextHop;
use crate::{Nack, Route, Time};

#[derive(Default)]
pub(crate) struct Neighbour {
    /// When its last Data came, if `is_heard`.
    last_data: Time,
    /// That of the last Interest that it answered, if `has_answered`.
    round_trip: Time,
    /// The Interests that it has yet to answer, of all generations, since they share the link.
    pub outstanding: u32,
    is_heard: bool,
    has_answered: bool,
    /// Nothing at all came back while an Interest lived, or it has no route: the path has probably
    /// failed.
    pub is_silent: bool,
}

impl Neighbour {
    /// What a strategy is shown of a `route` that begins at this neighbour.
    #[inline]
    pub fn as_next_hop(&self, route: &Route) -> NextHop {
        NextHop {
            face: route.face,
            cost: route.cost,
            outstanding: self.outstanding,
            round_trip: self.has_answered.then_some(self.round_trip),
            silent: self.is_silent,
        }
    }

    /// Any Data has come, asked for or not.
    #[inline]
    pub fn on_data(&mut self, now: Time) {
        (self.last_data, self.is_heard, self.is_silent) = (now, true, false);
    }

    #[inline]
    pub fn on_answered(&mut self, round_trip: Time) {
        self.outstanding -= 1;
        (self.round_trip, self.has_answered) = (round_trip, true);
    }

    pub fn on_nacked(&mut self, reason: Nack) {
        self.outstanding -= 1;
        self.is_silent |= reason == Nack::NoRoute;
    }

    pub fn on_expired(&mut self, sent_at: Time) {
        self.outstanding -= 1;
        self.is_silent = !self.is_heard || self.last_data < sent_at;
    }
}
