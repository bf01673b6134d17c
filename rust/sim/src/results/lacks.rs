//! Tells the zeros of summary.json that stand for no value from those that were measured.

use std::path::Path;

use super::{ROUTERS, RouterRow, Summary, salvage_rows};
use crate::Role;

impl Summary {
    /// The keys of the figures that are over nothing, and whose 0 would pull down a mean over seeds.
    /// `dir` is the run's folder, which shows whether a tier of routers had any Interests.
    pub fn lacks(&self, dir: impl AsRef<Path>) -> Vec<&'static str> {
        let mut lacks = Vec::new();
        if self.representation_share.is_empty() {
            lacks.extend(["stalls", "stall_seconds"]);
        }
        // A first picture takes a download, and so some time.
        if self.startup_mean_seconds == 0.0 {
            lacks.push("startup_mean_seconds");
        }
        if self.segments_delivered == 0 {
            lacks.extend([
                "goodput_mean_bps",
                "goodput_median_bps",
                "download_mean_seconds",
                "representation_share",
            ]);
        }
        if self.client_packets == 0 {
            lacks.push("source_load_reduction");
        }
        if self.hit_rate_edge == 0.0 || self.hit_rate_core == 0.0 {
            lacks.extend(self.idle_tiers(dir.as_ref()));
        }
        lacks
    }

    fn idle_tiers(&self, dir: &Path) -> Vec<&'static str> {
        let mut damage = Vec::new();
        let routers: Vec<RouterRow> = salvage_rows(&dir.join(ROUTERS), &[], &mut damage);
        let is_idle = |tier, hit_rate: f64| {
            let mut own = routers.iter().filter(|router| router.tier == tier);
            damage.is_empty() && hit_rate == 0.0 && own.all(|router| router.interests_received == 0)
        };
        match (
            is_idle(Role::Edge, self.hit_rate_edge),
            is_idle(Role::Core, self.hit_rate_core),
        ) {
            (true, true) => vec![
                "hit_rate",
                "hit_rate_edge",
                "hit_rate_core",
                "store_hit_rate",
                "aggregation_rate",
            ],
            (true, false) => vec!["hit_rate_edge"],
            (false, true) => vec!["hit_rate_core"],
            (false, false) => Vec::new(),
        }
    }
}
