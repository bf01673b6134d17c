//! A controller: a part of a run that sees all nodes, and reaches them outside the network.

mod nccm;

use netcod_core::{FaceId, Node, Time};
use netcod_input::Result;
use netcod_nccm::Overhead;
use netcod_plan::{Instance, Plan};

use super::shard::ShardNode;
use crate::Experiment;
use crate::results::Summary;

pub(super) trait Controller {
    /// Node `number` has handled an event, and may have something to ask.
    fn after_event(&mut self, now: Time, number: usize, node: &mut Node);

    /// When to call [`Self::handle_timer`], unless it has asked for an earlier time already.
    fn poll_wake(&mut self) -> Option<Time>;

    /// Does what is due, and adds the nodes that it has acted on to `touched`.
    fn handle_timer(
        &mut self,
        now: Time,
        nodes: &mut [ShardNode],
        touched: &mut Vec<usize>,
    ) -> Result<()>;

    /// The Data that a node has sent on `face` beyond what was planned.
    fn overhead(&self, node: &Node, face: FaceId) -> Overhead;

    /// Fills in its own counts since the start.
    fn summarize(&self, summary: &mut Summary);

    /// Its present plan and the problem that it solves, if it makes plans.
    fn plan(&self) -> Option<(&Instance, &Plan)>;

    /// The names of the files that it may add to the results.
    fn file_names(&self) -> &'static [&'static str];

    /// Those files, by name.
    fn files(&self) -> Vec<(&'static str, String)>;
}

/// Puts the nodes under a controller, if the experiment's policy needs one.
pub(super) fn start(
    experiment: &Experiment,
    nodes: &mut [ShardNode],
) -> Result<Option<Box<dyn Controller>>> {
    let is_needed = experiment.config.caching.policy.needs_controller();
    is_needed
        .then(|| nccm::start(experiment, nodes))
        .transpose()
}
