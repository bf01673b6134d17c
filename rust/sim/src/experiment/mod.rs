//! A scenario that has been checked, with its network laid out.

mod attach;
mod catalogue;
mod costs;
mod media;
mod memory;
mod memory_limit;
mod regular;
mod roles;
mod routing;
mod select;
mod stores;
mod traced_links;
mod two_tier;
mod waxman;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netcod_core::hosting::{FieldDeclaration, check_fields};
use netcod_core::registry::{Choice, Description, Registry};
use netcod_core::{FaceId, Protocol, Route, Time};
use netcod_input::topology::Link;
use netcod_input::{Error, Result, Text, Topology, Warning};

pub(crate) use self::catalogue::Catalogue;
pub use self::roles::Role;
pub(crate) use self::routing::Routing;
use self::stores::Store;
pub(crate) use self::traced_links::{Schedule, TracedLinks};
use self::waxman::Drawn;
use crate::routes::ShortestPaths;
pub(crate) use crate::routes::{Graph, Port};
use crate::scenario::{Config, Document, Layout, LinkOverrides, lookup};
use crate::workload::Requests;
use crate::{Engine, Scenario};

/// The resolved scenario, and the copies of the files that it names.
const SCENARIO_COPY: &str = "scenario.toml";
pub(crate) const TOPOLOGY_COPY: &str = "topology.txt";
pub(crate) const REQUESTS_COPY: &str = "requests.csv";
pub(crate) const VIDEO_COPY: &str = "video.json";
pub(crate) const BANDWIDTH_COPY: &str = "bandwidth.csv";

/// What the embedded engine needs to carry packets.
pub(crate) struct Network {
    pub graph: Graph,
    pub links: Vec<Link>,
    /// Each medium's delay, and the chance that a receiver misses a packet.
    pub media: Vec<(Time, f64)>,
    pub protocol: Protocol,
    pub seed: u64,
}

/// Everything about a run that is settled before it starts, and is the same in every host.
pub struct Experiment {
    pub(crate) config: Config,
    pub(crate) graph: Graph,
    pub(crate) requests: Option<Requests>,
    pub(crate) drawn: Drawn,
    /// When a link goes down (`false`) or comes back.
    pub(crate) link_changes: Vec<(Time, usize, bool)>,
    topology: Topology,
    roles: Vec<Role>,
    paths: ShortestPaths,
    routes: Vec<Vec<Route>>,
    /// The faces of the routes.
    next_hops: Vec<Vec<FaceId>>,
    /// By node.
    stores: Vec<Store>,
    pub(crate) traced_links: TracedLinks,
    resolved: toml::Table,
    warnings: Vec<Warning>,
}

impl Experiment {
    /// Checks `scenario`, reads the files that it names, and assigns roles and routes.
    pub fn new(scenario: &Scenario, registry: &Registry) -> Result<Self> {
        let document = &scenario.document;
        let warnings = RefCell::default();
        let (mut config, mut resolved) = Config::read(document, registry, &warnings)?;
        let mut warnings = warnings.into_inner();
        let (mut topology, drawn) = lay_out(&config, document)?;
        if config
            .links
            .router_rate
            .and(config.links.client_rate)
            .is_some()
        {
            topology.forget_lack_of("rate");
        }
        if config.links.delay.is_some() {
            topology.forget_lack_of("delay");
        }
        warnings.append(&mut topology.warnings);
        attach::add(&mut topology, &mut config, &mut resolved, document)?;

        let mut graph = Graph::new(&topology);
        media::add(&mut graph, &config, document, &topology)?;
        let roles = roles::assign(&config, document, &topology, &graph, &mut warnings)?;
        override_links(&mut topology, &config.links, &roles);
        let traced_links = TracedLinks::new(&config, &mut topology, &roles, &mut warnings)?;

        let mut experiment = Self {
            config,
            graph,
            requests: None,
            drawn,
            link_changes: Vec::new(),
            stores: vec![Store::default(); roles.len()],
            traced_links,
            topology,
            roles,
            paths: ShortestPaths::default(),
            routes: Vec::new(),
            next_hops: Vec::new(),
            resolved,
            warnings,
        };
        let routing = Routing::new(&experiment);
        experiment.paths = routing.to_any_source();
        experiment.routes = (0..experiment.roles.len())
            .map(|node| routing.routes(node, &experiment.paths))
            .collect();
        let faces = |routes: &Vec<Route>| routes.iter().map(|route| route.face).collect();
        experiment.next_hops = experiment.routes.iter().map(faces).collect();
        experiment.check_catalogue(document)?;
        experiment.check_media(document)?;
        experiment.check_routes(document)?;
        experiment.check_spread(&routing, document)?;
        experiment.check_controller(document)?;
        experiment.schedule_failures(document)?;
        experiment.read_requests(document)?;
        experiment.place_stores(document)?;
        check_fields(experiment.parts().flat_map(|part| part.fields))
            .map_err(|cause| document.locate("policy", Error::new(cause)))?;
        Ok(experiment)
    }

