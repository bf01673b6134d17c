//! The movie files of the Sabre simulator: a segment's duration, the bitrates, and a row of sizes for
//! each segment.

use std::time::Duration;

use tinyjson::JsonValue;

use super::{Level, VideoFile, check_shape};
use crate::json::{self, field, scaled};
use crate::{Error, Result, Text, units};

const DURATION: &str = "segment_duration_ms";
const BITRATES: &str = "bitrates_kbps";
const SIZES: &str = "segment_sizes_bits";
/// Our own addition.
const NAMES: &str = "names";

pub(super) fn parse(text: &Text) -> Result<VideoFile> {
    let movie = json::parse(text)?;
    let list = |key| {
        let help = format!("Sabre's movies have {DURATION}, {BITRATES} and {SIZES}");
        json::list(field(&movie, key))
            .ok_or_else(|| Error::new(format!("the JSON has no list \"{key}\"")).help(help))
    };
    let (bitrates, rows) = (list(BITRATES)?, list(SIZES)?);
    check_shape(bitrates.len(), rows.len() as u64)?;
    let is_whole =
        |row: &JsonValue| json::list(row).is_some_and(|sizes| sizes.len() == bitrates.len());
    if let Some(segment) = rows.iter().position(|row| !is_whole(row)) {
        return Err(Error::new(format!(
            "segment {} does not have one size for each bitrate",
            segment + 1
        )));
    }
    let name = |place: usize| {
        json::list(field(&movie, NAMES))?
            .get(place)?
            .get::<String>()
            .cloned()
    };
    let level = |(place, bitrate): (usize, &JsonValue)| {
        let bitrate = scaled(bitrate, BITRATES, 1e3)?;
        let bytes = rows
            .iter()
            .map(|row| Ok(scaled(&row[place], SIZES, 1.0)?.div_ceil(8)));
        Ok(Level {
            name: name(place).unwrap_or_else(|| units::format_rate(bitrate)),
            bitrate,
            bytes: bytes.collect::<Result<_>>()?,
        })
    };
    Ok(VideoFile {
        segment_duration: Duration::from_nanos(scaled(field(&movie, DURATION), DURATION, 1e6)?),
        levels: bitrates
            .iter()
            .enumerate()
            .map(level)
            .collect::<Result<_>>()?,
        warnings: Vec::new(),
    })
}

pub(super) fn write(video: &VideoFile) -> String {
    let list = |item: &dyn Fn(&Level) -> JsonValue| {
        let list = JsonValue::Array(video.levels.iter().map(item).collect());
        list.stringify().expect("the numbers are finite")
    };
    let duration = video.segment_duration.as_nanos() as f64 / 1e6;
    let names = list(&|level| level.name.clone().into());
    let bitrates = list(&|level| (level.bitrate as f64 / 1e3).into());
    let row = |segment: usize| list(&|level| (8.0 * level.bytes[segment] as f64).into());
    let rows = Vec::from_iter((0..video.levels[0].bytes.len()).map(row)).join(",\n");
    format!(
        "{{\"{DURATION}\": {duration},\n\"{NAMES}\": {names},\n\"{BITRATES}\": {bitrates},\n\"{SIZES}\": [\n{rows}]}}\n"
    )
}
