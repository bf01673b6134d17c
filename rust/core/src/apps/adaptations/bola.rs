//! BOLA-BASIC: the buffer's level alone picks the representation (Spiteri, Urgaonkar and Sitaraman,
//! "BOLA: Near-Optimal Bitrate Adaptation for Online Videos", INFOCOM 2016).
//!
//! With `cautious`, it switches up as the Sabre simulator's `bola` does, though by the last segment's
//! goodput and not by an average. It never abandons a download.

use crate::adaptation::{Adaptation, PlayerState};
use crate::part::{Context, Description};

pub(crate) fn description() -> Description<dyn Adaptation> {
    let summary = "The best utility for a segment's size, given the buffer's level (BOLA)";
    Description::adaptation("bola", summary, Bola::new)
        .number(
            "gamma_p",
            5.0,
            [0.01, 1000.0],
            "the weight of smooth play against quality",
        )
        .flag(
            "cautious",
            true,
            "switch up by at most one step beyond the last goodput",
        )
}

struct Bola {
    gamma_p: f64,
    is_cautious: bool,
    last_level: usize,
    goodput: f64,
}

impl Bola {
    fn new(context: &Context) -> Self {
        Self {
            gamma_p: context.number("gamma_p"),
            is_cautious: context.flag("cautious"),
            last_level: 0,
            goodput: 0.0,
        }
    }

    /// The level that maximizes (V·(υ + γp) − Q) ÷ S, where the utility υ is the logarithm of the size
    /// S, and V is such that the highest stops paying when the buffer Q is full.
    fn by_buffer(&self, state: &PlayerState) -> usize {
        let ladder = state.video.representations();
        let size = |level: usize| ladder[level].bitrate as f64;
        let worth = |level| libm::log(size(level) / size(0)) + self.gamma_p;
        let full = (state.max_buffer - state.video.segment_duration()).as_secs_f64();
        let v = full / worth(ladder.len() - 1);
        let score = |level| (v * worth(level) - state.buffer.as_secs_f64()) / size(level);
        let levels = (0..ladder.len()).rev();
        levels
            .max_by(|&a, &b| score(a).total_cmp(&score(b)))
            .unwrap_or(0)
    }
}

impl Adaptation for Bola {
    fn choose(&mut self, state: &PlayerState) -> usize {
        let mut level = self.by_buffer(state);
        if self.is_cautious && level > self.last_level {
            let sustained = state.highest_below(self.goodput);
            level = level.min((sustained + 1).max(self.last_level));
        }
        self.last_level = level;
        level
    }

    fn after_segment(&mut self, goodput: f64) {
        self.goodput = goodput;
    }
}
