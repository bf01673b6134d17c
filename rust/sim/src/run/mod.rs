//! An experiment in motion. Every host drives this one type, so no result depends on logic that
//! only one host has: a host supplies a clock and links, and nothing else.

mod control;
mod failures;
mod held;
mod ledger;
mod load;
mod loan;
mod media;
mod metrics;
mod nodes;
mod recorder;
mod rows;
mod sequence;
mod shaper;
mod tally;
mod tracer;
mod traffic;
mod warmup;

use std::collections::VecDeque;

use netcod_core::apps::Report;
use netcod_core::{FaceId, Node, Packet, Protocol, Time, coding};
use netcod_input::output::ResultDir;
use netcod_input::topology::Link;
use netcod_input::{Error, Result};
use netcod_nccm::Controller;
use netcod_plan::{Instance, Plan};

use self::control::Controlled;
use self::failures::Failures;
use self::ledger::Ledger;
pub(crate) use self::loan::Loan;
use self::media::Media;
use self::metrics::Metrics;
use self::nodes::RunNode;
use self::sequence::Sequence;
use self::tracer::Tracer;
use self::warmup::WarmupEnd;
use crate::experiment::Port;
use crate::results::{Results, Summary};
use crate::{Experiment, Partition};

const SAMPLE_PERIOD: Time = Time::from_secs(1);

/// Names a wake-up. A host hands it back when the time comes, and never has to cancel one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timer(pub u32);

impl Timer {
    /// The timer of the run as a whole. A node's timer bears the node's number.
    const RUN: Self = Self(u32::MAX);
    /// The timer of the controller and its messages.
    const CONTROL: Self = Self(u32::MAX - 1);
    /// The timer of the shared media.
    const MEDIA: Self = Self(u32::MAX - 2);
}

/// Something for the host to do.
#[derive(Debug)]
pub enum Action {
    /// Send a packet on one of a node's links.
    Send {
        /// The sender.
        node: usize,
        /// Its face.
        face: FaceId,
        /// The packet.
        packet: Packet,
    },
    /// Call [`Run::handle_timer`] at a time.
    Wake {
        /// What to hand back.
        timer: Timer,
        /// When; never in the past.
        at: Time,
    },
}

/// An experiment's nodes, workload and metrics.
///
/// Drain [`Self::poll`] at the start and after every `handle_*` call. At the experiment's
/// duration, or as soon as [`Self::is_over`], call [`Self::finish`].
pub struct Run {
    nodes: Vec<RunNode>,
    partition: Partition,
    /// Nodes that may have something for the host; the last is drained first.
    touched: Vec<usize>,
    now: Time,
    duration: Time,
    seed: u64,
    protocol: Protocol,
    links: Vec<Link>,
    media: Option<Box<Media>>,
    /// Packets that shapers have sent, and the host has yet to.
    shaped: VecDeque<Action>,
    sequence: Option<Box<Sequence>>,
    warmup: WarmupEnd,
    /// The costs and the controller's counts at the end of the warm-up.
    warm_costs: Option<Box<Summary>>,
    failures: Failures,
    sampled_at: Time,
    run_timer_wanted: bool,
    metrics: Metrics,
    ledger: Option<Ledger>,
    controller: Option<Box<Controller>>,
    tracer: Option<Tracer>,
    out: Option<ResultDir>,
    failure: Option<Error>,
}

impl Run {
    /// Sets up the nodes. With `out`, [`Self::finish`] stores the results there.
    pub fn new(experiment: &Experiment, out: Option<ResultDir>) -> Result<Self> {
        Self::in_parts(experiment, out, Partition::default())
    }

