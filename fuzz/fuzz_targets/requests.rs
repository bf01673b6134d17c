//! Any bytes, packed or not, give an error that names the file, or objects numbered as they appear.
#![no_main]

use std::os::unix::fs::FileExt;
use std::sync::LazyLock;

use netcod_input::requests::{self, Options};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    FILE.as_file().write_all_at(bytes, 0).unwrap();
    FILE.as_file().set_len(bytes.len() as u64).unwrap();
    let column = |name: &str, rest| (bytes.len() % 8 == rest).then(|| name.to_owned());
    let options = Options {
        object: column("2", 1).or(column("url", 2)),
        time: column("1", 1),
        time_unit: column("ms", 3),
        ignores_sizes: bytes.len() % 8 == 4,
        ..Options::default()
    };
    let (mut count, mut objects) = (0, 0);
    let read = requests::read(FILE.path(), &options, &mut |request| {
        assert!(request.object <= objects && request.time <= Some(i64::MAX as u64));
        (count, objects) = (count + 1, objects.max(request.object + 1));
        Ok(())
    });
    match read {
        Ok(trace) => {
            assert_eq!((trace.requests, trace.objects), (count, objects));
            assert!(trace.sizes.len() <= objects as usize);
        }
        Err(error) => assert!(error.exit_code() == 2 && error.file().is_some(), "{error}"),
    }
});
