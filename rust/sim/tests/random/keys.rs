//! The scenario keys that the generator draws. A new key needs one row in [`all`].

use netcod_core::registry::{Description, Registry, Role};

use crate::case::{Case, is_client};

pub struct Key {
    pub name: &'static str,
    /// The chance that it is set, where it applies.
    pub chance: f64,
    /// A failing scenario shrinks towards the first.
    pub values: Vec<String>,
    /// It sees the network, the traces, and the keys of the rows above.
    pub applies: fn(&Case) -> bool,
}

/// Where two rows set one key, the later wins.
#[rustfmt::skip]
pub fn all(registry: &Registry) -> Vec<Key> {
    let [strategies, transports, adaptations] =
        [names(registry.strategies()), names(registry.transports()), names(registry.adaptations())];
    let key = |name, chance, values: &str, applies| Key {
        name,
        chance,
        values: values.split(' ').map(str::to_owned).collect(),
        applies,
    };
    vec![
        key("seed",                      0.9,  "2 3 4 5 6 7 8 9",                    always),
        key("duration",                  1.0,  "4s 6.5s 9s",                         always),
        key("profile",                   0.7,  "modern modern upstream",             always),
        key("payload",                   0.5,  "coefficients",                       always),
        key("forwarding",                0.5,  "coded coded-aware uncoded",          always),
        key("strategy",                  0.5,  &strategies,                          always),
        key("transport",                 0.5,  &transports,                          always),
        key("routes.mend",               0.4,  "true false",                         has_failures),
        key("routes.delay",              0.3,  "0s 700ms",                           has_failures),

        key("protocol.generation_size",  0.8,  "8 1 2 5 16 32",                      always),
        key("protocol.packet_size",      0.2,  "1000 333",                           always),
        key("protocol.interest_lifetime",0.15, "2s 500ms",                           always),
        key("protocol.repair",           0.25, "true false",                         always),
        key("protocol.nacks",            0.25, "true false",                         always),
        key("protocol.forget_downloads", 0.25, "true false",                         always),

        key("workload.kind",             1.0,  "files files video",                  always),
        key("workload.sequential",       0.4,  "true",                               has_trace),
        key("workload.arrivals",         0.45, "poisson uniform",                    has_no_trace),
        key("workload.rate",             1.0,  "1 0.5 2",                            Case::is_endless),
        key("workload.rate",             0.4,  "5",                                  fetches_endlessly),
        key("workload.start_window",     1.0,  "0s 0s 100ms 2s",                     starts_once),
        key("workload.files",            1.0,  "1 2 5 20",                           draws_files),
        key("workload.file_packets",     1.0,  "1 3 10 33 70 150",                   draws_files),
        key("workload.videos",           1.0,  "1 2 4",                              draws_videos),
        key("workload.zipf",             0.5,  "0.8 1.5",                            has_no_trace),
        key("workload.shift_every",      0.2,  "1s",                                 Case::is_endless),
        key("workload.window",           0.4,  "8 1 3 100",                          always),
        key("workload.most_jobs",        0.2,  "0 1 3",                              always),
        key("workload.sources",          0.25, "spread",                             always),

        key("video.file",                0.15, "video.json",                         Case::has_video),
        key("video.segments",            1.0,  "1 3 6",                              lists_video),
        key("video.segment_duration",    1.0,  "500ms",                              lists_video),
        key("video.representations",     1.0,  REPRESENTATIONS,                      lists_video),
        key("player.adaptation",         0.7,  &adaptations,                         Case::has_video),
        key("player.startup_buffer",     0.8,  "500ms 1s",                           Case::has_video),
        key("player.max_buffer",         0.4,  "2s",                                 Case::has_video),
        key("player.mean_watch_time",    0.2,  "2s",                                 Case::has_video),

        key("policy",                    1.0,  &policies(registry),                  always),
        key("policy",                    0.5,  "belady",                             replays_for_one_client),
        key("capacity",                  1.0,  "1000 0 1 7 20 60 10% 50%",           always),
        key("spread",                    0.15, "even degree betweenness",            always),
        key("costs.cache",               0.15, "0 0.5",                              has_no_media),
        key("costs.routes",              0.5,  "cheapest multipath",                 has_costs),
        // With its default of 10 s, the controller would never plan in so short a run.
        key("policies.nccm.period",      1.0,  "1s 300ms",                           has_controller),

        key("links.trace_shuffle",       0.3,  "true",                               has_bandwidth_trace),
        key("warmup",                    0.25, "1s 300ms 25%",                       always),
        key("output.segments",           0.3,  "true",                               always),
        key("output.traces",             0.15, "true",                               always),
        key("output.dialect",            0.3,  "upstream",                           writes_traces),
    ]
}

const REPRESENTATIONS: &str = "[{name='low',bitrate='100kbps'},{name='mid',bitrate='300kbps'},{name='high',bitrate='900kbps'}]";

/// Every policy's name, with the whole policies repeated until they are about half of the list.
pub fn policies(registry: &Registry) -> String {
    let descriptions = registry.descriptions().iter();
    let whole = descriptions.filter(|policy| policy.role() == Role::Whole);
    let whole: Vec<&str> = whole.map(Description::name).collect();
    let all = registry.names();
    let whole = whole.repeat(all.len() / whole.len());
    format!("no-cache lce-lru {} {}", whole.join(" "), all.join(" "))
}

fn names<P: ?Sized>(parts: &[Description<P>]) -> String {
    Vec::from_iter(parts.iter().map(Description::name)).join(" ")
}

fn always(_: &Case) -> bool {
    true
}

fn has_failures(case: &Case) -> bool {
    !case.failures.is_empty()
}

fn has_no_media(case: &Case) -> bool {
    case.media.is_empty()
}

fn has_bandwidth_trace(case: &Case) -> bool {
    !case.bandwidth.is_empty()
}

fn has_trace(case: &Case) -> bool {
    !case.requests.is_empty()
}

fn has_no_trace(case: &Case) -> bool {
    case.requests.is_empty()
}

fn starts_once(case: &Case) -> bool {
    has_no_trace(case) && !case.is_endless()
}

fn fetches_endlessly(case: &Case) -> bool {
    case.is_endless() && !case.has_video()
}

fn draws_files(case: &Case) -> bool {
    has_no_trace(case) && !case.has_video()
}

fn draws_videos(case: &Case) -> bool {
    has_no_trace(case) && case.has_video()
}

fn lists_video(case: &Case) -> bool {
    case.has_video() && case.key("video.file").is_none()
}

fn replays_for_one_client(case: &Case) -> bool {
    case.key("workload.sequential").is_some()
        && !case.has_video()
        && case.nodes(is_client).len() == 1
}

pub fn has_controller(case: &Case) -> bool {
    case.key("policy") == Some(netcod_nccm::POLICY)
}

fn has_costs(case: &Case) -> bool {
    case.key("costs.cache").is_some()
}

fn writes_traces(case: &Case) -> bool {
    case.key("output.traces").is_some()
}
