//! Random mixes of all features, checked against rules that hold for any scenario.
//! docs/testing.md says how to run it, and how to add a key or a rule.

mod case;
mod coverage;
mod doctored;
mod folder;
mod generator;
mod keys;
mod known;
mod max_flow;
mod paths;
mod reduce;
mod rules;
mod runner;
mod text;
mod trial;

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::Path;

use netcod_sim::{Run, engine};

use coverage::Coverage;
use runner::Outcome;

const QUICK_CASES: u32 = 300;

fn number_from(variable: &str, default: u32) -> u32 {
    let Ok(text) = env::var(variable) else {
        return default;
    };
    let number = text.parse();
    number.unwrap_or_else(|_| panic!("{variable} must be a whole number, not \"{text}\""))
}

fn chosen_draws() -> impl Iterator<Item = runner::Draw> {
    let cases = number_from("NETCOD_RANDOM_CASES", QUICK_CASES);
    runner::draws(number_from("NETCOD_RANDOM_SEED", 1)).take(cases as usize)
}

#[test]
fn random_scenarios_keep_every_rule() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random");
    let (mut coverage, mut refusals) = (Coverage::default(), BTreeMap::<String, u32>::new());
    let (mut drawn, mut passed, mut broken, mut failures) = (0, 0, BTreeSet::new(), Vec::new());
    for draw in chosen_draws() {
        drawn += 1;
        match runner::judge(&draw.case(), rules::ALL) {
            Outcome::Passed(trial) => {
                passed += 1;
                coverage.add(&trial);
            }
            Outcome::Refused(cause) => *refusals.entry(cause).or_default() += 1,
            Outcome::Broke { rule, how } => {
                // Printed at once, since the long mode may be stopped before its end.
                eprintln!("scenario {} breaks \"{rule}\": {how}", draw.name());
                // Shrinking takes hundreds of runs, so only each rule's first failure is shrunk.
                if broken.insert(rule) {
                    failures.push(draw.shrink(rules::ALL, rule, &folder));
                }
            }
        }
    }
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n"));
    println!("{passed} of {drawn} scenarios ran and passed; netcod refused the rest");
    assert!(passed > 0, "no scenario ran: {refusals:#?}");
    // A smaller sample may lack a feature by chance.
    if drawn >= QUICK_CASES {
        assert!(
            passed >= drawn * 85 / 100,
            "too many were refused: {refusals:#?}"
        );
        let missing = coverage.missing();
        assert!(missing.is_empty(), "no scenario had {missing:#?}");
    }
}

#[test]
fn a_failure_shrinks_to_a_small_file_that_shows_it() {
    let rules = [rules::Rule {
        name: "no store ever answers",
        check: |trial| match folder::sum(&trial.result.rows("routers.csv"), "store_hits") {
            0.0 => Ok(()),
            hits => Err(format!("{hits} hits")),
        },
    }];
    let is_large_and_fails = |draw: &runner::Draw| {
        let case = draw.case();
        case.links.len() >= 12 && matches!(runner::judge(&case, &rules), Outcome::Broke { .. })
    };
    let draw = runner::draws(1).take(200).find(is_large_and_fails).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let message = draw.shrink(&rules, rules[0].name, folder.path());

    let (_, path) = message.split_once("netcod run ").unwrap();
    let experiment = trial::open(Path::new(path)).unwrap();
    let links = experiment.topology().links.len();
    assert!(links <= 5, "{links} links are left: {message}");
    let results = engine::run(Run::new(&experiment, None).unwrap(), |_| ()).unwrap();
    let hits: u64 = results.routers.iter().map(|router| router.store_hits).sum();
    assert!(message.contains(&format!(" {hits} hits")), "{message}");
}

#[test]
#[ignore = "writes scenarios for scripts/compare-release, and checks nothing"]
fn write_scenarios() {
    let folder = env::var("NETCOD_RANDOM_OUT").expect("NETCOD_RANDOM_OUT must name a folder");
    for draw in chosen_draws() {
        text::write(&draw.case(), &Path::new(&folder).join(draw.name()));
    }
}
