//! A node: link services, a forwarder above them, and the apps above that.

mod hosting;
pub(crate) mod prefetch;
mod released;

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::released::StrategyHooks;
use crate::apps::{ClientTotals, Clients, Forwarding, Job, Report, Source};
use crate::fault::Supervised;
use crate::forwarder::Forwarder;
use crate::link::{Addressee, LinkKind, Request};
use crate::observer::Event;
use crate::part::{Context, Part};
use crate::random::{self, Rng};
use crate::strategies::least_outstanding;
use crate::strategy::{NodeAccess, Steering, Strategy, Takeover};
use crate::tables::fib::Scope;
use crate::{Content, Counters, Data, FaceId, Fault, Interest, Packet, Route, StoreManager, Time};

/// A router, a source or a client, depending on what it is given.
///
/// After any call that takes the time, drain [`Self::poll_transmit`] and [`Self::poll_report`], and
/// arrange to call [`Self::handle_timeout`] at [`Self::poll_timeout`].
pub struct Node {
    forwarder: Forwarder,
    steering: Steering,
    /// `None` until its first job.
    clients: Option<Box<Clients>>,
    seed: u64,
    number: u32,
    /// Whether the last of the takeovers came with the strategy.
    strategy_has_takeover: bool,
}

/// Setting it up.
impl Node {
    /// A node with no faces, under the strategy `least-outstanding`. `number` must differ between
    /// the nodes of one network.
    pub fn new(content: Rc<Content>, manager: StoreManager, seed: u64, number: u32) -> Self {
        let mut node = Self {
            forwarder: Forwarder::new(content, manager, number),
            steering: Steering {
                strategy: Supervised::new("strategy", "".into(), None),
                takeovers: Vec::new(),
            },
            clients: None,
            seed,
            number,
            strategy_has_takeover: false,
        };
        node.start_strategy(&least_outstanding::description().with_defaults());
        node
    }

    /// Replaces the strategy. Do so before the first packet.
    pub fn set_strategy(&mut self, strategy: &Part<dyn Strategy>) {
        self.start_strategy(strategy);
        let own = self.steering.strategy.ask(|it| it.takeover()).flatten();
        let hooks = (!strategy.description().is_builtin()).then(StrategyHooks::boxed);
        self.set_takeover_of_strategy(strategy.name(), own.or(hooks));
    }

    fn start_strategy(&mut self, strategy: &Part<dyn Strategy>) {
        let (capacity, lifetime) = (self.manager().store().capacity(), self.forwarder.lifetime());
        let mut started = strategy.start(Context::new(capacity, lifetime, self.stream("next hop")));
        self.forwarder.wants_queueing = started.ask(|it| it.wants_queueing()) == Some(true);
        self.steering.strategy = started;
    }

    fn set_takeover_of_strategy(&mut self, name: &str, takeover: Option<Box<dyn Takeover>>) {
        if std::mem::replace(&mut self.strategy_has_takeover, takeover.is_some()) {
            self.steering.takeovers.pop();
        }
        let supervised = |takeover| Supervised::new("strategy", name.into(), Some(takeover));
        self.steering.takeovers.extend(takeover.map(supervised));
    }

    /// Lets `takeover` see each packet first, before any that the node has. Errors call it `name`.
    pub fn add_takeover(&mut self, name: &str, takeover: impl Takeover) {
        let takeover: Box<dyn Takeover> = Box::new(takeover);
        let supervised = Supervised::new("takeover", name.into(), Some(takeover));
        self.steering.takeovers.insert(0, supervised);
    }

    /// Adds a face. Faces are numbered from 0, and a number is never used twice.
    pub fn add_face(&mut self) -> FaceId {
        self.forwarder.add_face(LinkKind::Direct)
    }

    /// Adds a face whose link does not end at a coded node, such as one to a plain NDN router.
    /// Losses on it are not repaired.
    pub fn add_indirect_face(&mut self) -> FaceId {
        self.forwarder.add_face(LinkKind::Indirect)
    }

    /// Adds a face on a medium where several nodes hear each packet. The node uses what it overhears
    /// there, and answers no Interest until it is told to [serve](Self::set_serving).
    pub fn add_shared_face(&mut self) -> FaceId {
        self.forwarder.add_face(LinkKind::Shared)
    }

    /// Sets whether the node answers the Interests on a shared face. One node on a medium must.
    pub fn set_serving(&mut self, face: FaceId, serves: bool) {
        self.forwarder.links.set_serving(face, serves);
    }

    /// Removes a face and all its state. What it had yet to answer is asked of the other next hops.
    pub fn remove_face(&mut self, now: Time, face: FaceId) {
        if self.forwarder.links.exists(face) {
            self.forwarder.remove_face(&mut self.steering, now, face);
            self.deliver_answers(now);
        }
    }

