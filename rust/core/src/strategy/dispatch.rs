//! The choice of next hops for one Interest.

use smallvec::SmallVec;

use crate::tables::pit::Entry;
use crate::{FaceId, Generation, Time};

/// One Interest that is to go upstream, and the next hops that it can take.
pub struct Dispatch<'a> {
    /// The time.
    pub now: Time,
    /// What it asks for.
    pub generation: Generation,
    /// The face that needs the packet; [`FaceId::LOCAL`] for an app on this node.
    pub incoming: FaceId,
    pub(crate) next_hops: &'a [NextHop],
    pub(crate) entry: Option<&'a Entry>,
    pub(crate) chosen: SmallVec<[Chosen; 2]>,
}

/// A route, and what the node has seen of the neighbour at which it begins.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NextHop {
    /// The face to send on.
    pub face: FaceId,
    /// See [`Route::cost`].
    pub cost: f64,
    /// The Interests of all generations that it has yet to answer.
    pub outstanding: u32,
    /// Of the last Interest that it answered.
    pub round_trip: Option<Time>,
    /// An Interest expired, and no Data at all has come since it was sent; or the neighbour has
    /// no route. The path has probably failed.
    pub silent: bool,
}

/// A next hop that a strategy has chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chosen {
    /// The face to send on.
    pub face: FaceId,
    /// Whether it was chosen with [`Dispatch::probe`].
    pub is_probe: bool,
}

impl<'a> Dispatch<'a> {
    /// The FIB's routes for this Interest, in its order. There may be none.
    #[inline]
    pub fn next_hops(&self) -> impl ExactSizeIterator<Item = NextHop> + Clone + use<'a> {
        self.next_hops.iter().copied()
    }

    /// The Interests for this generation that `face` has yet to answer.
    pub fn outstanding_of_generation(&self, face: FaceId) -> usize {
        self.entry.map_or(0, |entry| entry.outstanding_on(face))
    }

    /// Sends the Interest on `face`.
    ///
    /// # Panics
    /// If `face` is not a next hop, or was already chosen for this Interest.
    #[inline]
    pub fn send(&mut self, face: FaceId) {
        self.choose(face, false);
    }

    /// Sends a copy that nobody relies on, to learn whether `face` answers. Panics as
    /// [`Self::send`] does.
    #[inline]
    pub fn probe(&mut self, face: FaceId) {
        self.choose(face, true);
    }

    #[inline]
    fn choose(&mut self, face: FaceId, is_probe: bool) {
        assert!(
            self.next_hops.iter().any(|hop| hop.face == face),
            "face {} is not a next hop",
            face.0
        );
        assert!(
            self.chosen.iter().all(|chosen| chosen.face != face),
            "face {} was chosen twice for one Interest",
            face.0
        );
        self.chosen.push(Chosen { face, is_probe });
    }
}
