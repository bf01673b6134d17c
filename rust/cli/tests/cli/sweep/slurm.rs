//! What a sweep passes to Slurm, on stand-ins for its commands.

use super::*;
use crate::install::script;

/// It notes its call, and does both tasks at once.
const SBATCH: &str = r#"echo "sbatch on $SLURM_CLUSTERS, wait=$SBATCH_WAIT: $*" >> calls
for batch; do :; done
for task in 0 1; do SLURM_ARRAY_TASK_ID=$task /bin/sh "$batch/job.sh" "$batch"; done
echo 7"#;

fn submit(options: &str, variables: &[(&str, &str)]) -> (Scratch, Outcome) {
    let scratch = with_sweep(&format!("{TINY}[slurm]\noptions = {options}"));
    script(&scratch, "bin/scontrol", "echo MaxArraySize = 1001");
    script(
        &scratch,
        "bin/squeue",
        "echo \"squeue on $SLURM_CLUSTERS\" >> calls",
    );
    script(&scratch, "bin/sbatch", SBATCH);
    let mut command = scratch.command("sweep grid.toml --slurm --out out");
    command.env_clear().env("PATH", scratch.path("bin"));
    let outcome = Outcome::of(command.envs(variables.iter().copied()));
    (scratch, outcome)
}

#[test]
fn options_that_lose_the_tasks_are_refused_before_anything_is_written() {
    for option in ["--cluster=far", "--test-only", "--test", "--wra=true"] {
        let (scratch, outcome) = submit(&format!("['{option}']"), &[]);
        outcome.exits(2, &[option]);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn the_queue_is_that_of_sbatchs_cluster_and_sbatch_never_waits() {
    let variables = [
        ("SBATCH_CLUSTERS", "far"),
        ("SBATCH_WAIT", "1"),
        ("SBATCH_ERROR", "e"),
    ];
    let (scratch, outcome) = submit("['--wait', '--wait-all-nodes=1', '--output=o']", &variables);
    outcome.exits(
        0,
        &[
            "--wait is left out",
            "\"--output=o\" moves",
            "SBATCH_ERROR moves",
            "scancel -M far 7",
        ],
    );
    let calls = scratch.read("calls");
    for words in [
        "sbatch on far, wait=:",
        "squeue on far",
        "--wait-all-nodes=1",
    ] {
        assert!(calls.contains(words), "{calls}");
    }
    assert!(!calls.contains("--wait "), "{calls}");
}
