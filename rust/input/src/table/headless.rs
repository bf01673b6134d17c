//! Tables that have no header, or none that we know. Their shape is that of their rows.

use super::records::{Cells, NONE, Records, SPACES};
use super::{TITLE_LINES, Table, lines};
use crate::Text;

/// So many lines decide the shape.
const SAMPLE: usize = 3 * TITLE_LINES;
/// Rows with decimal commas split at those too, so the comma comes after the separators that allow them.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', SPACES];

impl<'a> Table<'a> {
    /// Names the columns by their numbers, from 1. Lines above the rows that lack their shape are
    /// left out; the number of the last is given too, unless all are comments.
    pub(crate) fn without_header(text: &'a Text) -> (Self, Option<usize>) {
        let is_comment = |line: &str| line.trim_start().starts_with('#');
        let sample: Vec<_> = lines(text)
            .filter(|line| !is_comment(line.1))
            .take(SAMPLE)
            .collect();
        // Titles may fill the first third.
        let body = || sample[sample.len().div_ceil(3).min(sample.len().saturating_sub(1))..].iter();
        let has = |separator| move |line: &(_, &str, _)| split(line.1, separator).len() > 1;
        let is_spaced = body().all(has(SPACES)) && !body().any(|line| line.1.contains(", "));
        let mut separators = SEPARATORS
            .into_iter()
            .filter(|&it| it != b',' || !is_spaced);
        let separator = separators.find(|&it| body().all(has(it))).unwrap_or(NONE);
        let rows: Vec<Cells> = body().map(|line| split(line.1, separator)).collect();
        let width = rows.iter().map(|cells| cells.len()).max().unwrap_or(1);
        let is_numeric = |cells: &Cells, column: usize| {
            cells
                .get(column)
                .is_some_and(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        };
        // A few ids that happen to start with digits prove nothing.
        let is_evidence = |&column: &usize| {
            let is_plain = |cells: &Cells| !cells[column].contains(char::is_alphabetic);
            rows.iter()
                .all(|cells| is_numeric(cells, column) && is_plain(cells))
        };
        let numeric: Vec<usize> = (0..width).filter(is_evidence).collect();
        let fits = |line: &&(_, &str, _)| {
            let cells = split(line.1, separator);
            (cells.len() > 1 || width == 1)
                && numeric.iter().all(|&column| is_numeric(&cells, column))
        };
        let (number, start) = sample
            .iter()
            .find(fits)
            .map_or((1, 0), |line| (line.0, line.2.start));
        let columns = (1..=width).map(|column| column.to_string()).collect();
        let mut table = Self::at(text, start, number - 1, separator, columns);
        table.has_header = false;
        (
            table,
            sample
                .iter()
                .map(|line| line.0)
                .rfind(|&line| line < number),
        )
    }
}

/// Without the empty cells that a spreadsheet leaves at the end.
fn split(line: &str, separator: u8) -> Cells<'_> {
    let record = Records::new(line, separator, 1).next();
    let mut cells = record
        .and_then(Result::ok)
        .map(|(_, cells)| cells)
        .unwrap_or_default();
    while cells.last().is_some_and(|cell| cell.is_empty()) {
        cells.pop();
    }
    cells
}
