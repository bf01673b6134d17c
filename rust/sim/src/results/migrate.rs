//! Finds the absent figures of a summary that does not list them, as those of release 6e48066 do not.

use std::path::Path;

use super::absent::Absent;
use super::{ROUTERS, RouterRow, Summary, salvage_rows};
use crate::Role;

/// The figures that release 6e48066 could leave absent, in the order in which it gave them.
const RELEASED_KEYS: [&str; 13] = [
    "stalls",
    "stall_seconds",
    "startup_mean_seconds",
    "goodput_mean_bps",
    "goodput_median_bps",
    "download_mean_seconds",
    "representation_share",
    "source_load_reduction",
    "hit_rate",
    "hit_rate_edge",
    "hit_rate_core",
    "store_hit_rate",
    "aggregation_rate",
];

impl Summary {
    /// The keys of the figures that are over nothing, and whose 0 would pull down a mean over seeds.
    /// `dir` is the run's folder, which is read only if the summary does not list them.
    #[deprecated(note = "use `Summary::figure` and `Summary::shares`, which give `None` for these")]
    pub fn lacks(&self, dir: impl AsRef<Path>) -> Vec<&'static str> {
        match &self.absent {
            Some(absent) => RELEASED_KEYS
                .into_iter()
                .filter(|key| absent.contains(key))
                .collect(),
            None => self.infer_absent(dir.as_ref()),
        }
    }

    /// Adds the list of absent figures, if there is none. `dir` is the run's folder.
    pub(super) fn migrate(mut self, dir: &Path) -> Self {
        if self.absent.is_none() {
            let mut absent = Absent::default();
            self.infer_absent(dir)
                .into_iter()
                .for_each(|key| absent.add(key));
            self.absent = Some(absent);
        }
        self
    }

    /// Tells the zeros that stand for no value from those that were measured.
    fn infer_absent(&self, dir: &Path) -> Vec<&'static str> {
        let mut absent = Vec::new();
        if self.representation_share.is_empty() {
            absent.extend(["stalls", "stall_seconds"]);
        }
        // A first picture takes a download, and so some time.
        if self.startup_mean_seconds == 0.0 {
            absent.push("startup_mean_seconds");
        }
        if self.segments_delivered == 0 {
            absent.extend([
                "goodput_mean_bps",
                "goodput_median_bps",
                "download_mean_seconds",
                "representation_share",
            ]);
        }
        if self.client_packets == 0 {
            absent.push("source_load_reduction");
        }
        if self.hit_rate_edge == 0.0 || self.hit_rate_core == 0.0 {
            absent.extend(self.idle_tiers(dir));
        }
        absent
    }

    /// Only routers.csv shows whether a tier with a hit rate of 0 had any Interests.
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
