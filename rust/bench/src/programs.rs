//! Runs netcod programs, for the benchmarks that time whole commands.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::Result;

/// The netcod program that was `given`, or else the one beside this program.
pub fn find_netcod(given: Option<&Path>) -> Result<PathBuf> {
    let beside = std::env::current_exe()?.with_file_name("netcod");
    let path = given.unwrap_or(&beside);
    let missing = format!(
        "there is no netcod program at {}; `cargo build --release` makes one",
        path.display()
    );
    Ok(std::fs::canonicalize(path).map_err(|_| missing)?)
}

/// Starts all `commands` in `dir` at once, and waits for them.
pub fn side_by_side(netcod: &Path, dir: &Path, commands: &[String]) -> Result<()> {
    let start = |arguments: &String| {
        let mut command = Command::new(netcod);
        command.args(arguments.split(' ')).current_dir(dir);
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()
    };
    let children = commands
        .iter()
        .map(start)
        .collect::<std::io::Result<Vec<_>>>()?;
    let outputs: Vec<_> = children.into_iter().map(Child::wait_with_output).collect();
    for output in outputs {
        let output = output?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
    }
    Ok(())
}

/// The CPU time of all processes that have been waited for, with that of their own children.
pub fn children_cpu_seconds() -> f64 {
    // SAFETY: `rusage` is plain numbers, and the pointer is to a live one.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
}
