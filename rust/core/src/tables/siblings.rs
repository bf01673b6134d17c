//! `coded-aware`: finds the faces that lead to the same client.
//!
//! A multi-homed client's Interests can meet again at one router. Its faces there are
//! *siblings*: a packet sent on two of them is of use only once. The router learns this from seeing
//! one download token on each. It keeps the relation for the whole title, because a router downstream
//! that aggregates two clients' Interests passes on only one of their tokens.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pit::Entry;
use crate::{FaceId, Generation, Interest, Time};

/// Tokens and relations are forgotten after one to two such periods without a sign of them.
const MEMORY: Time = Time::from_secs(5);

pub(crate) type FaceList = SmallVec<[FaceId; 6]>;

/// The siblings of one face: for each client seen on it, that client's other faces. No set lies
/// within another.
#[derive(Default)]
pub(crate) struct SiblingSets(Vec<FaceList>);

impl SiblingSets {
    pub const NONE: &Self = &Self(Vec::new());

    #[inline]
    pub fn includes_any(&self, faces: &[FaceId]) -> bool {
        self.0.iter().flatten().any(|face| faces.contains(face))
    }

    /// Sums `count` over each client's other faces, and returns the greatest sum.
    #[inline]
    pub fn greatest_sum(&self, count: impl Fn(FaceId) -> usize) -> usize {
        let sum = |set: &FaceList| set.iter().map(|&face| count(face)).sum();
        self.0.iter().map(sum).max().unwrap_or(0)
    }

    fn add(&mut self, set: FaceList) {
        let is_within = |a: &FaceList, b: &FaceList| a.iter().all(|face| b.contains(face));
        if !self.0.iter().any(|known| is_within(&set, known)) {
            self.0.retain(|known| !is_within(known, &set));
            self.0.push(set);
        }
    }
}

/// Where one download's token has been seen.
struct Sighting {
    faces: FaceList,
    title: u32,
    is_recent: bool,
}

type Relation = FxHashMap<(u32, FaceId), SiblingSets>;

#[derive(Default)]
struct Tables {
    tokens: FxHashMap<u32, Sighting>,
    /// By title and face.
    relation: Relation,
    sweep_at: Time,
}

/// `None` while the node knows no token, as always unless forwarding is `coded-aware`.
#[derive(Default)]
pub(crate) struct Siblings(Option<Box<Tables>>);

impl Siblings {
    /// Learns from the token of a neighbour's coded Interest, if it has one.
    #[inline]
    pub fn observe(&mut self, now: Time, face: FaceId, interest: &Interest) {
        let (token, title) = (interest.marks.token, interest.generation.title());
        if token == 0 || face.is_app() || interest.generation.is_plain() {
            return;
        }
        let tables = self.0.get_or_insert_with(|| {
            Box::new(Tables {
                sweep_at: now + MEMORY,
                ..Tables::default()
            })
        });
        let fresh = || Sighting {
            faces: FaceList::new(),
            title,
            is_recent: true,
        };
        let seen = tables.tokens.entry(token).or_insert_with(fresh);
        if seen.title != title {
            *seen = fresh();
        }
        seen.is_recent = true;
        if !seen.faces.contains(&face) {
            seen.faces.push(face);
            relate(&mut tables.relation, seen);
        }
    }

    #[inline]
    pub fn of(&self, generation: Generation, face: FaceId) -> &SiblingSets {
        let sets = (self.0.as_ref()).and_then(|it| it.relation.get(&(generation.title(), face)));
        sets.unwrap_or(SiblingSets::NONE)
    }

    /// The distinct packets that are needed for the Interests pending on `face` and on its siblings.
    #[inline(always)]
    pub fn demand(&self, entry: &Entry, face: FaceId) -> usize {
        let of_siblings = self.0.as_ref().map(|_| self.demand_beside(entry, face));
        entry.pending_on(face) + of_siblings.unwrap_or(0)
    }

    #[inline(never)]
    fn demand_beside(&self, entry: &Entry, face: FaceId) -> usize {
        (self.of(entry.generation, face)).greatest_sum(|sibling| entry.pending_on(sibling))
    }

    /// The greatest demand of any waiting face, and that face.
    #[inline(always)]
    pub fn neediest(&self, entry: &Entry) -> Option<(usize, FaceId)> {
        let (mut most, mut neediest) = (0, None);
        for face in entry.waiting_faces() {
            let demand = self.demand(entry, face);
            if demand >= most {
                (most, neediest) = (demand, Some(face));
            }
        }
        Some((most, neediest?))
    }

    pub fn records(&self) -> usize {
        (self.0.as_ref()).map_or(0, |tables| tables.tokens.len() + tables.relation.len())
    }

    #[inline]
    pub fn next_timeout(&self) -> Time {
        self.0.as_ref().map_or(Time::MAX, |tables| tables.sweep_at)
    }

    pub fn handle_timeout(&mut self, now: Time) {
        let Some(tables) = self.0.as_mut().filter(|tables| tables.sweep_at <= now) else {
            return;
        };
        (tables.tokens).retain(|_, seen| std::mem::take(&mut seen.is_recent));
        tables.relation.clear();
        for seen in tables.tokens.values() {
            relate(&mut tables.relation, seen);
        }
        tables.sweep_at = now + MEMORY;
        self.0.take_if(|tables| tables.tokens.is_empty());
    }
}

fn relate(relation: &mut Relation, seen: &Sighting) {
    for &face in seen.faces.iter().filter(|_| seen.faces.len() > 1) {
        let others = seen.faces.iter().copied().filter(|&other| other != face);
        let sets = relation.entry((seen.title, face)).or_default();
        sets.add(others.collect());
    }
}
