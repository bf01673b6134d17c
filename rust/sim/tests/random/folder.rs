//! A result folder, as text. The rules read what a user would, and not netcod's own types.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Each file's text, by its name.
#[derive(Clone)]
pub struct Folder(pub BTreeMap<String, String>);

/// A row of a table, by column.
pub struct Row(BTreeMap<String, String>);

impl Folder {
    pub fn read(path: &Path) -> Self {
        let files = fs::read_dir(path).unwrap().map(|entry| {
            let entry = entry.unwrap();
            let name = entry.file_name().into_string().unwrap();
            (name, fs::read_to_string(entry.path()).unwrap())
        });
        // The manifest only holds the hashes of the other files.
        Self(files.filter(|(name, _)| name != ".netcod-result").collect())
    }

    pub fn has(&self, file: &str) -> bool {
        self.0.contains_key(file)
    }

    pub fn summary(&self) -> serde_json::Value {
        serde_json::from_str(&self.0["summary.json"]).unwrap()
    }

    /// A number in the summary, unless it is missing or listed as absent.
    pub fn figure(&self, key: &str) -> Option<f64> {
        let summary = self.summary();
        let is_absent = summary["absent"].as_array().unwrap().contains(&key.into());
        summary[key].as_f64().filter(|_| !is_absent)
    }

    /// A number that every summary has.
    pub fn count(&self, key: &str) -> f64 {
        let figure = self.figure(key);
        figure.unwrap_or_else(|| panic!("the summary lacks {key}"))
    }

    /// The value that a dotted key had in the run, be it from the case, the profile or a default.
    pub fn setting(&self, key: &str) -> String {
        let scenario = toml::Value::Table(self.0["scenario.toml"].parse().unwrap());
        match key.split('.').fold(&scenario, |table, name| &table[name]) {
            toml::Value::String(text) => text.clone(),
            value => value.to_string(),
        }
    }

    /// The rows of a CSV file or a trace.
    pub fn rows(&self, file: &str) -> Vec<Row> {
        let separator = if file.ends_with(".csv") { ',' } else { '\t' };
        let cells = |line: &str| Vec::from_iter(line.split(separator).map(str::to_owned));
        let mut lines = self.0[file].lines().map(cells);
        let header = lines.next().unwrap();
        let row = |cells| Row(header.iter().cloned().zip(cells).collect());
        lines.map(row).collect()
    }
}

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    /// `None` for an empty cell.
    pub fn figure(&self, column: &str) -> Option<f64> {
        let cell = self.text(column);
        (!cell.is_empty()).then(|| cell.parse().unwrap())
    }

    pub fn count(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

pub fn sum<'a>(rows: impl IntoIterator<Item = &'a Row>, column: &str) -> f64 {
    rows.into_iter().map(|row| row.count(column)).sum()
}
