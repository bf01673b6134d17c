//! A forwarder's tables. They hold state, and decide nothing.

pub(crate) mod fib;
pub(crate) mod generation_map;
pub(crate) mod pit;
mod sent;
pub(crate) mod siblings;
pub(crate) mod store;
