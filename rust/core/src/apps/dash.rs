//! The DASH player: a playback buffer that is filled one segment at a time, and its stalls.

use std::collections::VecDeque;
use std::rc::Rc;

use super::adaptations::{dashjs, rate_and_buffer};
use super::{Delivery, Playback, Report};
use crate::adaptation::{self, PlayerState};
use crate::fault::Supervised;
use crate::registry::Part;
use crate::time::earliest;
use crate::{ObjectId, Time};

/// One quality level of a video.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Representation {
    /// Such as "720p".
    pub name: String,
    /// The bitrate that the adaptation logic sees, in bits per second.
    pub bitrate: u64,
    /// Packets in a segment.
    pub packets: u32,
}

/// The shape of a video. The default is the PopNetCod paper's (section VII-A).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Video {
    representations: Vec<Representation>,
    segments: u32,
    segment_duration: Time,
}

impl Video {
    /// A video, or the reason why there can be none like it.
    pub fn new(
        mut representations: Vec<Representation>,
        segments: u32,
        segment_duration: Time,
    ) -> Result<Self, String> {
        let within = |what: &str, count: usize, most: u32| match count {
            1.. if count <= most as usize => Ok(()),
            _ => Err(format!("a video needs 1 to {most} {what}, not {count}")),
        };
        within(
            "representations",
            representations.len(),
            ObjectId::REPRESENTATIONS,
        )?;
        within("segments", segments as usize, ObjectId::SEGMENTS)?;
        for (place, representation) in representations.iter().enumerate() {
            within(
                "packets in a segment",
                representation.packets as usize,
                ObjectId::GENERATIONS,
            )?;
            if representations[..place]
                .iter()
                .any(|other| other.name == representation.name)
            {
                return Err(format!(
                    "two representations are named \"{}\"",
                    representation.name
                ));
            }
        }
        if segment_duration == Time::ZERO {
            return Err("a segment must last longer than 0 s".to_owned());
        }
        representations.sort_by_key(|representation| representation.bitrate);
        Ok(Self {
            representations,
            segments,
            segment_duration,
        })
    }

    /// From the lowest bitrate to the highest.
    pub fn representations(&self) -> &[Representation] {
        &self.representations
    }

    /// How many segments it has.
    pub fn segments(&self) -> u32 {
        self.segments
    }

    /// How long one segment plays.
    pub fn segment_duration(&self) -> Time {
        self.segment_duration
    }
}

impl Default for Video {
    fn default() -> Self {
        let ladder = [
            ("480p", 1_750_000, 359),
            ("720p", 3_000_000, 615),
            ("1080p", 5_800_000, 1188),
        ];
        let representations = ladder.map(|(name, bitrate, packets)| Representation {
            name: name.into(),
            bitrate,
            packets,
        });
        Self {
            representations: representations.into(),
            segments: 50,
            segment_duration: Time::from_secs(2),
        }
    }
}

/// Names one of two adaptations. [`super::Job::with_adaptation`] takes any.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Adaptation {
    /// `dashjs`.
    #[default]
    DashJs,
    /// `rate-and-buffer`.
    RateAndBuffer,
}

impl Adaptation {
    pub(super) fn part(self) -> Part<dyn adaptation::Adaptation> {
        match self {
            Self::DashJs => dashjs::description().with_defaults(),
            Self::RateAndBuffer => rate_and_buffer::description().with_defaults(),
        }
    }
}

/// A player's settings. The defaults are those of upstream NetCodNDN's scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Player {
    /// How it picks representations, unless its job says otherwise.
    #[doc(hidden)]
    pub adaptation: Adaptation,
    /// It starts, and resumes after a stall, once this much is buffered.
    pub startup_buffer: Time,
    /// It asks for a segment only if that will fit in this much.
    pub max_buffer: Time,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            adaptation: Adaptation::default(),
            startup_buffer: Time::from_secs(2),
            max_buffer: Time::from_secs(30),
        }
    }
}

#[derive(Clone, Copy)]
enum Screen {
    Waiting { since: Time },
    Playing { until: Time },
}

/// One viewer watching one video.
pub(super) struct Viewing {
    title: u32,
    tag: u32,
    video: Rc<Video>,
    player: Player,
    pub adaptation: Supervised<dyn adaptation::Adaptation>,
    requested: u32,
    delivered: u32,
    /// Segments not yet begun, with their goodput.
    buffer: VecDeque<(ObjectId, f64)>,
    screen: Screen,
}

