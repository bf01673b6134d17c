//! Splitting text into records of cells, each with the line on which it starts.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};
use smallvec::SmallVec;

use crate::text::count_line_ends;
use crate::{Error, Result, limits};

/// The separator that stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';
/// One that no text holds, so that each line is one cell.
pub(super) const NONE: u8 = 0;

/// A record's cells, without their padding.
pub(super) type Cells<'a> = SmallVec<[Cow<'a, str>; 5]>;

pub(super) struct Records<'a> {
    text: &'a str,
    /// `None` where nothing is quoted, as between [`SPACES`].
    reader: Option<csv::Reader<&'a [u8]>>,
    separator: u8,
    offset: usize,
    line: usize,
}

impl<'a> Records<'a> {
    /// Reads `text`, whose first line has the number `line`.
    pub fn new(text: &'a str, separator: u8, line: usize) -> Self {
        let reader = (separator != SPACES && text.contains('"')).then(|| {
            ReaderBuilder::new()
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes())
        });
        Self {
            text,
            reader,
            separator,
            offset: 0,
            line,
        }
    }

    #[inline]
    fn read(&mut self) -> Result<Cells<'a>> {
        if self.reader.is_some() {
            return self.read_quoted();
        }
        let rest = &self.text[self.offset..];
        let line = &rest[..rest
            .bytes()
            .position(|byte| byte == b'\n')
            .unwrap_or(rest.len())];
        self.offset = self.text.len().min(self.offset + line.len() + 1);
        self.line += 1;
        let mut cells = Cells::new();
        if self.separator == SPACES {
            cells.extend(
                line.split_whitespace()
                    .take(limits::COLUMNS + 1)
                    .map(|cell| trim(cell).into()),
            );
            return Ok(cells);
        }
        let mut start = 0;
        for cell in line
            .as_bytes()
            .split(|&byte| byte == self.separator)
            .take(limits::COLUMNS + 1)
        {
            cells.push(line[start..][..cell.len()].trim().into());
            start += cell.len() + 1;
        }
        Ok(cells)
    }

    fn read_quoted(&mut self) -> Result<Cells<'a>> {
        let rest = &self.text[self.offset..];
        let first_line = rest.split_inclusive('\n').next().unwrap_or(rest);
        let reader = self.reader.as_mut().expect("the caller has looked");
        // Checked on the raw line too, since the reader takes a word of memory for each empty cell.
        if first_line.len() > limits::COLUMNS {
            let outside_quotes = first_line.split('"').step_by(2).flat_map(str::bytes);
            let separators = outside_quotes
                .filter(|&byte| byte == self.separator)
                .count();
            if separators >= limits::COLUMNS {
                self.offset = self.text.len();
            }
            limits::check("columns", separators + 1, limits::COLUMNS)?;
        }
        let mut cells = StringRecord::with_capacity(first_line.len(), 8);
        let outcome = reader.read_record(&mut cells);
        let end = reader.position().byte() as usize;
        let raw = &self.text[self.offset..end];
        self.offset = end;
        self.line += count_line_ends(raw.as_bytes());
        outcome.map_err(Error::new)?;
        // The reader lets an open quotation run on, which would swallow the rows below.
        if raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(Error::new(
                "a quotation mark opens a cell and is never closed",
            ));
        }
        Ok(cells
            .iter()
            .map(|cell| trim(cell).to_owned().into())
            .collect())
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<(usize, Cells<'a>)>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let empty_lines = self.text[self.offset..]
            .bytes()
            .take_while(|&byte| byte == b'\n')
            .count();
        self.offset += empty_lines;
        self.line += empty_lines;
        if self.offset == self.text.len() {
            return None;
        }
        let line = self.line;
        let cells = self.read().and_then(|cells| {
            limits::check("columns", cells.len(), limits::COLUMNS).map(|()| cells)
        });
        Some(
            cells
                .map(|cells| (line, cells))
                .map_err(|error| error.at_line(line)),
        )
    }
}

/// A cell without its padding, or the quotation marks that padding hid from the reader.
fn trim(cell: &str) -> &str {
    let trimmed = cell.trim();
    let quoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|_| !cell.starts_with('"')).unwrap_or(trimmed)
}
