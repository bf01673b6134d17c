//! A node: a forwarder, its store, and the apps on it, driven by a host.

mod control;

use std::collections::VecDeque;
use std::rc::Rc;

use rand::Rng as _;

use crate::apps::{Client, Job, Report, Source};
use crate::forwarder::{Answer, Forwarder};
use crate::random::{self, Rng};
use crate::time::earliest;
use crate::{Content, Counters, Data, FaceId, Interest, InterestMarks, Packet, StoreManager, Time};

/// A router, a source or a client, depending on what it is given.
///
/// After any call that takes the time, drain [`Self::poll_transmit`] and [`Self::poll_report`], and
/// arrange to call [`Self::handle_timeout`] at [`Self::poll_timeout`].
pub struct Node {
    forwarder: Forwarder,
    content: Rc<Content>,
    /// A slot's number names the client's face. Finished clients leave their slots to new ones.
    clients: Vec<Option<Client>>,
    free_slots: Vec<usize>,
    /// No later than any client's timeout.
    clients_due: Option<Time>,
    reports: VecDeque<Report>,
    seed: u64,
    number: u32,
    tokens: Rng,
}

impl Node {
    /// A node with no faces. `number` must differ between the nodes of one network.
    pub fn new(content: Rc<Content>, manager: StoreManager, seed: u64, number: u32) -> Self {
        let stream = |purpose| random::stream(seed, purpose, number.into());
        let lifetime = content.protocol().interest_lifetime;
        Self {
            forwarder: Forwarder::new(manager, lifetime, number, stream("next hop")),
            content,
            clients: Vec::new(),
            free_slots: Vec::new(),
            clients_due: None,
            reports: VecDeque::new(),
            seed,
            number,
            tokens: stream("token"),
        }
    }

    /// Adds a face. Faces are numbered from 0, and a number is never used twice.
    pub fn add_face(&mut self) -> FaceId {
        self.forwarder.add_face()
    }

    /// Removes a face and all its state. What it still owed is asked of the other next hops.
    pub fn remove_face(&mut self, now: Time, face: FaceId) {
        if self.forwarder.has_face(face) {
            self.forwarder.remove_face(now, face);
        }
    }

    /// Sets where Interests go. The node's other faces are its downstream faces.
    pub fn set_next_hops(&mut self, hops: &[FaceId]) {
        self.forwarder.set_next_hops(None, hops);
    }

    /// Sets where Interests for one title go, in place of [`Self::set_next_hops`].
    pub fn set_title_next_hops(&mut self, title: u32, hops: &[FaceId]) {
        self.forwarder.set_next_hops(Some(title), hops);
    }

