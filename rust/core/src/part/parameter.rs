//! The parameters that a part declares.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// A parameter's value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number; a time is in seconds.
    Number(f64),
    /// On or off.
    Flag(bool),
    /// Any text, or one of a choice's options.
    Text(String),
    /// The contents of a file, if one is given.
    File(Option<Arc<[u8]>>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::File(Some(bytes)) => write!(f, "a file of {} bytes", bytes.len()),
            Self::File(None) => write!(f, "none"),
        }
    }
}

/// The values that a parameter takes. Ranges include both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number in a range.
    Number(f64, f64),
    /// A time, with its range in seconds.
    Time(f64, f64),
    /// On or off.
    Flag,
    /// One of these options.
    Choice(&'static [&'static str]),
    /// Any text.
    Text,
    /// A file. The user gives its path, and the part gets its contents.
    File,
}

impl Kind {
    /// Whether `value` is one of them.
    pub fn allows(self, value: &Value) -> bool {
        match (self, value) {
            (Self::Number(min, max) | Self::Time(min, max), Value::Number(number)) => {
                (min..=max).contains(number)
            }
            (Self::Choice(options), Value::Text(text)) => options.contains(&text.as_str()),
            (Self::Flag, Value::Flag(_))
            | (Self::Text, Value::Text(_))
            | (Self::File, Value::File(_)) => true,
            _ => false,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(min, max) => write!(f, "a number from {min} to {max}"),
            Self::Time(min, max) => write!(f, "a time from {min} s to {max} s"),
            Self::Flag => write!(f, "true or false"),
            Self::Choice(options) => write!(f, "one of {}", options.join(", ")),
            Self::Text => write!(f, "text"),
            Self::File => write!(f, "a file"),
        }
    }
}

/// A setting of a part. For a policy, it is the scenario key `policies.POLICY.NAME`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// Its value unless set.
    pub default: Value,
    /// What it does, in one line.
    pub help: &'static str,
    /// For a released flag that a choice has replaced: that choice, and the option that it selects.
    #[doc(hidden)]
    pub alias_of: Option<(&'static str, &'static str)>,
}

/// Parameter values, by part and then by parameter.
pub type Settings = BTreeMap<String, BTreeMap<String, Value>>;
