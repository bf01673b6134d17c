//! Numbers as people read them.

/// `value` to three significant digits, or to the unit if it has more: `0.512`, `12,345`.
pub fn show(value: f64) -> String {
    match value.abs() {
        size if size != 0.0 && !(1e-6..1e15).contains(&size) => format!("{value:.2e}"),
        size => fixed(value, decimals(size)),
    }
}

/// The decimals that give `size` three significant digits.
pub(crate) fn decimals(size: f64) -> usize {
    match size.abs() {
        0.0 => 0,
        size => (2.0 - libm::log10(size).floor()).clamp(0.0, 9.0) as usize,
    }
}

/// `value` with no more decimals than it needs, as for a tick or a setting: `2.5`, `12,500`.
pub fn short(value: f64) -> String {
    if value != 0.0 && !(1e-6..1e12).contains(&value.abs()) {
        return format!("{value:.3e}").replace(".000e", "e");
    }
    let text = fixed(value, (decimals(value) + 4).min(9));
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    }
}

/// `value` with these decimals, grouped thousands and a true minus sign.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let mut place = text.find('.').unwrap_or(text.len());
    while place > 3 {
        place -= 3;
        text.insert(place, ',');
    }
    if value < 0.0 && text.contains(|c| matches!(c, '1'..='9')) {
        text.insert(0, '−');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_size_and_sign() {
        let shown = [0.0, 0.51234, -0.0012345, 12.345, 1234567.8, 1e300].map(show);
        assert_eq!(
            shown,
            ["0", "0.512", "−0.00123", "12.3", "1,234,568", "1.00e300"]
        );
        let ticks = [0.0, 0.1 + 0.2, 2.5, 12500.0, 1e-9, -100.0].map(short);
        assert_eq!(ticks, ["0", "0.3", "2.5", "12,500", "1e-9", "−100"]);
        assert_eq!(fixed(-0.0001, 2), "0.00");
    }
}
