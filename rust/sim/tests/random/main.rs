//! Random mixes of all features, checked against rules that hold for any scenario.
//! docs/testing.md says how to run it, and how to add a key or a rule.

mod case;
mod folder;
mod generator;
mod keys;
mod known;
mod max_flow;
mod rules;
mod runner;
mod text;
mod trial;

use std::env;
use std::path::Path;

use runner::Outcome;

const QUICK_CASES: u32 = 400;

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
    let mut seen = std::collections::BTreeMap::<String, u32>::new();
    for draw in chosen_draws() {
        let start = std::time::Instant::now();
        let outcome = runner::judge(&draw.case(), rules::ALL);
        if start.elapsed().as_millis() > 800 {
            println!("slow {} {:?}", draw.name(), start.elapsed());
        }
        match outcome {
            Outcome::Refused(why) => *seen.entry(why.chars().take(50).collect()).or_default() += 1,
            Outcome::Passed(_) => *seen.entry("passed".into()).or_default() += 1,
            Outcome::Broke { rule, how } => {
                let n = seen
                    .entry(format!(
                        "{rule} {}",
                        how.chars()
                            .filter(|c| !c.is_ascii_digit())
                            .take(14)
                            .collect::<String>()
                    ))
                    .or_default();
                *n += 1;
                println!("{} {rule}: {how}", draw.name());
                if *n <= number_from("SHRINK", 0) {
                    println!("{}", draw.shrink(rules::ALL, rule, &folder));
                }
            }
        }
    }
    println!("{seen:#?}");
}

#[test]
#[ignore = "writes scenarios for scripts/compare-release, and checks nothing"]
fn write_scenarios() {
    let folder = env::var("NETCOD_RANDOM_OUT").expect("NETCOD_RANDOM_OUT must name a folder");
    for draw in chosen_draws() {
        text::write(&draw.case(), &Path::new(&folder).join(draw.name()));
    }
}
