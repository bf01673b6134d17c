//! Measures TOML and JSON before a parser takes stack and memory for it.

use crate::{Result, Text, limits};

/// Refuses TOML or JSON whose brackets or dotted keys nest deeper than [`limits::NESTING`].
pub fn check_nesting(text: &Text) -> Result<()> {
    let bytes = text.as_str().as_bytes();
    let (mut at, mut brackets, mut dots) = (0, 0_usize, 0);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' | b'\'' => at = end_of_string(bytes, at),
            b'#' => {
                at += bytes[at..]
                    .iter()
                    .take_while(|&&byte| byte != b'\n')
                    .count()
                    - 1
            }
            b'[' | b'{' => brackets += 1,
            b']' | b'}' => brackets = brackets.saturating_sub(1),
            b'.' => dots += 1,
            b'\n' | b',' | b'=' => dots = 0,
            _ => {}
        }
        limits::check("levels of nesting", brackets.max(dots), limits::NESTING)
            .map_err(|error| text.locate(text.line_of(at), error))?;
        at += 1;
    }
    Ok(())
}

/// Refuses TOML with more than [`limits::TOML_VALUES`] keys and values.
pub fn check_values(text: &Text) -> Result<()> {
    let bytes = text.as_str().as_bytes();
    let is_mark = |byte: &u8| b" \t\n,=]}.".contains(byte);
    let (mut at, mut values) = (0, 0_usize);
    while let Some(byte) = bytes.get(at) {
        let length_while = |goes_on: &dyn Fn(&u8) -> bool| {
            bytes[at..].iter().take_while(|byte| goes_on(byte)).count()
        };
        let end = match byte {
            b'"' | b'\'' => end_of_string(bytes, at) + 1,
            b'#' => at + length_while(&|&byte| byte != b'\n'),
            b'[' | b'{' => at + 1,
            byte if is_mark(byte) => at + 1,
            // A point parts two keys, but not the digits of a number.
            first => {
                at + length_while(&|byte| {
                    (!is_mark(byte) && !b"\"'#[{".contains(byte))
                        || (*byte == b'.' && first.is_ascii_digit())
                })
            }
        };
        values += usize::from(!is_mark(byte) && *byte != b'#');
        limits::check("keys and values", values, limits::TOML_VALUES)
            .map_err(|error| text.locate(text.line_of(at), error))?;
        at = end;
    }
    Ok(())
}

/// The offset of the last byte of the string that opens at `start`.
fn end_of_string(bytes: &[u8], start: usize) -> usize {
    let mark = bytes[start];
    let multiline = bytes[start..].starts_with(&[mark; 3]);
    let mut at = start + if multiline { 3 } else { 1 };
    while let Some(&byte) = bytes.get(at) {
        if byte == b'\\' && mark == b'"' {
            at += 1;
        } else if !multiline && (byte == mark || byte == b'\n') {
            return at;
        } else if bytes[at..].starts_with(&[mark; 3]) {
            // TOML lets up to two marks of the string stand just inside the closing three.
            return at
                + bytes[at..]
                    .iter()
                    .take(5)
                    .take_while(|&&byte| byte == mark)
                    .count()
                - 1;
        }
        at += 1;
    }
    at
}
