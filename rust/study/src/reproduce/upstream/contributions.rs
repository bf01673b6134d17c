//! What each key of the profile contributes: the same runs, with that key as under `paper`.

use netcod_input::Result;
use netcod_report::Table;
use netcod_sim::results::Results;

use super::{Setup, VariantRuns};
use crate::Context;
use crate::reproduce::options::Options;
use crate::reproduce::variants::Variant;

/// Keys of the profile that make one choice.
struct Choice {
    name: &'static str,
    /// Each with its value under `paper`.
    keys: &'static [(&'static str, &'static str)],
    origin: &'static str,
    /// The experiments in which it plays no part.
    idle_in: &'static [Setup],
}

const CHOICES: [Choice; 8] = [
    Choice {
        name: "strategy",
        keys: &[("strategy", "least-outstanding")],
        origin: "upstream's source",
        idle_in: &[],
    },
    Choice {
        name: "workload.start_after",
        keys: &[("workload.start_after", "0s")],
        origin: "upstream's source",
        idle_in: &[],
    },
    Choice {
        name: "player.startup",
        keys: &[("player.startup", "buffer")],
        origin: "AMuSt's source",
        idle_in: &[],
    },
    Choice {
        name: "player.buffer_rule",
        keys: &[("player.buffer_rule", "room-first")],
        origin: "AMuSt's source",
        idle_in: &[],
    },
    Choice {
        name: "player.goodput",
        keys: &[("player.goodput", "payload")],
        origin: "derived from upstream's traces",
        idle_in: &[Setup::Uncoded],
    },
    Choice {
        name: "protocol.data_overhead",
        keys: &[("protocol.data_overhead", "105")],
        origin: "coded: derived from upstream's plots; uncoded: chosen with the fit",
        idle_in: &[],
    },
    Choice {
        name: "adaptations.dashjs",
        keys: &[
            ("adaptations.dashjs.weight", "0.65"),
            ("adaptations.dashjs.start_at_first", "false"),
            ("adaptations.dashjs.low_buffer", "0s"),
            ("adaptations.dashjs.critical_buffer", "0s"),
        ],
        origin: "fitted to upstream's log and results",
        idle_in: &[Setup::TwoTier],
    },
    Choice {
        name: "workload.window",
        keys: &[("workload.window", "32")],
        origin: "fitted to upstream's results: 80 for coded, and 10 for uncoded",
        idle_in: &[],
    },
];

impl Choice {
    fn undone(&self, setup: Setup) -> Option<Variant> {
        let undo = |variant: Variant, &(key, value): &(&str, &str)| variant.with(key, value);
        (!self.idle_in.contains(&setup)).then(|| self.keys.iter().fold(setup.variant(), undo))
    }
}

/// A table for each experiment, after one that says where each choice comes from.
pub fn tables(headline: &VariantRuns, options: &Options, context: Context) -> Result<Vec<Table>> {
    let undone = |setup| CHOICES.iter().filter_map(move |c| c.undone(setup));
    let variants = Setup::ALL.into_iter().flat_map(undone);
    let runs = VariantRuns::run("contributions", variants, options, context)?;

    let mut origins = Table::new("Where the profile's values come from", ["key", "origin"]);
    for choice in &CHOICES {
        origins.row([choice.name, choice.origin]);
    }
    let mut tables = vec![origins];
    for setup in Setup::ALL {
        let targets = setup.targets();
        let mut table = Table::new(
            format!("{}, over {}", setup.name(), options.seeds_in_words()),
            ["run"].into_iter().chain(targets.iter().map(|t| t.0.name)),
        );
        let published = targets.iter().map(|t| netcod_report::number::show(t.1));
        table.row(["upstream".to_owned()].into_iter().chain(published));
        let mut add = |name: String, runs: &[Results]| {
            let cells = targets.iter().map(|t| t.0.sample(runs).to_string());
            table.row([name].into_iter().chain(cells));
        };
        let mut whole = headline.results(&setup.variant())?;
        whole.retain(|run| options.each_seed().contains(&run.summary.seed));
        add("the whole profile".to_owned(), &whole);
        for choice in &CHOICES {
            if let Some(variant) = choice.undone(setup) {
                add(format!("without {}", choice.name), &runs.results(&variant)?);
            }
        }
        tables.push(table);
    }
    Ok(tables)
}

#[cfg(test)]
mod tests {
    use netcod_core::registry::Registry;
    use netcod_sim::{Experiment, Scenario};

    use super::*;

    #[test]
    fn with_every_choice_undone_the_profile_is_the_papers() {
        for forwarding in ["coded", "uncoded"] {
            let stored = |keys: &[(&str, &str)]| {
                let mut scenario = Scenario::open("journal").unwrap();
                for (key, value) in keys.iter().chain(&[("forwarding", forwarding)]) {
                    scenario.set(key, value).unwrap();
                }
                let experiment = Experiment::new(&scenario, &Registry::builtin()).unwrap();
                let files = experiment.files().into_iter();
                let text: String = files.map(|(_, text)| text).collect();
                text.replace("profile = \"upstream\"", "profile = \"paper\"")
            };
            let mut undone: Vec<_> = CHOICES.iter().flat_map(|c| c.keys).copied().collect();
            undone.push(("profile", "upstream"));
            // `reproduce popnetcod` measures this one.
            let unfilled = ("policies.popnetcod.fill_free_room", "false");
            undone.push(unfilled);
            assert_eq!(stored(&undone), stored(&[unfilled]));
        }
    }
}