    /// The scenario's name.
    pub fn name(&self) -> &str {
        &self.config.name
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.config.seed
    }

    /// The simulated time.
    pub fn duration(&self) -> Time {
        self.config.duration.into()
    }

    /// The host that is to run it.
    pub fn engine(&self) -> Engine {
        self.config.engine.1
    }

    /// The settings that all nodes share.
    pub fn protocol(&self) -> &Protocol {
        &self.config.protocol
    }

    /// The network, with the scenario's `[links]` applied. Nodes are numbered as here, and each
    /// node's faces in the order of its links.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// The links as a host must build them. One that follows a bandwidth trace is as fast as can be,
    /// since the [`crate::Run`] itself holds each packet back; [`Self::topology`] has its mean rate.
    pub fn host_links(&self) -> Vec<Link> {
        let mut links = self.topology.links.clone();
        self.traced_links
            .by_link
            .keys()
            .for_each(|&link| links[link].rate = 1_000_000_000_000_000);
        links
    }

    /// Each shared medium: its nodes, its delay, and the chance that a receiver misses a packet. A
    /// node's faces on media come after those of its links. The [`crate::Run`] itself lets senders
    /// take turns at the medium's rate, so a host only carries each packet to all the other nodes.
    pub fn media(&self) -> impl Iterator<Item = (Vec<usize>, Time, f64)> {
        let media = self.graph.media.iter().zip(&self.config.media);
        media.map(|(members, medium)| {
            (
                members.iter().map(|member| member.0).collect(),
                medium.delay.into(),
                medium.loss,
            )
        })
    }

    pub(crate) fn network(&self) -> Network {
        Network {
            graph: self.graph.clone(),
            links: self.host_links(),
            media: self.media().map(|(_, delay, loss)| (delay, loss)).collect(),
            protocol: self.config.protocol,
            seed: self.seed(),
        }
    }

    /// How long after a link's change the routes follow it. `None` if they never have to.
    pub(crate) fn mend_delay(&self) -> Option<Time> {
        let delay = self.config.mend_delay.map(Time::from);
        delay.filter(|_| !self.link_changes.is_empty())
    }

    /// Bits per second.
    pub(crate) fn rate_of(&self, port: &Port) -> u64 {
        match port.medium {
            Some(medium) => self.config.media[medium as usize].rate,
            None => self.topology.links[port.link].rate,
        }
    }

    /// Each node's role.
    pub fn roles(&self) -> &[Role] {
        &self.roles
    }

    /// Where a node sends its Interests.
    pub fn next_hops(&self, node: usize) -> &[FaceId] {
        &self.next_hops[node]
    }

    /// The same, with their costs.
    pub fn routes(&self, node: usize) -> &[Route] {
        &self.routes[node]
    }

    /// The kind and the name of a part in use that does not come with netcod, if there is one.
    pub fn users_part(&self) -> Option<(&'static str, &str)> {
        self.parts()
            .find(|part| !part.is_builtin)
            .map(|part| (part.kind, part.name))
    }

    /// The same, for a part in use that has not declared that its instances share no state.
    #[doc(hidden)]
    pub fn part_that_may_share_state(&self) -> Option<(&'static str, &str)> {
        self.parts()
            .find(|part| !part.shares_no_state)
            .map(|part| (part.kind, part.name))
    }

