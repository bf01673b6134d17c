//! The forwarder: its tables, and the changes to them that do not come from packets.
//!
//! [`pipeline`] has the way of Interests and Data. [`nacks`] and [`expiry`] have the stages for
//! Interests that fail.

mod expiry;
mod nacks;
mod pipeline;

use std::cell::Cell;
use std::rc::Rc;
use std::thread::LocalKey;

pub(crate) use self::pipeline::Handling;
use crate::apps::Source;
use crate::link::{LinkKind, Links};
use crate::observer::{Event, Observer};
use crate::scratch::{HasSpare, ScratchQueue, Spare};
use crate::strategy::{Actions, Steering};
use crate::tables::fib::{Fib, FibEntry, Scope};
use crate::tables::pit::Pit;
use crate::tables::siblings::Siblings;
use crate::{
    Content, DataMarks, FaceId, Generation, GenerationId, Nack, Route, StoreManager, Time, coding,
};

/// A packet that is ready to go downstream.
#[derive(Clone)]
pub(crate) struct ReadyData {
    pub coded: coding::Packet,
    pub marks: DataMarks,
}

/// Tells a client on this node what became of one of its Interests.
pub(crate) struct Answer {
    pub face: FaceId,
    pub generation: GenerationId,
    /// The packet; or the reason for a Nack, which is `None` if the Interest expired.
    pub outcome: Result<ReadyData, Option<Nack>>,
    /// When the node asked a neighbour, if it is known to have.
    pub sent_at: Option<Time>,
}

thread_local!(static SPARE: Spare<Answer> = const { Cell::new(None) });

impl HasSpare for Answer {
    const SPARE: LocalKey<Spare<Self>> = SPARE;
}

pub(crate) struct Forwarder {
    pub content: Rc<Content>,
    pub links: Links,
    pub pit: Pit,
    pub fib: Fib,
    pub manager: StoreManager,
    siblings: Siblings,
    pub source: Option<Box<Source>>,
    pub answers: ScratchQueue<Answer>,
    pub observer: Observer,
    last_interest_id: u64,
    /// No later than any deadline in the PIT.
    expiry_at: Time,
    /// Whether the strategy wants to know how long Data has queued.
    pub wants_queueing: bool,
    has_apps: bool,
}

impl Forwarder {
    pub fn new(content: Rc<Content>, manager: StoreManager, number: u32) -> Self {
        Self {
            links: Links::new(content.protocol()),
            content,
            pit: Pit::default(),
            fib: Fib::default(),
            manager,
            siblings: Siblings::default(),
            source: None,
            answers: ScratchQueue::EMPTY,
            observer: Observer::default(),
            // No two nodes use the same id, so a plain NDN router between them merges nothing.
            last_interest_id: u64::from(number) << 40,
            expiry_at: Time::MAX,
            wants_queueing: false,
            has_apps: false,
        }
    }

    pub fn add_face(&mut self, kind: LinkKind) -> FaceId {
        let face = self.links.add(kind);
        self.find_downstream_faces();
        face
    }

    /// The node has a client of its own, which policies see as the face [`FaceId::LOCAL`].
    pub fn add_app(&mut self) {
        if !std::mem::replace(&mut self.has_apps, true) {
            self.find_downstream_faces();
        }
    }

    /// Drops all state of a face, and asks the other next hops for what it had yet to answer.
    pub fn remove_face(&mut self, steering: &mut Steering, now: Time, face: FaceId) {
        self.links.remove(face);
        self.fib.remove_face(face);
        steering.after_face_removed(face);
        self.manager.forget(None, face);
        self.observer.note(Event::FaceDone(None, face));
        if !face.is_app() {
            self.find_downstream_faces();
        }
        for slot in self.pit.occupied() {
            self.pit[slot].remove_face(face);
            self.ask_for_shortfall(&mut steering.strategy, now, slot);
        }
    }

    /// A client has decoded a generation. Drops its σ, and any spare Interests that it has pending.
    pub fn finish_generation(&mut self, generation: GenerationId, face: FaceId) {
        self.manager.forget(Some(generation), face);
        self.observer.note(Event::FaceDone(Some(generation), face));
        if let Some(slot) = self.pit.find(generation) {
            self.pit[slot].clear_pending(face);
            self.pit.remove_if_idle(slot);
        }
    }

    pub fn set_routes(&mut self, scope: Scope, routes: &[Route]) {
        let usable = routes.iter().filter(|route| self.links.exists(route.face));
        let mut entry = FibEntry::new(usable.copied());
        entry.find_downstream(&self.faces_for_policy());
        self.fib.set(scope, entry);
    }

    fn find_downstream_faces(&mut self) {
        let faces = self.faces_for_policy();
        (self.fib.entries_mut()).for_each(|entry| entry.find_downstream(&faces));
    }

    /// A node with no store has no policy, and keeps no such list.
    fn faces_for_policy(&self) -> Vec<FaceId> {
        let all = (self.links.faces()).chain(self.has_apps.then_some(FaceId::LOCAL));
        all.take_while(|_| self.has_store()).collect()
    }

    #[inline]
    pub fn routes(&self, generation: Generation) -> &[Route] {
        &self.fib.look_up(generation, &self.content).routes
    }

    #[inline]
    pub fn has_store(&self) -> bool {
        self.manager.store().capacity() > 0
    }

    #[inline]
    pub fn lifetime(&self) -> Time {
        self.content.protocol().interest_lifetime
    }

    /// Records in the tables other than the store and the PIT.
    pub fn other_records(&self) -> usize {
        self.siblings.records() + self.manager.policy_records()
    }

    /// A fresh combination of `generation`, if the node is a source of it.
    #[inline(always)]
    pub fn encode(&mut self, generation: Generation) -> Option<coding::Packet> {
        let source = self.source.as_mut()?;
        source.serves(generation).then(|| source.encode(generation))
    }

    #[inline]
    pub fn is_source_of(&self, generation: Generation) -> bool {
        (self.source.as_ref()).is_some_and(|source| source.serves(generation))
    }

    #[inline]
    pub fn actions(&mut self, now: Time) -> Actions<'_> {
        Actions {
            now,
            forwarder: self,
        }
    }
}
