//! A scenario's keys, and where each came from, so that an error can point at it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use netcod_input::{Error, Result, Text, limits};
use toml::{Table, Value};

use super::syntax;

#[derive(Clone, Debug)]
enum Origin {
    Line(usize),
    Flag(String),
    /// A line of another file, such as a sweep.
    Elsewhere(PathBuf, usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Document {
    path: PathBuf,
    /// With its keys in lower case.
    pub table: Table,
    /// Replace the keys' own defaults, beneath any profile.
    pub defaults: Table,
    /// By dotted key. A plain item of a list has an entry only if it is not on the list's line.
    origins: BTreeMap<String, Origin>,
}

impl Document {
    pub fn parse(text: &Text) -> Result<Self> {
        let document = Self::parse_any(text)?;
        if document.table.is_empty() {
            let help = "a scenario sets at least one key, such as policy = \"lce-lru\"";
            return Err(Error::new("the scenario is empty")
                .in_file(text.path())
                .help(help));
        }
        if let Some(key) = ["scenario", "grid"]
            .into_iter()
            .find(|key| document.table.contains_key(*key))
        {
            let error = Error::new(format!(
                "the file is a sweep, not a scenario: it has \"{key}\""
            ));
            return Err(
                document.locate(key, error.help("run it with `netcod sweep FILE --out DIR`"))
            );
        }
        Ok(document)
    }

    /// Any TOML file, even an empty one.
    pub fn parse_any(text: &Text) -> Result<Self> {
        let (table, lines) = syntax::parse_file(text)?;
        let origins = lines
            .into_iter()
            .map(|(key, line)| (key, Origin::Line(line)));
        Ok(Self {
            path: text.path().to_owned(),
            table,
            defaults: Table::new(),
            origins: origins.collect(),
        })
    }

    /// No keys, over these dotted defaults.
    pub fn with_defaults<'a>(keys: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let mut document = Self::parse_any(&Text::from_str("", ""))?;
        for (key, value) in keys {
            document.set(key, value, key)?;
        }
        document.defaults = std::mem::take(&mut document.table);
        document.origins.clear();
        Ok(document)
    }

    pub fn set(&mut self, key: &str, value: &str, origin: &str) -> Result<()> {
        let value = syntax::parse_value(value).map_err(|error| error.about(origin))?;
        self.set_value(key, value, origin)
    }

    pub fn set_value(&mut self, key: &str, value: Value, origin: &str) -> Result<()> {
        self.store(key, value, Origin::Flag(origin.to_owned()))
            .map_err(|error| error.about(origin))
    }

    /// Sets `key` to a `value` that stands at the key `at` of `other`.
    pub fn adopt(&mut self, key: &str, value: &Value, other: &Self, at: &str) -> Result<()> {
        let origin = Origin::Elsewhere(other.path.clone(), other.line(at).unwrap_or(0));
        self.store(key, value.clone(), origin)
            .map_err(|error| other.locate(at, error.about(key)))
    }

    fn store(&mut self, key: &str, value: Value, origin: Origin) -> Result<()> {
        let key = key.trim().to_lowercase();
        let parts: Vec<&str> = key.split('.').collect();
        limits::check("nesting", parts.len(), limits::NESTING)?;
        if key == "topology.generator" {
            self.leave_generator_for(&value);
        }
        let mut root = Value::Table(self.table.clone());
        *parts
            .iter()
            .try_fold(&mut root, |parent, part| child(parent, part))? = value;
        if let Value::Table(table) = root {
            self.table = table;
        }
        let below = format!("{key}.");
        self.origins.retain(|other, _| !other.starts_with(&below));
        for depth in 1..parts.len() {
            self.origins
                .entry(parts[..depth].join("."))
                .or_insert_with(|| origin.clone());
        }
        self.origins.insert(key, origin);
        Ok(())
    }

    /// A line, a tree or a grid that is set on top of another generator takes none of the file's sizes.
    fn leave_generator_for(&mut self, new: &Value) {
        let is_regular = matches!(new.as_str(), Some("line" | "tree" | "grid"));
        if let Some(Value::Table(keys)) = self.table.get_mut("topology")
            && keys
                .get("generator")
                .is_some_and(|old| is_regular && old != new)
        {
            let origin = |key: &str| self.origins.get(&join("topology", key));
            keys.retain(|key, _| {
                ["file", "text"].contains(&key) || !matches!(origin(key), Some(Origin::Line(_)))
            });
        }
    }

    /// Points `error` at the line or flag that gave `key`, or the nearest table around it.
    pub fn locate(&self, key: &str, error: Error) -> Error {
        match self.origin(key) {
            Some(Origin::Line(line)) => error.in_file(&self.path).at_line(*line),
            Some(Origin::Elsewhere(path, line)) => error.in_file(path).at_line(*line),
            Some(Origin::Flag(flag)) => error.about(flag),
            None => error,
        }
    }

    /// The line of the file that gave `key`.
    pub fn line(&self, key: &str) -> Option<usize> {
        match self.origins.get(key)? {
            Origin::Line(line) | Origin::Elsewhere(_, line) => Some(*line),
            Origin::Flag(_) => None,
        }
    }

    /// Whether a flag or a sweep set `key`, on top of the file.
    pub fn is_set_on_top(&self, key: &str) -> bool {
        matches!(
            self.origin(key),
            Some(Origin::Flag(_) | Origin::Elsewhere(..))
        )
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file that [`Self::line`] is a line of.
    pub fn file_of(&self, key: &str) -> &Path {
        match self.origin(key) {
            Some(Origin::Elsewhere(path, _)) => path,
            _ => &self.path,
        }
    }

    /// A path in the file is relative to the file, and one in a flag to the working directory.
    pub fn resolve_path(&self, key: &str, given: &str) -> PathBuf {
        match (self.origin(key), self.file_of(key).parent()) {
            (Some(Origin::Line(_) | Origin::Elsewhere(..)), Some(folder)) => folder.join(given),
            _ => given.into(),
        }
    }

    fn origin(&self, mut key: &str) -> Option<&Origin> {
        loop {
            match self.origins.get(key) {
                None => key = key.rsplit_once('.')?.0,
                found => return found,
            }
        }
    }
}

/// The value at a dotted key, such as `stores.0.capacity`.
pub(crate) fn lookup<'a>(table: &'a Table, key: &str) -> Option<&'a Value> {
    let mut parts = key.split('.');
    let top = table.get(parts.next()?)?;
    parts.try_fold(top, |value, part| match part.parse::<usize>() {
        Ok(place) => value.get(place),
        Err(_) => value.get(part),
    })
}

pub(crate) fn join(prefix: &str, key: &str) -> String {
    if prefix.is_empty() {
        key.to_owned()
    } else {
        format!("{prefix}.{key}")
    }
}

fn child<'a>(parent: &'a mut Value, part: &str) -> Result<&'a mut Value> {
    match parent {
        _ if part.is_empty() => Err(Error::new("the key has an empty part")),
        Value::Table(table) => Ok(table.entry(part).or_insert_with(|| Table::new().into())),
        Value::Array(items) => {
            let message = format!(
                "the list has {} items, from 0, and no \"{part}\"",
                items.len()
            );
            let item = part
                .parse::<usize>()
                .ok()
                .and_then(|place| items.get_mut(place));
            item.ok_or_else(|| Error::new(message))
        }
        _ => Err(Error::new(format!(
            "\"{part}\" follows a key that is a value, not a table"
        ))),
    }
}