    /// The same, for the embedded engine to run each part of the experiment's `partition` on a thread.
    #[doc(hidden)]
    pub fn in_parts(
        experiment: &Experiment,
        out: Option<ResultDir>,
        partition: Partition,
    ) -> Result<Self> {
        partition.check(experiment)?;
        coding::check_kernel_request().map_err(Error::new)?;
        let next_use = Default::default();
        let mut nodes = nodes::set_up(experiment, &partition, &next_use)?;
        let controller = control::start(experiment, &mut nodes)?.map(Box::new);
        let mut tracer = None;
        if let Some(out) = &out {
            out.reserve(Results::FILES)?;
            if controller.is_some() {
                out.reserve(control::FILES)?;
            }
            experiment
                .inputs()
                .into_iter()
                .try_for_each(|(name, bytes)| out.write(name, bytes))?;
            let output = &experiment.config.output;
            out.reserve(output.segments.then_some(Results::SEGMENTS))?;
            tracer = (output.traces)
                .map(|dialect| Tracer::new(out, &nodes, dialect))
                .transpose()?;
        }
        Ok(Self {
            touched: (0..nodes.len()).rev().collect(),
            nodes,
            partition,
            now: Time::ZERO,
            duration: experiment.duration(),
            seed: experiment.seed(),
            protocol: *experiment.protocol(),
            links: experiment.host_links(),
            shaped: VecDeque::new(),
            sequence: Sequence::new(experiment, next_use)?.map(Box::new),
            warmup: WarmupEnd::of(experiment),
            warm_costs: None,
            media: Media::new(experiment).map(Box::new),
            failures: Failures::new(experiment),
            sampled_at: Time::ZERO,
            run_timer_wanted: true,
            metrics: Metrics::new(experiment),
            ledger: Ledger::new(experiment),
            controller,
            tracer,
            out,
            failure: None,
        })
    }

    /// A packet has arrived at `node` on `face`.
    #[inline]
    pub fn handle_packet(&mut self, now: Time, node: usize, face: FaceId, packet: Packet) {
        self.now = now;
        let run_node = &mut self.nodes[node];
        if self.tracer.is_some()
            && let Some(face) = run_node.faces.get_mut(face.0 as usize)
        {
            face.received.count(&packet, &self.protocol);
        }
        match packet {
            Packet::Interest(interest) => run_node.node.handle_interest(now, face, interest),
            Packet::Data(data) => run_node.node.handle_data(now, face, data),
        }
        self.touched.push(node);
    }

    /// The time of an [`Action::Wake`] has come.
    #[inline(never)]
    pub fn handle_timer(&mut self, now: Time, timer: Timer) {
        self.now = now;
        if timer == Timer::RUN {
            return self.handle_run_timer();
        }
        if let Some(media) = self.media.as_mut().filter(|_| timer == Timer::MEDIA) {
            return media.handle_timer(now);
        }
        if let Some(controller) = self.controller.as_mut().filter(|_| timer == Timer::CONTROL) {
            let done =
                controller.handle_timer(now, &mut Controlled(&mut self.nodes), &mut self.touched);
            self.failure = self.failure.take().or(done.err());
            return;
        }
        let node = timer.0 as usize;
        let run_node = &mut self.nodes[node];
        if run_node.armed <= now {
            run_node.armed = Time::MAX;
        }
        run_node.node.handle_timeout(now);
        if let Some(jobs) = run_node.jobs.as_mut().filter(|_| self.sequence.is_none()) {
            while let Some((_, job)) = jobs.next_if(|(at, _)| *at <= now) {
                if let Err(cause) = run_node.node.start_job(now, job) {
                    self.failure.get_or_insert(Error::new(cause));
                }
            }
            run_node.next_job = jobs.peek().map_or(Time::MAX, |(at, _)| *at);
        }
        if run_node.next_sent <= now {
            self.take_shaped(node);
        }
        self.touched.push(node);
    }

    /// The next thing for the host to do.
    #[inline(always)]
    pub fn poll(&mut self) -> Option<Action> {
        while let Some(&node) = self.touched.last() {
            let run_node = &mut self.nodes[node];
            if let Some((face, packet)) = run_node.node.poll_transmit() {
                let state = &mut run_node.faces[face.0 as usize];
                state.sent.count(&packet, &self.protocol);
                if state.failures != 0 {
                    state.dropped.bytes += u64::from(self.protocol.wire_size(&packet));
                } else if state.is_held {
                    self.hold(node, face, packet);
                } else {
                    return Some(Action::Send { node, face, packet });
                }
            } else if let Some(wake) = self.settle(node) {
                return Some(wake);
            }
        }
        if (self.media.is_some() || !self.shaped.is_empty())
            && let Some(action) = self.poll_held()
        {
            return Some(action);
        }
        if let Some(at) = self.controller.as_mut().and_then(|c| c.poll_wake()) {
            let timer = Timer::CONTROL;
            return Some(Action::Wake { timer, at });
        }
        (std::mem::take(&mut self.run_timer_wanted) && !self.is_over()).then(|| Action::Wake {
            timer: Timer::RUN,
            at: self
                .failures
                .next_change()
                .min(self.sampled_at + SAMPLE_PERIOD)
                .min(self.warmup.time()),
        })
    }

