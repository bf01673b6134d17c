//! One simulation of a sweep, its name in messages, and how it may fail.

use std::collections::BTreeMap;
use std::io;

use netcod_input::Error;
use netcod_sim::Engine;

use super::store::RunKey;

/// One simulation, which identical points share.
pub struct Job {
    pub key: RunKey,
    /// The first point that needs it.
    pub point: usize,
    pub description: String,
    pub engine: Engine,
    /// The most bytes that it is expected to need.
    pub memory: u64,
    pub simulated_seconds: f64,
}

/// Why each run that failed did so, by its id.
pub type Failures = BTreeMap<String, Error>;

/// Whether a run failed for lack of space. Only its words come back from its process.
pub fn is_disk_full(error: &Error) -> bool {
    [libc::ENOSPC, libc::EDQUOT].into_iter().any(|number| {
        let words = io::Error::from_raw_os_error(number).to_string();
        error
            .message()
            .contains(words.split(" (").next().unwrap_or(&words))
    })
}

/// Such as "the run with policy = lce-lru, seed = 2".
pub fn describe(labels: &[(String, String)], seed: Option<u64>) -> String {
    let labels = labels.iter().map(|(key, value)| {
        let is_plain = value.len() <= 60 && !value.contains(char::is_control);
        match is_plain {
            true => format!("{key} = {value}"),
            false => format!("{key} = {}", netcod_input::quote(value).escape_debug()),
        }
    });
    let parts: Vec<_> = labels.chain(seed.map(|s| format!("seed = {s}"))).collect();
    format!("the run with {}", parts.join(", "))
}
