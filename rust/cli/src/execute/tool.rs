//! Running the programs that build a host, one build at a time.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use netcod_input::{Error, Result};

use crate::terminal;

/// The lines of a failed program's output that its error repeats.
const SHOWN_LINES: usize = 15;

/// The right to build in a folder. It passes on when this is dropped, or its process dies.
pub struct BuildLock {
    _file: File,
    log: PathBuf,
}

impl BuildLock {
    /// Waits until no other `netcod` builds in `dir`.
    pub fn take(dir: &Path) -> Result<Self> {
        let path = dir.join("netcod-build.lock");
        let lock = fs::create_dir_all(dir).and_then(|()| File::create(&path));
        let lock = lock.map_err(|error| Error::io("write to", dir, error))?;
        loop {
            match lock.lock() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // Some cluster file systems have no locks. One build at a time is still safe there.
                _ => break,
            }
        }
        let log = dir.join("netcod-build.log");
        Ok(Self { _file: lock, log })
    }

    /// Tells the user why nothing seems to happen.
    pub fn announce(&self, what: &str) {
        let log = self.log.display();
        terminal::tell(format!(
            "Building {what}. The first time takes minutes; see {log}"
        ));
    }

    /// Runs a step of the build, and gives its output.
    pub fn run(&self, command: &mut Command) -> Result<String> {
        let program = PathBuf::from(command.get_program());
        let log = File::create(&self.log).and_then(|file| Ok((file.try_clone()?, file)));
        let (stdout, stderr) = log.map_err(|error| Error::io("write", &self.log, error))?;
        let status = command
            .stdin(Stdio::null())
            .stdout(stdout)
            .stderr(stderr)
            .status();
        let status = status.map_err(|error| Error::io("run", &program, error))?;
        let output = fs::read(&self.log).map_err(|error| Error::io("read", &self.log, error))?;
        let output = String::from_utf8_lossy(&output);
        if status.success() {
            return Ok(output.into_owned());
        }
        let message = format!(
            "{} failed ({status}):\n{}",
            program.display(),
            excerpt(&output)
        );
        Err(Error::failure(message).help(format!("its whole output is in {}", self.log.display())))
    }
}

/// A compiler's first error, since notes may follow it for pages; failing that, the last lines.
fn excerpt(output: &str) -> String {
    let lines = output.lines().skip_while(|line| !line.contains("error:"));
    match lines.take(SHOWN_LINES).collect::<Vec<_>>().join("\n") {
        first if first.is_empty() => tail(output).to_owned(),
        first => first,
    }
}

/// The last lines of a program's output.
pub fn tail(output: &str) -> &str {
    let output = output.trim_end();
    let start = output.rmatch_indices('\n').nth(SHOWN_LINES - 1);
    &output[start.map_or(0, |(at, _)| at + 1)..]
}
