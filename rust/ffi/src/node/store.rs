//! Builds a store from attributes, under a built-in policy or one written in C++.

use cxx::UniquePtr;
use netcod_core::registry::Site;
use netcod_core::{StoreManager, random};
use netcod_input::{Error, Result};
use netcod_sim::standalone::Standalone;

use super::attributes::{self, FORWARDER};
use super::bridge::{PolicyHooks, StoreSettings};
use super::foreign::Foreign;

/// The checked attributes of an object of `class`, and its store. That is under the C++ policy
/// `foreign`, or if that is null under the built-in one that they name.
pub(super) fn build(
    class: &str,
    given: &StoreSettings,
    foreign: UniquePtr<PolicyHooks>,
) -> Result<(Standalone, StoreManager)> {
    let registry = crate::registry();
    if let Some(name) = given.policy().filter(|_| !foreign.is_null()) {
        let others = given.attributes.iter().filter(|a| a.name != POLICY);
        let settings = attributes::keys(class, others)?.read(&registry)?;
        let rng = random::stream(given.seed, "recoding", given.node.into());
        let policy = Box::new(Foreign(foreign));
        let manager = StoreManager::new(name, policy, settings.capacity(), rng);
        return Ok((settings, manager));
    }
    let settings = attributes::keys(class, &given.attributes)?.read(&registry);
    let settings = settings.map_err(|error| match given.policy() {
        Some(name) if registry.choose(name).is_err() => {
            error.help("`netcod policies` lists them; a C++ policy goes by the name of its TypeId")
        }
        _ => error,
    })?;
    let (policy, parameters) = settings.policy();
    if settings.needs_controller() {
        let error = Error::new(format!(
            "{} needs a controller, and the helpers have none",
            policy.name()
        ));
        let help = "describe the network in a scenario file, and run that with netcod-run or NetcodScenario";
        return Err(error.about(format!("{class}::{POLICY}")).help(help));
    }
    if settings.needs_future() {
        let error = Error::new(format!(
            "{} must know future requests, and the helpers do not",
            policy.name()
        ));
        return Err(error
            .about(format!("{class}::{POLICY}"))
            .help("replay a trace with netcod-run --scenario=replay"));
    }
    let mut site = Site::new(settings.capacity(), given.seed, given.node);
    site.interest_lifetime = settings.protocol().interest_lifetime;
    site.centrality = given.centrality;
    if policy.needs_centrality() && !(0.0..=1.0).contains(&site.centrality) {
        let error = Error::new(format!("must be from 0 to 1, not {}", site.centrality));
        let help = format!(
            "{} needs each router's betweenness centrality; leave it unset to have it computed",
            policy.name()
        );
        return Err(error.about(format!("{FORWARDER}::Centrality")).help(help));
    }
    let manager = policy.build(parameters, site).map_err(Error::failure)?;
    Ok((settings, manager))
}

const POLICY: &str = "Policy";

impl StoreSettings {
    /// The attribute Policy, if it is set.
    pub(super) fn policy(&self) -> Option<&str> {
        let policy = self.attributes.iter().find(|a| a.name == POLICY);
        policy.map(|policy| policy.text.as_str())
    }
}
