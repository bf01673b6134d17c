//! Gives NCCM's controller what it needs of a run, and takes its figures and files.

use netcod_core::{FaceId, Node};
use netcod_input::Result;
use netcod_input::output::ResultDir;
use netcod_nccm::{
    Contents, Controller, File, Model, NodeKind, NodeSpec, Nodes, POLICY, Parameters, Size, router,
};

use super::RunNode;
use crate::results::Summary;
use crate::workload::Item;
use crate::{Experiment, Role};

const INSTANCE: &str = "instance.json";
const PLAN: &str = "plan.json";
pub(super) const FILES: [&str; 2] = [INSTANCE, PLAN];

pub(super) struct Controlled<'a>(pub &'a mut [RunNode]);

impl Nodes for Controlled<'_> {
    fn node(&mut self, number: usize) -> &mut Node {
        &mut self.0[number].node
    }
}

/// Puts the nodes under a controller, if the experiment's policy has one.
pub(super) fn start(experiment: &Experiment, nodes: &mut [RunNode]) -> Result<Option<Controller>> {
    let caching = &experiment.config.caching;
    let parameters = Parameters::from_settings(&caching.settings);
    let Some(parameters) = parameters.filter(|_| caching.policy.needs_controller()) else {
        return Ok(None);
    };
    let specs: Vec<_> = (0..nodes.len()).map(|n| spec(experiment, n)).collect();
    let model = Model::new(&specs, contents(experiment)).map_err(|error| error.about(POLICY))?;
    let controller = Controller::new(parameters, model, &mut Controlled(nodes));
    Ok(Some(controller))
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

pub(super) fn summarize(controller: &Controller, nodes: &[RunNode], summary: &mut Summary) {
    let overheads = || {
        nodes.iter().flat_map(|node| {
            let faces = (0..node.faces.len() as u32).map(FaceId);
            faces.map(|face| router::overhead(&node.node, face))
        })
    };
    let totals = controller.totals();
    summary.control_messages = Some(totals.messages);
    summary.controller_queries = Some(totals.queries);
    summary.plans = Some(totals.plans);
    summary.fill_hops = Some(overheads().map(|overhead| overhead.fill).sum());
    summary.repair_hops = Some(overheads().map(|overhead| overhead.repair).sum());
}

/// Stores the last plan and the problem that it solves, in the formats of `netcod plan`.
pub(super) fn write(controller: &Controller, out: &ResultDir) -> Result<()> {
    controller.plan().map_or(Ok(()), |(instance, plan)| {
        out.write(INSTANCE, instance.to_json())?;
        out.write(PLAN, plan.to_json(instance))
    })
}
