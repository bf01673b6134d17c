//! Runs a C++ host: a program that takes `--scenario=FILE --out=DIR`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs};

use netcod_core::Time;
use netcod_input::{Error, Result};
use netcod_sim::Experiment;
use netcod_sim::results::Results;

use super::tool::tail;

/// What starts a line that gives the simulated time, when `NETCOD_PROGRESS` is set.
const PROGRESS: &str = "netcod-progress ";

/// Runs `host` on the resolved scenario. No shell is involved, so a path may hold any character.
pub fn run(
    mut host: Command,
    experiment: &Experiment,
    out: &Path,
    progress: impl FnMut(Time),
) -> Result<Results> {
    let no_scratch = |error| Error::io("write to", env::temp_dir(), error);
    let input = tempfile::Builder::new().prefix("netcod-").tempdir();
    let input = input.map_err(no_scratch)?;
    let files = experiment.inputs();
    for (name, bytes) in &files {
        fs::write(input.path().join(name), bytes).map_err(no_scratch)?;
    }
    let mut log = tempfile::tempfile().map_err(no_scratch)?;
    host.arg(flag("--scenario=", &input.path().join(&files[0].0))?)
        .arg(flag("--out=", out)?)
        .env("NETCOD_PROGRESS", "1")
        // ns-3 takes settings from these, which would change a result but not its run's id.
        .env_remove("NS_GLOBAL_VALUE")
        .env_remove("NS_ATTRIBUTE_DEFAULT")
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(log.try_clone().map_err(no_scratch)?);

    let status = follow(&mut host, progress);
    let status = status.map_err(|error| Error::io("run", host.get_program(), error))?;
    if status.success() {
        return Results::read(out);
    }
    let mut said = Vec::new();
    log.rewind()
        .and_then(|()| log.read_to_end(&mut said))
        .map_err(no_scratch)?;
    Err(failure(
        host.get_program().as_ref(),
        status,
        &String::from_utf8_lossy(&said),
    ))
}

fn flag(name: &str, path: &Path) -> Result<OsString> {
    let mut flag = OsString::from(name);
    let path = std::path::absolute(Path::new(".").join(path))
        .map_err(|error| Error::io("find", path, error))?;
    flag.push(path);
    Ok(flag)
}

fn follow(host: &mut Command, mut progress: impl FnMut(Time)) -> io::Result<ExitStatus> {
    let mut child = host.spawn()?;
    let output = BufReader::new(child.stdout.take().expect("it is piped"));
    for line in output.split(b'\n').map_while(io::Result::ok) {
        let line = String::from_utf8_lossy(&line);
        if let Some(Ok(nanos)) = line.strip_prefix(PROGRESS).map(str::parse) {
            progress(Time::from_nanos(nanos));
        }
    }
    child.wait()
}

/// The host's own error, without the warnings before it, which the user has seen.
fn failure(program: &Path, status: ExitStatus, said: &str) -> Error {
    let said = format!("\n{}", said.trim_end());
    match (status.code(), said.split_once("\nerror: ")) {
        (Some(2), Some((_, cause))) => Error::new(cause),
        (Some(1), Some((_, cause))) => Error::failure(cause),
        _ => Error::failure(
            format!(
                "{} failed ({status})\n{}",
                program.display(),
                tail(said.trim())
            )
            .trim_end(),
        ),
    }
}
