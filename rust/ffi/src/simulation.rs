//! A scenario file, run by a C++ host that supplies a clock and links.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use cxx::CxxString;
use netcod_core::wire::{Codec, Malformed};
use netcod_core::{FaceId, Packet, Route, Time};
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};
use netcod_sim::{Experiment, Role, Run, Scenario, Timer};

use self::bridge::{Action, ActionKind, Layout, LinkSpec, MediumSpec, NodeSpec, Outcome};
use crate::guard::{Guarded, text};
use crate::journal::{self, Note};
use crate::nack;
use crate::progress::Progress;

#[cxx::bridge(namespace = "netcod::ffi")]
mod bridge {
    /// A node. Its number is its place in `Layout::nodes`.
    struct NodeSpec {
        name: String,
        is_source: bool,
        is_client: bool,
        /// The faces that lead to a source.
        next_hops: Vec<u32>,
    }

    /// A point-to-point link, the same in both directions.
    struct LinkSpec {
        a: u32,
        b: u32,
        /// Its face at `a`. Each node's faces count from 0, in the order of the links.
        face_a: u32,
        face_b: u32,
        bits_per_second: u64,
        delay_ns: u64,
        /// Packets that may wait at each end.
        queue: u32,
        /// The chance that a packet is lost.
        loss: f64,
    }

    /// A medium on which each packet reaches all other nodes. The run itself lets senders take turns,
    /// so it has no rate. A node's faces on media come after those of its links.
    struct MediumSpec {
        nodes: Vec<u32>,
        delay_ns: u64,
        /// The chance that a receiver misses a packet.
        loss: f64,
    }

    /// What the host must build.
    #[derive(Default)]
    struct Layout {
        name: String,
        seed: u64,
        duration_ns: u64,
        nodes: Vec<NodeSpec>,
        links: Vec<LinkSpec>,
        media: Vec<MediumSpec>,
        /// An Interest's bytes on a link.
        interest_size: u32,
        /// A full generation's Data packet's bytes on a link.
        data_size: u32,
        /// For standard error, each without its line end.
        warnings: Vec<String>,
    }

    enum ActionKind {
        /// Nothing more until the next event.
        Idle,
        /// Send `packet()`, an Interest, from `node` on `face`.
        SendInterest,
        /// Send `packet()`, which is Data, from `node` on `face`.
        SendData,
        /// Send `packet()`, an Interest, as a Nack. A host that has NDNLP gives it this `reason`.
        SendNack,
        /// Call `handle_timer` with `timer` at `at_ns`. A wake-up is never cancelled, and is never
        /// at or after the end of the run.
        Wake,
        /// The run has failed or is over: stop the clock and call `finish`.
        Stop,
    }

    struct Action {
        kind: ActionKind,
        node: u32,
        face: u32,
        reason: u32,
        timer: u32,
        at_ns: u64,
    }

    /// How a run ended. Each text is empty, or whole lines.
    struct Outcome {
        /// 0 done, 2 bad input, 1 anything else.
        exit_code: u8,
        /// For standard output: the summary table, and where the results are.
        summary: String,
        /// For standard error.
        error: String,
    }

    unsafe extern "C++" {
        include!("netcod-ffi/src/journal.rs.h");

        type Note = crate::journal::Note;
    }

