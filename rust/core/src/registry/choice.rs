//! Builds a router's store under a policy.

use crate::fields::check_fields;
use crate::part::{Context, Description, Knowledge, Settings};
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
        self.parts.iter().any(|part| part.needs.centrality)
    }

    /// Whether it must know future requests, as only the replay of a trace does.
    pub fn needs_future(&self) -> bool {
        self.parts.iter().any(|part| part.needs.future)
    }

    /// Whether a controller decides for it, as only a scenario's run has one.
    pub fn needs_controller(&self) -> bool {
        self.parts.iter().any(|part| part.needs.controller)
    }

    /// The capacity that it runs with when `asked` is set: `lce-nolimit` and `no-cache` ignore it.
    pub fn capacity(&self, asked: usize) -> usize {
        self.parts[0].needs.capacity.unwrap_or(asked)
    }

    /// A store under this policy. Parameters that `settings` lacks take their defaults.
    pub fn build(&self, settings: &Settings, site: Site) -> Result<StoreManager, Fault> {
        self.build_knowing(settings, site, &Knowledge::default())
    }

    /// The same, in a host that knows more than a [`Site`] says.
    #[doc(hidden)]
    pub fn build_knowing(
        &self,
        settings: &Settings,
        site: Site,
        knowledge: &Knowledge,
    ) -> Result<StoreManager, Fault> {
        let fields = self.parts.iter().flat_map(Description::fields);
        let unfit = |cause| Fault::new("policy", &self.name, format!("cannot run, since {cause}"));
        check_fields(fields).map_err(unfit)?;
        let capacity = self.capacity(site.capacity);
        let stream = |purpose: &str| random::stream(site.seed, purpose, site.number.into());
        let make = |part: &Description| -> Result<Box<dyn Policy>, Fault> {
            let rng = stream(&format!("policy {}", part.name()));
            let mut context = Context::new(capacity, site.interest_lifetime, rng);
            context.centrality = site.centrality;
            let fault = |cause| Fault::new(part.kind(), &self.name, cause);
            if part.needs.future {
                let unknown = || fault("must know future requests, and this host does not".into());
                context.knowledge.next_use = Some(knowledge.next_use.clone().ok_or_else(unknown)?);
            }
            part.checked(settings)
                .and_then(|part| part.make(context))
                .map_err(fault)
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
