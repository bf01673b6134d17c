//! The scenario keys under `[video]`.

use std::time::Duration;

use netcod_core::ObjectId;
use netcod_core::apps::{Representation, Video};
use netcod_input::{Error, Result, units};
use toml::Table;

use super::keys::PACKETS;
use crate::scenario::{Config, Section};

/// A segment's packets may differ from its bitrate by this factor, as a variable bitrate makes them.
const LEEWAY: f64 = 2.0;

pub(super) fn read(section: &mut Section, packet_size: u32) -> Result<Video> {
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
    let packets_at =
        |bitrate: u64| bitrate as f64 * duration.as_secs_f64() / f64::from(8 * packet_size);
    let given = section.list("representations", |item| {
        let name = item.optional_text("name")?;
        let bitrate = item.optional_rate("bitrate", 1000)?;
        let packets = item.optional_count("packets", PACKETS)?;
        let (name, bitrate) = (
            item.require("name", name)?,
            item.require("bitrate", bitrate)?,
        );
        let packets = packets.unwrap_or(packets_at(bitrate).ceil() as u64);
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
    let factor =
        |level: &Representation| f64::from(level.packets) / packets_at(level.bitrate).ceil();
    if let Some(level) = ladder
        .iter()
        .find(|level| !(1.0 / LEEWAY..=LEEWAY).contains(&factor(level)))
    {
        let rate = level.bitrate as f64 * f64::from(level.packets) / packets_at(level.bitrate);
        let [stated, implied] = [level.bitrate, rate.round() as u64].map(units::format_rate);
        let message = format!(
            "representation \"{}\" has a bitrate of {stated}, but its {} packets a segment make {implied}",
            level.name, level.packets
        );
        section.warn(
            message,
            "a player chooses by the bitrate; give that its unit, or leave packets out",
        );
    }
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
