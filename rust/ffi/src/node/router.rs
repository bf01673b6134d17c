//! One node and its apps, with packets as bytes.

use std::collections::VecDeque;
use std::iter::Peekable;

use cxx::UniquePtr;
use netcod_core::apps::{Job, Report, Video};
use netcod_core::registry::Registry;
use netcod_core::wire::{Codec, Malformed};
use netcod_core::{Content, FaceId, Node, ObjectId, Packet, Route, Time, coding};
use netcod_input::{Error, Result};
use netcod_sim::limits::Evidence;
use netcod_sim::traces::dash_row;

use super::attributes::{self, FORWARDER};
use super::bridge::{
    AttributeValue, ClientReport, ClientSettings, Failure, Flight, FrameSizes, NextHop,
    PolicyHooks, Reach, RouterSettings, Step, StepKind, Totals,
};
use super::limits::LinkMeter;
use super::store;
use crate::guard::Guarded;
use crate::nack;

pub(crate) struct Router(Guarded<State>);

struct State {
    node: Node,
    codec: Codec,
    name: String,
    seed: u64,
    number: u32,
    /// The forwarder's profile is its apps' too.
    profile: Option<AttributeValue>,
    clients: Vec<Client>,
    now: Time,
    /// The earliest wake-up that the host holds.
    armed: Time,
    packet: Vec<u8>,
    last_sent: Option<(FaceId, Packet)>,
    links: LinkMeter,
    next_hops: usize,
    could_adapt: bool,
    report: ClientReport,
    warnings: VecDeque<String>,
    warning: String,
}

struct Client {
    tag: u32,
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
        Ok(State {
            node,
            codec: Codec::new(protocol, &given.prefix),
            name: given.name.clone(),
            seed: store.seed,
            number: store.node,
            profile: store
                .attributes
                .iter()
                .find(|a| a.name == "Profile")
                .cloned(),
            clients: Vec::new(),
            now: Time::ZERO,
            armed: Time::MAX,
            packet: Vec::new(),
            last_sent: None,
            links: LinkMeter::default(),
            next_hops: 0,
            could_adapt: false,
            report: ClientReport::default(),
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

    pub(super) fn set_next_hops(&mut self, hops: &[NextHop]) {
        self.0.with(|state| {
            state.next_hops = state.next_hops.max(hops.len());
            let route = |hop: &NextHop| Route::new(FaceId(hop.face), hop.cost as f64);
            state
                .node
                .set_routes(&Vec::from_iter(hops.iter().map(route)));
            Ok(())
        });
    }

    pub(super) fn set_source(&mut self, is_source: bool) {
        self.0.with(|state| {
            if is_source {
                state.links.is_source = true;
                state.node.start_source(None);
            } else {
                state.node.stop_source();
            }
            Ok(())
        });
    }

    pub(super) fn start_client(&mut self, now_ns: u64, client: u32, given: &ClientSettings) {
        self.at(now_ns, |state| {
            let attributes = given.attributes.iter().chain(&state.profile);
            let keys = attributes::keys(&given.class_name, attributes)?;
            let settings = keys.read(&Registry::builtin())?;
            let (first, most) = (given.first_title, ObjectId::TITLES - settings.titles());
            if first > most {
                let error = Error::new(format!("must be from 0 to {most}, not {first}")).help(
                    format!("FirstTitle + Titles is at most {}", ObjectId::TITLES),
                );
                return Err(error.about(format!("{}::FirstTitle", given.class_name)));
            }
            let warnings = settings.warnings.iter().map(ToString::to_string);
            state.warnings.extend(warnings);
            state.links.is_client = true;
            state.could_adapt |= settings.could_adapt();
            let stream = u64::from(client) << 32 | u64::from(state.number);
            state.clients.push(Client {
                tag: client,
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
            state.receive(FaceId(face), state.codec.decode(bytes))
        });
    }

    pub(super) fn handle_nack(&mut self, now_ns: u64, face: u32, reason: u32, bytes: &[u8]) {
        self.at(now_ns, |state| {
            state.receive(FaceId(face), nack::decode(&state.codec, reason, bytes))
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
        let report = self.0.get().map(|state| state.report.clone());
        report.unwrap_or_default()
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
    fn receive(
        &mut self,
        face: FaceId,
        decoded: std::result::Result<Packet, Malformed>,
    ) -> Result<()> {
        let Ok(packet) = decoded else {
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
        for Client { tag, started, jobs } in &mut self.clients {
            while let Some((_, job)) = jobs.next_if(|&(after, _)| *started + after <= now) {
                let started = self.node.start_job(now, job.with_tag(*tag));
                started.map_err(Error::new)?;
            }
        }
        Ok(())
    }

    fn poll(&mut self) -> Result<Step> {
        if let Some((face, packet)) = self.node.poll_transmit() {
            self.codec.encode(&packet, &mut self.packet);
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
            if let Some(kind) = self.hold_report(&report) {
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

    fn hold_report(&mut self, report: &Report) -> Option<StepKind> {
        match report {
            Report::Delivered(delivery) => {
                self.report = ClientReport {
                    bits: delivery.bits,
                    elapsed_ns: delivery.elapsed.as_nanos(),
                    verified: delivery.verified == Some(true),
                    corrupt: delivery.verified == Some(false),
                    ..about(delivery.tag, delivery.object, delivery.video.as_deref())
                };
                Some(StepKind::Delivered)
            }
            Report::Played(playback) => {
                self.report = ClientReport {
                    goodput: playback.goodput,
                    buffer_ns: playback.buffer.as_nanos(),
                    waited_ns: playback.waited.as_nanos(),
                    row: dash_row(self.now, &self.name, playback).to_string(),
                    ..about(playback.tag, playback.object, Some(&playback.video))
                };
                Some(StepKind::Played)
            }
            _ => None,
        }
    }
}

fn about(client: u32, object: ObjectId, video: Option<&Video>) -> ClientReport {
    let level = video.map(|video| &video.representations()[object.representation() as usize]);
    ClientReport {
        client,
        title: object.title(),
        segment: object.segment(),
        representation: level.map(|level| level.name.clone()).unwrap_or_default(),
        ..ClientReport::default()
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
