//! Reports: statistics over seeds, figures, claims, and the page that holds them.
//!
//! This crate is internal to the workspace, and is no promised API. It prints nothing.
//!
//! [`of_folder`] makes the page of `netcod report`. A study builds its own [`Page`] from
//! [`Sample`]s.

mod claim;
mod damage;
mod figure;
mod map;
mod measured;
mod metric;
pub mod number;
mod page;
mod plot;
mod read;
mod sections;
mod stats;
pub mod sweep_folder;
mod table;
mod text;

pub use claim::{Claim, Verdict};
pub use damage::Damage;
pub use figure::{Figure, PlotKind, Series, XValue};
pub use map::HitRateMap;
pub use page::Page;
pub use sections::report as of_folder;
pub use stats::{Estimate, Sample};
pub use table::Table;
pub use text::columns;
