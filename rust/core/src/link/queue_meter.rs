//! How long Data queued on a link: its one-way delay, less the least that the link has shown.
//!
//! This is LEDBAT's measure (RFC 6817), taken link by link. A link's least delay never changes,
//! whereas a path's does with every hit and miss.

use super::congestion::Marker;
use crate::packet::Ticks;
use crate::{DataMarks, Time};

/// A link counts as shared in full from this share of Data that answers several faces.
const FULLY_SHARED: f32 = 0.05;
const SHARING_WEIGHT: f32 = 1.0 / 256.0;

#[derive(Default)]
pub(super) struct QueueMeter {
    /// Whether the neighbour has asked for stamps.
    pub is_wanted: bool,
    least: Option<u32>,
    /// The share of its Data that lately answered several faces.
    shared: f32,
    marker: Marker,
}

impl QueueMeter {
    #[inline]
    pub fn stamp(&self, now: Time) -> Ticks {
        if self.is_wanted {
            Ticks::at(now)
        } else {
            Ticks(0)
        }
    }

    /// Replaces the stamp in `marks` by this link's part of the queueing. A queue of more than
    /// `threshold` packets is congested.
    pub fn measure(&mut self, now: Time, marks: &mut DataMarks, threshold: f32) {
        let delay = Ticks::at(now)
            .0
            .wrapping_sub(std::mem::take(&mut marks.stamp).0);
        let least = self.least.map_or(delay, |least| least.min(delay));
        self.least = Some(least);
        let shared = (delay - least) as f32 * (self.shared / FULLY_SHARED).min(1.0);
        marks.congested |= self
            .marker
            .marks(Ticks::at(now), Ticks(delay - least), threshold);
        marks.queued.add(Ticks(delay - least));
        marks.queued_shared.add(Ticks(shared as u32));
    }

    #[inline]
    pub fn on_answered(&mut self, faces: usize) {
        self.shared += SHARING_WEIGHT * (f32::from(faces > 1) - self.shared);
    }

    /// The neighbour's queue has overflowed, so less of the waiting there is to count as useful.
    pub fn on_overflow(&mut self) {
        self.shared = self.shared.min(FULLY_SHARED) / 2.0;
    }
}
