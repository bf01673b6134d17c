//! What every C++ host does with its nodes: it hands in bytes and wake-ups, and polls for steps.
//!
//! A scenario's run and a single ndnSIM node are both [`Nodes`]. `cpp/ns3-common/pump.h` is the C++
//! side of this file.

use netcod_core::hosting::Note as JournalEntry;
use netcod_core::wire::Codec;
use netcod_core::{Content, FaceId, Node, Packet, Time};
use netcod_input::{Error, Result};
use netcod_sim::{Action, Timer};

use self::bridge::NoteKind;
pub(crate) use self::bridge::{Envelope, Failure, Note, Step, StepKind};
use crate::guard::Guarded;
use crate::ndnlp::{self, framing as ndnlp_framing};

#[cxx::bridge(namespace = "netcod::ffi")]
mod bridge {
    /// Where a packet arrives or leaves, and what its link header says.
    #[derive(Clone, Copy, Default)]
    struct Envelope {
        /// Its number in the scenario; 0 for a single node.
        node: u32,
        /// The node's link or medium, counted from 0.
        port: u32,
        /// On arrival at a node with several prefixes: the one that it came under.
        prefix: u32,
        /// Whether it is an Interest behind NDNLP's Nack header, and that header's reason.
        is_nack: bool,
        reason: u32,
    }

    enum StepKind {
        /// Nothing more until the next event.
        Idle,
        /// The nodes have failed, or their run is over.
        Stop,
        /// Send `packet()`, an Interest or Data element, as `envelope` says.
        Send,
        /// Call `handle_timer` with `timer` at `at_ns`. A wake-up is never cancelled.
        Wake,
        /// `note()` is an entry in the journal of the `envelope`'s node.
        Note,
        /// `report()` tells of a segment or file that was decoded. Only a single node gives this
        /// step and those after it.
        Delivered,
        /// `report()` tells of a segment that began to play.
        Played,
        /// `report()` tells of a fetch that has ended, and `take_fetched()` gives its bytes.
        Fetched,
        /// Show the user `take_warning()`.
        Warn,
    }

    /// The next thing for the host to do.
    struct Step {
        kind: StepKind,
        envelope: Envelope,
        timer: u32,
        at_ns: u64,
    }

    #[derive(Default)]
    enum NoteKind {
        /// Data has answered some Interests.
        #[default]
        Satisfied,
        TimedOut,
        /// A client has got a packet that it needed.
        Delay,
    }

    /// What ndnSIM's stock tracers need to know of some Interests.
    #[derive(Default)]
    struct Note {
        kind: NoteKind,
        /// The port that an Interest had been sent on, if any.
        upstream: Vec<u32>,
        /// The ports of the neighbours that had asked.
        downstream: Vec<u32>,
        client: u32,
        full_ns: u64,
        last_ns: u64,
        tries: u32,
        hops: u8,
    }

    struct Failure {
        /// 0 if there is none, 2 for bad input, else 1.
        exit_code: u8,
        message: String,
    }

    extern "Rust" {
        /// The bytes that ndnSIM's link layers add to a packet of this size.
        fn ndnlp_framing(size: u32) -> u32;
    }
}

/// What [`Nodes`] want done next.
pub(crate) enum Polled {
    Action(Action),
    /// A step that has no fields.
    Step(StepKind),
}

/// One node or many, which deal in packets.
pub(crate) trait Nodes {
    fn node_mut(&mut self, node: usize) -> &mut Node;
    /// Packets and wake-ups at any other time are dropped.
    fn is_running_at(&self, at: Time) -> bool;
    /// How to read and write packets: the codec, and the content that has the name table.
    fn wire(&self) -> (&Codec, &Content);
    fn port_of(&self, face: FaceId) -> u32;
    fn handle_packet(&mut self, now: Time, from: Envelope, packet: Packet);
    fn handle_queue_full(&mut self, node: usize, face: FaceId, packet: Packet);
    fn handle_timer(&mut self, now: Time, timer: Timer) -> Result<()>;
    fn poll(&mut self) -> Result<Polled>;
}

/// [`Nodes`] as C++ drives them. After a failure all calls do nothing, and `poll` gives `Stop`.
pub(crate) struct Driver<N> {
    pub nodes: Guarded<N>,
    /// The last packet sent, and its bytes.
    sent: Option<(usize, FaceId, Packet)>,
    bytes: Vec<u8>,
    note: Note,
    /// The node of the last event. A node's timer bears its number.
    active: usize,
    /// By node.
    has_journal: Vec<bool>,
}

impl<N: Nodes> Driver<N> {
    pub fn new(make: impl FnOnce() -> Result<N>) -> Box<Self> {
        Box::new(Self {
            nodes: Guarded::new(make),
            sent: None,
            bytes: Vec::new(),
            note: Note::default(),
            active: 0,
            has_journal: Vec::new(),
        })
    }

