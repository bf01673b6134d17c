//! One node and its apps, with packets as bytes.

mod sources;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::iter::Peekable;
use std::rc::Rc;

use cxx::UniquePtr;
use netcod_core::apps::Job;
use netcod_core::wire::Codec;
use netcod_core::{Content, FaceId, Node, ObjectId, Packet, Route, Time, coding};
use netcod_input::{Error, Result};
use netcod_sim::limits::Evidence;
use netcod_sim::standalone::Standalone;

use self::sources::Served;
use super::attributes::{self, FORWARDER};
use super::bridge::{
    AttributeValue, ClientReport, ClientSettings, Failure, Flight, FrameSizes, NextHop, Order,
    PolicyHooks, Reach, RouterSettings, Step, StepKind, Totals,
};
use super::limits::LinkMeter;
use super::names::{Group, Names};
use super::reports::Held;
use super::store;
use crate::guard::Guarded;
use crate::journal::{self, Note};
use crate::nack;

pub(crate) struct Router(Guarded<State>);

struct State {
    node: Node,
    codec: Codec,
    names: Rc<RefCell<Names>>,
    served: Served,
    name: String,
    seed: u64,
    number: u32,
    /// The forwarder's attributes that its apps need too.
    shared: Vec<AttributeValue>,
    clients: Vec<Client>,
    now: Time,
    /// The earliest wake-up that the host holds.
    armed: Time,
    packet: Vec<u8>,
    last_sent: Option<(FaceId, Packet)>,
    links: LinkMeter,
    next_hops: usize,
    could_adapt: bool,
    held: Held,
    warnings: VecDeque<String>,
    warning: String,
}

struct Client {
    tag: u32,
    prefix: u32,
    started: Time,
    jobs: Peekable<Box<dyn Iterator<Item = (Time, Job)>>>,
}

impl Client {
    fn next_job(&mut self) -> Option<Time> {
        self.jobs.peek().map(|&(after, _)| self.started + after)
    }
}

pub(super) fn new_router(given: &RouterSettings, policy: UniquePtr<PolicyHooks>) -> Box<Router> {
    Box::new(Router(Guarded::new(|| {
        coding::check_kernel_request().map_err(Error::new)?;
        let store = &given.store;
        let (settings, manager) = store::build(FORWARDER, store, policy)?;
        let protocol = settings.protocol();
        let mut node = Node::new(Content::new(protocol), manager, store.seed, store.node);
        node.set_strategy(settings.strategy());
        let prefixes = given
            .prefixes
            .iter()
            .map(|prefix| prefix.components.clone());
        let names = Rc::new(RefCell::new(Names::new(prefixes.collect())));
        let shared = names.clone();
        node.group_titles(Rc::new(move |title| shared.borrow().group(title).number()));
        Ok(State {
            node,
            codec: Codec::new(protocol, &[]),
            names,
            served: Served::default(),
            name: given.name.clone(),
            seed: store.seed,
            number: store.node,
            shared: store
                .attributes
                .iter()
                .filter(|a| ["Profile", "PacketSize"].contains(&&*a.name))
                .cloned()
                .collect(),
            clients: Vec::new(),
            now: Time::ZERO,
            armed: Time::MAX,
            packet: Vec::new(),
            last_sent: None,
            links: LinkMeter::default(),
            next_hops: 0,
            could_adapt: false,
            held: Held::default(),
            warnings: settings.warnings.iter().map(ToString::to_string).collect(),
            warning: String::new(),
        })
    })))
}

impl Router {
    pub(super) fn frame_sizes(&self) -> FrameSizes {
        let protocol = self.0.get().map(|state| state.node.content().protocol());
        protocol.map_or_else(FrameSizes::default, |protocol| FrameSizes {
            interest: protocol.interest_size,
            data: protocol.data_size(),
            payload: protocol.packet_size,
            is_real: protocol.real_payloads,
        })
    }

    pub(super) fn set_framing(&mut self, interest: u32, data: u32) {
        self.0.with(|state| {
            state.codec = state.codec.clone().with_framing(interest, data);
            Ok(())
        });
    }

    pub(super) fn add_face(&mut self, reach: Reach, bits_per_second: u64) {
        self.0.with(|state| {
            state.links.add_face(bits_per_second);
            Ok(match reach {
                Reach::Direct => state.node.add_face(),
                Reach::Shared => state.node.add_shared_face(),
                _ => state.node.add_indirect_face(),
            })
        });
    }

    pub(super) fn set_serving(&mut self, face: u32, serves: bool) {
        self.0.with(|state| {
            state.node.set_serving(FaceId(face), serves);
            Ok(())
        });
    }

    pub(super) fn remove_face(&mut self, now_ns: u64, face: u32) {
        self.at(now_ns, |state| {
            state.node.remove_face(state.now, FaceId(face));
            Ok(())
        });
    }

