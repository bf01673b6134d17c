//! Reading users' files and writing results safely.
//!
//! Every input is decoded by [`text`], and every fault is reported as an [`Error`].

pub mod assignment;
#[doc(hidden)]
pub mod bandwidth;
mod clock;
mod error;
mod json;
pub mod limits;
pub mod markup;
pub mod output;
#[doc(hidden)]
pub mod requests;
mod stream;
mod structure;
#[doc(hidden)]
pub mod svg;
pub mod table;
pub mod text;
pub mod topology;
pub mod units;
#[doc(hidden)]
pub mod video;
mod xml;

pub use error::{Error, Result, Warning, quote};
pub use text::Text;
pub use topology::Topology;
