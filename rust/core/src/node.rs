//! A node: a forwarder, its store, and the apps on it, driven by a host.

mod hosting;
mod released;
mod shared;

use std::any::Any;
use std::collections::VecDeque;
use std::rc::Rc;

use rand::{Rng as _, SeedableRng};

use crate::apps::{Client, ClientTotals, Job, Meter, Progress, Report, Source};
use crate::fault::Supervised;
use crate::forwarder::Forwarder;
use crate::link::Reach;
use crate::random::{self, Rng};
use crate::registry::{Context, Part};
use crate::strategies::least_outstanding;
use crate::strategy::Strategy;
use crate::time::earliest;
use crate::{
    Content, Counters, Data, FaceId, Fault, GenerationId, Interest, Packet, Route, StoreManager,
    Time,
};

/// A router, a source or a client, depending on what it is given.
///
/// After any call that takes the time, drain [`Self::poll_transmit`] and [`Self::poll_report`], and
/// arrange to call [`Self::handle_timeout`] at [`Self::poll_timeout`].
pub struct Node {
    forwarder: Forwarder,
    strategy: Supervised<dyn Strategy>,
    content: Rc<Content>,
    /// A slot's number names the client's face. Finished clients leave their slots to new ones.
    clients: Vec<Option<Client>>,
    free_slots: Vec<usize>,
    /// No later than any client's timeout.
    clients_due: Option<Time>,
    reports: VecDeque<Report>,
    meter: Meter,
    seed: u64,
    number: u32,
    tokens: Rng,
    /// Gives each job's transport and adaptation a stream.
    job_seeds: Rng,
    /// The first fault of a transport or an adaptation.
    job_fault: Option<Box<Fault>>,
}

impl Node {
    /// A node with no faces, under the strategy `least-outstanding`. `number` must differ between
    /// the nodes of one network.
    pub fn new(content: Rc<Content>, manager: StoreManager, seed: u64, number: u32) -> Self {
        let stream = |purpose| random::stream(seed, purpose, number.into());
        let mut node = Self {
            forwarder: Forwarder::new(manager, content.protocol(), number),
            strategy: Supervised::new("strategy", "".into(), None),
            content,
            clients: Vec::new(),
            free_slots: Vec::new(),
            clients_due: None,
            reports: VecDeque::new(),
            meter: Meter::default(),
            seed,
            number,
            tokens: stream("token"),
            job_seeds: stream("job"),
            job_fault: None,
        };
        node.set_strategy(&least_outstanding::description().with_defaults());
        node
    }

    /// Replaces the strategy. Do so before the first packet.
    pub fn set_strategy(&mut self, strategy: &Part<dyn Strategy>) {
        self.strategy = self.start_strategy(strategy);
        self.forwarder.wants_queueing = self.strategy.ask(|s| s.wants_queueing()) == Some(true);
    }

    fn start_strategy(&self, strategy: &Part<dyn Strategy>) -> Supervised<dyn Strategy> {
        let capacity = self.manager().store().capacity();
        let context = Context::new(capacity, self.forwarder.lifetime, self.stream("next hop"));
        strategy.start(context)
    }

