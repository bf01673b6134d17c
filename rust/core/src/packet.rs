//! Interests and Data, as a node sees them.

use crate::fields::Fields;
use crate::{Generation, Time, coding};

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

    pub(crate) fn of_client(slot: usize) -> Self {
        Self(Self::LOCAL.0 + 1 + slot as u32)
    }

    pub(crate) fn client_slot(self) -> Option<usize> {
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
    /// A number that all policies share. The node that answers copies it into the Data. A
    /// [`crate::Field`] does the same without the sharing.
    pub hint: u16,
    /// A number for the strategy's own use, which is copied likewise.
    pub label: u16,
    /// Under `coded-aware`, a random number that all Interests of one download share; else 0.
    pub token: u32,
    /// With a reason, the packet is no request: it is a Nack, which returns an Interest unanswered.
    pub nack: Option<Nack>,
    /// One more than the packets of this generation that the asker holds or awaits; 0 if not told.
    pub(crate) position: u16,
    /// How long the asker waits, if not for the whole lifetime; else 0.
    pub(crate) timeout_ms: u16,
    /// Whether the Data is to say how long it has queued.
    pub(crate) wants_queueing: bool,
    /// The code of the field that is in the hint; else 0.
    pub(crate) hint_owner: u8,
    pub(crate) link: LinkHeader,
    pub(crate) fields: Fields,
}

/// What a link service tells the one at the other end of its link. It goes no further.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LinkHeader {
    #[default]
    None,
    /// A packet's place among all that were sent on a link that repairs losses.
    Numbered([u8; 4]),
    /// On a shared medium, an Interest's sender has `heard` this number last, and awaits so many
    /// `packets` of the generation.
    Awaiting { heard: u16, packets: u16 },
    /// On a shared medium, Data has this `number`. `before` has digests of the generations of the
    /// last two packets, the newer first.
    Broadcast { number: u16, before: [u8; 2] },
}

/// Why an Interest was returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nack {
    /// The node has no route to a source.
    NoRoute,
    /// A full queue dropped the Interest or its Data.
    Congestion,
    /// Some packets did not arrive on this link. It concerns the two neighbours alone.
    Gap,
}

impl InterestMarks {
    /// Those that the next node gets. `None` if the hops can no longer be counted.
    #[inline]
    pub(crate) fn one_hop_further(&self) -> Option<Self> {
        let hops = self.hops.checked_add(1)?;
        Some(Self { hops, ..*self })
    }

    /// Says that the asker holds or awaits at least so many packets.
    #[inline]
    pub(crate) fn raise_position(&mut self, packets: usize) {
        self.position = (self.position).max(u16::try_from(packets + 1).unwrap_or(u16::MAX));
    }

    #[inline]
    pub(crate) fn timeout(&self) -> Option<Time> {
        (self.timeout_ms != 0).then(|| Time::from_millis(self.timeout_ms.into()))
    }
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
    pub(crate) responder: Responder,
    /// Whether some link lost it once.
    pub(crate) repaired: bool,
    /// Whether some link has given it a congestion mark.
    pub(crate) congested: bool,
    /// The code of the field that is in the hint; else 0.
    pub(crate) hint_owner: u8,
    pub(crate) link: LinkHeader,
    pub(crate) fields: Fields,
    /// When it was handed to this link, if the neighbour wants to know; else 0.
    pub(crate) stamp: Ticks,
    /// How long it has queued on the links before this one.
    pub(crate) queued: Ticks,
    /// See [`Queueing::shared`].
    pub(crate) queued_shared: Ticks,
}

/// Who answered an Interest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Responder {
    /// A takeover has answered, and does not say from what.
    #[default]
    Unknown,
    Source,
    Store,
}

/// A time in steps of 64 ns. As an instant, it wraps every 275 s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ticks(pub u32);

impl Ticks {
    const NANOS: u64 = 64;

    /// Never 0.
    pub fn at(now: Time) -> Self {
        Self(((now.as_nanos() / Self::NANOS) as u32).max(1))
    }

    pub fn add(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }

    pub fn span(self) -> Time {
        Time::from_nanos(u64::from(self.0) * Self::NANOS)
    }
}

/// How long a Data packet has waited in queues since the source or store that answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Queueing {
    /// All of it.
    pub total: Time,
    /// The part on links whose packets serve several requests and are not cached. Such waiting is
    /// not all waste: requests are aggregated only while they wait.
    pub shared: Time,
}

impl DataMarks {
    pub(crate) fn queueing(&self) -> Queueing {
        Queueing {
            total: self.queued.span(),
            shared: self.queued_shared.span(),
        }
    }

    /// Those of a packet that this node makes for an Interest with the marks `asked`.
    #[inline]
    pub(crate) fn answering(asked: &InterestMarks, responder: Responder) -> Self {
        Self {
            responder,
            hint: asked.hint,
            hint_owner: asked.hint_owner,
            fields: asked.fields.echoed(),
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
// The tag has a word of its own. Hidden in a mark's spare bits, it would make each copy slower.
#[derive(Clone, Debug)]
#[repr(u64)]
pub enum Packet {
    /// A request.
    Interest(Interest),
    /// A reply.
    Data(Data),
}

impl Interest {
    /// The Nack that returns the Interest `id`.
    pub(crate) fn nack(generation: Generation, id: u64, label: u16, reason: Nack) -> Self {
        let marks = InterestMarks {
            label,
            nack: Some(reason),
            ..InterestMarks::default()
        };
        Self {
            generation,
            id,
            marks,
        }
    }
}

impl Packet {
    /// What it asks for, or is part of.
    #[inline]
    pub fn generation(&self) -> Generation {
        match self {
            Self::Interest(interest) => interest.generation,
            Self::Data(data) => data.generation,
        }
    }

    /// Its reason, if it is a Nack. As in NDN, a Nack has the form of the Interest that it returns.
    #[inline]
    pub fn nack(&self) -> Option<Nack> {
        match self {
            Self::Interest(interest) => interest.marks.nack,
            Self::Data(_) => None,
        }
    }

    pub(crate) fn link_header(&mut self) -> &mut LinkHeader {
        match self {
            Self::Interest(interest) => &mut interest.marks.link,
            Self::Data(data) => &mut data.marks.link,
        }
    }
}
