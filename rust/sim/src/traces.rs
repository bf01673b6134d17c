//! The tab-separated traces that ndnSIM users' scripts read.

use std::fmt;

use netcod_core::Time;
use netcod_core::apps::Playback;

/// The header of ndnSIM's L3RateTracer.
pub const RATE_HEADER: &str =
    "Time\tNode\tFaceId\tFaceDescr\tType\tPackets\tKilobytes\tPacketRaw\tKilobytesRaw";
/// The header of ndnSIM's CsTracer.
pub const CACHE_HEADER: &str = "Time\tNode\tType\tPackets";
/// The header of upstream NetCodNDN's DASH player trace.
pub const DASH_HEADER: &str = "Time\tNode\tSegmentNumber\tSegmentRepID\t\
    SegmentExperiencedBitrate(bit/s)\tBufferLevel(s)\tStallingTime(msec)\tSegmentDepIds";

/// The header of the transport trace.
pub(crate) const TRANSPORT_HEADER: &str = "Time\tNode\tWindow\tRoundTrip(s)\tRepeats";

/// How faces and representations are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// As in ndnSIM 2.9.
    NdnSim,
    /// As upstream NetCodNDN's plot scripts expect.
    Upstream,
}

impl Dialect {
    /// The FaceId and FaceDescr of a node's link number `face`. ns-3 numbers all devices from 1.
    pub fn face(self, face: usize, device: u64) -> String {
        match self {
            Self::NdnSim => {
                let address = device.to_be_bytes().map(|byte| format!("{byte:02x}"));
                format!("{}\tnetdev://[{}]", 257 + face, address[2..].join(":"))
            }
            Self::Upstream => format!("{}\tnetDeviceFace://", 256 + face),
        }
    }

    fn representation(self, place: usize, name: &str) -> String {
        match self {
            Self::NdnSim => cell(name),
            Self::Upstream => format!("{}_{}", place + 1, cell(name.trim_end_matches('p'))),
        }
    }
}

/// A row of the DASH trace, without its line end, for a segment that starts to play at `now`.
pub fn dash_row(now: Time, node: &str, playback: &Playback) -> impl fmt::Display {
    dash_row_in(Dialect::NdnSim, now, node, playback)
}

pub(crate) fn dash_row_in(dialect: Dialect, now: Time, node: &str, playback: &Playback) -> String {
    let (place, segment) = playback.level_and_segment();
    let name = &playback.video.representations()[place].name;
    format!(
        "{}\t{}\t{}\t{}\t{:.0}\t{}\t{:.0}\t",
        now.as_secs_f64(),
        cell(node),
        segment,
        dialect.representation(place, name),
        playback.goodput,
        playback.buffer.as_secs_f64(),
        playback.waited.as_secs_f64() * 1e3,
    )
}

/// A user's name as one field, for readers that split at any white space.
pub(crate) fn cell(name: &str) -> String {
    netcod_input::table::text_cell(name).replace(char::is_whitespace, "_")
}
