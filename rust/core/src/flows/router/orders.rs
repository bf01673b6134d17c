//! An Interest that the table covers becomes an [`Order`] for one chunk, and waits for its inputs.
//!
//! The controller numbers the chunks so that none is made from itself, which rules out loops and
//! deadlock even where a link carries a content both ways.

use std::cell::RefCell;
use std::rc::Rc;

use crate::coding::{self, Decoder, Recoder};
use crate::flows::Input;
use crate::random::Rng;
use crate::strategy::NodeAccess;
use crate::{Data, FaceId, Generation, Interest, InterestMarks, Time};
use smallvec::SmallVec;

use super::{FlowRouter, Label};

/// An Interest that was received and is not yet answered.
pub(super) struct Order {
    pub face: FaceId,
    pub interest: Interest,
    pub deadline: Time,
    parts: SmallVec<[coding::Packet; 1]>,
    missing: usize,
    /// The most links that a part has crossed.
    hops: u8,
    /// For a local user, the coding vectors that its download has been given.
    pub given: Option<Rc<RefCell<Decoder>>>,
}

/// An Interest that was sent and is not yet answered.
pub(super) struct Fetch {
    face: FaceId,
    pub generation: Generation,
    pub label: Label,
    sent_at: Time,
    orders: SmallVec<[u64; 2]>,
    /// Its Data goes into this node's store.
    pub fills_store: bool,
}

impl FlowRouter {
    /// An Interest from another node under the controller.
    pub(super) fn handle_labelled(
        &mut self,
        node: &mut NodeAccess,
        face: FaceId,
        interest: Interest,
        label: Label,
    ) {
        let order = self.open_order(node, face, interest, None);
        match label {
            Label::Planned(sequence) => {
                let planned = self
                    .entry(interest.generation)
                    .and_then(|entry| entry.supplied.get(&face)?.get(usize::from(sequence)))
                    .filter(|inputs| !inputs.is_empty());
                // The neighbour may have asked under a plan that has since been replaced.
                let inputs: SmallVec<[Input; 2]> =
                    planned.map_or(&[Input::Server][..], Vec::as_slice).into();
                self.start(node, order, &inputs);
            }
            _ => {
                node.counters().store_misses += u64::from(!node.is_source());
                self.ask_server(node, order, label, false);
            }
        }
    }

    pub(super) fn handle_fetched(&mut self, node: &mut NodeAccess, face: FaceId, data: &Data) {
        let asked = |fetch: &Fetch| fetch.face == face && fetch.generation == data.generation;
        let is_awaited = self.fetches.get(&data.id).is_some_and(asked);
        let fetch = is_awaited.then(|| self.take_fetch(data.id)).flatten();
        let sent_at = fetch.as_ref().map(|fetch| fetch.sent_at);
        node.actions.answered(node.strategy, face, data, sent_at);
        let Some(fetch) = fetch else {
            return;
        };
        let mut packet = data.coded.clone();
        if fetch.fills_store {
            packet = self.fill(node, &fetch, &packet).unwrap_or(packet);
        }
        for &order in &fetch.orders {
            self.supply(node, order, packet.clone(), data.marks.hops);
        }
        self.end_fill(node, &fetch);
    }

    pub(super) fn next_deadline(&self) -> Option<Time> {
        let order = self.orders.values().next().map(|order| order.deadline);
        let fetch = self
            .fetches
            .values()
            .next()
            .map(|fetch| fetch.sent_at + self.lifetime);
        let gathered = self.gathering.front().map(|&(at, _)| at);
        [order, fetch, gathered].into_iter().flatten().min()
    }

    pub(super) fn expire(&mut self, node: &mut NodeAccess) {
        let now = node.now;
        while let Some((&number, order)) = self.orders.first_key_value()
            && order.deadline <= now
        {
            self.abandon(node, number);
        }
        while let Some((&id, fetch)) = self.fetches.first_key_value()
            && fetch.sent_at + self.lifetime <= now
            && let Some(fetch) = self.take_fetch(id)
        {
            node.actions
                .expired(node.strategy, fetch.face, fetch.generation, fetch.sent_at);
            for &order in &fetch.orders {
                self.abandon(node, order);
            }
            self.end_fill(node, &fetch);
        }
        while let Some(&(_, order)) = self.gathering.front().filter(|(at, _)| *at <= now) {
            self.gathering.pop_front();
            self.draw(node, order);
        }
    }

    pub(super) fn open_order(
        &mut self,
        node: &mut NodeAccess,
        face: FaceId,
        interest: Interest,
        given: Option<Rc<RefCell<Decoder>>>,
    ) -> u64 {
        node.counters().interests_received += u64::from(!face.is_app());
        self.next_order += 1;
        let order = Order {
            face,
            interest,
            deadline: node.now + self.lifetime,
            parts: SmallVec::new(),
            missing: 1,
            hops: 0,
            given,
        };
        self.orders.insert(self.next_order, order);
        self.next_order
    }

    /// Asks for all that a new order is made of.
    pub(super) fn start(&mut self, node: &mut NodeAccess, number: u64, inputs: &[Input]) {
        let Some(order) = self.orders.get_mut(&number) else {
            return;
        };
        order.missing = inputs.len();
        let (face, generation) = (order.face, order.interest.generation);
        let gathers = order.given.is_none() && self.gather > Time::ZERO;
        let is_hit = inputs == [Input::Store] && self.is_filled(node, generation);
        let sent_before = node.counters().interests_sent;
        for &input in inputs {
            match input {
                Input::Store if gathers => {
                    self.gathering.push_back((node.now + self.gather, number))
                }
                Input::Store => self.draw(node, number),
                Input::Neighbour(face, sequence) if node.has_face(face) => {
                    self.ask_neighbour(node, number, face, Label::Planned(sequence));
                }
                _ => self.ask_server(node, number, Label::Repair, false),
            }
        }
        if !face.is_app() && !node.is_source() {
            let counters = node.counters();
            let waits = counters.interests_sent == sent_before && !inputs.contains(&Input::Store);
            counters.store_hits += u64::from(is_hit);
            counters.store_misses += u64::from(!is_hit);
            counters.aggregated += u64::from(waits);
        }
    }

