//! How much memory this process may take.

use std::path::Path;

use netcod_input::{Result, units};

/// The least of the machine's memory, the control groups' limits and the address-space limit.
pub(super) fn available_bytes() -> Result<Option<u64>> {
    match std::env::var("NETCOD_MEMORY") {
        Ok(given) => units::parse_bytes(&given)
            .map(Some)
            .map_err(|error| error.about("NETCOD_MEMORY")),
        Err(_) => Ok(least_limit(Path::new("/"))),
    }
}

fn least_limit(root: &Path) -> Option<u64> {
    let machine = number_after(&root.join("proc/meminfo"), "MemTotal:");
    let addresses = number_after(&root.join("proc/self/limits"), "Max address space");
    let groups = std::fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let groups = groups.lines().map(|line| group_limit(root, line));
    let limits = [machine.map(|kibibytes| kibibytes * 1024), addresses];
    groups.chain(limits).flatten().min()
}

/// The limit that one line of `/proc/self/cgroup` leads to. Slurm sets it on the job's group, which
/// is above the task's; a container sees its own group as the root.
fn group_limit(root: &Path, line: &str) -> Option<u64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let (mount, file) = match controllers {
        "" => ("sys/fs/cgroup", "memory.max"),
        _ if controllers.split(',').any(|name| name == "memory") => {
            ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
        }
        _ => return None,
    };
    let groups = Path::new(group.trim_start_matches('/')).ancestors();
    groups
        .filter_map(|group| number_after(&root.join(mount).join(group).join(file), ""))
        .min()
}

fn number_after(path: &Path, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let (_, rest) = text.split_once(label)?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_among(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/meminfo", "MemTotal: 1000 kB\n")]
            .iter()
            .chain(files)
        {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        least_limit(root.path())
    }

    #[test]
    fn a_slurm_jobs_limit_is_found_under_both_versions_of_control_groups() {
        assert_eq!(limit_among(&[]), Some(1_024_000));
        let second = [
            ("proc/self/cgroup", "0::/scope/job_7/step_0/user/task_0\n"),
            ("sys/fs/cgroup/scope/job_7/memory.max", "5000\n"),
            ("sys/fs/cgroup/scope/job_8/memory.max", "10\n"),
            (
                "sys/fs/cgroup/scope/job_7/step_0/user/task_0/memory.max",
                "max\n",
            ),
        ];
        assert_eq!(limit_among(&second), Some(5000));
        let first = [
            (
                "proc/self/cgroup",
                "5:cpu,cpuacct:/\n4:memory:/slurm/job_7/step_0\n",
            ),
            (
                "sys/fs/cgroup/memory/memory.limit_in_bytes",
                "9223372036854771712\n",
            ),
            (
                "sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes",
                "6000\n",
            ),
        ];
        assert_eq!(limit_among(&first), Some(6000));
        let container = [
            ("proc/self/cgroup", "0::/not/mounted/here\n"),
            ("sys/fs/cgroup/memory.max", "7000\n"),
        ];
        assert_eq!(limit_among(&container), Some(7000));
    }
}
