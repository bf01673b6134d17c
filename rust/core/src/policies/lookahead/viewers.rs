//! Follows the viewers of each title, from the names in their Interests alone.
//!
//! A *viewer* here is a place in a title at which one face is asking. An Interest for a later
//! segment moves the nearest viewer behind it on that face. If two shared that place, the one left
//! behind reappears with its next Interest.

use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::policy::Router;
use crate::{FaceId, Generation, GenerationId, ObjectId, Time};

/// A viewer is forgotten after this long without an Interest.
const MEMORY: Time = Time::from_secs(20);
/// Seconds a segment, until a viewer has been seen to move.
const FIRST_PACE: f64 = 1.0;
/// The latest segment's weight in a viewer's pace.
const PACE_GAIN: f64 = 0.3;
/// The latest segment's weight in a viewer's mix of representations.
const MIX_GAIN: f32 = 0.5;
/// The chance that a viewer switches to a representation that it has not used.
const SWITCH: f64 = 0.1;
/// After this many segments' time without an Interest, a viewer counts half.
const PATIENCE: f64 = 1.5;
/// Added to every distance, in segments, so that nothing is of infinite worth.
const NEAR: f64 = 0.5;

fn level(object: ObjectId) -> usize {
    object.level_and_segment().0
}

pub(super) fn segment(object: ObjectId) -> u32 {
    object.level_and_segment().1
}

struct Viewer {
    face: FaceId,
    /// What it last asked for.
    at: GenerationId,
    last_seen: Time,
    /// When it began its segment.
    entered: Time,
    /// Seconds a segment.
    pace: f64,
    /// The share of each representation in its recent segments.
    mix: [f32; ObjectId::LEVELS as usize],
}

impl Viewer {
    fn new(face: FaceId, at: GenerationId, now: Time, pace: f64) -> Self {
        let mut mix = [0.0; ObjectId::LEVELS as usize];
        mix[level(at.object())] = 1.0;
        Self {
            face,
            at,
            last_seen: now,
            entered: now,
            pace,
            mix,
        }
    }

    /// The time since its last Interest, in segments.
    fn silence(&self, now: Time) -> f64 {
        (now - self.last_seen).as_secs_f64() / self.pace
    }

    /// How many segments ahead `object` lies, if the viewer could have got there by now. A store
    /// downstream may have served the segments between.
    fn steps_to(&self, object: ObjectId, now: Time) -> Option<u32> {
        let steps = segment(object).checked_sub(segment(self.at.object()))?;
        (steps > 0 && f64::from(steps) <= 1.5 + 1.5 * self.silence(now)).then_some(steps)
    }

    /// Gives what it asked for before.
    fn ask(&mut self, id: GenerationId, now: Time) -> GenerationId {
        self.last_seen = now;
        std::mem::replace(&mut self.at, id)
    }

    fn advance(&mut self, object: ObjectId, steps: u32, now: Time) {
        let pace = (now - self.entered).as_secs_f64() / f64::from(steps);
        self.pace = (self.pace + PACE_GAIN * (pace - self.pace)).max(1e-6);
        self.entered = now;
        self.mix
            .iter_mut()
            .for_each(|share| *share *= 1.0 - MIX_GAIN);
        self.mix[level(object)] += MIX_GAIN;
    }
}

#[derive(Default)]
struct Title {
    viewers: SmallVec<[Viewer; 1]>,
    /// The most generations seen in a segment of each representation.
    lengths: [u32; ObjectId::LEVELS as usize],
    last_seen: Time,
}

impl Title {
    /// A generation's place in the title, in segments.
    fn position(&self, id: GenerationId) -> f64 {
        let object = id.object();
        let length = self.lengths[level(object)].max(id.index() + 1);
        f64::from(segment(object)) + f64::from(id.index()) / f64::from(length)
    }
}

pub(super) struct Viewers {
    /// The least recently requested first.
    titles: LinkedHashMap<u32, Title, FxBuildHasher>,
    /// The pace of the viewer that moved last, which a new one is taken to have.
    usual_pace: f64,
    sweep_at: Option<Time>,
}

impl Viewers {
    pub fn new() -> Self {
        Self {
            titles: LinkedHashMap::default(),
            usual_pace: FIRST_PACE,
            sweep_at: None,
        }
    }

    /// Notes an Interest. Gives what its viewer last asked for, unless that viewer is new.
    pub fn observe(&mut self, now: Time, face: FaceId, id: GenerationId) -> Option<GenerationId> {
        self.sweep_at.get_or_insert(now + MEMORY);
        let object = id.object();
        // This also moves a known title to the back.
        let title = self
            .titles
            .entry(object.title())
            .or_insert_with(Title::default);
        title.last_seen = now;
        let length = &mut title.lengths[level(object)];
        *length = (id.index() + 1).max(*length);

        let viewers = &mut title.viewers;
        if let Some(viewer) = viewers
            .iter_mut()
            .find(|v| v.face == face && v.at.object() == object)
        {
            return Some(viewer.ask(id, now));
        }
        viewers.retain(|viewer| now < viewer.last_seen + MEMORY);
        let switches = |viewer: &Viewer| level(viewer.at.object()) != level(object);
        let nearest = viewers
            .iter_mut()
            .filter(|viewer| viewer.face == face)
            .filter_map(|viewer| Some((viewer.steps_to(object, now)?, viewer)))
            .min_by_key(|(steps, viewer)| (*steps, switches(viewer)));
        let Some((steps, viewer)) = nearest else {
            viewers.push(Viewer::new(face, id, now, self.usual_pace));
            return None;
        };
        viewer.advance(object, steps, now);
        self.usual_pace = viewer.pace;
        Some(viewer.ask(id, now))
    }

    /// What the viewers that are coming make of a held packet of `generation`, in hits a second:
    /// each one's chance of taking it, over the time until then.
    pub fn demand(&self, generation: Generation, router: &Router) -> f64 {
        let (id, object) = (generation.id, generation.id.object());
        let Some(title) = self.titles.get(&object.title()) else {
            return 0.0;
        };
        let (position, rank) = (title.position(id), router.store.rank(id));
        let of_viewer = |viewer: &Viewer| {
            let chance = match viewer.at.object() {
                own if own == object && viewer.at.index() <= id.index() => 1.0,
                own if segment(own) >= segment(object) => return 0.0,
                _ => SWITCH + (1.0 - SWITCH) * f64::from(viewer.mix[level(object)]),
            };
            // Below full rank, the store never sends a face more packets than it holds.
            let usable = match (viewer.at == id, rank == generation.size) {
                (true, _) if generation.is_plain() => 0,
                (false, true) => rank,
                _ => router.store.unsent_rank(id, viewer.face),
            };
            let overdue = viewer.silence(router.now) / PATIENCE;
            let presence = 1.0 / (1.0 + (overdue * overdue) * (overdue * overdue));
            let wait = (position - title.position(viewer.at) + NEAR) * viewer.pace;
            presence * chance * f64::from(usable) / (f64::from(rank) * wait)
        };
        title.viewers.iter().map(of_viewer).sum()
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        self.sweep_at
    }

    pub fn forget_silent_titles(&mut self, now: Time) {
        let is_silent = |(_, title): (&u32, &Title)| title.last_seen + MEMORY <= now;
        while self.titles.front().is_some_and(is_silent) {
            self.titles.pop_front();
        }
        self.sweep_at = (!self.titles.is_empty()).then_some(now + MEMORY);
    }

    pub fn len(&self) -> usize {
        self.titles.values().map(|title| title.viewers.len()).sum()
    }
}
