//! The folder of one job array: its script, its copy of the program, its tasks and their logs.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use netcod_input::{Error, Result, output, text};
use netcod_report::sweep_folder::is_id;
use serde::{Deserialize, Serialize};

use crate::sweep::program;
use crate::sweep::store::RunStore;

const FOLDER: &str = "slurm";
const TASKS: &str = "tasks.json";
const PROGRAM: &str = "netcod";
const FORMAT: u64 = 1;

/// The same for every sweep: the one path that it needs is its argument.
const SCRIPT: &str = r#"#!/bin/sh
exec "$1/netcod" sweep-part task -- "$1" "$SLURM_ARRAY_TASK_ID"
"#;

#[derive(Serialize, Deserialize)]
pub struct Batch {
    format: u64,
    /// The job's name. It is known before the job exists, so a kill cannot lose track of a job.
    pub name: String,
    /// The ids of each task's runs.
    pub tasks: Vec<Vec<String>>,
    #[serde(skip)]
    pub dir: PathBuf,
}

impl Batch {
    /// The folder of a sweep's batches.
    pub fn parent(store: &RunStore) -> Result<PathBuf> {
        let parent = store.folder.root.join(FOLDER);
        fs::create_dir_all(&parent)
            .and_then(|()| fs::canonicalize(&parent))
            .map_err(|error| Error::io("write to", &parent, error))
    }

    pub fn create(parent: &Path, tasks: Vec<Vec<String>>) -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix("netcod-")
            .rand_bytes(8)
            .permissions(fs::Permissions::from_mode(0o777))
            .tempdir_in(parent)
            .map_err(|error| Error::io("write to", parent, error))?;
        let dir = folder.path().to_owned();
        let batch = Self {
            format: FORMAT,
            name: dir.file_name().unwrap_or_default().to_string_lossy().into(),
            tasks,
            dir,
        };
        // The nodes may not see the program, and it may be built anew while the job waits.
        let copy = batch.dir.join(PROGRAM);
        fs::copy(program::path()?, &copy).map_err(|error| Error::io("write", &copy, error))?;
        output::write_file(batch.script(), SCRIPT)?;
        let list = serde_json::to_string(&batch).map_err(Error::failure)?;
        output::write_file(batch.dir.join(TASKS), list + "\n")?;
        let _ = folder.keep();
        Ok(batch)
    }

    pub fn read(dir: &Path) -> Result<Self> {
        let text = text::read(dir.join(TASKS))?;
        let refuse = |message: String| Error::new(message).in_file(text.path());
        let batch: Self = serde_json::from_str(text.as_str())
            .map_err(|error| refuse(format!("the list of tasks is damaged: {error}")))?;
        if batch.format > FORMAT {
            let format = batch.format;
            return Err(refuse(format!(
                "these tasks have format {format}; this netcod reads {FORMAT}"
            )));
        }
        if !batch.tasks.iter().flatten().all(|id| is_id(id)) {
            return Err(refuse("the list of tasks is damaged".into()));
        }
        Ok(Self {
            dir: dir.to_owned(),
            ..batch
        })
    }

    /// The batches in `parent` that are not known to have ended.
    pub fn unfinished(parent: &Path) -> Vec<Self> {
        let entries = fs::read_dir(parent).into_iter().flatten().flatten();
        let dirs = entries.map(|entry| entry.path());
        dirs.filter(|dir| dir.join(PROGRAM).exists())
            .filter_map(|dir| Self::read(&dir).ok())
            .collect()
    }

    /// Removes the copy of the program, once no task needs it.
    pub fn retire(&self) {
        let _ = fs::remove_file(self.dir.join(PROGRAM));
    }

    /// Removes a batch that Slurm did not take.
    pub fn discard(self) {
        let _ = fs::remove_dir_all(self.dir);
    }

    pub fn store(&self) -> RunStore {
        RunStore::new(self.dir.ancestors().nth(2).unwrap_or(&self.dir))
    }

    pub fn script(&self) -> PathBuf {
        self.dir.join("job.sh")
    }

    pub fn log(&self, task: usize) -> PathBuf {
        self.dir.join(format!("{task}.log"))
    }

    /// Where a task says why a run failed.
    pub fn failure(&self, id: &str) -> PathBuf {
        self.dir.join(format!("{id}.failed"))
    }
}
