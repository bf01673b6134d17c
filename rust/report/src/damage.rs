//! The faults that a report meets, and goes on after.

use netcod_input::{Error, Result, Warning};

/// What could not be read.
#[derive(Default)]
pub struct Damage(pub(crate) Vec<Error>);

impl Damage {
    /// The value, or else nothing and a note of why.
    pub(crate) fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.0.push(error)).ok()
    }

    /// One for each fault, in the order in which they were met.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.0.iter().map(|error| {
            let warning = Warning::new(error.message()).at_line(error.line().unwrap_or(0));
            match error.file() {
                Some(file) => warning.in_file(file),
                None => warning,
            }
        })
    }
}
