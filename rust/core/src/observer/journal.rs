//! What became of each Interest, for hosts whose tracers expect a PIT entry for each.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Event;
use crate::forwarder::Answer;
use crate::{FaceId, GenerationId, Time};

/// An entry in a node's journal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Interests have left the PIT.
    Settled(Settled),
    /// A client has got a packet that it needed.
    Delay(Delay),
}

/// The Interests that one entry of a plain PIT would have held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settled {
    /// Whether Data came. If not, they timed out.
    pub is_satisfied: bool,
    /// Where one had been sent.
    pub upstream: Option<FaceId>,
    /// Where they had come from, the node's own clients included.
    pub downstream: SmallVec<[FaceId; 4]>,
    generation: GenerationId,
}

/// How long a packet took. Any packet of a generation is as good as another, so the k-th that raises
/// the rank counts as the answer to the k-th that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delay {
    /// The job's tag.
    pub tag: u32,
    /// Since it was first asked for.
    pub full: Time,
    /// Since the Interest that brought it.
    pub last: Time,
    /// The Interests sent for it, the last included.
    pub tries: u32,
    /// The links that it has crossed.
    pub hops: u8,
}

/// One client's requests for one generation.
#[derive(Default)]
struct Requests {
    first_asked: VecDeque<Time>,
    last_asked: Time,
    /// Answers of no use, for which the client has yet to ask again.
    to_repeat: u32,
    /// Interests that have failed since the last useful packet.
    failures: u32,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub notes: VecDeque<Note>,
    requests: FxHashMap<(FaceId, GenerationId), Requests>,
}

impl Journal {
    #[cold]
    pub(super) fn note(&mut self, event: Event) {
        match event {
            Event::PendingAnswered(id, face) => self.settle_pending(true, id, face),
            Event::PendingExpired(id, face) => self.settle_pending(false, id, face),
            Event::OutstandingAnswered(id, face) => self.settle_outstanding(true, id, face),
            Event::OutstandingExpired(id, face) => self.settle_outstanding(false, id, face),
            Event::AttemptFailed(id, asker) => {
                let requests = self.requests.get_mut(&(asker, id));
                requests.into_iter().for_each(|it| it.failures += 1);
            }
            Event::ClientAsked(now, id, client) => self.on_request(now, client, id),
            Event::ClientAnswered {
                now,
                tag,
                answer,
                is_useful,
            } => self.on_answer(now, tag, answer, is_useful),
            Event::FaceDone(Some(id), client) => drop(self.requests.remove(&(client, id))),
            Event::FaceDone(None, client) => self.requests.retain(|&(own, _), _| own != client),
            _ => {}
        }
    }

    fn settle_outstanding(&mut self, is_satisfied: bool, generation: GenerationId, face: FaceId) {
        self.notes.push_back(Note::Settled(Settled {
            is_satisfied,
            upstream: Some(face),
            downstream: SmallVec::new(),
            generation,
        }));
    }

    /// It shares a note with the Interest that was sent for it, if that has just ended the same way.
    fn settle_pending(&mut self, is_satisfied: bool, generation: GenerationId, face: FaceId) {
        for note in &mut self.notes {
            if let Note::Settled(sent) = note
                && (sent.is_satisfied, sent.generation) == (is_satisfied, generation)
                && sent.upstream.is_some()
                && !sent.downstream.contains(&face)
            {
                return sent.downstream.push(face);
            }
        }
        self.notes.push_back(Note::Settled(Settled {
            is_satisfied,
            upstream: None,
            downstream: SmallVec::from_slice(&[face]),
            generation,
        }));
    }

    fn on_request(&mut self, now: Time, client: FaceId, generation: GenerationId) {
        let requests = self.requests.entry((client, generation)).or_default();
        requests.last_asked = now;
        match requests.to_repeat.checked_sub(1) {
            Some(to_repeat) => requests.to_repeat = to_repeat,
            None => requests.first_asked.push_back(now),
        }
    }

    fn on_answer(&mut self, now: Time, tag: u32, answer: &Answer, is_useful: bool) {
        let key = (answer.face, answer.generation);
        let Some(requests) = self.requests.get_mut(&key) else {
            return;
        };
        if !is_useful {
            requests.to_repeat += 1;
            requests.failures += u32::from(answer.outcome.is_ok());
        } else if let Some(first) = requests.first_asked.pop_front() {
            let sent_at = answer.sent_at.unwrap_or(requests.last_asked);
            self.notes.push_back(Note::Delay(Delay {
                tag,
                full: now - first,
                last: now - sent_at.max(first),
                tries: 1 + std::mem::take(&mut requests.failures),
                hops: answer.outcome.as_ref().map_or(0, |data| data.marks.hops),
            }));
        }
    }
}
