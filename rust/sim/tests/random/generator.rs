//! Draws whole scenarios.
//!
//! Each piece is drawn on its own, and names other pieces only by an [`Index`], which fits a list
//! of any length. So proptest can drop a node, a link or a key, and the rest is still a scenario.

use netcod_core::registry::{Description, Kind, Parameter, Registry, Value};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::case::{Case, Channel, Failure, Keys, Link, Medium, Request, is_client, is_router};
use crate::keys::{self, Key};

pub fn cases() -> impl Strategy<Value = Case> {
    let registry = Registry::builtin();
    let keys = keys::all(&registry);
    let pieces = (
        mesh(),
        sometimes(0.2, medium(), 2),
        sometimes(0.35, failure(), 3),
        sometimes(0.4, request(), 12),
        sometimes(0.15, bandwidth_step(), 4),
        Vec::from_iter(keys.iter().map(value)),
        sometimes(0.3, store(&registry), 3),
        sometimes(0.5, any::<[Index; 2]>(), 3),
    );
    pieces.prop_map(
        move |(links, media, failures, requests, bandwidth, values, stores, parameters)| {
            let mut case = Case {
                links,
                bandwidth,
                ..Case::default()
            };
            media.into_iter().for_each(|it| add_medium(&mut case, it));
            failures
                .into_iter()
                .for_each(|it| add_failure(&mut case, it));
            requests
                .into_iter()
                .for_each(|it| add_request(&mut case, it));
            for (key, value) in keys.iter().zip(values) {
                if let Some(value) = value.filter(|_| (key.applies)(&case)) {
                    case.keys.insert(key.name.to_owned(), value);
                }
            }
            stores.into_iter().for_each(|it| add_store(&mut case, it));
            if case.key("policy") == Some("belady") {
                keep_one_store(&mut case);
            }
            for choice in parameters {
                add_parameter(&mut case, &registry, choice);
            }
            case
        },
    )
}

/// With this chance, from one to `most` items; otherwise none.
fn sometimes<S: Strategy>(
    chance: f64,
    item: S,
    most: usize,
) -> impl Strategy<Value = Vec<S::Value>> {
    weighted(chance, vec(item, 1..=most)).prop_map(Option::unwrap_or_default)
}

fn value(key: &Key) -> BoxedStrategy<Option<String>> {
    let values = select(key.values.clone());
    match key.chance < 1.0 {
        true => weighted(key.chance, values).boxed(),
        false => values.prop_map(Some).boxed(),
    }
}

fn channel() -> impl Strategy<Value = Channel> {
    let kbps = select(&[5000, 2000, 1000, 500, 20_000]);
    let delay_ms = select(&[1, 0, 2, 5, 20]);
    let queue = select(&[100, 100, 1000, 20, 5, 1]);
    let loss = weighted(0.1, select(&[0.01, 0.05, 0.2]));
    (kbps, delay_ms, queue, loss).prop_map(|(kbps, delay_ms, queue, loss)| Channel {
        kbps,
        delay_ms,
        queue,
        loss: loss.unwrap_or(0.0),
    })
}

/// A connected mesh. Each node links to some that were there before it, and may pick one twice.
fn mesh() -> impl Strategy<Value = Vec<Link>> {
    let link = || (any::<Index>(), select(&[1, 1, 1, 2, 5]), channel());
    let nodes = |count, most_links| vec(vec(link(), 1..=most_links), count);
    (nodes(0..=5, 3), nodes(1..=3, 2), nodes(1..=4, 2)).prop_map(|(routers, sources, clients)| {
        let mut links = Vec::new();
        let mut peers = vec!["Router1".to_owned()];
        let mut join = |name: &String, own: Vec<(Index, u32, Channel)>, peers: &[String]| {
            links.extend(own.into_iter().map(|(peer, metric, channel)| Link {
                ends: [peer.get(peers).clone(), name.clone()],
                metric,
                channel,
            }));
        };
        for (number, own) in (2..).zip(routers) {
            let name = format!("Router{number}");
            join(&name, own, &peers);
            peers.push(name);
        }
        for (number, own) in (1..).zip(sources) {
            join(&format!("Source{number}"), own, &peers);
        }
        // Now and then a client is linked straight to a source.
        peers.extend_from_within(..);
        peers.push("Source1".to_owned());
        for (number, own) in (1..).zip(clients) {
            join(&format!("Client{number}"), own, &peers);
        }
        links
    })
}

/// A router or source, how many new clients listen to it, and other nodes that are on it too.
type DrawnMedium = (Index, usize, Vec<Index>, Channel);

fn medium() -> impl Strategy<Value = DrawnMedium> {
    let others = vec(any::<Index>(), 0..=2);
    (any::<Index>(), 1..=3usize, others, channel())
}

fn add_medium(case: &mut Case, (server, listeners, others, channel): DrawnMedium) {
    let (all, first) = (case.nodes(|_| true), case.nodes(is_client).len() + 1);
    let mut nodes = vec![server.get(&case.nodes(|node| !is_client(node))).to_string()];
    nodes.extend(others.iter().map(|other| other.get(&all).to_string()));
    nodes.extend((first..first + listeners).map(|number| format!("Client{number}")));
    nodes.sort();
    nodes.dedup();
    case.media.push(Medium { nodes, channel });
}

/// A link, when it fails, and for how long.
type DrawnFailure = (Index, u32, Option<u32>);

