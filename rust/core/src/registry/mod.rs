//! Finds the parts that a researcher can swap by their names: policies, strategies, transports and
//! adaptations. Each declares its parameters once, in a [`Description`].

mod choice;

use std::fmt;

pub use self::choice::{Choice, Site};
use crate::adaptation::Adaptation;
use crate::apps::{adaptations, transports};
pub use crate::part::{
    Context, Description, Kind, NextUse, Parameter, Part, Role, Settings, Value,
};
#[doc(hidden)]
pub use crate::part::{Knowledge, Needs};
use crate::strategy::Strategy;
use crate::transport::Transport;
use crate::{policies, strategies};

/// The policies, strategies, transports and adaptations that a program knows.
#[derive(Clone)]
pub struct Registry {
    descriptions: Vec<Description>,
    strategies: Vec<Description<dyn Strategy>>,
    transports: Vec<Description<dyn Transport>>,
    adaptations: Vec<Description<dyn Adaptation>>,
}

/// No policy has this name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownPolicy {
    /// The name that was asked for.
    pub name: String,
    /// Every name that there is.
    pub valid: Vec<String>,
}

impl fmt::Display for UnknownPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown policy \"{}\"", self.name)
    }
}

impl std::error::Error for UnknownPolicy {}

impl Default for Registry {
    /// No policy, but netcod's own strategies, transports and adaptations, which every run needs.
    fn default() -> Self {
        Self {
            descriptions: Vec::new(),
            strategies: built_in(strategies::builtin()),
            transports: built_in(transports::builtin()),
            adaptations: built_in(adaptations::builtin()),
        }
    }
}

fn built_in<P: ?Sized>(descriptions: Vec<Description<P>>) -> Vec<Description<P>> {
    descriptions
        .into_iter()
        .map(Description::built_in)
        .collect()
}

fn replace<P: ?Sized>(descriptions: &mut Vec<Description<P>>, new: Description<P>) {
    descriptions.retain(|other| other.name() != new.name());
    descriptions.push(new);
}

impl Registry {
    /// All that comes with netcod.
    pub fn builtin() -> Self {
        Self {
            descriptions: built_in(policies::builtin()),
            ..Self::default()
        }
    }

    /// Adds a policy, in place of any that has its name.
    pub fn add(&mut self, description: Description) {
        replace(&mut self.descriptions, description);
    }

    /// Adds a strategy, in place of any that has its name.
    pub fn add_strategy(&mut self, description: Description<dyn Strategy>) {
        replace(&mut self.strategies, description);
    }

    /// Adds a transport, in place of any that has its name.
    pub fn add_transport(&mut self, description: Description<dyn Transport>) {
        replace(&mut self.transports, description);
    }

    /// Adds an adaptation, in place of any that has its name.
    pub fn add_adaptation(&mut self, description: Description<dyn Adaptation>) {
        replace(&mut self.adaptations, description);
    }

    /// Every strategy, in the order added.
    pub fn strategies(&self) -> &[Description<dyn Strategy>] {
        &self.strategies
    }

    /// Every transport, in the order added.
    pub fn transports(&self) -> &[Description<dyn Transport>] {
        &self.transports
    }

    /// Every adaptation, in the order added.
    pub fn adaptations(&self) -> &[Description<dyn Adaptation>] {
        &self.adaptations
    }

    /// Every policy, placement and eviction, in the order added.
    pub fn descriptions(&self) -> &[Description] {
        &self.descriptions
    }

    /// The full name of all that [`Self::choose`] can give.
    pub fn names(&self) -> Vec<String> {
        self.choices().map(|parts| name_of(&parts)).collect()
    }

    /// The whole policy, or the `PLACEMENT-EVICTION` pair, of this name. An eviction alone has `lce`.
    pub fn choose(&self, name: &str) -> Result<Choice, UnknownPolicy> {
        let wanted = name.trim().to_lowercase();
        let named = |wanted: &str| self.choices().find(|parts| name_of(parts) == wanted);
        match named(&wanted).or_else(|| named(&format!("lce-{wanted}"))) {
            Some(parts) => Ok(Choice {
                name: name_of(&parts),
                parts: parts.into_iter().cloned().collect(),
            }),
            None => Err(UnknownPolicy {
                name: name.to_owned(),
                valid: self.names(),
            }),
        }
    }

    fn choices(&self) -> impl Iterator<Item = Vec<&Description>> {
        let with = |role| self.descriptions.iter().filter(move |d| d.role() == role);
        let pairs = with(Role::Placement)
            .flat_map(move |placement| with(Role::Eviction).map(move |e| vec![placement, e]));
        with(Role::Whole).map(|whole| vec![whole]).chain(pairs)
    }
}

fn name_of(parts: &[&Description]) -> String {
    parts
        .iter()
        .map(|part| part.name())
        .collect::<Vec<_>>()
        .join("-")
}
