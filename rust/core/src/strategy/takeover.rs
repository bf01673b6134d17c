//! The trait for a part that forwards some packets by rules of its own, as NCCM's routers do.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use super::{Actions, Strategy};
use crate::{Data, FaceId, Interest, Time};

/// Sees a node's packets before the store and the PIT do, and may take them out of the pipeline.
///
/// A strategy brings one with [`Strategy::takeover`], or a host adds one with
/// [`crate::Node::add_takeover`]. Messages from outside the network are calls to its own methods,
/// through [`crate::Node::with_takeover`].
#[allow(unused_variables)]
pub trait Takeover: Any {
    /// An Interest has arrived. With `true` it is taken over: this part then counts and answers it,
    /// or hands it to [`Actions::process`].
    fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut NodeAccess) -> bool;

    /// Data has arrived, and is counted. With `true` it is taken over, as it must be if this part
    /// asked for it with [`Actions::send_interest`].
    fn take_data(&mut self, face: FaceId, data: &Data, node: &mut NodeAccess) -> bool {
        false
    }

    /// A face has gone, or an app has stopped.
    fn after_face_removed(&mut self, face: FaceId) {}

    /// When [`Self::handle_timeout`] is next wanted.
    fn poll_timeout(&self) -> Option<Time> {
        None
    }

    /// The time asked for has come. The next one must be later.
    fn handle_timeout(&mut self, node: &mut NodeAccess) {}

    /// The Interests that it has taken over or sent, and that are not yet answered.
    fn pending(&self) -> usize {
        0
    }
}

/// What a [`Takeover`] can do on its node. It dereferences to its `actions`.
#[non_exhaustive]
pub struct NodeAccess<'a> {
    /// The actions.
    pub actions: Actions<'a>,
    /// The node's strategy, for the actions that need one.
    pub strategy: &'a mut dyn Strategy,
}

impl<'a> Deref for NodeAccess<'a> {
    type Target = Actions<'a>;
    fn deref(&self) -> &Actions<'a> {
        &self.actions
    }
}

impl DerefMut for NodeAccess<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.actions
    }
}
