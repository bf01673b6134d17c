//! summary.json.

use serde::{Deserialize, Serialize};

use super::{Absent, Added, Version};

/// A run's headline figures. docs/results.md defines each.
///
/// A mean or rate over nothing is 0 in its field. [`Self::figure`] tells that from a measured 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Summary {
    pub format: u32,
    #[serde(default, skip_serializing_if = "Version::is_missing")]
    pub(crate) version: Version,
    pub scenario: String,
    pub policy: String,
    pub forwarding: String,
    pub capacity: u64,
    pub seed: u64,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub profile: Added<String>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub strategy: Added<String>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub transport: Added<String>,
    pub engine: String,
    pub payload: String,
    pub duration_seconds: f64,
    pub hit_rate: f64,
    pub hit_rate_edge: f64,
    pub hit_rate_core: f64,
    pub store_hit_rate: f64,
    pub aggregation_rate: f64,
    pub source_load_reduction: f64,
    pub goodput_mean_bps: f64,
    pub goodput_median_bps: f64,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub player_goodput_median_bps: Added<f64>,
    pub download_mean_seconds: f64,
    pub startup_mean_seconds: f64,
    pub stall_seconds: f64,
    pub stalls: u64,
    /// From the lowest bitrate to the highest; empty for files.
    #[serde(with = "ordered")]
    pub representation_share: Vec<(String, f64)>,
    pub source_packets: u64,
    pub client_packets: u64,
    pub client_packets_wasted: u64,
    pub packet_hops: u64,
    pub data_hops: u64,
    pub link_bytes: u64,
    pub interests_expired: u64,
    pub packets_malformed: u64,
    pub segments_delivered: u64,
    pub segments_verified: u64,
    pub segments_corrupt: u64,
    pub jobs_unfinished: u64,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub jobs_refused: Added<u64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub queue_drops: Added<u64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub nacks: Added<u64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub link_repairs: Added<u64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub object_hit_ratio: Added<f64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub byte_hit_ratio: Added<f64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub hops_mean: Added<f64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub bitrate_mean_bps: Added<f64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub switches: Added<u64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub stall_share: Added<f64>,
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub catalogue_packets: Added<u64>,
    /// If it is there, `capacity` is that of all routers together.
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub spread: Added<String>,
    /// If it is there, the figures leave so much of the run out.
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub warmup_seconds: Added<f64>,
    /// What limited the run, in words. Empty if there is nothing to say.
    #[serde(default, skip_serializing_if = "Added::is_missing")]
    pub limits: Added<Vec<String>>,
    /// This and its two parts are given where the scenario has costs. See docs/nccm.md.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bandwidth_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cache_cost: Option<f64>,
    /// This and all that follow are given under a controller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fill_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fill_hops: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repair_hops: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control_messages: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub controller_queries: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plans: Option<u64>,
    /// Release 6e48066 did not write it. [`Self::read`] then works it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) absent: Option<Absent>,
}

impl Summary {
    /// The version of the result files that this release writes, and the newest that it reads.
    pub const FORMAT: u32 = 1;

    /// The version of the netcod that made the run, unless it was older than 0.2.0. `==` ignores it.
    pub fn version(&self) -> Option<&str> {
        self.version.0.as_deref()
    }

    /// The number under `key` in summary.json, unless the run has no such figure: goodput with no
    /// segment delivered, say, or stalls with no video.
    pub fn figure(&self, key: &str) -> Option<f64> {
        macro_rules! by_key {
            ($($field:ident)*) => {{
                // With no `..`, a field that is added to the summary cannot be forgotten here.
                let Self {
                    $($field,)* format: _, scenario: _, policy: _, forwarding: _, engine: _,
                    payload: _, profile: _, strategy: _, transport: _, representation_share: _, absent: _,
                    limits: _, spread: _, version: _,
                } = self;
                match key {
                    $(stringify!($field) => $field.number(),)*
                    _ => None,
                }
            }};
        }
        let number = by_key! {
            capacity seed duration_seconds hit_rate hit_rate_edge hit_rate_core store_hit_rate
            aggregation_rate source_load_reduction goodput_mean_bps goodput_median_bps
            download_mean_seconds startup_mean_seconds stall_seconds stalls source_packets
            client_packets client_packets_wasted packet_hops data_hops link_bytes interests_expired
            packets_malformed segments_delivered segments_verified segments_corrupt jobs_unfinished
            cost bandwidth_cost cache_cost fill_cost fill_hops repair_hops control_messages
            controller_queries plans player_goodput_median_bps jobs_refused queue_drops nacks
            link_repairs object_hit_ratio byte_hit_ratio hops_mean bitrate_mean_bps switches stall_share
            catalogue_packets warmup_seconds
        };
        number.filter(|_| !self.is_absent(key))
    }

    /// Each representation's share of the segments, unless none was delivered.
    pub fn shares(&self) -> Option<&[(String, f64)]> {
        (!self.is_absent("representation_share")).then_some(&self.representation_share)
    }

    /// Takes the costs and the controller's counts from `all`, less those of the `warmup`.
    pub(crate) fn set_costs(&mut self, all: &Self, warmup: Option<&Self>) {
        macro_rules! each {
            ($($field:ident)*) => {
                $(self.$field = all.$field.map(|all| all - warmup.and_then(|it| it.$field).unwrap_or_default());)*
            };
        }
        each! { cost bandwidth_cost cache_cost fill_cost fill_hops repair_hops control_messages controller_queries plans }
    }

    fn is_absent(&self, key: &str) -> bool {
        self.absent.as_ref().is_some_and(|keys| keys.contains(key))
    }
}

/// A field that may hold a number.
trait Numeric {
    fn number(&self) -> Option<f64>;
}

impl Numeric for f64 {
    fn number(&self) -> Option<f64> {
        Some(*self)
    }
}

impl Numeric for u64 {
    fn number(&self) -> Option<f64> {
        Some(*self as f64)
    }
}

impl<T: Numeric> Numeric for Option<T> {
    fn number(&self) -> Option<f64> {
        self.as_ref()?.number()
    }
}

impl<T: Numeric> Numeric for Added<T> {
    fn number(&self) -> Option<f64> {
        self.0.number()
    }
}

/// Pairs as a JSON object that keeps their order.
mod ordered {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(pairs: &[(String, f64)], out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(pairs.iter().map(|(name, share)| (name, share)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, f64)>, D::Error> {
        let pairs = serde_json::Map::deserialize(from)?.into_iter();
        let number = |value: serde_json::Value| {
            value
                .as_f64()
                .ok_or(D::Error::custom("a share is not a number"))
        };
        pairs
            .map(|(name, value)| Ok((name, number(value)?)))
            .collect()
    }
}
