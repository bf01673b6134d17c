//! A trace that is replayed one request after another.

use netcod_core::Time;
use netcod_core::registry::{Choice, NextUse};
use netcod_input::{Error, Result};

use super::set_up::jobs_of;
use super::{Checkpoint, Reading, Shard};
use crate::run::coordinator::WarmupEnd;
use crate::workload::{Jobs, NextUses};
use crate::{Experiment, Role};

pub(in crate::run) struct Sequence {
    /// By node. `None` for one that is no client, or has made its last request.
    jobs: Vec<Option<Jobs>>,
    requests: u64,
    started: u64,
    /// The clients that have yet to finish their last request.
    busy_clients: usize,
    /// When the last of them did.
    pub ended_at: Option<Time>,
    warmup: WarmupEnd,
    /// The reading at the end of the warm-up, until the coordinator takes it.
    warmup_reading: Option<Reading>,
    /// Tells a policy that needs the future when each request's object comes again.
    future: Option<(NextUses, NextUse)>,
}

impl Sequence {
    /// `None` unless the experiment has such a trace.
    pub fn new(experiment: &Experiment, next_use: &NextUse) -> Result<Option<Self>> {
        let Some(requests) = experiment.requests.as_ref().filter(|it| it.is_sequential) else {
            return Ok(None);
        };
        let needs_future = experiment.policies().any(Choice::needs_future);
        let future = needs_future.then(|| requests.next_uses()).transpose()?;
        let jobs = |(node, &role)| (role == Role::Client).then(|| jobs_of(experiment, node));
        Ok(Some(Self {
            jobs: experiment.roles().iter().enumerate().map(jobs).collect(),
            requests: requests.count.into(),
            started: 0,
            busy_clients: requests.demand.len(),
            ended_at: None,
            warmup: WarmupEnd::of(experiment),
            warmup_reading: None,
            future: future.map(|future| (future, next_use.clone())),
        }))
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.busy_clients == 0
    }

    pub fn share_started(&self) -> f64 {
        self.started as f64 / self.requests as f64
    }

    /// What to tell the user if the run has ended before the trace.
    pub fn limit(&self) -> Option<String> {
        let (left, all) = (self.requests - self.started, self.requests);
        (left > 0).then(|| format!(
            "its duration, so {left} of the trace's {all} requests were never made; raise --duration"
        ))
    }
}

impl Shard {
    /// Starts the next job of a client that has none running.
    #[inline(never)]
    pub(super) fn follow_sequence(&mut self, node: usize) {
        let is_idle = self.node(node).running_jobs() == 0;
        let Some(sequence) = self.sequence.as_mut().filter(|_| is_idle) else {
            return;
        };
        let Some(next) = sequence.jobs[node].as_mut().map(Iterator::next) else {
            return;
        };
        let Some((_, job)) = next else {
            sequence.jobs[node] = None;
            sequence.busy_clients -= 1;
            sequence.ended_at = sequence.is_done().then_some(self.now);
            return;
        };
        if let Some((future, next_use)) = &mut sequence.future {
            next_use.set(future.next().unwrap_or(u32::MAX));
        }
        sequence.started += 1;
        if sequence.warmup == WarmupEnd::After(sequence.started - 1) {
            self.end_warmup();
        }
        if let Err(cause) = self.nodes[node].endpoint.node.start_job(self.now, job) {
            self.fail(Error::new(cause));
        }
        self.touched.push(node);
    }

    /// A warm-up of so many requests ends between two checkpoints.
    #[cold]
    fn end_warmup(&mut self) {
        let reading = self.read(Checkpoint {
            now: self.now,
            closes_second: false,
            measures_from: Some(self.now),
            is_last: false,
        });
        if let Some(sequence) = &mut self.sequence {
            sequence.warmup_reading = Some(reading);
        }
    }

    pub(in crate::run) fn take_warmup_reading(&mut self) -> Option<Reading> {
        self.sequence.as_mut()?.warmup_reading.take()
    }
}
