//! NCCM in a network: Wang, Ren, Lu, Wang, Liu and Westphal, "A minimum cost cache management
//! framework for information-centric networks with network coding", section 3.
//!
//! A [`Controller`] hears what the routers' users ask for, plans with `netcod-plan`, and sends each
//! node a flow table. A takeover on each node, the [`router`], forwards and caches by that table.

mod controller;
mod parameters;

pub use controller::{Contents, Controller, File, Model, NodeKind, NodeSpec, Nodes, Size, Totals};
pub use netcod_core::flows::{ContentName, FlowEntry, FlowTable, Input, Overhead, router};
pub use parameters::Parameters;

/// The name of the policy under which a run has a controller.
pub const POLICY: &str = "nccm";
