//! The keys that choose a strategy, a transport or an adaptation, and set any part's parameters.

use std::time::Duration;

use netcod_core::registry::{Description, Kind, Parameter, Part, Settings, Value};
use netcod_input::{Error, Result, quote};

use super::Section;

/// The one of `known` that `key` names, if it is set.
pub(crate) fn named<'a, P: ?Sized>(
    section: &mut Section,
    key: &str,
    known: &'a [Description<P>],
) -> Result<Option<&'a Description<P>>> {
    section.optional(key, |name| find(known, name))
}

pub(crate) fn find<'a, P: ?Sized>(
    known: &'a [Description<P>],
    name: &str,
) -> Result<&'a Description<P>> {
    let wanted = name.trim().to_lowercase();
    known.iter().find(|d| d.name() == wanted).ok_or_else(|| {
        let error = Error::new(format!("unknown value \"{name}\""));
        error.suggest(name, known.iter().map(Description::name))
    })
}

/// The one of `known` that `key` names, or else `default`.
pub(crate) fn choose<'a, P: ?Sized>(
    section: &mut Section,
    key: &str,
    known: &'a [Description<P>],
    default: &str,
) -> Result<&'a Description<P>> {
    let chosen = named(section, key, known)?.map_or_else(|| find(known, default), Ok)?;
    section.record(key, chosen.name());
    Ok(chosen)
}

/// `chosen`, with its parameters from the table `group`, such as `[strategies]`.
pub(crate) fn configure<P: ?Sized>(
    root: &mut Section,
    group: &str,
    known: &[Description<P>],
    chosen: &Description<P>,
) -> Result<Part<P>> {
    let settings = read_settings(root, group, known, |name| name == chosen.name())?;
    chosen.with(&settings).map_err(Error::failure)
}

/// The parameters of the parts that are used, and of any others that have a table in `group`: a
/// sweep may set one for only some of its runs.
pub(crate) fn read_settings<P: ?Sized>(
    root: &mut Section,
    group: &str,
    known: &[Description<P>],
    is_used: impl Fn(&str) -> bool,
) -> Result<Settings> {
    root.section(group, |tables| {
        let mut settings = Settings::new();
        for description in known {
            let name = description.name();
            if is_used(name) || tables.has(name) {
                let values = tables.section(name, |table| read_parameters(table, description));
                let values = values.map_err(|error| with_parameters(error, description))?;
                settings.insert(name.to_owned(), values.into_iter().collect());
                // Each value is valid by now, but two may contradict each other.
                let checked = description.with(&settings);
                checked.map_err(|fault| tables.locate(name, Error::new(fault)))?;
            } else {
                tables.allow(name);
            }
        }
        Ok(settings)
    })
}

fn with_parameters<P: ?Sized>(error: Error, description: &Description<P>) -> Error {
    let (name, parameters) = (description.name(), description.parameters().iter());
    let list: Vec<_> = parameters.map(|p| format!("{name}.{}", p.name)).collect();
    match list.is_empty() {
        true => error.help(format!("{name} has no parameters")),
        false => error.help(format!("the parameters are {}", list.join(", "))),
    }
}

fn read_parameters<P: ?Sized>(
    table: &mut Section,
    description: &Description<P>,
) -> Result<Vec<(String, Value)>> {
    let seconds = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    let mut values = Vec::new();
    for parameter in description.parameters() {
        let name = parameter.name;
        if is_other_spelling(table, parameter, description.parameters())? {
            continue;
        }
        let value = match (parameter.kind, &parameter.default) {
            (Kind::Number(min, max), &Value::Number(default)) => {
                Value::Number(table.number(name, default, min..=max)?)
            }
            (Kind::Time(min, max), &Value::Number(default)) => {
                let range = seconds(min.max(0.0))..=seconds(max);
                Value::Number(table.time(name, seconds(default), range)?.as_secs_f64())
            }
            (_, &Value::Flag(default)) => Value::Flag(table.flag(name, default)?),
            (Kind::Choice(options), _) => Value::Text(read_choice(table, name, options)?.into()),
            (Kind::Text, Value::Text(default)) => Value::Text(table.verbatim(name, default)?),
            (Kind::File, _) => Value::File(table.file_contents(name)?),
            (_, default) => default.clone(),
        };
        values.push((name.to_owned(), value));
    }
    Ok(values)
}

/// A choice that has replaced released flags can be spelt in two ways. The resolved scenario keeps
/// the flags unless the choice is given, so that an earlier scenario resolves to the same text.
fn is_other_spelling(
    table: &mut Section,
    parameter: &Parameter,
    all: &[Parameter],
) -> Result<bool> {
    let mut is_given = |key| table.optional(key, |_| Ok(())).map(|given| given.is_some());
    let mut replacing = all.iter().filter_map(|flag| Some(flag.alias_of?.0));
    Ok(match parameter.alias_of {
        Some((choice, _)) => is_given(choice)? && !is_given(parameter.name)?,
        None => replacing.any(|choice| choice == parameter.name) && !is_given(parameter.name)?,
    })
}

fn read_choice(table: &mut Section, key: &str, options: &'static [&str]) -> Result<&'static str> {
    let given = table.optional(key, |text| {
        let found = options
            .iter()
            .find(|option| option.eq_ignore_ascii_case(text.trim()));
        found.ok_or_else(|| Error::new(format!("{} is not {}", quote(text), Kind::Choice(options))))
    })?;
    let chosen = *given.unwrap_or(&options[0]);
    table.record(key, chosen);
    Ok(chosen)
}
