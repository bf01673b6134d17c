//! Tells a `netcod` that has started this host how far the run has come.

use std::io::{self, Write};

use netcod_core::Time;
use netcod_input::{Error, Result};

/// With `NETCOD_PROGRESS` set, prints `netcod-progress NANOSECONDS` once a simulated second.
pub(super) struct ProgressPrinter {
    next: Time,
}

impl ProgressPrinter {
    pub fn new() -> Self {
        let wanted = std::env::var_os("NETCOD_PROGRESS").is_some();
        Self {
            next: if wanted { Time::ZERO } else { Time::MAX },
        }
    }

    /// Fails once the reader has gone, so that a host does not outlive a `netcod` that was killed.
    pub fn print(&mut self, now: Time) -> Result<()> {
        if now < self.next {
            return Ok(());
        }
        self.next = now + Time::from_secs(1);
        writeln!(io::stdout(), "netcod-progress {}", now.as_nanos())
            .map_err(|error| Error::io("write to", "standard output", error))
    }
}
