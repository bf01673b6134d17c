//! Nacks as NDNLP has them: a header with a reason, in front of the Interest that is returned.

use netcod_core::{Nack, Packet};

// NDNLPv2's NackReason.
const NONE: u32 = 0;
const CONGESTION: u32 = 50;
const NO_ROUTE: u32 = 150;

/// The reason for the header. One that NDNLP lacks stands only in the Interest's marks.
pub(crate) fn reason_of(nack: Nack) -> u32 {
    match nack {
        Nack::Congestion => CONGESTION,
        Nack::NoRoute => NO_ROUTE,
        _ => NONE,
    }
}

/// The Nack that a `packet` is, which came behind a header with this `reason`.
pub(crate) fn behind_header(mut packet: Packet, reason: u32) -> Packet {
    // A plain router returns the Interest as we sent it. Its other reasons mean a loop, or nothing.
    if let Packet::Interest(interest) = &mut packet
        && interest.marks.nack.is_none()
    {
        let label = std::mem::take(&mut interest.marks).label;
        interest.marks.label = label;
        interest.marks.nack = Some(match reason {
            CONGESTION => Nack::Congestion,
            _ => Nack::NoRoute,
        });
    }
    packet
}
