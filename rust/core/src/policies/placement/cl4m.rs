//! Cache less for more: of the stores that an Interest passes, only the one with the greatest
//! betweenness centrality caches (Chai, He, Psaras and Pavlou, "Cache less for more in
//! information-centric networks", IFIP Networking 2012). Of equals, the nearest to the client does.

use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};
use crate::{Field, InterestMarks};

/// The greatest level of centrality on the path so far. Its lowest bit, `RAISED`, says that the router
/// which sent the Interest set that level.
const GREATEST: Field<u16> = Field::in_hint("greatest centrality", 2);
const RAISED: u16 = 1;
const LEVELS: f64 = (u16::MAX / 2 - 1) as f64;

pub(crate) fn description() -> Description {
    let summary = "Cache less for more: only at the most central router on the path";
    Description::new("cl4m", Role::Placement, summary, |context| LessForMore {
        // From 1, so that the first router always raises the level.
        level: (1 + (context.centrality.clamp(0.0, 1.0) * LEVELS).round() as u16) << 1,
    })
    .needing_centrality()
    .field(GREATEST)
}

struct LessForMore {
    level: u16,
}

impl Policy for LessForMore {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        let greatest = marks.get(GREATEST).unwrap_or(0) & !RAISED;
        marks.set(
            GREATEST,
            if self.level > greatest {
                self.level | RAISED
            } else {
                greatest
            },
        );
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        let has_raised = arrival.asked.get(GREATEST).unwrap_or(0) & RAISED != 0;
        has_raised && self.level >= arrival.marks.get(GREATEST).unwrap_or(0) & !RAISED
    }
}
