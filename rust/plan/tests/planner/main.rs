//! Tests of the planner through its public interface.

mod answers;
mod files;
mod generated;
mod reference;
mod released;
mod support;
