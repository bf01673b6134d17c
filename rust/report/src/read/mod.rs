//! Finds the runs and traces in a folder. A damaged file costs a warning, and only what it held.

mod media;
mod run;
mod settings;
mod traces;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use netcod_input::{Error, Result, Topology};

pub use self::run::{details, topology};
use super::measured::{Group, Labels, Run, describe};
use crate::Damage;
use crate::sweep_folder::{Index, SweepFolder};

/// How far below the folder runs and traces are looked for.
const DEPTH: usize = 6;

/// Our runs in `dir`, then the traces in it and in `traces`.
pub fn groups(
    dir: &Path,
    traces: &[PathBuf],
    topology: Option<&Topology>,
    damage: &mut Damage,
) -> Result<Vec<Group>> {
    fs::read_dir(dir).map_err(|error| Error::new(Error::io("open", dir, error).message()))?;
    let (mut folders, mut files) = (Vec::new(), Vec::new());
    walk(dir, DEPTH, &mut folders, &mut files, damage);
    let listed = match dir.join(Index::FILE).exists() {
        true => {
            Index::refuse_newer(dir)?;
            damage.note(Index::read(dir))
        }
        false => None,
    };
    note_unfinished(dir, &folders, listed.as_ref(), damage);
    let mut groups = match listed {
        Some(index) => of_sweep(dir, index, damage),
        None => of_folders(&folders, damage),
    };

    files.retain(|file| !run::is_own_trace(file));
    let mut found: Vec<_> = files
        .iter()
        .filter_map(|file| traces::identify(dir, file))
        .collect();
    for given in traces {
        found.extend(named_traces(given, damage)?);
    }
    groups.extend(traces::groups(found, topology, damage));
    Ok(groups)
}

/// Warns of each sweep, in `dir` or around its `runs`, that was stopped or is still going. Runs that
/// `index` lists get a warning of their own.
fn note_unfinished(dir: &Path, runs: &[PathBuf], index: Option<&Index>, damage: &mut Damage) {
    let entries = index.iter().flat_map(|index| &index.runs);
    let listed: BTreeSet<_> = entries.map(|entry| dir.join(&entry.folder)).collect();
    let around = runs.iter().filter_map(|run| run.ancestors().nth(2));
    let sweeps = around.filter(|sweep| sweep.starts_with(dir)).chain([dir]);
    for sweep in BTreeSet::from_iter(sweeps) {
        let unfinished = SweepFolder::new(sweep).unfinished();
        let count = match unfinished
            .iter()
            .filter(|run| !listed.contains(*run))
            .count()
        {
            0 => continue,
            1 => "1 run in pending/ has".to_owned(),
            count => format!("{count} runs in pending/ have"),
        };
        let message = format!(
            "{count} not finished, so settings or seeds may be missing; the sweep's command goes on from there"
        );
        damage.0.push(Error::new(message).in_file(sweep));
    }
}

fn named_traces(given: &Path, damage: &mut Damage) -> Result<Vec<traces::File>> {
    let mut files = Vec::new();
    match fs::metadata(given) {
        Ok(found) if found.is_dir() => walk(given, DEPTH, &mut Vec::new(), &mut files, damage),
        Ok(_) => files.push(given.to_owned()),
        Err(error) => return Err(Error::new(Error::io("open", given, error).message())),
    }
    let root = given.parent().unwrap_or(given);
    let found: Vec<_> = files
        .iter()
        .filter_map(|file| traces::identify(root, file))
        .collect();
    if found.is_empty() {
        let error = Error::new(format!("{} holds no DASH or rate trace", given.display()));
        return Err(error.help(traces::HOW_KNOWN));
    }
    Ok(found)
}

/// Lists the runs' folders and all plain files, in the order of their names. A link to a folder is
/// followed only to a run, so that no walk goes round in circles.
fn walk(
    dir: &Path,
    depth: usize,
    runs: &mut Vec<PathBuf>,
    files: &mut Vec<PathBuf>,
    damage: &mut Damage,
) {
    if run::is_run(dir) {
        runs.push(dir.to_owned());
    }
    let entries = fs::read_dir(dir).map_err(|error| Error::io("open", dir, error));
    let entries = damage.note(entries).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths {
        if path.is_file() {
            files.push(path);
        } else if path.is_dir() && depth > 0 && (!path.is_symlink() || run::is_run(&path)) {
            let depth = if path.is_symlink() { 0 } else { depth - 1 };
            walk(&path, depth, runs, files, damage);
        }
    }
}

fn of_sweep(dir: &Path, index: Index, damage: &mut Damage) -> Vec<Group> {
    let mut runs = Vec::new();
    for entry in index.runs {
        let folder = dir.join(&entry.folder);
        let name = name(&entry.labels);
        if entry.failed {
            let message = format!("the run of {name} with seed {} failed", entry.seed);
            damage
                .0
                .push(Error::new(message).in_file(dir.join(Index::FILE)));
        } else if let Some((mut run, description)) = run::read(&folder, damage) {
            run.seed = entry.seed;
            runs.push((entry.labels, run, description));
        }
    }
    gather(runs)
}

fn of_folders(folders: &[PathBuf], damage: &mut Damage) -> Vec<Group> {
    let read = folders
        .iter()
        .filter_map(|folder| run::read(folder, damage));
    let (runs, descriptions): (Vec<Run>, Vec<String>) = read.unzip();
    let labels = settings::labels(&runs, damage);
    let runs = labels.into_iter().zip(runs).zip(descriptions);
    gather(runs.map(|((labels, run), description)| (labels, run, description)))
}

fn name(labels: &Labels) -> String {
    describe(
        labels
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str())),
    )
}

/// Puts runs with the same labels together. A seed counts once, since it gives the same result again.
fn gather(runs: impl IntoIterator<Item = (Labels, Run, String)>) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), BTreeMap::new());
    for (labels, run, description) in runs {
        let place = *places.entry(labels.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Group {
                name: if labels.is_empty() {
                    "netcod".to_owned()
                } else {
                    name(&labels)
                },
                labels,
                is_trace: false,
                description,
                runs: Vec::new(),
            });
        }
        let runs = &mut groups[place].runs;
        if let Err(at) = runs.binary_search_by_key(&run.seed, |other| other.seed) {
            runs.insert(at, run);
        }
    }
    groups
}
