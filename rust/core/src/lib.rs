//! The coded forwarder, content store, caching policies and apps, with no I/O.
//!
//! A [`Node`] is a state machine. Its host hands it an event and the time (`handle_*`), then
//! drains what it wants done (`poll_*`). All randomness comes from a seed.
//!
//! Four parts can be swapped: a [`policy::Policy`], a [`strategy::Strategy`], a
//! [`transport::Transport`] and an [`adaptation::Adaptation`]. A [`registry::Registry`] lists them.

pub mod adaptation;
pub mod apps;
mod cache;
mod content;
mod endpoint;
mod fault;
mod fields;
#[doc(hidden)]
pub mod flows;
mod forwarder;
mod link;
mod manager;
mod name;
mod name_table;
mod node;
mod observer;
mod packet;
mod part;
pub mod policies;
pub mod policy;
mod publication;
mod queue_window;
pub mod random;
pub mod registry;
mod scratch;
mod strategies;
pub mod strategy;
mod tables;
mod time;
pub mod transport;
pub mod wire;

/// What only netcod's own hosts need.
#[doc(hidden)]
pub mod hosting {
    pub use crate::endpoint::{Endpoint, TimedJobs};
    pub use crate::fields::{FieldDeclaration, check_fields};
    pub use crate::name_table::{NameError, NameTable, PrefixId, TitleName};
    pub use crate::observer::{Delay, Note, Settled};
    pub use crate::publication::Publication;
    pub use crate::tables::fib::Scope;
}

pub use cache::{Cache, Offer, ShapeMismatch};
pub use content::{Content, Protocol};
pub use fault::Fault;
pub use fields::{Field, FieldValue};
pub use manager::StoreManager;
pub use name::{Generation, GenerationId, ObjectId};
pub use node::Node;
pub use observer::Counters;
pub use packet::{Data, DataMarks, FaceId, Interest, InterestMarks, Nack, Packet, Queueing};
pub use tables::fib::Route;
pub use tables::store::Store;
pub use time::Time;
#[doc(hidden)]
pub use {Fault as PolicyFault, ShapeMismatch as Misfit};

/// The coding engine.
pub use netcod_coding as coding;
