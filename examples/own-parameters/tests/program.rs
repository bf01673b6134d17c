//! Runs the example as its user would, in a scratch folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use netcod::sim::results::Results;
use tempfile::TempDir;

/// A working directory with the example's files in its folder `in`.
fn scratch() -> TempDir {
    let scratch = tempfile::tempdir().unwrap();
    fs::create_dir(scratch.path().join("in")).unwrap();
    for name in ["listed.toml", "titles.txt"] {
        let ours = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
        fs::copy(ours, scratch.path().join("in").join(name)).unwrap();
    }
    scratch
}

/// Gives all that the program said.
#[track_caller]
fn run(scratch: &TempDir, arguments: &str, code: i32) -> String {
    let mut program = Command::new(env!("CARGO_BIN_EXE_own-parameters"));
    let output = program
        .current_dir(scratch)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

fn stored_packets(result: impl AsRef<Path>) -> u64 {
    Results::read(result).unwrap().routers[0].store_packets
}

#[test]
fn each_kind_of_parameter_is_listed_with_its_default() {
    let listing = run(&scratch(), "policies", 0);
    for words in [
        ["titles = none", "(a file)"],
        ["separator = \",\"", "(text)"],
        ["cache = \"listed\"", "(one of listed, others)"],
        ["stores_only = false", "counting = \"stores\""],
    ] {
        let has_both = |line: &str| words.iter().all(|word| line.contains(word));
        assert!(listing.lines().any(has_both), "{words:?} in {listing}");
    }
}

#[test]
fn a_path_is_relative_to_its_scenario_or_in_a_flag_to_the_working_directory() {
    let scratch = scratch();
    fs::write(scratch.path().join("titles.txt"), "0;1;2;4").unwrap();
    for (flags, packets) in [
        ("", 20),
        (" --set policies.listed.cache=Others", 30),
        (
            " --set policies.listed.titles=titles.txt --set policies.listed.separator=;",
            40,
        ),
    ] {
        run(&scratch, &format!("run in/listed.toml --out out{flags}"), 0);
        assert_eq!(stored_packets(scratch.path().join("out")), packets);
    }
}

#[test]
fn a_result_reruns_without_the_original_file() {
    let scratch = scratch();
    run(&scratch, "run in/listed.toml --out first", 0);
    fs::remove_dir_all(scratch.path().join("in")).unwrap();
    run(&scratch, "run first/scenario.toml --out second", 0);
    for name in ["scenario.toml", "policies.listed.titles.bin", "routers.csv"] {
        let read = |result| fs::read(scratch.path().join(result).join(name)).unwrap();
        assert_eq!(read("first"), read("second"), "{name}");
    }
    assert_eq!(stored_packets(scratch.path().join("second")), 20);
}

#[test]
fn a_sweep_runs_again_once_the_file_has_changed_and_not_before() {
    let scratch = scratch();
    let sweep = "scenario = 'listed.toml'\nset.policies.listed.titles = 'swept.txt'\n\
                 grid.policies.listed.cache = ['listed', 'others']";
    fs::write(scratch.path().join("in/sweep.toml"), sweep).unwrap();
    let runs_after = |titles| {
        fs::write(scratch.path().join("in/swept.txt"), titles).unwrap();
        run(&scratch, "sweep in/sweep.toml --jobs=1 --out out", 0);
        let runs = fs::read_dir(scratch.path().join("out/runs")).unwrap();
        let mut packets = Vec::from_iter(runs.map(|run| stored_packets(run.unwrap().path())));
        packets.sort_unstable();
        packets
    };
    assert_eq!(runs_after("0,3"), [20, 30]);
    assert_eq!(runs_after("0,3"), [20, 30]);
    assert_eq!(runs_after("2"), [10, 20, 30, 40]);
}
