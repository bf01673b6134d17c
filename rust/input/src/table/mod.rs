//! Tables as spreadsheets and people save them.
//!
//! ```
//! use netcod_input::{Text, table::Table};
//!
//! let text = Text::from_str("trace.csv", "Monday's requests\n\nTime;Client\n0,5;Zürich\n");
//! let table = Table::new(&text, &["time", "client"])?;
//! for row in table.rows() {
//!     let row = row?;
//!     assert_eq!((row.line(), row.number("time")?, row.text("client")?), (4, 0.5, "Zürich"));
//! }
//! # Ok::<(), netcod_input::Error>(())
//! ```

mod records;

use std::sync::OnceLock;
use std::time::Duration;

use csv::StringRecord;
use records::{Records, SPACES, trim};

use crate::units::{self, Decimal, Notation};
use crate::{Error, Result, Text, limits, quote};

const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', SPACES];
/// How many lines of text may stand above the header.
const TITLE_LINES: usize = 100;
/// A longer line is not a header.
const HEADER_BYTES: usize = 1 << 17;

/// A table whose header has been found. Its rows are read one at a time.
#[derive(Debug)]
pub struct Table<'a> {
    text: &'a Text,
    /// The text below the header.
    body: &'a str,
    header_line: usize,
    separator: u8,
    columns: Vec<String>,
    /// Each column's notation, worked out when a cell such as `1,500` first needs it.
    notations: Vec<OnceLock<Notation>>,
    /// Set by [`Self::verbatim`].
    is_verbatim: bool,
}

impl<'a> Table<'a> {
    /// Finds the header: the first line that names all the `required` columns, in any order.
    ///
    /// Names are compared without regard to letter case, spaces, `_` and `-`.
    pub fn new(text: &'a Text, required: &[&str]) -> Result<Self> {
        let mut offset = 0;
        let lines = (1..)
            .zip(text.as_str().split_inclusive('\n'))
            .map(|(number, line)| {
                offset += line.len();
                (number, line.trim_end(), offset)
            });
        let mut nearest: Option<(usize, Self)> = None;
        // The first line that may be the header, but is over a limit.
        let mut too_large = None;
        for (header_line, line, end) in lines
            .filter(|(_, line, _)| !line.is_empty())
            .take(TITLE_LINES + 1)
        {
            if let Err(error) = limits::check("bytes in the header", line.len(), HEADER_BYTES) {
                too_large.get_or_insert(text.locate(header_line, error));
                continue;
            }
            let line = line.trim_start_matches(' ').trim_start_matches('#');
            // A header of one column has no separator, and takes the comma.
            for separator in SEPARATORS
                .into_iter()
                .filter(|separator| *separator == b',' || line.as_bytes().contains(separator))
            {
                let cells = match Records::new(line, separator, header_line).next() {
                    Some(Ok((_, cells))) => cells,
                    Some(Err(error)) => {
                        too_large.get_or_insert(error.in_file(text.path()));
                        continue;
                    }
                    None => continue,
                };
                let columns: Vec<_> = cells.iter().map(|cell| trim(cell).to_owned()).collect();
                let notations = vec![OnceLock::new(); columns.len()];
                let table = Self {
                    text,
                    body: &text.as_str()[end..],
                    header_line,
                    separator,
                    columns,
                    notations,
                    is_verbatim: false,
                };
                let found = required.iter().filter(|name| table.has(name)).count();
                // A title such as "requests by time and client" splits at spaces into a header.
                let is_title = separator == SPACES && !table.first_row_fits();
                if found == required.len() && !is_title {
                    required
                        .iter()
                        .try_for_each(|name| table.index(name).map(drop))?;
                    return Ok(table);
                }
                if found < required.len() && nearest.as_ref().is_none_or(|(most, _)| found > *most)
                {
                    nearest = Some((found, table));
                }
            }
        }
        let error = match nearest {
            Some((1.., table)) => required.iter().find_map(|name| table.index(name).err()),
            _ => too_large,
        };
        let error =
            error.unwrap_or_else(|| Error::new("the table has no header").in_file(text.path()));
        Err(error.help(format!(
            "a line above the rows must name the columns {}",
            required.join(", ")
        )))
    }

