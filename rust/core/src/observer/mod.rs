//! The one place to which a node reports what happens. Counters and the journal are fed from here,
//! and nothing here changes a decision.

mod counters;
mod journal;

pub use self::counters::Counters;
pub(crate) use self::journal::Journal;
pub use self::journal::{Delay, Note, Settled};
use crate::forwarder::{Answer, Handling};
use crate::policy::Outcome;
use crate::{FaceId, GenerationId, Time};

/// Something that has happened on a node. An Interest is *pending* when the node has received it,
/// and *outstanding* when the node has sent it.
#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    Malformed,
    InterestReceived {
        face: FaceId,
        handling: Handling,
        has_store: bool,
    },
    InterestSent,
    PendingAnswered(GenerationId, FaceId),
    PendingExpired(GenerationId, FaceId),
    OutstandingAnswered(GenerationId, FaceId),
    OutstandingExpired(GenerationId, FaceId),
    /// The Interest that was sent for this face has expired or has come back.
    AttemptFailed(GenerationId, FaceId),
    DataReceived,
    /// Data that was received has added nothing to the store, or nobody was waiting for it.
    DataDropped,
    /// Data that was received has raised the rank of a download.
    DataUseful,
    QueueDropped,
    NackSent,
    /// Data is sent to a neighbour. `hops` includes that link.
    DataSent {
        hops: u8,
    },
    Repaired,
    ClientAsked(Time, GenerationId, FaceId),
    ClientAnswered {
        now: Time,
        tag: u32,
        answer: &'a Answer,
        is_useful: bool,
    },
    /// A face wants no more of one generation, or with `None` of any.
    FaceDone(Option<GenerationId>, FaceId),
}

#[derive(Default)]
#[repr(C)]
pub(crate) struct Observer {
    pub journal: Option<Box<Journal>>,
    pub counters: Counters,
}

impl Observer {
    /// It is inlined so that each caller keeps only the line for its own event.
    #[inline(always)]
    pub fn note(&mut self, event: Event) {
        if let Some(journal) = &mut self.journal {
            journal.note(event);
        }
        let counters = &mut self.counters;
        match event {
            Event::Malformed => counters.malformed += 1,
            Event::InterestReceived {
                face,
                handling,
                has_store,
            } => count_interest(counters, face, handling, has_store),
            Event::InterestSent => counters.interests_sent += 1,
            Event::DataSent { hops } => {
                counters.data_sent += 1;
                counters.data_relayed += u64::from(hops > 1);
            }
            Event::OutstandingExpired(..) => counters.interests_expired += 1,
            Event::DataReceived => counters.data_received += 1,
            Event::DataDropped => counters.data_dropped += 1,
            Event::DataUseful => counters.data_useful += 1,
            Event::QueueDropped => counters.queue_drops += 1,
            Event::NackSent => counters.nacks_sent += 1,
            Event::Repaired => counters.repairs += 1,
            _ => {}
        }
    }
}

/// An Interest from the node's own app is not traffic, and is a look-up only where there is a store.
#[inline(always)]
fn count_interest(counters: &mut Counters, face: FaceId, handling: Handling, has_store: bool) {
    if let Handling::Malformed = handling {
        counters.malformed += 1;
        return;
    }
    counters.interests_received += u64::from(!face.is_app());
    if let Handling::LookedUp(outcome) = handling
        && (has_store || !face.is_app())
    {
        counters.store_hits += u64::from(outcome == Outcome::Hit);
        counters.store_misses += u64::from(outcome != Outcome::Hit);
        counters.aggregated += u64::from(outcome == Outcome::Aggregated);
    }
}
