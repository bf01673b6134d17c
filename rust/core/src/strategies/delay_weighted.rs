//! A random next hop, weighted by the others' last round trips: upstream NetCodNDN's rule for plain
//! Interests. The source is that of [`super::per_generation`].
//!
//! As there, delays are whole milliseconds, and one more lot than the weights add up to is drawn
//! from. It goes to the fastest next hop, so the first is taken until a delay is known.

use rand::Rng as _;
use smallvec::SmallVec;

use super::{Standing, send_to_best};
use crate::part::Description;
use crate::random::Rng;
use crate::strategy::{Dispatch, NextHop, Strategy};
use crate::{FaceId, Time};

pub(super) fn description() -> Description<dyn Strategy> {
    let summary = "A random next hop, weighted by the others' last delays (NetCodNDN, uncoded)";
    Description::strategy("delay-weighted", summary, |context| DelayWeighted {
        rng: context.rng.clone(),
    })
}

struct DelayWeighted {
    rng: Rng,
}

impl DelayWeighted {
    /// `None` if every next hop is silent.
    fn draw(&mut self, hops: impl Iterator<Item = NextHop>) -> Option<FaceId> {
        let millis = |time: Time| time.as_nanos() / 1_000_000;
        let mut delays: SmallVec<[(u64, FaceId); 4]> = hops
            .filter(|hop| !hop.silent)
            .map(|hop| (hop.round_trip.map_or(0, millis), hop.face))
            .collect();
        delays.sort_unstable();
        let sum: u64 = delays.iter().map(|&(delay, _)| delay).sum();
        let weights = delays.iter().map(|&(delay, face)| (sum - delay, face));
        let total: u64 = weights.clone().map(|(weight, _)| weight).sum();
        let lot = self.rng.random_range(0..=total);
        let mut reached = 0;
        weights.into_iter().find_map(|(weight, face)| {
            reached += weight;
            (lot <= reached).then_some(face)
        })
    }
}

impl Strategy for DelayWeighted {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let drawn = self.draw(dispatch.next_hops());
        send_to_best(dispatch, &mut self.rng, |_, _, hop| Standing {
            is_failing: hop.silent,
            load: drawn != Some(hop.face),
        });
    }
}
