//! The trait that a client's transport implements, and what it is shown.

use crate::{Nack, Queueing, Time};

/// Decides how many Interests one job has in flight, how they are spaced, and when one counts as
/// lost. A job is one file, or one video with all its segments.
#[allow(unused_variables)]
pub trait Transport {
    /// How many Interests may be in flight: at least 1.
    fn window(&self) -> u32;

    /// The earliest time for the next Interest. By default they are not paced.
    fn next_send(&self) -> Time {
        Time::ZERO
    }

    /// How long to wait for the Data of an Interest that is sent now: more than zero. It is
    /// rounded up to a millisecond. With `None`, or anything longer, that is the Interest's lifetime.
    fn timeout(&self) -> Option<Time> {
        None
    }

    /// Once all of a coded object is asked for: how many more Interests to send for a generation that
    /// still lacks `missing` packets. Any of them will do, so a spare one saves waiting for a lost one.
    fn spare(&self, missing: u32) -> u32 {
        0
    }

    /// Whether [`Answered::queued`] is to be measured. It is asked once.
    fn wants_queueing(&self) -> bool {
        false
    }

    /// An Interest was sent, and `in_flight` counts it.
    fn on_sent(&mut self, now: Time, in_flight: u32) {}

    /// An Interest was answered.
    fn on_data(&mut self, answered: &Answered) {}

    /// An Interest expired or was refused. Its packet is asked for again when the window allows.
    fn on_loss(&mut self, lost: &Lost) {}
}

/// An Interest that was answered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Answered {
    /// The time.
    pub now: Time,
    /// `None` if it was not measured, as for a packet from the node's own store.
    pub round_trip: Option<Time>,
    /// How much of that the Data waited in queues. See [`Transport::wants_queueing`].
    pub queued: Queueing,
    /// Whether a link with a long queue has marked the Data, as NFD does. It too needs
    /// [`Transport::wants_queueing`].
    pub is_marked: bool,
    /// Whether a link lost the Data, and sent it again.
    pub was_repaired: bool,
    /// Whether the packet raised the download's rank.
    pub is_innovative: bool,
    /// The Interests that are still in flight.
    pub in_flight: u32,
}

/// An Interest that expired or was refused.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lost {
    /// The time.
    pub now: Time,
    /// When it was sent.
    pub sent_at: Time,
    /// Why it was refused; `None` if it expired.
    pub nack: Option<Nack>,
    /// The Interests that are still in flight.
    pub in_flight: u32,
}