    fn ask_neighbour(&mut self, node: &mut NodeAccess, number: u64, face: FaceId, label: Label) {
        let Some(order) = self.orders.get(&number) else {
            return;
        };
        let key = (order.interest.generation.id, face, label);
        if let Some(fetch) = self
            .shared
            .get(&key)
            .and_then(|id| self.fetches.get_mut(id))
        {
            return fetch.orders.push(number);
        }
        if let Some((id, fetch)) = self.send(node, order.interest, face, label) {
            fetch.orders.push(number);
            self.shared.insert(key, id);
        }
    }

    /// Gets a fresh chunk by the ordinary routes, past all stores and shared with nobody.
    pub(super) fn ask_server(
        &mut self,
        node: &mut NodeAccess,
        number: u64,
        label: Label,
        fills_store: bool,
    ) {
        let Some(&Order { face, interest, .. }) = self.orders.get(&number) else {
            return;
        };
        if let Some(packet) = self.encode(node, interest.generation, label) {
            return self.supply(node, number, packet, 0);
        }
        let mut is_asked = false;
        for hop in node
            .actions
            .choose(node.strategy, interest.generation, face)
        {
            if hop.is_probe || std::mem::replace(&mut is_asked, true) {
                self.send(node, interest, hop.face, Label::Repair);
            } else if let Some((_, fetch)) = self.send(node, interest, hop.face, label) {
                fetch.orders.push(number);
                fetch.fills_store = fills_store;
                if fills_store {
                    self.begin_fill(interest.generation, label);
                }
            }
        }
    }

    /// A fresh chunk, if this node is a server of the generation.
    fn encode(
        &self,
        node: &mut NodeAccess,
        generation: Generation,
        label: Label,
    ) -> Option<coding::Packet> {
        match label {
            Label::Fill(Some(row)) if !generation.is_plain() && node.serves(generation) => {
                let real = self.content.protocol().real_payloads;
                let bytes = real.then(|| self.content.bytes(generation));
                coding::vandermonde_packet(row, generation.size.into(), bytes.as_deref()).ok()
            }
            _ => node.encode(generation),
        }
    }

    fn send(
        &mut self,
        node: &mut NodeAccess,
        cause: Interest,
        face: FaceId,
        label: Label,
    ) -> Option<(u64, &mut Fetch)> {
        let mut marks = InterestMarks::default();
        marks.hops = cause.marks.hops.checked_add(1)?;
        marks.label = label.mark();
        let id = node.send_interest(face, cause.generation, marks);
        let fetch = self.fetches.entry(id).or_insert(Fetch {
            face,
            generation: cause.generation,
            label,
            sent_at: node.now,
            orders: SmallVec::new(),
            fills_store: false,
        });
        Some((id, fetch))
    }

    fn take_fetch(&mut self, id: u64) -> Option<Fetch> {
        let fetch = self.fetches.remove(&id)?;
        let key = (fetch.generation.id, fetch.face, fetch.label);
        if self.shared.get(&key) == Some(&id) {
            self.shared.remove(&key);
        }
        Some(fetch)
    }

    /// Gives an order one of its parts, and answers it if that was the last.
    pub(super) fn supply(
        &mut self,
        node: &mut NodeAccess,
        number: u64,
        part: coding::Packet,
        hops: u8,
    ) {
        let Some(order) = self.orders.get_mut(&number) else {
            return;
        };
        order.parts.push(part);
        order.hops = order.hops.max(hops);
        order.missing -= 1;
        if order.missing > 0 {
            return;
        }
        let (face, interest, hops) = (order.face, order.interest, order.hops);
        let packet = combine(std::mem::take(&mut order.parts), &mut self.rng);
        let Some(packet) = packet.filter(|packet| order.gains_from(packet)) else {
            order.missing = 1;
            node.counters().data_dropped += 1;
            return self.ask_server(node, number, Label::Repair, false);
        };
        self.orders.remove(&number);
        match Label::from_mark(interest.marks.label) {
            Some(Label::Fill(_)) => self.overhead.entry(face).or_default().fill += 1,
            Some(Label::Repair) => self.overhead.entry(face).or_default().repair += 1,
            _ => {}
        }
        node.reply(face, interest, packet, hops);
    }
}

impl Order {
    /// Whether `packet` is of use to whoever asked, as far as is known here. Records it as given.
    fn gains_from(&self, packet: &coding::Packet) -> bool {
        let is_coded = !self.interest.generation.is_plain();
        self.given
            .as_ref()
            .filter(|_| is_coded)
            .is_none_or(|given| {
                let vector = coding::Packet::new(packet.coefficients(), None);
                given.borrow_mut().insert(&vector).unwrap_or(false)
            })
    }
}

/// A random combination of `parts`; `None` if they are all zero.
fn combine(mut parts: SmallVec<[coding::Packet; 1]>, rng: &mut Rng) -> Option<coding::Packet> {
    let size = parts.first()?.coefficients().len();
    if parts.len() == 1 || size == 0 {
        return parts.pop();
    }
    let mut mixer = Recoder::new(size);
    for part in &parts {
        mixer.insert(part).ok()?;
    }
    mixer.recode(rng)
}
