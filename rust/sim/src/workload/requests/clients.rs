//! Gives each request of a trace to one of the network's clients.

use std::collections::{BTreeMap, HashMap};

use netcod_core::random::{Rng, stream};
use netcod_input::{Warning, quote};
use rand::Rng as _;

pub(super) struct Clients<'a> {
    by_name: &'a BTreeMap<&'a str, usize>,
    nodes: Vec<usize>,
    /// The trace's clients that are no nodes, which are dealt out in turn.
    dealt: HashMap<String, usize>,
    first_dealt: Option<String>,
    rng: Rng,
    has_drawn: bool,
}

impl<'a> Clients<'a> {
    pub fn new(by_name: &'a BTreeMap<&'a str, usize>, seed: u64) -> Self {
        let mut nodes: Vec<usize> = by_name.values().copied().collect();
        nodes.sort_unstable();
        Self {
            by_name,
            nodes,
            dealt: HashMap::new(),
            first_dealt: None,
            rng: stream(seed, "requester", 0),
            has_drawn: false,
        }
    }

    /// The node for a request that names this client, or none.
    #[inline]
    pub fn node_of(&mut self, name: Option<&str>) -> usize {
        match (name, &self.nodes[..]) {
            (None, &[only]) => only,
            (None, nodes) => {
                self.has_drawn = true;
                nodes[self.rng.random_range(0..nodes.len())]
            }
            (Some(name), nodes) => self
                .by_name
                .get(name)
                .or(self.dealt.get(name))
                .copied()
                .unwrap_or_else(|| {
                    let node = nodes[self.dealt.len() % nodes.len()];
                    self.first_dealt.get_or_insert_with(|| name.to_owned());
                    // With one client there is nothing to remember.
                    self.dealt
                        .extend((nodes.len() > 1).then(|| (name.to_owned(), node)));
                    node
                }),
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let count = self.nodes.len();
        if self.has_drawn {
            return Some(Warning::new(format!(
                "the trace names no clients, so each request goes to one of the {count} at random"
            )));
        }
        let name = self.first_dealt.as_ref()?;
        let message = format!(
            "{} is not a client of the network; the trace's that are not are dealt out over its {count}",
            quote(name)
        );
        Some(Warning::new(message))
    }
}
