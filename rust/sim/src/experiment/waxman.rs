//! The network and contents of the NCCM paper (section 6), from the planner's generator.

use std::time::Duration;

use netcod_input::topology::{Link, Node, Topology};
use netcod_input::{Error, Result};
use netcod_plan::Instance;

use super::catalogue::{Catalogue, File};
use crate::scenario::{Amount, Config, WaxmanShape};
use crate::workload::Item;

/// The paper has no link speeds. These leave every link far from full.
const RATE: u64 = 100_000_000;
const QUEUE: u32 = 20_000;
const DELAY: Duration = Duration::from_millis(1);
/// Long enough for Interests that set out together to meet before any Data is back, under any policy.
const SERVER_DELAY: Duration = Duration::from_millis(10);

/// What the generator draws beside the topology.
#[derive(Default)]
pub(crate) struct Drawn {
    /// Those of the routers, which are the first nodes.
    pub capacities: Vec<usize>,
    pub catalogue: Option<Catalogue>,
}

/// A chunk is one packet. Servers and clients hang on their routers by links that cost nothing.
pub(super) fn generate(shape: &WaxmanShape, config: &Config) -> Result<(Topology, Drawn)> {
    let (mut generator, workload) = (shape.generator.clone(), &config.workload);
    let chunk = generator.chunk_size;
    if let Amount::Share(_) = config.caching.capacity {
        return Err(Error::new(
            "the waxman generator draws its stores' sizes from a capacity in packets or bytes, not from a share",
        ));
    }
    generator.cache_size = config
        .caching
        .capacity
        .packets(0, config.protocol.packet_size) as f64
        * chunk;
    generator.cache_cost = config.costs.map_or(0.0, |costs| costs.cache) / chunk;
    let has_files = match (&workload.item, &workload.trace) {
        (&Item::File(packets), None) => {
            generator.contents = workload.popularity.titles() as usize;
            generator.content_size = f64::from(packets) * chunk;
            true
        }
        _ => {
            (generator.contents, generator.requests) = (1, 1);
            false
        }
    };
    let instance = generator.generate(config.seed)?;
    let network = instance.network();

    let mut topology = Topology::default();
    let names = network.routers().map(|router| network.name(router));
    topology.nodes.extend(names.map(Node::new));
    let link = |a, b, delay, cost| {
        let mut link = Link::new(a, b, RATE, delay, QUEUE);
        link.metric = cost;
        link
    };
    let between_routers = network.links();
    topology.links = between_routers
        .map(|(a, b, cost)| link(a.index(), b.index(), DELAY, cost))
        .collect();
    let routers = network.routers().len();
    let servers = instance
        .contents()
        .flat_map(|(_, content)| content.servers());
    let servers = servers.map(|server| server.index() + 1).max().unwrap_or(1);
    for (name, count, delay) in [
        ("Client", routers, DELAY),
        ("Server", servers, SERVER_DELAY),
    ] {
        for router in 0..count {
            let node = topology.nodes.len();
            topology.links.push(link(node, router, delay, 0.0));
            topology
                .nodes
                .push(Node::new(format!("{name}{}", router + 1)));
        }
    }

    let round = config.costs.filter(|_| shape.rounds).map(|c| c.period);
    let capacities = network.routers().map(|r| network.capacity(r) as usize);
    let drawn = Drawn {
        capacities: capacities.collect(),
        catalogue: has_files.then(|| catalogue(&instance, round)),
    };
    Ok((topology, drawn))
}

fn catalogue(instance: &Instance, round: Option<Duration>) -> Catalogue {
    let network = instance.network();
    let routers = network.routers().len();
    let mut catalogue = Catalogue {
        files: Vec::new(),
        wanted: Default::default(),
        round: round.map(Into::into),
    };
    for (id, content) in instance.contents() {
        let cache_costs = network.routers().map(|r| content.cache_cost_at(r));
        catalogue.files.push(File {
            packets: content.chunks(),
            server: 2 * routers + content.servers()[0].index(),
            cache_costs: cache_costs.collect(),
        });
        for router in content.requesters() {
            let wanted = catalogue.wanted.entry(routers + router.index());
            wanted.or_default().push(id.index() as u32);
        }
    }
    catalogue
}
