//! Faces, next hops, and the multipath choice among them.

use rand::Rng as _;
use rustc_hash::FxHashMap;

use crate::random::Rng;
use crate::{FaceId, Time};

/// A ranked next hop that has let an Interest expire is avoided for this many Interest lifetimes.
const AVOIDED_LIFETIMES: u64 = 10;

#[derive(Clone, Copy, Default)]
struct Face {
    exists: bool,
    /// Over all generations, since they share the link.
    outstanding: u32,
    last_data: Option<Time>,
    /// Nothing came back for a whole Interest lifetime: the path has probably failed.
    silent: bool,
}

pub(super) struct Faces {
    faces: Vec<Face>,
    next_hops: Vec<FaceId>,
    title_next_hops: FxHashMap<u32, Vec<FaceId>>,
    /// Next hops are in order of preference, and later ones only stand in for silent ones.
    pub ranked: bool,
    /// Until when a ranked hop is avoided for a title. A hop that is cut off from the source still
    /// answers from its store, and so may never seem silent.
    avoided: FxHashMap<(u32, FaceId), Time>,
    rng: Rng,
}

impl Faces {
    pub fn new(rng: Rng) -> Self {
        Self {
            faces: Vec::new(),
            next_hops: Vec::new(),
            title_next_hops: FxHashMap::default(),
            ranked: false,
            avoided: FxHashMap::default(),
            rng,
        }
    }

    pub fn exists(&self, face: FaceId) -> bool {
        self.faces.get(face.index()).is_some_and(|f| f.exists)
    }

    pub fn add(&mut self) -> FaceId {
        self.faces.push(Face {
            exists: true,
            ..Face::default()
        });
        FaceId(self.faces.len() as u32 - 1)
    }

    pub fn remove(&mut self, face: FaceId) {
        if let Some(state) = self.faces.get_mut(face.index()) {
            *state = Face::default();
        }
        for hops in self
            .title_next_hops
            .values_mut()
            .chain([&mut self.next_hops])
        {
            hops.retain(|&hop| hop != face);
        }
    }

    pub fn set_next_hops(&mut self, title: Option<u32>, hops: &[FaceId]) {
        let hops = hops
            .iter()
            .copied()
            .filter(|&hop| self.exists(hop))
            .collect();
        match title {
            Some(title) => drop(self.title_next_hops.insert(title, hops)),
            None => self.next_hops = hops,
        }
    }

    pub fn downstream(&self) -> Vec<FaceId> {
        let all = (0..self.faces.len() as u32).map(FaceId);
        all.filter(|face| self.exists(*face) && !self.next_hops.contains(face))
            .collect()
    }

    /// The next hop with the fewest Interests outstanding, and a silent one that is due a probe.
    /// Ties are drawn at random. Silent hops are chosen only if all are silent.
    pub fn choose(&mut self, title: u32) -> Option<(FaceId, Option<FaceId>)> {
        let mut best = None;
        let mut ties = 0;
        let mut idle_silent = None;
        let hops = self.title_next_hops.get(&title).unwrap_or(&self.next_hops);
        for (place, &hop) in (0..).zip(hops) {
            let face = &self.faces[hop.index()];
            if face.silent && face.outstanding == 0 {
                idle_silent = Some(hop);
            }
            let failing = face.silent || (self.ranked && self.avoided.contains_key(&(title, hop)));
            let by_rank = self.ranked && !failing;
            let load = (failing, if by_rank { place } else { face.outstanding });
            match best {
                Some((_, least)) if load > least => continue,
                Some((_, least)) if load == least => ties += 1,
                _ => ties = 1,
            }
            if ties == 1 || self.rng.random_range(0..ties) == 0u32 {
                best = Some((hop, load));
            }
        }
        best.map(|(hop, (silent, _))| (hop, idle_silent.filter(|_| !silent)))
    }

    pub fn on_sent(&mut self, face: FaceId) {
        let face = &mut self.faces[face.index()];
        face.outstanding += 1;
    }

    pub fn on_data(&mut self, face: FaceId, now: Time) {
        if !self.avoided.is_empty() {
            self.avoided.retain(|_, until| *until > now);
        }
        let face = &mut self.faces[face.index()];
        face.last_data = Some(now);
        face.silent = false;
    }

    pub fn on_answered(&mut self, face: FaceId) {
        self.faces[face.index()].outstanding -= 1;
    }

    pub fn on_expired(&mut self, face: FaceId, title: u32, deadline: Time, lifetime: Time) {
        if self.ranked {
            let until = deadline + lifetime * AVOIDED_LIFETIMES;
            self.avoided.insert((title, face), until);
        }
        let sent_at = deadline - lifetime;
        let face = &mut self.faces[face.index()];
        face.outstanding -= 1;
        face.silent = face.last_data.is_none_or(|heard| heard < sent_at);
    }
}
