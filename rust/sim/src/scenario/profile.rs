//! Profiles: named sets of defaults. They lie beneath a scenario's own keys, and no other code knows
//! which one is in force.

use netcod_input::{Result, Text};
use toml::{Table, Value};

use super::{Document, Section, join};

/// The first is the default.
const PROFILES: &[(&str, &str)] = &[(
    "paper",
    include_str!("../../../../scenarios/profiles/paper.toml"),
)];

/// The keys of the profile that `document` names. An unknown name has none, and [`read`] refuses it.
pub(super) fn keys(document: &Document) -> Result<Table> {
    let name = document.table.get("profile").and_then(Value::as_str);
    let name = name.map_or(PROFILES[0].0, str::trim);
    let found = PROFILES.iter().find(|p| p.0.eq_ignore_ascii_case(name));
    found.map_or(Ok(Table::new()), |(name, text)| {
        Ok(Document::parse_any(&Text::from_str(format!("{name}.toml"), text))?.table)
    })
}

/// Reads the key `profile`.
pub(super) fn read(root: &mut Section, document: &Document) -> Result<&'static str> {
    let (name, _) = root.choice("profile", PROFILES)?;
    if root.has("profile") && root.is_set_on_top("profile") {
        let mut kept = Vec::new();
        overruled_by_file(document, "", &keys(document)?, &document.table, &mut kept);
        if !kept.is_empty() {
            let message = format!(
                "the scenario sets {}, so the profile \"{name}\" does not",
                kept.join(", ")
            );
            root.warn(message, "to take the profile's, remove them from the file");
        }
    }
    Ok(name)
}

/// A stored scenario spells out every key, so a profile on top of it would seem to work and do nothing.
fn overruled_by_file(
    document: &Document,
    prefix: &str,
    profile: &Table,
    own: &Table,
    found: &mut Vec<String>,
) {
    for (key, default) in profile {
        let path = join(prefix, key);
        match (default, own.get(key)) {
            (Value::Table(profile), Some(Value::Table(own))) => {
                overruled_by_file(document, &path, profile, own, found);
            }
            (_, Some(value)) if value != default && !document.is_set_on_top(&path) => {
                found.push(path);
            }
            _ => {}
        }
    }
}

/// Adds to `table` the keys of `beneath` that it lacks, at any depth.
pub(super) fn underlay(table: &mut Table, beneath: &Table) {
    for (key, value) in beneath {
        match (table.get_mut(key), value) {
            (Some(Value::Table(table)), Value::Table(beneath)) => underlay(table, beneath),
            (None, _) => drop(table.insert(key.clone(), value.clone())),
            _ => {}
        }
    }
}
