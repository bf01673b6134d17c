//! The keys that choose and tune caching policies.

use netcod_core::policies::{Choice, Registry, Settings};
use netcod_input::{Error, Result, units};

use super::{Section, parts};
use crate::belady;

const MAX_CAPACITY: u64 = u32::MAX as u64;

pub(crate) struct Caching {
    pub policy: Choice,
    pub capacity: Amount,
    /// If set, the capacity is that of all routers together.
    pub spread: Option<(&'static str, Spread)>,
    /// `[[stores]]`. Where several match a router, the last wins.
    pub exceptions: Vec<Exception>,
    pub settings: Settings,
}

pub(crate) struct Exception {
    pub nodes: Vec<String>,
    pub policy: Option<Choice>,
    pub capacity: Option<Amount>,
}

/// A capacity, as the user gave it.
#[derive(Clone, Copy)]
pub(crate) enum Amount {
    Packets(usize),
    Bytes(u64),
    /// Of the catalogue.
    Share(f64),
}

/// What a router's part of the network's capacity follows.
#[derive(Clone, Copy)]
pub(crate) enum Spread {
    Even,
    Degree,
    Betweenness,
}

impl Amount {
    fn read(section: &mut Section) -> Result<Option<Self>> {
        let has_unit = |text: &str| {
            let text = text.trim().to_lowercase();
            Ok(text.ends_with(['%', 'b']) || text.trim_end_matches('s').ends_with("byte"))
        };
        if section.optional("capacity", has_unit)? != Some(true) {
            let packets = section.optional_count("capacity", 0..=MAX_CAPACITY);
            let packets = packets.map_err(|error| {
                error.help("a capacity is packets, bytes such as 10MB, or a share such as 1%")
            })?;
            return Ok(packets.map(|packets| Self::Packets(packets as usize)));
        }
        let amount = section.optional("capacity", |text| match text.trim().strip_suffix('%') {
            Some(percent) => {
                let spelt = format!("{}%", units::parse_number(percent)?);
                Ok((Self::Share(units::parse_share(&spelt)?), spelt))
            }
            None => units::parse_bytes(text).map(|bytes| (Self::Bytes(bytes), format!("{bytes}B"))),
        })?;
        Ok(amount.map(|(amount, spelt)| {
            section.record("capacity", spelt);
            amount
        }))
    }

    /// Rounded down. The `catalogue` is in packets.
    pub fn packets(self, catalogue: u64, packet_size: u32) -> usize {
        match self {
            Self::Packets(packets) => packets,
            Self::Bytes(bytes) => (bytes / u64::from(packet_size)) as usize,
            // So that 7% of 100 is not 6.
            Self::Share(share) => (share * catalogue as f64 * (1.0 + 1e-12)) as usize,
        }
    }
}

impl Caching {
    pub(super) fn read(root: &mut Section, registry: &Registry) -> Result<Self> {
        let policy = match read_policy(root, registry)? {
            Some(policy) => policy,
            None => choose(registry, "popnetcod")?,
        };
        root.record("policy", policy.name());
        let capacity = match Amount::read(root)? {
            Some(capacity) => capacity,
            None => Amount::Packets(root.count("capacity", 12_500, 0..=MAX_CAPACITY)? as usize),
        };
        let spreads = [
            ("none", None),
            ("even", Some(Spread::Even)),
            ("degree", Some(Spread::Degree)),
            ("betweenness", Some(Spread::Betweenness)),
        ];
        let spread = root
            .optional_choice("spread", &spreads)?
            .and_then(|(name, spread)| Some((name, spread?)));
        let exceptions = root.list("stores", |store| {
            let nodes = store.texts("nodes", &[])?;
            store.require("nodes", nodes.first())?;
            let policy = read_policy(store, registry)?;
            Ok(Exception {
                nodes,
                policy,
                capacity: Amount::read(store)?,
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
            spread,
            exceptions,
            settings,
        })
    }
}

fn choose(registry: &Registry, name: &str) -> Result<Choice> {
    let with_belady = |_| {
        let mut all = registry.clone();
        all.add(belady::description());
        all.choose(name)
    };
    registry
        .choose(name)
        .or_else(with_belady)
        .map_err(|unknown| Error::new(&unknown).suggest(name, &unknown.valid))
}

fn read_policy(section: &mut Section, registry: &Registry) -> Result<Option<Choice>> {
    let name = section.optional_text("policy")?;
    let policy = name.map(|name| choose(registry, &name)).transpose();
    let policy = policy.map_err(|error| section.locate("policy", error))?;
    Ok(policy.inspect(|policy| section.record("policy", policy.name())))
}
