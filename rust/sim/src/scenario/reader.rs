//! Reads typed values from a scenario's tables. One call gives a key its type, default and range,
//! and records the value used, from which the resolved scenario is written.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use netcod_input::text::{composed, read_bytes};
use netcod_input::{Error, Result, Warning, units};
use toml::{Table, Value};

use super::document::{Document, join, lookup};

/// The contents of the parts' file parameters, by the names of their copies in a result.
pub(crate) type ParameterFiles = Vec<(String, Arc<[u8]>)>;

pub(crate) struct Section<'a> {
    document: &'a Document,
    warnings: &'a RefCell<Vec<Warning>>,
    /// What the profile and the host give, by the whole path, where the document has no value.
    defaults: &'a Table,
    prefix: String,
    table: Option<&'a Table>,
    known: Vec<String>,
    resolved: Table,
    /// Those that this table and the tables within it name.
    pub parameter_files: ParameterFiles,
}

impl<'a> Section<'a> {
    /// Reads the whole document. Gives what `read` made of it, and the resolved table.
    pub fn read<T>(
        document: &'a Document,
        defaults: &'a Table,
        warnings: &'a RefCell<Vec<Warning>>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Table)> {
        let (prefix, known, resolved, parameter_files) = Default::default();
        Self {
            document,
            warnings,
            defaults,
            prefix,
            table: None,
            known,
            resolved,
            parameter_files,
        }
        .read_table("", Some(&document.table), read)
    }

    fn read_table<T>(
        &mut self,
        key: &str,
        table: Option<&'a Table>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Table)> {
        let mut section = Self {
            prefix: self.path(key),
            table,
            known: Vec::new(),
            resolved: Table::new(),
            parameter_files: Vec::new(),
            ..*self
        };
        let value = read(&mut section)?;
        let mut keys = table.into_iter().flat_map(Table::keys);
        if let Some(key) = keys.find(|key| !section.known.contains(key)) {
            let error = Error::new(format!("unknown key \"{}\"", section.path(key)));
            return Err(section.locate(key, error.suggest(key, &section.known)));
        }
        self.parameter_files.append(&mut section.parameter_files);
        Ok((value, section.resolved))
    }

    pub fn path(&self, key: &str) -> String {
        join(&self.prefix, key)
    }

    pub fn locate(&self, key: &str, error: Error) -> Error {
        self.document.locate(&self.path(key), error)
    }

    /// An error in the value of `key`.
    pub fn invalid(&self, key: &str, error: Error) -> Error {
        self.locate(key, error.about(self.path(key)))
    }

    /// Whether the user has set `key`, which may be dotted. A profile's value does not count.
    pub fn has(&self, key: &str) -> bool {
        self.table
            .is_some_and(|table| table.contains_key(key) || lookup(table, key).is_some())
    }

    /// Sets what the resolved scenario says for `key`.
    pub fn record(&mut self, key: &str, value: impl Into<Value>) {
        self.resolved.insert(key.to_owned(), value.into());
    }

    /// As [`Self::record`], for a key of a `table` that has been read.
    pub fn record_in(&mut self, table: &str, key: &str, value: &str) {
        if let Some(Value::Table(table)) = self.resolved.get_mut(table) {
            table.insert(key.to_owned(), value.into());
        }
    }

