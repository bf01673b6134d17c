//! The faces that a node has, and what it has seen of the neighbour on each.

use crate::{FaceId, Nack, Time};

#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbour {
    exists: bool,
    /// Over all generations, since they share the link.
    pub outstanding: u32,
    last_data: Option<Time>,
    /// Of the last Interest that it answered.
    pub round_trip: Option<Time>,
    /// Nothing at all came back while an Interest lived, or it has no route: the path has probably
    /// failed.
    pub silent: bool,
}

#[derive(Default)]
pub(crate) struct Neighbours(Vec<Neighbour>);

impl Neighbours {
    pub fn exists(&self, face: FaceId) -> bool {
        self.0.get(face.index()).is_some_and(|n| n.exists)
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        let all = (0..self.0.len() as u32).map(FaceId);
        all.filter(|&face| self.exists(face))
    }

    pub fn add(&mut self) -> FaceId {
        self.0.push(Neighbour {
            exists: true,
            ..Neighbour::default()
        });
        FaceId(self.0.len() as u32 - 1)
    }

    pub fn remove(&mut self, face: FaceId) {
        if let Some(neighbour) = self.0.get_mut(face.index()) {
            *neighbour = Neighbour::default();
        }
    }

    pub fn on_sent(&mut self, face: FaceId) {
        self.0[face.index()].outstanding += 1;
    }

    /// Any Data has come, asked for or not.
    pub fn on_data(&mut self, face: FaceId, now: Time) {
        let neighbour = &mut self.0[face.index()];
        neighbour.last_data = Some(now);
        neighbour.silent = false;
    }

    pub fn on_answered(&mut self, face: FaceId, round_trip: Time) {
        let neighbour = &mut self.0[face.index()];
        neighbour.outstanding -= 1;
        neighbour.round_trip = Some(round_trip);
    }

    pub fn on_nacked(&mut self, face: FaceId, reason: Nack) {
        let neighbour = &mut self.0[face.index()];
        neighbour.outstanding -= 1;
        neighbour.silent |= reason == Nack::NoRoute;
    }

    pub fn on_expired(&mut self, face: FaceId, sent_at: Time) {
        let neighbour = &mut self.0[face.index()];
        neighbour.outstanding -= 1;
        neighbour.silent = neighbour.last_data.is_none_or(|heard| heard < sent_at);
    }
}

impl std::ops::Index<FaceId> for Neighbours {
    type Output = Neighbour;
    fn index(&self, face: FaceId) -> &Neighbour {
        &self.0[face.index()]
    }
}
