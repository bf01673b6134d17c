//! The network as the planner sees it.

use std::collections::BTreeMap;

use netcod_core::FaceId;
use netcod_input::Result;
use netcod_plan::{Content, Instance, Network, RouterId};

use super::Contents;
use super::demand::Popular;

/// What a node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// It has contents, and relays.
    Server,
    /// It caches and relays.
    Router,
    /// It only asks.
    Client,
}

/// One node of the network.
#[derive(Clone, Debug)]
pub struct NodeSpec {
    name: String,
    kind: NodeKind,
    capacity: usize,
    links: Vec<(usize, f64)>,
}

impl NodeSpec {
    /// `links` has, for each face in order, the node at the other end and the cost of one packet.
    pub fn new(
        name: &str,
        kind: NodeKind,
        capacity: usize,
        links: impl IntoIterator<Item = (usize, f64)>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            capacity,
            links: links.into_iter().collect(),
        }
    }
}

/// What a controller knows from the start: the topology, capacities, costs and sizes.
pub struct Model {
    pub(super) contents: Contents,
    node_count: usize,
    network: Network,
    /// By node.
    ids: BTreeMap<usize, RouterId>,
    /// By [`RouterId::index`]: the node, and the faces of its own users.
    nodes: Vec<(usize, Vec<FaceId>)>,
    /// For two neighbours, the cost of their cheapest link and the first's face on it.
    links: BTreeMap<(usize, usize), (f64, FaceId)>,
    sources: Vec<usize>,
}

impl Model {
    /// Nodes are numbered by their place in `nodes`.
    pub fn new(nodes: &[NodeSpec], contents: Contents) -> Result<Self> {
        let servers = (0..nodes.len()).filter(|&node| nodes[node].kind == NodeKind::Server);
        let mut model = Self {
            contents,
            node_count: nodes.len(),
            network: Network::new(),
            ids: BTreeMap::new(),
            nodes: Vec::new(),
            links: BTreeMap::new(),
            sources: servers.collect(),
        };
        model.add_network(nodes)?;
        Ok(model)
    }

    /// A client with several links is its own virtual router (section 7).
    fn add_network(&mut self, specs: &[NodeSpec]) -> Result<()> {
        let relays = |node: &usize| specs[*node].kind != NodeKind::Client;
        let relays_of = |node: usize| specs[node].links.iter().map(|link| link.0).filter(relays);
        let is_multi_homed = |client| relays_of(client).count() > 1;
        for (node, spec) in specs.iter().enumerate() {
            let mut users = Vec::new();
            for (face, &(peer, cost)) in (0..).map(FaceId).zip(&spec.links) {
                let cheapest = self.links.entry((node, peer)).or_insert((cost, face));
                if cost < cheapest.0 {
                    *cheapest = (cost, face);
                }
                if spec.kind == NodeKind::Router && !relays(&peer) && !is_multi_homed(peer) {
                    users.push(face);
                }
            }
            if relays(&node) {
                let id = self.network.add_router(&spec.name, spec.capacity as u64)?;
                self.ids.insert(node, id);
                self.nodes.push((node, users));
            }
        }
        for (&(a, b), &(cost, _)) in &self.links {
            if a < b && relays(&a) && relays(&b) {
                self.network.add_link(self.ids[&a], self.ids[&b], cost)?;
            }
        }
        for (client, spec) in specs.iter().enumerate() {
            if !relays(&client) && is_multi_homed(client) {
                let mut routers: Vec<_> =
                    relays_of(client).map(|router| self.ids[&router]).collect();
                routers.sort_unstable();
                routers.dedup();
                let id = self.network.add_device(&spec.name, &routers)?;
                self.ids.insert(client, id);
                self.nodes.push((client, vec![FaceId::LOCAL]));
            }
        }
        Ok(())
    }

    pub(super) fn node_count(&self) -> usize {
        self.node_count
    }

    /// The nodes under control, each with the faces of its own users.
    pub(super) fn members(&self) -> impl Iterator<Item = (usize, &[FaceId])> {
        self.nodes.iter().map(|(node, users)| (*node, &users[..]))
    }

    pub(super) fn node(&self, router: RouterId) -> usize {
        self.nodes[router.index()].0
    }

    /// The face of `node` that leads to `neighbour`.
    pub(super) fn face(&self, node: usize, neighbour: usize) -> FaceId {
        self.links[&(node, neighbour)].1
    }

    /// Problem P for the popular contents, in their order. A chunk is one packet.
    pub(super) fn instance(&self, popular: &Popular) -> Result<Instance> {
        let mut instance = Instance::new(self.network.clone());
        let id = |node: &usize| self.ids[node];
        for (&name, requesters) in popular {
            let size = self.contents.size(name);
            let chunks = size.map_or(0, |size| size.objects.saturating_mul(size.packets));
            let label = match self.contents.is_video {
                true => format!("/{}/{}", name.title, name.representation),
                false => format!("/{}", name.title),
            };
            let content = Content::new(label, chunks).requested_by(requesters.iter().map(id));
            let catalogue = self.contents.catalogue.as_ref();
            instance.add_content(match catalogue.map(|c| &c[name.title as usize]) {
                Some(file) => {
                    let cost = |(node, _)| file.cache_costs.get(node).copied().unwrap_or(0.0);
                    let content = content.served_by([id(&file.server)]);
                    content.cache_costs(self.members().map(cost))
                }
                None => content
                    .served_by(self.sources.iter().map(id))
                    .cache_cost(self.contents.cache_cost),
            })?;
        }
        Ok(instance)
    }
}
