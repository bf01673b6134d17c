//! Runs the example as its user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use netcod::sim::results::Results;

fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn run(folder: &Path, args: &[&str], code: i32) -> Output {
    let mut program = Command::new(env!("CARGO_BIN_EXE_own-policy"));
    let output = program.current_dir(folder).args(args).output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    output
}

#[test]
fn it_is_listed_and_its_parameter_is_checked() {
    let folder = scratch("listed");
    let list = String::from_utf8(run(&folder, &["policies"], 0).stdout).unwrap();
    assert!(
        list.contains("smallest") && list.contains("batch = 1"),
        "{list}"
    );
    let args = ["run", "ccp", "--set", "policies.smallest.batch=0"];
    let error = String::from_utf8(run(&folder, &args, 2).stderr).unwrap();
    assert!(error.contains("policies.smallest.batch"), "{error}");
}

#[test]
fn it_keeps_the_large_file_that_lru_evicts() {
    let folder = scratch("run");
    let trace = "time,client,object,packets\n\
                 1,User1,large,8\n2,User1,small,2\n3,User1,other,2\n4,User1,large,8\n";
    fs::write(folder.join("trace.csv"), trace).unwrap();
    let from_server = |policy| {
        let trace = "--set=workload.trace=trace.csv";
        run(
            &folder,
            &[
                "run",
                "ccp",
                trace,
                "--capacity=10",
                "--policy",
                policy,
                "--out",
                policy,
            ],
            0,
        );
        Results::read(folder.join(policy))
            .unwrap()
            .summary
            .source_packets
    };
    assert_eq!(from_server("edge-smallest"), 8 + 2 + 2);
    assert!(from_server("edge-lru") >= 8 + 2 + 2 + 2);
}

#[test]
fn it_runs_in_a_sweep() {
    let folder = scratch("sweep");
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/sweep.toml");
    run(&folder, &["sweep", file, "--jobs=1", "--out=out"], 0);
    let table = fs::read_to_string(folder.join("out/results.csv")).unwrap();
    let rows = |policy| table.lines().filter(|row| row.contains(policy)).count();
    assert_eq!((rows("lce-smallest"), rows("lce-lru")), (2, 2), "{table}");
}

#[test]
fn two_threads_give_the_figures_of_one() {
    let [one, two] = ["--threads=1", "--threads=2"].map(|threads| {
        let folder = scratch(&threads[2..]);
        let args = [
            "run",
            "ccp",
            "--policy=lce-smallest",
            "--duration=2",
            "--out=out",
            threads,
        ];
        let said = String::from_utf8(run(&folder, &args, 0).stderr).unwrap();
        assert!(!said.contains("warning"), "{said}");
        fs::read_to_string(folder.join("out/routers.csv")).unwrap()
    });
    assert_eq!(one, two);
}
