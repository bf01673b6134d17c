//! One row of a table, and its cells as values.

use std::borrow::Cow;
use std::time::Duration;

use super::records::Cells;
use super::{Table, same_name};
use crate::units::{self, Notation};
use crate::{Error, Result, quote};

/// One row. Each getter's error names the file, the line and the column.
#[derive(Debug)]
pub struct Row<'a> {
    table: &'a Table<'a>,
    line: usize,
    cells: Cells<'a>,
}

impl<'a> Row<'a> {
    /// The row if it holds data, and an error if its cells cannot be matched to the columns.
    #[inline]
    pub(super) fn checked(
        table: &'a Table<'a>,
        line: usize,
        cells: Cells<'a>,
    ) -> Result<Option<Self>> {
        let mut row = Self { table, line, cells };
        row.undo_alignment();
        Ok(row.holds_data()?.then_some(row))
    }

    #[inline]
    fn holds_data(&self) -> Result<bool> {
        let columns = &self.table.columns;
        let filled = (0..self.cells.len())
            .rfind(|&index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1);
        let is_comment = self.cell(0).starts_with("# ")
            || self.cell(0) == "#"
            || (self.cell(0).starts_with('#') && filled == 1);
        let is_comment = is_comment && !(self.table.is_verbatim && filled == columns.len());
        let is_header = self.table.has_header
            && columns
                .iter()
                .enumerate()
                .all(|(index, name)| same_name(name, self.cell(index)));
        if filled == 0 || is_comment || is_header {
            return Ok(false);
        }
        if filled > columns.len() {
            let error = self.error(format!(
                "the row has {filled} cells, but the {} {}",
                if self.table.has_header {
                    "header has"
                } else {
                    "first rows have"
                },
                columns.len()
            ));
            return Err(error.help(
                "put a cell that holds the separator, such as a decimal comma, in quotation marks",
            ));
        }
        Ok(true)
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
        let mut filled = self.cells.iter().filter(|cell| !cell.is_empty()).cloned();
        let under = |name: &String| {
            if name.is_empty() {
                Some("".into())
            } else {
                filled.next()
            }
        };
        let moved: Option<Cells> = columns.iter().map(under).collect();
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

    /// The cell at a place, which is empty if the row is too short.
    #[inline]
    pub(crate) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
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

    #[inline]
    pub(crate) fn filled(&self, index: usize) -> Result<&str> {
        let problem = match self.cells.get(index).unwrap_or(&Cow::Borrowed("")) {
            cell if cell.is_empty() => "is empty",
            Cow::Owned(cell) if cell.contains('\n') => {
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
        self.parse_named(self.table.index(column)?, column, parse)
    }

    /// The cell at a place, in its column's notation.
    pub(crate) fn parse_at<T>(
        &self,
        index: usize,
        parse: impl Fn(&str, Notation) -> Result<T>,
    ) -> Result<T> {
        self.parse_named(index, &self.table.columns[index], parse)
    }

    fn parse_named<T>(
        &self,
        index: usize,
        column: &str,
        parse: impl Fn(&str, Notation) -> Result<T>,
    ) -> Result<T> {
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
