//! sweep.json: a sweep's runs, in order.

use std::path::{Component, Path, PathBuf};

use netcod_input::{Error, Result, Text, text};
use serde::{Deserialize, Serialize};

/// The version that this release writes, and the newest that it reads.
const FORMAT: u64 = 1;

/// The runs of the sweep that last ended in a folder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Index {
    format: u64,
    /// Of the netcod that ran the sweep. It is absent before 0.2.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    version: Option<String>,
    /// In the grid's order.
    pub runs: Vec<Entry>,
}

/// One point of a sweep. Identical points share a folder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The grid's keys and values, the seed aside.
    #[serde(with = "ordered")]
    pub labels: Vec<(String, String)>,
    /// The seed as run.
    pub seed: u64,
    /// Relative to the sweep's folder.
    pub folder: PathBuf,
    /// The run left no result that can be trusted.
    pub failed: bool,
}

impl Index {
    /// Its name in the sweep's folder.
    pub const FILE: &str = "sweep.json";

    /// An index in this release's format.
    pub fn new(runs: Vec<Entry>) -> Self {
        Self {
            format: FORMAT,
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            runs,
        }
    }

    /// Reads sweep.json in `dir`.
    pub(crate) fn read(dir: impl AsRef<Path>) -> Result<Self> {
        let text = text::read(dir.as_ref().join(Index::FILE))?;
        check_format(&text)?;
        let index: Self = serde_json::from_str(text.as_str()).map_err(|error| {
            let damaged = Error::new(format!("the list of runs is damaged: {error}"));
            let help = "the sweep's command writes it anew, and repeats no finished run";
            text.locate(error.line(), damaged.help(help))
        })?;
        let is_inside = |path: &Path| path.components().all(|c| matches!(c, Component::Normal(_)));
        if let Some(run) = index.runs.iter().find(|run| !is_inside(&run.folder)) {
            let message = format!("{} is outside the sweep's folder", run.folder.display());
            return Err(Error::new(message).in_file(text.path()));
        }
        Ok(index)
    }

    /// Fails only if `dir` holds an index in a newer format.
    pub fn refuse_newer(dir: &Path) -> Result<()> {
        text::read(dir.join(Index::FILE)).map_or(Ok(()), |text| check_format(&text))
    }

    /// The text of [`Self::FILE`].
    pub fn to_json(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(self).map_err(Error::failure)? + "\n")
    }
}

fn check_format(text: &Text) -> Result<()> {
    #[derive(Deserialize)]
    struct Header {
        format: u64,
    }
    match serde_json::from_str(text.as_str()) {
        Ok(Header { format }) if format > FORMAT => {
            let message = format!("this sweep has format {format}; this netcod reads {FORMAT}");
            Err(Error::new(message)
                .in_file(text.path())
                .help("use a newer netcod"))
        }
        _ => Ok(()),
    }
}

/// Pairs as a JSON object that keeps their order.
mod ordered {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    type Pair = (String, String);

    pub fn serialize<S: Serializer>(pairs: &[Pair], out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(pairs.iter().map(|(key, value)| (key, value)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Pair>, D::Error> {
        let pair = |(key, value)| Ok((key, String::deserialize(value).map_err(D::Error::custom)?));
        serde_json::Map::deserialize(from)?
            .into_iter()
            .map(pair)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use netcod_sim::results::Results;
    use netcod_sim::sweep::Sweep;

    use super::*;

    /// Written by release 6e48066. It must never be made anew: every later release has to open it.
    const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cli/tests/samples/sweep-1");

    #[test]
    fn a_sweep_in_format_1_opens() {
        let (dir, index) = (Path::new(SAMPLE), Index::read(SAMPLE).unwrap());
        let sweep = Sweep::open(dir.join("sweep.toml")).unwrap();
        assert_eq!((index.runs.len(), sweep.runs()), (2, 2));
        for (place, run) in index.runs.iter().enumerate() {
            assert_eq!(run.labels, sweep.point(place).unwrap().labels);
            let summary = Results::read(dir.join(&run.folder)).unwrap().summary;
            assert_eq!(
                (&summary.policy, summary.seed),
                (&run.labels[0].1, run.seed)
            );
            assert_eq!(summary.segments_verified, 2);
        }
    }

    #[test]
    fn a_bad_index_is_refused_by_name() {
        let sample = std::fs::read_to_string(Path::new(SAMPLE).join(Index::FILE)).unwrap();
        let cases = [
            (sample.replace("\"format\": 1", "\"format\": 2"), "format 2"),
            (sample.replace("runs/", "../"), "outside"),
            (sample.replace("runs/", "/"), "outside"),
            (sample[..100].to_owned(), "damaged"),
            ("[".repeat(100_000), "damaged"),
        ];
        let dir = tempfile::tempdir().unwrap();
        for (text, words) in cases {
            std::fs::write(dir.path().join(Index::FILE), text).unwrap();
            let error = Index::read(&dir).unwrap_err().to_string();
            assert!(
                error.contains(words) && error.contains(Index::FILE),
                "{error}"
            );
        }
    }
}
