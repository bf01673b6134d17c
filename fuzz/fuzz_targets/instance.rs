//! Any bytes give an error that names the file, or a planning instance that reads back the same.
#![no_main]

use netcod_input::{Text, text};
use netcod_plan::Instance;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let instance = match text::decode(bytes, "instance").and_then(|text| Instance::parse(&text)) {
        Ok(instance) => instance,
        Err(error) => return assert!(error.exit_code() == 2 && error.file().is_some(), "{error}"),
    };
    let written = instance.to_json();
    let again = Instance::parse(&Text::from_str("again", &written));
    assert_eq!(again.map(|instance| instance.to_json()), Ok(written));
});
