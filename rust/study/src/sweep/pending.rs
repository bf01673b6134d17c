//! A run whose input a sweep has stored, as the process that does it sees it.

use std::path::Path;

use netcod_core::policies::Registry;
use netcod_input::{Error, Result, quote};
use netcod_report::sweep_folder::is_id;
use netcod_sim::{Experiment, Scenario};

use super::store::{RunKey, RunStore};

/// A run in `pending/` of a sweep's folder.
pub struct PendingRun<'a> {
    store: RunStore,
    id: &'a str,
}

impl<'a> PendingRun<'a> {
    /// Refuses what is not an id.
    pub fn new(sweep: &Path, id: &'a str) -> Result<Self> {
        if !is_id(id) {
            return Err(Error::new(format!("{} is not a run's id", quote(id))));
        }
        Ok(Self {
            store: RunStore::new(sweep),
            id,
        })
    }

    /// Has `execute` run the experiment into a folder, unless another process has done the run.
    pub fn complete(
        self,
        registry: &Registry,
        execute: impl FnOnce(&Experiment, &Path) -> Result<()>,
    ) -> Result<()> {
        let Self { store, id } = self;
        let open = || -> Result<_> {
            let claim = store.claim(id)?;
            Ok((
                claim,
                Experiment::new(&Scenario::open(store.folder.scenario(id))?, registry)?,
            ))
        };
        let (_claim, experiment) = match open() {
            // Another sweep has done the run, and removed its input.
            Err(_) if store.folder.has_result(id) => {
                store.remove_lock(id);
                return Ok(());
            }
            opened => opened?,
        };
        let key = RunKey::new(&experiment)?;
        if key.id != id {
            let error =
                Error::failure("its stored input, or the program, has changed since the start");
            return Err(error.in_file(store.folder.scenario(id)));
        }
        if store.summary(&key).is_err() {
            if store.has_files(id) {
                store.set_aside(id)?;
            }
            experiment.check_memory()?;
            execute(&experiment, &store.folder.run(id))?;
        }
        store.remove_input(&key);
        Ok(())
    }
}
