//! The rows of the formats that are tables of numbers, as their generators and spreadsheets save them.

use crate::{Error, Result, Text, quote, units};

/// More than any of these formats has.
const MOST_CELLS: usize = 16;

/// Whether a spreadsheet may have put `c` around what a line holds.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

/// `text` without the quotation marks and empty cells around it.
pub(super) fn unpadded(text: &str) -> &str {
    text.trim_matches(is_padding)
}

/// The lines that hold more than a comment and empty cells, each with its number.
pub(super) fn filled(text: &Text) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines()
        .map(|(number, line)| (number, line.split('#').next().unwrap_or(line).trim()))
        .filter(|(_, line)| !unpadded(line).is_empty())
}

/// The cells of a row that starts with a whole number. What follows that number separates them all.
pub(super) fn cells(line: &str) -> Option<Vec<&str>> {
    let line = line.trim_start_matches(|c| c != '"' && is_padding(c));
    let first = line.trim_start_matches('"');
    let rest = first.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == first.len() {
        return None;
    }
    let rest = rest.trim_start_matches('"');
    let mark = rest
        .trim_start()
        .chars()
        .next()
        .filter(|c| matches!(c, ',' | ';' | '|'));
    if mark.is_none() && rest.starts_with(|c: char| !c.is_whitespace()) {
        return None;
    }
    let line = line.trim_end_matches(is_padding);
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        mark.map_or(c.is_whitespace(), |mark| c == mark && !is_quoted)
    };
    // An empty cell keeps its place, unless spaces or tabs only line the columns up.
    let cells = line
        .split(separates)
        .filter(|cell| mark.is_some() || !cell.is_empty());
    Some(cells.map(unpadded).take(MOST_CELLS).collect())
}

/// A node's x and y.
pub(super) fn position(x: &str, y: &str) -> Result<(f64, f64)> {
    let number = |cell| units::parse_number(cell).map_err(|error| error.about("position"));
    Ok((number(x)?, number(y)?))
}

pub(super) fn not_of_the_form(line: &str, form: &str) -> Error {
    Error::new(format!("{} is not of the form \"{form}\"", quote(line)))
        .help("mend the line, or put # before it")
}