    fn own(&mut self, key: &str) -> Option<&'a Value> {
        self.known.push(key.to_owned());
        self.table?.get(key)
    }

    fn get(&mut self, key: &str) -> Option<&'a Value> {
        let default = lookup(self.defaults, &self.path(key));
        self.own(key).or(default)
    }

    /// A single value, if it is set, read from its text.
    pub fn optional<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.as_written(key, |text| parse(&composed(text)))
    }

    fn as_written<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let parsed = self.get(key).map(|value| parse(scalar(value)?.as_str()));
        parsed.transpose().map_err(|error| self.invalid(key, error))
    }

    pub fn require<T>(&self, key: &str, value: Option<T>) -> Result<T> {
        let missing = || Error::new(format!("\"{}\" is missing", self.path(key)));
        value.ok_or_else(|| self.locate(key, missing()))
    }

    pub fn optional_text(&mut self, key: &str) -> Result<Option<String>> {
        let text = self.optional(key, |text| Ok(text.to_owned()))?;
        Ok(text.inspect(|text| self.record(key, text.as_str())))
    }

    pub fn text(&mut self, key: &str, default: &str) -> Result<String> {
        let text = self
            .optional_text(key)?
            .unwrap_or_else(|| default.to_owned());
        self.record(key, text.as_str());
        Ok(text)
    }

    /// A file's path. The resolved scenario names the `copy` that is stored beside it.
    pub fn file(&mut self, key: &str, copy: &str) -> Result<Option<PathBuf>> {
        let given = self.as_written(key, |text| Ok(text.to_owned()))?;
        let path = given.map(|given| self.document.resolve_path(&self.path(key), &given));
        Ok(path.inspect(|_| self.record(key, copy)))
    }

    /// The contents of the file that `key` names. Its copy is named after the key.
    pub fn file_contents(&mut self, key: &str) -> Result<Option<Arc<[u8]>>> {
        let copy = self.path(key).replace(['/', '\\'], "_") + ".bin";
        let Some(path) = self.file(key, &copy)? else {
            return Ok(None);
        };
        let contents: Arc<[u8]> = read_bytes(path)
            .map_err(|error| self.invalid(key, error))?
            .into();
        self.parameter_files.push((copy, contents.clone()));
        Ok(Some(contents))
    }

    /// Text exactly as it was written. A TOML number is refused, since `1.10` would become "1.1".
    pub fn verbatim(&mut self, key: &str, default: &str) -> Result<String> {
        let Some(text) = self.get(key).map_or(Some(default), Value::as_str) else {
            return Err(self.invalid(key, Error::new("expected text in quotation marks")));
        };
        self.record(key, text);
        Ok(text.to_owned())
    }

    /// One text or a list of them.
    pub fn texts(&mut self, key: &str, default: &[&str]) -> Result<Vec<String>> {
        let texts = self.texts_as_written(key, default)?;
        let texts: Vec<String> = texts.iter().map(|text| composed(text).into()).collect();
        self.record(key, texts.clone());
        Ok(texts)
    }

    /// As [`Self::texts`], for those that may hold paths. They are not recorded.
    pub fn texts_as_written(&mut self, key: &str, default: &[&str]) -> Result<Vec<String>> {
        let texts = match self.get(key) {
            None => Ok(default.iter().map(|&text| text.to_owned()).collect()),
            Some(Value::Array(items)) => items.iter().map(scalar).collect(),
            Some(value) => scalar(value).map(|text| vec![text]),
        };
        texts.map_err(|error| self.invalid(key, error))
    }

    /// One of some keywords, in any letter case. The first is the default.
    pub fn choice<T: Copy>(
        &mut self,
        key: &str,
        options: &[(&'static str, T)],
    ) -> Result<(&'static str, T)> {
        let chosen = self.optional_choice(key, options)?.unwrap_or(options[0]);
        self.record(key, chosen.0);
        Ok(chosen)
    }

    pub fn optional_choice<T: Copy>(
        &mut self,
        key: &str,
        options: &[(&'static str, T)],
    ) -> Result<Option<(&'static str, T)>> {
        let chosen = self.optional(key, |text| {
            let found = options
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
            found.copied().ok_or_else(|| {
                let error = Error::new(format!("unknown value \"{text}\""));
                error.suggest(text, options.iter().map(|(name, _)| name))
            })
        })?;
        Ok(chosen.inspect(|chosen| self.record(key, chosen.0)))
    }

    pub fn flag(&mut self, key: &str, default: bool) -> Result<bool> {
        let flag = self.optional(key, |text| match text.trim().to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(Error::new(format!("\"{text}\" is neither true nor false"))),
        })?;
        self.record(key, flag.unwrap_or(default));
        Ok(flag.unwrap_or(default))
    }

    pub fn optional_count(&mut self, key: &str, range: RangeInclusive<u64>) -> Result<Option<u64>> {
        let count = self.optional(key, |text| {
            within(units::parse_count(text)?, &range, u64::to_string)
        })?;
        Ok(count.inspect(|&count| self.record_count(key, count)))
    }

    pub fn count(&mut self, key: &str, default: u64, range: RangeInclusive<u64>) -> Result<u64> {
        let count = self.optional_count(key, range)?.unwrap_or(default);
        self.record_count(key, count);
        Ok(count)
    }

    fn record_count(&mut self, key: &str, count: u64) {
        // TOML's integers are signed.
        self.record(
            key,
            i64::try_from(count).map_or_else(|_| count.to_string().into(), Value::from),
        );
    }

    pub fn bytes(&mut self, key: &str, default: u32, range: RangeInclusive<u64>) -> Result<u32> {
        let bytes = self.optional(key, |text| {
            within(units::parse_bytes(text)?, &range, u64::to_string)
        })?;
        let bytes = bytes.map_or(default, |bytes| bytes as u32);
        self.record(key, bytes);
        Ok(bytes)
    }

    pub fn number(&mut self, key: &str, default: f64, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.optional(key, |text| {
            within(units::parse_number(text)?, &range, f64::to_string)
        })?;
        self.record(key, number.unwrap_or(default));
        Ok(number.unwrap_or(default))
    }

    pub fn optional_share(&mut self, key: &str) -> Result<Option<f64>> {
        Ok(self
            .optional(key, units::parse_share)?
            .inspect(|&share| self.record(key, share)))
    }

    pub fn optional_time(
        &mut self,
        key: &str,
        range: RangeInclusive<Duration>,
    ) -> Result<Option<Duration>> {
        let show = |time: &Duration| units::format_time(*time);
        let time = self.optional(key, |text| within(units::parse_time(text)?, &range, show))?;
        Ok(time.inspect(|time| self.record(key, show(time))))
    }

    pub fn time(
        &mut self,
        key: &str,
        default: Duration,
        range: RangeInclusive<Duration>,
    ) -> Result<Duration> {
        let time = self.optional_time(key, range)?.unwrap_or(default);
        self.record(key, units::format_time(time));
        Ok(time)
    }

    pub fn optional_rate(&mut self, key: &str, least: u64) -> Result<Option<u64>> {
        let show = |rate: &u64| units::format_rate(*rate);
        let range = least..=1_000_000_000_000_000;
        let rate = self.optional(key, |text| within(units::parse_rate(text)?, &range, show))?;
        Ok(rate.inspect(|rate| self.record(key, show(rate))))
    }

    pub fn rate(&mut self, key: &str, default: u64, least: u64) -> Result<u64> {
        let rate = self.optional_rate(key, least)?.unwrap_or(default);
        self.record(key, units::format_rate(rate));
        Ok(rate)
    }

    /// A table. If it is absent, `read` still runs, and finds the defaults.
    pub fn section<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let table = self
            .own(key)
            .map(|value| self.as_table(key, value))
            .transpose()?;
        let (value, resolved) = self.read_table(key, table, read)?;
        if !resolved.is_empty() {
            self.record(key, resolved);
        }
        Ok(value)
    }

    /// Checks keys that play no part in this run because of the key `winner`, and leaves them out of
    /// the resolved scenario. Warns of each, except the file's own keys under a `winner` that was set
    /// on top of it, which is meant to replace them.
    pub fn overruled<T>(
        &mut self,
        winner: &str,
        reason: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<()> {
        let (resolved, known) = (self.resolved.clone(), self.known.len());
        let files = self.parameter_files.len();
        read(self)?;
        self.resolved = resolved;
        self.parameter_files.truncate(files);
        let is_replaced = self.is_set_on_top(winner);
        for (key, value) in self.table.into_iter().flatten() {
            if !self.known[known..].contains(key) {
                continue;
            }
            let keys = match value {
                Value::Table(table) => table.keys().map(|part| join(key, part)).collect(),
                _ => vec![key.clone()],
            };
            for key in keys
                .iter()
                .filter(|key| !is_replaced || self.is_set_on_top(key))
            {
                self.warn_unused(key, reason);
            }
        }
        Ok(())
    }

    /// Whether a flag or a sweep set `key`, on top of the file.
    pub fn is_set_on_top(&self, key: &str) -> bool {
        self.document.is_set_on_top(&self.path(key))
    }

    pub fn warn(&self, message: String, help: &str) {
        self.pass_on(Warning::new(message).help(help));
    }

    pub fn pass_on(&self, warning: Warning) {
        self.warnings.borrow_mut().push(warning);
    }

    pub fn warn_unused(&self, key: &str, reason: &str) {
        let warning = Warning::new(format!("{} has no effect: {reason}", self.path(key)));
        self.warnings.borrow_mut().push(warning);
    }

    /// Warns if `key` is set, since it has no effect, for this `reason`.
    pub fn ignore(&mut self, key: &str, reason: &str) {
        if self.own(key).is_some() {
            self.warn_unused(key, reason);
        }
    }

    /// Makes `key` known without reading it, so that it can be suggested.
    pub fn allow(&mut self, key: &str) {
        self.known.push(key.to_owned());
    }

    /// A list of tables, or `None` if it is absent.
    pub fn list<T>(
        &mut self,
        key: &str,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Option<Vec<T>>> {
        let items = match self.own(key) {
            None => return Ok(None),
            Some(Value::Array(items)) => items.as_slice(),
            Some(_) => return Err(self.invalid(key, Error::new("expected a list of tables"))),
        };
        let (mut values, mut resolved) = (Vec::new(), Vec::new());
        for (place, item) in items.iter().enumerate() {
            let key = format!("{key}.{place}");
            let table = self.as_table(&key, item)?;
            let (value, table) = self.read_table(&key, Some(table), &mut read)?;
            values.push(value);
            resolved.push(table);
        }
        self.record(key, resolved);
        Ok(Some(values))
    }

    fn as_table(&self, key: &str, value: &'a Value) -> Result<&'a Table> {
        value.as_table().ok_or_else(|| {
            let help = format!("set a key in it, as {}.KEY", self.path(key));
            self.invalid(
                key,
                Error::new("this is a table, not a single value").help(help),
            )
        })
    }
}

fn scalar(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(format!("{number:?}")),
        Value::Boolean(flag) => Ok(flag.to_string()),
        other => Err(Error::new(format!(
            "expected a single value, not a {}",
            other.type_str()
        ))),
    }
}

fn within<T: PartialOrd>(
    value: T,
    range: &RangeInclusive<T>,
    show: impl Fn(&T) -> String,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (value, least, most) = (show(&value), show(range.start()), show(range.end()));
    Err(Error::new(format!(
        "{value} is out of range; the limits are {least} to {most}"
    )))
}