impl Viewing {
    pub fn new(
        now: Time,
        title: u32,
        tag: u32,
        video: Rc<Video>,
        player: Player,
        adaptation: Supervised<dyn adaptation::Adaptation>,
    ) -> Self {
        let max_buffer = player.max_buffer.max(video.segment_duration);
        Self {
            title,
            tag,
            video,
            player: Player {
                max_buffer,
                ..player
            },
            adaptation,
            requested: 0,
            delivered: 0,
            buffer: VecDeque::new(),
            screen: Screen::Waiting { since: now },
        }
    }

    /// The segment to fetch now and its packets, if one is due.
    pub fn poll_segment(&mut self, now: Time) -> Option<(ObjectId, u32)> {
        if !self.wants_segment() || !self.has_room(now) {
            return None;
        }
        let ladder = &self.video.representations;
        let state = PlayerState {
            now,
            video: &self.video,
            segment: self.requested,
            buffer: self.level(now),
            max_buffer: self.player.max_buffer,
        };
        let choice = self.adaptation.ask(|rule| rule.choose(&state))?;
        if choice >= ladder.len() {
            let last = ladder.len() - 1;
            let cause = format!("chose representation {choice}, and the video has 0 to {last}");
            self.adaptation.fail(cause);
            return None;
        }
        let object = ObjectId::new(self.title, choice as u32, self.requested)?;
        self.requested += 1;
        Some((object, ladder[choice].packets))
    }

    pub fn handle_delivery(&mut self, now: Time, delivery: Delivery, out: &mut VecDeque<Report>) {
        // A segment from the node's own store takes no time, and says nothing of the network.
        if let Some(goodput) = delivery.goodput() {
            self.adaptation.ask(|rule| rule.after_segment(goodput));
        }
        self.buffer
            .push_back((delivery.object, delivery.goodput().unwrap_or(0.0)));
        self.delivered += 1;
        out.push_back(Report::Delivered(Delivery {
            video: Some(self.video.clone()),
            ..delivery
        }));
        let ready = self.level(now) >= self.player.startup_buffer
            || self.delivered == self.video.segments
            || !self.has_room(now);
        if let (Screen::Waiting { since }, true) = (self.screen, ready) {
            self.play_next(now, now - since, out);
        }
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        let Screen::Playing { until } = self.screen else {
            return None;
        };
        let drained = until + self.queued();
        let room_at = drained + self.video.segment_duration - self.player.max_buffer;
        earliest(Some(until), self.wants_segment().then_some(room_at))
    }

    pub fn handle_timeout(&mut self, now: Time, out: &mut VecDeque<Report>) {
        while let Screen::Playing { until } = self.screen
            && until <= now
        {
            self.play_next(until, Time::ZERO, out);
        }
    }

    /// How long the picture has been frozen. The wait before the first segment is not a stall.
    pub fn current_stall(&self, now: Time) -> Time {
        let has_played = self.delivered as usize > self.buffer.len();
        match self.screen {
            Screen::Waiting { since } if has_played && !self.is_finished() => now - since,
            _ => Time::ZERO,
        }
    }

    /// Whether the last segment has begun to play, so that nothing more can happen.
    pub fn is_finished(&self) -> bool {
        self.delivered == self.video.segments && self.buffer.is_empty()
    }

    fn play_next(&mut self, now: Time, waited: Time, out: &mut VecDeque<Report>) {
        let Some((object, goodput)) = self.buffer.pop_front() else {
            self.screen = Screen::Waiting { since: now };
            return;
        };
        self.screen = Screen::Playing {
            until: now + self.video.segment_duration,
        };
        let (tag, video, buffer) = (self.tag, self.video.clone(), self.queued());
        out.push_back(Report::Played(Playback {
            tag,
            object,
            video,
            goodput,
            buffer,
            waited,
        }));
    }

    fn wants_segment(&self) -> bool {
        self.requested == self.delivered && self.requested < self.video.segments
    }

    fn has_room(&self, now: Time) -> bool {
        self.level(now) + self.video.segment_duration <= self.player.max_buffer
    }

    fn queued(&self) -> Time {
        self.video.segment_duration * self.buffer.len() as u64
    }

    fn level(&self, now: Time) -> Time {
        match self.screen {
            Screen::Waiting { .. } => self.queued(),
            Screen::Playing { until } => self.queued() + (until - now),
        }
    }
}
