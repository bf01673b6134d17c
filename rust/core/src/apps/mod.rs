//! The apps: a source, a DASH client and a file client.

pub(crate) mod adaptations;
mod client;
mod clients;
mod dash;
mod download;
mod meter;
mod player;
mod source;
mod transfer;
pub(crate) mod transports;
mod video;

use std::rc::Rc;

pub(crate) use self::clients::{Clients, Forwarding};
pub use self::meter::ClientTotals;
pub use self::player::{Adaptation, Player};
pub(crate) use self::source::Source;
pub use self::video::{Representation, Video};
use crate::part::Part;
use crate::transport::Transport;
use crate::{ObjectId, Time, adaptation};

/// Something for a client to do.
#[derive(Clone, Debug)]
pub struct Job {
    task: Task,
    window: u32,
    pub(crate) tag: u32,
    pub(crate) most_running: usize,
    /// `None` is `fixed`.
    transport: Option<Part<dyn Transport>>,
    /// `None` is the one that the player names.
    adaptation: Option<Part<dyn adaptation::Adaptation>>,
}

#[derive(Clone, Debug)]
enum Task {
    Watch {
        title: u32,
        video: Rc<Video>,
        player: Player,
    },
    Fetch {
        title: u32,
        packets: u32,
        /// Its size, if that is not all of its packets.
        bytes: Option<u64>,
    },
    Transfer {
        title: u32,
        ticket: u64,
        patience: Time,
    },
}

impl Task {
    fn title(&mut self) -> &mut u32 {
        let (Self::Watch { title, .. } | Self::Fetch { title, .. } | Self::Transfer { title, .. }) =
            self;
        title
    }
}

impl Job {
    /// The Interests that a client keeps in flight, unless told otherwise. Upstream NetCodNDN does
    /// not publish its window.
    pub const DEFAULT_WINDOW: u32 = crate::part::DEFAULT_WINDOW;

    /// Watch video number `title` from start to end.
    pub fn watch(title: u32, video: Rc<Video>, player: Player) -> Self {
        Self::new(Task::Watch {
            title,
            video,
            player,
        })
    }

    /// Fetch file number `title`, which has this many packets.
    pub fn fetch(title: u32, packets: u32) -> Self {
        Self::new(Task::Fetch {
            title,
            packets,
            bytes: None,
        })
    }

    /// The same for a file of so many `bytes`, which its last packet need not fill.
    #[doc(hidden)]
    pub fn fetch_bytes(title: u32, packets: u32, bytes: u64) -> Self {
        Self::new(Task::Fetch {
            title,
            packets,
            bytes: Some(bytes),
        })
    }

    /// Fetch the bytes that are published as `title`, with this job's transport. It fails if nothing
    /// of use comes for as long as `patience`. Its report repeats `ticket`.
    #[doc(hidden)]
    pub fn into_transfer(self, title: u32, ticket: u64, patience: Time) -> Self {
        let task = Task::Transfer {
            title,
            ticket,
            patience,
        };
        Self { task, ..self }
    }

    pub(crate) fn title_mut(&mut self) -> &mut u32 {
        self.task.title()
    }

    fn new(task: Task) -> Self {
        Self {
            task,
            window: Self::DEFAULT_WINDOW,
            tag: 0,
            most_running: usize::MAX,
            transport: None,
            adaptation: None,
        }
    }

    /// Let this transport decide what is in flight, in place of `fixed`.
    pub fn with_transport(self, transport: Part<dyn Transport>) -> Self {
        Self {
            transport: Some(transport),
            ..self
        }
    }

    /// Let this adaptation pick a video's representations, in place of `dashjs`.
    pub fn with_adaptation(self, adaptation: Part<dyn adaptation::Adaptation>) -> Self {
        Self {
            adaptation: Some(adaptation),
            ..self
        }
    }

    /// Keep this many Interests in flight, under the transport `fixed`.
    pub fn with_window(self, window: u32) -> Self {
        Self {
            window: window.max(1),
            ..self
        }
    }

    /// Leave the job out, and count it as refused, if its node has this many running.
    pub fn unless_running(self, most_running: usize) -> Self {
        Self {
            most_running,
            ..self
        }
    }

    /// Label the job's reports, so that a host can tell the apps of one node apart.
    pub fn with_tag(self, tag: u32) -> Self {
        Self { tag, ..self }
    }
}

/// Something that a client has done.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Report {
    /// A segment or file was decoded.
    Delivered(Delivery),
    /// A segment began to play.
    Played(Playback),
    /// A fetch of published bytes has ended.
    #[doc(hidden)]
    Transferred(Transferred),
}

/// How a fetch of published bytes has ended.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Transferred {
    pub tag: u32,
    pub ticket: u64,
    pub outcome: Result<Vec<u8>, TransferFailure>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransferFailure {
    /// Not even the manifest came.
    Unanswered,
    /// Packets stopped coming.
    Interrupted,
    /// The bytes do not have the manifest's hash.
    Corrupt,
}

/// A segment or file that was decoded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Delivery {
    /// The job's tag.
    pub tag: u32,
    /// What was decoded.
    pub object: ObjectId,
    /// The video that it is part of, unless it is a file.
    pub video: Option<Rc<Video>>,
    /// Its size.
    pub bits: u64,
    /// The bits that its client counts: with the packets' headers, if it is a player that does so.
    pub counted_bits: u64,
    /// From its first Interest to its last Data.
    pub elapsed: Time,
    /// Whether it has the source's hash; `None` without real payloads.
    pub verified: Option<bool>,
    /// The share of its packets that stores answered. `None` if a takeover has answered any.
    pub from_stores: Option<f64>,
    /// The mean of the links that its packets crossed, from the source or store that answered.
    pub hops: f64,
}

impl Delivery {
    /// The place of its representation in the video, and its segment's number. Both are 0 for a file.
    pub fn level_and_segment(&self) -> (usize, u32) {
        self.video
            .as_ref()
            .map_or((0, 0), |video| video.locate(self.object))
    }

    /// Bits per second. `None` if it came from the node's own store, in no time.
    pub fn goodput(&self) -> Option<f64> {
        self.rate_of(self.bits)
    }

    /// The same, as its client measures it.
    pub fn measured_goodput(&self) -> Option<f64> {
        self.rate_of(self.counted_bits)
    }

    fn rate_of(&self, bits: u64) -> Option<f64> {
        (self.elapsed > Time::ZERO).then(|| bits as f64 / self.elapsed.as_secs_f64())
    }
}

/// A segment that began to play.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// The job's tag.
    pub tag: u32,
    /// The segment.
    pub object: ObjectId,
    /// The video that it is part of.
    pub video: Rc<Video>,
    /// The goodput that the player measured for it, in bits per second.
    pub goodput: f64,
    /// The video buffered behind it.
    pub buffer: Time,
    /// How long the viewer waited for it: the start-up delay for segment 0, else a stall.
    pub waited: Time,
    /// Whether the segment before it was in another representation.
    pub is_switch: bool,
}

impl Playback {
    /// The place of its representation in the video, and its number.
    pub fn level_and_segment(&self) -> (usize, u32) {
        self.video.locate(self.object)
    }
}
