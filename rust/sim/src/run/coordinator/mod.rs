//! Sets a run's checkpoints, and makes its results from what the shards read there. It holds no node.

mod facts;
mod ledger;
mod metrics;
mod rows;
mod tracer;
mod warmup;

use netcod_core::Time;
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};

use self::facts::NodeFacts;
use self::ledger::Ledger;
use self::metrics::Metrics;
pub(super) use self::tracer::PlaybackTrace;
use self::tracer::Tracer;
pub(super) use self::warmup::WarmupEnd;
use super::reading::{Checkpoint, NodeReading, Reading};
use crate::Experiment;
use crate::results::{Results, Summary};

const SECOND: Time = Time::from_secs(1);

/// Each node's facts, with what it has counted over some time.
type Period<'a> = [(&'a NodeFacts, NodeReading)];

pub(crate) struct Coordinator {
    pub duration: Time,
    /// The times still to come at which a link or the routes change, the latest first.
    changes: Vec<Time>,
    warmup: WarmupEnd,
    facts: Vec<NodeFacts>,
    /// When the open second began, and the nodes' readings then.
    second_began: (Time, Vec<NodeReading>),
    /// The nodes' readings at the end of the warm-up, and the costs until then.
    warm: (Vec<NodeReading>, Summary),
    last: Option<Reading>,
    metrics: Metrics,
    ledger: Option<Ledger>,
    tracer: Option<Tracer>,
    out: Option<ResultDir>,
}

impl Coordinator {
    /// With `out`, it stores the experiment's inputs there now, and the results at the end.
    pub fn new(experiment: &Experiment, out: Option<ResultDir>) -> Result<Self> {
        let nodes = 0..experiment.roles().len();
        let facts = Vec::from_iter(nodes.map(|node| NodeFacts::new(experiment, node)));
        let (mut tracer, output) = (None, &experiment.config.output);
        if let Some(out) = &out {
            out.reserve(Results::FILES)?;
            out.reserve(output.segments.then_some(Results::SEGMENTS))?;
            (experiment.inputs().into_iter())
                .try_for_each(|(name, bytes)| out.write(name, bytes))?;
            tracer = output
                .traces
                .map(|dialect| Tracer::new(out, dialect))
                .transpose()?;
        }
        let at_start = Vec::from_iter(facts.iter().map(|node| NodeReading {
            faces: vec![Default::default(); node.faces.len()],
            ..NodeReading::default()
        }));
        let delays = [Time::ZERO].into_iter().chain(experiment.mend_delay());
        let changes =
            delays.flat_map(|delay| experiment.link_changes.iter().map(move |it| it.0 + delay));
        let mut changes = Vec::from_iter(changes);
        changes.sort_unstable_by(|a, b| b.cmp(a));
        Ok(Self {
            duration: experiment.duration(),
            changes,
            warmup: WarmupEnd::of(experiment),
            facts,
            second_began: (Time::ZERO, at_start.clone()),
            warm: (at_start, Summary::default()),
            last: None,
            metrics: Metrics::new(experiment),
            ledger: Ledger::new(experiment),
            tracer,
            out,
        })
    }

    pub fn next_checkpoint(&self) -> Time {
        let change = self.changes.last().copied().unwrap_or(Time::MAX);
        change
            .min(self.second_began.0 + SECOND)
            .min(self.warmup.time())
    }

    /// What is due at `now`, which [`Self::next_checkpoint`] gave.
    pub fn checkpoint(&self, now: Time) -> Checkpoint {
        Checkpoint {
            now,
            closes_second: now >= self.second_began.0 + SECOND && now < self.duration,
            measures_from: (self.warmup.time() <= now).then_some(now + Time::from_nanos(1)),
            is_last: false,
        }
    }

    pub fn last_checkpoint(&self) -> Checkpoint {
        Checkpoint {
            now: self.duration,
            closes_second: self.second_began.0 < self.duration,
            measures_from: None,
            is_last: true,
        }
    }

    /// Takes a reading of all nodes. It fails if a trace cannot be written.
    pub fn record(&mut self, reading: Reading) -> Result<()> {
        let (checkpoint, now) = (reading.checkpoint, reading.checkpoint.now);
        while self.changes.pop_if(|at| *at <= now).is_some() {}
        if checkpoint.closes_second {
            let (began, before) = &self.second_began;
            let second = since(&self.facts, &reading, before);
            self.metrics
                .add_second(*began..now, &second, &reading.recorder.second);
            if let Some(tracer) = &mut self.tracer {
                tracer.add_second(*began..now, &second)?;
            }
            self.ledger
                .iter_mut()
                .for_each(|ledger| ledger.charge(now, &reading));
            self.second_began = (now, reading.nodes.clone());
        }
        if let Some(start) = checkpoint.measures_from {
            self.warmup = WarmupEnd::Past;
            self.metrics.end_warmup(start);
            self.ledger
                .iter_mut()
                .for_each(|ledger| ledger.charge(start, &reading));
            self.warm = (reading.nodes.clone(), self.costs(&reading));
        }
        self.last = checkpoint.is_last.then_some(reading);
        Ok(())
    }

    /// The results, once the last checkpoint is recorded. `limit` goes ahead of those that the
    /// metrics find, and `files` are stored with the results.
    pub fn finish(mut self, limit: Option<String>, files: Vec<(&str, String)>) -> Result<Results> {
        let Some(last) = self.last.take().filter(|_| self.warmup == WarmupEnd::Past) else {
            let error = Error::new("the run has ended within its warm-up, so nothing was measured");
            return Err(error.help("shorten the warm-up, or give it as a share, such as 10%"));
        };
        let (costs, measured) = (self.costs(&last), since(&self.facts, &last, &self.warm.0));
        let mut results = self.metrics.finish(&measured, &last, limit);
        results.summary.set_costs(&costs, Some(&self.warm.1));
        if let Some(out) = self.out {
            (files.into_iter()).try_for_each(|(name, text)| out.write(name, text))?;
            results.write(&out)?;
            out.commit()?;
        }
        Ok(results)
    }

    /// A summary with only the costs and the controller's counts, since the start.
    fn costs(&self, reading: &Reading) -> Summary {
        let mut summary = reading.control.clone();
        if summary.plans.is_some() {
            let faces = || reading.nodes.iter().flat_map(|node| &node.faces);
            summary.fill_hops = Some(faces().map(|face| face.overhead.fill).sum());
            summary.repair_hops = Some(faces().map(|face| face.overhead.repair).sum());
        }
        if let Some(ledger) = &self.ledger {
            ledger.summarize(&self.facts, reading, &mut summary);
        }
        summary
    }
}

fn since<'a>(
    facts: &'a [NodeFacts],
    reading: &Reading,
    before: &[NodeReading],
) -> Vec<(&'a NodeFacts, NodeReading)> {
    let counted = reading
        .nodes
        .iter()
        .zip(before)
        .map(|(now, before)| now.since(before));
    facts.iter().zip(counted).collect()
}
