//! Takes the clients' reports. What several recorders have taken adds up, in any order.

use std::ops::Range;

use netcod_core::Time;
use netcod_core::apps::Report;

use crate::results::RoundedMedian;
use crate::run::reading::Checkpoint;
use crate::run::tally::{Deliveries, Tally};

pub(in crate::run) struct Recorder {
    /// The time that the totals cover: from the end of the warm-up.
    pub measured: Range<Time>,
    /// Since the last sample.
    pub second: Deliveries,
    pub goodput_median: RoundedMedian,
    pub player_median: RoundedMedian,
    /// By segment number, if they are asked for: the deliveries, and what the players measured.
    pub segments: Option<Vec<(Deliveries, RoundedMedian)>>,
}

impl Recorder {
    pub fn new(measured: Range<Time>, by_segment: bool) -> Self {
        Self {
            measured,
            second: Deliveries::default(),
            goodput_median: RoundedMedian::default(),
            player_median: RoundedMedian::default(),
            segments: by_segment.then(Vec::new),
        }
    }

    /// What the coordinator is to have at `checkpoint`. The end of the warm-up discards all but the
    /// open second.
    pub fn hand_over(&mut self, checkpoint: Checkpoint) -> Self {
        self.measured.start = checkpoint.measures_from.unwrap_or(self.measured.start);
        let mut handed = Self::new(self.measured.clone(), self.segments.is_some());
        if checkpoint.is_last || checkpoint.measures_from.is_some() {
            std::mem::swap(self, &mut handed);
            std::mem::swap(&mut self.second, &mut handed.second);
        }
        if checkpoint.closes_second {
            handed.second = std::mem::take(&mut self.second);
        }
        handed
    }

    #[inline]
    pub fn record(&mut self, now: Time, report: &Report, client: &mut Tally) {
        match report {
            Report::Delivered(delivery) => {
                client.add_delivery(delivery);
                self.second.add(delivery);
                self.goodput_median.extend(delivery.goodput());
                if delivery.video.is_some() {
                    self.player_median.extend(delivery.measured_goodput());
                }
                if self.segments.is_some()
                    && let Some((all, median)) =
                        self.segment(delivery.level_and_segment().1 as usize)
                {
                    all.add(delivery);
                    median.extend(delivery.measured_goodput());
                }
            }
            Report::Played(playback) => {
                client.add_playback(playback, now - self.measured.start, self.measured.end - now)
            }
            _ => {}
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.second.merge(&other.second);
        self.goodput_median.merge(other.goodput_median);
        self.player_median.merge(other.player_median);
        for (number, more) in other.segments.into_iter().flatten().enumerate() {
            if let Some((all, median)) = self.segment(number) {
                all.merge(&more.0);
                median.merge(more.1);
            }
        }
    }

    fn segment(&mut self, number: usize) -> Option<&mut (Deliveries, RoundedMedian)> {
        let segments = self.segments.as_mut()?;
        segments.resize_with(segments.len().max(number + 1), Default::default);
        segments.get_mut(number)
    }
}
