//! The largest flow between two nodes, by augmenting paths (Ford and Fulkerson, 1956). It shares no
//! code with netcod, and counts in whole numbers so that it always ends.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The capacity from one named node to another.
#[derive(Clone, Default)]
pub struct Network(BTreeMap<(String, String), u64>);

impl Network {
    /// More than any link carries, and small enough to add up.
    pub const UNLIMITED: u64 = 1 << 50;

    pub fn add(&mut self, from: &str, to: &str, capacity: u64) {
        *self.0.entry((from.to_owned(), to.to_owned())).or_default() += capacity;
    }

    pub fn max_flow(&self, from: &str, to: &str) -> u64 {
        let (mut left, mut flow) = (self.clone(), 0);
        while let Some(path) = left.path(from, to, &mut BTreeSet::new()) {
            let room = path.iter().map(|step| left.0[step]).min().unwrap();
            for step in path {
                left.add(&step.1, &step.0, room);
                left.0.entry(step).and_modify(|capacity| *capacity -= room);
            }
            flow += room;
        }
        flow
    }

    /// The steps of some path that has room, last first.
    fn path(
        &self,
        from: &str,
        to: &str,
        seen: &mut BTreeSet<String>,
    ) -> Option<Vec<(String, String)>> {
        if from == to {
            return Some(Vec::new());
        }
        seen.insert(from.to_owned());
        for (step, &capacity) in &self.0 {
            if step.0 == from
                && capacity > 0
                && !seen.contains(&step.1)
                && let Some(mut path) = self.path(&step.1, to, seen)
            {
                path.push(step.clone());
                return Some(path);
            }
        }
        None
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_flow_equals_the_least_of_all_cuts(arcs in vec((0..6u32, 0..6u32, 0..20u64), 0..25)) {
        let mut network = Network::default();
        for (from, to, capacity) in &arcs {
            network.add(&from.to_string(), &to.to_string(), *capacity);
        }
        // A cut is a set of nodes, as bits, that holds node 0 and not node 5.
        let capacity = |cut: u32| {
            let leaving = arcs.iter().filter(|(from, to, _)| cut >> from & 1 > cut >> to & 1);
            leaving.map(|arc| arc.2).sum::<u64>()
        };
        let least = (1..32).step_by(2).map(capacity).min().unwrap();
        prop_assert_eq!(network.max_flow("0", "5"), least);
    }
}
