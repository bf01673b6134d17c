//! Cache less for more: of the stores that an Interest passes, only the one with the greatest
//! betweenness centrality caches (Chai, He, Psaras and Pavlou, "Cache less for more in
//! information-centric networks", IFIP Networking 2012). Of equals, the nearest to the client does.

use crate::InterestMarks;
use crate::policies::{Description, Role};
use crate::policy::{Arrival, Policy, Request, Router};

/// A hint holds the greatest level on the path so far. Its lowest bit says that the router which
/// sent the Interest set that level.
const RAISED: u16 = 1;
const LEVELS: f64 = (u16::MAX / 2 - 1) as f64;

pub(crate) fn description() -> Description {
    let summary = "Cache less for more: only at the most central router on the path";
    Description::new("cl4m", Role::Placement, summary, |context| LessForMore {
        // From 1, so that the first router always raises the hint.
        level: (1 + (context.centrality.clamp(0.0, 1.0) * LEVELS).round() as u16) << 1,
    })
    .needing_centrality()
}

struct LessForMore {
    level: u16,
}

impl Policy for LessForMore {
    fn on_interest(&mut self, _: &Request, marks: &mut InterestMarks, _: &Router) {
        marks.hint &= !RAISED;
        if self.level > marks.hint {
            marks.hint = self.level | RAISED;
        }
    }

    fn should_cache(&mut self, arrival: &Arrival, _: &Router) -> bool {
        arrival.asked.hint & RAISED != 0 && self.level >= arrival.marks.hint & !RAISED
    }
}
