//! The video descriptions of AMuSt-ndnSIM's FakeMultimediaServer: two settings above a table.

use super::{Level, VideoFile, check_shape};
use crate::table::Table;
use crate::{Error, Result, Text, units};

/// The server states `bitrate` × 1000 bit/s, but sizes its segments by `bitrate` × 1024.
const BITS_IN_SIZES: f64 = 1024.0;

pub(super) fn parse(text: &Text) -> Result<VideoFile> {
    let segment_duration = setting(text, "segmentDuration", units::parse_time)?;
    let segments = setting(text, "numberOfSegments", units::parse_count)?;
    let mut levels = Vec::new();
    for row in Table::new(text, &["reprId", "bitrate"])?.rows() {
        let row = row?;
        check_shape(levels.len() + 1, segments)?;
        if ["total", "sum"].contains(&&*row.text("reprId")?.to_lowercase()) {
            let error =
                Error::new("the row looks like a sum of the others, and not a representation");
            return Err(error
                .at_line(row.line())
                .help("remove it, or give it another reprId"));
        }
        let kilobits = row.count("bitrate")? as f64;
        let bytes = kilobits * BITS_IN_SIZES / 8.0 * segment_duration.as_secs_f64();
        levels.push(Level {
            name: row.text("reprId")?.to_owned(),
            bitrate: (kilobits * 1e3) as u64,
            bytes: vec![bytes as u64; segments as usize],
        });
    }
    Ok(VideoFile {
        segment_duration,
        levels,
        warnings: Vec::new(),
    })
}

fn setting<T>(text: &Text, name: &str, parse: fn(&str) -> Result<T>) -> Result<T> {
    // A spreadsheet adds empty cells, and may add quotation marks.
    let is_padding = |c: char| c.is_whitespace() || ",;\"".contains(c);
    let own = text.lines().find_map(|(number, line)| {
        let (key, value) = line.trim_matches(is_padding).split_once('=')?;
        key.trim()
            .eq_ignore_ascii_case(name)
            .then_some((number, value))
    });
    let (line, value) = own.ok_or_else(|| {
        Error::new(format!("the file is neither a DASH MPD nor Sabre's JSON, and has no line {name}=, as AMuSt's CSV has"))
    })?;
    parse(value).map_err(|error| error.about(name).at_line(line))
}
