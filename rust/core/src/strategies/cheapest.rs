//! The cheapest route that works. Dearer ones only stand in for it.
//!
//! A next hop that is cut off from the source still answers from its store, and so may never seem
//! silent. One that lets an Interest expire is therefore avoided for that title for a while.

use rustc_hash::FxHashMap;

use super::{Standing, send_to_best};
use crate::part::Description;
use crate::random::Rng;
use crate::strategy::{Dispatch, Expiry, Reply, Strategy};
use crate::{FaceId, Time};

const AVOIDED_LIFETIMES: u64 = 10;

pub(crate) fn description() -> Description<dyn Strategy> {
    let summary = "The cheapest route that answers; the default where links have costs";
    Description::strategy("cheapest", summary, |context| Cheapest {
        avoided: FxHashMap::default(),
        avoid_for: context.interest_lifetime * AVOIDED_LIFETIMES,
        rng: context.rng.clone(),
    })
    .needing_ranked_routes()
}

struct Cheapest {
    /// Until when a next hop is avoided for a title.
    avoided: FxHashMap<(u32, FaceId), Time>,
    avoid_for: Time,
    rng: Rng,
}

impl Strategy for Cheapest {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        let title = dispatch.generation.title();
        send_to_best(dispatch, &mut self.rng, |_, place, hop| {
            let is_failing = hop.silent || self.avoided.contains_key(&(title, hop.face));
            // Where all are failing, the least busy is tried.
            let load = match is_failing {
                true => (0.0, hop.outstanding as usize),
                false => (hop.cost, place),
            };
            Standing { is_failing, load }
        });
    }

    fn after_data(&mut self, reply: &Reply) {
        if !self.avoided.is_empty() {
            self.avoided.retain(|_, until| *until > reply.now);
        }
    }

    fn after_expiry(&mut self, expiry: &Expiry) {
        let key = (expiry.generation.title(), expiry.face);
        self.avoided.insert(key, expiry.deadline + self.avoid_for);
    }
}
