//! A heading above the annotated format's links that names a unit, such as `capacity(kbps)`.
//! ndnSIM takes no notice of it, so neither does the reading; but the user must be told.

use super::builder::Builder;
use crate::quote;
use crate::units::{self, format_rate};

#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    line: usize,
    unit: &'a str,
}

fn is_rate_unit(word: &str) -> bool {
    // A lone multiplier, such as the m of a column of metres, is no rate.
    (4..=10).contains(&word.len())
        && word.starts_with(char::is_alphabetic)
        && word.ends_with(['s', 'S', 't', 'c'])
        && units::parse_rate(&format!("1{word}")).is_ok_and(|rate| rate > 1)
}

impl<'a> Heading<'a> {
    /// A unit that follows a number belongs to that number, and heads nothing.
    pub fn find(line: usize, text: &'a str) -> Option<Self> {
        let words = text
            .split(|c: char| !c.is_alphanumeric() && c != '/')
            .filter(|word| !word.is_empty());
        let before = [""].into_iter().chain(words.clone());
        let (unit, _) = words.zip(before).find(|(word, before)| {
            !before.starts_with(|c: char| c.is_ascii_digit()) && is_rate_unit(word)
        })?;
        Some(Self { line, unit })
    }

    pub fn warn_of_bare_rate(self, builder: &mut Builder, line: usize, rate: &str) {
        let Self { line: above, unit } = self;
        let with_unit = format!("{rate}{unit}");
        if let (Ok(read), Ok(meant)) = (units::parse_rate(rate), units::parse_rate(&with_unit)) {
            builder.warn("heading", line, || {
                format!(
                    "line {above} says {unit}, but the rate {} has no unit, so it is {}, as in ndnSIM; for {}, write {with_unit}",
                    quote(rate),
                    format_rate(read),
                    format_rate(meant)
                )
            });
        }
    }
}
