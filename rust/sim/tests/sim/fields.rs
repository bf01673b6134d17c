//! Policies that put fields in packets, in whole runs.

use netcod_core::policy::{Arrival, Policy, Request, Router};
use netcod_core::registry::{Description, Registry, Role};
use netcod_core::{Field, InterestMarks};
use netcod_sim::results::Results;
use netcod_sim::{Experiment, Partition, engine};

use crate::identical::assert_identical;
use crate::{SMALL, downloads, run, scenario};

const DEPTH: Field<u32> = Field::new("depth").echoed();

/// A user's own leave-copy-down: only the last store that an Interest has passed caches.
struct Deepest;

impl Policy for Deepest {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        marks.set(DEPTH, marks.get(DEPTH).unwrap_or(0) + 1);
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        arrival.asked.get(DEPTH) == arrival.marks.get(DEPTH)
    }
}

fn with_deepest(text: &str, settings: &[(&str, &str)]) -> Experiment {
    let (mut registry, mut scenario) = (Registry::builtin(), scenario(text, settings));
    registry.add(Description::new("deepest", Role::Placement, "", |_| Deepest).field(DEPTH));
    scenario.set("policy", "deepest-lru").unwrap();
    Experiment::new(&scenario, &registry).unwrap()
}

fn run_on(experiment: &Experiment, threads: usize) -> Results {
    let (partition, _) = Partition::asked(experiment, threads);
    assert_eq!(partition.parts(), threads);
    engine::run_in_parts(experiment, None, &partition, &mut |_| ()).unwrap()
}

fn line() -> String {
    let links = ["Client Near", "Near Middle", "Middle Far", "Far Source"];
    let links = links.map(|ends| format!("{ends} 10Mbps 1ms"));
    downloads(&links.each_ref().map(String::as_str))
}

/// Each router's packets at the end, from the client upwards.
fn held(results: &Results) -> [u64; 3] {
    let row = |name| results.routers.iter().find(|row| row.router == name);
    ["Near", "Middle", "Far"].map(|name| row(name).unwrap().store_packets)
}

const PLAIN: [(&str, &str); 4] = [
    ("profile", "paper"),
    ("forwarding", "uncoded"),
    ("workload.file_packets", "100"),
    ("capacity", "100"),
];

#[test]
fn a_field_steers_the_copies_and_counts_on_each_link_that_it_crosses() {
    let marked = run_on(&with_deepest(&line(), &PLAIN), 1);
    assert_eq!(held(&marked), [0, 0, 100]);
    // Three links carry it upwards and four down, in 2 + 4 + 4 bytes.
    let added = marked.summary.link_bytes - run(&line(), &PLAIN).summary.link_bytes;
    assert_eq!(added, 100 * (3 + 4) * 10);
}

#[test]
fn two_placements_on_one_path_keep_their_values_apart() {
    let stores =
        "[{ nodes = 'Near', policy = 'cl4m-lru' }, { nodes = 'Middle', policy = 'edge-lru' }]";
    let mixed = [&PLAIN[..], &[("policy", "edge-lru"), ("stores", stores)]].concat();
    // Each is the first of its kind on the path.
    assert_eq!(held(&run(&line(), &mixed)), [100, 100, 0]);
}

#[test]
fn a_users_policy_with_a_field_gives_the_same_results_on_any_number_of_threads() {
    let experiment = with_deepest(SMALL, &[("duration", "8")]);
    let alone = run_on(&experiment, 1);
    assert!(alone.summary.store_hit_rate > 0.0);
    assert_identical(&alone, &run_on(&experiment, 3));
    let warning = Partition::asked(&experiment, 3).1.unwrap();
    assert!(warning.message().contains("share any state"));
}
