//! A random next hop, weighted by the others' last round trips: upstream NetCodNDN's rule for plain
//! Interests. The source is that of [`super::per_generation`].

use rand::Rng as _;

use super::{Standing, send_to_best};
use crate::random::Rng;
use crate::registry::Description;
use crate::strategy::{Dispatch, NextHop, Strategy};

pub(super) fn description() -> Description<dyn Strategy> {
    let summary = "A random next hop, weighted by the others' last delays (NetCodNDN, uncoded)";
    Description::strategy("delay-weighted", summary, |context| DelayWeighted {
        rng: context.rng.clone(),
    })
}

struct DelayWeighted {
    rng: Rng,
}

impl Strategy for DelayWeighted {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let delay = |hop: &NextHop| hop.round_trip.map_or(0, |time| time.as_nanos());
        let hops = dispatch.next_hops().filter(|hop| !hop.silent);
        let sum: u64 = hops.clone().map(|hop| delay(&hop)).sum();
        let weights = hops.map(|hop| (hop.face, sum - delay(&hop)));
        let total: u64 = weights.clone().map(|(_, weight)| weight).sum();
        let mut point = self.rng.random_range(0..total.max(1));
        let drawn = weights.clone().find(|&(_, weight)| {
            let is_within = point < weight;
            point = point.saturating_sub(weight);
            is_within
        });
        // Before any delay is known, none is drawn, and all tie.
        send_to_best(dispatch, &mut self.rng, |_, _, hop| Standing {
            is_failing: hop.silent,
            load: drawn.is_none_or(|(face, _)| face != hop.face),
        });
    }
}
