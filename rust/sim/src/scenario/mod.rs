//! Scenario files, and the keys set on top of them.

mod config;
mod costs;
mod document;
mod network;
pub(crate) mod parts;
mod policies;
mod profile;
mod reader;
mod strategy;
mod syntax;
mod syntax_help;

use std::path::Path;

use netcod_input::{Error, Result, Text, assignment, text};

pub use self::config::Engine;
pub(crate) use self::config::{Config, Warmup};
pub(crate) use self::costs::{Costs, WaxmanShape};
pub(crate) use self::document::{Document, join, lookup};
pub(crate) use self::network::{Layout, LinkOverrides, Regular, TwoTier};
pub(crate) use self::policies::{Amount, Spread};
pub(crate) use self::reader::Section;

const BUILT_IN: &[(&str, &str)] = &[
    (
        "two-tier",
        include_str!("../../../../scenarios/two-tier.toml"),
    ),
    (
        "journal",
        include_str!("../../../../scenarios/journal.toml"),
    ),
    (
        "butterfly",
        include_str!("../../../../scenarios/butterfly.toml"),
    ),
    (
        "download",
        include_str!("../../../../scenarios/download.toml"),
    ),
    ("medium", include_str!("../../../../scenarios/medium.toml")),
    ("ccp", include_str!("../../../../scenarios/ccp.toml")),
    ("nccm", include_str!("../../../../scenarios/nccm.toml")),
    ("replay", include_str!("../../../../scenarios/replay.toml")),
];

/// A scenario as the user gave it. [`crate::Experiment::new`] checks it.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) document: Document,
}

impl Scenario {
    /// The names of the built-in scenarios.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// A built-in scenario, or else a TOML file.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let given = path.to_string_lossy();
        if let Some((name, toml)) = BUILT_IN
            .iter()
            .find(|(name, _)| given.eq_ignore_ascii_case(name))
        {
            return Self::parse(&Text::from_str(format!("{name}.toml"), toml));
        }
        if !path.exists() && path.extension().is_none() {
            let message = format!("\"{given}\" is neither a file nor a built-in scenario");
            return Err(Error::new(message).suggest(&given, Self::built_in()));
        }
        Self::parse(&text::read(path)?)
    }

    /// A scenario from its text. Files that it names are found beside the text's path.
    pub fn parse(text: &Text) -> Result<Self> {
        Ok(Self {
            document: Document::parse(text)?,
        })
    }

    /// Sets a dotted key, as `--set KEY=VALUE` does. The value is TOML, or bare text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.set_from(key, value, &format!("--set {key}={value}"))
    }

    /// As [`Self::set`], from the text `KEY=VALUE`.
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        let (key, value) = assignment::split("--set", assignment)?;
        self.set(key, value)
    }

    /// Replaces the network with a topology file, as `--topology` does.
    pub fn set_topology(&mut self, path: &str) -> Result<()> {
        self.set_path("topology.file", path, "--topology")
    }

    /// Takes the requests from a trace, as `--trace` does.
    pub fn set_trace(&mut self, path: &str) -> Result<()> {
        self.set_path("workload.trace", path, "--trace")
    }

    fn set_path(&mut self, key: &str, path: &str, origin: &str) -> Result<()> {
        // Quoted, so that no path is taken for a TOML list or table.
        self.set_from(key, &toml::Value::from(path).to_string(), origin)
    }

    /// As [`Self::set`]. Errors in the value name `origin`, such as the flag that gave it.
    pub fn set_from(&mut self, key: &str, value: &str, origin: &str) -> Result<()> {
        self.document.set(key, value, origin)
    }
}
