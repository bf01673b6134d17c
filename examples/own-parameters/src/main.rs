//! `netcod` with one more placement, which caches the titles that a file lists.

use std::collections::BTreeSet;
use std::process::ExitCode;

use netcod::policies::{Context, Description, Registry, Role};
use netcod::policy::{Arrival, Policy, Router};

struct Listed {
    titles: BTreeSet<u32>,
    caches_listed: bool,
}

impl Listed {
    fn new(context: &Context) -> Self {
        let file = context.file("titles").unwrap_or_default();
        let text = String::from_utf8_lossy(&file);
        let items = text.split(context.text("separator")).map(str::trim);
        let title = |item: &str| item.parse().expect("each title must be a number");
        Self {
            titles: items.filter(|item| !item.is_empty()).map(title).collect(),
            caches_listed: context.text("cache") == "listed",
        }
    }
}

impl Policy for Listed {
    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        self.titles.contains(&arrival.generation.title()) == self.caches_listed
    }
}

fn main() -> ExitCode {
    let summary = "Cache the titles that a file lists";
    let listed = Description::new("listed", Role::Placement, summary, Listed::new)
        .file("titles", "The titles' numbers, counting from 0")
        .text("separator", ",", "What stands between two numbers")
        .choice("cache", &["listed", "others"], "Which titles are cached")
        .sharing_no_state();
    let mut registry = Registry::builtin();
    registry.add(listed);
    netcod::main(registry)
}
