//! The scenario keys under `[video]`.

use std::time::Duration;

use netcod_core::ObjectId;
use netcod_core::apps::{Representation, Video};
use netcod_input::video::{Level, VideoFile};
use netcod_input::{Error, Result, units};
use toml::Table;

use super::keys::PACKETS;
use crate::scenario::{Config, Section};

/// A segment's packets may differ from its bitrate by this factor, as a variable bitrate makes them.
const LEEWAY: f64 = 2.0;

/// The video, and if a file has given it, a copy of that.
pub(super) fn read(section: &mut Section, packet_size: u32) -> Result<(Video, Option<String>)> {
    let Some(path) = section.file("file", crate::experiment::VIDEO_COPY)? else {
        return Ok((read_ladder(section, packet_size)?, None));
    };
    section.overruled("file", "video.file gives the video", |keys| {
        read_ladder(keys, packet_size)
    })?;
    let file = VideoFile::read(&path)?;
    file.warnings
        .iter()
        .for_each(|warning| section.pass_on(warning.clone()));
    let in_packets = |level: &Level| -> Vec<u32> {
        let packets = level
            .bytes
            .iter()
            .map(|bytes| bytes.div_ceil(packet_size.into()).max(1));
        packets
            .map(|packets| packets.try_into().unwrap_or(u32::MAX))
            .collect()
    };
    let sizes: Vec<Vec<u32>> = file.levels.iter().map(in_packets).collect();
    let ladder = file
        .levels
        .iter()
        .zip(&sizes)
        .map(|(level, sizes)| Representation {
            name: level.name.clone(),
            bitrate: level.bitrate,
            packets: sizes
                .iter()
                .map(|&packets| u64::from(packets))
                .sum::<u64>()
                .div_ceil(sizes.len() as u64) as u32,
        });
    let ladder: Vec<_> = ladder.collect();
    let help = "a player chooses by the bitrate; check the units in video.file";
    warn_of_contradiction(section, &ladder, (file.segment_duration, packet_size), help);
    let video = Video::new(ladder, sizes[0].len() as u32, file.segment_duration.into());
    let video = video.and_then(|video| video.with_sizes(sizes));
    Ok((
        video.map_err(|cause| Error::new(cause).in_file(&path))?,
        Some(file.to_json()),
    ))
}

/// The packets that a segment has at `bitrate`, given its duration and a packet's size.
fn packets_at(bitrate: u64, (duration, packet_size): (Duration, u32)) -> f64 {
    bitrate as f64 * duration.as_secs_f64() / f64::from(8 * packet_size)
}

fn warn_of_contradiction(
    section: &Section,
    ladder: &[Representation],
    scale: (Duration, u32),
    help: &str,
) {
    let factor =
        |level: &Representation| f64::from(level.packets) / packets_at(level.bitrate, scale).ceil();
    if let Some(level) = ladder
        .iter()
        .find(|level| !(1.0 / LEEWAY..=LEEWAY).contains(&factor(level)))
    {
        let rate =
            level.bitrate as f64 * f64::from(level.packets) / packets_at(level.bitrate, scale);
        let [stated, implied] = [level.bitrate, rate.round() as u64].map(units::format_rate);
        let message = format!(
            "representation \"{}\" has a bitrate of {stated}, but its {} packets a segment make {implied}",
            level.name, level.packets
        );
        section.warn(message, help);
    }
}

fn read_ladder(section: &mut Section, packet_size: u32) -> Result<Video> {
    let paper = Video::default();
    let segments = section.count(
        "segments",
        paper.segments().into(),
        1..=ObjectId::SEGMENTS.into(),
    )?;
    let durations = Duration::from_millis(1)..=Config::LONGEST;
    let duration = section.time(
        "segment_duration",
        paper.segment_duration().into(),
        durations,
    )?;
    let scale = (duration, packet_size);
    let given = section.list("representations", |item| {
        let name = item.optional_text("name")?;
        let bitrate = item.optional_rate("bitrate", 1000)?;
        let packets = item.optional_count("packets", PACKETS)?;
        let (name, bitrate) = (
            item.require("name", name)?,
            item.require("bitrate", bitrate)?,
        );
        let packets = packets.unwrap_or(packets_at(bitrate, scale).ceil() as u64);
        if !PACKETS.contains(&packets) {
            let message = format!(
                "a segment would have {packets} packets, and the most is {}",
                PACKETS.end()
            );
            return Err(item.invalid("bitrate", Error::new(message)));
        }
        Ok(Representation {
            name,
            bitrate,
            packets: packets as u32,
        })
    })?;
    let ladder = given.unwrap_or_else(|| paper.representations().to_vec());
    let help = "a player chooses by the bitrate; give that its unit, or leave packets out";
    warn_of_contradiction(section, &ladder, scale, help);
    section.record(
        "representations",
        ladder.iter().map(to_table).collect::<Vec<_>>(),
    );
    Video::new(ladder, segments as u32, duration.into())
        .map_err(|cause| section.invalid("representations", Error::new(cause)))
}

fn to_table(representation: &Representation) -> Table {
    Table::from_iter([
        ("name".to_owned(), representation.name.as_str().into()),
        (
            "bitrate".to_owned(),
            units::format_rate(representation.bitrate).into(),
        ),
        ("packets".to_owned(), representation.packets.into()),
    ])
}
