//! The size of a plot's text, and how much of it fits.

/// The size of the text of ticks and legends: 7 points in a column of 3.5 inches.
pub const FONT: f64 = 13.0;

/// About how wide `text` is in Helvetica, erring on the wide side.
pub fn width(text: &str) -> f64 {
    let ems = text.chars().map(|c| match c {
        ' ' | ',' | '.' | ':' | ';' | '/' | 'f' | 'i' | 'j' | 'l' | 't' | 'I' => 0.3,
        '(' | ')' | '-' | 'r' => 0.35,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '\u{2e80}'.. => 1.0,
        c if c.is_uppercase() || c == '&' => 0.74,
        _ => 0.58,
    });
    FONT * ems.sum::<f64>()
}

/// `text`, with its middle left out if it is wider than `room`. Names often differ only at an end.
pub fn fit(text: &str, room: f64) -> String {
    if width(text) <= room {
        return text.to_owned();
    }
    let chars: Vec<char> = text.chars().collect();
    let keep = |each: usize| {
        let ends = chars[..each].iter().chain(&['…']);
        ends.chain(&chars[chars.len() - each..]).collect::<String>()
    };
    let shorter = (1..(chars.len() / 2).min(80)).rev().map(keep);
    let mut fitting = shorter.filter(|text| width(text) <= room);
    fitting.next().unwrap_or_else(|| "…".to_owned())
}
