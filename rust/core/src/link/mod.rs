//! The link services beneath the forwarder, one for each face.
//!
//! A service is plain, [`repaired`] or [`shared`]. It owns a packet's [`LinkHeader`], and hands up an
//! Interest, Data or a Nack, so the forwarder never needs to know what kind of link a face is. Every
//! service can also measure how long Data has queued.

mod congestion;
mod crowding;
mod neighbour;
mod outbox;
mod queue_meter;
mod repaired;
mod shared;

use self::neighbour::Neighbour;
use self::outbox::{DelayedNacks, Outgoing};
use self::queue_meter::QueueMeter;
use self::repaired::Repaired;
pub(crate) use self::shared::Missed;
use self::shared::Shared;
use crate::coding::{prefetch, prefetch_line};
use crate::observer::{Event, Observer};
use crate::packet::{LinkHeader, Ticks};
use crate::scratch::ScratchQueue;
use crate::tables::pit::Pit;
use crate::{Data, FaceId, Generation, Interest, Nack, Packet, Protocol, Time};

/// Who is at the other end of a face.
#[derive(Clone, Copy)]
pub(crate) enum LinkKind {
    /// One coded node.
    Direct,
    /// A node that is not coded.
    Indirect,
    /// Several nodes, which all hear each packet.
    Shared,
}

#[derive(Default)]
enum Service {
    #[default]
    Plain,
    Repaired(Repaired),
    Shared(Box<Shared>),
}

/// All that a node keeps for one face. What every packet needs lies in the first cache line.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Face {
    pub neighbour: Neighbour,
    exists: bool,
    service: Service,
    delayed_nacks: Option<Box<DelayedNacks>>,
    queue_meter: QueueMeter,
}

/// What a link service makes of a packet that has the form of an Interest.
pub(crate) enum Request {
    /// The neighbour wants so many more packets. Only on a shared medium is that not 1.
    Packets(usize),
    /// The neighbour has returned an Interest of ours.
    Nack(Nack),
    /// Nothing for the forwarder.
    None,
}

/// What a link service makes of a Data packet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Addressee {
    /// It answers the Interest of ours whose id it has.
    ThisNode,
    /// It answers all who wait for its generation, as this node does. The id may be anybody's.
    AllWhoWait,
    /// This node has only overheard it.
    Others,
}

/// A node's faces, and the packets that wait for its host.
pub(crate) struct Links {
    faces: Vec<Face>,
    outbox: ScratchQueue<Outgoing>,
    /// When the packets in the outbox were made.
    now: Time,
    /// When Nacks that met a full queue are tried again.
    retry_at: Time,
    lifetime: Time,
    /// A queue of more Data packets than this is congested.
    congested_queue: f32,
    /// Whether any service has work to do on the packets that leave.
    is_active: bool,
    repairs: bool,
}

impl Links {
    pub fn new(protocol: &Protocol) -> Self {
        Self {
            faces: Vec::new(),
            outbox: ScratchQueue::EMPTY,
            now: Time::ZERO,
            retry_at: Time::MAX,
            lifetime: protocol.interest_lifetime,
            congested_queue: congestion::THRESHOLD_BYTES / protocol.data_size() as f32,
            is_active: protocol.repair,
            repairs: protocol.repair,
        }
    }

    pub fn add(&mut self, kind: LinkKind) -> FaceId {
        let service = match kind {
            LinkKind::Direct if self.repairs => Service::Repaired(Repaired::default()),
            LinkKind::Direct | LinkKind::Indirect => Service::Plain,
            LinkKind::Shared => Service::Shared(Box::default()),
        };
        self.is_active |= !matches!(service, Service::Plain);
        self.faces.push(Face {
            exists: true,
            service,
            ..Face::default()
        });
        FaceId(self.faces.len() as u32 - 1)
    }

    pub fn remove(&mut self, face: FaceId) {
        if self.exists(face) {
            self[face] = Face::default();
        }
    }

    #[inline]
    pub fn exists(&self, face: FaceId) -> bool {
        self.faces.get(face.index()).is_some_and(|face| face.exists)
    }

    #[inline(always)]
    pub fn prefetch(&self, face: FaceId) {
        match self.faces.get(face.index()) {
            Some(face) if self.is_active => prefetch(face),
            Some(face) => prefetch_line(face),
            None => {}
        }
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        let all = (0..self.faces.len() as u32).map(FaceId);
        all.filter(|&face| self.exists(face))
    }

