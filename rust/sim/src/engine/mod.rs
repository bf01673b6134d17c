//! The embedded engine: an event queue and point-to-point links, no more.
//!
//! Its cost is mostly cache misses. So within the least delay of a link it takes the events node
//! by node, and it fetches the nodes of the next few while it handles one.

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
use self::wire::{Fate, Way, Ways};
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
    let mut parts = Ways::of(&run);
    if parts.len() > 1 {
        threads::run(&mut run, parts, progress)?;
    } else {
        let (ways, lookahead) = (parts.remove(0), lookahead(&run));
        let mut engine = Engine::new(ways, Medium::all(&run), lookahead, *run.protocol());
        engine.advance(&mut run, Time::MAX, &mut reporter(progress));
    }
    run.finish()
}

/// How far one node may get ahead of another.
fn lookahead(run: &Run) -> Option<Time> {
    let least_delay = run.links().iter().map(|link| link.delay.into()).min();
    least_delay.filter(|_| run.nodes_are_independent())
}

/// Passes on at most one state for each simulated second.
fn reporter(progress: &mut dyn FnMut(Progress)) -> impl FnMut(Time, &Run) {
    let mut report_at = Time::ZERO;
    move |now, run| {
        if now >= report_at {
            report_at = now + Time::from_secs(1);
            progress(Progress { now, run });
        }
    }
}

/// The links and the events of a whole run, or of one part.
struct Engine {
    ways: Ways,
    media: Vec<Medium>,
    agenda: Agenda,
    run_timers: BinaryHeap<Reverse<(Time, u32)>>,
    /// Packets on their way to other parts, each with that part.
    leaving: Vec<(u32, Event)>,
    protocol: Protocol,
}

impl Engine {
    fn new(ways: Ways, media: Vec<Medium>, lookahead: Option<Time>, protocol: Protocol) -> Self {
        Self {
            ways,
            media,
            agenda: Agenda::new(lookahead),
            run_timers: BinaryHeap::new(),
            leaving: Vec::new(),
            protocol,
        }
    }

    /// Handles all events before `limit`. Calls `report` after each of the run's own timers.
    #[inline(never)]
    fn advance(&mut self, run: &mut Run, limit: Time, report: &mut dyn FnMut(Time, &Run)) {
        let prefetches = self.ways.firsts.len() >= prefetch::LEAST_NODES;
        let mut now = run.now();
        loop {
            self.carry_out(run, now);
            if run.is_over() {
                return;
            }
            // The run's own timers concern all nodes, so none may pass one.
            let limit = limit.min(run.duration());
            let barrier = self.run_timers.peek().map(|timer| timer.0);
            let barrier = barrier.filter(|&(at, _)| at < limit);
            let end = barrier.map_or(limit, |(at, _)| at + Time::from_nanos(1));
            if let Some(event) = self.agenda.take(end) {
                if prefetches {
                    prefetch::look_ahead(&self.agenda, run);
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
                self.run_timers.pop();
                run.handle_timer(now, Timer(timer));
                report(now, run);
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn carry_out(&mut self, run: &mut Run, now: Time) {
        while let Some(action) = run.poll() {
            match action {
                Action::Send { node, face, packet } => {
                    let wire = match &mut self.ways.all[(self.ways.firsts[node] + face.0) as usize]
                    {
                        Way::Wire(wire) => wire,
                        &mut Way::Medium { number, rank } => {
                            self.media[number].send(&mut self.agenda, now, (node, rank), &packet);
                            continue;
                        }
                    };
                    match wire.send(now, self.protocol.wire_size(&packet)) {
                        Fate::Arrives(at) => {
                            let event = Event {
                                at,
                                node: wire.to.number,
                                rank: wire.rank,
                                face: wire.face,
                                packet: Some(packet),
                            };
                            match wire.to.part == self.ways.part {
                                true => self.agenda.add(event),
                                false => self.leaving.push((wire.to.part, event)),
                            }
                        }
                        Fate::Lost => {}
                        Fate::QueueFull => run.handle_queue_full(node, face, packet),
                    }
                }
                Action::Wake {
                    timer: Timer(node),
                    at,
                } if (node as usize) < self.ways.firsts.len() => self.agenda.add(Event {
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
