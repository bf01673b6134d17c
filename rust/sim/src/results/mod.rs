//! A run's results, and the files that hold them.

mod absent;
mod added;
mod display;
mod median;
mod migrate;
mod rows;
mod summary;
mod version;

use std::path::Path;

use netcod_input::output::ResultDir;
use netcod_input::table::Table;
use netcod_input::{Error, Result, text};

pub(crate) use self::absent::Absent;
pub use self::added::Added;
pub(crate) use self::median::RoundedMedian;
#[doc(hidden)]
pub use self::median::median;
pub use self::rows::{ClientRow, LinkRow, RouterRow, SecondRow, SegmentRow};
use self::rows::{Row, share_column};
pub use self::summary::Summary;
pub(crate) use self::version::Version;

const SUMMARY: &str = "summary.json";
const ROUTERS: &str = "routers.csv";
const CLIENTS: &str = "clients.csv";
const SECONDS: &str = "seconds.csv";
const LINKS: &str = "links.csv";

/// All that a run measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// summary.json.
    pub summary: Summary,
    /// routers.csv.
    pub routers: Vec<RouterRow>,
    /// clients.csv.
    pub clients: Vec<ClientRow>,
    /// seconds.csv.
    pub seconds: Vec<SecondRow>,
    /// links.csv.
    pub links: Vec<LinkRow>,
    /// segments.csv, if `output.segments` asked for it.
    pub segments: Option<Vec<SegmentRow>>,
}

impl Results {
    pub(crate) const FILES: [&str; 5] = [SUMMARY, ROUTERS, CLIENTS, SECONDS, LINKS];
    pub(crate) const SEGMENTS: &str = "segments.csv";

    /// Reads a run's folder. Fails on the first damaged file.
    pub fn read(dir: impl AsRef<Path>) -> Result<Self> {
        let (results, damage) = Self::salvage(dir)?;
        damage.into_iter().next().map_or(Ok(results), Err)
    }

    /// Reads a run's folder, leaving a damaged table empty and giving its error beside the rest.
    /// Fails only if summary.json cannot be read.
    pub fn salvage(dir: impl AsRef<Path>) -> Result<(Self, Vec<Error>)> {
        let dir = dir.as_ref();
        let summary = Summary::read(dir)?;
        let names: Vec<String> = summary
            .representation_share
            .iter()
            .map(|(name, _)| name.clone())
            .collect();
        let mut damage = Vec::new();
        let segments = Some(dir.join(Self::SEGMENTS)).filter(|path| path.exists());
        let results = Self {
            segments: segments.map(|path| salvage_rows(&path, &names, &mut damage)),
            routers: salvage_rows(&dir.join(ROUTERS), &names, &mut damage),
            clients: salvage_rows(&dir.join(CLIENTS), &names, &mut damage),
            seconds: salvage_rows(&dir.join(SECONDS), &names, &mut damage),
            links: salvage_rows(&dir.join(LINKS), &names, &mut damage),
            summary,
        };
        Ok((results, damage))
    }

    pub(crate) fn write(&self, out: &ResultDir) -> Result<()> {
        out.write(ROUTERS, self.to_csv(&self.routers)?)?;
        out.write(CLIENTS, self.to_csv(&self.clients)?)?;
        out.write(SECONDS, self.to_csv(&self.seconds)?)?;
        out.write(LINKS, self.to_csv(&self.links)?)?;
        if let Some(segments) = &self.segments {
            out.write(Self::SEGMENTS, self.to_csv(segments)?)?;
        }
        out.write(
            SUMMARY,
            serde_json::to_string_pretty(&self.summary).map_err(Error::failure)? + "\n",
        )
    }

    fn to_csv<R: Row>(&self, rows: &[R]) -> Result<Vec<u8>> {
        let shares = self
            .summary
            .representation_share
            .iter()
            .filter(|_| R::HAS_SHARES);
        let fixed = R::COLUMNS.iter().map(|&column| column.to_owned());
        let header = fixed
            .chain(shares.map(|(name, _)| share_column(name)))
            .chain(R::ADDED_COLUMNS.iter().map(|&column| column.to_owned()))
            .collect();
        let mut writer = csv::Writer::from_writer(Vec::new());
        for cells in [header].into_iter().chain(rows.iter().map(R::cells)) {
            writer.write_record(cells).map_err(Error::failure)?;
        }
        writer.into_inner().map_err(Error::failure)
    }
}

impl Summary {
    /// Fails if any segment was decoded wrongly, since no figure of such a run can be trusted.
    pub fn check_integrity(&self) -> Result<()> {
        match self.segments_corrupt {
            0 => Ok(()),
            corrupt => Err(Error::failure(format!(
                "{corrupt} segments did not match the source's hash"
            ))),
        }
    }

    /// Reads summary.json in a run's folder.
    pub fn read(dir: impl AsRef<Path>) -> Result<Self> {
        #[derive(serde::Deserialize)]
        struct Header {
            format: u64,
        }
        let text = text::read(dir.as_ref().join(SUMMARY))?;
        text::check_nesting(&text)?;
        let damaged = |error: serde_json::Error| {
            text.locate(
                error.line(),
                Error::new(format!("the summary is damaged: {error}")),
            )
        };
        let Header { format } = serde_json::from_str(text.as_str()).map_err(damaged)?;
        if format > Self::FORMAT.into() {
            let message = format!(
                "these results have format {format}; this netcod reads {}",
                Self::FORMAT
            );
            return Err(Error::new(message)
                .in_file(text.path())
                .help("use a newer netcod"));
        }
        let summary: Self = serde_json::from_str(text.as_str()).map_err(damaged)?;
        Ok(summary.migrate(dir.as_ref()))
    }
}

fn salvage_rows<R: Row>(
    path: &Path,
    representations: &[String],
    damage: &mut Vec<Error>,
) -> Vec<R> {
    let read = || {
        let text = text::read(path)?;
        let table = Table::new(&text, R::COLUMNS)?.verbatim();
        table
            .rows()
            .map(|row| R::read(&row?, representations))
            .collect::<Result<Vec<R>>>()
    };
    read().unwrap_or_else(|error| {
        damage.push(error);
        Vec::new()
    })
}
