//! From TOML text to values, with keys in lower case and the line of each.
//!
//! Text keeps its accents as written, since it may be a path. The reader composes all other text.

use std::collections::BTreeMap;

use netcod_input::{Error, Result, Text, text};
use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use toml::{Spanned, Table, Value};

use super::{join, syntax_help};

/// A file's table, and the line of each dotted key.
pub(super) fn parse_file(text: &Text) -> Result<(Table, BTreeMap<String, usize>)> {
    text::check_nesting(text)?;
    text::check_values(text)?;
    let mut source = Source::new(text.as_written());
    let table = DeTable::parse(source.text)
        .map_err(|error| source.invalid(&error))
        .and_then(|table| source.table("", table.into_inner()))
        .map_err(|error| error.in_file(text.path()))?;
    Ok((table, source.lines))
}

/// A flag's value. Lists, tables and quoted text are TOML. All else stays text, which every key can read.
pub(super) fn parse_value(value: &str) -> Result<Value> {
    let value = value.trim();
    if !value.starts_with(['[', '{', '"', '\'']) {
        return Ok(value.into());
    }
    text::check_nesting(&Text::from_str("value", value))?;
    let parsed = DeValue::parse(value)
        .map_err(|error| Error::new(format!("the value is not valid TOML: {}", error.message())))?;
    // A flag has no lines to point at.
    Source::new(value)
        .value("", 1, parsed)
        .map_err(|error| Error::new(error.message()))
}

/// Uses up the parser's tree as it makes ours, so that memory never holds both.
struct Source<'a> {
    text: &'a str,
    /// Where the lines end, so that finding a key's line takes no pass over the text.
    line_ends: Vec<usize>,
    lines: BTreeMap<String, usize>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect(),
            lines: BTreeMap::new(),
        }
    }

    fn line_of(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    fn invalid(&self, cause: &toml::de::Error) -> Error {
        let line = self.line_of(cause.span().map_or(0, |span| span.start));
        let error = Error::new(format!("this is not valid TOML: {}", cause.message()));
        let help = self.text.lines().nth(line - 1).and_then(syntax_help::help);
        help.into_iter().fold(error.at_line(line), Error::help)
    }

    fn table(&mut self, prefix: &str, parsed: DeTable) -> Result<Table> {
        let mut table = Table::with_capacity(parsed.len());
        for (key, value) in parsed {
            let (line, key) = (self.line_of(key.span().start), key.get_ref().to_lowercase());
            let path = join(prefix, &key);
            if self.lines.insert(path.clone(), line).is_some() {
                let message = format!("\"{path}\" is set twice, in different letter cases");
                return Err(Error::new(message).at_line(line));
            }
            table.insert(key, self.value(&path, line, value)?);
        }
        Ok(table)
    }

    fn value(&mut self, path: &str, line: usize, parsed: Spanned<DeValue>) -> Result<Value> {
        let span = parsed.span();
        match parsed.into_inner() {
            DeValue::Table(table) => self.table(path, table).map(Value::Table),
            DeValue::Array(items) => {
                let mut values = Vec::with_capacity(items.len());
                for (place, item) in items.into_iter().enumerate() {
                    let own_line = self.line_of(item.span().start);
                    let path = join(path, &place.to_string());
                    if own_line != line || item.get_ref().is_table() {
                        self.lines.insert(path.clone(), own_line);
                    }
                    values.push(self.value(&path, own_line, item)?);
                }
                Ok(Value::Array(values))
            }
            DeValue::Float(number) if hides_thousands(number.as_str()) => {
                Ok(number.as_str().into())
            }
            single => Value::deserialize(ValueDeserializer::from(Spanned::new(span, single)))
                .map_err(|error| self.invalid(&error)),
        }
    }
}

/// Whether a float, such as `12.000`, would lose the zeros that show that it may be a count with a
/// thousands point. It then stays text, and is judged by the key that reads it.
fn hides_thousands(float: &str) -> bool {
    let (whole, fraction) = float
        .trim_start_matches('+')
        .split_once('.')
        .unwrap_or_default();
    let is_digits = fraction.bytes().all(|byte| byte.is_ascii_digit());
    whole.len() <= 3 && whole != "0" && fraction.len() == 3 && is_digits && fraction.ends_with('0')
}
