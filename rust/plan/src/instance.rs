//! An instance of problem P (section 4.2.2): a network, and the contents asked for in it.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::limits::check;
use netcod_input::text::composed;
use netcod_input::{Error, Result, quote};
use rayon::prelude::*;

use crate::{Network, RouterId, limits};

/// A content in one [`Instance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContentId(pub(crate) usize);

impl ContentId {
    /// Counts from 0, in the order in which contents were added.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CacheCost {
    Everywhere(f64),
    PerRouter(Vec<f64>),
}

/// A content of equal chunks, any `chunks` independent combinations of which decode it.
#[derive(Clone, Debug, PartialEq)]
pub struct Content {
    name: String,
    chunks: u32,
    servers: Vec<RouterId>,
    requesters: Vec<RouterId>,
    pub(crate) cache_cost: CacheCost,
}

impl Content {
    /// A content with no server or requester yet, which is free to cache.
    pub fn new(name: impl Into<String>, chunks: u32) -> Self {
        Self {
            name: composed(&name.into()).into(),
            chunks,
            servers: Vec::new(),
            requesters: Vec::new(),
            cache_cost: CacheCost::Everywhere(0.0),
        }
    }

    /// Sets the routers that hold the whole content, free and outside their capacity.
    #[must_use]
    pub fn served_by(mut self, servers: impl IntoIterator<Item = RouterId>) -> Self {
        self.servers = servers.into_iter().collect();
        self
    }

    /// Sets the routers and devices that must receive the whole content.
    #[must_use]
    pub fn requested_by(mut self, requesters: impl IntoIterator<Item = RouterId>) -> Self {
        self.requesters = requesters.into_iter().collect();
        self
    }

    /// Sets the cost of caching one chunk, the same at every router.
    #[must_use]
    pub fn cache_cost(mut self, cost: f64) -> Self {
        self.cache_cost = CacheCost::Everywhere(cost);
        self
    }

    /// Sets the cost of caching one chunk at each of [`Network::routers`].
    #[must_use]
    pub fn cache_costs(mut self, costs: impl IntoIterator<Item = f64>) -> Self {
        self.cache_cost = CacheCost::PerRouter(costs.into_iter().collect());
        self
    }

    /// The content's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content's size.
    pub fn chunks(&self) -> u32 {
        self.chunks
    }

    /// The routers that hold the whole content.
    pub fn servers(&self) -> &[RouterId] {
        &self.servers
    }

    /// The routers and devices that must receive it.
    pub fn requesters(&self) -> &[RouterId] {
        &self.requesters
    }

    /// The cost of caching one chunk at `router`.
    pub fn cache_cost_at(&self, router: RouterId) -> f64 {
        match &self.cache_cost {
            CacheCost::Everywhere(cost) => *cost,
            CacheCost::PerRouter(costs) => costs[router.0],
        }
    }

    pub(crate) fn size(&self) -> f64 {
        f64::from(self.chunks)
    }

    pub(crate) fn is_served_by(&self, router: usize) -> bool {
        self.servers.contains(&RouterId(router))
    }

    /// What it costs to cache these chunks at these routers.
    pub(crate) fn cost_of_caching(&self, cached: &[(usize, f64)]) -> f64 {
        let cost = |&(router, chunks)| self.cache_cost_at(RouterId(router)) * chunks;
        cached
            .iter()
            .map(cost)
            .fold(0.0, |sum, cost: f64| sum + cost)
    }
}

/// A network and its contents. Every instance has a feasible plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) network: Network,
    pub(crate) contents: Vec<Content>,
    by_name: BTreeMap<String, ContentId>,
    components: Vec<usize>,
    requests: usize,
}

impl Instance {
    /// An instance with no contents yet.
    pub fn new(network: Network) -> Self {
        Self {
            components: network.components(),
            network,
            contents: Vec::new(),
            by_name: BTreeMap::new(),
            requests: 0,
        }
    }

    /// Adds a content. If it is refused, as when a requester can reach no server, nothing changes.
    pub fn add_content(&mut self, content: Content) -> Result<ContentId> {
        limits::check_name(&content.name)?;
        check("contents", self.contents.len() + 1, limits::CONTENTS)?;
        if self.by_name.contains_key(&content.name) {
            return Err(Error::new(format!(
                "the name {} is repeated",
                quote(&content.name)
            )));
        }
        self.check_content(&content)
            .map_err(|error| error.about(format_args!("content {}", quote(&content.name))))?;
        let id = ContentId(self.contents.len());
        self.requests += content.requesters.len();
        self.by_name.insert(content.name.clone(), id);
        self.contents.push(content);
        Ok(id)
    }

    /// The routers and links.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Every content, in the order added.
    pub fn contents(&self) -> impl ExactSizeIterator<Item = (ContentId, &Content)> {
        self.contents
            .iter()
            .enumerate()
            .map(|(index, content)| (ContentId(index), content))
    }

    /// One content. Panics on an id that this instance did not give out.
    pub fn content(&self, content: ContentId) -> &Content {
        &self.contents[content.0]
    }

    /// The content with this name.
    pub fn find(&self, name: &str) -> Option<ContentId> {
        self.by_name.get(&*composed(name)).copied()
    }

    /// Works on the contents in parallel. Results keep their order, whatever the thread count.
    pub(crate) fn map_contents<T: Send>(
        &self,
        work: impl Fn(usize, &Content) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.contents
            .par_iter()
            .enumerate()
            .map(|(index, content)| work(index, content))
            .collect()
    }

    fn check_content(&self, content: &Content) -> Result<()> {
        let network = &self.network;
        check("chunks in a content", content.chunks, limits::CHUNKS)?;
        let multipliers = (self.requests + content.requesters.len()) * network.len();
        check("requests times routers", multipliers, limits::MULTIPLIERS)?;
        if content.chunks == 0 {
            return Err(Error::new("it has no chunks"));
        }
        if content.servers.is_empty() {
            return Err(Error::new("it has no server"));
        }
        network.refuse_repeats(&content.servers, "server")?;
        network.refuse_repeats(&content.requesters, "requester")?;
        for &server in &content.servers {
            network.refuse_device(server, "be a server")?;
        }
        let costs = match &content.cache_cost {
            CacheCost::Everywhere(cost) => std::slice::from_ref(cost),
            CacheCost::PerRouter(costs) if costs.len() == network.len() => costs,
            CacheCost::PerRouter(costs) => {
                let (costs, routers) = (costs.len(), network.len());
                return Err(Error::new(format!(
                    "it has {costs} cache costs for {routers} routers"
                )));
            }
        };
        for &cost in costs {
            limits::check_cost(cost)?;
        }
        self.check_reach(content)
    }

    fn check_reach(&self, content: &Content) -> Result<()> {
        let served: BTreeSet<_> = content
            .servers
            .iter()
            .map(|s| self.components[s.0])
            .collect();
        let is_served = |router: usize| served.contains(&self.components[router]);
        for &requester in &content.requesters {
            if !is_served(requester.0) && !self.network.upstream(requester.0).any(is_served) {
                let name = quote(self.network.name(requester));
                return Err(
                    Error::new(format!("the requester {name} has no path to a server"))
                        .help("add a link, or a server that it can reach"),
                );
            }
        }
        Ok(())
    }
}
