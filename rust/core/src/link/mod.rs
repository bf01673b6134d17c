//! What neighbours do between themselves, beneath the forwarder: they repair losses, measure
//! how long Data queues, and share a medium.

mod congestion;
mod delay;
mod medium;
mod repair;

use std::collections::VecDeque;

use self::delay::Delay;
pub(crate) use self::medium::{Medium, Missed, Need};
use self::repair::Repair;
use crate::packet::Ticks;
use crate::{Counters, Data, FaceId, Generation, Interest, Nack, Packet, Protocol, Time};

/// How soon a Nack that met a full queue is tried again, if no other packet comes by first.
const NACK_RETRY: Time = Time::from_millis(1);

/// It fits one cache line.
#[derive(Default)]
#[repr(align(64))]
struct Link {
    kind: Kind,
    delay: Delay,
    owed: Option<Box<Owed>>,
}

#[derive(Default)]
enum Kind {
    #[default]
    Unrepaired,
    Repaired(Repair),
    Shared(Box<Medium>),
}

/// Who is at the other end of a face.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// One coded node.
    Direct,
    /// A node that is not coded.
    Indirect,
    /// Several nodes, which all hear each packet.
    Shared,
}

/// Nacks that wait for room in a link's queue. One goes ahead of each other packet.
#[derive(Default)]
struct Owed {
    nacks: VecDeque<Interest>,
    went_last: bool,
}

/// A node's links, and the packets that wait for its host.
pub(crate) struct Links {
    transmits: VecDeque<(FaceId, Packet)>,
    /// Whether any link has work to do on the packets that leave.
    is_active: bool,
    /// When the waiting packets were made.
    now: Time,
    retry_at: Option<Time>,
    links: Vec<Link>,
    repairs: bool,
    has_media: bool,
    lifetime: Time,
    /// A queue of more Data packets is congested.
    threshold: f32,
}

impl Links {
    pub fn new(protocol: &Protocol) -> Self {
        Self {
            transmits: VecDeque::new(),
            is_active: protocol.repair,
            now: Time::ZERO,
            retry_at: None,
            links: Vec::new(),
            repairs: protocol.repair,
            has_media: false,
            lifetime: protocol.interest_lifetime,
            threshold: congestion::THRESHOLD_BYTES / protocol.data_size() as f32,
        }
    }

    pub fn add(&mut self, reach: Reach) {
        let kind = match reach {
            Reach::Direct if self.repairs => Kind::Repaired(Repair::default()),
            Reach::Direct | Reach::Indirect => Kind::Unrepaired,
            Reach::Shared => Kind::Shared(Box::default()),
        };
        self.has_media |= matches!(kind, Kind::Shared(_));
        self.is_active |= self.has_media;
        self.links.push(Link {
            kind,
            ..Link::default()
        });
    }

    /// The state of `face`, if it is on a shared medium.
    #[inline]
    pub fn medium(&mut self, face: FaceId) -> Option<&mut Medium> {
        match &mut self
            .links
            .get_mut(face.index())
            .filter(|_| self.has_media)?
            .kind
        {
            Kind::Shared(medium) => Some(medium),
            _ => None,
        }
    }

    pub fn remove(&mut self, face: FaceId) {
        self.links[face.index()] = Link::default();
    }

    #[inline]
    pub fn send(&mut self, now: Time, face: FaceId, packet: Packet) {
        self.now = now;
        self.transmits.push_back((face, packet));
    }

    #[inline]
    pub fn poll_transmit(&mut self) -> Option<(FaceId, Packet)> {
        if self.is_active && !self.transmits.is_empty() {
            self.prepare_next();
        }
        self.transmits.pop_front()
    }

    #[inline(never)]
    fn prepare_next(&mut self) {
        let (face, packet) = &self.transmits[0];
        let link = &mut self.links[face.index()];
        if let Some(owed) = link.owed.as_mut().filter(|owed| !owed.nacks.is_empty()) {
            let is_nack = packet.nack().is_some();
            owed.went_last = is_nack || !owed.went_last;
            if owed.went_last
                && !is_nack
                && let Some(nack) = owed.nacks.pop_front()
            {
                self.transmits.push_front((*face, Packet::Interest(nack)));
            }
        }
        let packet = &mut self.transmits[0].1;
        if let Packet::Data(data) = packet {
            data.marks.stamp = link.delay.stamp(self.now);
        }
        match (&mut link.kind, packet) {
            (Kind::Repaired(repair), packet) => repair.on_send(self.now, self.lifetime, packet),
            (Kind::Shared(medium), Packet::Data(data)) => {
                data.marks.number = medium.on_send(self.now, self.lifetime, data.generation.id);
            }
            _ => {}
        }
    }

