//! What limited a simulation whose nodes each run on their own.

use netcod_core::{FaceId, Time};
use netcod_input::Warning;
use netcod_sim::limits::{LimitFinder, LinkLoad, Load};

use super::CodedNode;

/// The sums over the nodes that have ended.
#[derive(Default)]
pub(crate) struct Limits {
    finder: LimitFinder,
    has_unanswered_node: bool,
}

pub(super) fn new_limits() -> Box<Limits> {
    Box::default()
}

impl Limits {
    pub(super) fn add(&mut self, ended: &mut CodedNode) {
        ended.nodes.change(|single| {
            let counters = single.endpoint.node.counters();
            self.has_unanswered_node |= single.asks_on_medium
                && counters.data_received == 0
                && counters.interests_expired > 0;
            (self.finder).add(
                &single.endpoint.node,
                single.most_next_hops,
                single.could_adapt,
            );
            self.finder.load.merge(single.links.finish());
        });
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let unanswered = self.has_unanswered_node.then(|| {
            Warning::new("a node has had no answer on its shared medium").help(
                "it must be in range of the node that serves it; relaying over several wireless hops is not modelled",
            )
        });
        let limits = self.finder.limits().into_iter();
        let limits =
            limits.map(|l| Warning::new(format!("the run was limited by {}", l.with_attribute())));
        unanswered
            .into_iter()
            .chain(limits)
            .map(|w| w.to_string())
            .collect()
    }
}

/// Measures the load of one node's links.
#[derive(Default)]
pub(super) struct LinkMeter {
    pub is_source: bool,
    pub is_client: bool,
    links: Vec<Link>,
    second: u64,
    load: Load,
}

struct Link {
    bits_per_second: u64,
    /// Bytes in the present second.
    sent: u64,
    received: u64,
}

impl LinkMeter {
    pub fn add_face(&mut self, bits_per_second: u64) {
        self.links.push(Link {
            bits_per_second,
            sent: 0,
            received: 0,
        });
    }

    pub fn count_sent(&mut self, now: Time, face: FaceId, bytes: u32) {
        if let Some(link) = self.link(now, face) {
            link.sent += u64::from(bytes);
        }
    }

    pub fn count_received(&mut self, now: Time, face: FaceId, bytes: u32) {
        if let Some(link) = self.link(now, face) {
            link.received += u64::from(bytes);
        }
    }

    pub fn finish(&mut self) -> &Load {
        self.close_second();
        &self.load
    }

    fn link(&mut self, now: Time, face: FaceId) -> Option<&mut Link> {
        let second = now.as_nanos() / 1_000_000_000;
        if second != self.second {
            self.close_second();
            self.second = second;
        }
        self.links.get_mut(face.0 as usize)
    }

    fn close_second(&mut self) {
        for link in &mut self.links {
            let directions = [
                (&mut link.sent, self.is_source, false),
                (&mut link.received, false, self.is_client),
            ];
            for (bytes, is_from_source, is_to_client) in directions {
                let load = LinkLoad {
                    bits: 8.0 * std::mem::take(bytes) as f64,
                    room: link.bits_per_second as f64,
                    is_from_source,
                    is_to_client,
                };
                self.load.add(self.second as usize, load);
            }
        }
    }
}
