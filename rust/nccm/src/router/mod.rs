//! A node's side of NCCM: forwarding by a controller's flow table (section 3.2.3).
//!
//! The router is a strategy in front of the node's ordinary one. It takes over the Interests that
//! its table covers, and leaves all else to the forwarder. On a node that has not joined a
//! controller, the other functions here do nothing.

// `netcod-core` compiles this module too, so it names nothing else of this crate.

mod cache;
mod label;
mod orders;
mod users;

use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use netcod_core::flows::{ContentName, FlowEntry, FlowTable, Message, Overhead};
use netcod_core::random::Rng;
use netcod_core::strategy::{Actions, Dispatch, Expiry, Refusal, Reply, Strategy};
use netcod_core::{Content, Data, FaceId, Generation, GenerationId, Interest, Node, Time};
use rustc_hash::FxHashMap;

use self::cache::Placed;
use self::label::Label;
use self::orders::{Fetch, Order};
use self::users::Users;

const FILL: &str = "fill";
const REPAIR: &str = "repair";

/// Puts `node` under a controller. Its own users are on `users`, where [`FaceId::LOCAL`] stands for
/// its apps. A planned reply from its store or source is held for `gather`.
///
/// From now on, also drain [`poll_query`] after any call that takes the time.
pub fn join(node: &mut Node, users: &[FaceId], gather: Time) {
    let (content, rng) = (node.content().clone(), node.stream("mixing"));
    node.wrap_strategy(|ordinary| FlowRouter {
        ordinary,
        users: Users::new(users),
        table: FlowTable::new(),
        orders: BTreeMap::new(),
        fetches: BTreeMap::new(),
        next_order: 0,
        shared: FxHashMap::default(),
        placed: BTreeMap::new(),
        gather,
        gathering: VecDeque::new(),
        overhead: BTreeMap::new(),
        lifetime: content.protocol().interest_lifetime,
        content,
        rng,
    });
}

/// Replaces the flow table, and evicts what the new one does not place here.
pub fn install(node: &mut Node, now: Time, table: FlowTable) {
    node.tell_strategy(now, &mut Message::Install(table));
}

/// Puts `entries` in the flow table. They must keep the chunks and numbers of those that they replace.
#[allow(dead_code, reason = "netcod-core's copy has no caller")]
pub fn extend(node: &mut Node, now: Time, entries: FlowTable) {
    node.tell_strategy(now, &mut Message::Extend(entries));
}

/// Ends a reporting period, and gives the Interests that the node's users sent in it.
pub fn take_request_counts(node: &mut Node, now: Time) -> Vec<(ContentName, u64)> {
    match ask(node, now, Message::Report(Vec::new())) {
        Message::Report(counts) => counts,
        _ => Vec::new(),
    }
}

/// The next content that a user wants and the flow table does not cover. Its Interests wait for
/// [`release`].
pub fn poll_query(node: &mut Node, now: Time) -> Option<ContentName> {
    match ask(node, now, Message::Query(None)) {
        Message::Query(content) => content,
        _ => None,
    }
}

/// Lets `content` take the ordinary routes for the rest of the period, unless it has an entry.
pub fn release(node: &mut Node, now: Time, content: ContentName) {
    node.tell_strategy(now, &mut Message::Release(content));
}

/// The Data sent on `face` beyond the plan.
pub fn overhead(node: &Node, face: FaceId) -> Overhead {
    let count = |name| node.strategy_counter(name, face);
    Overhead::new(count(FILL), count(REPAIR))
}

fn ask(node: &mut Node, now: Time, mut message: Message) -> Message {
    node.tell_strategy(now, &mut message);
    message
}

fn content_of(generation: Generation) -> ContentName {
    generation.id.object().into()
}

struct FlowRouter {
    /// Chooses among the ordinary routes.
    ordinary: Box<dyn Strategy>,
    users: Users,
    table: FlowTable,
    /// Both by a number that rises with time, and so with the deadline.
    orders: BTreeMap<u64, Order>,
    fetches: BTreeMap<u64, Fetch>,
    next_order: u64,
    /// The fetches that further orders may share.
    shared: FxHashMap<(GenerationId, FaceId, Label), u64>,
    placed: BTreeMap<GenerationId, Placed>,
    gather: Time,
    /// Orders that will draw on the store, and when.
    gathering: VecDeque<(Time, u64)>,
    overhead: BTreeMap<(&'static str, FaceId), u64>,
    lifetime: Time,
    content: Rc<Content>,
    rng: Rng,
}

impl FlowRouter {
    fn entry(&self, generation: Generation) -> Option<&FlowEntry> {
        self.table.get(&(content_of(generation), generation.size))
    }
}

impl Strategy for FlowRouter {
    fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut Actions) -> bool {
        match Label::from_mark(interest.marks.label) {
            Some(label) => self.handle_labelled(node, face, interest, label),
            None if self.users.include(face) => self.handle_request(node, face, interest),
            None => return self.ordinary.take_interest(face, interest, node),
        }
        true
    }

    fn take_data(&mut self, face: FaceId, data: &Data, node: &mut Actions) -> bool {
        if Label::from_mark(data.marks.label).is_none() {
            return self.ordinary.take_data(face, data, node);
        }
        self.handle_fetched(node, face, data);
        true
    }

    fn handle_message(&mut self, message: &mut dyn Any, node: &mut Actions) {
        match message.downcast_mut() {
            Some(Message::Install(table)) => {
                self.table = std::mem::take(table);
                // Chunks under the old numbers could come to wait for those under the new, in a circle.
                self.shared.clear();
                self.evict_unplanned(node);
            }
            Some(Message::Extend(entries)) => self.table.append(entries),
            Some(Message::Report(counts)) => *counts = self.users.report(node.now),
            Some(Message::Query(content)) => *content = self.users.queries.pop_front(),
            Some(&mut Message::Release(content)) => self.release(node, content),
            Some(Message::Ordinary(offered)) => {
                if let Some(ordinary) = offered.take() {
                    self.ordinary = ordinary;
                }
            }
            _ => self.ordinary.handle_message(message, node),
        }
    }

    fn poll_timeout(&self) -> Option<Time> {
        let deadlines = [self.next_deadline(), self.ordinary.poll_timeout()];
        deadlines.into_iter().flatten().min()
    }

    fn handle_timeout(&mut self, node: &mut Actions) {
        self.expire(node);
        if self
            .ordinary
            .poll_timeout()
            .is_some_and(|at| at <= node.now)
        {
            self.ordinary.handle_timeout(node);
        }
    }

    fn after_face_removed(&mut self, face: FaceId) {
        self.orders.retain(|_, order| order.face != face);
        self.users.remove_face(face);
        self.ordinary.after_face_removed(face);
    }

    fn counter(&self, name: &str, face: FaceId) -> u64 {
        let own = self.overhead.get(&(name, face)).copied();
        own.unwrap_or_else(|| self.ordinary.counter(name, face))
    }

    fn pending(&self) -> usize {
        self.orders.len() + self.fetches.len() + self.users.held() + self.ordinary.pending()
    }

    fn forward(&mut self, dispatch: &mut Dispatch) {
        self.ordinary.forward(dispatch);
    }

    fn after_data(&mut self, reply: &Reply) {
        self.ordinary.after_data(reply);
    }

    fn after_expiry(&mut self, expiry: &Expiry) {
        self.ordinary.after_expiry(expiry);
    }

    fn after_nack(&mut self, refusal: &Refusal) {
        self.ordinary.after_nack(refusal);
    }
}