    /// An Interest or a Nack has arrived. Takes off the link's own marks.
    #[inline]
    pub fn on_interest(&mut self, now: Time, face: FaceId, interest: &mut Interest) {
        if interest.marks.wants_queueing {
            self.is_active = true;
            self.links[face.index()].delay.is_wanted = true;
        }
        if interest.marks.nack == Some(Nack::Congestion) {
            self.links[face.index()].delay.on_overflow();
        }
        if let number @ 1.. = std::mem::take(&mut interest.marks.number) {
            self.on_number(now, face, interest.generation, number);
        }
    }

    /// Data has arrived. Takes off the link's own marks, and adds the time that it queued there.
    #[inline]
    pub fn on_data(&mut self, now: Time, face: FaceId, data: &mut Data) {
        let marks = &mut data.marks;
        if marks.stamp != Ticks(0) {
            self.links[face.index()]
                .delay
                .measure(now, marks, self.threshold);
        }
        if let number @ 1.. = std::mem::take(&mut marks.number) {
            self.on_number(now, face, data.generation, number);
        }
    }

    /// The Data that came on `face` has answered so many faces.
    #[inline]
    pub fn on_answered(&mut self, face: FaceId, faces: usize) {
        if self.is_active {
            self.links[face.index()].delay.on_answered(faces);
        }
    }

    fn on_number(&mut self, now: Time, face: FaceId, generation: Generation, number: u32) {
        if let Kind::Repaired(repair) = &mut self.links[face.index()].kind
            && let Some(gap) = repair.on_arrival(number)
        {
            let nack = Interest::refusal(generation, gap, 0, Nack::Gap);
            self.send(now, face, Packet::Interest(nack));
        }
    }

    /// The neighbour has reported a `gap`. Sends its packets again.
    pub fn resend(&mut self, now: Time, face: FaceId, gap: u64, counters: &mut Counters) {
        let Kind::Repaired(repair) = &mut self.links[face.index()].kind else {
            return;
        };
        self.now = now;
        for mut packet in repair.take_lost(now, self.lifetime, gap) {
            counters.repairs += 1;
            match &mut packet {
                Packet::Data(data) => {
                    counters.data_sent += 1;
                    data.marks.repaired = true;
                }
                // Its asker has gone on meanwhile, perhaps to the generation's end.
                Packet::Interest(interest) if interest.marks.position != 0 => {
                    interest.marks.position = interest.generation.size;
                }
                Packet::Interest(_) => {}
            }
            self.transmits.push_back((face, packet));
        }
    }

    /// The packet that was polled last never left. Repairing that would hide the congestion.
    pub fn on_dropped(&mut self, face: FaceId, packet: &Packet) {
        match (&mut self.links[face.index()].kind, packet) {
            (Kind::Repaired(repair), _) => repair.take_back(),
            (Kind::Shared(medium), Packet::Data(_)) => medium.take_back(),
            _ => {}
        }
    }

    /// Sends a Nack on a link whose queue is full, as soon as it can.
    pub fn owe(&mut self, now: Time, face: FaceId, nack: Interest) {
        self.is_active = true;
        self.links[face.index()]
            .owed
            .get_or_insert_default()
            .nacks
            .push_back(nack);
        self.retry_at.get_or_insert(now + NACK_RETRY);
    }

    #[inline]
    pub fn poll_timeout(&self) -> Option<Time> {
        self.retry_at
    }

    pub fn handle_timeout(&mut self, now: Time) {
        /// Few enough for a short queue.
        const BURST: usize = 4;
        if self.retry_at.take_if(|at| *at <= now).is_none() {
            return;
        }
        self.now = now;
        for (face, link) in (0..).map(FaceId).zip(&mut self.links) {
            let Some(owed) = link.owed.as_mut().map(|owed| &mut owed.nacks) else {
                continue;
            };
            let nacks = owed.drain(..owed.len().min(BURST));
            self.transmits
                .extend(nacks.map(|nack| (face, Packet::Interest(nack))));
            if !owed.is_empty() {
                self.retry_at = Some(now + NACK_RETRY);
            }
        }
    }
}
