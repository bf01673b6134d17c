//! A few nodes whose packets the test carries, drops and delays one by one.
//!
//! Time passes only in [`Network::wait`]. So a download that ends without it has needed no timer.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use netcod_core::apps::{Job, Report};
use netcod_core::registry::{Description, Registry, Settings, Site};
use netcod_core::transport::{Answered, Lost, Transport};
use netcod_core::wire::Codec;
use netcod_core::*;

/// The default lifetime of an Interest.
pub const LIFETIME_MS: u64 = 1000;

/// Runs `test` twice: with packets handed over as they are, and with each one encoded and decoded.
pub fn in_memory_and_as_bytes(set: impl Fn(&mut Protocol), test: impl Fn(&mut Network)) {
    let mut protocol = Protocol::default();
    protocol.packet_size = 16;
    set(&mut protocol);
    for codec in [None, Some(Codec::new(protocol, Codec::DEFAULT_PREFIX))] {
        test(&mut Network {
            content: Content::new(protocol),
            codec,
            now: Time::ZERO,
            nodes: Vec::new(),
            transport_logs: Vec::new(),
            next_hops: Vec::new(),
            listeners: BTreeMap::new(),
            sent: Vec::new(),
            full_queues: Vec::new(),
            dropped: Vec::new(),
        });
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Interest,
    Data,
    Nack(Nack),
}

/// A packet that has left its sender. To lose it, never pass it to [`Network::carry`].
#[derive(Clone, Debug)]
pub struct InFlight {
    pub packet: Packet,
    receivers: Vec<(NodeId, FaceId)>,
}

impl InFlight {
    pub fn kind(&self) -> Kind {
        match (&self.packet, self.packet.nack()) {
            (_, Some(reason)) => Kind::Nack(reason),
            (Packet::Interest(_), None) => Kind::Interest,
            (Packet::Data(_), None) => Kind::Data,
        }
    }

    /// The number of the Interest that it is, answers or returns.
    pub fn id(&self) -> u64 {
        match &self.packet {
            Packet::Interest(interest) => interest.id,
            Packet::Data(data) => data.id,
        }
    }

    pub fn reaches(&self, node: NodeId) -> bool {
        self.receivers.iter().any(|&(receiver, _)| receiver == node)
    }

    /// The same packet on a medium, where `node` fails to hear it.
    pub fn missed_by(&self, node: NodeId) -> Self {
        let mut copy = self.clone();
        copy.receivers.retain(|&(receiver, _)| receiver != node);
        copy
    }
}

/// What a client's transport has been told.
#[derive(Debug, Default, PartialEq)]
pub struct TransportLog {
    pub innovative: usize,
    pub repaired: usize,
    /// For each lost Interest, its Nack, or `None` if it expired.
    pub losses: Vec<Option<Nack>>,
}

/// A fixed window that logs what it is told.
struct Logging {
    window: u32,
    log: Arc<Mutex<TransportLog>>,
}

impl Transport for Logging {
    fn window(&self) -> u32 {
        self.window
    }

    fn on_data(&mut self, answered: &Answered) {
        let mut log = self.log.lock().unwrap();
        log.innovative += usize::from(answered.is_innovative);
        log.repaired += usize::from(answered.was_repaired);
    }

    fn on_loss(&mut self, lost: &Lost) {
        self.log.lock().unwrap().losses.push(lost.nack);
    }
}

pub struct Network {
    content: Rc<Content>,
    codec: Option<Codec>,
    now: Time,
    nodes: Vec<Node>,
    transport_logs: Vec<Arc<Mutex<TransportLog>>>,
    next_hops: Vec<Vec<FaceId>>,
    /// Who receives what a node sends on a face.
    listeners: BTreeMap<(NodeId, FaceId), Vec<(NodeId, FaceId)>>,
    /// By node: what it has sent, and the test has not yet taken.
    sent: Vec<Vec<InFlight>>,
    full_queues: Vec<(NodeId, NodeId)>,
    dropped: Vec<InFlight>,
}

/// Building the network.
impl Network {
    /// A client, or a router with no store.
    pub fn add_node(&mut self) -> NodeId {
        self.add(StoreManager::none())
    }

    pub fn add_source(&mut self) -> NodeId {
        let source = self.add_node();
        self.node(source).start_source(None);
        source
    }

    /// A router that caches every packet, and has room for all of them.
    pub fn add_caching_router(&mut self) -> NodeId {
        let policy = Registry::builtin().choose("lce-lru").unwrap();
        let store = policy.build(&Settings::new(), Site::new(1000, 1, 0));
        self.add(store.unwrap())
    }

    fn add(&mut self, store: StoreManager) -> NodeId {
        let number = self.nodes.len();
        let node = Node::new(self.content.clone(), store, 1, number as u32);
        self.nodes.push(node);
        self.transport_logs.push(Arc::default());
        self.next_hops.push(Vec::new());
        self.sent.push(Vec::new());
        NodeId(number)
    }

    /// Links each node to the next, which becomes one of its next hops.
    pub fn chain(&mut self, nodes: &[NodeId]) {
        for pair in nodes.windows(2) {
            self.join(Node::add_face, &pair[..1], pair[1]);
        }
    }

    /// Puts the nodes on one medium, which `server` serves. Returns the face of each, the server's last.
    pub fn medium(&mut self, others: &[NodeId], server: NodeId) -> Vec<FaceId> {
        let faces = self.join(Node::add_shared_face, others, server);
        self.node(server).set_serving(faces[others.len()], true);
        faces
    }

    /// Gives all the nodes a face on one channel, and makes that a next hop of those `downstream`.
    /// Returns the face of each, that of `upstream` last.
    pub fn join(
        &mut self,
        add_face: fn(&mut Node) -> FaceId,
        downstream: &[NodeId],
        upstream: NodeId,
    ) -> Vec<FaceId> {
        let nodes = downstream.iter().chain([&upstream]);
        let ends: Vec<_> = nodes.map(|&id| (id, add_face(self.node(id)))).collect();
        for &end @ (id, face) in &ends {
            let others = ends.iter().copied().filter(|&other| other != end);
            self.listeners.insert(end, others.collect());
            if id != upstream {
                self.next_hops[id.0].push(face);
                self.nodes[id.0].set_next_hops(&self.next_hops[id.0]);
            }
        }
        ends.into_iter().map(|(_, face)| face).collect()
    }
}

/// Driving it.
impl Network {
    /// Starts a download that asks for all its packets at once.
    pub fn fetch(&mut self, client: NodeId, title: u32, packets: u32) {
        self.fetch_with_window(client, title, packets, packets);
    }

    pub fn fetch_with_window(&mut self, client: NodeId, title: u32, packets: u32, window: u32) {
        let log = self.transport_logs[client.0].clone();
        let transport = Description::transport("logging", "", move |_| Logging {
            window,
            log: log.clone(),
        });
        let job = Job::fetch(title, packets).with_transport(transport.with_defaults());
        self.call(client, |node, now| node.start_job(now, job).unwrap());
    }

    pub fn stop_downloads(&mut self, client: NodeId) {
        self.call(client, |node, now| node.stop_jobs(now, 0));
    }

    /// Until [`Self::free_queues`], all that `node` sends towards `neighbour` meets a full queue.
    pub fn fill_queue(&mut self, node: NodeId, neighbour: NodeId) {
        self.full_queues.push((node, neighbour));
    }

    /// Returns the packets that the full queues have dropped.
    pub fn free_queues(&mut self) -> Vec<InFlight> {
        self.full_queues.clear();
        std::mem::take(&mut self.dropped)
    }

    /// Hands a node an event. As a host must, it then drains the node before the next.
    fn call(&mut self, id: NodeId, event: impl FnOnce(&mut Node, Time)) {
        let node = &mut self.nodes[id.0];
        event(node, self.now);
        while let Some((face, packet)) = node.poll_transmit() {
            let receivers = self.listeners[&(id, face)].clone();
            let flight = InFlight { packet, receivers };
            let is_met = |&(from, to): &_| from == id && flight.reaches(to);
            if self.full_queues.iter().any(is_met) {
                node.handle_queue_full(self.now, face, flight.packet.clone());
                self.dropped.push(flight);
            } else {
                self.sent[id.0].push(flight);
            }
        }
    }

    /// All that `sender` has sent since the last call.
    pub fn take(&mut self, sender: NodeId) -> Vec<InFlight> {
        std::mem::take(&mut self.sent[sender.0])
    }

    /// Asserts that `sender` has sent packets of just these kinds, in this order, and takes them.
    #[track_caller]
    pub fn expect<const N: usize>(&mut self, sender: NodeId, expected: [Kind; N]) -> [InFlight; N] {
        let sent = self.take(sender);
        assert_eq!(kinds(&sent), expected);
        sent.try_into().unwrap()
    }

    #[track_caller]
    pub fn expect_silence(&mut self, sender: NodeId) {
        self.expect(sender, []);
    }

    /// Hands the packets to their receivers, in order.
    pub fn carry<'a>(&mut self, flights: impl IntoIterator<Item = &'a InFlight>) {
        for flight in flights {
            let mut packet = flight.packet.clone();
            if let Some(codec) = &self.codec {
                let mut bytes = Vec::new();
                codec.encode(&packet, &mut bytes);
                packet = codec.decode(&bytes).unwrap();
            }
            for &(receiver, face) in &flight.receivers {
                self.call(receiver, |node, now| match packet.clone() {
                    Packet::Interest(interest) => node.handle_interest(now, face, interest),
                    Packet::Data(data) => node.handle_data(now, face, data),
                });
            }
        }
    }

    /// [`Self::expect`], and then [`Self::carry`].
    #[track_caller]
    pub fn pass<const N: usize>(&mut self, sender: NodeId, expected: [Kind; N]) -> [InFlight; N] {
        let sent = self.expect(sender, expected);
        self.carry(&sent);
        sent
    }

    /// Carries every packet until no node has more to send. Returns all that it carried.
    #[track_caller]
    pub fn settle(&mut self) -> Vec<InFlight> {
        let mut carried = Vec::new();
        for _ in 0..1000 {
            let senders = (0..self.nodes.len()).map(NodeId);
            let sent: Vec<_> = senders.flat_map(|sender| self.take(sender)).collect();
            if sent.is_empty() {
                return carried;
            }
            self.carry(&sent);
            carried.extend(sent);
        }
        panic!("the nodes never stop sending");
    }

    /// Lets time pass, and fires each node's timer whenever it asks. Carries nothing.
    pub fn wait(&mut self, millis: u64) {
        let end = self.now + Time::from_millis(millis);
        let start = self.now;
        for id in (0..self.nodes.len()).map(NodeId) {
            self.now = start;
            while let Some(at) = self.node(id).poll_timeout().filter(|&at| at <= end) {
                self.now = self.now.max(at);
                self.call(id, Node::handle_timeout);
            }
        }
        self.now = end;
    }
}

/// Looking at it.
impl Network {
    pub fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0]
    }

    pub fn counters(&self, id: NodeId) -> Counters {
        *self.nodes[id.0].counters()
    }

    /// The downloads that have ended since the last call. Asserts that each has the source's bytes.
    #[track_caller]
    pub fn take_deliveries(&mut self, client: NodeId) -> usize {
        let mut deliveries = 0;
        while let Some(Report::Delivered(file)) = self.node(client).poll_report() {
            assert_eq!(file.verified, Some(true));
            deliveries += 1;
        }
        deliveries
    }

    /// What the client's transports have been told since the last call.
    pub fn take_log(&mut self, client: NodeId) -> TransportLog {
        std::mem::take(&mut self.transport_logs[client.0].lock().unwrap())
    }
}

pub fn kinds(flights: &[InFlight]) -> Vec<Kind> {
    flights.iter().map(InFlight::kind).collect()
}
