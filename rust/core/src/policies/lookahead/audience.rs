//! The viewers not yet seen: how often they come to each title, how far they watch, and at what quality.
//!
//! One router sees too few viewers to count for each segment of each title, so the three are counted
//! apart and taken to be independent.

use rustc_hash::FxHashMap;

use crate::{ObjectId, Time};

/// All counts are halved this often.
const HALF_LIFE: Time = Time::from_secs(120);
/// A title is forgotten when its count falls below this.
const NEGLIGIBLE: f32 = 0.5;
/// Players start low, so each of the first segments has its own mix of representations.
const OPENING: usize = 4;

/// Counts of segments that viewers have moved on from.
#[derive(Default)]
pub(super) struct Audience {
    by_title: FxHashMap<u32, f32>,
    by_segment: Vec<f32>,
    by_level: [[f32; ObjectId::LEVELS as usize]; OPENING + 1],
    total: f32,
    /// The seconds that the counts stood for when they were last halved, and when that was.
    covered: f64,
    halved_at: Time,
}

impl Audience {
    pub fn count(&mut self, now: Time, object: ObjectId) {
        if self.by_title.is_empty() {
            *self = Self {
                covered: 1.0,
                halved_at: now,
                ..Self::default()
            };
        }
        let (level, segment) = object.level_and_segment();
        let segment = segment as usize;
        *self.by_title.entry(object.title()).or_default() += 1.0;
        self.by_segment
            .resize(self.by_segment.len().max(segment + 1), 0.0);
        self.by_segment[segment] += 1.0;
        self.by_level[segment.min(OPENING)][level] += 1.0;
        self.total += 1.0;
    }

    /// The viewers a second that will ask for `object`. `None` if nobody has watched its title.
    pub fn rate(&self, now: Time, object: ObjectId) -> Option<f64> {
        let title = *self.by_title.get(&object.title())?;
        let (level, segment) = object.level_and_segment();
        let segment = segment as usize;
        // Half a count keeps what has not been seen from being impossible.
        let there = self.by_segment.get(segment).unwrap_or(&0.0) + 0.5;
        let mix = &self.by_level[segment.min(OPENING)];
        let share = (mix[level] + 0.5) / (mix.iter().sum::<f32>() + 1.0);
        let seconds = self.covered + (now - self.halved_at).as_secs_f64();
        Some(f64::from(title * there / self.total * share) / seconds)
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        (!self.by_title.is_empty()).then(|| self.halved_at + HALF_LIFE)
    }

    pub fn fade(&mut self, now: Time) {
        if self.poll_timeout().is_none_or(|due| now < due) {
            return;
        }
        self.covered = (self.covered + (now - self.halved_at).as_secs_f64()) / 2.0;
        self.halved_at = now;
        let levels = self.by_level.as_flattened_mut().iter_mut();
        let counts = self
            .by_title
            .values_mut()
            .chain(&mut self.by_segment)
            .chain(levels);
        counts
            .chain([&mut self.total])
            .for_each(|count| *count /= 2.0);
        self.by_title.retain(|_, count| *count >= NEGLIGIBLE);
    }

    pub fn len(&self) -> usize {
        self.by_title.len()
    }
}

#[test]
fn a_steady_audience_gives_its_rate_and_is_forgotten_when_it_goes() {
    // A viewer comes every 10 s. Every other one leaves after the first segment.
    let (mut audience, object) = (Audience::default(), |segment| {
        ObjectId::new(7, 2, segment).unwrap()
    });
    let mut now = Time::ZERO;
    for viewer in 0..200 {
        now = Time::from_secs(10 * viewer);
        audience.fade(now);
        (0..1 + viewer as u32 % 2).for_each(|segment| audience.count(now, object(segment)));
    }
    for (segment, expected) in [(0, 0.1), (1, 0.05)] {
        let rate = audience.rate(now, object(segment)).unwrap();
        assert!((rate / expected - 1.0).abs() < 0.12, "{rate}");
    }
    while let Some(due) = audience.poll_timeout() {
        audience.fade(due);
    }
    assert_eq!(audience.rate(now, object(0)), None);
}
