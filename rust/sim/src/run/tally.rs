//! Sums over deliveries, and the means and ratios drawn from them.

use netcod_core::Time;
use netcod_core::apps::{ClientTotals, Delivery, Playback};

/// What some clients did over some time.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub delivered: u64,
    pub verified: u64,
    pub corrupt: u64,
    pub stalls: u64,
    pub stalled: Time,
    pub by_representation: Vec<u64>,
    goodput: Mean,
    download_seconds: Mean,
    startup_seconds: Mean,
    /// Deliveries that came wholly from stores, and those of which that is not known.
    hits: u64,
    unknown_origins: u64,
    bits: u128,
    bits_from_stores: u128,
    hops: Mean,
    /// Over the segments that were played.
    bitrate: Mean,
    pub switches: u64,
    played: Time,
}

/// Summed in fixed point, so that the order of the values does not show in the last digit.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: u128,
    count: u64,
}

impl Mean {
    const UNITS: f64 = 1e9;

    fn add(&mut self, value: f64) {
        let units = (value * Self::UNITS).round();
        // The wider conversion is slow.
        self.sum += if units < u64::MAX as f64 {
            (units as u64).into()
        } else {
            units as u128
        };
        self.count += 1;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / Self::UNITS / self.count as f64)
    }
}

impl Tally {
    /// Forgets all but the corrupt segments, of which none may go unnoticed.
    pub fn restart(&mut self) {
        *self = Self {
            corrupt: self.corrupt,
            ..Self::default()
        };
    }

    pub fn add_delivery(&mut self, delivery: &Delivery) {
        self.delivered += 1;
        self.verified += u64::from(delivery.verified == Some(true));
        self.corrupt += u64::from(delivery.verified == Some(false));
        self.download_seconds.add(delivery.elapsed.as_secs_f64());
        delivery
            .goodput()
            .into_iter()
            .for_each(|goodput| self.goodput.add(goodput));
        self.hits += u64::from(delivery.from_stores == Some(1.0));
        self.unknown_origins += u64::from(delivery.from_stores.is_none());
        self.bits += u128::from(delivery.bits);
        self.bits_from_stores +=
            u128::from((delivery.bits as f64 * delivery.from_stores.unwrap_or(0.0) + 0.5) as u64);
        self.hops.add(delivery.hops);
        if let Some(video) = &delivery.video {
            self.by_representation
                .resize(video.representations().len(), 0);
            self.by_representation[delivery.level_and_segment().0] += 1;
        }
    }

    /// Only so much of the time before and after it counts.
    pub fn add_playback(&mut self, playback: &Playback, before: Time, after: Time) {
        let (level, segment) = playback.level_and_segment();
        if segment == 0 {
            self.startup_seconds.add(playback.waited.as_secs_f64());
        } else {
            self.add_stall(playback.waited.min(before));
        }
        self.bitrate
            .add(playback.video.representations()[level].bitrate as f64);
        self.switches += u64::from(playback.is_switch);
        self.played += playback.video.segment_duration().min(after);
    }

    pub fn add_stall(&mut self, length: Time) {
        self.stalls += u64::from(length > Time::ZERO);
        self.stalled += length;
    }

    pub fn goodput(&self) -> Option<f64> {
        self.goodput.get()
    }

    pub fn download_seconds(&self) -> Option<f64> {
        self.download_seconds.get()
    }

    pub fn startup_seconds(&self) -> Option<f64> {
        self.startup_seconds.get()
    }

    pub fn object_hit_ratio(&self) -> Option<f64> {
        ratio(self.hits, self.delivered).filter(|_| self.unknown_origins == 0)
    }

    pub fn byte_hit_ratio(&self) -> Option<f64> {
        (self.bits > 0 && self.unknown_origins == 0)
            .then(|| self.bits_from_stores as f64 / self.bits as f64)
    }

    pub fn hops(&self) -> Option<f64> {
        self.hops.get()
    }

    pub fn bitrate(&self) -> Option<f64> {
        self.bitrate.get()
    }

    /// Of the time since the first pictures.
    pub fn stall_share(&self) -> Option<f64> {
        ratio(
            self.stalled.as_nanos(),
            (self.stalled + self.played).as_nanos(),
        )
    }

    /// Each representation's share of the segments, by name.
    pub fn shares(&self, names: &[String]) -> Vec<(String, f64)> {
        let count = |place: usize| self.by_representation.get(place).copied().unwrap_or(0);
        let share = |place| ratio(count(place), self.delivered).unwrap_or(0.0);
        names
            .iter()
            .enumerate()
            .map(|(place, name)| (name.clone(), share(place)))
            .collect()
    }
}

/// The Interests that some clients had in flight over some time.
#[derive(Default)]
pub(super) struct Flight {
    answered: u64,
    windows: u64,
    round_trips: Time,
    pub repeats: u64,
}

impl Flight {
    pub fn add(&mut self, now: &ClientTotals, before: &ClientTotals) {
        self.answered += now.answered - before.answered;
        self.windows += now.windows - before.windows;
        self.round_trips += now.round_trips - before.round_trips;
        self.repeats += now.repeats - before.repeats;
    }

    pub fn window(&self) -> Option<f64> {
        ratio(self.windows, self.answered)
    }

    /// In seconds.
    pub fn round_trip(&self) -> Option<f64> {
        Some(ratio(self.round_trips.as_nanos(), self.answered)? / 1e9)
    }
}

pub(super) fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

/// 1 − `passed` ÷ `whole`. Repeats after loss can make more pass than came, which counts as 0.
pub(super) fn saved(passed: u64, whole: u64) -> Option<f64> {
    ratio(whole.saturating_sub(passed), whole)
}
