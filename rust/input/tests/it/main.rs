//! Tests of the public interface, in one program so that they link once.

mod bandwidth;
mod generators;
mod gml;
mod limits;
mod maps;
mod minindn;
mod output;
mod requests;
mod speeds;
mod table;
mod text;
mod topology;
mod units;
mod video;

use netcod_input::topology::Link;
use netcod_input::{Result, Text, Topology};
use proptest::test_runner::{Config, RngSeed};

fn quick() -> Config {
    Config {
        cases: 256,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn parse(name: &str, contents: &str) -> Result<Topology> {
    Topology::parse(&Text::from_str(name, contents))
}

fn names(topology: &Topology) -> Vec<&str> {
    topology
        .nodes
        .iter()
        .map(|node| node.name.as_str())
        .collect()
}

/// Each link's ends, rate and delay in microseconds.
fn links(topology: &Topology) -> Vec<(usize, usize, u64, u128)> {
    let values = |link: &Link| (link.a, link.b, link.rate, link.delay.as_micros());
    topology.links.iter().map(values).collect()
}

/// `contents` as Windows and an old Mac save them.
fn as_editors_save(contents: &str) -> [Vec<u8>; 3] {
    let windows = format!("\u{feff}{}\r\n", contents.replace('\n', " \r\n"));
    [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
        contents.replace('\n', "\r\r").into_bytes(),
    ]
}

/// Asserts that `contents` read the same as Windows and editors save them.
#[track_caller]
fn survives_editors(contents: &str) {
    let titled = format!(
        "Our network, second draft\n\n# a note\n{}",
        contents.trim_end()
    );
    for saved in as_editors_save(contents)
        .into_iter()
        .chain([titled.into_bytes()])
    {
        let saved = netcod_input::text::decode(saved, "saved").unwrap();
        assert_eq!(
            Topology::parse(&saved).unwrap(),
            parse("plain", contents).unwrap()
        );
    }
}

/// Asserts that `contents` read the same as spreadsheets save them, with a word in each cell.
#[track_caller]
fn survives_spreadsheets(contents: &str) {
    for (separator, point, quoted) in [
        (",", ".", false),
        (";", ",", false),
        ("\t", ",", false),
        (",", ",", true),
    ] {
        let row = |line: &str| {
            let cell = |word: &str| match word.replace('.', point) {
                word if quoted || word.contains(separator) => format!("\"{word}\""),
                word => word,
            };
            let mut cells: Vec<_> = line.split_whitespace().map(cell).collect();
            cells.resize(20, String::new());
            cells.join(separator) + "\r\n"
        };
        let saved: String = contents.lines().map(row).collect();
        assert_eq!(
            parse("saved", &saved).unwrap(),
            parse("plain", contents).unwrap(),
            "{saved}"
        );
    }
}

/// Asserts that `outcome` is bad input, and that its report holds `words`.
#[track_caller]
fn refused<T: std::fmt::Debug>(outcome: Result<T>, words: &str) {
    let error = outcome.expect_err(words);
    assert_eq!(error.exit_code(), 2, "{error}");
    assert!(
        error.to_string().contains(words),
        "no {words:?} in:\n{error}"
    );
}

#[track_caller]
fn warned(topology: &Topology, words: &str) {
    let found = topology
        .warnings
        .iter()
        .any(|warning| warning.to_string().contains(words));
    assert!(found, "no {words:?} in {:#?}", topology.warnings);
}

/// A command that runs one test of this program again, in a process of its own, with `task` in [`TASK`].
fn child(test: &str, task: impl AsRef<std::ffi::OsStr>) -> std::process::Command {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", test, "--nocapture"])
        .env(TASK, task);
    command
}

const TASK: &str = "NETCOD_TEST_TASK";

/// Caps a resource of this process.
macro_rules! cap {
    ($resource:ident, $most:expr) => {{
        let limit = libc::rlimit {
            rlim_cur: $most,
            rlim_max: $most,
        };
        // SAFETY: `limit` outlives the call, which only reads it.
        assert_eq!(unsafe { libc::setrlimit(libc::$resource, &limit) }, 0);
    }};
}
use cap;
