//! The list, kept in a result folder, of the files that are ours to replace.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use super::PRIVATE;
use crate::{Error, Result, quote};

pub(super) const NAME: &str = ".netcod-result";
const HEADER: &str = "netcod result ";
const VERSION: u32 = 1;

/// Each file's name and the BLAKE3 hash of what we wrote in it.
#[derive(Debug, Default)]
pub(super) struct Manifest(pub BTreeMap<String, String>);

impl Manifest {
    pub fn read(dir: &Path) -> Result<Self> {
        let path = dir.join(NAME);
        if fs::metadata(&path).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok(Self::default());
        }
        let text = crate::text::read(&path)?;
        let damaged = |line| {
            let error = Error::new("the list of result files is damaged");
            text.locate(
                line,
                error.help("choose another folder, or delete this list and the earlier result"),
            )
        };
        let mut lines = (1..).zip(text.as_written().lines());
        let version = lines
            .next()
            .and_then(|(_, line)| line.strip_prefix(HEADER)?.parse::<u32>().ok())
            .ok_or_else(|| damaged(1))?;
        if version > VERSION {
            let error = Error::new(format!(
                "the folder holds a result in format {version}, and this netcod knows format {VERSION}"
            ));
            return Err(text.locate(
                1,
                error.help("use a newer netcod, or choose another folder"),
            ));
        }
        let entries = lines.map(|(number, line)| match line.split_once("  ") {
            Some((hash, name)) if check_name(name).is_ok() => {
                Ok((name.to_owned(), hash.to_owned()))
            }
            _ => Err(damaged(number)),
        });
        entries.collect::<Result<_>>().map(Self)
    }

    pub fn to_text(&self) -> String {
        let entries = self
            .0
            .iter()
            .map(|(name, hash)| format!("{hash}  {name}\n"));
        std::iter::once(format!("{HEADER}{VERSION}\n"))
            .chain(entries)
            .collect()
    }
}

pub(super) fn hash(path: &Path) -> io::Result<String> {
    Ok(blake3::Hasher::new()
        .update_reader(File::open(path)?)?
        .finalize()
        .to_string())
}

/// Refuses a name that could lead out of the folder or into our own files.
pub(super) fn check_name(name: &str) -> Result<()> {
    let is_plain = |part: &str| !matches!(part, "" | "." | "..") && !part.starts_with(PRIVATE);
    if name.split('/').all(is_plain)
        && !name.contains(|c: char| c.is_control() || c == '\\' || c == '\u{feff}')
    {
        return Ok(());
    }
    Err(Error::failure(format!(
        "{} cannot be the name of a result file",
        quote(name)
    )))
}
