//! From a host's command line to a run, and the network that the host must build for it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use cxx::{CxxString, CxxVector};
use netcod_core::Time;
use netcod_core::wire::Codec;
use netcod_input::Result;
use netcod_input::output::ResultDir;
use netcod_sim::{Experiment, Role, Run, Scenario};

use super::bridge::{Layout, LinkLayer, LinkSpec, MediumSpec, NodeSpec};
use super::{ProgressPrinter, ScenarioRun, Simulation};
use crate::guard::text;
use crate::ndnlp;

const PPP_HEADER: u32 = 2;

pub(super) fn new_simulation(
    scenario: &CxxString,
    flags: &CxxVector<CxxString>,
    out: &CxxString,
    link_layer: LinkLayer,
    layout: &mut Layout,
) -> Box<Simulation> {
    Simulation::new(|| {
        let experiment = Experiment::new(&open(scenario, flags)?, &crate::registry())?;
        *layout = lay_out(&experiment)?;
        let codec = Codec::new(*experiment.protocol(), Codec::DEFAULT_PREFIX);
        let codec = match link_layer {
            LinkLayer::Ndnlp => ndnlp::fit(codec, experiment.protocol(), "protocol.packet_size")?,
            _ => codec.with_framing(PPP_HEADER, PPP_HEADER),
        };
        let out = match out.is_empty() {
            true => experiment.default_folder(),
            false => path(out).to_owned(),
        };
        Ok(ScenarioRun {
            run: Run::new(&experiment, Some(ResultDir::create(&out)?))?,
            codec,
            end: experiment.duration(),
            out,
            progress: ProgressPrinter::new(),
            routes: Vec::from_iter((0..layout.nodes.len()).map(|n| experiment.routes(n).to_vec())),
            hosts_next_hops: layout.nodes.iter().map(|n| n.next_hops.clone()).collect(),
        })
    })
}

fn path(given: &CxxString) -> &Path {
    Path::new(OsStr::from_bytes(given.as_bytes()))
}

fn open(name_or_path: &CxxString, flags: &CxxVector<CxxString>) -> Result<Scenario> {
    let mut scenario = Scenario::open(path(name_or_path))?;
    let mut flags = flags.iter().map(text).collect::<Result<Vec<_>>>()?;
    // As in `netcod run`, a flag of its own wins over --set.
    flags.sort_by_key(|flag| !flag.starts_with("set="));
    for flag in flags {
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("set", assignment) => scenario.assign(assignment),
            ("topology", file) => scenario.set_topology(file),
            ("trace", file) => scenario.set_trace(file),
            ("traces", "") => scenario.set_from("output.traces", "true", "--traces"),
            ("traces", value) => scenario.set_from("output.traces", value, "--traces"),
            (key, value) => scenario.set_from(key, value, &format!("--{key}")),
        }?;
    }
    Ok(scenario)
}

fn lay_out(experiment: &Experiment) -> Result<Layout> {
    let memory = experiment.check_memory()?;
    let warnings = experiment.warnings().iter().chain(&memory);
    let nodes = experiment.topology().nodes.iter().zip(experiment.roles());
    let nodes = nodes.enumerate().map(|(number, (node, &role))| {
        let mut next_hops = Vec::from_iter(experiment.next_hops(number).iter().map(|f| f.0));
        next_hops.sort_unstable();
        NodeSpec {
            name: node.name.clone(),
            is_source: role == Role::Source,
            is_client: role == Role::Client,
            next_hops,
        }
    });
    let links = experiment.host_links().into_iter().map(|link| LinkSpec {
        a: link.a as u32,
        b: link.b as u32,
        bits_per_second: link.rate,
        delay_ns: Time::from(link.delay).as_nanos(),
        queue: link.queue,
        loss: link.loss,
    });
    let media = experiment.media().map(|(nodes, delay, loss)| MediumSpec {
        nodes: nodes.into_iter().map(|node| node as u32).collect(),
        delay_ns: delay.as_nanos(),
        loss,
    });
    Ok(Layout {
        name: experiment.name().to_owned(),
        seed: experiment.seed(),
        duration_ns: experiment.duration().as_nanos(),
        nodes: nodes.collect(),
        links: links.collect(),
        media: media.collect(),
        warnings: warnings.map(ToString::to_string).collect(),
    })
}
