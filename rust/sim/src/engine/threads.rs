//! Runs each part of a network on a thread of its own.
//!
//! No packet crosses between parts in less than their least delay. So each thread handles that much
//! of its events alone, and then all meet to exchange packets. For each of the run's own timers, the
//! nodes go back to the calling thread.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use netcod_core::{Packet, Time};
use netcod_input::{Error, Result};

use super::mail::Mail;
use super::wire::Ways;
use super::{Engine, Progress, lookahead, reporter};
use crate::run::Loan;
use crate::{Action, Run};

/// Waking a thread takes about this long, so one spins for longer than that before it sleeps.
const WAKING: Duration = Duration::from_micros(100);

pub(super) fn run(
    run: &mut Run,
    parts: Vec<Ways>,
    progress: &mut dyn FnMut(Progress),
) -> Result<()> {
    let (own_lookahead, protocol) = (lookahead(run), *run.protocol());
    let lookahead = run.partition().lookahead;
    // The scope waits for the threads, whose agendas must be gone before the nodes are.
    thread::scope(|scope| {
        let mut workers = Vec::new();
        for (peers, ways) in connect(parts.len()).into_iter().zip(parts) {
            let ((lend, loans), (give_back, returns)) = (channel(), channel());
            let work = move || {
                let mut worker = Worker {
                    engine: Engine::new(ways, Vec::new(), own_lookahead, protocol),
                    peers,
                    lookahead,
                    reached: Time::ZERO,
                };
                for (mut loan, limit) in loans {
                    worker.advance(&mut loan, limit);
                    // If nobody takes it, it is dropped here, as its packets are.
                    let _ = give_back.send(loan);
                }
            };
            let started = thread::Builder::new().spawn_scoped(scope, work);
            started
                .map_err(|error| Error::io("start", "a thread", error).help("lower --threads"))?;
            workers.push((lend, returns));
        }
        direct(run, &workers, progress);
        Ok(())
    })
}

type Line = (Sender<(Loan, Time)>, Receiver<Loan>);

/// If a worker panics, this returns with nodes missing, and the scope passes the panic on.
fn direct(run: &mut Run, workers: &[Line], progress: &mut dyn FnMut(Progress)) {
    let mut report = reporter(progress);
    loop {
        let loans = run.lend();
        let timer = match run.poll() {
            Some(Action::Wake { timer, at }) if at < run.duration() => Some((timer, at)),
            _ => None,
        };
        let limit = timer.map_or(run.duration(), |(_, at)| at + Time::from_nanos(1));
        for ((lend, _), loan) in workers.iter().zip(loans) {
            let _ = lend.send((loan, limit));
        }
        let returned: Vec<Loan> = workers
            .iter()
            .filter_map(|(_, returns)| returns.recv().ok())
            .collect();
        if returned.len() < workers.len() {
            // Their workers may be dropping packets that share memory with them.
            return std::mem::forget(returned);
        }
        run.take_back(returned);
        let Some((timer, at)) = timer.filter(|_| !run.is_over()) else {
            return;
        };
        run.handle_timer(at, timer);
        report(at, run);
    }
}

struct Peer {
    to: Sender<Mail>,
    from: Receiver<Mail>,
    /// What goes at the next meeting.
    mail: Mail,
}

/// For each part, its peers by their parts. It has none in its own place.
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
    fn advance(&mut self, Loan(run): &mut Loan, limit: Time) {
        loop {
            let began = Instant::now();
            self.engine.advance(run, self.reached, &mut |_, _| ());
            if self.reached == limit && !run.is_over() {
                return;
            }
            let Some(allowed) = (!run.is_over()).then(|| self.meet(limit, began)).flatten() else {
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
            // A payload is computed with all others that its maker has not, so it is read late.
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
        // On a crowded machine, spinning then wastes no more than about the time of the work.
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
