//! Tells runs that no sweep lists apart, by the scenario that each stored.

use std::collections::BTreeSet;
use std::path::Path;

use netcod_input::{Error, Result, text};
use toml::Value;

use crate::Damage;
use crate::measured::{Labels, Run, distinct};

/// Every key of a run's scenario.toml, by its dotted name.
pub fn read(folder: &Path) -> Result<Labels> {
    let text = text::read(folder.join("scenario.toml"))?;
    text::check_nesting(&text)?;
    text::check_values(&text)?;
    let table: toml::Table = text.as_str().parse().map_err(|error: toml::de::Error| {
        let line = text.line_of(error.span().map_or(0, |span| span.start));
        text.locate(
            line,
            Error::new(format!("the scenario is damaged: {}", error.message())),
        )
    })?;
    if !table.contains_key("seed") {
        return Err(Error::new("the scenario is damaged: it has no seed").in_file(text.path()));
    }
    let mut keys = Labels::new();
    for (key, value) in table {
        flatten(key, value, folder, &mut keys);
    }
    Ok(keys)
}

fn flatten(key: String, value: Value, folder: &Path, keys: &mut Labels) {
    match value {
        Value::Table(table) => table
            .into_iter()
            .for_each(|(part, value)| flatten(format!("{key}.{part}"), value, folder, keys)),
        Value::Array(items) => (0..)
            .zip(items)
            .for_each(|(place, value)| flatten(format!("{key}.{place}"), value, folder, keys)),
        // Every run gives its copy of a topology or of requests the same name.
        Value::String(name) if is_copy(&name, folder) => {
            let contents = text::read(folder.join(&name)).map(|text| text.as_str().to_owned());
            let hash = blake3::hash(contents.unwrap_or_default().as_bytes()).to_hex();
            keys.push((key, format!("{name} #{}", &hash[..8])));
        }
        Value::String(text) => keys.push((key, text)),
        other => keys.push((key, other.to_string())),
    }
}

fn is_copy(name: &str, folder: &Path) -> bool {
    !name.contains('/') && name.contains('.') && folder.join(name).is_file()
}

pub fn get<'a>(keys: &'a Labels, key: &str) -> Option<&'a str> {
    let found = keys.iter().find(|(own, _)| own == key);
    found.map(|(_, value)| value.as_str())
}

/// For each run, the keys in which the runs differ. Runs get the same labels only if their scenarios
/// are the same but for the seed.
pub fn labels(runs: &[Run], damage: &mut Damage) -> Vec<Labels> {
    let own = |run: &Run| {
        let unknown = || vec![("folder".to_owned(), run.folder.display().to_string())];
        damage.note(read(&run.folder)).unwrap_or_else(unknown)
    };
    let all: Vec<Labels> = runs.iter().map(own).collect();
    let keys = distinct(all.iter().flatten().map(|(key, _)| key.as_str()));
    let matters = |key: &&str| !["seed", "format"].contains(key) && !key.starts_with("output.");
    let values = |key: &str| {
        all.iter()
            .filter_map(|own| get(own, key))
            .collect::<BTreeSet<_>>()
            .len()
    };
    let (mut chosen, mut others): (Vec<_>, Vec<_>) = keys
        .into_iter()
        .filter(matters)
        .partition(|key| values(key) > 1);
    let labels = |keys: &[&str]| -> Vec<Labels> {
        let label = |own, key: &&str| Some((key.to_string(), get(own, key)?.to_owned()));
        all.iter()
            .map(|own| keys.iter().filter_map(|key| label(own, key)).collect())
            .collect()
    };
    // A key that only some runs have, such as a policy's parameter, counts if nothing else parts them.
    others.retain(|key| all.iter().any(|own| get(own, key).is_none()));
    others.sort_by_key(|&key| key != "folder");
    for key in others {
        let before = distinct(labels(&chosen)).len();
        chosen.push(key);
        if distinct(labels(&chosen)).len() == before {
            chosen.pop();
        }
    }
    labels(&chosen)
}
