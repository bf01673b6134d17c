//! Fetching a user's own bytes: first their manifest, and then each segment.

use std::collections::VecDeque;

use super::{Report, TransferFailure, Transferred};
use crate::publication::{Manifest, segment_size};
use crate::{ObjectId, Protocol, Time};

pub(super) struct Transfer {
    title: u32,
    tag: u32,
    ticket: u64,
    patience: Time,
    /// When it gives up, unless a packet of use comes first.
    pub deadline: Time,
    manifest: Option<Manifest>,
    bytes: Vec<u8>,
    segment: u32,
    pub is_finished: bool,
}

impl Transfer {
    pub fn new(now: Time, title: u32, tag: u32, ticket: u64, patience: Time) -> Self {
        Self {
            title,
            tag,
            ticket,
            patience,
            deadline: now + patience,
            manifest: None,
            bytes: Vec::new(),
            segment: 0,
            is_finished: false,
        }
    }

    /// The segment to fetch now, and its packets.
    #[cold]
    pub fn poll_segment(&self, protocol: &Protocol) -> Option<(ObjectId, u32)> {
        let missing = |manifest: Manifest| manifest.length - self.bytes.len() as u64;
        let size = self.manifest.map_or(Manifest::SIZE, missing);
        let packets = size
            .min(segment_size(protocol))
            .div_ceil(protocol.packet_size.into());
        let object = ObjectId::new(self.title, 0, self.segment).filter(|_| !self.is_finished)?;
        Some((object, packets as u32))
    }

    pub fn on_progress(&mut self, now: Time) {
        self.deadline = now + self.patience;
    }

    #[cold]
    pub fn handle_segment(&mut self, mut bytes: Vec<u8>, out: &mut VecDeque<Report>) {
        self.segment += 1;
        match self.manifest {
            None => self.manifest = Manifest::read(&bytes),
            Some(_) if self.bytes.is_empty() => self.bytes = bytes,
            Some(_) => self.bytes.append(&mut bytes),
        }
        let Some(manifest) = self.manifest else {
            return self.finish(Err(TransferFailure::Corrupt), out);
        };
        if self.bytes.len() as u64 >= manifest.length {
            let mut bytes = std::mem::take(&mut self.bytes);
            bytes.truncate(manifest.length as usize);
            let is_intact = Manifest::of(&bytes) == manifest;
            self.finish(
                is_intact.then_some(bytes).ok_or(TransferFailure::Corrupt),
                out,
            );
        }
    }

    pub fn handle_timeout(&mut self, now: Time, out: &mut VecDeque<Report>) {
        if self.deadline <= now && !self.is_finished {
            let failure = match self.manifest {
                None => TransferFailure::Unanswered,
                Some(_) => TransferFailure::Interrupted,
            };
            self.finish(Err(failure), out);
        }
    }

    fn finish(&mut self, outcome: Result<Vec<u8>, TransferFailure>, out: &mut VecDeque<Report>) {
        self.is_finished = true;
        out.push_back(Report::Transferred(Transferred {
            tag: self.tag,
            ticket: self.ticket,
            outcome,
        }));
    }
}
