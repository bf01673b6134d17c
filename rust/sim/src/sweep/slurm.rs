//! A sweep's `[slurm]` table.

use std::time::Duration;

use netcod_input::{Error, Result, limits, quote, units};

use crate::scenario::Section;

/// What a sweep asks of Slurm. Whatever is `None` is left to the cluster's defaults.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlurmOptions {
    /// The partition.
    pub partition: Option<String>,
    /// The account to charge.
    pub account: Option<String>,
    /// The wall time allowed for each run.
    pub time: Option<Duration>,
    /// Bytes for each task.
    pub memory: Option<u64>,
    /// Runs that a task does one after another, unless more are needed to fit the array.
    pub runs_per_task: usize,
    /// The most tasks in the array.
    pub max_tasks: Option<usize>,
    /// The most tasks that run at once.
    pub max_running: Option<usize>,
    /// Further arguments of `sbatch`.
    pub options: Vec<String>,
}

impl SlurmOptions {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let mut count = |key| {
            let count = section.optional_count(key, 1..=limits::SWEEP_RUNS as u64)?;
            Ok::<_, Error>(count.map(|count| count as usize))
        };
        Ok(Self {
            runs_per_task: count("runs_per_task")?.unwrap_or(1),
            max_tasks: count("max_tasks")?,
            max_running: count("max_running")?,
            partition: section.optional_text("partition")?,
            account: section.optional_text("account")?,
            time: section.optional("time", parse_time)?,
            memory: section.optional("memory", parse_memory)?,
            options: read_options(section)?,
        })
    }
}

fn read_options(section: &mut Section) -> Result<Vec<String>> {
    // The sweep finds its tasks by the job's name and their numbers, and gives the script itself.
    const OURS: [&str; 4] = ["--array", "--job-name", "--wrap", "--clusters"];
    let options = section.texts_as_written("options", &[])?;
    for option in &options {
        let name = option.split('=').next().unwrap_or_default();
        let error = if !name.starts_with("--") || name == "--" || name.contains(' ') {
            Error::new(format!("{} is not a long option", quote(option)))
                .help("write each as \"--NAME\" or \"--NAME=VALUE\"")
        } else if OURS.contains(&name) {
            Error::new(format!("a sweep cannot be submitted with your own {name}"))
        } else {
            continue;
        };
        return Err(section.invalid("options", error));
    }
    Ok(options)
}

/// A time with a unit, or Slurm's `HOURS:MINUTES:SECONDS` with optional `DAYS-` before it.
fn parse_time(text: &str) -> Result<Duration> {
    let text = text.trim();
    let time = if text.ends_with(|c: char| c.is_ascii_digit()) {
        // A bare number is minutes to Slurm and seconds to a scenario, and 1:30 is not 90 minutes.
        clock_time(text).ok_or_else(|| {
            Error::new(format!("{} can be read in several ways", quote(text)))
                .help("give a unit, as \"30min\", or all three parts, as \"0:30:00\"")
        })?
    } else {
        units::parse_time(text)?
    };
    if time.is_zero() {
        return Err(Error::new("the time must be above 0"));
    }
    Ok(time)
}

fn clock_time(text: &str) -> Option<Duration> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let parts = [days].into_iter().chain(clock.split(':'));
    let parts: Option<Vec<u64>> = parts
        .map(|p| p.parse::<u32>().ok().map(u64::from))
        .collect();
    let [days, hours, minutes, seconds] = parts?.try_into().ok()?;
    let minutes = (days * 24 + hours) * 60 + minutes;
    Some(Duration::from_secs(minutes * 60 + seconds))
}

fn parse_memory(text: &str) -> Result<u64> {
    // A bare number is mebibytes to Slurm and bytes to a scenario.
    if text.trim().ends_with(|c: char| c.is_ascii_digit()) {
        return Err(Error::new(format!("{} has no unit", quote(text))).help("write it as \"4GB\""));
    }
    match units::parse_bytes(text)? {
        0 => Err(Error::new("the memory must be above 0")),
        bytes => Ok(bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_one_reading() {
        let seconds = |text| parse_time(text).ok().map(|time| time.as_secs());
        assert_eq!(seconds("30min"), Some(1800));
        assert_eq!(seconds("01:30:05"), Some(5405));
        assert_eq!(seconds("2-01:00:00"), Some(176_400));
        for unclear in ["30", "1:30", "2-12", "0s", "0:00:00", "-1:00:00", "soon"] {
            assert_eq!(seconds(unclear), None, "{unclear}");
        }
    }
}
