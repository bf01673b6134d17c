//! Leave copy down: only the first store below the node that answered caches, so content moves one
//! store towards the clients with each request (Laoutaris, Che and Stavrakakis, "The LCD
//! interconnection of LRU caches and its analysis").

use super::stores;
use crate::InterestMarks;
use crate::policies::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};

pub(crate) fn description() -> Description {
    let summary = "Leave a copy in the first store below the node that answered";
    Description::new("lcd", Role::Placement, summary, |_| CopyDown)
}

struct CopyDown;

impl Policy for CopyDown {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        stores::count_this_one(marks);
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        let counts = stores::counted(arrival.asked.hint).zip(stores::counted(arrival.marks.hint));
        let is_last_counted = counts.is_some_and(|(here, in_all)| here >= in_all);
        // A store under another policy is not counted, but shows itself if it keeps a copy.
        arrival.marks.hops <= 1 || (is_last_counted && !arrival.marks.cached_up)
    }
}
