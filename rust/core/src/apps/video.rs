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
    /// By representation: each segment's packets. Empty if all of a representation's are alike.
    sizes: Vec<Vec<u32>>,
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
        within("representations", representations.len(), ObjectId::LEVELS)?;
        let sharing = (representations.len() as u32).div_ceil(ObjectId::REPRESENTATIONS);
        within("segments", segments as usize, ObjectId::SEGMENTS / sharing)?;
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
            sizes: Vec::new(),
        })
    }

    /// Gives each segment a size of its own: the packets of each, for each of [`Self::representations`].
    pub fn with_sizes(self, sizes: Vec<Vec<u32>>) -> Result<Self, String> {
        let is_whole = |level: &Vec<u32>| level.len() == self.segments as usize;
        if sizes.len() != self.representations.len() || !sizes.iter().all(is_whole) {
            return Err("each segment of each representation needs a size".to_owned());
        }
        let allowed = 1..=ObjectId::GENERATIONS;
        match sizes
            .iter()
            .flatten()
            .find(|packets| !allowed.contains(packets))
        {
            Some(packets) => Err(format!(
                "a segment needs 1 to {} packets, not {packets}",
                allowed.end()
            )),
            None => Ok(Self { sizes, ..self }),
        }
    }

    /// The packets of one segment, in the representation at the place `level`.
    pub fn packets(&self, level: usize, segment: u32) -> u32 {
        let own = self
            .sizes
            .get(level)
            .and_then(|sizes| sizes.get(segment as usize));
        own.copied().unwrap_or(self.representations[level].packets)
    }

    /// The level and the segment that one of its objects stands for.
    pub(super) fn locate(&self, object: ObjectId) -> (usize, u32) {
        match self.representations.len() > ObjectId::REPRESENTATIONS as usize {
            true => object.level_and_segment(),
            false => (object.representation() as usize, object.segment()),
        }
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
            sizes: Vec::new(),
        }
    }
}