    /// Sends Interests to the first next hop that answers, not to the least busy of them all.
    pub fn rank_next_hops(&mut self) {
        self.forwarder.rank_next_hops();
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
        let protocol = self.content.protocol();
        let token = if protocol.download_tokens {
            self.tokens.random_range(1..=u32::MAX)
        } else {
            0
        };
        let client = Client::new(now, job, token, protocol.generation_size)?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.clients.push(None);
            self.clients.len() - 1
        });
        self.clients[slot] = Some(client);
        self.forwarder.note_app();
        self.drive_client(now, slot);
        self.deliver_answers(now);
        Ok(())
    }

    /// Abandons the running jobs that have this tag.
    pub fn stop_jobs(&mut self, now: Time, tag: u32) {
        for slot in 0..self.clients.len() {
            if self.clients[slot]
                .take_if(|client| client.tag == tag)
                .is_some()
            {
                self.free_slots.push(slot);
                self.forwarder.remove_face(now, FaceId::of_app(slot));
            }
        }
    }

    /// An Interest has arrived on `face`.
    #[inline]
    pub fn handle_interest(&mut self, now: Time, face: FaceId, interest: Interest) {
        if !self.forwarder.has_face(face) || !self.content.protocol().allows(interest.generation) {
            return self.handle_malformed();
        }
        self.forwarder.handle_interest(now, face, interest);
    }

    /// A Data packet has arrived on `face`.
    #[inline]
    pub fn handle_data(&mut self, now: Time, face: FaceId, data: Data) {
        if !self.forwarder.has_face(face) || !self.content.protocol().is_well_formed(&data) {
            return self.handle_malformed();
        }
        self.forwarder.handle_data(now, face, data);
        self.forwarder.counters.data_useful += u64::from(self.deliver_answers(now));
    }

    /// A packet has arrived that could not be parsed. It is counted.
    pub fn handle_malformed(&mut self) {
        self.forwarder.counters.malformed += 1;
    }

    /// Does whatever is due. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Time) {
        self.forwarder.handle_timeout(now);
        if self.clients_due.take_if(|due| *due <= now).is_some() {
            for slot in 0..self.clients.len() {
                if let Some(client) = &mut self.clients[slot] {
                    client.handle_timeout(now, &mut self.reports);
                    self.drive_client(now, slot);
                }
            }
        }
        self.deliver_answers(now);
    }

    /// The next packet to send, and its face.
    #[inline]
    pub fn poll_transmit(&mut self) -> Option<(FaceId, Packet)> {
        pop(&mut self.forwarder.transmits)
    }

    /// The next thing that a client has done.
    #[inline]
    pub fn poll_report(&mut self) -> Option<Report> {
        self.reports.pop_front()
    }

    /// When [`Self::handle_timeout`] is next wanted.
    #[inline]
    pub fn poll_timeout(&mut self) -> Option<Time> {
        earliest(self.forwarder.poll_timeout(), self.clients_due)
    }

    /// The node's totals.
    pub fn counters(&self) -> &Counters {
        &self.forwarder.counters
    }

    /// The store and its policy.
    #[inline]
    pub fn manager(&self) -> &StoreManager {
        &self.forwarder.manager
    }

    /// Generations that have Interests pending or outstanding. Under a flow table, each Interest counts.
    pub fn pit_size(&self) -> usize {
        self.forwarder.pit_size()
    }

    /// Jobs that have not finished.
    pub fn running_jobs(&self) -> usize {
        self.clients.len() - self.free_slots.len()
    }

    /// Records in all tables but the store, the policy's among them.
    pub fn records(&self) -> usize {
        self.forwarder.records() + self.running_jobs()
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
        while let Some(Answer {
            app,
            generation,
            packet,
        }) = pop(&mut self.forwarder.answers)
        {
            let Some(client) = &mut self.clients[app] else {
                continue;
            };
            let (rose, full) = client.handle_answer(
                now,
                generation,
                packet.as_ref(),
                &self.content,
                &mut self.reports,
            );
            useful |= rose;
            if full {
                self.forwarder
                    .manager
                    .forget(Some(generation), FaceId::of_app(app));
            }
            self.drive_client(now, app);
        }
        useful
    }

    /// Fills a client's window, or frees its slot if it has finished.
    fn drive_client(&mut self, now: Time, slot: usize) {
        let Some(client) = &mut self.clients[slot] else {
            return;
        };
        let marks = InterestMarks {
            token: client.token,
            ..InterestMarks::default()
        };
        let generation_size = self.content.protocol().generation_size;
        while let Some(generation) = client.poll_request(now, generation_size) {
            let interest = Interest {
                generation,
                id: 0,
                marks,
            };
            self.forwarder
                .handle_interest(now, FaceId::of_app(slot), interest);
        }
        if client.is_finished() {
            self.clients[slot] = None;
            self.free_slots.push(slot);
        } else {
            self.clients_due = earliest(self.clients_due, client.poll_timeout());
        }
    }
}

/// Takes from a queue that is drained after every event. Once it is empty it starts again at the
/// front of its buffer, which is then likely to be in the cache.
#[inline]
fn pop<T>(queue: &mut VecDeque<T>) -> Option<T> {
    if queue.is_empty() {
        queue.clear();
    }
    queue.pop_front()
}
