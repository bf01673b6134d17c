//! Leave copy down: only the first store below the node that answered caches, so content moves one
//! store towards the clients with each request (Laoutaris, Che and Stavrakakis, "The LCD
//! interconnection of LRU caches and its analysis").

use super::stores;
use crate::InterestMarks;
use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};

pub(crate) fn description() -> Description {
    let summary = "Leave a copy in the first store below the node that answered";
    Description::new("lcd", Role::Placement, summary, |_| CopyDown).field(stores::STORES_PASSED)
}

struct CopyDown;

impl Policy for CopyDown {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        stores::count_this_one(marks);
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        let in_all = arrival.marks.get(stores::STORES_PASSED).unwrap_or(0);
        let is_last_counted = stores::passed(&arrival.asked) >= in_all;
        // A store under another policy is not counted, but shows itself if it keeps a copy.
        arrival.marks.hops <= 1 || (is_last_counted && !arrival.marks.cached_up)
    }
}
