//! The way out of the mistakes that people make in TOML, which its parser describes only by its grammar.

use netcod_input::quote;

/// Help for a `line` that the parser refused.
pub(super) fn help(line: &str) -> Option<String> {
    let line = line.split(" #").next()?.trim();
    if line.contains(['“', '”', '„', '‘', '’']) {
        return Some("use straight quotation marks (\"), not curly ones".into());
    }
    if line.starts_with([';', '%']) || line.starts_with("//") {
        return Some("a comment starts with #".into());
    }
    let Some((_, value)) = line.split_once('=') else {
        let is_key = line.starts_with(char::is_alphabetic);
        return is_key.then(|| "write each setting as key = value".into());
    };
    let value = value.trim();
    if value.contains('"') && value.contains('\\') {
        return Some(r"a backslash is special between double quotation marks; write a path as 'C:\data\net.txt', or with /".into());
    }
    // With a value that is sound, the fault is elsewhere, as in a repeated key.
    if value.is_empty() || value.parse::<toml::Value>().is_ok() || value.contains(['"', '\'']) {
        return None;
    }
    if value.starts_with(['[', '{']) {
        let has_text = value.contains(char::is_alphabetic);
        return has_text
            .then(|| "put each name, and each number with a unit, in quotation marks".into());
    }
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    Some(match value.split_once(',') {
        Some((whole, fraction)) if is_digits(whole) && is_digits(fraction) => {
            "write decimals with a point, thousands with no mark, and a list as [1, 2]".into()
        }
        _ if value.contains('\\') => "put the path in single quotation marks".into(),
        _ => format!(
            "put text, or a number with a unit, in quotation marks: {}",
            quote(value)
        ),
    })
}
