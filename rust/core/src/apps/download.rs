//! Fetching one object: Interests for its generations, decoding, and verification.

use std::collections::BTreeMap;

use super::Delivery;
use crate::coding::{Decoder, Packet, prefetch};
use crate::forwarder::Answer;
use crate::packet::Responder;
use crate::{Content, DataMarks, Generation, GenerationId, ObjectId, Time};

/// A generation that has been asked for and is not yet decoded.
struct OpenGeneration {
    generation: Generation,
    /// A plain packet needs none.
    decoder: Option<Decoder>,
    missing: u16,
    in_flight: u16,
}

impl OpenGeneration {
    fn new(generation: Generation) -> Self {
        Self {
            generation,
            decoder: (!generation.is_plain()).then(|| Decoder::new(generation.size.into())),
            missing: generation.size,
            in_flight: 0,
        }
    }

    /// Whether `packet` raised the rank.
    #[inline]
    fn insert(&mut self, packet: &Packet) -> bool {
        let decoder = self.decoder.as_mut();
        let is_innovative = decoder.is_none_or(|decoder| decoder.insert(packet).unwrap_or(false));
        self.missing -= u16::from(is_innovative);
        is_innovative
    }

    /// Its bytes, now that `last` has completed it. Frees the decoder.
    fn decode(&mut self, last: &Packet) -> Option<Vec<u8>> {
        match self.decoder.take() {
            Some(decoder) => decoder.decode(),
            None => last.payload().map(<[u8]>::to_vec),
        }
    }

    fn unasked(&self) -> u32 {
        self.missing.saturating_sub(self.in_flight).into()
    }
}

/// What becomes of the decoded bytes.
enum ByteSink {
    /// They are compared with the source's. Says whether all have matched.
    Verified(bool),
    Kept(Vec<u8>),
}

impl ByteSink {
    fn take(&mut self, whole: &mut OpenGeneration, last: &Packet, content: &Content) {
        let protocol = content.protocol();
        if !protocol.real_payloads {
            whole.decoder = None;
            return;
        }
        let (generation, bytes) = (whole.generation, whole.decode(last));
        match self {
            Self::Verified(intact) => {
                *intact &= bytes.is_some_and(|b| content.verify(generation, &b))
            }
            Self::Kept(kept) => {
                let bytes = bytes.unwrap_or_default();
                let before = generation.id.index() as usize * usize::from(protocol.generation_size);
                let start = before * protocol.packet_size as usize;
                kept.resize(kept.len().max(start + bytes.len()), 0);
                kept[start..][..bytes.len()].copy_from_slice(&bytes);
            }
        }
    }
}

/// Where the packets that raised a rank came from.
#[derive(Default)]
struct Origins {
    /// By [`Responder`].
    packets: [u32; 3],
    hops: u64,
}

impl Origins {
    #[inline]
    fn count(&mut self, marks: &DataMarks) {
        self.packets[marks.responder as usize] += 1;
        self.hops += u64::from(marks.hops);
    }
}

pub(super) struct Download {
    object: ObjectId,
    packets: u32,
    /// Its size, if that is not all of its packets.
    pub bytes: Option<u64>,
    started: Time,
    /// In order. Only as many are open as the window reaches.
    open: Vec<OpenGeneration>,
    /// Later generations of which packets were overheard, by index. The next one to open is never
    /// among them if it is whole.
    overheard: BTreeMap<u32, OpenGeneration>,
    /// Packets in the generations opened so far.
    opened_packets: u32,
    opened_generations: u32,
    in_flight: u32,
    /// Interests that open generations need beyond those in flight.
    unasked: u32,
    sink: ByteSink,
    origins: Origins,
}

/// What an answer did for a download.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gain {
    None,
    RankRose,
    GenerationDecoded,
}

impl Download {
    pub fn new(now: Time, object: ObjectId, packets: u32) -> Self {
        Self {
            object,
            packets,
            bytes: None,
            started: now,
            open: Vec::new(),
            overheard: BTreeMap::new(),
            opened_packets: 0,
            opened_generations: 0,
            in_flight: 0,
            unasked: 0,
            sink: ByteSink::Verified(true),
            origins: Origins::default(),
        }
    }

