//! How far a sweep has come: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use netcod_study::RunsStatus;

use crate::terminal;

const BAR_STEPS: u64 = 1000;
/// A log gets a line at each twentieth of the runs, and at least this often.
const LINE_PERIOD: Duration = Duration::from_secs(30);
const LINES: usize = 20;

pub struct RunsDisplay {
    pub bar: ProgressBar,
    started: Instant,
    /// When the last line was printed, and how many runs had ended.
    told: (Instant, usize),
}

impl RunsDisplay {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::new(BAR_STEPS).with_style(style),
            started: Instant::now(),
            told: (Instant::now(), 0),
        }
    }

    pub fn show(&mut self, status: RunsStatus) {
        let RunsStatus {
            runs,
            ended,
            failed,
            share_done,
        } = status;
        let mut line = format!("{ended}/{runs} runs");
        if failed > 0 {
            line += &format!(", {failed} failed");
        }
        if let Some(left) = time_left(self.started.elapsed(), share_done)
            && ended < runs
        {
            line += &format!(", about {} left", HumanDuration(left));
        }
        let step = |ended: usize| ended * LINES / runs.max(1);
        if !self.bar.is_hidden() {
            self.bar
                .set_position((share_done * BAR_STEPS as f64) as u64);
            self.bar.set_message(line);
        } else if step(ended) > step(self.told.1) || self.told.0.elapsed() > LINE_PERIOD {
            self.told = (Instant::now(), ended);
            terminal::tell(line);
        }
    }
}

fn time_left(elapsed: Duration, share_done: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - share_done) / share_done).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_follows_the_pace_so_far() {
        let minutes = |count: u64| Duration::from_secs(60 * count);
        assert_eq!(time_left(minutes(1), 0.25), Some(minutes(3)));
        assert_eq!(time_left(minutes(1), 0.0), None);
        assert_eq!(time_left(minutes(1), f64::NAN), None);
    }
}