    pub(super) fn set_next_hops(&mut self, prefix: u32, hops: &[NextHop]) {
        self.0.with(|state| {
            state.next_hops = state.next_hops.max(hops.len());
            let route = |hop: &NextHop| Route::new(FaceId(hop.face), hop.cost as f64);
            let routes = Vec::from_iter(hops.iter().map(route));
            match prefix {
                0 => state.node.set_routes(&routes),
                _ => [Group::Numbered(prefix), Group::Named(prefix)]
                    .into_iter()
                    .for_each(|group| state.node.set_title_routes(group.number(), &routes)),
            }
            Ok(())
        });
    }

    pub(super) fn fetch(
        &mut self,
        now_ns: u64,
        client: u32,
        given: &ClientSettings,
        order: &Order,
    ) {
        self.at(now_ns, |state| {
            let title = state.number_of_own(&order.name.components)?;
            let patience = match order.patience_ns {
                0 => Time::MAX,
                nanos => Time::from_nanos(nanos),
            };
            let job = state
                .read_client(given)?
                .job()
                .into_transfer(title, order.ticket, patience);
            state
                .node
                .start_job(state.now, job.with_tag(client))
                .map_err(Error::new)
        });
    }

    pub(super) fn start_client(&mut self, now_ns: u64, client: u32, given: &ClientSettings) {
        self.at(now_ns, |state| {
            let settings = state.read_client(given)?;
            let (first, most) = (given.first_title, ObjectId::TITLES - settings.titles());
            if first > most {
                let error = Error::new(format!("must be from 0 to {most}, not {first}")).help(
                    format!("FirstTitle + Titles is at most {}", ObjectId::TITLES),
                );
                return Err(error.about(format!("{}::FirstTitle", given.class_name)));
            }
            let stream = u64::from(client) << 32 | u64::from(state.number);
            state.clients.push(Client {
                tag: client,
                prefix: given.prefix,
                started: state.now,
                jobs: settings.jobs(first, state.seed, stream).peekable(),
            });
            Ok(())
        });
    }

    pub(super) fn stop_client(&mut self, now_ns: u64, client: u32) {
        self.at(now_ns, |state| {
            state.clients.retain(|other| other.tag != client);
            state.node.stop_jobs(state.now, client);
            Ok(())
        });
    }

    pub(super) fn handle_packet(&mut self, now_ns: u64, face: u32, bytes: &[u8]) {
        self.at(now_ns, |state| {
            state.receive(FaceId(face), bytes, |packet| packet)
        });
    }

    pub(super) fn handle_nack(&mut self, now_ns: u64, face: u32, reason: u32, bytes: &[u8]) {
        self.at(now_ns, |state| {
            state.receive(FaceId(face), bytes, |packet| {
                nack::behind_header(packet, reason)
            })
        });
    }

    pub(super) fn handle_queue_full(&mut self) {
        self.0.with(|state| {
            if let Some((face, packet)) = state.last_sent.take() {
                state.node.handle_queue_full(state.now, face, packet);
            }
            Ok(())
        });
    }

    pub(super) fn handle_timer(&mut self, now_ns: u64) {
        self.at(now_ns, State::handle_timer);
    }

    pub(super) fn poll(&mut self) -> Step {
        self.0
            .with(State::poll)
            .unwrap_or(Step::of(StepKind::Failed))
    }

    pub(super) fn packet(&self) -> &[u8] {
        self.0.get().map_or(&[], |state| &state.packet)
    }

    pub(super) fn report(&self) -> ClientReport {
        let report = self.0.get().map(|state| state.held.report.clone());
        report.unwrap_or_default()
    }

    pub(super) fn take_fetched(&mut self) -> Vec<u8> {
        let bytes = self
            .0
            .with(|state| Ok(std::mem::take(&mut state.held.bytes)));
        bytes.unwrap_or_default()
    }

    pub(super) fn keep_journal(&mut self) {
        self.0.with(|state| {
            state.node.keep_journal();
            Ok(())
        });
    }

    pub(super) fn poll_note(&mut self) -> Note {
        let note = self.0.with(|state| Ok(journal::poll(&mut state.node)));
        note.unwrap_or_default()
    }

    pub(super) fn warning(&self) -> &str {
        self.0.get().map_or("", |state| &state.warning)
    }