    /// Keeps the bytes, in place of verifying them.
    pub fn keeping(self) -> Self {
        let sink = ByteSink::Kept(Vec::new());
        Self { sink, ..self }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        match self.sink {
            ByteSink::Kept(bytes) => bytes,
            ByteSink::Verified(_) => Vec::new(),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, step: u8, generation: GenerationId) {
        let mut decoders = (self.open.iter()).filter(|open| open.generation.id == generation);
        if step == 2 {
            prefetch(&self.open[..self.open.len().min(3)]);
        } else if let Some(decoder) = decoders.next().and_then(|open| open.decoder.as_ref()) {
            decoder.prefetch();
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

    /// Counts an Interest for the generation at `place`. Returns that generation, and how many of its
    /// packets are now held or awaited.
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
        let index = self.opened_generations;
        let generation = self.generation(index, generation_size)?;
        let open = self
            .overheard
            .remove(&index)
            .unwrap_or_else(|| OpenGeneration::new(generation));
        self.unasked += open.unasked();
        self.open.push(open);
        self.move_past(generation.size);
        Some(())
    }

    fn generation(&self, index: u32, generation_size: u16) -> Option<Generation> {
        let left = self
            .packets
            .checked_sub(index.checked_mul(generation_size.into())?)?;
        let size = left.min(generation_size.into()) as u16;
        let id = self.object.generation(index).filter(|_| size > 0)?;
        Some(Generation { id, size })
    }

    /// Moves on from the next generation, of this `size`, and from any after it that were overheard whole.
    fn move_past(&mut self, size: u16) {
        self.opened_generations += 1;
        self.opened_packets += u32::from(size);
        while let Some(next) = self.overheard.first_entry()
            && *next.key() == self.opened_generations
            && next.get().missing == 0
        {
            self.opened_generations += 1;
            self.opened_packets += u32::from(next.remove().generation.size);
        }
    }

    /// Takes a packet that nobody here has asked for. `None` if its generation is not needed.
    pub fn overhear(
        &mut self,
        generation: Generation,
        (packet, marks): (&Packet, &DataMarks),
        content: &Content,
    ) -> Option<Gain> {
        let index = generation.id.index();
        if self.generation(index, content.protocol().generation_size) != Some(generation) {
            return None;
        }
        if index < self.opened_generations {
            let place = self
                .open
                .iter()
                .position(|open| open.generation == generation)?;
            let unasked = self.open[place].unasked();
            if !self.open[place].insert(packet) {
                return Some(Gain::None);
            }
            self.unasked -= unasked.min(1);
            self.origins.count(marks);
            return Some(self.close_if_whole(place, packet, content));
        }
        let ahead = self
            .overheard
            .entry(index)
            .or_insert_with(|| OpenGeneration::new(generation));
        if ahead.missing == 0 {
            return None;
        }
        if !ahead.insert(packet) {
            return Some(Gain::None);
        }
        self.origins.count(marks);
        if ahead.missing == 0 {
            self.sink.take(ahead, packet, content);
            if index == self.opened_generations {
                self.overheard.remove(&index);
                self.move_past(generation.size);
            }
        }
        Some(Gain::RankRose)
    }

    /// Takes the answer to one Interest. An expired or useless one is asked for again.
    pub fn handle_answer(&mut self, answer: &Answer, content: &Content) -> Gain {
        let Some(place) = self
            .open
            .iter()
            .position(|open| open.generation.id == answer.generation)
        else {
            return Gain::None;
        };
        let open = &mut self.open[place];
        open.in_flight -= 1;
        self.in_flight -= 1;
        let Some(data) = answer
            .outcome
            .as_ref()
            .ok()
            .filter(|data| open.insert(&data.coded))
        else {
            self.unasked += open.unasked().min(1);
            return Gain::None;
        };
        self.origins.count(&data.marks);
        self.close_if_whole(place, &data.coded, content)
    }

    #[inline]
    fn close_if_whole(&mut self, place: usize, last: &Packet, content: &Content) -> Gain {
        if self.open[place].missing > 0 {
            return Gain::RankRose;
        }
        self.close(place, last, content);
        Gain::GenerationDecoded
    }

    #[cold]
    fn close(&mut self, place: usize, last: &Packet, content: &Content) {
        let mut open = self.open.remove(place);
        self.in_flight -= u32::from(open.in_flight);
        self.sink.take(&mut open, last, content);
    }

    /// Whether every generation is decoded.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.open.is_empty() && self.opened_packets == self.packets
    }

    /// The finished download's record.
    pub fn delivery(&self, now: Time, tag: u32, content: &Content) -> Delivery {
        let protocol = content.protocol();
        let whole = u64::from(self.packets) * u64::from(protocol.packet_size);
        let bits = 8 * self.bytes.unwrap_or(whole);
        let made_by = |responder: Responder| self.origins.packets[responder as usize];
        let from_stores = f64::from(made_by(Responder::Store)) / f64::from(self.packets);
        Delivery {
            tag,
            object: self.object,
            video: None,
            bits,
            counted_bits: bits,
            elapsed: now - self.started,
            verified: protocol
                .real_payloads
                .then_some(matches!(self.sink, ByteSink::Verified(true))),
            from_stores: (made_by(Responder::Unknown) == 0).then_some(from_stores),
            hops: self.origins.hops as f64 / f64::from(self.packets),
        }
    }
}
