//! Links that fail and come back, and the routes that follow them.

use std::collections::VecDeque;

use netcod_core::Time;

use super::Shard;
use crate::Experiment;
use crate::experiment::Routing;

/// When a link goes down (`false`) or comes back, in order of time.
type Changes = VecDeque<(Time, usize, bool)>;

pub(super) struct Failures {
    changes: Changes,
    /// If routes mend: the same changes, at the times when the routes learn of them. Each shard
    /// computes the routes for itself.
    mending: Option<(Changes, Routing)>,
}

impl Failures {
    pub fn new(experiment: &Experiment) -> Self {
        let changes = experiment.link_changes.iter().copied();
        let delayed = |delay| {
            changes
                .clone()
                .map(move |(at, link, up)| (at + delay, link, up))
        };
        let mending = |delay| (delayed(delay).collect(), Routing::new(experiment));
        Self {
            changes: changes.clone().collect(),
            mending: experiment.mend_delay().map(mending),
        }
    }
}

impl Shard {
    pub(super) fn apply_failures(&mut self) {
        while let Some((link, is_up)) = take_due(&mut self.failures.changes, self.now) {
            for face in self.faces.iter_mut().filter(|face| face.link == link) {
                count(&mut face.failures, is_up);
            }
        }
        let is_due = |(news, _): &mut (Changes, _)| news.front().is_some_and(|it| it.0 <= self.now);
        let Some((mut news, mut routing)) = self.failures.mending.take_if(is_due) else {
            return;
        };
        while let Some((link, is_up)) = take_due(&mut news, self.now) {
            count(&mut routing.graph.failures[link], is_up);
        }
        // All nodes change their routes at one instant, so no loop forms.
        self.follow_routes(&routing);
        self.failures.mending = Some((news, routing));
    }
}

fn take_due(changes: &mut Changes, now: Time) -> Option<(usize, bool)> {
    let &(_, link, is_up) = changes.front().filter(|change| change.0 <= now)?;
    changes.pop_front();
    Some((link, is_up))
}

fn count(failures: &mut u32, is_up: bool) {
    *failures = if is_up { *failures - 1 } else { *failures + 1 };
}
