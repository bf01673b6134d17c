//! The runs in a sweep's folder, each under a hash of all that decides its result.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netcod_input::{Error, Result, output};
use netcod_report::sweep_folder::{ID_DIGITS, SweepFolder};
use netcod_sim::Experiment;
use netcod_sim::results::Summary;

use super::program;

const DAMAGED: &str = "damaged";
const LOCK: &str = "lock";

/// What makes a run the run that it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunKey {
    pub id: String,
    /// The hash of the code that runs it.
    code: blake3::Hash,
    /// The names of its input files.
    files: Vec<String>,
}

impl RunKey {
    pub fn new(experiment: &Experiment) -> Result<Self> {
        let (code, files) = (program::hash()?, experiment.inputs());
        Ok(Self {
            id: id(code, &files),
            code,
            files: files.into_iter().map(|(name, _)| name).collect(),
        })
    }
}

fn id(code: blake3::Hash, files: &[(String, impl AsRef<[u8]>)]) -> String {
    let mut hasher = blake3::Hasher::new_keyed(code.as_bytes());
    for (name, contents) in files {
        hasher.update(blake3::hash(name.as_bytes()).as_bytes());
        hasher.update(blake3::hash(contents.as_ref()).as_bytes());
    }
    hasher.finalize().to_hex()[..ID_DIGITS].to_owned()
}

/// A sweep's folder, and all that writes in it.
pub struct RunStore {
    pub folder: SweepFolder,
}

impl RunStore {
    pub fn new(root: &Path) -> Self {
        Self {
            folder: SweepFolder::new(root),
        }
    }

    /// The run's summary, if each of its files is as it was written and they are this run's.
    pub fn summary(&self, key: &RunKey) -> Result<Summary> {
        let dir = self.folder.run(&key.id);
        if output::verify(&dir)?.is_empty() {
            return Err(Error::failure("its folder holds no whole result").in_file(dir));
        }
        let read = |name: &String| match fs::read(dir.join(name)) {
            Ok(bytes) => Ok((name.clone(), bytes)),
            Err(error) => Err(Error::io("read", dir.join(name), error)),
        };
        let files = key.files.iter().map(read).collect::<Result<Vec<_>>>()?;
        if id(key.code, &files) != key.id {
            return Err(Error::failure("its folder holds another run").in_file(dir));
        }
        Summary::read(dir)
    }

    /// Whether the run's folder holds more than the hidden folders that a kill leaves.
    pub fn has_files(&self, id: &str) -> bool {
        let entries = fs::read_dir(self.folder.run(id))
            .into_iter()
            .flatten()
            .flatten();
        let is_lock = |path: &PathBuf| path.ends_with(".netcod-lock");
        entries
            .map(|entry| entry.path())
            .any(|path| path.is_file() && !is_lock(&path))
    }

    /// Moves a damaged run out of the way. The damage may be an edit that the user wants to keep.
    pub fn set_aside(&self, id: &str) -> Result<()> {
        let refuge = self.folder.root.join(DAMAGED);
        let names = (1u64..).map(|number| refuge.join(format!("{id}-{number}")));
        let free = names.into_iter().find(|path| !path.exists());
        fs::create_dir_all(&refuge)
            .and_then(|()| fs::rename(self.folder.run(id), free.unwrap_or_default()))
            .map_err(|error| Error::io("move", self.folder.run(id), error))
    }

    /// Stores a run's input. It need not reach the disk, since the run checks it against its id.
    pub fn write_input(&self, id: &str, files: &[(String, Arc<[u8]>)]) -> Result<()> {
        let dir = self.folder.input(id);
        let write = || {
            fs::create_dir_all(&dir)?;
            files.iter().try_for_each(|(name, contents)| {
                let mut file = tempfile::Builder::new()
                    .permissions(fs::Permissions::from_mode(0o666))
                    .tempfile_in(&dir)?;
                file.as_file_mut().write_all(contents)?;
                file.persist(dir.join(name))?;
                io::Result::Ok(())
            })
        };
        // Another sweep removes the folder when it finishes this run, and its parent at its end.
        let vanished =
            |tried: &io::Result<()>| matches!(tried, Err(e) if e.kind() == ErrorKind::NotFound);
        let settled = (0..3).map(|_| write()).find(|tried| !vanished(tried));
        settled
            .unwrap_or_else(write)
            .map_err(|error| Error::io("write to", &dir, error))
    }

    /// Removes the input of a finished run. What cannot be removed is only clutter.
    pub fn remove_input(&self, key: &RunKey) {
        for name in &key.files {
            let _ = fs::remove_file(self.folder.input(&key.id).join(name));
        }
        self.remove_lock(&key.id);
    }

    /// Removes what a claim on a finished run leaves.
    pub fn remove_lock(&self, id: &str) {
        let _ = fs::remove_file(self.folder.input(id).join(LOCK));
        let _ = fs::remove_dir(self.folder.input(id));
    }

    /// Waits until no other process is doing this run. The claim lasts until the file is dropped.
    pub fn claim(&self, id: &str) -> Result<File> {
        let path = self.folder.input(id).join(LOCK);
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(|error| Error::io("write", &path, error))?;
        // Where there are no locks, two sweeps may at worst do one run twice.
        let _ = file.lock();
        Ok(file)
    }

    /// Removes the folder of inputs, if it is empty.
    pub fn tidy(&self) {
        let _ = fs::remove_dir(self.folder.pending());
    }
}