    /// Sets where Interests go. The node's other faces are its downstream faces.
    pub fn set_routes(&mut self, routes: &[Route]) {
        self.forwarder.set_routes(Scope::All, routes);
    }

    /// Sets where Interests for one title go, in place of [`Self::set_routes`].
    pub fn set_title_routes(&mut self, title: u32, routes: &[Route]) {
        self.forwarder.set_routes(Scope::Title(title), routes);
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
        self.start_source_of(match titles {
            Some(titles) => titles.iter().copied().map(Scope::Title).collect(),
            None => [Scope::All].into_iter().collect(),
        });
    }

    fn start_source_of(&mut self, scopes: FxHashSet<Scope>) {
        // A source that is started again must not repeat the packets that it has sent.
        let index = u64::from(self.number) << 40 | self.counters().data_sent;
        let rng = random::stream(self.seed, "source", index);
        self.forwarder.source = Some(Box::new(Source::new(self.content().clone(), scopes, rng)));
    }

    /// Stops being a source.
    pub fn stop_source(&mut self) {
        self.forwarder.source = None;
    }
}

/// Events.
impl Node {
    /// An Interest or a Nack has arrived on `face`.
    #[inline(always)]
    pub fn handle_interest(&mut self, now: Time, face: FaceId, mut interest: Interest) {
        let (forwarder, steering) = (&mut self.forwarder, &mut self.steering);
        let Forwarder {
            links,
            pit,
            observer,
            content,
            ..
        } = forwarder;
        if !links.exists(face) || !content.protocol().allows(interest.generation) {
            return self.handle_malformed();
        }
        match links.receive_interest(now, face, &mut interest, pit, observer) {
            Request::Packets(count) => {
                forwarder.incoming_interest(steering, now, face, &interest, count)
            }
            Request::Nack(reason) => {
                forwarder.incoming_nack(&mut steering.strategy, now, face, &interest, reason);
            }
            Request::None => {}
        }
        self.deliver_answers(now);
    }

    /// A Data packet has arrived on `face`.
    #[inline(always)]
    pub fn handle_data(&mut self, now: Time, face: FaceId, mut data: Data) {
        let Forwarder {
            links,
            pit,
            content,
            ..
        } = &mut self.forwarder;
        if !links.exists(face) || !content.protocol().is_well_formed(&data) {
            return self.handle_malformed();
        }
        let (addressee, missed) = links.receive_data(now, face, &mut data, pit);
        if addressee == Addressee::Others {
            self.with_clients(|clients, below| clients.overhear(below, now, &data));
        } else {
            (self.forwarder).incoming_data(&mut self.steering, now, face, data, addressee);
            if self.deliver_answers(now) {
                self.forwarder.observer.note(Event::DataUseful);
            }
        }
        if let Some(missed) = missed {
            self.forwarder.repeat_interests(now, face, missed);
        }
    }

    /// The `packet` that [`Self::poll_transmit`] gave last did not fit in the queue of `face`. Call
    /// this before polling again. If a host cannot tell, such drops pass for losses on the link.
    #[cold]
    pub fn handle_queue_full(&mut self, now: Time, face: FaceId, packet: Packet) {
        if self.forwarder.links.exists(face) {
            (self.forwarder).queue_full(&mut self.steering.strategy, now, face, packet);
            self.deliver_answers(now);
        }
    }

    /// A packet has arrived that could not be parsed. It is counted.
    pub fn handle_malformed(&mut self) {
        self.forwarder.observer.note(Event::Malformed);
    }

