//! Where things are in a sweep's folder, which a sweep writes and a report reads.

mod index;

use std::fs;
use std::path::{Path, PathBuf};

use netcod_input::output;

pub use self::index::{Entry, Index};

const RUNS: &str = "runs";
const PENDING: &str = "pending";
/// Hexadecimal digits in a run's id. A clash would take some 10^12 runs in one folder.
pub const ID_DIGITS: usize = 20;

/// Whether `text` has the form of an id, and so is safe as part of a path.
pub fn is_id(text: &str) -> bool {
    text.len() == ID_DIGITS && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// A run's folder, relative to the sweep's.
pub fn run_folder(id: &str) -> String {
    format!("{RUNS}/{id}")
}

/// The paths in one sweep's folder.
pub struct SweepFolder {
    /// The folder itself.
    pub root: PathBuf,
}

impl SweepFolder {
    /// `root` need not exist.
    pub fn new(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
        }
    }

    /// The folder of a run's result.
    pub fn run(&self, id: &str) -> PathBuf {
        self.root.join(run_folder(id))
    }

    /// The folder that holds the input of all runs that have not finished.
    pub fn pending(&self) -> PathBuf {
        self.root.join(PENDING)
    }

    /// The input of a run that has not finished.
    pub fn input(&self, id: &str) -> PathBuf {
        self.pending().join(id)
    }

    /// The scenario of a run that has not finished.
    pub fn scenario(&self, id: &str) -> PathBuf {
        self.input(id).join("scenario.toml")
    }

    /// Whether the run's folder holds a whole result.
    pub fn has_result(&self, id: &str) -> bool {
        output::verify(self.run(id)).is_ok_and(|files| !files.is_empty())
    }

    /// The folders that the runs with stored input and no result would have.
    pub(crate) fn unfinished(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.pending()).into_iter().flatten().flatten();
        let ids = entries.filter_map(|entry| entry.file_name().into_string().ok());
        ids.filter(|id| is_id(id) && self.scenario(id).exists() && !self.has_result(id))
            .map(|id| self.run(&id))
            .collect()
    }
}
