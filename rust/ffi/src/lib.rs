//! The one library that C and C++ link.
//!
//! The cxx bridges serve netcod's own C++ hosts, and may change in any release. Cargo writes the
//! header of `src/NAME.rs` to `TARGET/cxxbridge/netcod-ffi/src/NAME.rs.h`. No call through them
//! throws or unwinds: an object keeps its first failure, and the host asks for it.

pub mod c_api;
mod driver;
mod guard;
mod ndnlp;
mod node;
mod simulation;

// A user's `own.rs` names things as it would in a program that depends on `netcod`.
#[cfg(feature = "own")]
extern crate self as netcod;
#[cfg(feature = "own")]
#[doc(hidden)]
pub use netcod_core::{self as core, policies, policies::Registry, policy};
#[cfg(feature = "own")]
#[rustfmt::skip]
#[path = "../../../own.rs"]
mod own;

/// netcod's own parts, and those of the module's `own.rs`.
fn registry() -> netcod_core::policies::Registry {
    #[allow(unused_mut)]
    let mut registry = netcod_core::policies::Registry::builtin();
    #[cfg(feature = "own")]
    own::register(&mut registry);
    registry
}
