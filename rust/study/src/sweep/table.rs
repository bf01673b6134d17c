//! results.csv: a row for each run, and a column for each setting, label and figure.

use netcod_input::table::text_cell;
use netcod_input::{Error, Result};
use netcod_report::sweep_folder::run_folder;
use netcod_sim::results::Summary;
use serde_json::Value;

use super::outcome::Outcome;
use super::plan::{Row, SETTINGS, SweepPlan};

/// The table's name in a sweep's folder.
pub const FILE: &str = "results.csv";

type Cells = Vec<(String, String)>;

pub fn to_csv(plan: &SweepPlan, outcomes: &[Outcome]) -> Result<Vec<u8>> {
    let rows = || {
        let pairs = plan.rows.iter().zip(outcomes);
        pairs.map(|(row, outcome)| cells(row, &plan.jobs[row.job].key.id, outcome))
    };
    // Runs may differ in their labels and figures, so each group's columns are those of any run.
    let mut groups: [Vec<String>; 3] = Default::default();
    for row in rows() {
        for (columns, cells) in groups.iter_mut().zip(row?) {
            for (column, _) in cells {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
        }
    }
    let columns = groups.concat();
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = columns.iter().map(|column| text_cell(column));
    writer.write_record(header).map_err(Error::failure)?;
    for row in rows() {
        let row = row?.concat();
        let cell = |column| row.iter().find(|(own, _)| own == column);
        let cells = columns
            .iter()
            .map(|column| cell(column).map_or("", |(_, cell)| cell));
        writer.write_record(cells).map_err(Error::failure)?;
    }
    writer.into_inner().map_err(Error::failure)
}

/// What was run, what came of it, and where it is.
fn cells(row: &Row, id: &str, outcome: &Outcome) -> Result<[Cells; 3]> {
    let settings = SETTINGS.iter().zip(&row.settings);
    let mut given: Cells = settings
        .map(|((column, _), value)| (column.to_string(), cell(value)))
        .collect();
    for (key, value) in &row.labels {
        // Two scenario files may bear one name, so the name as run does not tell them apart.
        let column = if key == "scenario" {
            "scenario_file"
        } else {
            key
        };
        if !is_setting(column) {
            given.push((column.to_owned(), cell(value)));
        }
    }
    let (status, figures) = match &outcome.summary {
        Ok(summary) => ("done", figures(summary)?),
        Err(_) => ("failed", Vec::new()),
    };
    let whereabouts = vec![
        ("status".to_owned(), status.to_owned()),
        ("folder".to_owned(), run_folder(id)),
        ("format".to_owned(), Summary::FORMAT.to_string()),
    ];
    Ok([given, figures, whereabouts])
}

/// The figures of summary.json, digit for digit. An absent one is empty.
fn figures(summary: &Summary) -> Result<Cells> {
    let fields = serde_json::to_value(summary).map_err(Error::failure)?;
    let shown = |value: &Value, is_present| match is_present && value.is_number() {
        true => value.to_string(),
        false => String::new(),
    };
    let mut cells = Vec::new();
    for (key, value) in fields.as_object().into_iter().flatten() {
        match (key.as_str(), value) {
            ("format" | "absent" | "limits", _) | (_, Value::String(_)) => {}
            _ if is_setting(key) => {}
            ("representation_share", Value::Object(shares)) => {
                let is_present = summary.shares().is_some();
                let part = |(name, share)| (format!("share_{name}"), shown(share, is_present));
                cells.extend(shares.iter().map(part));
            }
            _ => cells.push((key.clone(), shown(value, summary.figure(key).is_some()))),
        }
    }
    Ok(cells)
}

fn is_setting(column: &str) -> bool {
    SETTINGS.iter().any(|(own, _)| *own == column)
}

/// A number stays a number, even with a sign; all else stays text.
fn cell(value: &str) -> String {
    match value.parse::<f64>() {
        Ok(number) if number.is_finite() => value.to_owned(),
        _ => text_cell(value),
    }
}