    fn parts(&self) -> impl Iterator<Item = PartInUse<'_>> {
        let (strategy, workload) = (&self.config.strategy, &self.config.workload);
        let policies = self.policies().flat_map(Choice::parts).map(PartInUse::of);
        let adaptation = workload.adaptation.as_ref();
        policies
            .chain([PartInUse::of(strategy.description())])
            .chain([PartInUse::of(workload.transport.description())])
            .chain(adaptation.map(|part| PartInUse::of(part.description())))
    }

    /// Every policy that the scenario names.
    pub fn policies(&self) -> impl Iterator<Item = &Choice> {
        let caching = &self.config.caching;
        let exceptions = caching.exceptions.iter().flat_map(|entry| &entry.policy);
        std::iter::once(&caching.policy).chain(exceptions)
    }

    /// What the user should know before trusting the run.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// All the files that repeat this run, by name: [`Self::files`], and then a copy of each file
    /// that a part takes as a parameter.
    pub fn inputs(&self) -> Vec<(String, Arc<[u8]>)> {
        let texts = self.files().into_iter();
        let texts = texts.map(|(name, text)| (name.to_owned(), text.into_bytes().into()));
        texts.chain(self.config.parameter_files.clone()).collect()
    }

    /// The text files among [`Self::inputs`], by name: `scenario.toml` first, with every default filled
    /// in, then the topology and any other input. They hold no path of this machine, but for that of a
    /// request trace which is too large to copy.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        let files = [
            (SCENARIO_COPY, Some(self.resolved.to_string())),
            (TOPOLOGY_COPY, Some(self.topology.to_annotated())),
            (
                REQUESTS_COPY,
                self.requests
                    .as_ref()
                    .and_then(|requests| requests.copy.clone()),
            ),
            (VIDEO_COPY, self.config.workload.video_copy.clone()),
            (BANDWIDTH_COPY, self.traced_links.copy.clone()),
        ];
        files
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?)))
            .collect()
    }

    /// The value that a key has in this run, such as `policy` or `stores.0.capacity`.
    pub fn setting(&self, key: &str) -> Option<String> {
        lookup(&self.resolved, key).map(crate::sweep::plain)
    }

    /// Where results go if the user names no folder: `results/SCENARIO-POLICY-N`, with the first
    /// `N` that is not taken, so that no earlier result is replaced unasked.
    pub fn default_folder(&self) -> PathBuf {
        let label = format!("{}-{}", self.name(), self.config.caching.policy.name());
        let plain = |c: char| {
            if c.is_alphanumeric() || c == '-' {
                c
            } else {
                '_'
            }
        };
        let label: String = label.chars().map(plain).take(60).collect();
        let folders = (1u64..).map(|number| Path::new("results").join(format!("{label}-{number}")));
        folders
            .into_iter()
            .find(|folder| !folder.exists())
            .unwrap_or_default()
    }

    pub(crate) fn node_name(&self, node: usize) -> &str {
        &self.topology.nodes[node].name
    }

    pub(crate) fn nodes_with(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&node| self.roles[node] == role)
    }

    fn read_requests(&mut self, document: &Document) -> Result<()> {
        let Some(keys) = &self.config.workload.trace else {
            return Ok(());
        };
        let clients = self
            .nodes_with(Role::Client)
            .map(|node| (self.topology.nodes[node].name.as_str(), node));
        let requests = Requests::read(keys, &clients.collect(), &self.config, &mut self.warnings)?;
        let key = "workload.file_packets";
        let is_set = document.table["workload"].get("file_packets").is_some();
        if is_set
            && document.is_set_on_top(key)
            && requests.sizes.all().count() == requests.titles as usize
        {
            let message = format!("{key} has no effect: workload.trace gives every size");
            self.warnings.push(Warning::new(message));
        }
        if let Some(toml::Value::Table(stored)) = self
            .resolved
            .get_mut("workload")
            .filter(|_| requests.copy.is_none())
        {
            // Unless it is a pipe, which has no path that lasts.
            let path = keys
                .path
                .canonicalize()
                .unwrap_or_else(|_| keys.path.clone());
            stored.insert("trace".to_owned(), path.to_string_lossy().as_ref().into());
            stored.insert("trace_hash".to_owned(), requests.hash.as_str().into());
        }
        self.requests = Some(requests);
        Ok(())
    }

    /// For a trace that is replayed one request after another, how many it has. Such a run ends
    /// with the last, and its progress is the share of its duration that their share makes.
    #[doc(hidden)]
    pub fn sequential_requests(&self) -> Option<u32> {
        self.requests
            .as_ref()
            .filter(|requests| requests.is_sequential)
            .map(|requests| requests.count)
    }

    fn check_routes(&self, document: &Document) -> Result<()> {
        let Some(client) = self
            .nodes_with(Role::Client)
            .find(|&node| self.next_hops[node].is_empty())
        else {
            return Ok(());
        };
        let node = &self.topology.nodes[client];
        let error = Error::new(format!("client \"{}\" has no route to a source", node.name))
            .help("link it to a router that reaches one; a client never relays for another");
        Err(match &self.config.layout {
            Layout::File(path) => error.in_file(path).at_line(node.line),
            Layout::Inline(_) => error
                .in_file(document.file_of("topology.text"))
                .at_line(node.line),
            _ => document.locate("nodes.clients", error),
        })
    }

    fn schedule_failures(&mut self, document: &Document) -> Result<()> {
        for (place, failure) in self.config.failures.iter().enumerate() {
            let located = |error| document.locate(&format!("failures.{place}.link"), error);
            let find = |name: &String| {
                let names = self.topology.nodes.iter().map(|node| &node.name);
                let unknown =
                    || Error::new(format!("unknown node \"{name}\"")).suggest(name, names);
                self.topology
                    .find(name)
                    .ok_or_else(unknown)
                    .map_err(located)
            };
            let [from, to] = &failure.link;
            let (a, b) = (find(from)?, find(to)?);
            let links: Vec<usize> = self.graph.ports[a]
                .iter()
                .filter(|p| p.peer == b && p.medium.is_none())
                .map(|p| p.link)
                .collect();
            if links.is_empty() {
                let neighbours = self.graph.neighbours(a).map(|node| self.node_name(node));
                let error = Error::new(format!("there is no link from \"{from}\" to \"{to}\""));
                return Err(located(error.suggest(to, neighbours)));
            }
            for link in links {
                self.link_changes.push((failure.at.into(), link, false));
                self.link_changes
                    .extend(failure.until.map(|until| (until.into(), link, true)));
            }
        }
        self.link_changes.sort_unstable();
        Ok(())
    }
}

