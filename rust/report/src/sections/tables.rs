//! Every setting's figures, as a table and as CSV.

use netcod_input::Result;
use netcod_input::table::text_cell;

use crate::measured::{Group, representations};
use crate::metric::{ALL, HEADLINE, STALLED};
use crate::text::to_csv;
use crate::{Page, Sample, Table, number};

/// More settings than this get a row each, not a column.
const MOST_COLUMNS: usize = 5;
/// Rows that a page shows. Its CSV has all.
pub const MOST_ROWS: usize = 200;
const MEANS: &str = "figures/table-means.csv";

/// Each quantity's label and values.
fn quantities(group: &Group, representations: &[&str]) -> Vec<(String, Sample)> {
    let metrics = ALL
        .iter()
        .map(|metric| (metric.label(), group.sample(metric)));
    let shares = representations
        .iter()
        .map(|name| (format!("Segments at {name} (%)"), group.share(name)));
    metrics.chain(shares).collect()
}

/// A count stays whole: 35 stalls, not 35.0.
fn cell(sample: &Sample) -> String {
    match sample.estimate() {
        Some(one) if one.margin.is_none() && one.mean.fract() == 0.0 => number::short(one.mean),
        _ => sample.to_string(),
    }
}

/// The headline values that the group has, with their labels.
pub fn tiles(group: &Group) -> impl Iterator<Item = (String, String)> {
    let samples = HEADLINE
        .iter()
        .chain([&STALLED])
        .map(|metric| (metric.label(), group.sample(metric)));
    samples.filter_map(|(label, sample)| sample.estimate().map(|_| (label, cell(&sample))))
}

/// Adds the table of results, and gives it.
pub fn results(page: &mut Page, groups: &[Group]) -> Result<Table> {
    let representations = representations(groups);
    let all: Vec<_> = groups
        .iter()
        .map(|group| quantities(group, &representations))
        .collect();
    let seeds = |group: &Group| {
        group
            .runs
            .iter()
            .filter(|run| !run.totals.values.is_empty())
            .count()
            .to_string()
    };
    let mut table;
    if groups.len() <= MOST_COLUMNS {
        table = Table::new(
            "",
            [""].into_iter()
                .chain(groups.iter().map(|group| &*group.name)),
        );
        for (place, (label, _)) in all.first().into_iter().flatten().enumerate() {
            let samples = || all.iter().map(|own| &own[place].1);
            if samples().any(|sample| sample.estimate().is_some()) {
                table.row([label.clone()].into_iter().chain(samples().map(cell)));
            }
        }
        table.row(
            ["Seeds".to_owned()]
                .into_iter()
                .chain(groups.iter().map(seeds)),
        );
    } else {
        let header = ["Setting".to_owned(), "Seeds".to_owned()].into_iter();
        table = Table::new(
            "",
            header.chain(HEADLINE.iter().map(|metric| metric.label())),
        );
        for group in groups.iter().take(MOST_ROWS) {
            let cells = HEADLINE.iter().map(|metric| cell(&group.sample(metric)));
            table.row([group.name.clone(), seeds(group)].into_iter().chain(cells));
        }
    }
    let rows = groups.iter().zip(&all).flat_map(|(group, own)| {
        own.iter()
            .filter_map(|(label, sample)| csv_row(&[&group.name, label], sample))
    });
    let csv = to_csv(
        [csv_header(&["setting", "quantity"])]
            .into_iter()
            .chain(rows),
    )?;
    page.table(table.clone())
        .link(MEANS, link_text("Every quantity", groups.len()), csv);
    Ok(table)
}

pub fn link_text(what: &str, rows: usize) -> String {
    match rows > MOST_ROWS {
        true => format!("The first {MOST_ROWS} of {rows} rows are shown. All of them, as CSV"),
        false => format!("{what}, as CSV"),
    }
}

pub fn csv_header(names: &[&str]) -> Vec<String> {
    let columns = names
        .iter()
        .chain(&["mean", "ci95_low", "ci95_high", "seeds"]);
    columns.map(|&name| name.to_owned()).collect()
}

pub fn csv_row(names: &[&str], sample: &Sample) -> Option<Vec<String>> {
    let names = names.iter().map(|name| text_cell(name));
    Some(names.chain(sample.estimate()?.cells()).collect())
}
