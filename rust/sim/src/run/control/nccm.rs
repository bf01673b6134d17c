//! NCCM's controller in a run: what it needs of the experiment, and its figures and files.

use netcod_core::{FaceId, Node, Time};
use netcod_input::{Error, Result};
use netcod_nccm::{
    Contents, File, Model, NodeKind, NodeSpec, Nodes, Overhead, POLICY, Parameters, Size, router,
};
use netcod_plan::{Instance, Plan};

use super::{Controller, ShardNode};
use crate::results::Summary;
use crate::workload::Item;
use crate::{Experiment, Role};

const INSTANCE: &str = "instance.json";
const PLAN: &str = "plan.json";

struct Controlled<'a>(&'a mut [ShardNode]);

impl Nodes for Controlled<'_> {
    fn node(&mut self, number: usize) -> &mut Node {
        &mut self.0[number].endpoint.node
    }
}

pub(super) fn start(
    experiment: &Experiment,
    nodes: &mut [ShardNode],
) -> Result<Box<dyn Controller>> {
    let parameters = Parameters::from_settings(&experiment.config.caching.settings);
    let parameters =
        parameters.ok_or_else(|| Error::failure("the controller has no parameters"))?;
    let specs: Vec<_> = (0..nodes.len()).map(|n| spec(experiment, n)).collect();
    let model = Model::new(&specs, contents(experiment)).map_err(|error| error.about(POLICY))?;
    Ok(Box::new(netcod_nccm::Controller::new(
        parameters,
        model,
        &mut Controlled(nodes),
    )))
}

fn spec(experiment: &Experiment, node: usize) -> NodeSpec {
    let kind = match experiment.roles()[node] {
        Role::Source => NodeKind::Server,
        Role::Client => NodeKind::Client,
        _ => NodeKind::Router,
    };
    let store = experiment.store(node);
    let capacity = store.map_or(0, |(policy, asked)| policy.capacity(asked));
    let links = &experiment.topology().links;
    let ports = experiment.graph.ports[node].iter();
    let neighbours = ports.map(|port| (port.peer, links[port.link].metric));
    NodeSpec::new(experiment.node_name(node), kind, capacity, neighbours)
}

fn contents(experiment: &Experiment) -> Contents {
    let generation_size = experiment.protocol().generation_size;
    let mut contents = match &experiment.config.workload.item {
        &Item::File(packets) => Contents::files(packets, generation_size),
        Item::Video(video, _) => {
            let ladder = video.representations().iter();
            let sizes = ladder.map(|level| Size::new(video.segments(), level.packets));
            Contents::videos(sizes.collect(), generation_size)
        }
    };
    contents.cache_cost = experiment.config.costs.map_or(0.0, |costs| costs.cache);
    if let Some(catalogue) = &experiment.drawn.catalogue {
        let files = catalogue.files.iter();
        let sizes = files.clone().map(|file| file.packets);
        contents.file_sizes.extend((0..).zip(sizes));
        let listed = files.map(|file| File::new(file.server, file.cache_costs.clone()));
        contents.catalogue = Some(listed.collect());
    }
    let traced = experiment
        .requests
        .iter()
        .flat_map(|requests| requests.sizes.all());
    contents
        .file_sizes
        .extend(traced.map(|(title, size)| (title, size.packets)));
    contents
}

impl Controller for netcod_nccm::Controller {
    fn after_event(&mut self, now: Time, number: usize, node: &mut Node) {
        self.take_queries(now, number, node);
    }

    fn poll_wake(&mut self) -> Option<Time> {
        Self::poll_wake(self)
    }

    fn handle_timer(
        &mut self,
        now: Time,
        nodes: &mut [ShardNode],
        touched: &mut Vec<usize>,
    ) -> Result<()> {
        Self::handle_timer(self, now, &mut Controlled(nodes), touched)
    }

    fn overhead(&self, node: &Node, face: FaceId) -> Overhead {
        router::overhead(node, face)
    }

    fn summarize(&self, summary: &mut Summary) {
        summary.control_messages = Some(self.totals().messages);
        summary.controller_queries = Some(self.totals().queries);
        summary.plans = Some(self.totals().plans);
    }

    fn plan(&self) -> Option<(&Instance, &Plan)> {
        Self::plan(self)
    }

    fn file_names(&self) -> &'static [&'static str] {
        &[INSTANCE, PLAN]
    }

    /// The last plan and the problem that it solves, in the formats of `netcod plan`.
    fn files(&self) -> Vec<(&'static str, String)> {
        let files = |(instance, plan): (&Instance, &Plan)| {
            vec![
                (INSTANCE, instance.to_json()),
                (PLAN, plan.to_json(instance)),
            ]
        };
        Self::plan(self).map(files).unwrap_or_default()
    }
}
