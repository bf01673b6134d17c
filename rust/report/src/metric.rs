//! The quantities that reports show, by their names in summary.json and seconds.csv.

#[derive(Clone, Copy, Debug)]
pub struct Metric {
    pub key: &'static str,
    pub name: &'static str,
    unit: &'static str,
    /// How many of the stored unit make one of the unit shown.
    pub divisor: f64,
}

impl Metric {
    const fn new(key: &'static str, name: &'static str, unit: &'static str) -> Self {
        Self {
            key,
            name,
            unit,
            divisor: 1.0,
        }
    }

    const fn megabits(key: &'static str, name: &'static str) -> Self {
        Self {
            divisor: 1e6,
            ..Self::new(key, name, "Mbit/s")
        }
    }

    /// The name with its unit.
    pub fn label(&self) -> String {
        match self.unit {
            "" => self.name.to_owned(),
            unit => format!("{} ({unit})", self.name),
        }
    }
}

pub const HIT_RATE: Metric = Metric::new("hit_rate", "Hit rate", "");
pub const HIT_RATE_EDGE: Metric = Metric::new("hit_rate_edge", "Hit rate at the edge", "");
pub const HIT_RATE_CORE: Metric = Metric::new("hit_rate_core", "Hit rate in the core", "");
/// These two are 1 less the hit ratios of summary.json.
pub const MISS_RATIO: Metric = Metric::new("object_miss_ratio", "Object miss ratio", "");
pub const BYTE_MISS_RATIO: Metric = Metric::new("byte_miss_ratio", "Byte miss ratio", "");
const BITRATE: Metric = Metric::megabits("bitrate_mean_bps", "Mean bitrate played");
pub const LOAD_REDUCTION: Metric =
    Metric::new("source_load_reduction", "Source load reduction", "");
pub const SOURCE_PACKETS: Metric = Metric::new("source_packets", "Data sent by sources", "packets");
pub const CLIENT_PACKETS: Metric =
    Metric::new("client_packets", "Data received by clients", "packets");
pub const HOPS: Metric = Metric::new("packet_hops", "Packet hops", "");
pub const GOODPUT: Metric = Metric::megabits("goodput_mean_bps", "Mean goodput");
pub const GOODPUT_MEDIAN: Metric = Metric::megabits("goodput_median_bps", "Median goodput");
pub const DOWNLOAD: Metric = Metric::new("download_mean_seconds", "Mean download time", "s");
pub const STARTUP: Metric = Metric::new("startup_mean_seconds", "Mean start-up delay", "s");
pub const STALLS: Metric = Metric::new("stalls", "Stalls", "");
pub const STALLED: Metric = Metric::new("stall_seconds", "Time stalled, all clients", "s");
pub const DELIVERED: Metric = Metric::new("segments_delivered", "Segments or files delivered", "");
pub const PLAYED: Metric = Metric::new("segments_played", "Segments played", "");
pub const COST: Metric = Metric::new("cost", "Cost", "");
/// In a timeline, packets are counted by the second.
pub const SOURCE_LOAD: Metric = Metric::new("source_packets", "Source load", "packets/s");
pub const OCCUPANCY: Metric =
    Metric::new("store_packets", "Store occupancy, all routers", "packets");

/// The rows of a full table.
pub const ALL: &[Metric] = &[
    HIT_RATE,
    HIT_RATE_EDGE,
    HIT_RATE_CORE,
    Metric::new("store_hit_rate", "Hit rate from stores alone", ""),
    Metric::new("aggregation_rate", "Hit rate from aggregation alone", ""),
    MISS_RATIO,
    BYTE_MISS_RATIO,
    Metric::new("hops_mean", "Mean hops from the answer", ""),
    LOAD_REDUCTION,
    SOURCE_PACKETS,
    CLIENT_PACKETS,
    Metric::new("client_packets_wasted", "Data wasted at clients", "packets"),
    HOPS,
    COST,
    GOODPUT,
    GOODPUT_MEDIAN,
    DOWNLOAD,
    STARTUP,
    STALLS,
    STALLED,
    Metric::new("stall_share", "Share of the time stalled", ""),
    BITRATE,
    Metric::new("switches", "Switches of representation", ""),
    DELIVERED,
    PLAYED,
];
/// The columns of a table that has a row for each setting.
pub const HEADLINE: &[Metric] = &[HIT_RATE, LOAD_REDUCTION, GOODPUT];
/// What is plotted against a swept key.
pub const SWEPT: &[Metric] = &[
    HIT_RATE,
    LOAD_REDUCTION,
    MISS_RATIO,
    BYTE_MISS_RATIO,
    HIT_RATE_EDGE,
    HIT_RATE_CORE,
    GOODPUT,
    BITRATE,
    SOURCE_PACKETS,
    DOWNLOAD,
    STALLED,
    COST,
];
/// What is plotted against time.
pub const TIMED: &[Metric] = &[
    HIT_RATE,
    GOODPUT,
    SOURCE_LOAD,
    OCCUPANCY,
    HIT_RATE_EDGE,
    HIT_RATE_CORE,
];
