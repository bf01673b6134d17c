//! Checks that the scenarios which ran really had every feature, so that no rule passes for want of
//! anything to judge.

use std::collections::{BTreeMap, BTreeSet};

use netcod_core::registry::{Description, Registry};

use crate::case::{Case, Link, is_client, is_source};
use crate::keys;
use crate::paths;
use crate::rules::min_cut;
use crate::trial::Trial;

type Occurs = fn(&Trial) -> bool;

/// What must occur besides each key and each part. A new feature adds the sign that it acted.
#[rustfmt::skip]
const FEATURES: &[(&str, Occurs)] = &[
    ("parallel links",        |it| has_link(it, |link| it.case.links.iter().filter(|other| other.ends == link.ends).count() > 1)),
    ("a multi-homed client",  |it| has_multi_homed_client(&it.case)),
    ("a link with no delay",  |it| has_link(it, |link| link.channel.delay_ms == 0)),
    ("several busy sources",  |it| busy_sources(it) > 1),
    ("spread titles",         |it| busy_sources(it) > 1 && it.case.key("workload.sources").is_some()),
    ("a busy medium",         |it| it.result.rows("links.csv").iter().any(|row| row.text("to").starts_with('(') && row.count("data") > 0.0)),
    ("a bandwidth trace",     |it| it.result.has("bandwidth.csv")),
    ("a timed trace",         |it| it.result.has("requests.csv") && it.case.key("workload.sequential").is_none()),
    ("mixed placements",      |it| placements(it).len() > 1),
    ("a policy's parameter",  |it| it.case.keys.keys().any(|key| key.starts_with("policies.") && !key.contains("nccm"))),
    ("a strategy's parameter",    |it| has_key_under(it, "strategies.")),
    ("a transport's parameter",   |it| has_key_under(it, "transports.")),
    ("an adaptation's parameter", |it| has_key_under(it, "adaptations.")),
    ("store hits",            |it| counts(it, "store_hit_rate")),
    ("a full store",          |it| it.result.rows("routers.csv").iter().any(|row| row.count("store_packets") > 0.0 && row.figure("capacity") == row.figure("store_packets"))),
    ("aggregation",           |it| counts(it, "aggregation_rate")),
    ("wasted packets",        |it| counts(it, "client_packets_wasted")),
    ("full queues",           |it| counts(it, "queue_drops")),
    ("Nacks",                 |it| counts(it, "nacks")),
    ("repairs",               |it| counts(it, "link_repairs")),
    ("expired Interests",     |it| counts(it, "interests_expired")),
    ("refused jobs",          |it| counts(it, "jobs_refused")),
    ("stalls",                |it| counts(it, "stalls")),
    ("quality switches",      |it| counts(it, "switches")),
    ("verified segments",     |it| counts(it, "segments_verified")),
    ("caches filled by plan", |it| counts(it, "fill_hops")),
    ("a cache cost",          |it| counts(it, "cache_cost")),
    ("several threads",       |it| it.threaded.is_some()),
    ("a way round a lasting failure, with mending",    |it| must_get_round_a_failure(it, "true")),
    ("a way round a lasting failure, without mending", |it| must_get_round_a_failure(it, "false")),
    ("a goodput within 10% of its bound", |it| min_cut::goodputs_and_bounds(it).iter().any(|(_, goodput, bound)| *goodput > 0.9 * bound)),
];

/// In how many scenarios each feature, key and part has occurred.
#[derive(Default)]
pub struct Coverage(BTreeMap<String, u32>);

impl Coverage {
    pub fn add(&mut self, trial: &Trial) {
        let features = FEATURES.iter().filter(|(_, occurs)| occurs(trial));
        let mut seen: BTreeSet<String> = features.map(|(name, _)| name.to_string()).collect();
        seen.extend(trial.case.keys.keys().map(|key| format!("key {key}")));
        for key in ["profile", "forwarding", "strategy", "transport"] {
            seen.insert(format!("{key} {}", trial.result.setting(key)));
        }
        if trial.case.has_video() {
            seen.insert(format!(
                "adaptation {}",
                trial.result.setting("player.adaptation")
            ));
        }
        for router in trial.result.rows("routers.csv") {
            let policy = router.text("policy");
            let parts = policy.split('-').chain([policy]);
            seen.extend(parts.map(|part| format!("policy {part}")));
        }
        for name in seen {
            *self.0.entry(name).or_default() += 1;
        }
    }

    /// All that should have occurred, and has not.
    pub fn missing(&self) -> Vec<String> {
        fn names<P: ?Sized>(parts: &[Description<P>]) -> Vec<String> {
            parts
                .iter()
                .map(|part| format!("{} {}", part.kind(), part.name()))
                .collect()
        }
        let registry = Registry::builtin();
        let unregistered = [
            "profile paper",
            "profile upstream",
            "profile modern",
            "forwarding coded",
            "forwarding coded-aware",
            "forwarding uncoded",
            "policy belady",
        ];
        let mut wanted = [
            FEATURES.iter().map(|(name, _)| name.to_string()).collect(),
            keys::all(&registry)
                .iter()
                .map(|key| format!("key {}", key.name))
                .collect(),
            unregistered.map(str::to_owned).into(),
            names(registry.descriptions()),
            names(registry.strategies()),
            names(registry.transports()),
            names(registry.adaptations()),
        ]
        .concat();
        wanted.retain(|name| !self.0.contains_key(name));
        wanted
    }
}

fn counts(trial: &Trial, figure: &str) -> bool {
    trial.result.figure(figure).is_some_and(|it| it > 0.0)
}

fn has_link(trial: &Trial, test: impl Fn(&Link) -> bool) -> bool {
    trial.case.links.iter().any(test)
}

fn has_key_under(trial: &Trial, table: &str) -> bool {
    trial.case.keys.keys().any(|key| key.starts_with(table))
}

fn has_multi_homed_client(case: &Case) -> bool {
    let ends = Vec::from_iter(case.links.iter().map(|link| &link.ends));
    let has_another_peer = |[peer, node]: &[String; 2]| {
        is_client(node)
            && ends
                .iter()
                .any(|[other, same]| same == node && other != peer)
    };
    ends.iter().copied().any(has_another_peer)
}

fn busy_sources(trial: &Trial) -> usize {
    let links = trial.result.rows("links.csv");
    let sends = |node: &&str| {
        links
            .iter()
            .any(|row| row.text("from") == *node && row.count("data") > 0.0)
    };
    trial
        .case
        .nodes(is_source)
        .into_iter()
        .filter(sends)
        .count()
}

/// Those of the routers that hold something.
fn placements(trial: &Trial) -> BTreeSet<String> {
    let routers = trial.result.rows("routers.csv");
    let caching = routers
        .iter()
        .filter(|row| row.count("store_packets") > 0.0);
    caching
        .filter_map(|row| Some(row.text("policy").split_once('-')?.0.to_owned()))
        .collect()
}

fn must_get_round_a_failure(trial: &Trial, mends: &str) -> bool {
    has_link(trial, |link| trial.case.stays_down(link))
        && trial.result.setting("routes.mend") == mends
        && !trial.case.is_endless()
        && paths::every_client_has_one(&trial.case, &trial.result)
}
