//! The service that repairs the losses on one link.
//!
//! Each end numbers all that it sends. A link keeps packets in order, so a gap in the numbers is a
//! loss. The receiver reports it at once, and the sender sends those packets again under new
//! numbers. Reports are numbered too, and so are repaired in the same way. There is no timer: the
//! loss of a last packet shows when the next one comes.

use std::collections::VecDeque;

use crate::packet::LinkHeader;
use crate::{Packet, Time};

/// A longer gap is an outage. Those who waited through it have asked again, or elsewhere.
const LONGEST_GAP: u32 = 32;

#[derive(Default)]
pub(super) struct Repaired {
    last_sent: u32,
    last_received: u32,
    /// They are kept only once the link has lost something, so a sound link costs no memory.
    copies: Option<Box<Copies>>,
}

/// The packets sent within the last Interest lifetime. The newest has the number `last_sent`.
#[derive(Default)]
struct Copies(VecDeque<(Time, Option<Packet>)>);

impl Repaired {
    #[inline]
    pub fn on_send(&mut self, now: Time, lifetime: Time, packet: &mut Packet) {
        self.last_sent = self.last_sent.wrapping_add(1);
        *packet.link_header() = LinkHeader::Numbered(self.last_sent.to_be_bytes());
        if let Some(Copies(copies)) = self.copies.as_deref_mut() {
            while copies.front().is_some_and(|&(at, _)| at + lifetime <= now) {
                copies.pop_front();
            }
            copies.push_back((now, Some(packet.clone())));
        }
    }

    /// Undoes the last [`Self::on_send`].
    pub fn take_back(&mut self) {
        self.last_sent = self.last_sent.wrapping_sub(1);
        if let Some(copies) = &mut self.copies {
            copies.0.pop_back();
        }
    }

    /// If packets are missing before `number`, returns the id for the Nack that reports them. Its high
    /// half is how many they are, and its low half the first one's number.
    #[inline]
    pub fn on_arrival(&mut self, number: [u8; 4]) -> Option<u64> {
        let number = u32::from_be_bytes(number);
        let first = std::mem::replace(&mut self.last_received, number).wrapping_add(1);
        let length = number.wrapping_sub(first);
        (1..=LONGEST_GAP).contains(&length).then(|| {
            self.copies.get_or_insert_default();
            u64::from(length) << 32 | u64::from(first)
        })
    }

    /// The packets of a gap that the neighbour has reported, as far as they are still of use.
    pub fn take_lost(
        &mut self,
        now: Time,
        lifetime: Time,
        gap: u64,
    ) -> impl Iterator<Item = Packet> {
        let (last_sent, Copies(copies)) =
            (self.last_sent, &mut **self.copies.get_or_insert_default());
        let (first, length) = (gap as u32, LONGEST_GAP.min((gap >> 32) as u32));
        (0..length).filter_map(move |offset| {
            let age = last_sent.wrapping_sub(first.wrapping_add(offset));
            let place = copies.len().checked_sub(age as usize + 1)?;
            let (at, packet) = &mut copies[place];
            let mut packet = packet.take().filter(|_| now < *at + lifetime)?;
            match &mut packet {
                Packet::Data(data) => data.marks.repaired = true,
                // Its asker has gone on meanwhile, perhaps to the generation's end.
                Packet::Interest(interest) if interest.marks.position != 0 => {
                    interest.marks.position = interest.generation.size;
                }
                Packet::Interest(_) => {}
            }
            Some(packet)
        })
    }
}
