//! `netcod reproduce`, on networks small enough for a test.

use crate::support::Scratch;

const TINY: &str = "--seeds 2 --set topology.cores=3 --set topology.edges=2 --set topology.clients=6 \
    --set topology.regions=1 --set video.segments=2 --set duration=12 --set protocol.generation_size=16";

/// The cells of the rows of a CSV file that start with `start`.
fn rows(scratch: &Scratch, file: &str, start: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_path(scratch.path(file)).unwrap();
    let rows = reader
        .records()
        .map(|row| row.unwrap().iter().map(str::to_owned).collect::<Vec<_>>());
    rows.filter(|row| row.iter().any(|cell| cell.starts_with(start)))
        .collect()
}

#[test]
fn popnetcod_draws_six_figures_from_the_runs_that_netcod_run_gives() {
    let scratch = Scratch::new();
    let said = scratch
        .netcod(&format!("reproduce popnetcod {TINY} --out r"))
        .succeeds()
        .stdout;
    assert!(said.contains("The set-up was changed"), "{said}");
    let figures = scratch.files("r/figures");
    for number in 4..=9 {
        let own = figures
            .keys()
            .filter(|name| name.starts_with(&format!("figure-{number}-")));
        assert_eq!(own.count(), 2, "an SVG and a CSV file for figure {number}");
    }

    let keys = TINY.trim_start_matches("--seeds 2");
    let hit_rate = |seed| {
        scratch
            .netcod(&format!(
                "run two-tier {keys} --policy no-cache --seed {seed} --out one"
            ))
            .succeeds();
        scratch.json("one/summary.json")["hit_rate"]
            .as_f64()
            .unwrap()
    };
    let mean = (hit_rate(1) + hit_rate(2)) / 2.0;
    let drawn = rows(&scratch, "r/figures/figure-4-hit-rate.csv", "NoCache");
    let is_mean = |cell: &String| {
        cell.parse()
            .is_ok_and(|value: f64| (value - mean).abs() < 1e-9)
    };
    assert!(
        drawn.len() == 4 && drawn.iter().all(|row| row.iter().any(is_mean)),
        "{mean} {drawn:?}"
    );
}

#[test]
fn upstream_finds_that_a_tiny_network_does_not_give_the_published_load() {
    let scratch = Scratch::new();
    scratch
        .netcod(&format!("reproduce upstream {TINY} --out r"))
        .succeeds();
    let claim = rows(&scratch, "r/claims.csv", "journal, uncoded: source packets")
        .concat()
        .join(" ");
    assert!(
        claim.contains("831,700") && claim.contains("does not hold"),
        "{claim}"
    );
    assert_eq!(
        rows(&scratch, "r/figures/share-1080p.csv", "coded, upstream").len(),
        8
    );
}

#[test]
fn coding_gain_finds_that_coding_beats_the_uncoded_limit_on_shared_paths() {
    let scratch = Scratch::new();
    scratch
        .netcod("reproduce coding-gain --seeds 2 --out r")
        .succeeds();
    assert_eq!(scratch.files("r/figures").len(), 2 * 4);
    let claim = rows(&scratch, "r/claims.csv", "On shared paths").concat();
    assert!(claim.contains(&"holds".to_owned()), "{claim:?}");
}
