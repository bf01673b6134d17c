//! Counts the packets in one direction of a link.

use netcod_core::{Packet, Protocol};

#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub packets: u64,
    pub bytes: u64,
}

impl Traffic {
    /// Without what ndnSIM's link layer adds: the PPP header, and NDNLP's fields, whose two lengths
    /// grow with the packet.
    pub fn ndn_bytes(self) -> u64 {
        let framing = if self.bytes <= 256 * self.packets {
            9
        } else {
            13
        };
        self.bytes.saturating_sub(framing * self.packets)
    }

    pub fn since(self, before: Self) -> Self {
        Self {
            packets: self.packets - before.packets,
            bytes: self.bytes - before.bytes,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flow {
    pub interests: Traffic,
    pub data: Traffic,
    pub nacks: Traffic,
}

impl Flow {
    #[inline]
    pub fn count(&mut self, packet: &Packet, protocol: &Protocol) {
        let traffic = match packet {
            Packet::Data(_) => &mut self.data,
            _ if packet.nack().is_some() => &mut self.nacks,
            Packet::Interest(_) => &mut self.interests,
        };
        traffic.packets += 1;
        traffic.bytes += u64::from(protocol.wire_size(packet));
    }

    /// A Nack that met a full queue waits at its node, and is counted when it goes.
    pub fn take_back_nack(&mut self, protocol: &Protocol) {
        self.nacks.packets -= 1;
        self.nacks.bytes -= u64::from(protocol.interest_size);
    }

    pub fn since(&self, before: &Self) -> Self {
        Self {
            interests: self.interests.since(before.interests),
            data: self.data.since(before.data),
            nacks: self.nacks.since(before.nacks),
        }
    }

    pub fn packets(&self) -> u64 {
        self.interests.packets + self.data.packets + self.nacks.packets
    }

    pub fn bytes(&self) -> u64 {
        self.interests.bytes + self.data.bytes + self.nacks.bytes
    }
}