    extern "Rust" {
        /// Call `set*`, `prepare`, `start`; then `poll` until `Idle`, at time 0 and after every
        /// `handle_*`; then `finish`. After a failure calls do nothing, and `finish` reports it.
        type Simulation;

        /// Opens a built-in scenario or a TOML file.
        fn open_simulation(name_or_path: &CxxString) -> Box<Simulation>;
        /// Sets a dotted key. Errors name `origin`, such as the flag that gave it.
        fn set(self: &mut Simulation, key: &CxxString, value: &CxxString, origin: &CxxString);
        /// Sets a key from `KEY=VALUE`, as `--set` does.
        fn set_assignment(self: &mut Simulation, assignment: &CxxString);
        /// Replaces the network with a topology file.
        fn set_topology(self: &mut Simulation, path: &CxxString);
        fn set_trace(self: &mut Simulation, path: &CxxString);
        /// Checks the scenario and lays out its network. Empty after a failure.
        fn prepare(self: &mut Simulation) -> Layout;
        /// Fails as bad input, for a scenario that this host cannot run.
        fn refuse(self: &mut Simulation, cause: &CxxString);
        /// Sets up the nodes. Results go to `out`, or if that is empty to a new folder under
        /// `results`. The link layer adds these bytes to each Interest and each Data packet.
        fn start(self: &mut Simulation, out: &CxxString, interest_framing: u32, data_framing: u32);

        /// A whole Interest or Data element has arrived. Anything else is dropped and counted.
        fn handle_packet(self: &mut Simulation, now_ns: u64, node: u32, face: u32, bytes: &[u8]);
        /// An Interest has arrived behind NDNLP's Nack header.
        fn handle_nack(
            self: &mut Simulation,
            now_ns: u64,
            node: u32,
            face: u32,
            reason: u32,
            bytes: &[u8],
        );
        /// The packet of the last `Send*` did not fit in its queue. Call this before the next `poll`.
        fn handle_queue_full(self: &mut Simulation);
        fn handle_timer(self: &mut Simulation, now_ns: u64, timer: u32);
        /// Replaces a node's next hops, for a host that keeps routes itself.
        fn set_next_hops(self: &mut Simulation, node: u32, faces: &[u32]);
        fn poll(self: &mut Simulation) -> Action;
        /// The bytes of the last `Send*`, until the next `poll`.
        fn packet(self: &Simulation) -> &[u8];
        /// From now on, call `poll_note` for the node after each of its events, until `None`.
        fn keep_journal(self: &mut Simulation, node: u32);
        fn poll_note(self: &mut Simulation, node: u32) -> Note;

        fn has_failed(self: &Simulation) -> bool;
        /// Stores the results. Call it once, at the scenario's duration or after a failure.
        fn finish(self: &mut Simulation) -> Outcome;
    }
}

struct Simulation {
    stage: Guarded<Stage>,
    packet: Vec<u8>,
}

enum Stage {
    Open(Box<Scenario>),
    Prepared(Box<Experiment>),
    Running(Box<Running>),
    Finished,
}

struct Running {
    run: Run,
    /// By node, as the experiment gave them.
    routes: Vec<Vec<Route>>,
    /// By node, the next hops that the host last had, in order.
    hosts_next_hops: Vec<Vec<u32>>,
    last_sent: Option<(usize, FaceId, Packet)>,
    codec: Codec,
    end: Time,
    out: PathBuf,
    progress: Progress,
}

impl Stage {
    fn scenario(&mut self) -> Result<&mut Scenario> {
        match self {
            Self::Open(scenario) => Ok(scenario),
            _ => Err(out_of_order()),
        }
    }

    fn running(&mut self) -> Result<&mut Running> {
        match self {
            Self::Running(running) => Ok(running),
            _ => Err(out_of_order()),
        }
    }
}

fn out_of_order() -> Error {
    Error::failure("the host called the simulation out of order")
}

fn sorted(faces: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut faces: Vec<u32> = faces.collect();
    faces.sort_unstable();
    faces
}

fn path(given: &CxxString) -> &Path {
    Path::new(OsStr::from_bytes(given.as_bytes()))
}

fn open_simulation(name_or_path: &CxxString) -> Box<Simulation> {
    let open = || Ok(Stage::Open(Box::new(Scenario::open(path(name_or_path))?)));
    Box::new(Simulation {
        stage: Guarded::new(open),
        packet: Vec::new(),
    })
}

impl Simulation {
    fn set(&mut self, key: &CxxString, value: &CxxString, origin: &CxxString) {
        self.stage.with(|stage| {
            let scenario = stage.scenario()?;
            scenario.set_from(text(key)?, text(value)?, text(origin)?)
        });
    }

    fn set_assignment(&mut self, assignment: &CxxString) {
        self.stage
            .with(|stage| stage.scenario()?.assign(text(assignment)?));
    }

    fn set_topology(&mut self, path: &CxxString) {
        self.stage
            .with(|stage| stage.scenario()?.set_topology(text(path)?));
    }

    fn set_trace(&mut self, path: &CxxString) {
        self.stage
            .with(|stage| stage.scenario()?.set_trace(text(path)?));
    }

