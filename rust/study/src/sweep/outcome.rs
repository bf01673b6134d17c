//! What a sweep gives for each point.

use std::path::PathBuf;

use netcod_input::{Error, Result};
use netcod_sim::results::{Results, Summary};

/// What became of one point.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) labels: Vec<(String, String)>,
    pub(crate) seed: u64,
    /// The run's folder, inside the sweep's.
    pub(crate) folder: PathBuf,
    /// Its figures, or why there are none that can be trusted.
    pub summary: Result<Summary>,
}

impl Outcome {
    /// Reads the run's tables.
    pub(crate) fn results(&self) -> Result<Results> {
        self.summary.as_ref().map_err(Error::clone)?;
        Results::read(&self.folder)
    }
}
