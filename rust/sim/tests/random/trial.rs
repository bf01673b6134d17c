//! Runs a case in each of the ways that the rules compare.

use std::path::Path;

use netcod_core::registry::Registry;
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};
use netcod_sim::{Experiment, Partition, Scenario, engine};

use crate::case::Case;
use crate::folder::Folder;
use crate::{paths, text};

/// How long a run is given if its jobs have not ended in its own duration.
pub const LONG_SECONDS: usize = 120;

#[derive(Clone)]
pub struct Trial {
    pub case: Case,
    pub result: Folder,
    /// On up to three threads, if the case can use more than one.
    pub threaded: Option<Folder>,
    /// With coefficients in place of real payloads, or the reverse.
    pub other_payload: Folder,
    /// From the scenario that `result` stores.
    pub repeated: Folder,
    /// With no warm-up, so that its tables count every packet.
    pub whole: Folder,
    /// The same, but prolonged if its jobs could all end and have not.
    pub prolonged: Folder,
}

#[derive(Debug)]
pub enum NoTrial {
    /// netcod does not take this mix, and says why.
    Refused(Error),
    Failed(Error),
}

impl Trial {
    pub fn run(case: &Case) -> Result<Self, NoTrial> {
        let scratch = tempfile::tempdir().unwrap();
        let scratch = scratch.path();
        let experiment = open(&text::write(case, scratch)).map_err(refused_or_failed)?;
        let result = run(&experiment, Partition::default(), &scratch.join("result"));
        let result = result.map_err(|error| match error.message() {
            // Only the run itself can find that a sequential trace is shorter than the warm-up.
            message if message.contains("ended within its warm-up") => NoTrial::Refused(error),
            _ => NoTrial::Failed(error),
        })?;
        Self::rerun(case, &experiment, result, scratch).map_err(NoTrial::Failed)
    }

    fn rerun(case: &Case, experiment: &Experiment, result: Folder, scratch: &Path) -> Result<Self> {
        let out = scratch.join("again");
        let run_file = |path: &Path| run(&open(path)?, Partition::default(), &out);
        let run_case = |case: Case| run_file(&text::write(&case, scratch));

        let (partition, _) = Partition::asked(experiment, 3);
        let threaded = (partition.parts() > 1).then(|| run(experiment, partition, &out));
        let other_payload = match case.key("payload") {
            Some("coefficients") => "real",
            _ => "coefficients",
        };
        let without_warmup = case.clone().without("warmup");
        let whole = match case.key("warmup") {
            Some(_) => run_case(without_warmup.clone())?,
            None => result.clone(),
        };
        let can_end = !case.is_endless() && paths::every_client_has_one(case, &whole);
        let prolonged = match can_end && whole.count("jobs_unfinished") > 0.0 {
            true => {
                let quick = without_warmup
                    .with("payload", "coefficients")
                    .without("output.traces");
                run_case(quick.with("duration", &LONG_SECONDS.to_string()))?
            }
            false => whole.clone(),
        };
        Ok(Self {
            case: case.clone(),
            result,
            threaded: threaded.transpose()?,
            other_payload: run_case(case.clone().with("payload", other_payload))?,
            repeated: run_file(&scratch.join("result/scenario.toml"))?,
            whole,
            prolonged,
        })
    }
}

fn refused_or_failed(error: Error) -> NoTrial {
    const BAD_INPUT: u8 = 2;
    match error.exit_code() {
        BAD_INPUT => NoTrial::Refused(error),
        _ => NoTrial::Failed(error),
    }
}

pub fn open(scenario: &Path) -> Result<Experiment> {
    Experiment::new(&Scenario::open(scenario)?, &Registry::builtin())
}

fn run(experiment: &Experiment, partition: Partition, out: &Path) -> Result<Folder> {
    let folder = Some(ResultDir::create(out)?);
    engine::run_in_parts(experiment, folder, &partition, &mut |_| ())?;
    Ok(Folder::read(out))
}
