//! Published experiments, run again: one module for each paper, and one line in `PAPERS`.

mod ccp;
mod coding_gain;
mod nccm;
mod options;
mod popnetcod;
mod upstream;
mod variants;

use netcod_input::output::ResultDir;
use netcod_input::{Error, Result, quote};
use netcod_report::Page;

pub use self::options::Options;
use crate::Context;

/// The file that marks a folder as written by `netcod reproduce`.
pub const RECORD: &str = "reproduce.json";

/// Each name that `netcod reproduce` takes.
#[rustfmt::skip]
const PAPERS: &[Paper] = &[
    Paper { name: "popnetcod", run: popnetcod::run },
    Paper { name: "upstream", run: upstream::run },
    Paper { name: "ccp", run: ccp::run },
    Paper { name: "nccm", run: nccm::run },
    Paper { name: "coding-gain", run: coding_gain::run },
];

/// One published experiment.
pub struct Paper {
    name: &'static str,
    run: fn(&Options, Context) -> Result<Page>,
}

impl Paper {
    /// The experiment of this name, in upper or lower case.
    pub fn find(name: &str) -> Result<&'static Self> {
        let found = PAPERS
            .iter()
            .find(|paper| paper.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let error = Error::new(format!("there is no experiment {}", quote(name)));
            error.suggest(name, PAPERS.iter().map(|paper| paper.name))
        })
    }

    /// Runs the experiment, and stores its page and its [`RECORD`] in `options.out`.
    pub fn reproduce(&self, options: &Options, context: Context) -> Result<Page> {
        let out = ResultDir::create(&options.out)?;
        out.reserve([Page::FILE, Page::CLAIMS, RECORD])?;

        let mut page = (self.run)(options, context)?;
        if let Some(notice) = options.notice() {
            page.notice(notice);
        }
        page.write(&out)?;
        let record = serde_json::json!({
            "format": 1,
            "name": self.name,
            "seeds": options.seeds,
            "set": options.settings_as_given(),
            "topology": options.topology,
            "journal_topology": options.journal_topology,
        });
        out.write(RECORD, format!("{record:#}\n"))?;
        out.commit()?;
        Ok(page)
    }
}
