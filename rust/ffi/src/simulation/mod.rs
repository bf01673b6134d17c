//! A scenario file, run by a C++ host that supplies a clock and links.

mod progress;
mod set_up;

use std::path::PathBuf;

use netcod_core::wire::Codec;
use netcod_core::{Content, FaceId, Node, Packet, Route, Time};
use netcod_input::{Error, Result};
use netcod_sim::{Run, Timer};

use self::bridge::Ending;
use self::progress::ProgressPrinter;
use self::set_up::new_simulation;
use crate::driver::{Driver, Envelope, Nodes, Polled, StepKind};

#[cxx::bridge(namespace = "netcod::ffi")]
mod bridge {
    /// A node. Its number is its place in `Layout::nodes`.
    struct NodeSpec {
        name: String,
        is_source: bool,
        is_client: bool,
        /// The ports that lead to a source, sorted.
        next_hops: Vec<u32>,
    }

    /// A point-to-point link, the same in both directions. A node's ports count from 0, in the order
    /// of its links and then of its media.
    struct LinkSpec {
        a: u32,
        b: u32,
        bits_per_second: u64,
        delay_ns: u64,
        /// Packets that may wait at each end.
        queue: u32,
        /// The chance that a packet is lost.
        loss: f64,
    }

    /// A medium on which each packet reaches all other nodes. The run itself lets senders take turns,
    /// so it has no rate.
    struct MediumSpec {
        nodes: Vec<u32>,
        delay_ns: u64,
        /// The chance that a receiver misses a packet.
        loss: f64,
    }

    /// What the host must build.
    struct Layout {
        name: String,
        seed: u64,
        duration_ns: u64,
        nodes: Vec<NodeSpec>,
        links: Vec<LinkSpec>,
        media: Vec<MediumSpec>,
        /// For standard error, each without its line end.
        warnings: Vec<String>,
    }

    /// What a host puts around each packet.
    enum LinkLayer {
        /// Stock ns-3's point-to-point header.
        Ppp,
        /// That, and ndnSIM's NDNLP.
        Ndnlp,
    }

    /// How a run ended. Each text is empty, or whole lines.
    struct Ending {
        /// 0 done, 2 bad input, 1 anything else.
        exit_code: u8,
        /// For standard output: the summary table, and where the results are.
        summary: String,
        /// For standard error.
        error: String,
    }

    unsafe extern "C++" {
        include!("netcod-ffi/src/driver.rs.h");

        type Envelope = crate::driver::Envelope;
        type Failure = crate::driver::Failure;
        type Note = crate::driver::Note;
        type Step = crate::driver::Step;
    }

    extern "Rust" {
        /// A scenario's nodes. Drain its steps at time 0 and after every event, then call `finish`.
        type Simulation;

        /// Sets up a built-in scenario or a TOML file, and fills in `layout` as far as it gets. `flags`
        /// are those of `netcod run`, as `NAME=VALUE`. Results go to `out`, or if that is empty to a
        /// new folder under `results`.
        fn new_simulation(
            scenario: &CxxString,
            flags: &CxxVector<CxxString>,
            out: &CxxString,
            link_layer: LinkLayer,
            layout: &mut Layout,
        ) -> Box<Simulation>;
        /// Replaces a node's next hops, for a host that keeps routes itself. `ports` must be sorted.
        fn set_next_hops(self: &mut Simulation, node: u32, ports: &[u32]);
        /// Stores the results. It fails if the clock has stopped before the run's end.
        fn finish(self: &mut Simulation, now_ns: u64) -> Ending;

        // Simulationhese are `Driver`'s, and `Pump` calls them.
        fn handle_packet(self: &mut Simulation, now_ns: u64, from: Envelope, bytes: &[u8]);
        fn handle_queue_full(self: &mut Simulation);
        fn handle_timer(self: &mut Simulation, now_ns: u64, timer: u32);
        fn keep_journal(self: &mut Simulation, node: u32);
        fn poll(self: &mut Simulation) -> Step;
        fn packet(self: &Simulation) -> &[u8];
        fn note(self: &mut Simulation) -> Note;
        fn failure(self: &Simulation) -> Failure;
    }
}

type Simulation = Driver<ScenarioRun>;

struct ScenarioRun {
    run: Run,
    codec: Codec,
    end: Time,
    out: PathBuf,
    progress: ProgressPrinter,
    /// By node, as the experiment gave them.
    routes: Vec<Vec<Route>>,
    /// By node, the next hops that the host last had, sorted.
    hosts_next_hops: Vec<Vec<u32>>,
}

impl Simulation {
    fn set_next_hops(&mut self, node: u32, ports: &[u32]) {
        self.nodes.change(|scenario| {
            // The run may have mended its routes, and only a change by the host replaces those.
            let node = node as usize;
            if std::mem::replace(&mut scenario.hosts_next_hops[node], ports.to_vec()) == ports {
                return;
            }
            // The experiment's routes keep their order and costs. Any others come after them.
            let known = &scenario.routes[node];
            let kept = known.iter().filter(|route| ports.contains(&route.face.0));
            let added = ports.iter().map(|&port| Route::new(FaceId(port), f64::MAX));
            let added = added.filter(|new| known.iter().all(|route| route.face != new.face));
            let routes = Vec::from_iter(kept.copied().chain(added));
            scenario.node_mut(node).set_routes(&routes);
        });
    }

    fn finish(&mut self, now_ns: u64) -> Ending {
        let mut summary = String::new();
        let done = self.nodes.finish(|scenario| {
            if scenario.is_running_at(Time::from_nanos(now_ns)) {
                return Err(Error::new(
                    "the simulator was stopped before the scenario's duration",
                ));
            }
            let table = scenario.run.finish()?.summary;
            // waf runs programs in a directory of its choice, so a relative path would mislead.
            let out = std::path::absolute(&scenario.out).unwrap_or(scenario.out);
            summary = format!("{table}\n\nResults are in {}\n", out.display());
            table.check_integrity()
        });
        Ending {
            exit_code: done.as_ref().err().map_or(0, Error::exit_code),
            summary,
            error: done
                .err()
                .map_or(String::new(), |error| format!("{error}\n")),
        }
    }
}

impl Nodes for ScenarioRun {
    fn node_mut(&mut self, node: usize) -> &mut Node {
        self.run.node_mut(node)
    }

    fn is_running_at(&self, at: Time) -> bool {
        at < self.end && !self.run.is_over()
    }

    fn wire(&self) -> (&Codec, &Content) {
        (&self.codec, self.run.node(0).content())
    }

    fn port_of(&self, face: FaceId) -> u32 {
        face.0
    }

    fn handle_packet(&mut self, now: Time, from: Envelope, packet: Packet) {
        (self.run).handle_packet(now, from.node as usize, FaceId(from.port), packet);
    }

    fn handle_queue_full(&mut self, node: usize, face: FaceId, packet: Packet) {
        self.run.handle_queue_full(node, face, packet);
    }

    fn handle_timer(&mut self, now: Time, timer: Timer) -> Result<()> {
        self.run.handle_timer(now, timer);
        self.progress.print(self.run.progress())
    }

    fn poll(&mut self) -> Result<Polled> {
        Ok(match self.run.poll() {
            Some(action) => Polled::Action(action),
            None if self.run.is_over() => Polled::Step(StepKind::Stop),
            None => Polled::Step(StepKind::Idle),
        })
    }
}
