//! The user's options and variables for sbatch that would get in a sweep's way.

use std::env;
use std::ffi::OsString;

use netcod_input::{Error, Result, Warning, quote};
use netcod_sim::sweep::SlurmOptions;

/// With these, the tasks would not be where the sweep looks for them.
const REFUSED: [(&str, &str); 6] = [
    (
        "--clusters",
        "set SLURM_CLUSTERS, which all of Slurm's commands obey",
    ),
    ("--wrap", "the sweep gives the script itself"),
    ("--test-only", "it submits nothing"),
    ("--help", "it submits nothing"),
    ("--usage", "it submits nothing"),
    ("--version", "it submits nothing"),
];
const MOVE_LOGS: [&str; 2] = ["--output", "--error"];

/// sbatch takes the start of a name for the whole, as in `--cluster`.
fn is(option: &str, name: &str) -> bool {
    name.starts_with(option.split('=').next().unwrap_or(option))
}

/// Refuses what cannot work, and warns of what is left out or moves the logs.
pub fn check(options: &SlurmOptions) -> Result<Vec<Warning>> {
    let moved = |cause: &str| {
        Warning::new(format!(
            "{cause} moves the tasks' logs, so a failed run's message may point to an empty or missing one"
        ))
    };
    let mut warnings = Vec::new();
    for option in &options.options {
        if let Some((_, help)) = REFUSED.iter().find(|(name, _)| is(option, name)) {
            let message = format!(
                "slurm.options: a sweep cannot be submitted with {}",
                quote(option)
            );
            return Err(Error::new(message).help(help));
        }
        if MOVE_LOGS.iter().any(|name| is(option, name)) {
            warnings.push(moved(&quote(option)));
        }
        if !is_passed_on(option) {
            warnings.push(Warning::new(
                "--wait is left out: the sweep itself waits for its tasks",
            ));
        }
    }
    if env::var_os("SBATCH_ERROR").is_some() {
        warnings.push(moved("SBATCH_ERROR"));
    }
    Ok(warnings)
}

/// With `--wait`, sbatch fails if any task does, which looks like a job that Slurm did not take.
pub fn is_passed_on(option: &str) -> bool {
    !is(option, "--wait")
}

/// The cluster that sbatch would choose from the environment. Only it reads SBATCH_CLUSTERS.
pub fn cluster() -> Option<OsString> {
    ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"]
        .into_iter()
        .find_map(env::var_os)
}
