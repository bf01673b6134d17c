//! When a run's warm-up ends.

use netcod_core::Time;

use crate::Experiment;
use crate::scenario::Warmup;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::run) enum WarmupEnd {
    At(Time),
    /// When so many requests of a sequential trace have been made.
    After(u64),
    /// It has ended, or there is none.
    Past,
}

impl WarmupEnd {
    pub fn of(experiment: &Experiment) -> Self {
        let part = |share: f64, whole: u64| (share * whole as f64).round() as u64;
        let end = match (experiment.config.warmup, &experiment.requests) {
            (None, _) => Self::Past,
            (Some(Warmup::Time(time)), _) => Self::At(time.into()),
            (Some(Warmup::Share(share)), None) => Self::At(Time::from_nanos(part(
                share,
                experiment.duration().as_nanos(),
            ))),
            (Some(Warmup::Share(share)), Some(trace)) if trace.is_sequential => {
                Self::After(part(share, trace.made()))
            }
            (Some(Warmup::Share(share)), Some(trace)) => {
                Self::At(trace.time_of(part(share, trace.made())))
            }
        };
        // A request that is made at the very end of the warm-up is not part of it.
        match end {
            Self::At(Time::ZERO) | Self::After(0) => Self::Past,
            Self::At(time) => Self::At(time - Time::from_nanos(1)),
            end => end,
        }
    }

    pub fn time(self) -> Time {
        if let Self::At(time) = self {
            time
        } else {
            Time::MAX
        }
    }
}
