//! The forwarding strategies.
//!
//! To add one, write a file that has a `description()`, and list it in [`builtin`].

mod best_route;
pub(crate) mod cheapest;
mod delay_weighted;
pub(crate) mod least_outstanding;
mod per_generation;
mod queue_aware;

use rand::Rng as _;

use crate::FaceId;
use crate::part::{Context, Description};
use crate::random::Rng;
use crate::strategy::{Dispatch, NextHop, Strategy};

impl Description<dyn Strategy> {
    /// A strategy that `make` builds once for each node.
    pub fn strategy<S: Strategy + 'static>(
        name: &str,
        summary: &str,
        make: impl Fn(&Context) -> S + Send + Sync + 'static,
    ) -> Self {
        Self::of("strategy", name, summary, move |c| Box::new(make(c)))
    }

    /// Asks for next hops in the order of their distance to a source: by cost, and then by hops.
    /// Otherwise they come in the order of their faces.
    pub fn needing_ranked_routes(mut self) -> Self {
        self.needs.ranked_routes = true;
        self
    }
}

pub(crate) fn builtin() -> Vec<Description<dyn Strategy>> {
    vec![
        least_outstanding::description(),
        cheapest::description(),
        per_generation::description(),
        delay_weighted::description(),
        best_route::description(),
        queue_aware::description(),
    ]
}

/// How a next hop compares with the others. Any that works is better than any that is failing.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Standing<T> {
    is_failing: bool,
    load: T,
}

/// Sends to the next hop with the best standing; ties are drawn at random. Unless that one is
/// failing too, a silent next hop with nothing outstanding gets a probe, so that it is used again
/// once its path mends.
#[inline]
fn send_to_best<T: PartialOrd + Copy>(
    dispatch: &mut Dispatch,
    rng: &mut Rng,
    mut standing: impl FnMut(&Dispatch, usize, &NextHop) -> Standing<T>,
) -> Option<FaceId> {
    let (mut best, mut ties, mut idle_silent) = (None, 0, None);
    for (place, hop) in dispatch.next_hops().enumerate() {
        if hop.silent && hop.outstanding == 0 {
            idle_silent = Some(hop.face);
        }
        let standing = standing(dispatch, place, &hop);
        match best {
            Some((_, least)) if standing > least => continue,
            Some((_, least)) if standing == least => ties += 1,
            _ => ties = 1,
        }
        if ties == 1 || rng.random_range(0..ties) == 0u32 {
            best = Some((hop.face, standing));
        }
    }
    let (face, standing) = best?;
    dispatch.send(face);
    if let Some(silent) = idle_silent.filter(|_| !standing.is_failing) {
        dispatch.probe(silent);
    }
    Some(face)
}
