//! `coded-aware`: finds the faces that lead to the same client.
//!
//! A multi-homed client's Interests can meet again at one router. Its faces there are
//! *siblings*: a packet sent on two of them is of use only once. The router learns this from seeing
//! one download token on each. It keeps the relation for the whole title, because a router downstream
//! that aggregates two clients' Interests passes on only one of their tokens.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{FaceId, Time};

/// Tokens and relations are forgotten after one to two such periods without a sign of them.
const MEMORY: Time = Time::from_secs(5);

pub(crate) type FaceList = SmallVec<[FaceId; 4]>;

/// The other faces of each client that has been seen on one face. No group lies within another.
#[derive(Default)]
pub(crate) struct Groups(Vec<FaceList>);

impl Groups {
    pub const NONE: &Self = &Self(Vec::new());

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, face: FaceId) -> bool {
        self.0.iter().any(|group| group.contains(&face))
    }

    /// The most that any one client can have of `count`, over all its other faces.
    #[inline]
    pub fn most(&self, count: impl Fn(FaceId) -> usize) -> usize {
        let sum = |group: &FaceList| group.iter().map(|&face| count(face)).sum();
        self.0.iter().map(sum).max().unwrap_or(0)
    }

    fn add(&mut self, group: FaceList) {
        let is_within = |a: &FaceList, b: &FaceList| a.iter().all(|face| b.contains(face));
        if !self.0.iter().any(|known| is_within(&group, known)) {
            self.0.retain(|known| !is_within(known, &group));
            self.0.push(group);
        }
    }
}

struct Seen {
    faces: FaceList,
    title: u32,
    recently: bool,
}

#[derive(Default)]
pub(crate) struct Siblings {
    tokens: FxHashMap<u32, Seen>,
    relation: FxHashMap<(u32, FaceId), Groups>,
    sweep_at: Option<Time>,
}

impl Siblings {
    pub fn observe(&mut self, now: Time, token: u32, title: u32, face: FaceId) {
        self.sweep_at.get_or_insert(now + MEMORY);
        let fresh = || Seen {
            faces: FaceList::new(),
            title,
            recently: true,
        };
        let seen = self.tokens.entry(token).or_insert_with(fresh);
        if seen.title != title {
            *seen = fresh();
        }
        seen.recently = true;
        if !seen.faces.contains(&face) {
            seen.faces.push(face);
            relate(&mut self.relation, seen);
        }
    }

    pub fn of(&self, title: u32, face: FaceId) -> &Groups {
        self.relation.get(&(title, face)).unwrap_or(Groups::NONE)
    }

    pub fn records(&self) -> usize {
        self.tokens.len() + self.relation.len()
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        self.sweep_at
    }

    pub fn handle_timeout(&mut self, now: Time) {
        if self.sweep_at.is_none_or(|at| at > now) {
            return;
        }
        self.tokens
            .retain(|_, seen| std::mem::take(&mut seen.recently));
        self.relation.clear();
        self.tokens
            .values()
            .for_each(|seen| relate(&mut self.relation, seen));
        self.sweep_at = (!self.tokens.is_empty()).then_some(now + MEMORY);
    }
}

fn relate(relation: &mut FxHashMap<(u32, FaceId), Groups>, seen: &Seen) {
    for &face in seen.faces.iter().filter(|_| seen.faces.len() > 1) {
        let others = seen.faces.iter().copied().filter(|&other| other != face);
        let groups = relation.entry((seen.title, face)).or_default();
        groups.add(others.collect());
    }
}
