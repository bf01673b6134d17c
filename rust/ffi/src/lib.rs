//! The one library that C and C++ link.
//!
//! The cxx bridges serve netcod's own C++ hosts, and may change in any release. Cargo writes the
//! header of `src/NAME.rs` to `TARGET/cxxbridge/netcod-ffi/src/NAME.rs.h`. No call through them
//! throws or unwinds: an object keeps its first failure, and the host asks for it.

pub mod c_api;
mod guard;
mod journal;
mod nack;
mod node;
mod progress;
mod simulation;
