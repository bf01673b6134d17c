//! A DASH player's settings.

use super::adaptations::{dashjs, rate_and_buffer};
use crate::part::Part;
use crate::{Time, adaptation};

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

/// A player's settings.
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
    /// In place of `startup_buffer`, as in AMuSt-ndnSIM: it first tries to play this long after its
    /// start, and whenever it has nothing to play, tries again every 0.1 s.
    pub startup_delay: Option<Time>,
    /// As in AMuSt-ndnSIM: it downloads a segment first, and then looks every second for room for
    /// it. The segment that is playing does not count as buffered.
    pub download_first: bool,
    /// Whether it measures goodput in whole Data packets, and not in their payloads.
    pub counts_headers: bool,
    /// If set, the viewer leaves after watching for a time that is exponential with this mean, at
    /// the end of that segment.
    pub mean_watch_time: Option<Time>,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            adaptation: Adaptation::default(),
            startup_buffer: Time::from_secs(2),
            max_buffer: Time::from_secs(30),
            startup_delay: None,
            download_first: false,
            counts_headers: false,
            mean_watch_time: None,
        }
    }
}
