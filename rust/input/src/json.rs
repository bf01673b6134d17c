//! What the readers of JSON formats share.

use std::collections::HashMap;

use tinyjson::JsonValue;

use crate::{Error, Result, Text, quote, text};

/// Whether the text starts as JSON does.
pub(crate) fn is_json(text: &Text) -> bool {
    text.as_str().trim_start().starts_with(['{', '['])
}

pub(crate) fn parse(text: &Text) -> Result<JsonValue> {
    text::check_nesting(text)?;
    text.as_str()
        .parse()
        .map_err(|error: tinyjson::JsonParseError| {
            Error::new(format!(
                "the JSON is not well formed: {}",
                quote(&error.to_string())
            ))
            .at_line(error.line())
        })
}

/// An object's field, which is null if there is no such thing.
pub(crate) fn field<'a>(object: &'a JsonValue, name: &str) -> &'a JsonValue {
    let fields = object.get::<HashMap<String, JsonValue>>();
    fields
        .and_then(|fields| fields.get(name))
        .unwrap_or(&JsonValue::Null)
}

pub(crate) fn list(value: &JsonValue) -> Option<&[JsonValue]> {
    value.get::<Vec<_>>().map(Vec::as_slice)
}

/// `value` × `scale`, rounded. Errors call it `name`.
pub(crate) fn scaled(value: &JsonValue, name: &str, scale: f64) -> Result<u64> {
    let number = value.get::<f64>().map(|number| (number * scale).round());
    match number.filter(|number| (0.0..1e18).contains(number)) {
        Some(number) => Ok(number as u64),
        None if value.is_null() => Err(Error::new(format!("\"{name}\" is missing"))),
        None => Err(Error::new(format!(
            "\"{name}\" must be a number that is neither negative nor huge"
        ))),
    }
}
