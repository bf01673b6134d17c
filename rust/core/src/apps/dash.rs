//! The DASH player: a playback buffer that is filled one segment at a time, and its stalls.

use std::collections::VecDeque;
use std::rc::Rc;

use rand::Rng as _;

use super::{Delivery, Playback, Player, Report, Video};
use crate::adaptation::{self, PlayerState};
use crate::fault::Supervised;
use crate::random::Rng;
use crate::time::earliest;
use crate::{ObjectId, Protocol, Time};

/// AMuSt-ndnSIM's two timers (commit df6101d, apps/ndn-multimedia-consumer.cpp): how often it looks
/// for a segment to play, and for room for one that it has downloaded.
const PLAY_RETRY: Time = Time::from_millis(100);
const ROOM_RETRY: Time = Time::from_secs(1);

#[derive(Clone, Copy)]
enum Screen {
    /// A player with a start-up timer tries to play at `retry`, and at each step from then.
    Waiting {
        since: Time,
        retry: Option<Time>,
    },
    Playing {
        until: Time,
    },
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
    /// A segment for which there was no room, and when to look again.
    held: Option<((ObjectId, f64), Time)>,
    screen: Screen,
    /// The segment that began to play last.
    shown: Option<ObjectId>,
    /// The segments that the viewer will yet begin to watch.
    interest: u32,
    has_left: bool,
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
        let max_buffer = player.max_buffer.max(video.segment_duration());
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
            held: None,
            screen: Screen::Waiting {
                since: now,
                retry: player.startup_delay.map(|delay| now + delay),
            },
            shown: None,
            interest: u32::MAX,
            has_left: false,
        }
    }

    pub fn leave_early(&mut self, mean: Time, rng: &mut Rng) {
        let seconds = -libm::log1p(-rng.random::<f64>()) * mean.as_secs_f64();
        let segments = seconds / self.video.segment_duration().as_secs_f64();
        self.interest = (segments.ceil() as u32).max(1);
    }

    /// The segment to fetch now and its packets, if one is due.
    #[cold]
    pub fn poll_segment(&mut self, now: Time) -> Option<(ObjectId, u32)> {
        if !self.wants_segment() || !(self.player.download_first || self.has_room(now)) {
            return None;
        }
        let ladder = self.video.representations();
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
        let object = ObjectId::of_level(self.title, choice as u32, self.requested)?;
        let packets = self.video.packets(choice, self.requested);
        self.requested += 1;
        Some((object, packets))
    }

    #[cold]
    pub fn handle_delivery(
        &mut self,
        now: Time,
        mut delivery: Delivery,
        protocol: &Protocol,
        out: &mut VecDeque<Report>,
    ) {
        if self.player.counts_headers {
            let (level, segment) = self.video.locate(delivery.object);
            delivery.counted_bits = 8 * protocol.object_size(self.video.packets(level, segment));
        }
        // A segment from the node's own store takes no time, and says nothing of the network.
        let goodput = delivery.measured_goodput();
        if let Some(goodput) = goodput {
            self.adaptation.ask(|rule| rule.after_segment(goodput));
        }
        let segment = (delivery.object, goodput.unwrap_or(0.0));
        out.push_back(Report::Delivered(Delivery {
            video: Some(self.video.clone()),
            ..delivery
        }));
        self.add_to_buffer(now, segment, out);
    }

    fn add_to_buffer(&mut self, now: Time, segment: (ObjectId, f64), out: &mut VecDeque<Report>) {
        if self.player.download_first && !self.has_room(now) {
            self.held = Some((segment, now + ROOM_RETRY));
            return;
        }
        self.buffer.push_back(segment);
        self.delivered += 1;
        let is_ready = self.level(now) >= self.player.startup_buffer
            || self.delivered == self.video.segments()
            || !self.has_room(now);
        match &mut self.screen {
            Screen::Waiting {
                retry: Some(at), ..
            } => {
                *at += PLAY_RETRY * (now - *at).as_nanos().div_ceil(PLAY_RETRY.as_nanos());
            }
            &mut Screen::Waiting { since, .. } if is_ready => self.play_next(now, now - since, out),
            _ => {}
        }
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        let room_at = match self.screen {
            Screen::Playing { until } if self.wants_segment() && !self.player.download_first => {
                let drained = until + self.queued();
                Some(drained + self.video.segment_duration() - self.player.max_buffer)
            }
            _ => self.held.map(|(_, at)| at),
        };
        earliest(self.next_play().map(|(at, _)| at), room_at)
    }

    /// When the next segment is due on the screen, and how long the viewer will have waited then.
    fn next_play(&self) -> Option<(Time, Time)> {
        match self.screen {
            _ if self.has_left => None,
            Screen::Playing { until } => Some((until, Time::ZERO)),
            Screen::Waiting { .. } if self.buffer.is_empty() => None,
            Screen::Waiting { since, retry } => retry.map(|at| (at, at - since)),
        }
    }

    pub fn handle_timeout(&mut self, now: Time, out: &mut VecDeque<Report>) {
        while let Some((at, waited)) = self.next_play().filter(|&(at, _)| at <= now) {
            self.play_next(at, waited, out);
        }
        if let Some((segment, _)) = self.held.take_if(|(_, at)| *at <= now) {
            self.add_to_buffer(now, segment, out);
        }
    }

    /// How long the picture has been frozen. The wait before the first segment is not a stall.
    pub fn current_stall(&self, now: Time) -> Time {
        let has_played = self.delivered as usize > self.buffer.len();
        match self.screen {
            Screen::Waiting { since, .. } if has_played && !self.is_finished() => now - since,
            _ => Time::ZERO,
        }
    }

    /// Whether the last segment has begun to play or the viewer has left, so that nothing more can happen.
    pub fn is_finished(&self) -> bool {
        self.has_left || (self.delivered == self.video.segments() && self.buffer.is_empty())
    }

    fn play_next(&mut self, now: Time, waited: Time, out: &mut VecDeque<Report>) {
        if self.interest == 0 {
            self.has_left = true;
            return;
        }
        let Some((object, goodput)) = self.buffer.pop_front() else {
            let retry = self.player.startup_delay.map(|_| now + PLAY_RETRY);
            self.screen = Screen::Waiting { since: now, retry };
            return;
        };
        self.screen = Screen::Playing {
            until: now + self.video.segment_duration(),
        };
        self.interest -= 1;
        let level = |object| self.video.locate(object).0;
        let is_switch = self
            .shown
            .is_some_and(|before| level(before) != level(object));
        self.shown = Some(object);
        let (tag, video, buffer) = (self.tag, self.video.clone(), self.queued());
        out.push_back(Report::Played(Playback {
            tag,
            object,
            video,
            goodput,
            buffer,
            waited,
            is_switch,
        }));
    }

    fn wants_segment(&self) -> bool {
        self.requested == self.delivered && self.requested < self.video.segments() && !self.has_left
    }

    fn has_room(&self, now: Time) -> bool {
        self.level(now) + self.video.segment_duration() <= self.player.max_buffer
    }

    fn queued(&self) -> Time {
        self.video.segment_duration() * self.buffer.len() as u64
    }

    fn level(&self, now: Time) -> Time {
        match self.screen {
            Screen::Playing { until } if !self.player.download_first => {
                self.queued() + (until - now)
            }
            _ => self.queued(),
        }
    }
}
