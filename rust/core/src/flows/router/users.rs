//! A router's own users: their requests are counted, and follow the plan or wait for the controller.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use crate::coding::Decoder;
use crate::flows::ContentName;
use crate::strategy::NodeAccess;
use crate::{FaceId, Generation, GenerationId, Interest, Time};
use rustc_hash::FxHashMap;

use super::{FlowRouter, content_of};

/// A user's way through the chunks of one generation.
struct Download {
    size: u16,
    asked: u16,
    given: Rc<RefCell<Decoder>>,
    forget_at: Time,
}

#[derive(Default)]
pub(super) struct Users {
    /// Contents about which the controller is to be asked.
    pub queries: VecDeque<ContentName>,
    /// [`FaceId::LOCAL`] stands for the node's own apps.
    faces: BTreeSet<FaceId>,
    /// Interests since the last report.
    counts: BTreeMap<ContentName, u64>,
    downloads: FxHashMap<(GenerationId, FaceId), Download>,
    /// Interests that wait for the controller.
    held: BTreeMap<ContentName, Vec<(FaceId, Interest)>>,
    /// Until the next report, these take the ordinary routes if there is no plan for them.
    routed: BTreeSet<ContentName>,
    /// And these do even if there is one, since it has failed to deliver.
    suspended: BTreeSet<ContentName>,
}

impl Users {
    pub(super) fn new(faces: &[FaceId]) -> Self {
        Self {
            faces: faces.iter().copied().collect(),
            ..Self::default()
        }
    }

    pub fn include(&self, face: FaceId) -> bool {
        self.faces.contains(&face.min(FaceId::LOCAL))
    }

    /// Ends a period, and gives its Interests by content.
    pub fn report(&mut self, now: Time) -> Vec<(ContentName, u64)> {
        self.routed.clear();
        self.suspended.clear();
        self.downloads.retain(|_, open| open.forget_at > now);
        std::mem::take(&mut self.counts).into_iter().collect()
    }

    pub(super) fn held(&self) -> usize {
        self.held.values().map(Vec::len).sum()
    }

    pub(super) fn remove_face(&mut self, face: FaceId) {
        self.downloads.retain(|&(_, user), _| user != face);
        for held in self.held.values_mut() {
            held.retain(|&(user, _)| user != face);
        }
    }

    /// The place of the next chunk in a user's download, and what the download has been given.
    fn next_chunk(
        &mut self,
        now: Time,
        lifetime: Time,
        face: FaceId,
        generation: Generation,
    ) -> (usize, Rc<RefCell<Decoder>>) {
        let key = (generation.id, face);
        let open = self.downloads.remove(&key);
        let mut download = open
            .filter(|open| open.forget_at > now && open.size == generation.size)
            .unwrap_or_else(|| Download {
                size: generation.size,
                asked: 0,
                given: Rc::new(RefCell::new(Decoder::new(generation.size.into()))),
                forget_at: now,
            });
        let next = (download.asked.into(), download.given.clone());
        download.asked += 1;
        download.forget_at = now + lifetime;
        if download.asked < download.size {
            self.downloads.insert(key, download);
        }
        next
    }
}

impl FlowRouter {
    pub(super) fn handle_request(
        &mut self,
        node: &mut NodeAccess,
        face: FaceId,
        interest: Interest,
    ) {
        let content = content_of(interest.generation);
        *self.users.counts.entry(content).or_default() += 1;
        self.route(node, face, interest);
    }

    /// Lets the Interests for `content` go that have waited for the controller.
    pub(super) fn release(&mut self, node: &mut NodeAccess, content: ContentName) {
        self.users.routed.insert(content);
        for (face, interest) in self.users.held.remove(&content).unwrap_or_default() {
            self.route(node, face, interest);
        }
    }

    /// Gives up an order. If it was a local user's, the plan is set aside for that content.
    pub(super) fn abandon(&mut self, node: &mut NodeAccess, number: u64) {
        let order = self.orders.remove(&number);
        let Some(order) = order.filter(|order| order.given.is_some()) else {
            return;
        };
        let generation = order.interest.generation;
        self.users.suspended.insert(content_of(generation));
        if order.face.is_app() {
            node.give_up(order.face, generation);
        } else if order.deadline > node.now {
            // It shared an older fetch, and its user is still waiting. It is not a new arrival.
            node.actions
                .resume(node.strategy, order.face, order.interest);
        }
    }

    fn route(&mut self, node: &mut NodeAccess, face: FaceId, interest: Interest) {
        let (generation, users) = (interest.generation, &mut self.users);
        let content = content_of(generation);
        let entry = self.table.get(&(content, generation.size));
        let planned = entry.filter(|entry| entry.local.len() == usize::from(generation.size));
        match planned {
            _ if users.suspended.contains(&content) => {
                node.actions.process(node.strategy, face, interest)
            }
            Some(entry) => {
                let (place, given) = users.next_chunk(node.now, self.lifetime, face, generation);
                let input = entry.local[place];
                let order = self.open_order(node, face, interest, Some(given));
                self.start(node, order, &[input]);
            }
            None if users.routed.contains(&content) => {
                node.actions.process(node.strategy, face, interest)
            }
            None => {
                let held = users.held.entry(content).or_insert_with(|| {
                    users.queries.push_back(content);
                    Vec::new()
                });
                held.push((face, interest));
            }
        }
    }
}
