//! Links that fail and come back, and the routes that follow them.

use std::collections::VecDeque;

use netcod_core::Time;

use super::nodes::{RunNode, follow};
use crate::Experiment;
use crate::experiment::Routing;

/// When a link goes down (`false`) or comes back, in order of time.
type Changes = VecDeque<(Time, usize, bool)>;

#[derive(Default)]
pub(super) struct Failures {
    changes: Changes,
    /// If routes mend: the same changes, at the times when the routes learn of them.
    mending: Option<(Changes, Routing)>,
}

impl Failures {
    pub fn new(experiment: &Experiment) -> Self {
        let changes = &experiment.link_changes;
        let delay = experiment.config.mend_delay.filter(|_| !changes.is_empty());
        let delayed = |delay: Time| {
            changes
                .iter()
                .map(move |&(at, link, up)| (at + delay, link, up))
        };
        Self {
            changes: delayed(Time::ZERO).collect(),
            mending: delay.map(|delay| (delayed(delay.into()).collect(), Routing::new(experiment))),
        }
    }

    pub fn next_change(&self) -> Time {
        let lists = [
            Some(&self.changes),
            self.mending.as_ref().map(|(news, _)| news),
        ];
        let firsts = lists.into_iter().filter_map(|list| Some(list?.front()?.0));
        firsts.min().unwrap_or(Time::MAX)
    }

    /// `ends` gives a link's two nodes.
    pub fn apply(&mut self, now: Time, nodes: &mut [RunNode], ends: impl Fn(usize) -> [usize; 2]) {
        while let Some((link, is_up)) = take_due(&mut self.changes, now) {
            for end in ends(link) {
                let faces = nodes[end].faces.iter_mut();
                for face in faces.filter(|face| face.port.link == link) {
                    count(&mut face.failures, is_up);
                }
            }
        }
        let Some((news, routing)) = &mut self.mending else {
            return;
        };
        let unheard = news.len();
        while let Some((link, is_up)) = take_due(news, now) {
            count(&mut routing.graph.failures[link], is_up);
        }
        // All nodes change their routes at one instant, so no loop forms.
        if news.len() < unheard {
            follow(routing, nodes);
        }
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
