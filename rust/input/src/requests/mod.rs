//! Request traces as they are published, read one request at a time. docs/traces.md has the formats.

mod columns;
mod objects;
mod oracle;

use std::path::Path;

use self::columns::Columns;
use self::objects::Objects;
pub use self::objects::Size;
use crate::clock::{Clock, power_of};
use crate::stream::{Bytes, Pieces};
use crate::table::Table;
use crate::{Error, Result, Warning, limits, quote};

/// What the user has said of a trace. Each column is a name, or a number from 1.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Options {
    pub time: Option<String>,
    pub client: Option<String>,
    pub object: Option<String>,
    /// In bytes, unless the column is named `packets`.
    pub size: Option<String>,
    /// Of times that are bare numbers.
    pub time_unit: Option<String>,
    pub ignores_times: bool,
    pub ignores_sizes: bool,
}

/// Refuses what cannot be [`Options::time_unit`].
pub fn check_time_unit(unit: &str) -> Result<()> {
    let unknown = || Error::new(format!("{} is not one of s, ms, us and ns", quote(unit)));
    power_of(unit).map(drop).ok_or_else(unknown)
}

/// One row of a trace.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// In nanoseconds, if the trace has times. Dates count from 1970.
    pub time: Option<u64>,
    /// Who asked, if the trace says.
    pub client: Option<&'a str>,
    /// Objects are numbered as they first appear.
    pub object: u32,
}

/// What is known of a trace once all is read.
#[derive(Debug, Default)]
pub struct Trace {
    /// How many requests it has.
    pub requests: u32,
    /// How many different objects they name.
    pub objects: u32,
    /// Each object's size, as first given. It ends with the last object that has one.
    pub sizes: Vec<Size>,
    /// The heading of the column that gave them.
    pub size_column: Option<String>,
    /// Why objects may lack sizes that the trace seems to give, and the line that shows it, or 0.
    pub doubt: Option<(String, usize)>,
    /// The file's BLAKE3 hash.
    pub hash: String,
    /// Its text, if it is small and neither binary nor compressed.
    pub copy: Option<String>,
    /// What was assumed.
    pub warnings: Vec<Warning>,
}

/// Gives `take` each request, in the order of the file.
pub fn read(
    path: &Path,
    options: &Options,
    take: &mut dyn FnMut(Request) -> Result<()>,
) -> Result<Trace> {
    let mut reader = Reader {
        options,
        take,
        objects: Objects::default(),
        trace: Trace::default(),
    };
    let bytes = Bytes::open(path)?;
    let read = match oracle::is_oracle(&bytes) {
        true => reader.read_oracle(bytes),
        false => reader.read_text(Pieces::new(bytes)),
    };
    read.map_err(|error| {
        if error.exit_code() == 2 {
            error.in_file(path)
        } else {
            error
        }
    })?;
    let Reader {
        objects, mut trace, ..
    } = reader;
    if trace.requests == 0 {
        return Err(Error::new("the trace has no requests").in_file(path));
    }
    objects.finish(&mut trace);
    trace.warnings = trace
        .warnings
        .into_iter()
        .map(|warning| warning.in_file(path))
        .collect();
    Ok(trace)
}

struct Reader<'a> {
    options: &'a Options,
    take: &'a mut dyn FnMut(Request) -> Result<()>,
    objects: Objects,
    trace: Trace,
}

impl Reader<'_> {
    #[inline]
    fn add(&mut self, request: Request) -> Result<()> {
        self.trace.requests += 1;
        limits::check("requests", self.trace.requests, limits::REQUESTS)?;
        (self.take)(request)
    }

    fn read_text(&mut self, mut pieces: Pieces) -> Result<()> {
        let is_small = pieces.bytes.has_ended && !pieces.bytes.is_compressed;
        let has_zeros = pieces.bytes.held.contains(&0);
        let first = pieces.next().map_err(|error| match has_zeros {
            true => error.help("of binary traces, only libCacheSim's oracleGeneral is read"),
            false => error,
        });
        let (first, _) = first?.expect("there is a first piece");
        let (table, columns) = Columns::find(&first, self.options, &mut self.trace)?;
        let mut clock = None;
        self.read_rows(&table, &columns, &mut clock)?;
        while let Some((piece, line)) = pieces.next()? {
            self.read_rows(&table.continued(&piece, line), &columns, &mut clock)?;
        }
        if let Some(unit) = clock.and_then(|clock| clock.guess) {
            let warning = Warning::new(format!(
                "by their size, the times are taken as {unit} since 1970"
            ));
            self.trace
                .warnings
                .push(warning.help("if they are not, set workload.time_unit"));
        }
        self.trace.hash = pieces.bytes.hash();
        self.trace.copy = is_small.then(|| first.as_str().to_owned());
        Ok(())
    }

    fn read_rows(
        &mut self,
        table: &Table,
        columns: &Columns,
        clock: &mut Option<Clock>,
    ) -> Result<()> {
        let unit = self.options.time_unit.as_deref();
        for row in table.rows() {
            let row = row?;
            let time = columns.time.map(|column| {
                let start = || Clock::new(column, &table.columns()[column], unit, &row);
                clock.get_or_insert_with(start).read(&row)
            });
            let size = columns.size(&row)?;
            if size == Size::Unknown && columns.has_sizes() && row.has_unnamed() {
                let heading = quote(self.trace.size_column.as_deref().unwrap_or_default());
                let doubt = format!("{heading} is empty and a column with no name is not");
                self.trace.doubt.get_or_insert((doubt, row.line()));
            }
            let object = self
                .objects
                .named(row.filled(columns.object)?, size, row.line());
            self.add(Request {
                time: time.transpose()?,
                client: columns
                    .client
                    .map(|column| row.filled(column))
                    .transpose()?,
                object: object.map_err(|error| error.at_line(row.line()))?,
            })?;
        }
        Ok(())
    }
}
