//! The keys that choose and tune caching policies.

use netcod_core::policies::{Choice, Registry, Settings};
use netcod_input::{Error, Result};

use super::{Section, parts};

const MAX_CAPACITY: u64 = u32::MAX as u64;

pub(crate) struct Caching {
    pub policy: Choice,
    pub capacity: usize,
    /// `[[stores]]`. Where several match a router, the last wins.
    pub exceptions: Vec<Exception>,
    pub settings: Settings,
}

pub(crate) struct Exception {
    pub nodes: Vec<String>,
    pub policy: Option<Choice>,
    pub capacity: Option<usize>,
}

impl Caching {
    pub(super) fn read(root: &mut Section, registry: &Registry) -> Result<Self> {
        let policy = match read_policy(root, registry)? {
            Some(policy) => policy,
            None => choose(registry, "popnetcod")?,
        };
        root.record("policy", policy.name());
        let capacity = root.count("capacity", 12_500, 0..=MAX_CAPACITY)? as usize;
        let exceptions = root.list("stores", |store| {
            let nodes = store.texts("nodes", &[])?;
            store.require("nodes", nodes.first())?;
            let policy = read_policy(store, registry)?;
            let capacity = store.optional_count("capacity", 0..=MAX_CAPACITY)?;
            Ok(Exception {
                nodes,
                policy,
                capacity: capacity.map(|packets| packets as usize),
            })
        })?;
        let exceptions = exceptions.unwrap_or_default();

        let choices = || {
            exceptions
                .iter()
                .filter_map(|e| e.policy.as_ref())
                .chain([&policy])
        };
        let is_used = |name: &str| {
            choices()
                .flat_map(Choice::parts)
                .any(|part| part.name() == name)
        };
        let settings = parts::read_settings(root, "policies", registry.descriptions(), is_used)?;
        Ok(Self {
            policy,
            capacity,
            exceptions,
            settings,
        })
    }
}

fn choose(registry: &Registry, name: &str) -> Result<Choice> {
    registry
        .choose(name)
        .map_err(|unknown| Error::new(&unknown).suggest(name, &unknown.valid))
}

fn read_policy(section: &mut Section, registry: &Registry) -> Result<Option<Choice>> {
    let name = section.optional_text("policy")?;
    let policy = name.map(|name| choose(registry, &name)).transpose();
    let policy = policy.map_err(|error| section.locate("policy", error))?;
    Ok(policy.inspect(|policy| section.record("policy", policy.name())))
}
