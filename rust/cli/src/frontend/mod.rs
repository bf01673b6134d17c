//! What the command line does for a study: it draws bars, prints warnings and starts workers.

mod runs_display;

use std::fmt::Display;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::WeakProgressBar;
use netcod_input::Result;
use netcod_study::{Frontend, RunsStatus};

use self::runs_display::RunsDisplay;
use crate::{terminal, worker};

#[derive(Default)]
pub struct CommandLine {
    /// The latest bar, which a message must not break. A bar clears itself when it is dropped.
    bar: Mutex<WeakProgressBar>,
}

impl CommandLine {
    fn bar(&self) -> MutexGuard<'_, WeakProgressBar> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Frontend for CommandLine {
    fn tell(&self, message: &dyn Display) {
        match self.bar().upgrade() {
            Some(bar) => bar.suspend(|| terminal::tell(message)),
            None => terminal::tell(message),
        }
    }

    fn counter(&self, activity: &str, total: u64, unit: &str) -> Box<dyn Fn() + Sync> {
        let bar = terminal::progress_bar(total, unit);
        bar.set_message(activity.to_owned());
        *self.bar() = bar.downgrade();
        Box::new(move || bar.inc(1))
    }

    fn runs_display(&self) -> Box<dyn FnMut(RunsStatus)> {
        let mut display = RunsDisplay::new();
        *self.bar() = display.bar.downgrade();
        Box::new(move |status| display.show(status))
    }

    fn launch(&self, sweep: &Path, id: &str, cores: usize, progress: &dyn Fn(f64)) -> Result<()> {
        worker::spawn(sweep, id, cores, progress)
    }
}
