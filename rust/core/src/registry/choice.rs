//! Builds a router's store under a policy.

use crate::part::{Context, Description, Settings};
use crate::policies::Combined;
use crate::policy::Policy;
use crate::{Fault, StoreManager, Time, random};

/// A policy that was found by name, and can be given to any number of routers.
#[derive(Clone)]
pub struct Choice {
    pub(super) name: String,
    pub(super) parts: Vec<Description>,
}

/// The router that a store is built for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Site {
    /// The store's capacity in packets.
    pub capacity: usize,
    /// The run's seed.
    pub seed: u64,
    /// The node's number.
    pub number: u32,
    /// How long an Interest lives.
    pub interest_lifetime: Time,
    /// See [`Context::centrality`].
    pub centrality: f64,
}

impl Site {
    /// Node `number`, with the default Interest lifetime and a centrality of 0.
    pub fn new(capacity: usize, seed: u64, number: u32) -> Self {
        let interest_lifetime = crate::Protocol::default().interest_lifetime;
        Self {
            capacity,
            seed,
            number,
            interest_lifetime,
            centrality: 0.0,
        }
    }
}

impl Choice {
    /// Its name, in lower case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole policy, or the placement and the eviction.
    pub fn parts(&self) -> &[Description] {
        &self.parts
    }

    /// Whether it uses [`Site::centrality`].
    pub fn needs_centrality(&self) -> bool {
        self.parts.iter().any(|part| part.caching.needs_centrality)
    }

    /// The capacity that it runs with when `asked` is set: `lce-nolimit` and `no-cache` ignore it.
    pub fn capacity(&self, asked: usize) -> usize {
        self.parts[0].caching.capacity.unwrap_or(asked)
    }

    /// A store under this policy. Parameters that `settings` lacks take their defaults.
    pub fn build(&self, settings: &Settings, site: Site) -> Result<StoreManager, Fault> {
        let capacity = self.capacity(site.capacity);
        let stream = |purpose: &str| random::stream(site.seed, purpose, site.number.into());
        let make = |part: &Description| -> Result<Box<dyn Policy>, Fault> {
            let rng = stream(&format!("policy {}", part.name()));
            let mut context = Context::new(capacity, site.interest_lifetime, rng);
            context.centrality = site.centrality;
            let made = part.checked(settings).and_then(|part| part.make(context));
            made.map_err(|cause| Fault::new(part.kind(), &self.name, cause))
        };
        let mut policy = make(&self.parts[0])?;
        if let Some(eviction) = self.parts.get(1) {
            policy = Box::new(Combined {
                placement: policy,
                eviction: make(eviction)?,
            });
        }
        let rng = stream("recoding");
        Ok(StoreManager::new(&self.name, policy, capacity, rng))
    }
}