    /// Puts a strategy in front of the present one, which it is given to pass packets on to.
    pub fn wrap_strategy<S: Strategy + 'static>(
        &mut self,
        wrap: impl FnOnce(Box<dyn Strategy>) -> S,
    ) {
        self.strategy.wrap(|inner| Box::new(wrap(inner)));
    }

    /// Hands the strategy a message from outside the network; see [`Strategy::handle_message`].
    pub fn tell_strategy(&mut self, now: Time, message: &mut dyn Any) {
        let actions = &mut self.forwarder.actions(now);
        self.strategy.handle_message(message, actions);
        self.deliver_answers(now);
    }

    /// A total that the strategy keeps for `face`; 0 if it has none of this name.
    pub fn strategy_counter(&self, name: &str, face: FaceId) -> u64 {
        self.strategy.counter(name, face)
    }

    /// The network's content and settings.
    pub fn content(&self) -> &Rc<Content> {
        &self.content
    }

    /// This node's random stream for one `purpose`, from its start.
    pub fn stream(&self, purpose: &str) -> Rng {
        random::stream(self.seed, purpose, self.number.into())
    }

    /// Adds a face. Faces are numbered from 0, and a number is never used twice.
    pub fn add_face(&mut self) -> FaceId {
        self.forwarder.add_face(Reach::Direct)
    }

    /// Adds a face whose link does not end at a coded node, such as one to a plain NDN router.
    /// Losses on it are not repaired.
    pub fn add_indirect_face(&mut self) -> FaceId {
        self.forwarder.add_face(Reach::Indirect)
    }

    /// Removes a face and all its state. What it still owed is asked of the other next hops.
    pub fn remove_face(&mut self, now: Time, face: FaceId) {
        if self.forwarder.neighbours.exists(face) {
            self.forwarder.remove_face(&mut self.strategy, now, face);
            self.deliver_answers(now);
        }
    }

    /// Sets where Interests go. The node's other faces are its downstream faces.
    pub fn set_routes(&mut self, routes: &[Route]) {
        self.forwarder.set_routes(None, routes);
    }

    /// Sets where Interests for one title go, in place of [`Self::set_routes`].
    pub fn set_title_routes(&mut self, title: u32, routes: &[Route]) {
        self.forwarder.set_routes(Some(title), routes);
    }

    /// As [`Self::set_routes`], with routes that all cost the same.
    pub fn set_next_hops(&mut self, hops: &[FaceId]) {
        self.set_routes(&free_routes(hops));
    }

    /// As [`Self::set_title_routes`], with routes that all cost the same.
    pub fn set_title_next_hops(&mut self, title: u32, hops: &[FaceId]) {
        self.set_title_routes(title, &free_routes(hops));
    }

    /// Makes the node a source of these titles, or with `None` of all.
    pub fn start_source(&mut self, titles: Option<&[u32]>) {
        // A source that is started again must not repeat the packets that it has sent.
        let index = u64::from(self.number) << 40 | self.forwarder.counters.data_sent;
        let rng = random::stream(self.seed, "source", index);
        self.forwarder.source = Some(Source::new(self.content.clone(), titles, rng));
    }

    /// Stops being a source.
    pub fn stop_source(&mut self) {
        self.forwarder.source = None;
    }

    /// Starts a client, beside any that are running. Fails if the job's content cannot be named.
    pub fn start_job(&mut self, now: Time, job: Job) -> Result<(), String> {
        if self.running_jobs() >= job.most_running {
            self.meter.count_refused(job.tag);
            return Ok(());
        }
        let protocol = self.content.protocol();
        let token = if protocol.download_tokens {
            self.tokens.random_range(1..=u32::MAX)
        } else {
            0
        };
        let capacity = self.forwarder.manager.store().capacity();
        let context = || {
            let rng = Rng::from_rng(&mut self.job_seeds);
            Context::new(capacity, protocol.interest_lifetime, rng)
        };
        let client = Client::new(now, job, token, protocol.generation_size, context)?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.clients.push(None);
            self.forwarder.add_app();
            self.clients.len() - 1
        });
        self.clients[slot] = Some(client);
        self.drive_client(now, slot);
        self.deliver_answers(now);
        Ok(())
    }

    /// Abandons the running jobs that have this tag.
    pub fn stop_jobs(&mut self, now: Time, tag: u32) {
        for slot in 0..self.clients.len() {
            if self.clients[slot]
                .as_ref()
                .is_some_and(|client| client.tag == tag)
            {
                self.abandon(now, slot);
            }
        }
    }

    /// Ends a client that may have Interests pending.
    #[cold]
    fn abandon(&mut self, now: Time, slot: usize) {
        self.clients[slot] = None;
        self.free_slots.push(slot);
        self.forwarder
            .remove_face(&mut self.strategy, now, FaceId::of_app(slot));
    }

    /// An Interest or a Nack has arrived on `face`.
    #[inline]
    pub fn handle_interest(&mut self, now: Time, face: FaceId, mut interest: Interest) {
        let forwarder = &mut self.forwarder;
        if !forwarder.neighbours.exists(face)
            || !self.content.protocol().allows(interest.generation)
        {
            return self.handle_malformed();
        }
        if forwarder.links.medium(face).is_some() {
            return forwarder.handle_shared_interest(&mut self.strategy, now, face, interest);
        }
        forwarder.links.on_interest(now, face, &mut interest);
        match interest.marks.nack {
            None => forwarder.handle_interest(&mut self.strategy, now, face, interest),
            Some(reason) => forwarder.handle_nack(&mut self.strategy, now, face, interest, reason),
        }
        if !forwarder.answers.is_empty() {
            self.deliver_answers(now);
        }
    }

    /// A Data packet has arrived on `face`.
    #[inline]
    pub fn handle_data(&mut self, now: Time, face: FaceId, data: Data) {
        let forwarder = &mut self.forwarder;
        if !forwarder.neighbours.exists(face) || !self.content.protocol().is_well_formed(&data) {
            return self.handle_malformed();
        }
        if forwarder.links.medium(face).is_some() {
            return self.handle_shared_data(now, face, data);
        }
        self.take_data(now, face, data);
    }

    #[inline]
    fn take_data(&mut self, now: Time, face: FaceId, mut data: Data) {
        let forwarder = &mut self.forwarder;
        forwarder.links.on_data(now, face, &mut data);
        forwarder.handle_data(&mut self.strategy, now, face, data);
        if !forwarder.answers.is_empty() {
            self.forwarder.counters.data_useful += u64::from(self.deliver_answers(now));
        }
    }

    /// The `packet` that [`Self::poll_transmit`] gave last did not fit in the queue of `face`. Call
    /// this before polling again. If a host cannot tell, such drops pass for losses on the link.
    #[cold]
    pub fn handle_queue_full(&mut self, now: Time, face: FaceId, packet: Packet) {
        if self.forwarder.neighbours.exists(face) {
            self.forwarder
                .handle_queue_full(&mut self.strategy, now, face, packet);
            self.deliver_answers(now);
        }
    }

    /// A packet has arrived that could not be parsed. It is counted.
    pub fn handle_malformed(&mut self) {
        self.forwarder.counters.malformed += 1;
    }

    /// Does whatever is due. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Time) {
        self.forwarder.handle_timeout(&mut self.strategy, now);
        if self.clients_due.take_if(|due| *due <= now).is_some() {
            for slot in 0..self.clients.len() {
                if let Some(client) = &mut self.clients[slot] {
                    client.handle_timeout(now, &mut self.reports);
                    match client.has_given_up() {
                        true => self.abandon(now, slot),
                        false => self.drive_client(now, slot),
                    }
                }
            }
        }
        self.deliver_answers(now);
    }

    /// The next packet to send, and its face.
    #[inline]
    pub fn poll_transmit(&mut self) -> Option<(FaceId, Packet)> {
        self.forwarder.links.poll_transmit()
    }

    /// The next thing that a client has done.
    #[inline]
    pub fn poll_report(&mut self) -> Option<Report> {
        self.reports.pop_front()
    }

    /// When [`Self::handle_timeout`] is next wanted.
    #[inline]
    pub fn poll_timeout(&mut self) -> Option<Time> {
        let forwarding = earliest(self.forwarder.poll_timeout(), self.strategy.next_timeout());
        earliest(forwarding, self.clients_due)
    }

    /// The first fault of the node's policy, its strategy, or a job's transport or adaptation. The
    /// part is then no longer asked, so the node's figures mean nothing: end the run.
    #[inline]
    pub fn fault(&self) -> Option<&Fault> {
        let forwarding = self.manager().fault().or(self.strategy.fault());
        forwarding.or(self.job_fault.as_deref())
    }

    /// The node's totals.
    pub fn counters(&self) -> &Counters {
        &self.forwarder.counters
    }

    /// The totals of its own clients.
    pub fn client_totals(&self) -> ClientTotals {
        self.meter.totals(None)
    }

    /// The same, of the jobs that have this tag.
    pub fn client_totals_of(&self, tag: u32) -> ClientTotals {
        self.meter.totals(Some(tag))
    }

    /// The store and its policy.
    #[inline]
    pub fn manager(&self) -> &StoreManager {
        &self.forwarder.manager
    }

    /// Generations that have Interests pending or outstanding, and each Interest that the strategy
    /// holds itself.
    pub fn pit_size(&self) -> usize {
        self.forwarder.pit.len() + self.strategy.pending()
    }

    /// Jobs that have not finished.
    pub fn running_jobs(&self) -> usize {
        self.clients.len() - self.free_slots.len()
    }

    /// Records in all tables but the store, the policy's among them.
    pub fn records(&self) -> usize {
        self.pit_size() + self.forwarder.other_records() + self.running_jobs()
    }

    /// The length of the stalls that have not ended, and so are in no report yet.
    pub fn current_stall(&self, now: Time) -> Time {
        self.clients
            .iter()
            .flatten()
            .fold(Time::ZERO, |sum, c| sum + c.current_stall(now))
    }

    /// Hands the clients their answers. Says whether any raised a rank.
    fn deliver_answers(&mut self, now: Time) -> bool {
        let mut useful = false;
        while let Some(answer) = self.forwarder.answers.pop_front() {
            let Some(client) = &mut self.clients[answer.app] else {
                continue;
            };
            let progress = client.handle_answer(
                now,
                &answer,
                &self.content,
                &mut self.meter,
                &mut self.reports,
            );
            useful |= progress != Progress::None;
            if let Some(journal) = &mut self.forwarder.journal {
                journal.on_answer(now, client.tag, &answer, progress != Progress::None);
            }
            self.follow_progress(now, answer.app, answer.generation, progress);
        }
        useful
    }

    #[inline]
    fn follow_progress(
        &mut self,
        now: Time,
        slot: usize,
        generation: GenerationId,
        progress: Progress,
    ) {
        if progress == Progress::GenerationDecoded {
            self.forwarder
                .finish_generation(generation, FaceId::of_app(slot));
        }
        self.drive_client(now, slot);
    }

    /// Fills a client's window, or frees its slot if it has finished.
    fn drive_client(&mut self, now: Time, slot: usize) {
        let Some(client) = &mut self.clients[slot] else {
            return;
        };
        while let Some(interest) = client.poll_request(now, self.content.protocol()) {
            if let Some(journal) = &mut self.forwarder.journal {
                journal.on_request(now, FaceId::of_app(slot), interest.generation.id);
            }
            self.forwarder
                .handle_interest(&mut self.strategy, now, FaceId::of_app(slot), interest);
        }
        if let Some(fault) = client.fault() {
            self.job_fault.get_or_insert_with(|| fault.clone().into());
        }
        if client.is_finished() {
            self.clients[slot] = None;
            self.free_slots.push(slot);
        } else {
            self.clients_due = earliest(self.clients_due, client.poll_timeout());
        }
    }
}

fn free_routes(hops: &[FaceId]) -> Vec<Route> {
    hops.iter().map(|&face| Route::new(face, 0.0)).collect()
}
