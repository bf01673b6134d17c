//! The forwarder: its tables, and what enters and leaves them. [`pipeline`] has a packet's way.

mod counters;
mod journal;
mod nacks;
mod pipeline;
mod shared;

use std::collections::VecDeque;

pub use self::counters::Counters;
pub(crate) use self::journal::Journal;
pub use self::journal::{Delay, Note, Settled};
use crate::apps::Source;
use crate::link::{Links, Reach};
use crate::strategy::Strategy;
use crate::tables::fib::Fib;
use crate::tables::neighbours::Neighbours;
use crate::tables::pit::Pit;
use crate::tables::siblings::Siblings;
use crate::{
    Data, DataMarks, FaceId, Generation, GenerationId, Interest, InterestMarks, Nack, Packet,
    Protocol, Route, StoreManager, Time, coding,
};

/// For an app on this node: what became of one of its Interests.
pub(crate) struct Answer {
    pub app: usize,
    pub generation: GenerationId,
    /// `None` if it expired or was refused.
    pub packet: Option<coding::Packet>,
    pub marks: DataMarks,
    pub nack: Option<Nack>,
    /// When the node asked a neighbour, if it is known to have.
    pub sent_at: Option<Time>,
}

impl Answer {
    /// `None` unless `face` is an app's.
    pub fn failed(face: FaceId, generation: GenerationId, sent_at: Option<Time>) -> Option<Self> {
        Some(Self {
            app: face.app()?,
            generation,
            packet: None,
            marks: DataMarks::default(),
            nack: None,
            sent_at,
        })
    }
}

/// A packet that is ready to go downstream.
#[derive(Clone)]
pub(crate) struct Supply {
    pub generation: Generation,
    pub marks: DataMarks,
    pub coded: coding::Packet,
    /// When the node asked a neighbour for it.
    pub sent_at: Option<Time>,
}

impl Supply {
    /// One that this node has made.
    pub fn local(generation: Generation, marks: DataMarks, coded: coding::Packet) -> Self {
        Self {
            generation,
            marks,
            coded,
            sent_at: None,
        }
    }
}

pub(crate) struct Forwarder {
    pub manager: StoreManager,
    pub pit: Pit,
    pub neighbours: Neighbours,
    pub fib: Fib,
    /// The group whose downstream faces the policy sees; `None` for those with no routes of their own.
    facing: Option<u32>,
    siblings: Siblings,
    pub source: Option<Source>,
    pub counters: Counters,
    pub links: Links,
    pub answers: VecDeque<Answer>,
    pub journal: Option<Box<Journal>>,
    pub lifetime: Time,
    nacks: bool,
    /// Whether the strategy wants to know how long Data has queued.
    pub wants_queueing: bool,
    has_apps: bool,
    next_id: u64,
    expiry_at: Option<Time>,
}

impl Forwarder {
    pub fn new(manager: StoreManager, protocol: &Protocol, number: u32) -> Self {
        Self {
            manager,
            pit: Pit::default(),
            neighbours: Neighbours::default(),
            fib: Fib::default(),
            facing: None,
            siblings: Siblings::default(),
            source: None,
            counters: Counters::default(),
            links: Links::new(protocol),
            answers: VecDeque::new(),
            journal: None,
            lifetime: protocol.interest_lifetime,
            nacks: protocol.nacks,
            wants_queueing: false,
            has_apps: false,
            // No two nodes use one id, so a plain NDN router between them merges nothing.
            next_id: u64::from(number) << 40,
            expiry_at: None,
        }
    }

    pub fn add_face(&mut self, reach: Reach) -> FaceId {
        self.links.add(reach);
        let face = self.neighbours.add();
        self.update_downstream();
        face
    }

    pub fn add_app(&mut self) {
        if !std::mem::replace(&mut self.has_apps, true) {
            self.update_downstream();
        }
    }

    /// An app has decoded a generation. Drops its σ, and any spare Interests that it has pending.
    pub fn finish_generation(&mut self, generation: GenerationId, face: FaceId) {
        self.manager.forget(Some(generation), face);
        if let Some(journal) = &mut self.journal {
            journal.forget(Some(generation), face);
        }
        if let Some(slot) = self.pit.find(generation) {
            self.pit[slot].clear_pending(face);
            self.pit.remove_if_idle(slot);
        }
    }

