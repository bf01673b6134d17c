//! NDNLP, ndnSIM's link protocol: the room that it takes in a frame, and its Nack header.

use netcod_core::wire::Codec;
use netcod_core::{Nack, Packet, Protocol};
use netcod_input::{Error, Result};

use crate::driver::Envelope;

// NDNLPv2's NackReason.
const NONE: u32 = 0;
const CONGESTION: u32 = 50;
const NO_ROUTE: u32 = 150;

/// ndn-cxx's MAX_NDN_PACKET_SIZE, less the bytes that NFD keeps free for fields that it may add.
const LARGEST_FRAME: u32 = 8800 - 40;

/// The PPP header, and NDNLP's packet, hop count and fragment. Their two lengths grow with `size`.
pub(crate) fn framing(size: u32) -> u32 {
    if size <= 256 { 9 } else { 13 }
}

/// Makes `codec` leave room for the framing. `setting` is what the user calls the packet size.
pub(crate) fn fit(codec: Codec, protocol: &Protocol, setting: &str) -> Result<Codec> {
    let (interest, data) = (protocol.interest_size, protocol.data_size());
    let frame = interest.max(data);
    if frame > LARGEST_FRAME {
        let error = Error::new(format!(
            "ndnSIM carries packets of at most {LARGEST_FRAME} bytes, headers included, and these have {frame}"
        ));
        return Err(error.help(format!("lower {setting}")));
    }
    Ok(codec.with_framing(framing(interest), framing(data)))
}

/// The envelope for sending `packet`. A reason that NDNLP lacks stands only in the Interest's marks.
pub(crate) fn envelope(node: u32, port: u32, packet: &Packet) -> Envelope {
    Envelope {
        node,
        port,
        prefix: 0,
        is_nack: packet.nack().is_some(),
        reason: match packet.nack() {
            Some(Nack::Congestion) => CONGESTION,
            Some(Nack::NoRoute) => NO_ROUTE,
            _ => NONE,
        },
    }
}

/// Makes a Nack of an Interest that has come behind a Nack header.
pub(crate) fn unwrap(envelope: Envelope, mut packet: Packet) -> Packet {
    // A plain router returns the Interest as we sent it. Its other reasons mean a loop, or nothing.
    if let Packet::Interest(interest) = &mut packet
        && envelope.is_nack
        && interest.marks.nack.is_none()
    {
        let label = std::mem::take(&mut interest.marks).label;
        interest.marks.label = label;
        interest.marks.nack = Some(match envelope.reason {
            CONGESTION => Nack::Congestion,
            _ => Nack::NoRoute,
        });
    }
    packet
}
