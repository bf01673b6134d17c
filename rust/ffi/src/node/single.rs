//! One node and its apps, in a network that the user has built.

mod clients;
mod ports;
mod sources;

use std::collections::VecDeque;

use cxx::UniquePtr;
use netcod_core::hosting::{Endpoint, NameTable};
use netcod_core::wire::Codec;
use netcod_core::{Content, FaceId, Node, Packet, Time, coding};
use netcod_input::{Error, Result};
use netcod_sim::{Action, Timer};

use self::ports::Port;
use super::attributes::FORWARDER;
use super::bridge::{ClientReport, NodeCounters, NodeSettings, PolicyHooks, StoreSettings};
use super::limits::LinkMeter;
use super::reports::LastReport;
use super::store;
use crate::driver::{Driver, Envelope, Nodes, Polled, StepKind};
use crate::ndnlp;

pub(crate) type CodedNode = Driver<SingleNode>;

pub(crate) struct SingleNode {
    pub(super) endpoint: Endpoint,
    name: String,
    settings: StoreSettings,
    codec: Codec,
    ports: Vec<Port>,
    port_of_face: Vec<u32>,
    now: Time,
    report: LastReport,
    /// Those that the user has yet to see.
    warnings: VecDeque<String>,
    // The rest tells what limited the run.
    pub(super) links: LinkMeter,
    pub(super) most_next_hops: usize,
    pub(super) could_adapt: bool,
    pub(super) asks_on_medium: bool,
}

pub(super) fn new_coded_node(
    given: &NodeSettings,
    policy: UniquePtr<PolicyHooks>,
) -> Box<CodedNode> {
    Driver::new(|| {
        coding::check_kernel_request().map_err(Error::new)?;
        let store = &given.store;
        let (settings, manager) = store::build(FORWARDER, store, policy)?;
        let protocol = settings.protocol();
        let prefixes = given.prefixes.iter().map(|name| name.components.clone());
        let content = Content::with_names(protocol, NameTable::new(prefixes.collect()));
        let mut node = Node::new(content, manager, store.seed, store.node);
        node.set_strategy(settings.strategy());
        let setting = format!("{FORWARDER}::PacketSize");
        Ok(SingleNode {
            endpoint: Endpoint::new(node),
            name: given.name.clone(),
            settings: store.clone(),
            codec: ndnlp::fit(Codec::new(protocol, &[]), &protocol, &setting)?,
            ports: Vec::new(),
            port_of_face: Vec::new(),
            now: Time::ZERO,
            report: LastReport::default(),
            warnings: settings.warnings.iter().map(ToString::to_string).collect(),
            links: LinkMeter::default(),
            most_next_hops: 0,
            could_adapt: false,
            asks_on_medium: false,
        })
    })
}

impl CodedNode {
    pub(super) fn describe_payloads(&self) -> String {
        self.nodes.read(|single| {
            let protocol = single.content().protocol();
            let payload = ["coefficients", "real"][usize::from(protocol.real_payloads)];
            format!("PacketSize={} and Payload={payload}", protocol.packet_size)
        })
    }

    pub(super) fn report(&self) -> ClientReport {
        self.nodes.read(|single| single.report.fields.clone())
    }

    pub(super) fn take_fetched(&mut self) -> Vec<u8> {
        (self.nodes).change(|single| std::mem::take(&mut single.report.bytes))
    }

    pub(super) fn take_warning(&mut self) -> String {
        (self.nodes).change(|single| single.warnings.pop_front().unwrap_or_default())
    }

    pub(super) fn counters(&self) -> NodeCounters {
        self.nodes.read(|single| {
            let node = &single.endpoint.node;
            let counters = node.counters();
            NodeCounters {
                interests_received: counters.interests_received,
                interests_sent: counters.interests_sent,
                interests_expired: counters.interests_expired,
                store_hits: counters.store_hits,
                store_misses: counters.store_misses,
                aggregated: counters.aggregated,
                data_received: counters.data_received,
                data_sent: counters.data_sent,
                malformed: counters.malformed,
                occupancy: node.manager().store().occupancy() as u64,
                pit_size: node.pit_size() as u64,
            }
        })
    }

    fn at(&mut self, now_ns: u64, action: impl FnOnce(&mut SingleNode) -> Result<()>) {
        self.nodes.with(|single| {
            single.now = Time::from_nanos(now_ns);
            action(single)
        });
    }
}

impl SingleNode {
    fn content(&self) -> &Content {
        self.endpoint.node.content()
    }
}

impl Nodes for SingleNode {
    fn node_mut(&mut self, _: usize) -> &mut Node {
        &mut self.endpoint.node
    }

    /// ns-3's clock is signed.
    fn is_running_at(&self, at: Time) -> bool {
        i64::try_from(at.as_nanos()).is_ok()
    }

    fn wire(&self) -> (&Codec, &Content) {
        (&self.codec, self.content())
    }

    fn port_of(&self, face: FaceId) -> u32 {
        self.port_of_face[face.0 as usize]
    }

