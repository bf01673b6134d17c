//! Decides which key of a sweep goes along the x axis, which makes the series, and which the facets.

use netcod_input::units;

use crate::XValue;
use crate::measured::{Group, describe, distinct};

/// The keys that are compared by preference.
const COMPARED: [&str; 2] = ["policy", "forwarding"];
/// Numbers whose largest is this many times their least get a logarithmic axis.
const LOG_SPREAD: f64 = 40.0;

/// Reads a value as a number.
type Reader = fn(&str) -> Option<f64>;

/// Each way to read a key's values, with the unit that it gives.
const READERS: [(Reader, &str); 6] = [
    (|text| units::parse_number(text).ok(), ""),
    (|text| Some(units::parse_count(text).ok()? as f64), ""),
    (|text| units::parse_share(text).ok(), ""),
    (
        |text| Some(units::parse_time(text).ok()?.as_secs_f64()),
        "s",
    ),
    (
        |text| Some(units::parse_rate(text).ok()? as f64 / 1e6),
        "Mbit/s",
    ),
    (|text| Some(units::parse_bytes(text).ok()? as f64), "bytes"),
];

pub struct Grid<'a> {
    pub groups: &'a [Group],
    x: Option<&'a str>,
    reader: Option<(Reader, &'static str)>,
    series: Vec<&'a str>,
    facets: Vec<&'a str>,
}

impl<'a> Grid<'a> {
    pub fn new(groups: &'a [Group]) -> Self {
        let values = |key: &str| distinct(groups.iter().map(|group| group.label(key)));
        let reader = |key: &str| {
            let values = values(key);
            // Packets, bytes and shares have no common axis.
            let unit = |value: &&str| value.trim_end().ends_with('%') || value.contains('B');
            if key == "capacity" && values.iter().any(unit) && !values.iter().all(unit) {
                return None;
            }
            READERS
                .into_iter()
                .find(|(read, _)| values.iter().all(|value| read(value).is_some()))
        };
        let keys = groups
            .iter()
            .flat_map(|group| &group.labels)
            .map(|(key, _)| key.as_str());
        let varied = distinct(keys)
            .into_iter()
            .filter(|key| values(key).len() > 1);
        let (mut series, mut facets): (Vec<_>, Vec<_>) =
            varied.partition(|key| COMPARED.contains(key));
        let best = (0..facets.len())
            .rev()
            .max_by_key(|&place| (reader(facets[place]).is_some(), values(facets[place]).len()));
        let x = best.map(|place| facets.remove(place));
        if series.is_empty() && !facets.is_empty() {
            series.push(facets.remove(0));
        }
        // With one key of categories, its values are what is compared.
        let (x, reader) = match (x, x.and_then(reader)) {
            (Some(key), None) if series.is_empty() => {
                series.push(key);
                (None, None)
            }
            axis => axis,
        };
        Self {
            groups,
            x,
            reader,
            series,
            facets,
        }
    }

    pub fn is_numeric(&self) -> bool {
        self.reader.is_some()
    }

    pub fn is_spread(&self) -> bool {
        let numbers = || {
            self.groups
                .iter()
                .filter_map(|group| self.x(group).number())
        };
        numbers().fold(0.0, f64::max) >= LOG_SPREAD * numbers().fold(f64::MAX, f64::min)
    }

    pub fn x_label(&self) -> String {
        match (
            self.x.unwrap_or_default(),
            self.reader.map_or("", |(_, unit)| unit),
        ) {
            ("capacity", "bytes") => "Capacity (bytes)".to_owned(),
            ("capacity", _)
                if self
                    .groups
                    .iter()
                    .all(|group| group.label("capacity").ends_with('%')) =>
            {
                "Capacity (share of the catalogue)".to_owned()
            }
            ("capacity", _)
                if self
                    .groups
                    .iter()
                    .any(|group| group.description.contains(" in all")) =>
            {
                "Capacity of all stores (packets)".to_owned()
            }
            ("capacity", _) => "Capacity of each store (packets)".to_owned(),
            ("duration", _) => "Duration (s)".to_owned(),
            (key, "") => key.to_owned(),
            (key, unit) => format!("{key} ({unit})"),
        }
    }

    pub fn x(&self, group: &Group) -> XValue {
        let value = self.x.map_or("", |key| group.label(key));
        let number = self.reader.and_then(|(read, _)| read(value));
        number.map_or_else(|| value.into(), XValue::Number)
    }

    fn name(keys: impl IntoIterator<Item = &'a str>, group: &'a Group) -> String {
        let labels: Vec<_> = keys
            .into_iter()
            .map(|key| (key, group.label(key)))
            .collect();
        if labels.is_empty() {
            String::new()
        } else {
            describe(labels)
        }
    }

    pub fn series(&self, group: &'a Group) -> String {
        Self::name(self.series.iter().copied(), group)
    }

    pub fn facet(&self, group: &'a Group) -> String {
        Self::name(self.facets.iter().copied(), group)
    }

    /// All that sets a group apart but its series.
    pub fn point(&self, group: &'a Group) -> String {
        Self::name(self.facets.iter().copied().chain(self.x), group)
    }

    /// The place and series of each group at the last point.
    pub fn last_point(&self) -> Vec<(usize, String)> {
        let last = self.groups.last().map(|group| self.point(group));
        let groups = self.groups.iter().enumerate();
        let there = groups.filter(|(_, group)| Some(self.point(group)) == last);
        let name = |group: &'a Group| match self.series.is_empty() {
            true => group.name.clone(),
            false => self.series(group),
        };
        there.map(|(place, group)| (place, name(group))).collect()
    }
}
