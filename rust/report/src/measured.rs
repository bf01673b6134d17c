//! What a report knows of a run, be it from our result files or from someone's traces.

use std::collections::BTreeMap;
use std::path::PathBuf;

use netcod_sim::Role;

use super::Sample;
use super::metric::Metric;

/// Keys and their values, such as `policy` and `lce-lru`.
pub type Labels = Vec<(String, String)>;

/// A run's figures as a whole.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    /// By [`Metric::key`], in the stored unit. What the run cannot tell is absent.
    pub values: BTreeMap<&'static str, f64>,
    /// Each representation's share of the segments, from the lowest bitrate.
    pub shares: Vec<(String, f64)>,
    /// What limited the run.
    pub limits: Vec<String>,
}

/// A run over time and by node.
#[derive(Clone, Debug, Default)]
pub struct Details {
    /// By [`Metric::key`]: the end of each period, and the value in it.
    pub timelines: BTreeMap<&'static str, Vec<(f64, f64)>>,
    /// A time, a representation, and how many of its segments came then.
    pub segments: Vec<(f64, String, f64)>,
    /// Each client's mean goodput in bit/s.
    pub clients: Vec<(String, f64)>,
    pub nodes: Vec<Node>,
    /// How many links the run had, or 0 if that is not known.
    pub links: usize,
    /// Each node on a shared medium, after the medium's name.
    pub on_media: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    pub role: Role,
    pub hit_rate: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub seed: u64,
    pub folder: PathBuf,
    pub totals: Totals,
    /// Of our own runs, only those that are drawn have theirs read.
    pub details: Details,
    /// Files that were found damaged, and must not be read again.
    pub damaged: Vec<PathBuf>,
}

/// Runs that differ in their seed alone.
#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub labels: Labels,
    /// The seeds of traces are not ours, so such a group is never paired with another.
    pub is_trace: bool,
    /// What was run, in a line.
    pub description: String,
    pub runs: Vec<Run>,
}

impl Group {
    /// In the unit that is shown.
    pub fn sample(&self, metric: &Metric) -> Sample {
        self.each(|run| Some(run.totals.values.get(metric.key)? / metric.divisor))
    }

    /// In percent. A run that played other representations has none of this one.
    pub fn share(&self, representation: &str) -> Sample {
        self.each(|run| {
            let shares = &run.totals.shares;
            let own = shares.iter().find(|(name, _)| name == representation);
            (!shares.is_empty()).then(|| own.map_or(0.0, |(_, share)| 100.0 * share))
        })
    }

    pub fn each(&self, value: impl Fn(&Run) -> Option<f64>) -> Sample {
        let runs = self.runs.iter();
        runs.filter_map(|run| Some((run.seed, value(run)?)))
            .collect()
    }

    /// The value of a key, which is empty if the group has none.
    pub fn label(&self, key: &str) -> &str {
        let found = self.labels.iter().find(|(own, _)| own == key);
        found.map_or("", |(_, value)| value)
    }
}

/// The representations that any of the groups has, from the lowest.
pub fn representations<'a>(groups: impl IntoIterator<Item = &'a Group>) -> Vec<&'a str> {
    let runs = groups.into_iter().flat_map(|group| &group.runs);
    let mut ladders: Vec<_> = runs.map(|run| &run.totals.shares).collect();
    // A trace lacks the representations that nobody played, so the longest list sets the order.
    ladders.sort_by_key(|ladder| std::cmp::Reverse(ladder.len()));
    distinct(ladders.into_iter().flatten().map(|(name, _)| name.as_str()))
}

/// Each item once, in the order in which they first come.
pub fn distinct<T: Ord + Clone>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::BTreeSet::new();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}

/// Labels as a name, such as "lce-lru, capacity 5000".
pub fn describe<'a>(labels: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let set = labels.into_iter().filter(|(_, value)| !value.is_empty());
    let parts = set.map(|(key, value)| match key {
        "policy" | "forwarding" | "scenario" | "name" | "folder" => value.to_owned(),
        _ => format!("{key} {value}"),
    });
    match parts.collect::<Vec<_>>().join(", ") {
        name if name.is_empty() => "default".to_owned(),
        name => name,
    }
}
