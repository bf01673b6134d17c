//! Minimum-cost placement and routing of coded chunks.
//!
//! The model and the NCCM algorithm are from Wang, Ren, Lu, Wang, Liu and Westphal, "A minimum cost
//! cache management framework for information-centric networks with network coding" (2016).
//! Section and equation numbers in this crate refer to that paper.
//!
//! ```
//! use netcod_plan::{Content, Instance, Method, Network, Options};
//!
//! let mut network = Network::new();
//! let origin = network.add_router("origin", 0)?;
//! let edge = network.add_router("edge", 60)?;
//! network.add_link(origin, edge, 1.0)?;
//!
//! let mut instance = Instance::new(network);
//! let film = Content::new("film", 100).served_by([origin]).requested_by([edge]);
//! let film = instance.add_content(film.cache_cost(0.25))?;
//!
//! let plan = instance.solve(Method::Nccm, &Options::default())?;
//! assert_eq!(plan.placement().chunks(edge, film), 60.0);
//! assert_eq!(plan.cost(), 60.0 * 0.25 + 40.0);
//! assert_eq!(plan.flow_table(edge)[0].interfaces, [(origin, 40.0)]);
//! # Ok::<(), netcod_input::Error>(())
//! ```

// `netcod reproduce nccm` is the way to run these.
#[doc(hidden)]
pub mod experiments;
mod files;
mod instance;
pub mod limits;
mod methods;
mod multicast;
mod network;
mod placement;
mod plan;
mod solver;
mod waxman;

pub use instance::{Content, ContentId, Instance};
pub use methods::{Iteration, Method, Options};
pub use network::{Network, RouterId};
pub use placement::Placement;
pub use plan::{Flow, FlowEntry, LinkLoad, Path, Plan};
pub use waxman::Waxman;
