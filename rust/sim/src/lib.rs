//! Scenarios, topologies, metrics and the embedded engine.
//!
//! A [`Scenario`] is a file and the keys set on top of it. An [`Experiment`] is a scenario that has
//! been checked, with its network laid out. A [`Run`] is its nodes in motion, driven by a host: the
//! embedded [`engine`], ndnSIM or ns-3. It ends in [`results::Results`].
//!
//! ```
//! use netcod_core::policies::Registry;
//! use netcod_sim::{Experiment, Run, Scenario, engine};
//!
//! let mut scenario = Scenario::open("butterfly")?;
//! scenario.set("workload.file_packets", "200")?;
//! let experiment = Experiment::new(&scenario, &Registry::builtin())?;
//! let results = engine::run(Run::new(&experiment, None)?, |_| ())?;
//! assert_eq!(results.summary.segments_verified, 2);
//! # Ok::<(), netcod_input::Error>(())
//! ```

#[doc(hidden)]
pub mod belady;
pub mod engine;
mod experiment;
#[doc(hidden)]
pub mod limits;
mod partition;
pub mod results;
#[doc(hidden)]
pub mod routes;
mod run;
mod scenario;
#[doc(hidden)]
pub mod standalone;
pub mod sweep;
pub mod traces;
pub mod workload;

pub use experiment::{Experiment, Role};
#[doc(hidden)]
pub use partition::Partition;
pub use run::{Action, Run, Timer};
pub use scenario::{Engine, Scenario};