    /// The `packet` of the last [`Action::Send`] did not fit in its link's queue. Call this before
    /// polling again.
    #[cold]
    pub fn handle_queue_full(&mut self, node: usize, face: FaceId, packet: Packet) {
        let run_node = &mut self.nodes[node];
        let state = &mut run_node.faces[face.0 as usize];
        match packet.nack() {
            Some(_) => state.sent.take_back_nack(&self.protocol),
            None => {
                state.dropped.by_queue += 1;
                state.dropped.bytes += u64::from(self.protocol.wire_size(&packet));
            }
        }
        run_node.node.handle_queue_full(self.now, face, packet);
    }

    /// A node, to read its counters and tables.
    pub fn node(&self, node: usize) -> &Node {
        &self.nodes[node].node
    }

    /// A node, for a host whose faces or routes change, or that could not parse a packet.
    pub fn node_mut(&mut self, node: usize) -> &mut Node {
        self.touched.push(node);
        &mut self.nodes[node].node
    }

    /// The controller's present plan and the problem that it solves, if there is one.
    pub fn plan(&self) -> Option<(&Instance, &Plan)> {
        self.controller.as_ref()?.plan()
    }

    /// Whether the disk, or a policy or other part, has failed, so that there is no use in going on.
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Whether it has failed, or has replayed the last request of a sequential trace.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.has_failed()
            || self
                .sequence
                .as_ref()
                .is_some_and(|sequence| sequence.busy_clients == 0)
    }

    /// The time, or what stands for it: see [`Experiment::sequential_requests`].
    #[doc(hidden)]
    pub fn progress(&self) -> Time {
        let share = self
            .sequence
            .as_ref()
            .map_or(0.0, |it| it.started as f64 / it.requests as f64);
        self.now
            .max(Time::from_secs_f64(share * self.duration.as_secs_f64()))
    }

    /// Ends the run, and stores its results if it was given a folder.
    pub fn finish(mut self) -> Result<Results> {
        if self.sampled_at < self.duration {
            self.now = self.duration;
            self.sample();
        }
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        if self.warmup != WarmupEnd::Past {
            let error = Error::new("the run has ended within its warm-up, so nothing was measured");
            return Err(error.help("shorten the warm-up, or give it as a share, such as 10%"));
        }
        let costs = self.costs();
        let mut results = self.metrics.finish(self.duration, &mut self.nodes);
        results
            .summary
            .set_costs(&costs, self.warm_costs.as_deref());
        if let Some(sequence) = self
            .sequence
            .filter(|sequence| sequence.started < sequence.requests)
        {
            let (left, all) = (sequence.requests - sequence.started, sequence.requests);
            let limit = format!(
                "its duration, so {left} of the trace's {all} requests were never made; raise --duration"
            );
            results
                .summary
                .limits
                .0
                .get_or_insert_default()
                .insert(0, limit);
        }
        if let Some(out) = self.out {
            if let Some(controller) = &self.controller {
                control::write(controller, &out)?;
            }
            results.write(&out)?;
            out.commit()?;
        }
        Ok(results)
    }

    /// Whether nodes touch each other only by packets and the run's own timer, and nothing records
    /// the order in which different nodes act. A host may then let one node get ahead of another.
    pub(crate) fn nodes_are_independent(&self) -> bool {
        self.tracer.is_none()
            && self.controller.is_none()
            && self.media.is_none()
            && self.sequence.is_none()
    }

    pub(crate) fn partition(&self) -> &Partition {
        &self.partition
    }

    pub(crate) fn now(&self) -> Time {
        self.now
    }

    pub(crate) fn duration(&self) -> Time {
        self.duration
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    /// For each medium: the faces on it, its delay and its loss.
    pub(crate) fn media(&self) -> impl Iterator<Item = (&[(usize, FaceId)], Time, f64)> {
        self.media.iter().flat_map(|media| media.channels())
    }

    pub(crate) fn ports(&self) -> impl Iterator<Item = impl Iterator<Item = Port>> {
        self.nodes
            .iter()
            .map(|run_node| run_node.faces.iter().map(|face| face.port))
    }

    /// Takes the reports of a node that has sent all its packets, and gives any new wake-up.
    #[inline]
    fn settle(&mut self, node: usize) -> Option<Action> {
        self.touched.pop();
        while let Some(report) = self.nodes[node].node.poll_report() {
            self.record(node, &report);
        }
        if self.sequence.is_some() {
            self.follow_sequence(node);
        }
        let run_node = &mut self.nodes[node];
        if let Some(controller) = &mut self.controller {
            controller.take_queries(self.now, node, &mut run_node.node);
        }
        let own = run_node.next_job.min(run_node.next_sent);
        let at = run_node.node.poll_timeout().map_or(own, |at| at.min(own));
        if let Some(fault) = run_node.node.fault() {
            let kind = if run_node.role.is_router() {
                "router"
            } else {
                "node"
            };
            self.failure.get_or_insert_with(|| {
                Error::failure(format!("{fault} ({kind} \"{}\")", run_node.name))
            });
        }
        (at < run_node.armed).then(|| {
            run_node.armed = at.max(self.now);
            Action::Wake {
                timer: Timer(node as u32),
                at: run_node.armed,
            }
        })
    }

    #[inline(never)]
    fn follow_sequence(&mut self, node: usize) {
        let Some(sequence) = &mut self.sequence else {
            return;
        };
        let (before, was_busy) = (sequence.started, sequence.busy_clients > 0);
        let Some(job) = sequence.next_job(&mut self.nodes[node]) else {
            if was_busy && sequence.busy_clients == 0 {
                self.duration = self.now;
            }
            return;
        };
        if self.warmup == WarmupEnd::After(before) {
            self.end_warmup(self.now);
        }
        if let Err(cause) = self.nodes[node].node.start_job(self.now, job) {
            self.failure.get_or_insert(Error::new(cause));
        }
        self.touched.push(node);
    }

    #[cold]
    fn end_warmup(&mut self, at: Time) {
        self.warmup = WarmupEnd::Past;
        if let Some(ledger) = &mut self.ledger {
            ledger.sample(at, &self.nodes);
        }
        self.warm_costs = Some(Box::new(self.costs()));
        self.metrics.end_warmup(at, &mut self.nodes);
    }

    /// A summary with only the costs and the controller's counts, since the start.
    fn costs(&self) -> Summary {
        let mut summary = Summary::default();
        if let Some(controller) = &self.controller {
            control::summarize(controller, &self.nodes, &mut summary);
        }
        if let Some(ledger) = &self.ledger {
            ledger.finish(&self.nodes, &mut summary);
        }
        summary
    }

    #[inline(never)]
    fn record(&mut self, node: usize, report: &Report) {
        let run_node = &mut self.nodes[node];
        self.metrics
            .recorder
            .record(self.now, report, &mut run_node.tally);
        if let (Some(tracer), Report::Played(playback)) = (&mut self.tracer, report) {
            let written = tracer.played(self.now, &run_node.name, playback);
            self.note_trace_error(written);
        }
    }

    fn handle_run_timer(&mut self) {
        self.run_timer_wanted = true;
        let ends = |link: usize| [self.links[link].a, self.links[link].b];
        self.failures.apply(self.now, &mut self.nodes, ends);
        if self.now >= self.sampled_at + SAMPLE_PERIOD && self.now < self.duration {
            self.sample();
        }
        if self.warmup.time() <= self.now {
            self.end_warmup(self.now + Time::from_nanos(1));
        }
    }

    fn sample(&mut self) {
        self.metrics.sample(self.now, &self.nodes);
        if let Some(ledger) = &mut self.ledger {
            ledger.sample(self.now, &self.nodes);
        }
        if let Some(tracer) = &mut self.tracer {
            let written = tracer.sample(self.now, self.now - self.sampled_at, &self.nodes);
            self.note_trace_error(written);
        }
        for run_node in &mut self.nodes {
            run_node.sampled = *run_node.node.counters();
            run_node.sampled_clients = run_node.node.client_totals();
        }
        self.sampled_at = self.now;
    }

    fn note_trace_error(&mut self, written: std::io::Result<()>) {
        if let (Err(error), Some(out)) = (written, &self.out) {
            self.failure
                .get_or_insert(Error::io("write the traces in", out.path(), error));
        }
    }
}