    /// Anything but a whole Interest or Data element is dropped and counted.
    pub fn handle_packet(&mut self, now_ns: u64, from: Envelope, bytes: &[u8]) {
        let now = Time::from_nanos(now_ns);
        self.active = from.node as usize;
        self.nodes.with(|nodes| {
            let (codec, content) = nodes.wire();
            let packet = codec.read(&mut content.names(), bytes);
            match packet.map_err(Error::new)? {
                _ if !nodes.is_running_at(now) => {}
                Some(packet) => nodes.handle_packet(now, from, ndnlp::unwrap(from, packet)),
                None => nodes.node_mut(self.active).handle_malformed(),
            }
            Ok(())
        });
    }

    /// The packet of the last `Send` did not fit in its queue. Call this before the next `poll`.
    pub fn handle_queue_full(&mut self) {
        if let Some((node, face, packet)) = self.sent.take() {
            (self.nodes).change(|nodes| nodes.handle_queue_full(node, face, packet));
        }
    }

    pub fn handle_timer(&mut self, now_ns: u64, timer: u32) {
        self.active = timer as usize;
        (self.nodes).with(|nodes| nodes.handle_timer(Time::from_nanos(now_ns), Timer(timer)));
    }

    /// From now on, each of the node's events ends with its `Note` steps.
    pub fn keep_journal(&mut self, node: u32) {
        let (node, known) = (node as usize, self.has_journal.len());
        self.has_journal.resize(known.max(node + 1), false);
        if !std::mem::replace(&mut self.has_journal[node], true) {
            (self.nodes).change(|nodes| nodes.node_mut(node).keep_journal());
        }
    }

    pub fn poll(&mut self) -> Step {
        let mut step = Step {
            kind: StepKind::Stop,
            envelope: Envelope::default(),
            timer: 0,
            at_ns: 0,
        };
        let kind = self.nodes.with(|nodes| {
            loop {
                match nodes.poll()? {
                    Polled::Action(Action::Send { node, face, packet }) => {
                        let (codec, content) = nodes.wire();
                        codec.write(&content.names(), &packet, &mut self.bytes);
                        step.envelope = ndnlp::envelope(node as u32, nodes.port_of(face), &packet);
                        self.sent = Some((node, face, packet));
                        return Ok(StepKind::Send);
                    }
                    Polled::Action(Action::Wake { at, .. }) if !nodes.is_running_at(at) => {}
                    Polled::Action(Action::Wake { timer, at }) => {
                        (step.timer, step.at_ns) = (timer.0, at.as_nanos());
                        return Ok(StepKind::Wake);
                    }
                    Polled::Step(kind) => {
                        if matches!(kind, StepKind::Idle | StepKind::Stop)
                            && self.has_journal.get(self.active) == Some(&true)
                            && let Some(entry) = nodes.node_mut(self.active).poll_note()
                        {
                            step.envelope.node = self.active as u32;
                            self.note = Note::new(entry, nodes);
                            return Ok(StepKind::Note);
                        }
                        return Ok(kind);
                    }
                }
            }
        });
        step.kind = kind.unwrap_or(StepKind::Stop);
        step
    }

    pub fn packet(&self) -> &[u8] {
        &self.bytes
    }

    pub fn note(&mut self) -> Note {
        std::mem::take(&mut self.note)
    }

    pub fn failure(&self) -> Failure {
        self.nodes.failure().into()
    }
}

impl Note {
    fn new(entry: JournalEntry, nodes: &impl Nodes) -> Self {
        let ports = |faces: &[FaceId]| {
            let links = faces.iter().filter(|face| !face.is_app());
            links.map(|&face| nodes.port_of(face)).collect()
        };
        match entry {
            JournalEntry::Settled(settled) => Self {
                kind: match settled.is_satisfied {
                    true => NoteKind::Satisfied,
                    false => NoteKind::TimedOut,
                },
                upstream: ports(settled.upstream.as_slice()),
                downstream: ports(&settled.downstream),
                ..Self::default()
            },
            JournalEntry::Delay(delay) => Self {
                kind: NoteKind::Delay,
                client: delay.tag,
                full_ns: delay.full.as_nanos(),
                last_ns: delay.last.as_nanos(),
                tries: delay.tries,
                hops: delay.hops,
                ..Self::default()
            },
        }
    }
}

impl From<Option<&Error>> for Failure {
    fn from(error: Option<&Error>) -> Self {
        Self {
            exit_code: error.map_or(0, Error::exit_code),
            message: error.map(ToString::to_string).unwrap_or_default(),
        }
    }
}
