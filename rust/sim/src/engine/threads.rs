//! Runs each shard of a network on a thread of its own, which also builds that shard's nodes.
//!
//! No packet crosses between shards in less than their least delay. So each thread handles that much
//! of its events alone, and then all meet to exchange packets. The calling thread is the coordinator.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use netcod_core::{Packet, Time};
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};

use super::mail::Mail;
use super::{Engine, INSTANT};
use crate::results::Results;
use crate::run::{Checkpoint, Coordinator, Reading, Shard};
use crate::{Experiment, Partition, Run};

/// Waking a thread takes about this long, so one spins for longer than that before it sleeps.
const WAKING: Duration = Duration::from_micros(100);

/// As [`super::run`], with a thread for each part of `partition`. `progress` is told the time, or
/// what stands for it.
pub fn run_in_parts(
    experiment: &Experiment,
    out: Option<ResultDir>,
    partition: &Partition,
    progress: &mut dyn FnMut(Time),
) -> Result<Results> {
    partition.check(experiment)?;
    if partition.parts() == 1 {
        return super::run(Run::new(experiment, out)?, |it| progress(it.run.progress()));
    }
    let (mut coordinator, network) = (Coordinator::new(experiment, out)?, &experiment.network());
    thread::scope(|scope| {
        let mut lines = Vec::new();
        for (peers, part) in connect(partition.parts()).into_iter().zip(0..) {
            let ((order, orders), (answer, answers)) = (channel(), channel());
            let work = move || {
                let mut shard = match Shard::new(experiment, partition, part, None) {
                    Ok(shard) => shard,
                    Err(error) => return drop(answer.send(Err(error))),
                };
                let mut worker = Worker {
                    engine: Engine::new(network, partition, part, &shard),
                    peers,
                    lookahead: partition.lookahead,
                    reached: Time::ZERO,
                };
                for (limit, checkpoint) in orders {
                    worker.advance(&mut shard, limit);
                    let failure = shard.failure().cloned();
                    let _ = answer.send(failure.map_or_else(|| Ok(shard.pass(checkpoint)), Err));
                }
            };
            let started = thread::Builder::new().spawn_scoped(scope, work);
            started
                .map_err(|error| Error::io("start", "a thread", error).help("lower --threads"))?;
            lines.push((order, answers));
        }
        coordinate(&mut coordinator, &lines, progress)
    })?;
    coordinator.finish(None, Vec::new())
}

/// A thread is told how far to go and what to read there, and answers with its reading.
type Line = (Sender<(Time, Checkpoint)>, Receiver<Result<Reading>>);

fn coordinate(
    coordinator: &mut Coordinator,
    lines: &[Line],
    progress: &mut dyn FnMut(Time),
) -> Result<()> {
    loop {
        let (now, duration) = (coordinator.next_checkpoint(), coordinator.duration);
        let order = match now < duration {
            true => (now + INSTANT, coordinator.checkpoint(now)),
            false => (duration, coordinator.last_checkpoint()),
        };
        // A thread that is gone has either failed and said why, or panicked: the scope passes that on.
        for (orders, _) in lines {
            let _ = orders.send(order);
        }
        let gone = |_| Err(Error::failure("a thread has ended early"));
        let readings = lines
            .iter()
            .map(|(_, answers)| answers.recv().unwrap_or_else(gone));
        let readings = readings.collect::<Result<Vec<_>>>()?;
        coordinator.record(Reading::of_all(readings))?;
        if now >= duration {
            return Ok(());
        }
        progress(now);
    }
}

struct Peer {
    to: Sender<Mail>,
    from: Receiver<Mail>,
    /// What goes at the next meeting.
    mail: Mail,
}

/// For each shard, its peers by their numbers. It has none in its own place.
fn connect(parts: usize) -> Vec<Vec<Option<Peer>>> {
    let nobody = |_| (0..parts).map(|_| None).collect();
    let mut all: Vec<Vec<_>> = (0..parts).map(nobody).collect();
    for (a, b) in (0..parts).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let ((to_a, from_b), (to_b, from_a)) = (channel(), channel());
        for (own, other, to, from) in [(a, b, to_b, from_b), (b, a, to_a, from_a)] {
            let mail = Mail::default();
            all[own][other] = Some(Peer { to, from, mail });
        }
    }
    all
}

struct Worker {
    engine: Engine,
    peers: Vec<Option<Peer>>,
    lookahead: Time,
    /// All events before this have been handled, in every part.
    reached: Time,
}

impl Worker {
    /// Handles all events before `limit`, unless some part fails.
    fn advance(&mut self, shard: &mut Shard, limit: Time) {
        loop {
            let began = Instant::now();
            self.engine.advance(shard, self.reached);
            if self.reached == limit && !shard.is_over() {
                return;
            }
            let Some(allowed) = (!shard.is_over())
                .then(|| self.meet(limit, began))
                .flatten()
            else {
                // Its peers then find it gone, and stop too.
                return self.peers.clear();
            };
            let whole_windows = self.engine.agenda.window_start(allowed);
            let is_better = whole_windows > self.reached && allowed < limit;
            self.reached = if is_better { whole_windows } else { allowed };
        }
    }

    /// Exchanges packets, and gives the time until which no more can come. `None` if a peer is gone.
    fn meet(&mut self, limit: Time, began: Instant) -> Option<Time> {
        let (peers, lookahead, soon) = (
            &mut self.peers,
            self.lookahead,
            self.reached + self.lookahead,
        );
        let mut allows = limit.min(self.engine.agenda.earliest() + lookahead);
        self.engine.leaving.retain(|(part, event)| {
            // Reading a payload computes all of its maker's that are unread, which is faster
            // in bulk. So Data that is not needed soon waits for a later meeting.
            let waits = event.at >= soon
                && matches!(&event.packet, Some(Packet::Data(data)) if data.coded.payload_len().is_some());
            allows = allows.min(if waits { event.at } else { event.at + lookahead });
            if let Some(peer) = peers[*part as usize].as_mut().filter(|_| !waits) {
                peer.mail.add(event);
            }
            waits
        });
        for peer in peers.iter_mut().flatten() {
            peer.mail.allows = allows;
            peer.to.send(std::mem::take(&mut peer.mail)).ok()?;
        }
        // It spins for about as long as it has worked, so a crowded machine loses at most half.
        let now = Instant::now();
        let sleeps_at = now + (now - began) + WAKING;
        for peer in peers.iter_mut().flatten() {
            peer.mail = receive(&peer.from, sleeps_at)?;
            allows = allows.min(peer.mail.allows);
            peer.mail.open(|event| self.engine.agenda.add(event));
        }
        Some(allows)
    }
}

fn receive(from: &Receiver<Mail>, sleeps_at: Instant) -> Option<Mail> {
    loop {
        match from.try_recv() {
            Err(TryRecvError::Empty) if Instant::now() < sleeps_at => std::hint::spin_loop(),
            Err(_) => return from.recv().ok(),
            Ok(mail) => return Some(mail),
        }
    }
}