    /// Reads a table that we wrote, in which users' names stand as they are: a full row that starts
    /// with `# ` is data, and columns may differ in letter case alone.
    #[must_use]
    pub fn verbatim(mut self) -> Self {
        self.is_verbatim = true;
        self
    }

    fn first_row_fits(&self) -> bool {
        let mut rows = self.body.lines().filter(|line| !line.trim().is_empty());
        rows.next().is_none_or(|row| {
            let cells = row.split_whitespace();
            cells.clone().count() <= self.columns.len()
                && cells
                    .clone()
                    .any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        })
    }

    /// The columns' names as the file spells them.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Whether the table has this column.
    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| same_name(name, column))
    }

    /// The rows below the header, without empty rows, comments and repeats of the header.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        Records::new(self.body, self.separator, self.header_line + 1).filter_map(|record| {
            match record {
                Ok((line, cells)) => Row {
                    table: self,
                    line,
                    cells,
                }
                .checked()
                .transpose(),
                Err(error) => Some(Err(error.in_file(self.text.path()))),
            }
        })
    }

    fn index(&self, column: &str) -> Result<usize> {
        let mut matches =
            (0..self.columns.len()).filter(|&index| same_name(&self.columns[index], column));
        let problem = match (matches.next(), matches.next()) {
            (Some(index), None) => return Ok(index),
            (Some(_), Some(_)) => {
                let mut exact =
                    (0..self.columns.len()).filter(|&index| self.columns[index] == column);
                match (exact.next(), exact.next()) {
                    (Some(index), None) if self.is_verbatim => return Ok(index),
                    _ => "two columns named",
                }
            }
            (None, _) => "no column",
        };
        Err(self.text.locate(
            self.header_line,
            Error::new(format!("the header has {problem} {}", quote(column))),
        ))
    }

    /// The notation that the column's other cells prove, as `0,25` proves a decimal comma.
    fn notation(&self, index: usize) -> Notation {
        *self.notations[index].get_or_init(|| {
            let (mut point, mut comma) = (false, false);
            for row in self.rows().flatten() {
                let number = Decimal::split(row.cell(index), Notation::Point, "a number");
                let proves = number.ok().and_then(|(number, _)| number.proves);
                point |= proves == Some(Notation::Point);
                comma |= proves == Some(Notation::Comma);
            }
            match (point, comma) {
                (true, false) => Notation::Point,
                (false, true) => Notation::Comma,
                // Semicolons come from places where a point may group thousands.
                (false, false) if self.separator != b';' => Notation::Usual,
                _ => Notation::Unknown,
            }
        })
    }
}

/// Whether two names are of one column: letter case, spaces, `_` and `-` do not count.
pub fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes()
            .filter(|byte| !matches!(byte, b' ' | b'_' | b'-'))
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// One row. Each getter's error names the file, the line and the column.
#[derive(Debug)]
pub struct Row<'a> {
    table: &'a Table<'a>,
    line: usize,
    cells: StringRecord,
}