    /// Drops all state of a face, and asks the other next hops for what it still owed.
    pub fn remove_face(&mut self, strategy: &mut dyn Strategy, now: Time, face: FaceId) {
        if self.neighbours.exists(face) {
            self.links.remove(face);
        }
        self.neighbours.remove(face);
        self.fib.remove_face(face);
        strategy.after_face_removed(face);
        self.manager.forget(None, face);
        if let Some(journal) = &mut self.journal {
            journal.forget(None, face);
        }
        self.update_downstream();
        for slot in self.pit.occupied() {
            self.pit[slot].remove_face(face);
            self.ask_again(strategy, now, slot);
        }
    }

    pub fn set_routes(&mut self, group: Option<u32>, routes: &[Route]) {
        let usable = routes.iter().filter(|r| self.neighbours.exists(r.face));
        self.fib.set(group, usable.copied().collect());
        if group.is_none() || group == self.facing {
            self.update_downstream();
        }
    }

    #[inline]
    pub fn routes(&self, generation: Generation) -> &[Route] {
        self.fib.routes(generation.title())
    }

    /// Shows the policy the faces that are downstream for `title`, which may have routes of its own.
    #[inline]
    fn face_title(&mut self, title: u32) {
        let own = self.fib.routed_group(title);
        if own != self.facing {
            self.facing = own;
            self.update_downstream();
        }
    }

    fn update_downstream(&mut self) {
        if self.manager.store().capacity() > 0 {
            let faces = self.neighbours.faces();
            let routes = self.fib.routes_of(self.facing);
            let links = faces.filter(|&face| routes.iter().all(|route| route.face != face));
            let apps = self.has_apps.then_some(FaceId::LOCAL);
            self.manager.set_downstream(links.chain(apps).collect());
        }
    }

    /// Records in the tables other than the store and the PIT.
    pub fn other_records(&self) -> usize {
        self.siblings.records() + self.manager.policy_records()
    }

    /// A fresh combination of `generation`, if the node is a source of it.
    #[inline]
    pub fn encode(&mut self, generation: Generation) -> Option<coding::Packet> {
        let serves = self.serves(generation);
        Some(self.source.as_mut().filter(|_| serves)?.encode(generation))
    }

    #[inline]
    pub fn serves(&self, generation: Generation) -> bool {
        let group = || self.fib.groups.of(generation.title());
        self.source
            .as_ref()
            .is_some_and(|source| source.serves(group))
    }

    /// Sends an Interest, and gives its id.
    #[inline]
    pub fn send_interest(
        &mut self,
        now: Time,
        face: FaceId,
        generation: Generation,
        marks: InterestMarks,
    ) -> u64 {
        self.neighbours.on_sent(face);
        self.transmit_interest(now, face, generation, marks)
    }

    /// The same, for one that expects no reply of its own.
    #[inline]
    fn transmit_interest(
        &mut self,
        now: Time,
        face: FaceId,
        generation: Generation,
        marks: InterestMarks,
    ) -> u64 {
        self.next_id += 1;
        self.counters.interests_sent += 1;
        let interest = Interest {
            generation,
            id: self.next_id,
            marks,
        };
        self.links.send(now, face, Packet::Interest(interest));
        self.next_id
    }

    /// Answers the Interest `id` from `face`.
    #[inline]
    pub fn reply(&mut self, now: Time, face: FaceId, id: u64, supply: Supply) {
        if let Some(journal) = &mut self.journal {
            journal.settle_pending(true, supply.generation.id, face);
        }
        if let Some(app) = face.app() {
            return self.answers.push_back(Answer {
                app,
                generation: supply.generation.id,
                packet: Some(supply.coded),
                marks: supply.marks,
                nack: None,
                sent_at: supply.sent_at,
            });
        }
        self.counters.data_sent += 1;
        let data = Data {
            generation: supply.generation,
            id,
            marks: DataMarks {
                hops: supply.marks.hops.saturating_add(1),
                ..supply.marks
            },
            coded: supply.coded,
        };
        self.links.send(now, face, Packet::Data(data));
    }
}
