//! Fetching one object: Interests for its generations, decoding, and verification.

use super::Delivery;
use crate::coding::{Decoder, Packet};
use crate::{Content, Generation, GenerationId, ObjectId, Time};

/// A generation that has been asked for and is not yet decoded.
struct Open {
    generation: Generation,
    /// A plain packet needs none.
    decoder: Option<Decoder>,
    missing: u16,
    in_flight: u16,
}

pub(super) struct Download {
    object: ObjectId,
    packets: u32,
    started: Time,
    /// In order. Only as many are open as the window reaches.
    open: Vec<Open>,
    /// Packets in the generations opened so far.
    opened_packets: u32,
    opened_generations: u32,
    in_flight: u32,
    /// Interests that open generations need beyond those in flight.
    unasked: u32,
    intact: bool,
}

/// What an answer did for a download.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    None,
    RankRose,
    GenerationDecoded,
}

impl Download {
    pub fn new(now: Time, object: ObjectId, packets: u32) -> Self {
        Self {
            object,
            packets,
            started: now,
            open: Vec::new(),
            opened_packets: 0,
            opened_generations: 0,
            in_flight: 0,
            unasked: 0,
            intact: true,
        }
    }

    pub fn in_flight(&self) -> u32 {
        self.in_flight
    }

    /// Whether it needs more than is in flight.
    pub fn wants_more(&self) -> bool {
        self.unasked > 0 || self.opened_packets < self.packets
    }

    /// The generation to ask for next: the earliest that needs more than is in flight.
    pub fn poll_request(&mut self, generation_size: u16) -> Option<Generation> {
        let open = if self.unasked > 0 {
            self.open
                .iter_mut()
                .find(|open| open.in_flight < open.missing)?
        } else {
            self.open_next(generation_size)?;
            self.open.last_mut()?
        };
        open.in_flight += 1;
        self.in_flight += 1;
        self.unasked -= 1;
        Some(open.generation)
    }

    fn open_next(&mut self, generation_size: u16) -> Option<()> {
        let size = (self.packets - self.opened_packets).min(generation_size.into()) as u16;
        let id = self
            .object
            .generation(self.opened_generations)
            .filter(|_| size > 0)?;
        let generation = Generation { id, size };
        let decoder = (!generation.is_plain()).then(|| Decoder::new(size.into()));
        self.open.push(Open {
            generation,
            decoder,
            missing: size,
            in_flight: 0,
        });
        self.opened_generations += 1;
        self.opened_packets += u32::from(size);
        self.unasked += u32::from(size);
        Some(())
    }

    /// Takes the answer to one Interest. An expired or useless one is asked for again.
    pub fn handle_answer(
        &mut self,
        generation: GenerationId,
        packet: Option<&Packet>,
        content: &Content,
    ) -> Progress {
        let Some(place) = self
            .open
            .iter()
            .position(|open| open.generation.id == generation)
        else {
            return Progress::None;
        };
        let open = &mut self.open[place];
        open.in_flight -= 1;
        self.in_flight -= 1;
        let innovative = packet.filter(|packet| {
            open.decoder
                .as_mut()
                .is_none_or(|decoder| decoder.insert(packet).unwrap_or(false))
        });
        let Some(packet) = innovative else {
            self.unasked += 1;
            return Progress::None;
        };
        open.missing -= 1;
        if open.missing > 0 {
            return Progress::RankRose;
        }
        let Open {
            generation,
            decoder,
            ..
        } = self.open.remove(place);
        if content.protocol().real_payloads {
            let verify = |bytes: &[u8]| content.verify(generation, bytes);
            self.intact &= match decoder {
                Some(decoder) => decoder.decode().as_deref().is_some_and(verify),
                None => packet.payload().is_some_and(verify),
            };
        }
        Progress::GenerationDecoded
    }

    /// The finished download's record, once every generation is decoded.
    pub fn delivery(&self, now: Time, tag: u32, content: &Content) -> Option<Delivery> {
        let protocol = content.protocol();
        let bits = u64::from(self.packets) * u64::from(protocol.packet_size) * 8;
        (self.open.is_empty() && self.opened_packets == self.packets).then(|| Delivery {
            tag,
            object: self.object,
            video: None,
            bits,
            counted_bits: bits,
            elapsed: now - self.started,
            verified: protocol.real_payloads.then_some(self.intact),
        })
    }
}
