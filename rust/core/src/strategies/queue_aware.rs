//! Fills unlike paths. Each next hop has a window that grows until its path queues, and the next
//! hops take turns in proportion to their windows' rates.
//!
//! The fewest outstanding is the wrong measure where delays differ: a long path needs more
//! outstanding than a short one of the same rate.

use super::{Standing, send_to_best};
use crate::part::Description;
use crate::queue_window::QueueWindow;
use crate::random::Rng;
use crate::strategy::{Dispatch, Expiry, Refusal, Reply, Strategy};
use crate::{FaceId, Nack};

/// Being one turn early counts as much as so many full windows. So turns decide, and fullness only
/// shifts them, as when a path stalls.
const TURN_WEIGHT: f64 = 3.0;

pub(super) fn description() -> Description<dyn Strategy> {
    let summary = "The next hop with the most room before its path queues; fills unlike paths";
    QueueWindow::with_parameters(Description::strategy("queue-aware", summary, |context| {
        QueueAware {
            fresh: QueueWindow::new(context),
            paths: Vec::new(),
            turn: 0.0,
            rng: context.rng.clone(),
        }
    }))
}

struct QueueAware {
    fresh: QueueWindow,
    /// Only for next hops that have had a rival.
    paths: Vec<Path>,
    /// The virtual time of the last turn.
    turn: f64,
    rng: Rng,
}

/// What choosing needs comes first, in one cache line.
#[repr(C, align(64))]
struct Path {
    face: FaceId,
    outstanding: u32,
    /// The virtual time of its next turn.
    turn: f64,
    /// The time between two Interests at its window's rate, and that rate; 0 until they are known.
    gap: f64,
    rate: f64,
    per_size: f64,
    window: QueueWindow,
}

impl Path {
    fn new(face: FaceId, window: QueueWindow) -> Self {
        Self {
            face,
            outstanding: 0,
            turn: 0.0,
            gap: 0.0,
            rate: 0.0,
            per_size: window.size().recip(),
            window,
        }
    }

    fn update(&mut self, change: impl FnOnce(&mut QueueWindow)) {
        change(&mut self.window);
        self.per_size = self.window.size().recip();
        if let Some(round_trip) = self.window.round_trip() {
            (self.gap, self.rate) = (round_trip * self.per_size, self.window.size() / round_trip);
        }
    }
}

impl QueueAware {
    fn path(&mut self, face: FaceId) -> Option<&mut Path> {
        self.paths.iter_mut().find(|path| path.face == face)
    }
}

impl Strategy for QueueAware {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let hops = dispatch.next_hops();
        if hops.len() == 1 {
            return hops.for_each(|hop| dispatch.send(hop.face));
        }
        let (paths, window, turn) = (&mut self.paths, &self.fresh, self.turn);
        let chosen = send_to_best(dispatch, &mut self.rng, |_, _, hop| {
            let (face, outstanding) = (hop.face, hop.outstanding);
            let place = paths
                .iter()
                .position(|path| path.face == face)
                .unwrap_or_else(|| {
                    paths.push(Path::new(face, *window));
                    paths.len() - 1
                });
            let path = &mut paths[place];
            (path.outstanding, path.turn) = (outstanding, path.turn.max(turn));
            let fullness = f64::from(outstanding + 1) * path.per_size;
            let early = (path.turn - turn) * path.rate;
            let load = fullness + TURN_WEIGHT * early;
            Standing {
                is_failing: hop.silent,
                load,
            }
        });
        if let Some(path) = chosen.and_then(|face| self.path(face)) {
            let turn = path.turn;
            path.turn += path.gap;
            self.turn = self.turn.max(turn);
        }
    }

    fn after_data(&mut self, reply: &Reply) {
        if let Some((path, round_trip)) = self.path(reply.face).zip(reply.round_trip) {
            let in_flight = path.outstanding + 1;
            path.update(|window| window.on_data(reply.now, round_trip, reply.queued, in_flight));
        }
    }

    fn after_expiry(&mut self, expiry: &Expiry) {
        if let Some(path) = self
            .path(expiry.face)
            .filter(|path| path.window.is_queueing())
        {
            path.update(QueueWindow::on_overflow);
        }
    }

    fn after_nack(&mut self, refusal: &Refusal) {
        match self.path(refusal.face) {
            Some(path) if refusal.reason == Nack::Congestion => {
                path.update(QueueWindow::on_overflow)
            }
            Some(path) => path.update(QueueWindow::on_outage),
            None => {}
        }
    }

    fn wants_queueing(&self) -> bool {
        true
    }
}
