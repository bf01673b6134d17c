//! A network's nodes, and the channels that join them: links and shared media.

use netcod_core::FaceId;
use netcod_input::Topology;

/// Metrics are kept in millionths, so that equal paths compare equal.
pub(super) const METRIC_SCALE: f64 = 1e6;

/// Where a node meets a channel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    /// The channel's number. A scenario's media are numbered after its links.
    pub link: usize,
    /// The other end of a link. On a medium, these two name the port itself.
    pub peer: usize,
    pub peer_face: FaceId,
    /// The channel's number among the media, if it is one.
    pub medium: Option<u32>,
    /// Its number among all ports, from 1, as ns-3 gives out addresses.
    pub device: u32,
}

/// Nodes and channels. Channels, and each node's faces, are numbered in the order of their adding.
#[derive(Clone, Default)]
pub struct Graph {
    /// By node, and then by face.
    pub(crate) ports: Vec<Vec<Port>>,
    /// Each medium's nodes, and their faces on it.
    pub(crate) media: Vec<Vec<(usize, FaceId)>>,
    /// By channel.
    pub(super) metrics: Vec<u64>,
    /// By channel: how many failures the routes know of.
    pub(crate) failures: Vec<u32>,
    devices: u32,
}

impl Graph {
    pub(crate) fn new(topology: &Topology) -> Self {
        let mut graph = Self::of_channels(topology.nodes.len(), []);
        for link in &topology.links {
            graph.add_link([link.a, link.b], link.metric);
        }
        graph
    }

    /// A network as ns-3 has it. Each channel lists its nodes, and is a link if they are two.
    pub fn of_channels(nodes: usize, channels: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let mut graph = Self::default();
        graph.ports.resize(nodes, Vec::new());
        for members in channels {
            match members[..] {
                [a, b] => graph.add_link([a, b], 1.0),
                _ => graph.add_medium(&members),
            }
        }
        graph
    }

    fn add_link(&mut self, [a, b]: [usize; 2], metric: f64) {
        let ends = [self.next_face(a), self.next_face(b)];
        self.add_channel([(a, ends[1]), (b, ends[0])], None, metric);
    }

    /// Joins `nodes` by a medium, which counts as a link of metric 1 between any two.
    pub(crate) fn add_medium(&mut self, nodes: &[usize]) {
        let members = Vec::from_iter(nodes.iter().map(|&node| self.next_face(node)));
        let ports = members.iter().map(|&member| (member.0, member));
        self.add_channel(ports, Some(self.media.len() as u32), 1.0);
        self.media.push(members);
    }

    fn next_face(&self, node: usize) -> (usize, FaceId) {
        (node, FaceId(self.degree(node) as u32))
    }

    /// `ports` gives each node on the channel, with its peer and the peer's face.
    fn add_channel(
        &mut self,
        ports: impl IntoIterator<Item = (usize, (usize, FaceId))>,
        medium: Option<u32>,
        metric: f64,
    ) {
        for (node, (peer, peer_face)) in ports {
            self.devices += 1;
            self.ports[node].push(Port {
                link: self.metrics.len(),
                peer,
                peer_face,
                medium,
                device: self.devices,
            });
        }
        self.metrics.push((metric * METRIC_SCALE).round() as u64);
        self.failures.push(0);
    }

    /// The nodes that hear what is sent from `port`.
    pub(crate) fn peers(&self, port: &Port) -> impl Iterator<Item = usize> {
        let members = port.medium.map_or(&[][..], |m| &self.media[m as usize]);
        let others = members.iter().map(|m| m.0).filter(|&n| n != port.peer);
        others.chain(port.medium.is_none().then_some(port.peer))
    }

    pub(crate) fn degree(&self, node: usize) -> usize {
        self.ports[node].len()
    }

    pub(super) fn is_up(&self, port: &Port) -> bool {
        self.failures[port.link] == 0
    }

    pub(crate) fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.ports[node].iter().flat_map(|port| self.peers(port))
    }
}
