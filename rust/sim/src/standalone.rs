//! A scenario's keys for one node or one client, in a host whose user builds the network.
//!
//! ns-3 attributes come this way, so that they are declared and checked where a file's keys are.

use std::cell::RefCell;

use netcod_core::apps::Job;
use netcod_core::registry::{Choice, Part, Registry, Settings};
use netcod_core::strategy::Strategy;
use netcod_core::{Protocol, Time};
use netcod_input::{Result, Warning};
pub use toml::{Table, Value};

use crate::Scenario;
use crate::scenario::{Config, Document};

/// Keys that are not yet checked.
#[derive(Clone, Debug)]
pub struct Keys(Scenario);

impl Keys {
    /// No keys. `defaults` are `KEY=VALUE` pairs that replace a file's defaults, but not a profile's.
    pub fn new<'a>(defaults: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let document = Document::with_defaults(defaults)?;
        Ok(Self(Scenario { document }))
    }

    /// Sets a dotted key. Errors in the value name `origin`.
    pub fn set(&mut self, key: &str, value: impl Into<Value>, origin: &str) -> Result<()> {
        self.0.document.set_value(key, value.into(), origin)
    }

    /// Checks the keys.
    pub fn read(&self, registry: &Registry) -> Result<Standalone> {
        let warnings = RefCell::default();
        let (config, resolved) = Config::read(&self.0.document, registry, &warnings)?;
        Ok(Standalone {
            config,
            resolved,
            warnings: warnings.into_inner(),
        })
    }
}

/// Keys that have been checked.
pub struct Standalone {
    config: Config,
    resolved: Table,
    /// What the user should know before trusting the run.
    pub warnings: Vec<Warning>,
}

impl Standalone {
    /// The value that a dotted key has, as a stored scenario would spell it.
    pub fn value(&self, key: &str) -> Option<&Value> {
        crate::scenario::lookup(&self.resolved, key)
    }

    /// The settings that all nodes share.
    pub fn protocol(&self) -> Protocol {
        self.config.protocol
    }

    /// The policy, and the parameters of all policies.
    pub fn policy(&self) -> (&Choice, &Settings) {
        (&self.config.caching.policy, &self.config.caching.settings)
    }

    /// The store's size in packets.
    pub fn capacity(&self) -> usize {
        // An attribute is a count.
        self.config
            .caching
            .capacity
            .packets(0, self.config.protocol.packet_size)
    }

    /// The strategy.
    pub fn strategy(&self) -> &Part<dyn Strategy> {
        &self.config.strategy
    }

    /// Whether a client's transport is one that `adaptive` could improve on.
    pub fn could_adapt(&self) -> bool {
        self.config.workload.could_adapt()
    }

    /// Whether the policy needs a controller, which only a scenario has.
    pub fn needs_controller(&self) -> bool {
        self.config.caching.policy.needs_controller()
    }

    /// Whether it needs to know future requests, as only a scenario that replays a trace does.
    pub fn needs_future(&self) -> bool {
        self.config.caching.policy.needs_future()
    }

    /// How many titles a client draws from.
    pub fn titles(&self) -> u32 {
        self.config.workload.popularity.titles()
    }

    /// A job with the client's transport, for any title.
    pub fn job(&self) -> Job {
        self.config.workload.job_maker()(0, None)
    }

    /// A client's jobs, for titles from `first_title` up. `stream` picks its random draws.
    pub fn jobs(
        &self,
        first_title: u32,
        seed: u64,
        stream: u64,
    ) -> Box<dyn Iterator<Item = (Time, Job)>> {
        self.config.workload.drawn_jobs(first_title, seed, stream)
    }
}
