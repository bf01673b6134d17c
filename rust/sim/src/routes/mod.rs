//! Routes to the sources, for scenarios and for networks that a user has built in ndnSIM.
//!
//! Both describe their network as a [`Graph`], and search it for `ShortestPaths`, which also elect
//! each medium's server. They differ in what a link costs. A scenario counts the links' metrics, and
//! derives its routes from the paths (`computed.rs`). Under ndnSIM the routes are given, and the
//! paths along them only show which are safe to follow (`given.rs`).

mod centrality;
mod computed;
mod given;
mod graph;
mod paths;

pub use self::given::{GivenRoutes, RoutedNode};
pub use self::graph::Graph;
pub(crate) use self::graph::Port;
pub(crate) use self::paths::ShortestPaths;
