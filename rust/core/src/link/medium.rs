//! A shared medium, on which one transmission serves all who wait.
//!
//! One node serves the medium, and numbers its Data. An Interest says which number its sender heard
//! last, and how many packets of its generation the sender awaits. Packets that have gone since count
//! towards those, whoever asked for them. So an Interest may need no reply; and to repeat one does no
//! harm, which is how a receiver makes up for a gap in the numbers.

use std::collections::VecDeque;

use crate::{GenerationId, Time};

/// What an Interest on a medium says, in place of a link's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Need {
    /// `None` after a timeout, when the sender may have missed anything.
    heard: Option<u16>,
    awaited: u16,
}

impl Need {
    const MOST_AWAITED: u16 = 0x7fff;

    pub fn to_bits(self) -> u32 {
        let heard = self
            .heard
            .map_or(0, |heard| 1 << 31 | u32::from(heard) << 15);
        heard | u32::from(self.awaited)
    }

    pub fn from_bits(bits: u32) -> Self {
        Self {
            heard: (bits >> 31 == 1).then_some((bits >> 15) as u16),
            awaited: bits as u16 & Self::MOST_AWAITED,
        }
    }
}

/// The generations of which a receiver may have missed a packet.
#[derive(Clone, Copy)]
pub(crate) enum Missed {
    /// Those with one of these digests.
    Few([u8; 2]),
    Any,
}

impl Missed {
    pub fn includes(self, generation: GenerationId) -> bool {
        match self {
            Self::Few(digests) => digests.contains(&digest(generation)),
            Self::Any => true,
        }
    }
}

/// Without the title, for which two nodes may have different numbers.
fn digest(generation: GenerationId) -> u8 {
    (generation
        .with_title(0)
        .to_bits()
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        >> 56) as u8
}

#[derive(Default)]
pub(crate) struct Medium {
    pub serves: bool,
    last_sent: u16,
    /// The last lifetime's Data, up to `last_sent`.
    sent: VecDeque<(Time, GenerationId)>,
    last_heard: u16,
    has_timed_out: bool,
}

impl Medium {
    /// Gives Data its number, above which stand the digests of the two packets before it.
    pub fn on_send(&mut self, now: Time, lifetime: Time, generation: GenerationId) -> u32 {
        let mut before = self.sent.iter().rev().map(|&(_, before)| digest(before));
        let [first, second] = [before.next(), before.next()].map(|digest| digest.unwrap_or(0));
        self.forget(now, lifetime);
        self.sent.push_back((now, generation));
        self.last_sent = self.last_sent.wrapping_add(1);
        let [high, low] = self.last_sent.to_be_bytes();
        u32::from_be_bytes([second, first, high, low])
    }

    /// Undoes the last [`Self::on_send`].
    pub fn take_back(&mut self) {
        self.last_sent = self.last_sent.wrapping_sub(1);
        self.sent.pop_back();
    }

    fn forget(&mut self, now: Time, lifetime: Time) {
        let is_old = |&(at, _): &(Time, _)| at + lifetime <= now;
        while self.sent.len() > 2 && self.sent.front().is_some_and(is_old) {
            self.sent.pop_front();
        }
    }

    /// The packets that must yet be sent for an Interest. Without a number heard, it asks for one.
    pub fn uncovered(&self, generation: GenerationId, need: Need, pending: usize) -> usize {
        let Some(heard) = need.heard else {
            return 1;
        };
        let since = self
            .sent
            .iter()
            .rev()
            .take(self.last_sent.wrapping_sub(heard).into());
        let covered = since.filter(|&&(_, sent)| sent == generation).count();
        usize::from(need.awaited).saturating_sub(covered + pending)
    }

    pub fn need(&self, awaited: usize) -> Need {
        Need {
            heard: (!self.has_timed_out).then_some(self.last_heard),
            awaited: awaited.min(Need::MOST_AWAITED.into()) as u16,
        }
    }

    /// Data with this number was heard. A plain NDN router gives none.
    pub fn on_arrival(&mut self, number: u32) -> Option<Missed> {
        self.has_timed_out = false;
        let [second, first, high, low] = (number != 0).then_some(number)?.to_be_bytes();
        let number = u16::from_be_bytes([high, low]);
        match number.wrapping_sub(std::mem::replace(&mut self.last_heard, number)) {
            1 => None,
            2 => Some(Missed::Few([first; 2])),
            3 => Some(Missed::Few([first, second])),
            _ => Some(Missed::Any),
        }
    }

    pub fn on_timeout(&mut self) {
        self.has_timed_out = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packets_sent_since_the_number_heard_count_towards_an_interest_and_a_gap_names_its_generation()
     {
        let [a, b] = [1, 2].map(GenerationId::from_bits);
        let (mut server, mut client) = (Medium::default(), Medium::default());
        let numbers = [a, b, a, a].map(|sent| server.on_send(Time::ZERO, Time::from_secs(1), sent));
        let uncovered = |client: &Medium, generation| {
            server.uncovered(generation, Need::from_bits(client.need(5).to_bits()), 1)
        };
        assert_eq!([a, b].map(|g| uncovered(&client, g)), [1, 3]);
        assert!(client.on_arrival(numbers[0]).is_none());
        let missed = client.on_arrival(numbers[2]).unwrap();
        assert_eq!([a, b].map(|g| missed.includes(g)), [false, true]);
        assert_eq!([a, b].map(|g| uncovered(&client, g)), [3, 4]);
        client.on_timeout();
        assert_eq!(uncovered(&client, b), 1);
    }
}
