//! The ndnSIM host: `netcod-run` in the user's tree.
//!
//! waf takes seconds to start and cannot run twice at once, so it is called only when the tree has
//! changed, to build the program and say where it is. It never sees a user's text.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use netcod_input::output::write_file;
use netcod_input::{Error, Result};
use serde::{Deserialize, Serialize};

use super::tool::BuildLock;
use crate::install::Tree;

const FORMAT: u32 = 1;
const LIBRARIES: &str = "LD_LIBRARY_PATH";
/// What waf runs in place of the program, whose path it puts for `%s`.
const REPORT: &str = r#"--command-template=sh -c 'printf "\nnetcod-program %%s\nnetcod-libraries %%s\n" "$0" "$LD_LIBRARY_PATH"' "%s""#;

/// What the last build made, and from what.
#[derive(Deserialize, Serialize)]
struct BuildRecord {
    format: u32,
    inputs: String,
    program: PathBuf,
    libraries: String,
}

/// The program, built if the tree has changed since we last built it.
pub fn prepare() -> Result<Command> {
    let tree = find_tree()?;
    tree.check_module()?;
    let settings = settings(&tree).ok_or_else(|| {
        Error::new(format!("{} has not been configured", tree.root().display()))
            .help("run `./waf configure -d optimized` there")
    })?;
    let folder = tree.root().join("build");
    let record = folder.join("netcod-build.json");
    let built = match BuildRecord::read(&record, &inputs(&tree, &settings)) {
        Some(built) => built,
        None => {
            let lock = BuildLock::take(&folder)?;
            let inputs = inputs(&tree, &settings);
            BuildRecord::read(&record, &inputs)
                .map_or_else(|| build(&lock, &tree, inputs, &record), Ok)?
        }
    };
    let mut libraries = std::ffi::OsString::from(built.libraries);
    if let Some(own) = env::var_os(LIBRARIES).filter(|own| !own.is_empty()) {
        libraries.push(":");
        libraries.push(own);
    }
    let mut program = Command::new(built.program);
    program.env(LIBRARIES, libraries);
    Ok(program)
}

fn find_tree() -> Result<Tree> {
    let named = env::var_os("NDNSIM_DIR").filter(|dir| !dir.is_empty());
    let default = || env::home_dir().unwrap_or_default().join("ndnSIM/ns-3");
    Tree::open(&named.map_or_else(default, PathBuf::from))
        .map_err(|error| error.help("set NDNSIM_DIR to the tree, or use --engine embedded"))
}

/// The file in which waf keeps how the tree was configured.
fn settings(tree: &Tree) -> Option<PathBuf> {
    let entries = fs::read_dir(tree.root()).ok()?.flatten();
    let locks =
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(".lock-waf"));
    locks.map(|entry| entry.path()).min()
}

/// Changes when the tree is configured, moved or edited.
fn inputs(tree: &Tree, settings: &Path) -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(&fs::read(settings).unwrap_or_default());
    let mut paths = vec![tree.root().join("src"), tree.module()];
    while let Some(path) = paths.pop() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with('.') || matches!(&*name, "target" | "__pycache__") {
            continue;
        }
        match fs::metadata(&path) {
            Ok(found) if found.is_dir() => {
                let (start, entries) = (paths.len(), fs::read_dir(&path).into_iter().flatten());
                paths.extend(entries.flatten().map(|entry| entry.path()));
                paths[start..].sort();
            }
            Ok(found) => {
                let state = format!("{path:?} {} {:?}\n", found.len(), found.modified().ok());
                hasher.update(state.as_bytes());
            }
            Err(_) => {}
        }
    }
    hasher.finalize().to_string()
}

fn build(lock: &BuildLock, tree: &Tree, inputs: String, record: &Path) -> Result<BuildRecord> {
    lock.announce(&format!("netcod-run in {}", tree.root().display()));
    let mut waf = Command::new(tree.root().join("waf"));
    let output = lock.run(
        waf.args(["--run", "netcod-run", REPORT])
            .current_dir(tree.root()),
    )?;
    let reported = |label| {
        let found = output.lines().find_map(|line| line.strip_prefix(label));
        found.ok_or_else(|| Error::failure("waf did not say where it put netcod-run"))
    };
    let built = BuildRecord {
        format: FORMAT,
        inputs,
        program: reported("netcod-program ")?.into(),
        libraries: reported("netcod-libraries ")?.to_owned(),
    };
    write_file(record, serde_json::to_vec(&built).map_err(Error::failure)?)?;
    Ok(built)
}

impl BuildRecord {
    /// The last build, if it still stands. A record that cannot be read only costs a call of waf.
    fn read(record: &Path, inputs: &str) -> Option<Self> {
        let built: Self = serde_json::from_slice(&fs::read(record).ok()?).ok()?;
        (built.format == FORMAT && built.inputs == inputs && built.program.exists())
            .then_some(built)
    }
}
