//! The embedded engine: an event queue and point-to-point links, no more.
//!
//! Its cost is mostly cache misses. So within the least delay of a link it takes the events node
//! by node, and it fetches the nodes of the next few while it handles one.

mod agenda;
mod medium;
mod prefetch;
mod wire;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netcod_core::random::stream;
use netcod_core::{FaceId, Protocol, Time};
use netcod_input::Result;

use self::agenda::{Agenda, Event};
use self::medium::Medium;
use self::wire::{Fate, Wire};
use crate::results::Results;
use crate::{Action, Run, Timer};

/// A run that is under way.
#[non_exhaustive]
pub struct Progress<'a> {
    /// The simulated time.
    pub now: Time,
    /// The run.
    pub run: &'a Run,
}

/// Runs an experiment to its end. `progress` is told the run's state about once a simulated second.
pub fn run(run: Run, mut progress: impl FnMut(Progress)) -> Result<Results> {
    run_to_end(run, &mut progress)
}

/// Not generic, so that it is compiled here, once, whatever the caller's optimization level.
fn run_to_end(mut run: Run, progress: &mut dyn FnMut(Progress)) -> Result<Results> {
    let mut engine = Engine::new(&run);
    let prefetches = engine.first_wires.len() >= prefetch::LEAST_NODES;
    let mut report_at = Time::ZERO;
    let mut now = Time::ZERO;
    loop {
        engine.carry_out(&mut run, now);
        if run.is_over() {
            break;
        }
        // The run's own timers concern all nodes, so none may pass one.
        let barrier = engine.run_timers.peek().map(|timer| timer.0);
        let barrier = barrier.filter(|&(at, _)| at < run.duration());
        let end = barrier.map_or(run.duration(), |(at, _)| at + Time::from_nanos(1));
        if let Some(event) = engine.agenda.take(end) {
            if prefetches {
                prefetch::look_ahead(&engine.agenda, &run);
            }
            match event.packet {
                Some(packet) => {
                    run.handle_packet(event.at, event.node as usize, event.face, packet)
                }
                None => run.handle_timer(event.at, Timer(event.node)),
            }
            now = event.at;
        } else if let Some((at, timer)) = barrier {
            now = at;
            engine.run_timers.pop();
            run.handle_timer(now, Timer(timer));
            if now >= report_at {
                report_at = now + Time::from_secs(1);
                progress(Progress { now, run: &run });
            }
        } else {
            break;
        }
    }
    run.finish()
}

struct Engine {
    wires: Vec<Wire>,
    /// A node's face f sends on wire `first_wires[node] + f`.
    first_wires: Vec<u32>,
    media: Vec<Medium>,
    agenda: Agenda,
    run_timers: BinaryHeap<Reverse<(Time, u32)>>,
    protocol: Protocol,
}

impl Engine {
    fn new(run: &Run) -> Self {
        let (mut wires, mut first_wires) = (Vec::new(), Vec::new());
        for ports in run.ports() {
            first_wires.push(wires.len() as u32);
            for port in ports {
                let rng = stream(run.seed(), "loss", wires.len() as u64);
                wires.push(match port.medium {
                    None => Wire::new(&run.links()[port.link], port.peer, port.peer_face, rng),
                    Some(medium) => Wire::to_medium(medium),
                });
            }
        }
        let least_delay = run.links().iter().map(|link| link.delay.into()).min();
        Self {
            wires,
            first_wires,
            media: Medium::all(run),
            agenda: Agenda::new(least_delay.filter(|_| run.nodes_are_independent())),
            run_timers: BinaryHeap::new(),
            protocol: *run.protocol(),
        }
    }

    #[inline(always)]
    fn carry_out(&mut self, run: &mut Run, now: Time) {
        while let Some(action) = run.poll() {
            match action {
                Action::Send { node, face, packet } => {
                    let number = self.first_wires[node] + face.0;
                    let wire = &mut self.wires[number as usize];
                    match wire.send(now, self.protocol.wire_size(&packet)) {
                        Fate::Arrives(at) => self.agenda.add(Event {
                            at,
                            node: wire.node,
                            rank: number,
                            face: wire.face,
                            packet: Some(packet),
                        }),
                        Fate::Lost => {}
                        Fate::Shared(medium) => {
                            self.media[medium].send(&mut self.agenda, now, (node, number), &packet)
                        }
                        Fate::QueueFull => run.handle_queue_full(node, face, packet),
                    }
                }
                Action::Wake {
                    timer: Timer(node),
                    at,
                } if (node as usize) < self.first_wires.len() => self.agenda.add(Event {
                    at,
                    node,
                    rank: u32::MAX,
                    face: FaceId::LOCAL,
                    packet: None,
                }),
                Action::Wake {
                    timer: Timer(number),
                    at,
                } => self.run_timers.push(Reverse((at, number))),
            }
        }
    }
}
