//! NFD's default: the cheapest route, and for an Interest that is sent again, the one after the route
//! that failed it. It spreads no load, and learns nothing from one Interest to the next.

use std::collections::VecDeque;

use crate::part::Description;
use crate::strategy::{Dispatch, Expiry, NextHop, Refusal, Strategy};
use crate::{FaceId, GenerationId, Time};

pub(super) fn description() -> Description<dyn Strategy> {
    let summary = "The cheapest route, and the next one for a repeated Interest (NFD's default)";
    Description::strategy("best-route", summary, |context| BestRoute {
        failures: VecDeque::new(),
        lifetime: context.interest_lifetime,
    })
}

struct BestRoute {
    /// Interests that have failed and are not yet repeated: when, for what, and where.
    failures: VecDeque<(Time, GenerationId, FaceId)>,
    lifetime: Time,
}

impl Strategy for BestRoute {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let is_old = |failure: &(Time, _, _)| failure.0 + self.lifetime <= dispatch.now;
        while self.failures.front().is_some_and(is_old) {
            self.failures.pop_front();
        }
        let own = self
            .failures
            .iter()
            .position(|failure| failure.1 == dispatch.generation.id);
        let failed = own
            .and_then(|place| self.failures.remove(place))
            .map(|failure| failure.2);

        let order = |a: &NextHop, b: &NextHop| a.cost.total_cmp(&b.cost).then(a.face.cmp(&b.face));
        let hops = dispatch.next_hops();
        let failed = hops.clone().find(|hop| Some(hop.face) == failed);
        let later = hops
            .clone()
            .filter(|hop| failed.is_some_and(|failed| order(hop, &failed).is_gt()));
        if let Some(hop) = later.min_by(order).or_else(|| hops.min_by(order)) {
            dispatch.send(hop.face);
        }
    }

    fn after_expiry(&mut self, expiry: &Expiry) {
        self.failures
            .push_back((expiry.deadline, expiry.generation.id, expiry.face));
    }

    fn after_nack(&mut self, refusal: &Refusal) {
        self.failures
            .push_back((refusal.now, refusal.generation.id, refusal.face));
    }
}
