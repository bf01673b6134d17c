//! Edge caching: only the first store on an Interest's path caches the reply, as in the Icarus
//! simulator's `EDGE` strategy.

use super::stores;
use crate::InterestMarks;
use crate::policies::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};

pub(crate) fn description() -> Description {
    let summary = "Cache only in the store nearest to the client";
    Description::new("edge", Role::Placement, summary, |_| Edge)
}

struct Edge;

impl Policy for Edge {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        stores::count_this_one(marks);
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        arrival.asked.hops <= 1 || stores::counted(arrival.asked.hint) == Some(1)
    }
}
