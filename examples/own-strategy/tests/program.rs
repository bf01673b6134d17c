//! Runs the example as its user would.

use std::path::Path;
use std::process::Command;

use netcod::sim::results::Results;

/// Runs the program in the example's folder, and gives all that it said.
fn run(arguments: &str, out: Option<&Path>, code: i32) -> String {
    let mut program = Command::new(env!("CARGO_BIN_EXE_own-strategy"));
    program
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(arguments.split(' '));
    program.args(out.into_iter().flat_map(|out| [Path::new("--out"), out]));
    let output = program.output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn it_is_listed_and_its_parameter_is_checked() {
    assert!(run("policies", None, 0).contains("burst = 1"));
    let error = run(
        "run two-paths.toml --set strategies.round-robin.burst=0",
        None,
        2,
    );
    assert!(error.contains("strategies.round-robin.burst"), "{error}");
}

#[test]
fn it_takes_turns_whatever_the_rates() {
    let out = tempfile::tempdir().unwrap();
    for (burst, on_first_path) in [(1, 500), (300, 600)] {
        let set = format!("--strategy round-robin --set strategies.round-robin.burst={burst}");
        run(&format!("run two-paths.toml {set}"), Some(out.path()), 0);
        let links = Results::read(out.path()).unwrap().links;
        let asked = links.iter().filter(|link| link.from == "Client");
        let asked: Vec<u64> = asked.map(|link| link.interests).collect();
        assert_eq!(asked, [on_first_path, 1000 - on_first_path]);
    }
}

#[test]
fn it_runs_in_a_sweep() {
    let out = tempfile::tempdir().unwrap();
    run("sweep sweep.toml --jobs=1", Some(out.path()), 0);
    let table = std::fs::read_to_string(out.path().join("results.csv")).unwrap();
    assert_eq!(
        table
            .lines()
            .filter(|row| row.contains(",round-robin,"))
            .count(),
        4,
        "{table}"
    );
}