    /// Sets whether the node answers the Interests on a shared medium. Other faces always do.
    pub fn set_serving(&mut self, face: FaceId, serves: bool) {
        if let Some(Service::Shared(shared)) =
            (self.faces.get_mut(face.index())).map(|face| &mut face.service)
        {
            shared.serves = serves;
        }
    }

    /// An Interest or a Nack has arrived. Takes off its header.
    #[inline(always)]
    pub fn receive_interest(
        &mut self,
        now: Time,
        face: FaceId,
        interest: &mut Interest,
        pit: &Pit,
        observer: &mut Observer,
    ) -> Request {
        let (generation, header) = (
            interest.generation,
            std::mem::take(&mut interest.marks.link),
        );
        let packets = match &self[face].service {
            Service::Shared(shared) if !shared.serves || interest.marks.nack.is_some() => {
                return Request::None;
            }
            Service::Shared(shared) => {
                let pending = pit.get(generation.id).map_or(0, |it| it.pending_on(face));
                shared.packets_wanted(generation, header, pending)
            }
            _ => 1,
        };
        if interest.marks.wants_queueing {
            self.is_active = true;
            self[face].queue_meter.is_wanted = true;
        }
        if let LinkHeader::Numbered(number) = header {
            self.report_any_gap(now, face, generation, number);
        }
        match interest.marks.nack {
            None => Request::Packets(packets),
            Some(Nack::Gap) => {
                self.resend(now, face, interest.id, observer);
                Request::None
            }
            Some(reason) => {
                if reason == Nack::Congestion {
                    self[face].queue_meter.on_overflow();
                }
                Request::Nack(reason)
            }
        }
    }

    /// Data has arrived. Takes off its header, and adds the time that it queued on this link. Also
    /// says whether packets before it were missed that only a repeated Interest can bring.
    #[inline]
    pub fn receive_data(
        &mut self,
        now: Time,
        face: FaceId,
        data: &mut Data,
        pit: &Pit,
    ) -> (Addressee, Option<Missed>) {
        let (header, threshold) = (std::mem::take(&mut data.marks.link), self.congested_queue);
        let (addressee, missed) = match &mut self[face].service {
            Service::Shared(shared) => {
                let entry = pit.get(data.generation.id);
                match entry.is_some_and(|entry| entry.outstanding_on(face) > 0) {
                    true => (Addressee::AllWhoWait, shared.on_data(header)),
                    false => return (Addressee::Others, shared.on_data(header)),
                }
            }
            _ => (Addressee::ThisNode, None),
        };
        if data.marks.stamp != Ticks(0) {
            (self[face].queue_meter).measure(now, &mut data.marks, threshold);
        }
        if let LinkHeader::Numbered(number) = header {
            self.report_any_gap(now, face, data.generation, number);
        }
        (addressee, missed)
    }

    /// The Data that came on `face` has answered so many faces.
    #[inline]
    pub fn on_answered(&mut self, face: FaceId, faces: usize) {
        if self.is_active {
            self[face].queue_meter.on_answered(faces);
        }
    }

    /// An Interest that went on `face` at `sent_at` has expired.
    pub fn on_expired(&mut self, face: FaceId, sent_at: Time) {
        self[face].neighbour.on_expired(sent_at);
        if let Service::Shared(shared) = &mut self[face].service {
            shared.on_timeout();
        }
    }

    fn report_any_gap(&mut self, now: Time, face: FaceId, of: Generation, number: [u8; 4]) {
        if let Service::Repaired(repaired) = &mut self[face].service
            && let Some(gap) = repaired.on_arrival(number)
        {
            let report = Interest::nack(of, gap, 0, Nack::Gap);
            self.send(now, face, Packet::Interest(report));
        }
    }

    /// The neighbour has reported a `gap`. Sends its packets again.
    #[cold]
    fn resend(&mut self, now: Time, face: FaceId, gap: u64, observer: &mut Observer) {
        let Service::Repaired(repaired) = &mut self.faces[face.index()].service else {
            return;
        };
        self.now = now;
        for packet in repaired.take_lost(now, self.lifetime, gap) {
            observer.note(Event::Repaired);
            if let Packet::Data(Data { marks, .. }) = &packet {
                observer.note(Event::DataSent { hops: marks.hops });
            }
            self.outbox.push(Outgoing { face, packet });
        }
    }
}

impl std::ops::Index<FaceId> for Links {
    type Output = Face;
    #[inline]
    fn index(&self, face: FaceId) -> &Face {
        &self.faces[face.index()]
    }
}

impl std::ops::IndexMut<FaceId> for Links {
    #[inline]
    fn index_mut(&mut self, face: FaceId) -> &mut Face {
        &mut self.faces[face.index()]
    }
}
