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

impl Open {
    fn unasked(&self) -> u32 {
        self.missing.saturating_sub(self.in_flight).into()
    }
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

    /// The place of the generation to ask for next: the earliest that needs more than is in flight.
    pub fn next_needed(&mut self, generation_size: u16) -> Option<usize> {
        if self.unasked > 0 {
            return self.open.iter().position(|open| open.unasked() > 0);
        }
        self.open_next(generation_size)?;
        Some(self.open.len() - 1)
    }

    /// The place of a coded generation that has fewer spare Interests in flight than `spare` wants.
    pub fn next_spare(&self, spare: impl Fn(u32) -> u32) -> Option<usize> {
        self.open.iter().position(|open| {
            let missing = u32::from(open.missing);
            !open.generation.is_plain()
                && u32::from(open.in_flight) < missing + spare(missing).min(missing)
        })
    }

    /// Counts an Interest for the generation at `place`. Gives that, and the Interest's position.
    pub fn ask(&mut self, place: usize) -> (Generation, u16) {
        let open = &mut self.open[place];
        self.unasked -= open.unasked().min(1);
        open.in_flight += 1;
        self.in_flight += 1;
        (
            open.generation,
            open.generation.size - open.missing + open.in_flight,
        )
    }

    #[cold]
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
            self.unasked += open.unasked().min(1);
            return Progress::None;
        };
        open.missing -= 1;
        if open.missing > 0 {
            return Progress::RankRose;
        }
        self.close(place, packet, content);
        Progress::GenerationDecoded
    }

    /// Ends a generation that `packet` has completed.
    #[cold]
    fn close(&mut self, place: usize, packet: &Packet, content: &Content) {
        let Open {
            generation,
            decoder,
            in_flight: spare,
            ..
        } = self.open.remove(place);
        self.in_flight -= u32::from(spare);
        if content.protocol().real_payloads {
            let verify = |bytes: &[u8]| content.verify(generation, bytes);
            self.intact &= match decoder {
                Some(decoder) => decoder.decode().as_deref().is_some_and(verify),
                None => packet.payload().is_some_and(verify),
            };
        }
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