    fn handle_packet(&mut self, now: Time, from: Envelope, packet: Packet) {
        self.now = now;
        let face = self.face_of(from.port, from.prefix);
        let bytes = self.content().protocol().wire_size(&packet);
        self.links.count_received(now, face, bytes);
        self.endpoint.handle_packet(now, face, packet);
    }

    fn handle_queue_full(&mut self, _: usize, face: FaceId, packet: Packet) {
        self.endpoint.node.handle_queue_full(self.now, face, packet);
    }

    fn handle_timer(&mut self, now: Time, _: Timer) -> Result<()> {
        self.now = now;
        self.endpoint.handle_timer(now).map_err(Error::new)
    }

    fn poll(&mut self) -> Result<Polled> {
        let node = &mut self.endpoint.node;
        if let Some((face, packet)) = node.poll_transmit() {
            let bytes = node.content().protocol().wire_size(&packet);
            self.links.count_sent(self.now, face, bytes);
            return Ok(Polled::Action(Action::Send {
                node: 0,
                face,
                packet,
            }));
        }
        while let Some(report) = node.poll_report() {
            let names = node.content().names();
            if let Some(kind) = self.report.replace(report, self.now, &self.name, &names) {
                return Ok(Polled::Step(kind));
            }
        }
        if !self.warnings.is_empty() {
            return Ok(Polled::Step(StepKind::Warn));
        }
        let wake = self.endpoint.poll_wake(self.now, Time::MAX);
        if let Some(fault) = self.endpoint.node.fault() {
            return Err(Error::failure(format!("{fault} (node {})", self.name)));
        }
        Ok(match wake {
            Some(at) => Polled::Action(Action::Wake {
                timer: Timer(0),
                at,
            }),
            None => Polled::Step(StepKind::Idle),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::bridge::{AttributeValue, ClientSettings, EncodedName, FarEnd, NextHop};
    use super::*;

    /// A node that codes /a and /b.
    fn node(number: u32) -> Box<CodedNode> {
        let prefix = |name| EncodedName {
            components: vec![8, 1, name],
        };
        let store = StoreSettings {
            attributes: Vec::new(),
            centrality: 0.0,
            seed: 1,
            node: number,
        };
        let (name, prefixes) = (number.to_string(), vec![prefix(b'a'), prefix(b'b')]);
        new_coded_node(
            &NodeSettings {
                store,
                name,
                prefixes,
            },
            UniquePtr::null(),
        )
    }

    #[test]
    fn a_file_comes_as_bytes_on_the_port_of_its_prefix_and_the_journal_names_that_port() {
        let mut nodes = [node(0), node(1)];
        for node in &mut nodes {
            // The first port needs two faces, so the second port's face has another number than it.
            node.add_port(&[FarEnd::Coded, FarEnd::Plain], 0);
            node.set_routes(1, &[NextHop { port: 0, cost: 1 }], &[]);
            node.add_port(&[FarEnd::Coded; 2], 0);
        }
        nodes[0].set_routes(1, &[NextHop { port: 1, cost: 1 }], &[]);
        nodes[0].keep_journal(0);
        nodes[1].set_source(1, true);
        let packets = AttributeValue {
            name: "Packets".to_owned(),
            text: "30".to_owned(),
            number: 0.0,
        };
        let class_name = "ns3::NetcodFileClient".to_owned();
        let client = ClientSettings {
            class_name,
            prefix: 1,
            first_title: 7,
            attributes: vec![packets],
        };
        nodes[0].start_client(0, 5, &client);
        let now = nodes[0].poll().at_ns;
        nodes[0].handle_timer(now, 0);

        let (mut reports, mut upstream, mut idle, mut turn) = (Vec::new(), Vec::new(), 0, 0);
        while idle < 2 {
            let step = nodes[turn].poll();
            idle = if step.kind == StepKind::Idle {
                idle + 1
            } else {
                0
            };
            match step.kind {
                StepKind::Send => {
                    assert_eq!(step.envelope.port, 1);
                    let (from, bytes) = (
                        Envelope {
                            prefix: 1,
                            ..step.envelope
                        },
                        nodes[turn].packet().to_vec(),
                    );
                    nodes[1 - turn].handle_packet(now, from, &bytes);
                }
                StepKind::Note => upstream.extend(nodes[turn].note().upstream),
                StepKind::Delivered => reports.push(nodes[turn].report()),
                StepKind::Stop => panic!("{}", nodes[turn].failure().message),
                StepKind::Idle => turn = 1 - turn,
                _ => {}
            }
        }
        let reports = Vec::from_iter(reports.iter().map(|r| (r.client, r.title, r.verified)));
        assert_eq!(reports, [(5, 7, true)]);
        assert_eq!(upstream, vec![1; nodes[1].counters().data_sent as usize]);

        nodes[0].handle_packet(now, Envelope::default(), b"no packet");
        assert_eq!(nodes.map(|node| node.counters().malformed), [1, 0]);
    }
}
