//! The requests that were reported, and the popular set that follows from them (section 4.1.2).

use std::collections::BTreeMap;

use crate::ContentName;

/// A count that has faded below this many requests is dropped.
const FORGOTTEN: f64 = 1e-3;

/// Each popular content (F), and the nodes at which it is popular (those with it in Q).
pub(super) type Popular = BTreeMap<ContentName, Vec<usize>>;

/// N, by content and node, with earlier periods weighted down.
#[derive(Default)]
pub(super) struct Demand(BTreeMap<(ContentName, usize), f64>);

impl Demand {
    /// Begins a period, in which earlier requests keep the weight `memory`.
    pub fn age(&mut self, memory: f64) {
        self.0.retain(|_, requests| {
            *requests *= memory;
            *requests >= FORGOTTEN
        });
    }

    pub fn add(&mut self, content: ContentName, node: usize, requests: f64) {
        *self.0.entry((content, node)).or_default() += requests;
    }

    pub fn popular(&self, threshold: f64) -> Popular {
        let total: f64 = self.0.values().sum();
        let mut popular = Popular::new();
        for (&(content, node), requests) in &self.0 {
            if requests / total >= threshold {
                popular.entry(content).or_default().push(node);
            }
        }
        popular
    }
}