fn failure() -> impl Strategy<Value = DrawnFailure> {
    let length_ms = weighted(0.6, select(&[1500, 300, 20]));
    (any::<Index>(), select(&[0, 30, 200, 1000, 2100]), length_ms)
}

fn add_failure(case: &mut Case, (link, at_ms, length_ms): DrawnFailure) {
    case.failures.push(Failure {
        ends: link.get(&case.links).ends.clone(),
        at_ms,
        until_ms: length_ms.map(|length| at_ms + length),
    });
}

/// The time since the request before, a client, a title, and its size if it is new.
type DrawnRequest = (u32, Index, u32, u32);

fn request() -> impl Strategy<Value = DrawnRequest> {
    let (gap_ms, packets) = (select(&[0, 3, 100, 300]), select(&[1, 4, 17, 60]));
    (gap_ms, any::<Index>(), 1..=4u32, packets)
}

fn add_request(case: &mut Case, (gap_ms, client, title, packets): DrawnRequest) {
    let earlier = case.requests.iter().find(|it| it.title == title);
    case.requests.push(Request {
        at_ms: case.requests.last().map_or(0, |it| it.at_ms) + gap_ms,
        client: client.get(&case.nodes(is_client)).to_string(),
        title,
        packets: earlier.map_or(packets, |it| it.packets),
    });
}

fn bandwidth_step() -> impl Strategy<Value = (u32, u32)> {
    (select(&[1000, 250, 40]), select(&[2000, 8000, 300, 700, 0]))
}

/// A router, and its own policy and capacity.
type DrawnStore = (Index, Option<String>, Option<&'static str>);

fn store(registry: &Registry) -> impl Strategy<Value = DrawnStore> + use<> {
    let policies = keys::policies(registry);
    let policies = policies.split(' ').filter(|&it| it != netcod_nccm::POLICY);
    let policy = weighted(0.8, select(Vec::from_iter(policies.map(str::to_owned))));
    let capacity = weighted(0.5, select(&["100", "0", "5", "30%"]));
    (any::<Index>(), policy, capacity)
}

fn add_store(case: &mut Case, (router, mut policy, capacity): DrawnStore) {
    if keys::has_controller(case) {
        // The controller allows no other exception.
        policy = policy.map(|_| "no-cache".to_owned());
    }
    let router = router.get(&case.nodes(is_router)).to_string();
    let mut entry = Keys::from([("nodes".to_owned(), router)]);
    entry.extend(policy.map(|policy| ("policy".to_owned(), policy)));
    entry.extend(capacity.map(|capacity| ("capacity".to_owned(), capacity.to_owned())));
    if entry.len() > 1 {
        case.stores.push(entry);
    }
}

/// `belady` runs only where a single router caches.
fn keep_one_store(case: &mut Case) {
    let entry = |router: &str| {
        [("nodes", router), ("policy", "no-cache")]
            .map(|(key, value)| (key.to_owned(), value.to_owned()))
    };
    let others = case.nodes(is_router).into_iter().skip(1);
    case.stores = others.map(|router| entry(router).into()).collect();
}

/// Sets one parameter of a part that the scenario names.
fn add_parameter(case: &mut Case, registry: &Registry, [parameter, value]: [Index; 2]) {
    fn of<'a, P: ?Sized>(
        table: &str,
        parts: &'a [Description<P>],
        is_named: impl Fn(&str) -> bool,
    ) -> Vec<(String, &'a Parameter)> {
        let named = parts.iter().filter(|part| is_named(part.name()));
        let all = named.flat_map(|part| part.parameters().iter().map(move |it| (part, it)));
        all.map(|(part, it)| (format!("{table}.{}.{}", part.name(), it.name), it))
            .collect()
    }
    let entries = case.stores.iter().chain([&case.keys]);
    let policies: Vec<&String> = entries.filter_map(|keys| keys.get("policy")).collect();
    let is_policy = |name: &str| {
        let has_half = |policy: &str| policy.split('-').any(|half| half == name);
        policies.iter().any(|&it| it == name || has_half(it))
    };
    let is = |key| {
        let chosen = case.key(key);
        move |name: &str| chosen == Some(name)
    };
    let all = [
        of("policies", registry.descriptions(), is_policy),
        of("strategies", registry.strategies(), is("strategy")),
        of("transports", registry.transports(), is("transport")),
        of(
            "adaptations",
            registry.adaptations(),
            is("player.adaptation"),
        ),
    ];
    let mut all = all.concat();
    all.retain(|(_, parameter)| !values(parameter).is_empty());
    if !all.is_empty() {
        let (key, parameter) = parameter.get(&all);
        let value = value.get(&values(parameter)).clone();
        case.keys.insert(key.clone(), value);
    }
}

/// Values that a user might try: near the default, or times that fall within the run.
fn values(parameter: &Parameter) -> Vec<String> {
    match (&parameter.kind, &parameter.default) {
        (Kind::Flag, _) => vec!["true".to_owned(), "false".to_owned()],
        (Kind::Choice(options), _) => options.iter().map(|&it| it.to_owned()).collect(),
        (&Kind::Number(least, most), &Value::Number(default)) => {
            let near = [default / 2.0, default * 2.0, default * 10.0, least];
            near.map(|it| it.clamp(least, most).to_string()).into()
        }
        (&Kind::Time(least, most), _) => {
            let seconds = [0.3, 0.02, 2.0_f64];
            seconds
                .map(|it| format!("{}s", it.clamp(least, most)))
                .into()
        }
        _ => Vec::new(),
    }
}
