//! Gives each router its policy and its capacity.

use netcod_core::registry::{Choice, Description, Value};
use netcod_input::{Error, Result, Warning};

use super::select::Selector;
use super::{Experiment, Role};
use crate::scenario::{Amount, Document, Spread};
use crate::workload::Item;

/// A router's store.
#[derive(Clone, Copy, Default)]
pub(super) struct Store {
    /// The `[[stores]]` entry that sets its policy.
    policy: Option<usize>,
    capacity: usize,
}

impl Experiment {
    /// A router's policy, and the capacity set for it.
    pub(crate) fn store(&self, node: usize) -> Option<(&Choice, usize)> {
        let (caching, store) = (&self.config.caching, self.stores[node]);
        let own = store
            .policy
            .and_then(|entry| caching.exceptions[entry].policy.as_ref());
        self.roles[node]
            .is_router()
            .then_some((own.unwrap_or(&caching.policy), store.capacity))
    }

    /// The key `capacity`, in packets.
    pub(crate) fn capacity(&self) -> usize {
        self.config
            .caching
            .capacity
            .packets(self.catalogue_packets(), self.protocol().packet_size)
    }

    /// How many videos or files there are.
    pub(crate) fn titles(&self) -> u32 {
        let drawn = self.config.workload.popularity.titles();
        self.requests
            .as_ref()
            .map_or(drawn, |requests| requests.titles)
    }

    /// All titles' packets; for a video, in every representation.
    pub(crate) fn catalogue_packets(&self) -> u64 {
        match (
            &self.config.workload.item,
            &self.drawn.catalogue,
            &self.requests,
        ) {
            (_, Some(catalogue), _) => catalogue
                .files
                .iter()
                .map(|file| u64::from(file.packets))
                .sum(),
            (&Item::File(usual), _, Some(requests)) => requests.file_packets(usual),
            (&Item::File(usual), ..) => u64::from(self.titles()) * u64::from(usual),
            (Item::Video(video, _), ..) => {
                let level = |level| {
                    (0..video.segments())
                        .map(move |segment| u64::from(video.packets(level, segment)))
                };
                let one: u64 = (0..video.representations().len()).flat_map(level).sum();
                one.saturating_mul(self.titles().into())
            }
        }
    }

    pub(super) fn place_stores(&mut self, document: &Document) -> Result<()> {
        let routers: Vec<usize> = (0..self.roles.len())
            .filter(|&node| self.roles[node].is_router())
            .collect();
        let selector = Selector {
            among: routers.clone(),
            called: "router",
            roles: Some(&self.roles),
            ..Selector::of_all(&self.topology, &self.graph)
        };
        let (caching, catalogue) = (&self.config.caching, self.catalogue_packets());
        let mut own: Vec<Option<usize>> = (0..self.roles.len())
            .map(|node| self.drawn.capacities.get(node).copied())
            .collect();
        for (place, entry) in caching.exceptions.iter().enumerate() {
            let located = |error| document.locate(&format!("stores.{place}.nodes"), error);
            let capacity = entry
                .capacity
                .map(|amount| amount.packets(catalogue, self.config.protocol.packet_size));
            for node in selector.select(&entry.nodes).map_err(located)? {
                let policy = &mut self.stores[node].policy;
                *policy = entry.policy.as_ref().map(|_| place).or(*policy);
                own[node] = capacity.or(own[node]);
            }
        }
        let takes_part = |&node: &usize| {
            own[node].is_none()
                && self
                    .store(node)
                    .is_some_and(|(policy, _)| policy.capacity(1) > 0)
        };
        let (sharing, capacity): (Vec<usize>, _) = (
            routers.into_iter().filter(takes_part).collect(),
            self.capacity(),
        );
        let parts = caching
            .spread
            .map(|(_, spread)| apportion(capacity, &self.weights(spread, &sharing)));
        let usual = if parts.is_some() { 0 } else { capacity };
        for (store, own) in self.stores.iter_mut().zip(own) {
            store.capacity = own.unwrap_or(usual);
        }
        for (&node, part) in sharing.iter().zip(parts.into_iter().flatten()) {
            self.stores[node].capacity = part;
        }
        if capacity == 0
            && matches!(
                caching.capacity,
                Amount::Share(f64::MIN_POSITIVE..) | Amount::Bytes(1..)
            )
        {
            let message = format!(
                "the capacity is less than one packet, so nothing is cached; the catalogue has {catalogue} packets"
            );
            self.warnings.push(Warning::new(message));
        }
        self.check_stores_everywhere();
        self.check_future(document)
    }

    fn weights(&self, spread: Spread, routers: &[usize]) -> Vec<f64> {
        let all = match spread {
            Spread::Even => vec![1.0; self.roles.len()],
            Spread::Degree => (0..self.roles.len())
                .map(|node| self.graph.degree(node) as f64)
                .collect(),
            Spread::Betweenness => self.graph.centrality(),
        };
        routers.iter().map(|&node| all[node]).collect()
    }

    /// The future is known only for one store that one client's trace passes through.
    fn check_future(&self, document: &Document) -> Result<()> {
        let stores = || (0..self.roles.len()).filter_map(|node| self.store(node));
        let is_replay = self
            .requests
            .as_ref()
            .is_some_and(|requests| requests.is_sequential)
            && matches!(self.config.workload.item, Item::File(_))
            && self.nodes_with(Role::Client).count() == 1
            && stores()
                .filter(|(policy, capacity)| policy.capacity(*capacity) > 0)
                .count()
                <= 1;
        match stores().find(|(policy, _)| policy.needs_future()) {
            Some((policy, _)) if !is_replay => {
                let name = policy.name();
                let error = Error::new(format!(
                    "{name} must know a store's future requests: one client must replay a trace of files through one store"
                ));
                let help = format!("run `netcod run replay --trace FILE --policy {name}`");
                Err(document.locate("policy", error.help(help)))
            }
            _ => Ok(()),
        }
    }

    /// Warns if some routers have no store, and a policy takes it that all have one.
    fn check_stores_everywhere(&mut self) {
        let stores = || (0..self.roles.len()).filter_map(|node| self.store(node));
        let warning = |part: &Description| {
            let [choice, option, cure] = part.needs().stores_everywhere?;
            let part = part.with(&self.config.caching.settings).ok()?;
            let message = format!(
                "{} counts the routers that have no store as if they had one",
                part.name()
            );
            (*part.value(choice)? == Value::Text(option.into()))
                .then(|| Warning::new(message).help(cure))
        };
        if stores().any(|(policy, asked)| policy.capacity(asked) == 0) {
            let warning = stores()
                .flat_map(|(policy, _)| policy.parts())
                .find_map(warning);
            self.warnings.extend(warning);
        }
    }
}

/// Whole parts of `total`, by the largest remainders. Weights that are all 0 count as equal.
fn apportion(total: usize, weights: &[f64]) -> Vec<usize> {
    let sum: f64 = weights.iter().sum();
    let share = |weight: f64| {
        if sum > 0.0 {
            weight / sum
        } else {
            1.0 / weights.len() as f64
        }
    };
    let exact: Vec<f64> = weights
        .iter()
        .map(|&weight| total as f64 * share(weight))
        .collect();
    let mut parts: Vec<usize> = exact.iter().map(|&part| part as usize).collect();
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
    let left = total.saturating_sub(parts.iter().sum());
    order
        .into_iter()
        .take(left)
        .for_each(|place| parts[place] += 1);
    parts
}
