//! Repair of the losses on one link.
//!
//! Each end numbers all that it sends. A link keeps packets in order, so a gap in the numbers is a
//! loss. The receiver reports it at once, and the sender sends those packets again under new
//! numbers. Reports are numbered too, and so are repaired in the same way. There is no timer: the
//! loss of a last packet shows when the next one comes.

use std::collections::VecDeque;

use crate::{Packet, Time};

/// A longer gap is an outage. Those who waited through it have asked again, or elsewhere.
const LONGEST_GAP: u32 = 32;

#[derive(Default)]
pub(super) struct Repair {
    last_sent: u32,
    last_received: u32,
    /// They are kept only once the link has lost something, so a sound link costs no memory.
    copies: Option<Box<Copies>>,
}

/// The last lifetime's packets, up to `last_sent`.
#[derive(Default)]
struct Copies(VecDeque<(Time, Option<Packet>)>);

impl Repair {
    #[inline]
    pub fn on_send(&mut self, now: Time, lifetime: Time, packet: &mut Packet) {
        self.last_sent = self.last_sent.wrapping_add(1);
        *packet.number() = self.last_sent;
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

    /// Gives the gap before `number`, if there is one: its length, above its first number.
    #[inline]
    pub fn on_arrival(&mut self, number: u32) -> Option<u64> {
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
            packet.take().filter(|_| now < *at + lifetime)
        })
    }
}
