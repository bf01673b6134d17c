//! The embedded engine: an event queue and point-to-point links, no more.
//!
//! Its cost is mostly cache misses. So within the least delay of a link it takes the events node
//! by node, and while it handles one it fetches the memory that the next few will need.

mod agenda;
mod mail;
mod medium;
mod prefetch;
mod threads;
mod wire;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netcod_core::{FaceId, Protocol, Time};
use netcod_input::Result;

use self::agenda::{Agenda, Event};
use self::medium::Medium;
#[doc(hidden)]
pub use self::threads::run_in_parts;
use self::wire::{Outlet, Outlets, Passage};
use crate::experiment::Network;
use crate::results::Results;
use crate::run::Shard;
use crate::{Action, Partition, Run, Timer};

const INSTANT: Time = Time::from_nanos(1);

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
    let mut engine = Engine::new(&run.network, &Partition::default(), 0, &run.shard);
    let mut report_at = Time::ZERO;
    loop {
        // A checkpoint comes after all other events of its instant.
        let (now, duration) = (run.coordinator.next_checkpoint(), run.coordinator.duration);
        engine.advance(&mut run.shard, duration.min(now + INSTANT));
        if now >= duration || run.is_over() {
            return run.finish();
        }
        run.pass_checkpoint(now);
        if now >= report_at {
            report_at = now + Time::from_secs(1);
            progress(Progress { now, run: &run });
        }
    }
}

/// The links and the events of one shard.
struct Engine {
    outlets: Outlets,
    media: Vec<Medium>,
    agenda: Agenda,
    /// The timers of the media and the controller. They concern all nodes, so none may pass one.
    shared_timers: BinaryHeap<Reverse<(Time, u32)>>,
    /// Packets on their way to other shards, each with that shard's number.
    leaving: Vec<(u32, Event)>,
    protocol: Protocol,
}

impl Engine {
    fn new(network: &Network, partition: &Partition, part: u32, shard: &Shard) -> Self {
        // One node may get as far ahead of another as the shortest link's delay.
        let least_delay = network.links.iter().map(|link| link.delay.into()).min();
        Self {
            outlets: Outlets::new(network, partition, part),
            media: Medium::all(network),
            agenda: Agenda::new(least_delay.filter(|_| shard.nodes_are_independent())),
            shared_timers: BinaryHeap::new(),
            leaving: Vec::new(),
            protocol: network.protocol,
        }
    }

    /// Handles all events before `limit`.
    #[inline(never)]
    fn advance(&mut self, shard: &mut Shard, limit: Time) {
        loop {
            self.carry_out(shard);
            if shard.is_over() {
                return;
            }
            let barrier = self.shared_timers.peek().map(|timer| timer.0);
            let barrier = barrier.filter(|&(at, _)| at < limit);
            prefetch::look_ahead(&self.agenda, shard, &self.outlets);
            let end = barrier.map_or(limit, |(at, _)| at + INSTANT);
            if let Some(event) = self.agenda.take(end) {
                match event.packet.take() {
                    Some(packet) => {
                        shard.handle_packet(event.at, event.node as usize, event.face, packet)
                    }
                    None => shard.handle_timer(event.at, Timer(event.node)),
                }
            } else if let Some((at, timer)) = barrier {
                self.shared_timers.pop();
                shard.handle_timer(at, Timer(timer));
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn carry_out(&mut self, shard: &mut Shard) {
        let now = shard.now();
        while let Some(action) = shard.poll() {
            match action {
                Action::Send { node, face, packet } => {
                    let place = self.outlets.place(node, face);
                    let wire = match &mut self.outlets.all[place] {
                        Outlet::Wire(wire) => wire,
                        &mut Outlet::Medium { number, rank } => {
                            self.media[number].send(&mut self.agenda, now, (node, rank), &packet);
                            continue;
                        }
                    };
                    match wire.send(now, self.protocol.wire_size(&packet)) {
                        Passage::Arrives(at) => {
                            let event = Event {
                                at,
                                node: wire.to.number,
                                rank: wire.rank,
                                face: wire.face,
                                packet: Some(packet),
                            };
                            match wire.to.part == self.outlets.part {
                                true => self.agenda.add(event),
                                false => self.leaving.push((wire.to.part, event)),
                            }
                        }
                        Passage::Lost => {}
                        Passage::QueueFull => shard.handle_queue_full(node, face, packet),
                    }
                }
                Action::Wake {
                    timer: Timer(node),
                    at,
                } if (node as usize) < self.outlets.firsts.len() => self.agenda.add(Event {
                    at,
                    node,
                    rank: u32::MAX,
                    face: FaceId::LOCAL,
                    packet: None,
                }),
                Action::Wake { timer, at } => self.shared_timers.push(Reverse((at, timer.0))),
            }
        }
    }
}
