//! Sums over deliveries, and the means and ratios drawn from them.

use netcod_core::Time;
use netcod_core::apps::{ClientTotals, Delivery, Playback};

/// What is kept of the deliveries of one second, or of one segment number.
#[derive(Clone, Default)]
pub(super) struct Deliveries {
    pub count: u64,
    by_representation: Vec<u64>,
    goodput: Mean,
}

impl Deliveries {
    #[inline]
    pub fn add(&mut self, delivery: &Delivery) {
        self.count += 1;
        if let Some(goodput) = delivery.goodput() {
            self.goodput.add(goodput);
        }
        if let Some(video) = &delivery.video {
            self.by_representation
                .resize(video.representations().len(), 0);
            self.by_representation[delivery.level_and_segment().0] += 1;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.goodput.merge(other.goodput);
        let (own, more) = (&mut self.by_representation, &other.by_representation);
        own.resize(own.len().max(more.len()), 0);
        own.iter_mut()
            .zip(more)
            .for_each(|(own, more)| *own += more);
    }

    pub fn goodput(&self) -> Option<f64> {
        self.goodput.get()
    }

    /// Each representation's share of the segments, by name.
    pub fn shares(&self, names: &[String]) -> Vec<(String, f64)> {
        let count = |place: usize| self.by_representation.get(place).copied().unwrap_or(0);
        let share = |place| ratio(count(place), self.count).unwrap_or(0.0);
        names
            .iter()
            .enumerate()
            .map(|(place, name)| (name.clone(), share(place)))
            .collect()
    }
}

/// What some clients did over some time.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub deliveries: Deliveries,
    pub verified: u64,
    pub corrupt: u64,
    pub stalls: u64,
    pub stalled: Time,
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

    #[inline]
    fn add(&mut self, value: f64) {
        let units = value * Self::UNITS;
        // Rounding by the library, and the wider conversion, are slow.
        self.sum += if units < i64::MAX as f64 {
            let whole = units as i64;
            (whole as u64 + u64::from(units - whole as f64 >= 0.5)).into()
        } else {
            units as u128
        };
        self.count += 1;
    }

    fn merge(&mut self, other: Self) {
        self.sum += other.sum;
        self.count += other.count;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / Self::UNITS / self.count as f64)
    }
}

impl Tally {
    /// Ends the warm-up. Only its corrupt segments are kept, since none may go unnoticed.
    pub fn restart(&mut self) {
        *self = Self {
            corrupt: self.corrupt,
            ..Self::default()
        };
    }

    pub fn add_delivery(&mut self, delivery: &Delivery) {
        self.deliveries.add(delivery);
        self.verified += u64::from(delivery.verified == Some(true));
        self.corrupt += u64::from(delivery.verified == Some(false));
        self.download_seconds.add(delivery.elapsed.as_secs_f64());
        self.hits += u64::from(delivery.from_stores == Some(1.0));
        self.unknown_origins += u64::from(delivery.from_stores.is_none());
        self.bits += u128::from(delivery.bits);
        self.bits_from_stores +=
            u128::from((delivery.bits as f64 * delivery.from_stores.unwrap_or(0.0) + 0.5) as u64);
        self.hops.add(delivery.hops);
    }

    pub fn merge(&mut self, other: &Self) {
        self.deliveries.merge(&other.deliveries);
        self.verified += other.verified;
        self.corrupt += other.corrupt;
        self.stalls += other.stalls;
        self.stalled += other.stalled;
        self.download_seconds.merge(other.download_seconds);
        self.startup_seconds.merge(other.startup_seconds);
        self.hits += other.hits;
        self.unknown_origins += other.unknown_origins;
        self.bits += other.bits;
        self.bits_from_stores += other.bits_from_stores;
        self.hops.merge(other.hops);
        self.bitrate.merge(other.bitrate);
        self.switches += other.switches;
        self.played += other.played;
    }

    /// The measured time reaches so far `before` and `after` it, and only that much counts.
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

    pub fn download_seconds(&self) -> Option<f64> {
        self.download_seconds.get()
    }

    pub fn startup_seconds(&self) -> Option<f64> {
        self.startup_seconds.get()
    }

    pub fn object_hit_ratio(&self) -> Option<f64> {
        ratio(self.hits, self.deliveries.count).filter(|_| self.unknown_origins == 0)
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
}

/// The mean window of some clients' Interests.
pub(super) fn mean_window(clients: &ClientTotals) -> Option<f64> {
    ratio(clients.windows, clients.answered)
}

/// Their mean round trip, in seconds.
pub(super) fn mean_round_trip(clients: &ClientTotals) -> Option<f64> {
    Some(ratio(clients.round_trips.as_nanos(), clients.answered)? / 1e9)
}

pub(super) fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

/// 1 − `passed` ÷ `whole`. Repeats after loss can make more pass than came, which counts as 0.
pub(super) fn saved(passed: u64, whole: u64) -> Option<f64> {
    ratio(whole.saturating_sub(passed), whole)
}
