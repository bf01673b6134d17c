//! Builds a network code from the requesters' flows, as Jaggi et al. (2005) do, with the
//! coefficients left to chance.
//!
//! A link carries as many numbered chunks as the largest flow on it (equation 5). Each unit of a
//! flow takes a number on each of its links that no other unit of that flow has. Where flows share a
//! number but come from different places, the chunk is a combination, and so of use to them all.

use std::collections::{BTreeMap, BTreeSet};

/// Chunks that one requester draws along `nodes`, from a store or server to itself.
#[derive(Clone, Debug)]
pub(super) struct Route {
    pub nodes: Vec<usize>,
    pub chunks: u16,
}

/// One chunk on one link.
pub(super) struct Chunk {
    pub from: usize,
    pub to: usize,
    pub sequence: u16,
    /// What `from` combines into it: chunks that it receives, and with `None` its own store.
    pub inputs: Vec<Option<usize>>,
    /// The chunks that it is an input of.
    outputs: Vec<usize>,
    /// The last requester that took it.
    taken_by: Option<usize>,
}

#[derive(Default)]
struct Link {
    load: usize,
    chunks: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Numbering {
    /// Those of one link are in the order of their sequence numbers.
    pub chunks: Vec<Chunk>,
    links: BTreeMap<(usize, usize), Link>,
}

impl Numbering {
    /// Also gives the chunks that each requester receives, with `None` for those of its own store.
    pub fn new(flows: &[Vec<Route>]) -> (Self, Vec<Vec<Option<usize>>>) {
        let mut numbering = Self::default();
        for routes in flows {
            let mut own = BTreeMap::new();
            for route in routes {
                for hop in route.nodes.windows(2) {
                    let load = own.entry((hop[0], hop[1])).or_insert(0);
                    *load += usize::from(route.chunks);
                    let link = numbering.links.entry((hop[0], hop[1])).or_default();
                    link.load = link.load.max(*load);
                }
            }
        }
        let mut received = vec![Vec::new(); flows.len()];
        for (requester, routes) in flows.iter().enumerate() {
            for Route { nodes, chunks } in routes {
                for _ in 0..*chunks {
                    let hops = 0..nodes.len() - 1;
                    received[requester].push(hops.fold(None, |input, hop| {
                        Some(numbering.take(requester, input, &nodes[hop..]))
                    }));
                }
            }
        }
        (numbering, received)
    }

    /// The chunk that carries `input` over the first link of `ahead`. Mixing is the last choice but
    /// one, since a requester that asks alone must then fetch the others' inputs too.
    fn take(&mut self, requester: usize, input: Option<usize>, ahead: &[usize]) -> usize {
        let link = &self.links[&(ahead[0], ahead[1])];
        let free = || {
            let chunks = link.chunks.iter().copied();
            chunks.filter(|&chunk| self.chunks[chunk].taken_by != Some(requester))
        };
        let mixed = |chunk: usize| self.chunks[chunk].inputs.len();
        let same = free()
            .filter(|&chunk| self.chunks[chunk].inputs.contains(&input))
            .min_by_key(|&chunk| (self.hops_left(requester, chunk, &ahead[2..]), mixed(chunk)));
        let chunk = same.unwrap_or_else(|| {
            if link.chunks.len() < link.load {
                return self.chunks.len();
            }
            // A chunk that would wait for itself cannot be shared: the link then carries one more.
            let upstream = self.upstream_of(input);
            let others = free().filter(|chunk| !upstream.contains(chunk));
            others
                .min_by_key(|&c| mixed(c))
                .unwrap_or(self.chunks.len())
        });
        if chunk == self.chunks.len() {
            self.add(ahead[0], ahead[1]);
        }
        if same.is_none() {
            self.chunks[chunk].inputs.push(input);
            if let Some(input) = input {
                self.chunks[input].outputs.push(chunk);
            }
        }
        self.chunks[chunk].taken_by = Some(requester);
        chunk
    }

    fn add(&mut self, from: usize, to: usize) {
        let link = self.links.entry((from, to)).or_default();
        self.chunks.push(Chunk {
            from,
            to,
            sequence: link.chunks.len() as u16,
            inputs: Vec::new(),
            outputs: Vec::new(),
            taken_by: None,
        });
        link.chunks.push(self.chunks.len() - 1);
    }

    /// The nodes of `ahead` that remain after following `chunk` as far as it already goes that way.
    fn hops_left(&self, requester: usize, chunk: usize, ahead: &[usize]) -> usize {
        let onward = self.chunks[chunk].outputs.iter().filter(|&&next| {
            let next = &self.chunks[next];
            Some(&next.to) == ahead.first() && next.taken_by != Some(requester)
        });
        let left = onward.map(|&next| self.hops_left(requester, next, &ahead[1..]));
        left.min().unwrap_or(ahead.len())
    }

    /// `chunk` and all that it is made from.
    fn upstream_of(&self, chunk: Option<usize>) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(chunk));
        while let Some(chunk) = pending.pop() {
            if found.insert(chunk) {
                pending.extend(self.chunks[chunk].inputs.iter().flatten());
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn flow(routes: &[&[usize]]) -> Vec<Route> {
        let route = |nodes: &&[usize]| Route {
            nodes: nodes.to_vec(),
            chunks: 1,
        };
        routes.iter().map(route).collect()
    }

    #[test]
    fn the_butterfly_mixes_on_its_middle_link_alone() {
        let flows = [
            flow(&[&[0, 4], &[1, 2, 3, 4]]),
            flow(&[&[1, 5], &[0, 2, 3, 5]]),
        ];
        let (numbering, _) = Numbering::new(&flows);
        assert_eq!(numbering.chunks.len(), 7);
        let mixed = numbering.chunks.iter().filter(|c| c.inputs.len() > 1);
        assert_eq!(mixed.map(|c| (c.from, c.to)).collect::<Vec<_>>(), [(2, 3)]);
    }

    #[test]
    fn flows_that_go_round_a_ring_take_one_chunk_more() {
        let flows = [&[0, 1, 2], &[1, 2, 0], &[2, 0, 1]].map(|nodes| flow(&[nodes]));
        assert_eq!(Numbering::new(&flows).0.chunks.len(), 4);
    }

    fn routes() -> impl Strategy<Value = Vec<Route>> {
        let nodes = Just(vec![0, 1, 2, 3, 4]).prop_shuffle();
        let route = (nodes, 1..=5usize, 0..4u16).prop_map(|(mut nodes, length, chunks)| {
            nodes.truncate(length);
            Route { nodes, chunks }
        });
        prop::collection::vec(route, 1..5)
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn no_chunk_waits_for_itself_or_reaches_a_requester_twice(
            flows in prop::collection::vec(routes(), 1..8),
        ) {
            let (numbering, received) = Numbering::new(&flows);
            for (number, chunk) in numbering.chunks.iter().enumerate() {
                for &input in chunk.inputs.iter().flatten() {
                    prop_assert_eq!(numbering.chunks[input].to, chunk.from);
                    prop_assert!(!numbering.upstream_of(Some(input)).contains(&number));
                }
            }
            for chunks in received {
                let distinct: BTreeSet<_> = chunks.iter().flatten().collect();
                prop_assert_eq!(distinct.len(), chunks.iter().flatten().count());
            }
        }
    }
}