impl Row<'_> {
    /// The row if it holds data, and an error if its cells cannot be matched to the columns.
    fn checked(mut self) -> Result<Option<Self>> {
        self.undo_alignment();
        let columns = &self.table.columns;
        let filled = (0..self.cells.len())
            .rfind(|&index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1);
        let is_comment = self.cell(0).starts_with("# ")
            || self.cell(0) == "#"
            || (self.cell(0).starts_with('#') && filled == 1);
        let is_comment = is_comment && !(self.table.is_verbatim && filled == columns.len());
        let is_header = columns
            .iter()
            .enumerate()
            .all(|(index, name)| same_name(name, self.cell(index)));
        if filled == 0 || is_comment || is_header {
            return Ok(None);
        }
        if filled > columns.len() {
            let error = self.error(format!(
                "the row has {filled} cells, but the header has {}",
                columns.len()
            ));
            return Err(error.help(
                "put a cell that holds the separator, such as a decimal comma, in quotation marks",
            ));
        }
        Ok(Some(self))
    }

    /// Where runs of tabs line the columns up, moves the cells under their names. A spreadsheet's
    /// row, whose empty cells are meant, is as long as the header or ends in a tab.
    fn undo_alignment(&mut self) {
        let (columns, length) = (&self.table.columns, self.cells.len());
        let has_gap = || {
            columns
                .iter()
                .skip_while(|name| name.is_empty())
                .any(String::is_empty)
        };
        if self.table.separator != b'\t' || length == columns.len() || !has_gap() {
            return;
        }
        let mut filled = self.cells.iter().filter(|cell| !trim(cell).is_empty());
        let under = |name: &String| {
            if name.is_empty() {
                Some("")
            } else {
                filled.next()
            }
        };
        let moved: Option<StringRecord> = columns.iter().map(under).collect();
        let fits = filled.next().is_none() && !self.cell(length.saturating_sub(1)).is_empty();
        if let Some(moved) = moved.filter(|_| fits) {
            self.cells = moved;
        }
    }

    /// Whether the row has something in a column that the header does not name.
    pub fn has_unnamed(&self) -> bool {
        let mut columns = self.table.columns.iter().enumerate();
        columns.any(|(index, name)| name.is_empty() && !self.cell(index).is_empty())
    }

    /// Whether this column's cell is the last on its line, so that no separator shows it to be whole.
    pub fn ends_in(&self, column: &str) -> bool {
        self.table
            .index(column)
            .is_ok_and(|index| index + 1 == self.cells.len())
    }

    fn cell(&self, index: usize) -> &str {
        trim(self.cells.get(index).unwrap_or_default())
    }

    /// The line of the file on which the row starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Bad input at this row.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.table.text.locate(self.line, Error::new(message))
    }

    /// Whether the table has this column and the row has something in it.
    pub fn has(&self, column: &str) -> bool {
        self.table
            .columns
            .iter()
            .enumerate()
            .any(|(index, name)| same_name(name, column) && !self.cell(index).is_empty())
    }

    /// The cell's text, which must not be empty.
    pub fn text(&self, column: &str) -> Result<&str> {
        self.filled(self.table.index(column)?)
    }

    /// The cell as a finite number.
    pub fn number(&self, column: &str) -> Result<f64> {
        self.parse(column, units::number)
    }

    /// The cell as a whole number, like [`units::parse_count`].
    pub fn count(&self, column: &str) -> Result<u64> {
        self.parse(column, units::count)
    }

    /// The cell as a time, like [`units::parse_time`].
    pub fn time(&self, column: &str) -> Result<Duration> {
        self.parse(column, units::time)
    }

    /// The cell as a rate in bit/s, like [`units::parse_rate`].
    pub fn rate(&self, column: &str) -> Result<u64> {
        self.parse(column, units::rate)
    }

    /// The cell as a size in bytes, like [`units::parse_bytes`].
    pub fn bytes(&self, column: &str) -> Result<u64> {
        self.parse(column, units::bytes)
    }

    fn filled(&self, index: usize) -> Result<&str> {
        let problem = match self.cell(index) {
            "" => "is empty",
            cell if cell.contains('\n') => {
                "runs over several lines; a quotation mark may be astray"
            }
            cell => return Ok(cell),
        };
        Err(self.error(format!(
            "the cell in column {} {problem}",
            quote(&self.table.columns[index])
        )))
    }

    fn parse<T>(&self, column: &str, parse: fn(&str, Notation) -> Result<T>) -> Result<T> {
        let index = self.table.index(column)?;
        let cell = self.filled(index)?;
        parse(cell, Notation::Unknown)
            .or_else(|_| parse(cell, self.table.notation(index)))
            .map_err(|error| {
                self.table
                    .text
                    .locate(self.line, error.about(format!("column {}", quote(column))))
            })
    }
}

/// A user's name as a cell that no spreadsheet takes for a formula: `=1+1` becomes `'=1+1`.
///
/// Quoting is left to the CSV writer.
pub fn text_cell(name: &str) -> String {
    let mut cell = String::with_capacity(name.len() + 1);
    let mut at_start = true;
    for c in name.chars() {
        if at_start && matches!(c, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            cell.push('\'');
        }
        cell.push(c);
        // A spreadsheet that expects another separator starts a new cell at each of these.
        at_start = matches!(c, ';' | ',' | '\t' | '\n' | '\r')
            || (at_start && (c.is_whitespace() || c == '"'));
    }
    cell
}
