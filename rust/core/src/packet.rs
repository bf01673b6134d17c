//! Interests and Data, as a node sees them.

use crate::{Generation, coding};

/// One of a node's faces. Hosts number them from 0, densely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub u32);

impl FaceId {
    /// How a policy sees the apps on its own node. Hosts' faces are numbered below it.
    pub const LOCAL: Self = Self(1 << 31);

    /// Whether it leads to an app on this node, and not to a neighbour.
    #[inline]
    pub fn is_app(self) -> bool {
        self >= Self::LOCAL
    }

    pub(crate) fn of_app(slot: usize) -> Self {
        Self(Self::LOCAL.0 + 1 + slot as u32)
    }

    pub(crate) fn app(self) -> Option<usize> {
        self.0
            .checked_sub(Self::LOCAL.0 + 1)
            .map(|slot| slot as usize)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What routers tell those upstream of them in an Interest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InterestMarks {
    /// PopNetCod's CachingDown: a router downstream will cache the reply.
    pub caching_down: bool,
    /// The links crossed since the client.
    pub hops: u8,
    /// A number for the policies' own use. The node that answers copies it into the Data.
    pub hint: u16,
    /// A number for the strategy's own use, which is copied likewise.
    pub label: u16,
    /// Under `coded-aware`, a random number that all Interests of one download share; else 0.
    pub token: u32,
}

/// What routers tell those downstream of them in a Data packet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataMarks {
    /// PopNetCod's CachedUp: a router upstream has cached this packet.
    pub cached_up: bool,
    /// The links crossed since the source or store that answered.
    pub hops: u8,
    /// [`InterestMarks::hint`] as the answering node saw it.
    pub hint: u16,
    /// [`InterestMarks::label`] as the answering node saw it.
    pub label: u16,
}

impl DataMarks {
    /// Those of a packet that this node makes for an Interest with the marks `asked`.
    pub(crate) fn answering(asked: InterestMarks) -> Self {
        Self {
            hint: asked.hint,
            label: asked.label,
            ..Self::default()
        }
    }
}

/// A request for any one coded packet of a generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interest {
    /// What is asked for.
    pub generation: Generation,
    /// The sender's own number for this Interest, which the reply repeats. As the last name
    /// component it keeps NFD's PIT from merging the many Interests for one generation.
    pub id: u64,
    /// Signals between routers.
    pub marks: InterestMarks,
}

/// One coded packet of a generation.
#[derive(Clone, Debug)]
pub struct Data {
    /// What it is part of.
    pub generation: Generation,
    /// The [`Interest::id`] that it answers.
    pub id: u64,
    /// Signals between routers.
    pub marks: DataMarks,
    /// The coding vector and, with real payloads, the bytes.
    pub coded: coding::Packet,
}

/// What crosses a link.
#[derive(Clone, Debug)]
pub enum Packet {
    /// A request.
    Interest(Interest),
    /// A reply.
    Data(Data),
}