    fn prepare(&mut self) -> Layout {
        let prepared = self.stage.with(|stage| {
            let experiment = Experiment::new(stage.scenario()?, &crate::registry())?;
            let layout = layout(&experiment)?;
            *stage = Stage::Prepared(Box::new(experiment));
            Ok(layout)
        });
        prepared.unwrap_or_default()
    }

    fn refuse(&mut self, cause: &CxxString) {
        self.stage.with::<()>(|_| Err(Error::new(cause)));
    }

    fn start(&mut self, out: &CxxString, interest_framing: u32, data_framing: u32) {
        self.stage.with(|stage| {
            let Stage::Prepared(experiment) = stage else {
                return Err(out_of_order());
            };
            let out = if out.is_empty() {
                experiment.default_folder()
            } else {
                path(out).to_owned()
            };
            let codec = Codec::new(*experiment.protocol(), Codec::DEFAULT_PREFIX);
            *stage = Stage::Running(Box::new(Running {
                run: Run::new(experiment, Some(ResultDir::create(&out)?))?,
                routes: (0..experiment.roles().len())
                    .map(|node| experiment.routes(node).to_vec())
                    .collect(),
                hosts_next_hops: (0..experiment.roles().len())
                    .map(|node| sorted(experiment.next_hops(node).iter().map(|face| face.0)))
                    .collect(),
                last_sent: None,
                codec: codec.with_framing(interest_framing, data_framing),
                end: experiment.duration(),
                out,
                progress: Progress::new(),
            }));
            Ok(())
        });
    }

    fn handle_packet(&mut self, now_ns: u64, node: u32, face: u32, bytes: &[u8]) {
        self.receive(now_ns, node, face, |codec| codec.decode(bytes));
    }

    fn handle_nack(&mut self, now_ns: u64, node: u32, face: u32, reason: u32, bytes: &[u8]) {
        self.receive(now_ns, node, face, |codec| {
            Ok(nack::behind_header(codec.decode(bytes)?, reason))
        });
    }

    fn handle_queue_full(&mut self) {
        self.stage.with(|stage| {
            let Running { run, last_sent, .. } = stage.running()?;
            let (node, face, packet) = last_sent.take().ok_or_else(out_of_order)?;
            run.handle_queue_full(node, face, packet);
            Ok(())
        });
    }

    fn receive(
        &mut self,
        now_ns: u64,
        node: u32,
        face: u32,
        decode: impl FnOnce(&Codec) -> std::result::Result<Packet, Malformed>,
    ) {
        self.stage.with(|stage| {
            let Running {
                run, codec, end, ..
            } = stage.running()?;
            let (now, node) = (Time::from_nanos(now_ns), node as usize);
            match decode(codec) {
                _ if now >= *end || run.is_over() => {}
                Ok(packet) => run.handle_packet(now, node, FaceId(face), packet),
                Err(_) => run.node_mut(node).handle_malformed(),
            }
            Ok(())
        });
    }

    fn handle_timer(&mut self, now_ns: u64, timer: u32) {
        self.stage.with(|stage| {
            let Running { run, progress, .. } = stage.running()?;
            run.handle_timer(Time::from_nanos(now_ns), Timer(timer));
            progress.tell(run.progress())
        });
    }

    fn set_next_hops(&mut self, node: u32, faces: &[u32]) {
        self.stage.with(|stage| {
            let Running {
                run,
                routes,
                hosts_next_hops,
                ..
            } = stage.running()?;
            // The run may have mended its routes, and only a change by the host replaces those.
            let told = sorted(faces.iter().copied());
            if std::mem::replace(&mut hosts_next_hops[node as usize], told.clone()) == told {
                return Ok(());
            }
            // The experiment's routes keep their order and costs. Any others come after them.
            let known = &routes[node as usize];
            let kept = known.iter().filter(|route| faces.contains(&route.face.0));
            let added = faces.iter().copied().map(FaceId);
            let added = added.filter(|&face| known.iter().all(|route| route.face != face));
            let added = added.map(|face| Route::new(face, f64::MAX));
            let routes: Vec<Route> = kept.copied().chain(added).collect();
            run.node_mut(node as usize).set_routes(&routes);
            Ok(())
        });
    }

