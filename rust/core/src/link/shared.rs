//! The service for a shared medium, on which one transmission serves all who wait.
//!
//! One node serves the medium, and numbers its Data. An Interest says which number its sender heard
//! last, and how many packets of its generation the sender awaits. Packets that were sent since then
//! count towards those, whoever asked for them. So an Interest may need no reply, and repeating one
//! does no harm. That is how a receiver makes up for a gap in the numbers.

use std::collections::VecDeque;

use crate::packet::LinkHeader;
use crate::{Generation, GenerationId, Time};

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

/// It leaves out the title, because two nodes may have different handles for that.
fn digest(generation: GenerationId) -> u8 {
    let bits = generation.with_title(0).to_bits();
    (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8
}

#[derive(Default)]
pub(super) struct Shared {
    /// Whether this is the node that answers the medium's Interests.
    pub serves: bool,
    last_sent: u16,
    /// The Data that was sent within the last Interest lifetime. The newest has number `last_sent`.
    sent: VecDeque<(Time, GenerationId)>,
    last_heard: u16,
    has_timed_out: bool,
}

impl Shared {
    /// Notes that Data is being sent, and gives its header.
    pub fn on_send(&mut self, now: Time, lifetime: Time, generation: GenerationId) -> LinkHeader {
        let mut earlier = self.sent.iter().rev().map(|&(_, sent)| digest(sent));
        let before = [earlier.next(), earlier.next()].map(|digest| digest.unwrap_or(0));
        let is_old = |&(at, _): &(Time, _)| at + lifetime <= now;
        while self.sent.len() > 2 && self.sent.front().is_some_and(is_old) {
            self.sent.pop_front();
        }
        self.sent.push_back((now, generation));
        self.last_sent = self.last_sent.wrapping_add(1);
        let number = self.last_sent;
        LinkHeader::Broadcast { number, before }
    }

    /// Undoes the last [`Self::on_send`].
    pub fn take_back(&mut self) {
        self.last_sent = self.last_sent.wrapping_sub(1);
        self.sent.pop_back();
    }

    /// How many packets an Interest wants beyond those that are `pending` or were sent since. More
    /// than one makes up for lost Interests and Data. An Interest that has heard no number wants one.
    pub fn packets_wanted(&self, of: Generation, header: LinkHeader, pending: usize) -> usize {
        let LinkHeader::Awaiting { heard, packets } = header else {
            return 1;
        };
        let unheard = self.last_sent.wrapping_sub(heard).into();
        let since = self.sent.iter().rev().take(unheard);
        let on_their_way = since.filter(|&&(_, sent)| sent == of.id).count();
        let wanted = usize::from(packets).saturating_sub(on_their_way + pending);
        wanted.min(of.size.into())
    }

    /// After a timeout the node may have missed anything, so its Interests then name no number.
    pub fn interest_header(&self, awaited: usize) -> LinkHeader {
        match self.has_timed_out {
            true => LinkHeader::None,
            false => LinkHeader::Awaiting {
                heard: self.last_heard,
                packets: awaited.min(i16::MAX as usize) as u16,
            },
        }
    }

    /// Data was heard. That of a plain NDN router has no header.
    pub fn on_data(&mut self, header: LinkHeader) -> Option<Missed> {
        self.has_timed_out = false;
        let LinkHeader::Broadcast { number, before } = header else {
            return None;
        };
        match number.wrapping_sub(std::mem::replace(&mut self.last_heard, number)) {
            1 => None,
            2 => Some(Missed::Few([before[0]; 2])),
            3 => Some(Missed::Few(before)),
            _ => Some(Missed::Any),
        }
    }

    pub fn on_timeout(&mut self) {
        self.has_timed_out = true;
    }
}

#[test]
fn packets_sent_since_the_number_heard_count_towards_an_interest_and_a_gap_names_its_generation() {
    let [a, b] = [1, 2].map(GenerationId::from_bits);
    let (mut server, mut client) = (Shared::default(), Shared::default());
    let headers = [a, b, a, a].map(|sent| server.on_send(Time::ZERO, Time::from_secs(1), sent));
    let wanted = |client: &Shared, id| {
        server.packets_wanted(Generation { id, size: 100 }, client.interest_header(5), 1)
    };
    assert_eq!([a, b].map(|id| wanted(&client, id)), [1, 3]);
    assert!(client.on_data(headers[0]).is_none());
    let missed = client.on_data(headers[2]).unwrap();
    assert_eq!([a, b].map(|id| missed.includes(id)), [false, true]);
    assert_eq!([a, b].map(|id| wanted(&client, id)), [3, 4]);
    client.on_timeout();
    assert_eq!(wanted(&client, b), 1);
}
