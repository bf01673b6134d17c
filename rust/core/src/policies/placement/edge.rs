//! Edge caching: only the first store on an Interest's path caches the reply, as in the Icarus
//! simulator's `EDGE` strategy.

use super::stores;
use crate::InterestMarks;
use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};

pub(crate) fn description() -> Description {
    let summary = "Cache only in the store nearest to the client";
    Description::new("edge", Role::Placement, summary, |context| Edge {
        first_only: context.flag("first_only"),
    })
    .field(stores::STORES_PASSED)
    .flag(
        "first_only",
        false,
        "Later stores do not answer either, as in Icarus",
    )
}

struct Edge {
    first_only: bool,
}

impl Policy for Edge {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        stores::count_this_one(marks);
    }

    fn may_answer(&mut self, asked: &InterestMarks) -> bool {
        !self.first_only || stores::passed(asked) == 0
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        arrival.asked.hops <= 1 || stores::passed(&arrival.asked) == 1
    }
}
