//! A trace that is replayed one request after another.

use netcod_core::apps::Job;
use netcod_core::registry::{Choice, NextUse};
use netcod_input::Result;

use super::RunNode;
use crate::Experiment;
use crate::workload::NextUses;

pub(super) struct Sequence {
    pub requests: u64,
    pub started: u64,
    /// The clients that have yet to finish their last.
    pub busy_clients: usize,
    /// Tells a policy that needs the future when each request's object comes again.
    future: Option<(NextUses, NextUse)>,
}

impl Sequence {
    /// `None` unless the experiment has such a trace.
    pub fn new(experiment: &Experiment, next_use: NextUse) -> Result<Option<Self>> {
        let Some(requests) = experiment
            .requests
            .as_ref()
            .filter(|requests| requests.is_sequential)
        else {
            return Ok(None);
        };
        let future = experiment
            .policies()
            .any(Choice::needs_future)
            .then(|| requests.next_uses())
            .transpose()?;
        Ok(Some(Self {
            requests: requests.count.into(),
            started: 0,
            busy_clients: requests.demand.len(),
            future: future.map(|future| (future, next_use)),
        }))
    }

    /// The next job of a client that has none running.
    #[inline]
    pub fn next_job(&mut self, client: &mut RunNode) -> Option<Job> {
        let jobs = client
            .jobs
            .as_mut()
            .filter(|_| client.node.running_jobs() == 0)?;
        let Some((_, job)) = jobs.next() else {
            client.jobs = None;
            self.busy_clients -= 1;
            return None;
        };
        self.started += 1;
        if let Some((future, next_use)) = &mut self.future {
            next_use.set(future.next().unwrap_or(u32::MAX));
        }
        Some(job)
    }
}
