//! Descriptions of videos.

use std::time::Duration;

use netcod_input::video::VideoFile;
use netcod_input::{Result, Text, text};

use crate::{as_editors_save, refused};

const SABRE: &str = r#"{"segment_duration_ms": 3000,
"bitrates_kbps": [800, 200],
"segment_sizes_bits": [[2000000, 480000], [2800001, 720000]]}"#;

const AMUST: &str = "segmentDuration=2\nnumberOfSegments=3\n\
                     reprId,screenWidth,screenHeight,bitrate\nb,1280,720,1000\na,640,360,250";

fn parse(contents: &str) -> Result<VideoFile> {
    VideoFile::parse(&Text::from_str("video", contents))
}

/// Five seconds of video, whose one set holds `set`.
fn mpd(set: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' mediaPresentationDuration='PT0H0M5.00S'>\n\
         <Period><AdaptationSet mimeType='video/mp4'>\n{set}\n</AdaptationSet></Period></MPD>"
    )
}

fn ladder(video: &VideoFile) -> Vec<(u64, &[u64])> {
    video
        .levels
        .iter()
        .map(|level| (level.bitrate, &level.bytes[..]))
        .collect()
}

#[test]
fn sabre_gives_bits_for_each_segment_and_amust_kibibits_for_all() {
    let sabre = parse(SABRE).unwrap();
    assert_eq!(sabre.segment_duration, Duration::from_secs(3));
    assert_eq!(
        ladder(&sabre),
        [
            (200_000, &[60_000, 90_000][..]),
            (800_000, &[250_000, 350_001])
        ]
    );
    let amust = parse(AMUST).unwrap();
    assert_eq!(
        ladder(&amust),
        [(250_000, &[64_000; 3][..]), (1_000_000, &[256_000; 3])]
    );
    let spreadsheet = AMUST
        .replace(',', ";")
        .replace("=2", "=2;;;")
        .replace("=3", "=3;;;");
    assert_eq!(parse(&spreadsheet).unwrap(), amust);
}

#[test]
fn an_mpds_sizes_are_stated_or_those_of_its_files_or_else_follow_from_the_bandwidth() {
    let ranges = mpd(
        "<Representation id='r' bandwidth='8000'><SegmentList timescale='10' duration='25'>\
                      <SegmentURL mediaRange='100-2099'/><SegmentURL mediaRange='2100-5099'/>\
                      </SegmentList></Representation>",
    );
    let ranges = parse(&ranges).unwrap();
    assert_eq!(ladder(&ranges), [(8000, &[2000, 3000][..])]);
    assert_eq!(
        (ranges.segment_duration.as_millis(), ranges.warnings.len()),
        (2500, 0)
    );

    for timing in [
        "duration='2'>",
        "><SegmentTimeline><S t='0' d='2' r='1'/><S d='1'/></SegmentTimeline>",
    ] {
        let templated = mpd(&format!(
            "<SegmentTemplate media='$RepresentationID$-$Number%02d$.m4s' {timing}</SegmentTemplate>\
             <Representation id='r' bandwidth='8000'/>"
        ));
        let guessed = parse(&templated).unwrap();
        assert_eq!(ladder(&guessed), [(8000, &[2000; 3][..])]);
        assert!(
            guessed.warnings[0]
                .message()
                .contains("follows from the bandwidth")
        );

        let folder = tempfile::tempdir().unwrap();
        let write =
            |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
        (1..=3).for_each(|number| write(&format!("r-0{number}.m4s"), &vec![0; 700 * number]));
        write("video.mpd", templated.as_bytes());
        let measured = VideoFile::read(&folder.path().join("video.mpd")).unwrap();
        assert_eq!(ladder(&measured), [(8000, &[700, 1400, 2100][..])]);
    }
}

#[test]
fn each_format_survives_editors_and_our_own_copy() {
    let listed =
        mpd("<Representation bandwidth='8000'>\n<SegmentTemplate duration='2'/></Representation>");
    for contents in [SABRE, AMUST, &listed] {
        let video = parse(contents).unwrap();
        assert_eq!(parse(&video.to_json()).unwrap().levels, video.levels);
        for saved in as_editors_save(contents) {
            assert_eq!(
                VideoFile::parse(&text::decode(saved, "video").unwrap()).unwrap(),
                video
            );
        }
    }
}

#[test]
fn what_is_not_modelled_or_not_whole_is_refused() {
    let plain =
        mpd("<Representation bandwidth='8000'><SegmentTemplate duration='2'/></Representation>");
    for (from, to, cause) in [
        ("<MPD ", "<MPD type='dynamic' ", "live stream"),
        ("</Period>", "</Period><Period/>", "one Period"),
        ("bandwidth=", "dependencyId='base' bandwidth=", "layers"),
        (
            "<SegmentTemplate duration='2'/>",
            "<SegmentBase/>",
            "how long a segment is",
        ),
        ("PT0H0M5.00S", "P9Y", "too many segments"),
        ("</MPD>", "", "cut short"),
    ] {
        refused(parse(&plain.replace(from, to)), cause);
    }
    refused(parse(&SABRE.replace(", 720000", "")), "segment 2");
    refused(
        parse(&AMUST.replace("=3", "=3000000000")),
        "too many segments",
    );
    refused(parse("time,object\n1,a"), "neither a DASH MPD");
}

#[test]
fn a_size_whose_scale_is_a_thousand_times_too_large_is_corrected_with_a_warning() {
    let video = parse(&mpd(
        "<Representation id='r' bandwidth='4000000'><SegmentTemplate duration='2'/>\
         <SegmentSize size='8' scale='Mbits'/><SegmentSize size='8000' scale='Kbits'/>\
         <SegmentSize size='8000' scale='Mbits'/></Representation>",
    ))
    .unwrap();
    assert_eq!(
        ladder(&video),
        [(4_000_000, &[1 << 20, 1_024_000, 1_024_000][..])]
    );
    assert!(video.warnings[0].message().starts_with("1 segments"));
}

#[test]
fn a_row_of_totals_is_no_representation() {
    let table = "segmentDuration=2\nnumberOfSegments=5\nreprId,bitrate\n1,200\n2,900\nTotal,1100";
    assert_eq!(parse(table).unwrap_err().line(), Some(6));
}