/// What policies, strategies, transports and adaptations have in common.
struct PartInUse<'a> {
    kind: &'static str,
    name: &'a str,
    is_builtin: bool,
    shares_no_state: bool,
    fields: &'a [FieldDeclaration],
}

impl<'a> PartInUse<'a> {
    fn of<P: ?Sized>(part: &'a Description<P>) -> Self {
        Self {
            kind: part.kind(),
            name: part.name(),
            is_builtin: part.is_builtin(),
            shares_no_state: part.needs().shares_no_state,
            fields: part.fields(),
        }
    }
}

fn lay_out(config: &Config, document: &Document) -> Result<(Topology, Drawn)> {
    let located = |error| document.locate("topology", error);
    let topology = match &config.layout {
        Layout::File(path) => Topology::read(path),
        Layout::Inline(text) => {
            let padded = "\n".repeat(inline_offset(document)) + text;
            Topology::parse(&Text::from_str(document.file_of("topology.text"), &padded))
        }
        Layout::TwoTier(shape) => two_tier::generate(shape, config.seed).map_err(located),
        &Layout::Regular(shape, clients) => regular::generate(shape, clients).map_err(located),
        Layout::Waxman(shape) => return waxman::generate(shape, config).map_err(located),
    };
    Ok((topology?, Drawn::default()))
}

/// Inline text starts on the line after its key, so errors in it can give the file's own lines.
fn inline_offset(document: &Document) -> usize {
    document.line("topology.text").unwrap_or(0)
}

fn override_links(topology: &mut Topology, overrides: &LinkOverrides, roles: &[Role]) {
    for link in &mut topology.links {
        let has_client = roles[link.a] == Role::Client || roles[link.b] == Role::Client;
        let rate = if has_client {
            overrides.client_rate
        } else {
            overrides.router_rate
        };
        link.rate = rate.unwrap_or(link.rate);
        link.delay = overrides.delay.unwrap_or(link.delay);
        link.queue = overrides.queue.unwrap_or(link.queue);
        link.loss = overrides.loss.unwrap_or(link.loss);
    }
}
