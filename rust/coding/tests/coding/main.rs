//! The coding engine through its public interface, against slow and obvious references.

mod buffers;
mod chains;
mod frozen;
mod memory;
mod model;
mod reference;
mod refusals;
mod statistics;
