//! `KEY=VALUE`, as `--set` and its like take it.

use crate::{Error, Result};

/// The key and the value. `flag` is what gave the text, for the error.
pub fn split<'a>(flag: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    text.split_once('=').ok_or_else(|| {
        Error::new(format!("{flag} {text} has no value")).help("write it as KEY=VALUE")
    })
}
