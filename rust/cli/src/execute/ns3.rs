//! The stock ns-3 host. It is built from the sources in the binary, and kept in the user's cache.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use netcod_input::{Error, Result};

use super::tool::BuildLock;
use crate::install::sources::{self, Files};
use crate::install::{Edits, SourceCopy, cargo};

const PACKAGES: &str =
    "on Debian or Ubuntu: apt install g++ pkg-config libns3-dev libgsl-dev libsqlite3-dev";
const MODULE: &str = "ns3-point-to-point";

/// The host, built if no earlier run has built it from these sources for this ns-3.
pub fn prepare() -> Result<Command> {
    let (files, ns3, cache) = (sources::workspace(), Ns3::find()?, cache()?);
    let program = cache.join(format!("netcod-ns3-{}", key(&files, &ns3)));
    if !program.exists() {
        let lock = BuildLock::take(&cache)?;
        if !program.exists() {
            build(&lock, &files, &ns3, &cache, &program)?;
        }
    }
    Ok(Command::new(program))
}

/// The ns-3 that pkg-config knows.
#[derive(Debug)]
struct Ns3 {
    version: String,
    compile: Vec<String>,
    link: Vec<String>,
}

impl Ns3 {
    fn find() -> Result<Self> {
        let mut compile = pkg_config("--cflags")?;
        // Debian's files hold a stray `-I/usr\;`, and name folders that the host has no use for.
        compile.retain(|flag| {
            flag.strip_prefix("-I")
                .is_none_or(|dir| Path::new(dir).join("ns3").is_dir())
        });
        Ok(Self {
            version: pkg_config("--modversion")?.concat(),
            compile,
            link: pkg_config("--libs")?,
        })
    }

    /// Names the libraries that pkg-config gives by path, but whose packages ns-3's does not pull in.
    fn check_libraries(&self) -> Result<()> {
        let is_missing = |flag: &&String| flag.starts_with('/') && !Path::new(flag).exists();
        match self.link.iter().find(is_missing) {
            Some(library) => Err(missing(library)),
            None => Ok(()),
        }
    }
}

fn missing(what: &str) -> Error {
    Error::failure(format!("the ns3 engine needs {what}, which was not found")).help(PACKAGES)
}

fn pkg_config(question: &str) -> Result<Vec<String>> {
    let output = Command::new("pkg-config").args([question, MODULE]).output();
    let output = output.map_err(|_| missing("pkg-config"))?;
    if !output.status.success() {
        return Err(missing(&format!("ns-3 (pkg-config's {MODULE})")));
    }
    Ok(words(&String::from_utf8_lossy(&output.stdout)))
}

/// Splits pkg-config's answer, in which a backslash protects the next character.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut word, mut characters) = (Vec::new(), String::new(), text.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => word.extend(characters.next()),
            ' ' | '\n' => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

fn cache() -> Result<PathBuf> {
    let variable = |name| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let dir = variable("NETCOD_CACHE_DIR")
        .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("netcod")))
        .or_else(|| Some(env::home_dir()?.join(".cache/netcod")))
        .ok_or_else(|| {
            Error::failure("there is no home folder to build the ns3 engine in")
                .help("set NETCOD_CACHE_DIR")
        })?;
    std::path::absolute(dir.join("ns3")).map_err(|error| Error::io("find", dir, error))
}

/// Changes with everything that goes into the host. Machines of several kinds may share a home.
fn key(files: &Files, ns3: &Ns3) -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(format!("{ns3:?} {}", env::consts::ARCH).as_bytes());
    for (name, bytes) in files {
        hasher.update(format!("{name} {}\n", bytes.len()).as_bytes());
        hasher.update(bytes);
    }
    hasher.finalize().to_hex()[..16].to_owned()
}

/// All versions share one copy of the sources and one target folder, so only changes are compiled.
fn build(lock: &BuildLock, files: &Files, ns3: &Ns3, cache: &Path, program: &Path) -> Result<()> {
    let compiler = env::var("CXX").unwrap_or_default();
    let mut compiler = compiler.split_whitespace();
    let (name, options) = (compiler.next().unwrap_or("c++"), compiler);
    Command::new(name)
        .arg("--version")
        .output()
        .map_err(|_| missing(&format!("a C++ compiler ({name})")))?;
    ns3.check_libraries()?;
    let cargo = cargo()?;

    lock.announce(&format!("the engine for ns-3 {}", ns3.version));
    let (source, target) = (cache.join("source"), cache.join("target"));
    SourceCopy::open(source.clone())?.update(files, Edits::SetAside)?;
    lock.run(
        Command::new(cargo)
            .args([
                "build",
                "--release",
                "--locked",
                "-p",
                "netcod-ffi",
                "--target-dir",
            ])
            .arg(&target)
            // cxx writes its headers where this says, whatever the flag does.
            .env("CARGO_TARGET_DIR", &target)
            .env_remove("CARGO_BUILD_TARGET")
            .current_dir(&source),
    )?;

    let is_host = |name: &&&str| name.starts_with("cpp/ns3-host/") && name.ends_with(".cc");
    let folders = ns3.link.iter().filter_map(|flag| flag.strip_prefix("-L"));
    let partial = cache.join("partial");
    lock.run(
        Command::new(name)
            .args(options)
            .args(["-std=c++20", "-O2", "-s", "-Wl,--gc-sections", "-I"])
            .arg(target.join("cxxbridge"))
            .args(&ns3.compile)
            .args(files.keys().filter(is_host))
            .arg(target.join("release/libnetcod_ffi.a"))
            .args(&ns3.link)
            .args(folders.map(|folder| format!("-Wl,-rpath,{folder}")))
            .args(["-pthread", "-ldl", "-o"])
            .arg(&partial)
            .current_dir(&source),
    )?;
    fs::rename(partial, program).map_err(|error| Error::io("write", program, error))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_flag_may_hold_a_space() {
        let words = super::words("-I/usr\\; -L/my\\ ns3/lib  -lns3-core \n");
        assert_eq!(words, ["-I/usr;", "-L/my ns3/lib", "-lns3-core"]);
    }
}
