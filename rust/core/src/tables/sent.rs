//! σ: the packets of one stored generation that each face has had.
//!
//! In the paper σ only grows, so a partial generation serves a face once. Where an Interest tells
//! its position, the asker cannot have had more than that, and σ follows the present download.

use smallvec::SmallVec;

use super::siblings::SiblingSets;
use crate::{FaceId, InterestMarks};

struct Sent {
    face: FaceId,
    /// Names the present download; 0 if it is not known.
    token: u32,
    /// In the present download.
    present: u16,
    /// In all. It never exceeds the rank.
    ever: u16,
    /// The Interests that σ has sent upstream. From the second download on, it wraps to the
    /// generation's size.
    misses: u16,
}

/// A face that has had nothing has no record.
#[derive(Default)]
pub(super) struct SentCounts(SmallVec<[Sent; 4]>);

impl SentCounts {
    /// In the face's latest download, until its next begins.
    #[inline]
    pub fn on(&self, face: FaceId) -> u16 {
        self.get(face).map_or(0, |sent| sent.present)
    }

    #[inline]
    fn get(&self, face: FaceId) -> Option<&Sent> {
        self.0.iter().find(|sent| sent.face == face)
    }

    fn find(&mut self, face: FaceId) -> Option<&mut Sent> {
        self.0.iter_mut().find(|sent| sent.face == face)
    }

    /// The most packets from here that can have reached the client behind an Interest on `face`.
    #[inline]
    pub fn sent_to_client(
        &mut self,
        face: FaceId,
        siblings: &SiblingSets,
        asked: &InterestMarks,
    ) -> usize {
        if let Some(most) = asked.position.checked_sub(1) {
            // Interests overtake each other, so only a download's first says how much it has.
            let is_stale = |sent: &&mut Sent| asked.token == 0 || asked.token != sent.token;
            for sent in self.0.iter_mut().filter(is_stale) {
                if sent.face == face || siblings.includes_any(&[sent.face]) {
                    (sent.token, sent.present) = (asked.token, sent.ever.min(most));
                }
            }
        }
        let present = |face| self.on(face).into();
        present(face) + siblings.greatest_sum(present)
    }

    #[inline]
    pub fn add(&mut self, face: FaceId, rank: u16) {
        match self.find(face) {
            Some(sent) => {
                sent.present = rank.min(sent.present + 1);
                sent.ever = rank.min(sent.ever + 1);
            }
            None => self.0.push(Sent {
                face,
                token: 0,
                present: 1,
                ever: 1,
                misses: 0,
            }),
        }
    }

    /// Counts a miss. Says whether the store could have answered, had σ forgotten: a face that
    /// misses more than a generation's worth has begun another download.
    #[inline]
    pub fn count_miss(&mut self, face: FaceId, rank: u16, size: u16) -> bool {
        self.find(face).is_some_and(|sent| {
            sent.misses = if sent.misses == 2 * size - 1 {
                size
            } else {
                sent.misses + 1
            };
            (size..size + rank).contains(&sent.misses)
        })
    }

    pub fn remove(&mut self, face: FaceId) {
        self.0.retain(|sent| sent.face != face);
    }

    /// So many packets were evicted.
    pub fn lower(&mut self, packets: u16) {
        self.0.retain(|sent| {
            sent.present = sent.present.saturating_sub(packets);
            sent.ever = sent.ever.saturating_sub(packets);
            sent.ever > 0
        });
    }
}
