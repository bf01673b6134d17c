//! The trait that a player's adaptation logic implements, and what it is shown.

use crate::Time;
use crate::apps::Video;

/// Picks the representation of each segment for one viewing of one video.
#[allow(unused_variables)]
pub trait Adaptation {
    /// The place of the next segment's representation in [`Video::representations`].
    fn choose(&mut self, state: &PlayerState) -> usize;

    /// A segment has come over the network at `goodput`, in bits per second.
    fn after_segment(&mut self, goodput: f64) {}
}

/// A player that is about to ask for a segment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlayerState<'a> {
    /// The time.
    pub now: Time,
    /// What it plays.
    pub video: &'a Video,
    /// The segment's number, from 0.
    pub segment: u32,
    /// The video that it holds and has not yet shown.
    pub buffer: Time,
    /// The most that it may hold.
    pub max_buffer: Time,
}

impl PlayerState<'_> {
    /// The representation with the highest bitrate strictly below `rate`, or else the lowest.
    pub fn highest_below(&self, rate: f64) -> usize {
        let mut ladder = self.video.representations().iter();
        ladder.rposition(|r| (r.bitrate as f64) < rate).unwrap_or(0)
    }
}
