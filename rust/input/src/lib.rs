//! Reading users' files and writing results safely.
//!
//! Every input is decoded by [`text`], and every fault is reported as an [`Error`].

pub mod assignment;
mod error;
pub mod limits;
pub mod markup;
pub mod output;
mod structure;
#[doc(hidden)]
pub mod svg;
pub mod table;
pub mod text;
pub mod topology;
pub mod units;

pub use error::{Error, Result, Warning, quote};
pub use text::Text;
pub use topology::Topology;
