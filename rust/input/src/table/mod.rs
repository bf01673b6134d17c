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

mod headless;
mod records;
mod row;

use std::ops::Range;
use std::sync::OnceLock;

use self::records::{Records, SPACES};
pub use self::row::Row;
use crate::units::{Decimal, Notation};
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
    has_header: bool,
}

/// The lines that are not empty: each one's number, its text, and its place with its line end.
fn lines(text: &Text) -> impl Iterator<Item = (usize, &str, Range<usize>)> {
    let mut offset = 0;
    let all = (1..)
        .zip(text.as_str().split_inclusive('\n'))
        .map(move |(number, line)| {
            offset += line.len();
            (number, line.trim_end(), offset - line.len()..offset)
        });
    all.filter(|(_, line, _)| !line.is_empty())
}

impl<'a> Table<'a> {
    /// Finds the header: the first line that names all the `required` columns, in any order.
    ///
    /// Names are compared without regard to letter case, spaces, `_` and `-`.
    pub fn new(text: &'a Text, required: &[&str]) -> Result<Self> {
        let mut nearest: Option<(usize, Self)> = None;
        // The first line that may be the header, but is over a limit.
        let mut too_large = None;
        for table in Self::candidates(text) {
            let table = match table {
                Ok(table) => table,
                Err(error) => {
                    too_large.get_or_insert(error);
                    continue;
                }
            };
            let found = required.iter().filter(|name| table.has(name)).count();
            if found == required.len() && !table.is_title() {
                required
                    .iter()
                    .try_for_each(|name| table.index(name).map(drop))?;
                return Ok(table);
            }
            if found < required.len() && nearest.as_ref().is_none_or(|(most, _)| found > *most) {
                nearest = Some((found, table));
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

    /// Each line that could be the header, under each separator that it has.
    pub(crate) fn candidates(text: &'a Text) -> impl Iterator<Item = Result<Self>> {
        lines(text)
            .take(TITLE_LINES + 1)
            .flat_map(move |(number, line, span)| {
                let checked = limits::check("bytes in the header", line.len(), HEADER_BYTES);
                let line = line.trim_start_matches(' ').trim_start_matches('#');
                // A header of one column has no separator, and takes the comma.
                let separators = SEPARATORS
                    .into_iter()
                    .filter(move |&it| it == b',' || line.as_bytes().contains(&it));
                separators.filter_map(move |separator| {
                    let cells = match &checked {
                        Ok(()) => Records::new(line, separator, number).next()?,
                        Err(error) => Err(error.clone().at_line(number)),
                    };
                    let columns =
                        cells.map(|(_, cells)| cells.iter().map(|cell| cell.to_string()).collect());
                    let table =
                        columns.map(|columns| Self::at(text, span.end, number, separator, columns));
                    Some(table.map_err(|error| error.in_file(text.path())))
                })
            })
    }

    /// The table whose rows start at the offset `body`.
    fn at(
        text: &'a Text,
        body: usize,
        header_line: usize,
        separator: u8,
        columns: Vec<String>,
    ) -> Self {
        Self {
            text,
            body: &text.as_str()[body..],
            header_line,
            separator,
            notations: vec![OnceLock::new(); columns.len()],
            columns,
            is_verbatim: false,
            has_header: true,
        }
    }

    /// The same table as it goes on in `piece`, which starts at `line` of the file.
    pub(crate) fn continued<'b>(&self, piece: &'b Text, line: usize) -> Table<'b> {
        let mut table = Table::at(piece, 0, line - 1, self.separator, self.columns.clone());
        table.has_header = self.has_header;
        for (own, earlier) in table.notations.iter().zip(&self.notations) {
            if let Some(&known @ (Notation::Point | Notation::Comma)) = earlier.get() {
                own.get_or_init(|| known);
            }
        }
        table
    }

    /// The header's line, or without one the line before the first row.
    pub(crate) fn header_line(&self) -> usize {
        self.header_line
    }

    /// A title such as "requests by time and client" splits at spaces into a header.
    pub(crate) fn is_title(&self) -> bool {
        self.separator == SPACES && !self.first_row_fits()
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
                Ok((line, cells)) => Row::checked(self, line, cells).transpose(),
                Err(error) => Some(Err(error.in_file(self.text.path()))),
            }
        })
    }

    pub(crate) fn index(&self, column: &str) -> Result<usize> {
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
