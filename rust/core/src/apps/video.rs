//! A video: its segments, and the representations that each comes in.

use crate::{ObjectId, Time};

/// One quality level of a video.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Representation {
    /// Such as "720p".
    pub name: String,
    /// The bitrate that the adaptation logic sees, in bits per second.
    pub bitrate: u64,
    /// Packets in a segment.
    pub packets: u32,
}

/// The shape of a video. The default is the PopNetCod paper's (section VII-A).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Video {
    representations: Vec<Representation>,
    segments: u32,
    segment_duration: Time,
}

impl Video {
    /// A video, or the reason why there can be none like it.
    pub fn new(
        mut representations: Vec<Representation>,
        segments: u32,
        segment_duration: Time,
    ) -> Result<Self, String> {
        let within = |what: &str, count: usize, most: u32| match count {
            1.. if count <= most as usize => Ok(()),
            _ => Err(format!("a video needs 1 to {most} {what}, not {count}")),
        };
        within(
            "representations",
            representations.len(),
            ObjectId::REPRESENTATIONS,
        )?;
        within("segments", segments as usize, ObjectId::SEGMENTS)?;
        for (place, representation) in representations.iter().enumerate() {
            within(
                "packets in a segment",
                representation.packets as usize,
                ObjectId::GENERATIONS,
            )?;
            if representations[..place]
                .iter()
                .any(|other| other.name == representation.name)
            {
                return Err(format!(
                    "two representations are named \"{}\"",
                    representation.name
                ));
            }
        }
        if segment_duration == Time::ZERO {
            return Err("a segment must last longer than 0 s".to_owned());
        }
        representations.sort_by_key(|representation| representation.bitrate);
        Ok(Self {
            representations,
            segments,
            segment_duration,
        })
    }

    /// From the lowest bitrate to the highest.
    pub fn representations(&self) -> &[Representation] {
        &self.representations
    }

    /// How many segments it has.
    pub fn segments(&self) -> u32 {
        self.segments
    }

    /// How long one segment plays.
    pub fn segment_duration(&self) -> Time {
        self.segment_duration
    }
}

impl Default for Video {
    fn default() -> Self {
        let ladder = [
            ("480p", 1_750_000, 359),
            ("720p", 3_000_000, 615),
            ("1080p", 5_800_000, 1188),
        ];
        let representations = ladder.map(|(name, bitrate, packets)| Representation {
            name: name.into(),
            bitrate,
            packets,
        });
        Self {
            representations: representations.into(),
            segments: 50,
            segment_duration: Time::from_secs(2),
        }
    }
}