    pub(super) fn totals(&self) -> Totals {
        let Some(State { node, .. }) = self.0.get() else {
            return Totals::default();
        };
        let counters = node.counters();
        Totals {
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
    }

    pub(super) fn flight(&self, client: u32) -> Flight {
        let totals = self
            .0
            .get()
            .map(|state| state.node.client_totals_of(client));
        totals.map_or_else(Flight::default, |totals| Flight {
            answered: totals.answered,
            windows: totals.windows,
            round_trips_ns: totals.round_trips.as_nanos(),
            repeats: totals.repeats,
        })
    }

    pub(super) fn give_evidence(&mut self, evidence: &mut Evidence) {
        self.0.with(|state| {
            evidence.add(&state.node, state.next_hops, state.could_adapt);
            evidence.load.merge(state.links.finish());
            Ok(())
        });
    }

    pub(super) fn failure(&self) -> Failure {
        self.0.failure().into()
    }

    fn at(&mut self, now_ns: u64, action: impl FnOnce(&mut State) -> Result<()>) {
        self.0.with(|state| {
            state.now = Time::from_nanos(now_ns);
            action(state)
        });
    }
}

impl State {
    fn read_client(&mut self, given: &ClientSettings) -> Result<Standalone> {
        let attributes = given.attributes.iter().chain(&self.shared);
        let settings = attributes::keys(&given.class_name, attributes)?.read(&crate::registry())?;
        self.warnings
            .extend(settings.warnings.iter().map(ToString::to_string));
        self.links.is_client = true;
        self.could_adapt |= settings.could_adapt();
        Ok(settings)
    }

    fn receive(
        &mut self,
        face: FaceId,
        bytes: &[u8],
        read: impl FnOnce(Packet) -> Packet,
    ) -> Result<()> {
        let mut number = Ok(0);
        let decoded = self.codec.decode_under(bytes, |stem| {
            number = self.names.borrow_mut().number(stem, self.node.content());
            number.as_ref().ok().copied()
        });
        number?;
        let Ok(packet) = decoded.map(read) else {
            self.node.handle_malformed();
            return Ok(());
        };
        self.links
            .count_received(self.now, face, self.wire_size(&packet));
        match packet {
            Packet::Interest(interest) => self.node.handle_interest(self.now, face, interest),
            Packet::Data(data) => self.node.handle_data(self.now, face, data),
        }
        Ok(())
    }

    fn wire_size(&self, packet: &Packet) -> u32 {
        self.node.content().protocol().wire_size(packet)
    }

    fn handle_timer(&mut self) -> Result<()> {
        let now = self.now;
        if self.armed <= now {
            self.armed = Time::MAX;
        }
        self.node.handle_timeout(now);
        for Client {
            tag,
            prefix,
            started,
            jobs,
        } in &mut self.clients
        {
            while let Some((_, mut job)) = jobs.next_if(|&(after, _)| *started + after <= now) {
                let title = job.title_mut();
                *title = self.names.borrow_mut().number_of_title(
                    *prefix,
                    *title,
                    self.node.content(),
                )?;
                let started = self.node.start_job(now, job.with_tag(*tag));
                started.map_err(Error::new)?;
            }
        }
        Ok(())
    }

    fn poll(&mut self) -> Result<Step> {
        if let Some((face, packet)) = self.node.poll_transmit() {
            let title = packet.generation().title();
            self.codec
                .encode_under(self.names.borrow().stem(title), &packet, &mut self.packet);
            self.links
                .count_sent(self.now, face, self.wire_size(&packet));
            let step = Step {
                face: face.0,
                reason: packet.nack().map_or(0, nack::reason_of),
                ..Step::of(match packet {
                    Packet::Data(_) => StepKind::SendData,
                    _ if packet.nack().is_some() => StepKind::SendNack,
                    Packet::Interest(_) => StepKind::SendInterest,
                })
            };
            self.last_sent = Some((face, packet));
            return Ok(step);
        }
        while let Some(report) = self.node.poll_report() {
            if let Some(kind) =
                self.held
                    .replace(report, self.now, &self.name, &self.names.borrow())
            {
                return Ok(Step::of(kind));
            }
        }
        if let Some(warning) = self.warnings.pop_front() {
            self.warning = warning;
            return Ok(Step::of(StepKind::Warn));
        }
        let jobs = self.clients.iter_mut().filter_map(Client::next_job);
        let due = jobs.chain(self.node.poll_timeout()).min();
        if let Some(fault) = self.node.fault() {
            return Err(Error::failure(format!("{fault} (node {})", self.name)));
        }
        // ns-3's clock is signed.
        let Some(at) = due.filter(|&at| at < self.armed && at.as_nanos() <= i64::MAX as u64) else {
            return Ok(Step::of(StepKind::Idle));
        };
        self.armed = at.max(self.now);
        Ok(Step {
            at_ns: self.armed.as_nanos(),
            ..Step::of(StepKind::Wake)
        })
    }
}

impl Step {
    fn of(kind: StepKind) -> Self {
        Self {
            kind,
            face: 0,
            reason: 0,
            at_ns: 0,
        }
    }
}
