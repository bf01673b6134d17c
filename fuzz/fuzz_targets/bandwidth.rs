//! Any bytes give an error, or traces that read back the same from the copy that a result keeps.
#![no_main]

use netcod_input::bandwidth::Traces;
use netcod_input::{Text, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let unit = [None, Some("kbps")][bytes.len() % 2];
    let traces = match text::decode(bytes, "rates").and_then(|text| Traces::parse(&text, unit)) {
        Ok(traces) => traces,
        Err(error) => return assert!(error.exit_code() == 2 && error.file().is_some(), "{error}"),
    };
    let again = Traces::parse(&Text::from_str("again", &traces.to_csv()), None);
    assert_eq!(again.unwrap().all, traces.all);
});
