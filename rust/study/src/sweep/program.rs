//! The running program, which may be a user's own build with policies of their own.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use netcod_input::{Error, Result};

/// A path to this program. On Linux it holds even if the program has since been built anew.
pub fn path() -> Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    // The program's own name is preferred, as that is what `top` shows.
    match (std::env::current_exe(), identity(running)) {
        (Ok(named), Some(ours)) if identity(&named) == Some(ours) => Ok(named),
        (_, Some(_)) => Ok(running.to_owned()),
        (named, None) => named.map_err(|error| Error::io("find", "this program", error)),
    }
}

/// The hash of this program's bytes. No version number would notice an edited policy.
pub fn hash() -> Result<blake3::Hash> {
    static HASH: OnceLock<Result<blake3::Hash>> = OnceLock::new();
    HASH.get_or_init(|| hash_file(&path()?)).clone()
}

fn hash_file(path: &Path) -> Result<blake3::Hash> {
    File::open(path)
        .and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()))
        .map_err(|error| Error::io("read", path, error))
}
