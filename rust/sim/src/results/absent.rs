//! Figures that a run does not have, such as goodput when nothing was delivered.
//!
//! Format 1 gives such a figure as 0, so summary.json lists their keys under `absent`.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// The keys of a summary whose 0 stands for no value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Absent(BTreeSet<String>);

impl Absent {
    /// The figure as summary.json holds it. Lists `key` if there is none.
    pub fn or_zero<T: Default>(&mut self, key: &str, figure: Option<T>) -> T {
        figure.unwrap_or_else(|| {
            self.add(key);
            T::default()
        })
    }

    pub fn add(&mut self, key: &str) {
        self.0.insert(key.to_owned());
    }

    pub fn contains(&self, key: &str) -> bool {
        self.0.contains(key)
    }
}
