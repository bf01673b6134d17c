//! What the readers of XML formats share.

use quick_xml::escape::unescape;
use quick_xml::events::BytesStart;

use crate::text::composed;
use crate::{Error, Result, quote};

pub(crate) fn invalid(error: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "the XML is not well formed: {}",
        quote(&error.to_string())
    ))
}

/// Some attributes of an element, each empty if absent.
pub(crate) fn attributes<const N: usize>(
    element: &BytesStart,
    names: [&str; N],
) -> Result<[String; N]> {
    let mut values = std::array::from_fn(|_| String::new());
    // The check for repeated attributes takes quadratic time.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(invalid)?;
        if let Some(index) = names
            .iter()
            .position(|name| name.as_bytes() == attribute.key.as_ref())
        {
            let value = String::from_utf8_lossy(&attribute.value);
            values[index] = composed(&unescape(&value).map_err(invalid)?).into_owned();
        }
    }
    Ok(values)
}
