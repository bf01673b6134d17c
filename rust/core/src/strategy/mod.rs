//! The trait that a forwarding strategy implements, and what it is shown.
//!
//! As in NFD, the forwarder calls a strategy's *triggers*, and the strategy answers with *actions*.
//! Most strategies need one trigger, [`Strategy::forward`], and one action, [`Dispatch::send`].

mod actions;
mod dispatch;
mod steering;
mod takeover;

use std::any::Any;

pub use self::actions::Actions;
pub use self::dispatch::{Chosen, Dispatch, NextHop};
pub(crate) use self::steering::Steering;
pub use self::takeover::{NodeAccess, Takeover};
use crate::{Data, FaceId, Generation, Interest, Nack, Queueing, Time};

/// Decides where one node's Interests go. Clients have one too, to choose among their links.
#[allow(unused_variables)]
pub trait Strategy {
    /// The node needs one more packet of a generation than it has asked for. That is so when an
    /// Interest arrives that the store and the PIT cannot cover, and again after each loss. If
    /// nothing is sent, those who wait do so until their Interests expire.
    fn forward(&mut self, dispatch: &mut Dispatch);

    /// Data has arrived from a neighbour.
    fn after_data(&mut self, reply: &Reply) {}

    /// An Interest that this node sent was not answered in time.
    fn after_expiry(&mut self, expiry: &Expiry) {}

    /// An Interest that this node sent has come back.
    fn after_nack(&mut self, refusal: &Refusal) {}

    /// Whether [`Reply::queued`] is to be measured. It is asked once.
    fn wants_queueing(&self) -> bool {
        false
    }

    /// A face has gone, or an app has stopped.
    fn after_face_removed(&mut self, face: FaceId) {}

    /// When [`Self::handle_timeout`] is next wanted.
    fn poll_timeout(&self) -> Option<Time> {
        None
    }

    /// The time asked for has come. The next one must be later.
    fn handle_timeout(&mut self, actions: &mut Actions) {}

    /// A part that is to see the node's packets before the store and the PIT do. It is asked once.
    fn takeover(&mut self) -> Option<Box<dyn Takeover>> {
        None
    }

    #[doc(hidden)]
    #[deprecated = "use Takeover::take_interest"]
    fn take_interest(&mut self, face: FaceId, interest: Interest, actions: &mut Actions) -> bool {
        false
    }

    #[doc(hidden)]
    #[deprecated = "use Takeover::take_data"]
    fn take_data(&mut self, face: FaceId, data: &Data, actions: &mut Actions) -> bool {
        false
    }

    #[doc(hidden)]
    #[deprecated = "call a Takeover's own methods through Node::with_takeover"]
    fn handle_message(&mut self, message: &mut dyn Any, actions: &mut Actions) {}

    #[doc(hidden)]
    #[deprecated = "call a Takeover's own methods through Node::takeover"]
    fn counter(&self, name: &str, face: FaceId) -> u64 {
        0
    }

    #[doc(hidden)]
    #[deprecated = "use Takeover::pending"]
    fn pending(&self) -> usize {
        0
    }
}

/// Data that has arrived from a neighbour.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// The time.
    pub now: Time,
    /// Where it came from.
    pub face: FaceId,
    /// What it is part of.
    pub generation: Generation,
    /// Since the Interest that it answers was sent; `None` if none was outstanding.
    pub round_trip: Option<Time>,
    /// See [`Strategy::wants_queueing`].
    pub queued: Queueing,
}

/// An Interest that has come back as a Nack, or that the node's own full queue has dropped.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// The time.
    pub now: Time,
    /// Where it was sent.
    pub face: FaceId,
    /// What it asked for.
    pub generation: Generation,
    /// Why.
    pub reason: Nack,
}

/// An Interest that was not answered in time.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Expiry {
    /// Where it was sent.
    pub face: FaceId,
    /// What it asked for.
    pub generation: Generation,
    /// When it was sent.
    pub sent_at: Time,
    /// When its time ran out.
    pub deadline: Time,
}
