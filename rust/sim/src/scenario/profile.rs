//! Profiles: named sets of defaults. They lie beneath a scenario's own keys, and no other code knows
//! which one is in force.

use netcod_input::{Result, Text};
use toml::{Table, Value};

use super::{Document, Section, join};

/// The first is the default.
#[rustfmt::skip]
const PROFILES: &[(&str, &str)] = &[
    ("paper", include_str!("../../../../scenarios/profiles/paper.toml")),
    ("upstream", include_str!("../../../../scenarios/profiles/upstream.toml")),
    ("modern", include_str!("../../../../scenarios/profiles/modern.toml")),
];

/// The keys of the profile that `document` names. An unknown name has none, and [`read`] refuses it.
///
/// A profile's table `[when.KEY.VALUE]` holds keys that apply if the user has set KEY to VALUE.
pub(super) fn keys(document: &Document) -> Result<Table> {
    let word = |key: &str| Some(document.table.get(key)?.as_str()?.trim().to_lowercase());
    let name = word("profile").unwrap_or_else(|| PROFILES[0].0.to_owned());
    let Some((_, text)) = PROFILES.iter().find(|profile| profile.0 == name) else {
        return Ok(Table::new());
    };
    let mut always = Document::parse_any(&Text::from_str(format!("{name}.toml"), text))?.table;
    let mut keys = Table::new();
    if let Some(Value::Table(conditions)) = always.remove("when") {
        let met = conditions
            .iter()
            .filter_map(|(key, cases)| cases.get(word(key)?)?.as_table());
        met.for_each(|case| underlay(&mut keys, case));
    }
    underlay(&mut keys, &always);
    Ok(keys)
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