    fn poll(&mut self) -> Action {
        let action = self
            .stage
            .with(|stage| Ok(stage.running()?.poll(&mut self.packet)));
        action.unwrap_or(Action::of(ActionKind::Stop))
    }

    fn packet(&self) -> &[u8] {
        &self.packet
    }

    fn keep_journal(&mut self, node: u32) {
        self.stage.with(|stage| {
            stage.running()?.run.node_mut(node as usize).keep_journal();
            Ok(())
        });
    }

    fn poll_note(&mut self, node: u32) -> Note {
        let poll =
            |stage: &mut Stage| Ok(journal::poll(stage.running()?.run.node_mut(node as usize)));
        self.stage.with(poll).unwrap_or_default()
    }

    fn has_failed(&self) -> bool {
        match self.stage.get() {
            Some(Stage::Running(running)) => running.run.has_failed(),
            stage => stage.is_none(),
        }
    }

    fn finish(&mut self) -> Outcome {
        let mut summary = String::new();
        self.stage.with(|stage| {
            let Stage::Running(running) = std::mem::replace(stage, Stage::Finished) else {
                return Err(out_of_order());
            };
            let table = running.run.finish()?.summary;
            // waf runs programs in a directory of its choice, so a relative path would mislead.
            let out = std::path::absolute(&running.out).unwrap_or(running.out);
            summary = format!("{table}\n\nResults are in {}\n", out.display());
            table.check_integrity()
        });
        let failure = self.stage.failure();
        Outcome {
            exit_code: failure.map_or(0, Error::exit_code),
            summary,
            error: failure.map_or(String::new(), |error| format!("{error}\n")),
        }
    }
}

impl Running {
    fn poll(&mut self, bytes: &mut Vec<u8>) -> Action {
        loop {
            return match self.run.poll() {
                Some(netcod_sim::Action::Send { node, face, packet }) => {
                    self.codec.encode(&packet, bytes);
                    let action = Action {
                        node: node as u32,
                        face: face.0,
                        reason: packet.nack().map_or(0, nack::reason_of),
                        ..Action::of(match packet {
                            Packet::Data(_) => ActionKind::SendData,
                            _ if packet.nack().is_some() => ActionKind::SendNack,
                            Packet::Interest(_) => ActionKind::SendInterest,
                        })
                    };
                    self.last_sent = Some((node, face, packet));
                    action
                }
                Some(netcod_sim::Action::Wake { at, .. }) if at >= self.end => continue,
                Some(netcod_sim::Action::Wake { timer, at }) => Action {
                    timer: timer.0,
                    at_ns: at.as_nanos(),
                    ..Action::of(ActionKind::Wake)
                },
                None if self.run.is_over() => Action::of(ActionKind::Stop),
                None => Action::of(ActionKind::Idle),
            };
        }
    }
}

impl Action {
    fn of(kind: ActionKind) -> Self {
        Self {
            kind,
            node: 0,
            face: 0,
            reason: 0,
            timer: 0,
            at_ns: 0,
        }
    }
}

fn layout(experiment: &Experiment) -> Result<Layout> {
    let (topology, protocol) = (experiment.topology(), experiment.protocol());
    let memory = experiment.check_memory()?;
    let warnings = experiment.warnings().iter().chain(&memory);
    let roles = topology.nodes.iter().zip(experiment.roles()).enumerate();
    let nodes = roles.map(|(number, (node, &role))| NodeSpec {
        name: node.name.clone(),
        is_source: role == Role::Source,
        is_client: role == Role::Client,
        next_hops: experiment.next_hops(number).iter().map(|f| f.0).collect(),
    });
    let mut faces = vec![0; topology.nodes.len()];
    let mut next_face = |node: usize| {
        faces[node] += 1;
        faces[node] - 1
    };
    let links = experiment.host_links().into_iter().map(|link| LinkSpec {
        a: link.a as u32,
        b: link.b as u32,
        face_a: next_face(link.a),
        face_b: next_face(link.b),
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
        interest_size: protocol.interest_size,
        data_size: protocol.data_size(),
        warnings: warnings.map(ToString::to_string).collect(),
    })
}
