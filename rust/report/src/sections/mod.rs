//! Lays out the page of `netcod report`.

mod detail;
mod grid;
mod sweep;
mod tables;

use std::path::{Path, PathBuf};

use netcod_input::{Error, Result, Topology};

use self::grid::Grid;
use super::measured::{Group, distinct};
use super::{Damage, Page, Table, read};

/// More lines than this cannot be told apart in one plot.
const MOST_LINES: usize = 8;
/// Faults that the page spells out.
const MOST_NOTICES: usize = 20;

/// The page for a folder, and its headline figures.
pub fn report(
    dir: &Path,
    traces: &[PathBuf],
    topology: Option<&Topology>,
    damage: &mut Damage,
) -> Result<(Page, Table)> {
    let mut groups = read::groups(dir, traces, topology, damage)?;
    let (ours, theirs) = groups.split_at(groups.partition_point(|group| !group.is_trace));
    let mut page = Page::new(title(ours, theirs));
    page.paragraph(introduction(ours, theirs));
    if let [group] = &groups[..] {
        page.tiles(tables::tiles(group));
    }
    page.heading("Results");
    let headline = tables::results(&mut page, &groups)?;
    limits(&mut page, ours);
    let grid = Grid::new(ours);
    if ours.len() > 1 {
        sweep::add(&mut page, &grid)?;
    }

    let mut shown: Vec<(usize, String)> = match groups.len() <= MOST_LINES {
        true => ours
            .iter()
            .map(|group| group.name.clone())
            .enumerate()
            .collect(),
        false => grid.last_point(),
    };
    shown.truncate(MOST_LINES - theirs.len().min(MOST_LINES / 2));
    let traced = theirs.iter().map(|group| group.name.clone());
    shown.extend((ours.len()..).zip(traced).take(MOST_LINES - shown.len()));
    if shown.len() < groups.len() {
        let point = ours
            .last()
            .map(|group| grid.point(group))
            .filter(|point| !point.is_empty());
        let point = point
            .map(|point| format!(", with {point}"))
            .unwrap_or_default();
        let (count, all) = (shown.len(), groups.len());
        page.paragraph(format!(
            "From here on, the page shows {count} of the {all} settings{point}."
        ));
    }
    for (place, name) in &shown {
        let group = &mut groups[*place];
        group.name.clone_from(name);
        for run in group.runs.iter_mut().filter(|_| !group.is_trace) {
            run.details = read::details(run, damage);
        }
    }
    let runs = || groups.iter().flat_map(|group| &group.runs);
    if runs().all(|run| run.totals.values.is_empty() && run.details.timelines.is_empty()) {
        let error = Error::new(format!(
            "{} holds no results that can be read",
            dir.display()
        ));
        return Err(
            error.help("name the folder of a run or a sweep, or one that holds runs or traces")
        );
    }
    let shown: Vec<&Group> = shown.into_iter().map(|(place, _)| &groups[place]).collect();
    detail::add(&mut page, &shown, topology, damage);
    notices(&mut page, dir, damage);
    Ok((page, headline))
}

fn title(ours: &[Group], theirs: &[Group]) -> String {
    let scenarios = ours
        .iter()
        .filter_map(|group| Some(group.description.rsplit_once(": ")?.0));
    let scenario = match distinct(scenarios)[..] {
        [name] => name,
        _ => "Results",
    };
    match (ours.len(), theirs.len()) {
        (0, _) => "Traces".to_owned(),
        (1, 0) => scenario.to_owned(),
        (settings, 0) => format!("{scenario}: {settings} settings compared"),
        _ => format!("{scenario}, beside earlier traces"),
    }
}

fn introduction(ours: &[Group], theirs: &[Group]) -> String {
    let runs: usize = ours.iter().map(|group| group.runs.len()).sum();
    let mut text = match ours.first().filter(|first| !first.description.is_empty()) {
        None => String::new(),
        Some(first) if runs == 1 => format!(
            "{}. One seed gives no confidence intervals. ",
            first.description
        ),
        Some(first) => format!(
            "{runs} runs. Each value is a mean over seeds, with its 95% confidence interval if there are \
             two or more. The first run is {}. ",
            first.description
        ),
    };
    if !theirs.is_empty() {
        text += "Traces are summed up by the same definitions as runs, but a DASH trace lists only the \
                 segments that were played, while a run counts all that were delivered.";
    }
    text
}

/// Says what limited each setting, in the words of its first run that had a limit.
fn limits(page: &mut Page, groups: &[Group]) {
    let mut table = Table::new("", ["setting", "runs", "limited by"]);
    let mut is_needed = false;
    for group in groups {
        let limited = group
            .runs
            .iter()
            .filter(|run| !run.totals.limits.is_empty());
        let runs = format!("{} of {}", limited.clone().count(), group.runs.len());
        for limit in limited.take(1).flat_map(|run| &run.totals.limits) {
            table.row([&group.name, &runs, limit]);
            is_needed = true;
        }
    }
    if is_needed {
        page.heading("What limited the runs").table(table);
    }
}

fn notices(page: &mut Page, dir: &Path, damage: &Damage) {
    // A page is passed around, so it names files from its own folder.
    let folder = dir.join("").display().to_string();
    let line = |error: &Error| {
        let message = error.message().replacen(&format!(" {folder}"), " ", 1);
        let file = error
            .file()
            .map(|file| file.strip_prefix(dir).unwrap_or(file).display());
        match (file, error.line()) {
            (Some(file), Some(line)) => format!("{file}:{line}: {message}"),
            (Some(file), None) => format!("{file}: {message}"),
            (None, _) => message,
        }
    };
    let mut lines: Vec<String> = damage.0.iter().take(MOST_NOTICES).map(line).collect();
    if damage.0.len() > lines.len() {
        lines.push(format!("and {} more", damage.0.len() - lines.len()));
    }
    if !lines.is_empty() {
        page.notice(format!(
            "This report leaves out what could not be read.\n{}",
            lines.join("\n")
        ));
    }
}
