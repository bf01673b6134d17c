//! A node's side of NCCM: forwarding by a controller's flow table (section 3.2.3).
//!
//! The router takes over the Interests that its table covers, and leaves all else to the forwarder.
//! On a node that has not joined a controller, the other functions here do nothing.

mod cache;
mod label;
mod orders;
mod users;

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use crate::flows::{ContentName, FlowEntry, FlowTable, Overhead};
use crate::random::Rng;
use crate::strategy::{NodeAccess, Takeover};
use crate::{Content, Data, FaceId, Generation, GenerationId, Interest, Node, Time};
use rustc_hash::FxHashMap;

use self::cache::Placed;
use self::label::Label;
use self::orders::{Fetch, Order};
use self::users::Users;

/// Puts `node` under a controller. Its own users are on `users`, where [`FaceId::LOCAL`] stands for
/// its apps. A planned reply from its store or source is held for `gather`.
///
/// From now on, also drain [`poll_query`] after any call that takes the time.
pub fn join(node: &mut Node, users: &[FaceId], gather: Time) {
    let (content, rng) = (node.content().clone(), node.stream("mixing"));
    node.add_takeover(
        "nccm",
        FlowRouter {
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
        },
    );
}

/// Replaces the flow table, and evicts what the new one does not place here.
pub fn install(node: &mut Node, now: Time, table: FlowTable) {
    node.with_takeover(now, |router: &mut FlowRouter, node| {
        router.table = table;
        // Chunks under the old numbers could come to wait for those under the new, in a circle.
        router.shared.clear();
        router.evict_unplanned(node);
    });
}

/// Puts `entries` in the flow table. They must keep the chunks and numbers of those that they replace.
pub fn extend(node: &mut Node, now: Time, mut entries: FlowTable) {
    node.with_takeover(now, |router: &mut FlowRouter, _| {
        router.table.append(&mut entries)
    });
}

/// Ends a reporting period, and gives the Interests that the node's users sent in it.
pub fn take_request_counts(node: &mut Node, now: Time) -> Vec<(ContentName, u64)> {
    let counts = node.with_takeover(now, |router: &mut FlowRouter, _| router.users.report(now));
    counts.unwrap_or_default()
}

/// The next content that a user wants and the flow table does not cover. Its Interests wait for
/// [`release`].
pub fn poll_query(node: &mut Node, now: Time) -> Option<ContentName> {
    node.with_takeover(now, |router: &mut FlowRouter, _| {
        router.users.queries.pop_front()
    })?
}

/// Lets `content` take the ordinary routes for the rest of the period, unless it has an entry.
pub fn release(node: &mut Node, now: Time, content: ContentName) {
    node.with_takeover(now, |router: &mut FlowRouter, node| {
        router.release(node, content)
    });
}

/// The Data sent on `face` beyond the plan.
pub fn overhead(node: &Node, face: FaceId) -> Overhead {
    let own = |router: &FlowRouter| router.overhead.get(&face).copied();
    node.takeover().and_then(own).unwrap_or_default()
}

fn content_of(generation: Generation) -> ContentName {
    generation.id.object().into()
}

struct FlowRouter {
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
    overhead: BTreeMap<FaceId, Overhead>,
    lifetime: Time,
    content: Rc<Content>,
    rng: Rng,
}

impl FlowRouter {
    fn entry(&self, generation: Generation) -> Option<&FlowEntry> {
        self.table.get(&(content_of(generation), generation.size))
    }
}

impl Takeover for FlowRouter {
    fn take_interest(&mut self, face: FaceId, interest: Interest, node: &mut NodeAccess) -> bool {
        match Label::from_mark(interest.marks.label) {
            Some(label) => self.handle_labelled(node, face, interest, label),
            None if self.users.include(face) => self.handle_request(node, face, interest),
            None => return false,
        }
        true
    }

    fn take_data(&mut self, face: FaceId, data: &Data, node: &mut NodeAccess) -> bool {
        let is_ours = Label::from_mark(data.marks.label).is_some();
        if is_ours {
            self.handle_fetched(node, face, data);
        }
        is_ours
    }

    fn poll_timeout(&self) -> Option<Time> {
        self.next_deadline()
    }

    fn handle_timeout(&mut self, node: &mut NodeAccess) {
        self.expire(node);
    }

    fn after_face_removed(&mut self, face: FaceId) {
        self.orders.retain(|_, order| order.face != face);
        self.users.remove_face(face);
    }

    fn pending(&self) -> usize {
        self.orders.len() + self.fetches.len() + self.users.held()
    }
}