    /// Does whatever is due. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Time) {
        self.forwarder.handle_timeout(&mut self.steering, now);
        self.with_clients(|clients, below| clients.handle_timeout(below, now));
        self.deliver_answers(now);
    }

    /// Starts a client, beside any that are running. Fails if the job's content cannot be named.
    pub fn start_job(&mut self, now: Time, job: Job) -> Result<(), String> {
        if self.clients.is_none() {
            self.clients = Some(Box::new(Clients::new(|purpose| self.stream(purpose))));
        }
        let started = self.with_clients(|clients, below| clients.start(below, now, job));
        started.unwrap_or(Ok(()))
    }

    /// Abandons the running jobs that have this tag.
    pub fn stop_jobs(&mut self, now: Time, tag: u32) {
        self.with_clients(|clients, below| clients.stop(below, now, tag));
    }

    /// Hands the node's takeover of type `T` a `message` from outside the network, and returns its
    /// answer. `None` if the node has no such takeover.
    pub fn with_takeover<T: Takeover, A>(
        &mut self,
        now: Time,
        message: impl FnOnce(&mut T, &mut NodeAccess) -> A,
    ) -> Option<A> {
        let (mut message, mut answer) = (Some(message), None);
        (self.steering).any(self.forwarder.actions(now), |takeover, node| {
            let own = (takeover as &mut dyn Any).downcast_mut();
            answer = own.and_then(|own| Some(message.take()?(own, node)));
            answer.is_some()
        });
        self.deliver_answers(now);
        answer
    }

    /// Hands the clients the forwarder's answers, and says whether any of them raised a rank.
    #[inline]
    fn deliver_answers(&mut self, now: Time) -> bool {
        !self.forwarder.answers.is_empty()
            && self.with_clients(|clients, below| clients.deliver_answers(below, now)) == Some(true)
    }

    #[inline]
    fn with_clients<T>(
        &mut self,
        act: impl FnOnce(&mut Clients, &mut Forwarding) -> T,
    ) -> Option<T> {
        let (forwarder, steering) = (&mut self.forwarder, &mut self.steering);
        Some(act(
            self.clients.as_mut()?,
            &mut Forwarding {
                forwarder,
                steering,
            },
        ))
    }
}

/// What it wants done, and what it has done.
impl Node {
    /// The next packet to send, and its face.
    #[inline]
    pub fn poll_transmit(&mut self) -> Option<(FaceId, Packet)> {
        self.forwarder.links.poll_transmit()
    }

    /// The next thing that a client has done.
    #[inline]
    pub fn poll_report(&mut self) -> Option<Report> {
        self.clients.as_mut()?.reports.pop_front()
    }

    /// When [`Self::handle_timeout`] is next wanted.
    #[inline(always)]
    pub fn poll_timeout(&mut self) -> Option<Time> {
        let clients = self
            .clients
            .as_ref()
            .map_or(Time::MAX, |it| it.next_timeout);
        let forwarding = self
            .forwarder
            .next_timeout()
            .min(self.steering.next_timeout());
        Some(forwarding.min(clients)).filter(|&due| due != Time::MAX)
    }

    /// The first fault of the node's policy, its strategy, or a job's transport or adaptation. The
    /// part is then no longer asked, so the node's figures mean nothing: end the run.
    #[inline]
    pub fn fault(&self) -> Option<&Fault> {
        let forwarding = self.manager().fault().or(self.steering.fault());
        forwarding.or_else(|| self.clients.as_ref()?.fault.as_deref())
    }

    /// The network's content and settings.
    pub fn content(&self) -> &Rc<Content> {
        &self.forwarder.content
    }

    /// This node's random stream for one `purpose`, from its start.
    pub fn stream(&self, purpose: &str) -> Rng {
        random::stream(self.seed, purpose, self.number.into())
    }

    /// The node's totals.
    pub fn counters(&self) -> &Counters {
        &self.forwarder.observer.counters
    }

    /// The totals of its own clients.
    pub fn client_totals(&self) -> ClientTotals {
        self.of_clients(|clients| clients.meter.totals(None))
    }

    /// The same, of the jobs that have this tag.
    pub fn client_totals_of(&self, tag: u32) -> ClientTotals {
        self.of_clients(|clients| clients.meter.totals(Some(tag)))
    }

    /// The store and its policy.
    #[inline]
    pub fn manager(&self) -> &StoreManager {
        &self.forwarder.manager
    }

    /// The node's takeover of type `T`, if it has one.
    pub fn takeover<T: Takeover>(&self) -> Option<&T> {
        let mut all = self.steering.takeovers.iter().filter_map(Supervised::get);
        all.find_map(|takeover| (takeover as &dyn Any).downcast_ref())
    }

    /// Generations that have Interests pending or outstanding, and each Interest that a takeover holds.
    pub fn pit_size(&self) -> usize {
        self.forwarder.pit.len() + self.steering.pending()
    }

    /// Jobs that have not finished.
    pub fn running_jobs(&self) -> usize {
        self.of_clients(Clients::running)
    }

    /// Records in all tables but the store, the policy's among them.
    pub fn records(&self) -> usize {
        self.pit_size() + self.forwarder.other_records() + self.running_jobs()
    }

    /// The length of the stalls that have not ended, and so are in no report yet.
    pub fn current_stall(&self, now: Time) -> Time {
        self.of_clients(|clients| clients.current_stall(now))
    }

    fn of_clients<T: Default>(&self, read: impl FnOnce(&Clients) -> T) -> T {
        self.clients.as_deref().map(read).unwrap_or_default()
    }
}

fn free_routes(hops: &[FaceId]) -> Vec<Route> {
    hops.iter().map(|&face| Route::new(face, 0.0)).collect()
}
