//! Slurm's commands. Every value is an argument of its own; none passes through a shell.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::process::{Command, Stdio};

use netcod_input::{Error, Result, quote};
use netcod_sim::sweep::SlurmOptions;

use super::batch::Batch;
use super::options::{cluster, is_passed_on};
use super::queue::Queue;

/// Runs `command`, and gives what it prints.
fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    command.envs(cluster().map(|cluster| ("SLURM_CLUSTERS", cluster)));
    let output = command.stdin(Stdio::null()).output().map_err(|error| {
        if error.kind() == ErrorKind::NotFound {
            Error::failure(format!("Slurm's {name} is not on the PATH"))
                .help("start the sweep on the cluster's login node, or leave out --slurm")
        } else {
            Error::io("run", &name, error)
        }
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Error::failure(format!("{name} failed: {}", said.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks that the cluster allows in an array.
pub fn most_tasks() -> Result<usize> {
    array_limit(&output(Command::new("scontrol").args(["show", "config"]))?)
}

/// slurm.conf(5): indices stay below `MaxArraySize`, and `max_array_tasks` may limit their number.
fn array_limit(config: &str) -> Result<usize> {
    let value = |key| {
        let mut pairs = config.lines().filter_map(|line| line.split_once('='));
        pairs.find_map(|(name, value)| (name.trim() == key).then(|| value.trim()))
    };
    let mut parameters = value("SchedulerParameters").unwrap_or_default().split(',');
    let tasks = parameters.find_map(|parameter| parameter.strip_prefix("max_array_tasks="));
    let limits = [value("MaxArraySize"), tasks].into_iter().flatten();
    match limits.filter_map(|limit| limit.parse().ok()).min() {
        None | Some(0) => Err(Error::failure("this cluster does not allow job arrays")
            .help("leave out --slurm, and start the sweep inside one job")),
        Some(limit) => Ok(limit),
    }
}

/// What Slurm knows of the tasks of these batches.
pub fn queue(batches: &[Batch]) -> Result<Queue> {
    if batches.is_empty() {
        return Ok(Queue::default());
    }
    let names: Vec<&str> = batches.iter().map(|batch| batch.name.as_str()).collect();
    let mut command = Command::new("squeue");
    // The user's defaults, such as SQUEUE_PARTITION, would hide tasks.
    for (name, _) in std::env::vars_os() {
        if name.as_bytes().starts_with(b"SQUEUE_") {
            command.env_remove(name);
        }
    }
    command.args(["--all", "--states=all", "--array", "--noheader"]);
    command.args(["--format=%j %K %T", &format!("--name={}", names.join(","))]);
    Ok(Queue::parse(&output(&mut command)?))
}

/// Submits the batch as an array, and gives the job's number.
pub fn submit(batch: &Batch, options: &SlurmOptions, at_once: Option<usize>) -> Result<String> {
    let mut command = Command::new("sbatch");
    command.args(["--parsable", "--ntasks=1", "--export=ALL"]);
    command.arg(log_option(&batch.dir)?);
    let longest = batch.tasks.iter().map(Vec::len).max().unwrap_or(1);
    let minutes = |time: std::time::Duration| (time.as_secs_f64() * longest as f64 / 60.0).ceil();
    let chosen = [
        ("partition", options.partition.clone()),
        ("account", options.account.clone()),
        ("time", options.time.map(|time| minutes(time).to_string())),
        (
            "mem",
            options
                .memory
                .map(|bytes| format!("{}M", bytes.div_ceil(1 << 20))),
        ),
    ];
    for (name, value) in chosen {
        command.args(value.map(|value| format!("--{name}={value}")));
    }
    let throttle = at_once.map(|most| format!("%{most}")).unwrap_or_default();
    command
        .env_remove("SBATCH_WAIT")
        .args(options.options.iter().filter(|option| is_passed_on(option)))
        .arg(format!("--job-name={}", batch.name))
        .arg(format!("--array=0-{}{throttle}", batch.tasks.len() - 1))
        .args([&batch.script(), &batch.dir]);
    // It prints "JOB" or "JOB;CLUSTER".
    let printed = output(&mut command)?;
    let last = printed.lines().last().unwrap_or_default();
    Ok(last.split(';').next().unwrap_or_default().to_owned())
}

/// sbatch(1), "filename pattern": `%%` stands for `%`, and a backslash turns off all patterns.
fn log_option(dir: &Path) -> Result<OsString> {
    let path = dir.as_os_str().as_bytes();
    if path.contains(&b'\\') {
        let path = quote(&dir.to_string_lossy());
        return Err(Error::new(format!("Slurm cannot write logs in {path}"))
            .help("choose a folder without a backslash in its path"));
    }
    let escaped = Vec::from_iter(path.split(|&byte| byte == b'%')).join(&b"%%"[..]);
    let parts: [&[u8]; 3] = [b"--output=", &escaped, b"/%a.log"];
    Ok(OsString::from_vec(parts.concat()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_of_the_two_array_limits_holds() {
        let limit = |size, parameters| {
            let config = format!("MaxArraySize    = {size}\nSchedulerParameters = {parameters}\n");
            array_limit(&config).ok()
        };
        assert_eq!(limit(1001, "(null)"), Some(1001));
        assert_eq!(limit(100_001, "defer,max_array_tasks=500"), Some(500));
        assert_eq!(limit(0, "(null)"), None);
    }
}
