//! Any bytes give an error, or a video that reads back the same from the copy that a result keeps.
#![no_main]

use netcod_input::video::VideoFile;
use netcod_input::{Text, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let video = match text::decode(bytes, "seeds/video/any")
        .and_then(|text| VideoFile::parse(&text))
    {
        Ok(video) => video,
        Err(error) => return assert!(error.exit_code() == 2 && error.file().is_some(), "{error}"),
    };
    assert!(video.levels.is_sorted_by_key(|level| level.bitrate));
    // A few bytes can announce so many segments that the copy would take all of the time.
    if video.levels[0].bytes.len() < 1000 {
        let again = VideoFile::parse(&Text::from_str("again", &video.to_json())).unwrap();
        assert_eq!(
            (again.segment_duration, again.levels),
            (video.segment_duration, video.levels)
        );
    }
});
