//! Lends a run's nodes to other threads, from one of the run's own timers to the next.

use std::collections::VecDeque;

use super::Run;
use super::failures::Failures;
use super::warmup::WarmupEnd;
use crate::Partition;

/// One part's nodes, as a run of their own that has no timer, and numbers them from 0.
pub(crate) struct Loan(pub Box<Run>);

// SAFETY: no `Rc` is shared between two parts. Set-up gives each part its own content, and each client
// its own video; netcod's policies, strategies, transports and adaptations share nothing, and a
// partition admits no others; a packet that leaves its part is copied. Within a part, the packets in
// its thread's agenda share memory with the nodes, and that thread waits while they are away.
unsafe impl Send for Loan {}

impl Run {
    /// Gives away all nodes, by part. Until they are taken back, it may only be polled.
    pub(crate) fn lend(&mut self) -> Vec<Loan> {
        let mut parts: Vec<Run> = (0..self.partition.parts())
            .map(|_| self.without_nodes())
            .collect();
        for (node, run_node) in self.nodes.drain(..).enumerate() {
            parts[self.partition.place(node).part as usize]
                .nodes
                .push(run_node);
        }
        for node in self.touched.drain(..) {
            let place = self.partition.place(node);
            parts[place.part as usize]
                .touched
                .push(place.number as usize);
        }
        parts.into_iter().map(|part| Loan(Box::new(part))).collect()
    }

    pub(crate) fn take_back(&mut self, loans: Vec<Loan>) {
        let (mut parts, mut count) = (Vec::new(), 0);
        for Loan(part) in loans {
            self.failure = self.failure.take().or(part.failure);
            self.metrics.recorder.merge(part.metrics.recorder);
            count += part.nodes.len();
            parts.push(part.nodes.into_iter());
        }
        let next = |node| parts[self.partition.place(node).part as usize].next();
        self.nodes.extend((0..count).filter_map(next));
    }

    fn without_nodes(&self) -> Self {
        Self {
            nodes: Vec::with_capacity(self.nodes.len() / self.partition.parts()),
            partition: Partition::default(),
            touched: Vec::new(),
            now: self.now,
            duration: self.duration,
            seed: self.seed,
            protocol: self.protocol,
            links: Vec::new(),
            media: None,
            shaped: VecDeque::new(),
            sequence: None,
            warmup: WarmupEnd::Past,
            warm_costs: None,
            failures: Failures::default(),
            sampled_at: self.sampled_at,
            run_timer_wanted: false,
            metrics: self.metrics.for_loan(),
            ledger: None,
            controller: None,
            tracer: None,
            out: None,
            failure: None,
        }
    }
}
