//! Studies of many runs: sweeps, here or on Slurm, and the published experiments.
//!
//! This crate is internal to the workspace, and is no promised API. It prints nothing and starts no
//! engine: the program does both, as its [`Frontend`].

mod frontend;
pub mod reproduce;
pub mod sweep;

pub use frontend::{Context, Frontend, RunsStatus};
