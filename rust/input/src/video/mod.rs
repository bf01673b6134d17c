//! Descriptions of real videos: a DASH MPD, AMuSt-ndnSIM's CSV, or Sabre's JSON.

mod amust;
mod mpd;
mod sabre;

use std::path::Path;
use std::time::Duration;

use crate::{Error, Result, Text, Warning, json, limits, text};

/// No video may have more, which bounds the memory that a small file can ask for.
const SEGMENTS: u64 = 1 << 18;
const LEVELS: usize = 32;

/// One representation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Level {
    /// No two are alike.
    pub name: String,
    /// Bits per second.
    pub bitrate: u64,
    /// The size of each segment.
    pub bytes: Vec<u64>,
}

/// A video whose representations all have the same segments, one at least.
#[derive(Clone, Debug, PartialEq)]
pub struct VideoFile {
    /// How long a segment plays.
    pub segment_duration: Duration,
    /// From the lowest bitrate.
    pub levels: Vec<Level>,
    /// What was assumed.
    pub warnings: Vec<Warning>,
}

impl VideoFile {
    /// Reads a file in any of the formats.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&text::read_at_most(path, limits::DESCRIPTION_BYTES)?)
    }

    /// Tells the formats apart by their contents. An MPD's segments are looked for beside the text's path.
    pub fn parse(text: &Text) -> Result<Self> {
        let video = if json::is_json(text) {
            sabre::parse(text)
        } else if text.as_str().trim_start().starts_with('<') {
            mpd::parse(text)
        } else {
            amust::parse(text)
        };
        let mut video = video
            .and_then(Self::checked)
            .map_err(|error| error.in_file(text.path()))?;
        video.warnings = video
            .warnings
            .into_iter()
            .map(|warning| warning.in_file(text.path()))
            .collect();
        Ok(video)
    }

    /// As Sabre's JSON, with the names added, which [`Self::parse`] reads back exactly.
    pub fn to_json(&self) -> String {
        sabre::write(self)
    }

    fn checked(mut self) -> Result<Self> {
        let segments = self.levels.first().map_or(0, |level| level.bytes.len());
        if segments == 0 {
            return Err(Error::new(
                "the file describes no video: it has no representation, or no segment",
            ));
        }
        check_shape(self.levels.len(), segments as u64)?;
        if !(Duration::from_millis(1)..=Duration::from_secs(3600)).contains(&self.segment_duration)
        {
            return Err(Error::new("a segment must last from 1 ms to an hour"));
        }
        self.levels.sort_by_key(|level| level.bitrate);
        for (place, level) in self.levels.iter().enumerate() {
            let fault = if level.bytes.len() != segments {
                format!(
                    "has {} segments, and another has {segments}",
                    level.bytes.len()
                )
            } else if !(1000..=1_000_000_000_000).contains(&level.bitrate) {
                format!(
                    "has a bitrate of {} bit/s, outside 1 kbit/s to 1 Tbit/s",
                    level.bitrate
                )
            } else if level.bytes.iter().any(|&bytes| bytes > 1 << 40) {
                "has a segment of over a terabyte".to_owned()
            } else if self.levels[..place]
                .iter()
                .any(|other| other.name == level.name)
            {
                "is listed twice".to_owned()
            } else {
                continue;
            };
            return Err(Error::new(format!(
                "representation {} {fault}",
                crate::quote(&level.name)
            )));
        }
        Ok(self)
    }
}

fn check_shape(levels: usize, segments: u64) -> Result<()> {
    limits::check("representations", levels, LEVELS)?;
    limits::check("segments", segments, SEGMENTS)
}
