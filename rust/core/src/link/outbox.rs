//! The packets that leave a node. Each gets its link's header when the host takes it, so that one
//! which the host's queue then drops can be taken back.

use std::cell::Cell;
use std::collections::VecDeque;
use std::thread::LocalKey;

use super::crowding::Crowding;
use super::{Links, Service};
use crate::observer::{Event, Observer};
use crate::scratch::{HasSpare, Spare};
use crate::{FaceId, Interest, Packet, Time};

/// How soon a Nack that met a full queue is tried again, if no other packet comes by first.
const NACK_RETRY: Time = Time::from_millis(1);
/// How many are then tried at once: few enough for a short queue.
const NACK_BURST: usize = 4;

pub(super) struct Outgoing {
    pub face: FaceId,
    pub packet: Packet,
}

thread_local!(static SPARE: Spare<Outgoing> = const { Cell::new(None) });

impl HasSpare for Outgoing {
    const SPARE: LocalKey<Spare<Self>> = SPARE;
}

/// Nacks that wait for room in a link's queue. One goes ahead of each other packet.
#[derive(Default)]
pub(super) struct DelayedNacks {
    nacks: VecDeque<Interest>,
    nack_went_last: bool,
    crowding: Crowding,
}

impl DelayedNacks {
    /// The Nack that is to go ahead of `next`, if it is the turn of one.
    fn take_before(&mut self, next: &Packet) -> Option<Interest> {
        self.nacks.front()?;
        let is_nack = next.nack().is_some();
        self.nack_went_last = is_nack || !self.nack_went_last;
        (self.nack_went_last && !is_nack).then(|| self.nacks.pop_front())?
    }
}

impl Links {
    #[inline(always)]
    pub fn send(&mut self, now: Time, face: FaceId, packet: Packet) {
        self.now = now;
        self.outbox.push(Outgoing { face, packet });
    }

    /// Sends an Interest after which the node awaits so many packets of its generation on `face`.
    #[inline(always)]
    pub fn send_interest(
        &mut self,
        now: Time,
        face: FaceId,
        mut interest: Interest,
        awaited: Option<usize>,
    ) {
        if let (Service::Shared(shared), Some(awaited)) = (&self[face].service, awaited) {
            interest.marks.link = shared.interest_header(awaited);
        }
        self.send(now, face, Packet::Interest(interest));
    }

    pub fn send_nack(&mut self, now: Time, face: FaceId, nack: Interest, observer: &mut Observer) {
        if self.carries_nacks(face) {
            observer.note(Event::NackSent);
            self.send(now, face, Packet::Interest(nack));
        }
    }

    /// Sends the Nack for Data that a full queue has dropped, as soon as there is room. A link on which
    /// such Nacks crowd out the Data leaves the Interest to its timer.
    pub fn send_nack_later(
        &mut self,
        now: Time,
        face: FaceId,
        nack: Interest,
        observer: &mut Observer,
    ) {
        let lifetime = self.lifetime;
        let delayed = self[face].delayed_nacks.as_deref_mut();
        let is_crowded = delayed.is_some_and(|it| it.crowding.is_found(now, lifetime));
        if self.carries_nacks(face) && !is_crowded {
            observer.note(Event::NackSent);
            self.delay_nack(now, face, nack);
        }
    }

    /// A Nack on a shared medium would reach all who listen. NFD sends none there either.
    fn carries_nacks(&self, face: FaceId) -> bool {
        !matches!(self[face].service, Service::Shared(_))
    }

    fn delay_nack(&mut self, now: Time, face: FaceId, nack: Interest) {
        self.is_active = true;
        let delayed = self[face].delayed_nacks.get_or_insert_default();
        delayed.nacks.push_back(nack);
        if self.retry_at == Time::MAX {
            self.retry_at = now + NACK_RETRY;
        }
    }

    #[inline]
    pub fn poll_transmit(&mut self) -> Option<(FaceId, Packet)> {
        if self.is_active && !self.outbox.is_empty() {
            self.prepare_next();
        }
        self.outbox.pop().map(|next| (next.face, next.packet))
    }

    #[inline(never)]
    fn prepare_next(&mut self) {
        let outbox = self.outbox.items();
        let face = outbox[0].face;
        let link = &mut self.faces[face.index()];
        if let Some(delayed) = &mut link.delayed_nacks
            && let Some(nack) = delayed.take_before(&outbox[0].packet)
        {
            let packet = Packet::Interest(nack);
            outbox.push_front(Outgoing { face, packet });
        }
        let packet = &mut outbox[0].packet;
        if let Some(delayed) = &mut link.delayed_nacks {
            delayed.crowding.on_offered(packet);
        }
        if let Packet::Data(data) = packet {
            data.marks.stamp = link.queue_meter.stamp(self.now);
        }
        match (&mut link.service, packet) {
            (Service::Repaired(link), packet) => link.on_send(self.now, self.lifetime, packet),
            (Service::Shared(link), Packet::Data(data)) => {
                data.marks.link = link.on_send(self.now, self.lifetime, data.generation.id);
            }
            _ => {}
        }
    }

    /// The packet that was polled last did not fit in its queue. It is not repaired, since that would
    /// hide the congestion. Gives it back, unless it is a Nack: that is sent again later.
    pub fn handle_queue_full(&mut self, now: Time, face: FaceId, packet: Packet) -> Option<Packet> {
        match (&mut self[face].service, &packet) {
            (Service::Repaired(link), _) => link.take_back(),
            (Service::Shared(link), Packet::Data(_)) => link.take_back(),
            _ => {}
        }
        if let Some(delayed) = &mut self[face].delayed_nacks {
            delayed.crowding.on_dropped(&packet);
        }
        match packet {
            Packet::Interest(nack) if nack.marks.nack.is_some() => self.delay_nack(now, face, nack),
            _ => return Some(packet),
        }
        None
    }

    #[inline]
    pub fn next_timeout(&self) -> Time {
        self.retry_at
    }

    pub fn handle_timeout(&mut self, now: Time) {
        if self.retry_at > now {
            return;
        }
        (self.now, self.retry_at) = (now, Time::MAX);
        for (face, link) in (0..).map(FaceId).zip(&mut self.faces) {
            let Some(DelayedNacks { nacks, .. }) = link.delayed_nacks.as_deref_mut() else {
                continue;
            };
            for packet in nacks.drain(..nacks.len().min(NACK_BURST)) {
                let packet = Packet::Interest(packet);
                self.outbox.push(Outgoing { face, packet });
            }
            if !nacks.is_empty() {
                self.retry_at = now + NACK_RETRY;
            }
        }
    }
}
