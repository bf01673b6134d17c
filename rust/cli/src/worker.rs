//! One run of a sweep in a process of its own, so that no crash or lack of memory reaches the others.
//!
//! The worker prints the share of the run that is done on standard output, and ends as soon as its
//! standard input closes, which is when the sweep has gone.

use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;

use netcod_input::{Error, Result};
use netcod_sim::Partition;
use netcod_study::sweep::{self, PendingRun};

use crate::execute::{execute, free_cores};
use crate::{Registry, terminal};

/// How much of the end of a worker's standard error is kept.
const STDERR_BYTES: usize = 4096;

/// Does the pending run `id` in a new process, on at most so many `cores`, and tells `progress` the share that is done.
pub fn spawn(out: &Path, id: &str, cores: usize, mut progress: impl FnMut(f64)) -> Result<()> {
    let program = sweep::program_path()?;
    let failed = |error| Error::io("run", &program, error);
    let mut child = Command::new(&program)
        .args(["sweep-part", "run", "--"])
        .arg(out)
        .arg(id)
        .arg(cores.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    // `wait` would close it.
    let _lifeline = child.stdin.take();
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let said = thread::scope(|scope| {
        let said = scope.spawn(|| stderr.map(read_tail).unwrap_or_default());
        let lines = stdout
            .into_iter()
            .flat_map(|out| BufReader::new(out).split(b'\n'));
        for line in lines.map_while(io::Result::ok) {
            // A user's policy may print too.
            let line = String::from_utf8_lossy(&line);
            if let Some(share) = line.strip_prefix("done ").and_then(|s| s.parse().ok()) {
                progress(share);
            }
        }
        said.join().unwrap_or_default()
    });
    match child.wait().map_err(failed)? {
        status if status.success() => Ok(()),
        status => Err(Error::failure(cause(status, &said))),
    }
}

fn read_tail(mut stream: impl Read) -> String {
    let (mut kept, mut buffer) = (Vec::new(), [0; STDERR_BYTES]);
    while let Ok(length @ 1..) = stream.read(&mut buffer) {
        kept.extend(&buffer[..length]);
        kept.drain(..kept.len().saturating_sub(STDERR_BYTES));
    }
    String::from_utf8_lossy(&kept).trim().to_owned()
}

fn cause(status: ExitStatus, said: &str) -> String {
    let ending = match status.signal() {
        Some(libc::SIGKILL) => "it was killed, perhaps for lack of memory".to_owned(),
        None if said.starts_with("error: ") => return said["error: ".len()..].to_owned(),
        _ => format!("it ended with {status}"),
    };
    format!("{ending}\n{said}").trim_end().to_owned()
}

/// The worker's side of [`spawn`].
pub fn work(out: &Path, id: &str, cores: usize, registry: &Registry) -> Result<()> {
    let run = PendingRun::new(out, id)?;
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });
    run.complete(registry, |experiment, folder| {
        let (duration, mut told) = (experiment.duration().as_secs_f64(), 0.0);
        let partition = Partition::within(experiment, || cores.min(free_cores()));
        let results = execute(experiment, partition, folder, |now| {
            let share = now.as_secs_f64() / duration;
            if share >= told + 0.01 {
                told = share;
                let _ = terminal::print(format!("done {share:.3}"));
            }
        });
        results.map(drop)
    })
}
