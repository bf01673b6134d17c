//! What a part is given when it is made.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Knowledge, NextUse, Value};
use crate::Time;
use crate::random::Rng;

/// The Interests that a job keeps in flight, unless it says otherwise.
pub(crate) const DEFAULT_WINDOW: u32 = 32;

pub(super) type Values = Arc<BTreeMap<&'static str, Value>>;

/// What a policy, strategy, transport or adaptation is given when it is made.
#[non_exhaustive]
pub struct Context {
    /// The capacity of the node's store, in packets.
    pub capacity: usize,
    /// How long an Interest lives.
    pub interest_lifetime: Time,
    /// The router's betweenness centrality, from 0 to 1, if a policy asked for it with
    /// [`super::Description::needing_centrality`] and the host knows the topology.
    pub centrality: f64,
    /// For a transport, the job's `workload.window`.
    pub window: u32,
    /// A random stream of the part's own, derived from the run's seed.
    pub rng: Rng,
    /// `None` if the part has no parameters.
    pub(super) values: Option<Values>,
    /// Only what the part has asked for.
    pub(crate) knowledge: Knowledge,
}

impl Context {
    pub(crate) fn new(capacity: usize, interest_lifetime: Time, rng: Rng) -> Self {
        Self {
            capacity,
            interest_lifetime,
            centrality: 0.0,
            window: DEFAULT_WINDOW,
            rng,
            values: None,
            knowledge: Knowledge::default(),
        }
    }

    /// A view of the future, for the policy to keep.
    ///
    /// # Panics
    /// Unless its description has [`super::Description::needing_future`].
    pub fn next_use(&self) -> NextUse {
        let next_use = self.knowledge.next_use.clone();
        next_use.expect("the description must ask for the future, with needing_future")
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.values.as_ref()?.get(name)
    }

    /// A numeric parameter.
    ///
    /// # Panics
    /// If the part's description does not declare it.
    pub fn number(&self, name: &str) -> f64 {
        match self.value(name) {
            Some(Value::Number(number)) => *number,
            _ => panic!("no numeric parameter \"{name}\" is declared"),
        }
    }

    /// A time parameter. Panics as [`Self::number`] does.
    pub fn time(&self, name: &str) -> Time {
        Time::from_secs_f64(self.number(name))
    }

    /// A flag. Panics as [`Self::number`] does.
    pub fn flag(&self, name: &str) -> bool {
        match self.value(name) {
            Some(Value::Flag(flag)) => *flag,
            _ => panic!("no flag \"{name}\" is declared"),
        }
    }

    /// A text parameter, or a choice's option as it was declared. Panics as [`Self::number`] does.
    pub fn text(&self, name: &str) -> &str {
        match self.value(name) {
            Some(Value::Text(text)) => text,
            _ => panic!("no text or choice \"{name}\" is declared"),
        }
    }

    /// The contents of a file parameter, which all instances share, or `None` if the user gave no
    /// file. Panics as [`Self::number`] does.
    pub fn file(&self, name: &str) -> Option<Arc<[u8]>> {
        match self.value(name) {
            Some(Value::File(contents)) => contents.clone(),
            _ => panic!("no file parameter \"{name}\" is declared"),
        }
    }
}
