//! A placement and an eviction policy working as one. Both hear every event.

use crate::policy::{Arrival, Policy, Request, Router, Victim};
use crate::time::earliest;
use crate::{DataMarks, Generation, GenerationId, InterestMarks, Time};

pub(crate) struct Combined {
    pub placement: Box<dyn Policy>,
    pub eviction: Box<dyn Policy>,
}

impl Policy for Combined {
    fn on_interest(&mut self, request: &Request, marks: &mut InterestMarks, router: &Router) {
        self.placement.on_interest(request, marks, router);
        self.eviction.on_interest(request, marks, router);
    }

    fn may_answer(&mut self, asked: &InterestMarks) -> bool {
        self.placement.may_answer(asked)
    }

    fn before_reply(&mut self, marks: &mut DataMarks) {
        self.placement.before_reply(marks);
        self.eviction.before_reply(marks);
    }

    fn should_cache(&mut self, arrival: &Arrival, router: &Router) -> bool {
        self.placement.should_cache(arrival, router)
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        self.eviction.choose_victim(incoming, router)
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, router: &Router) {
        self.placement.after_insert(generation, rank, router);
        self.eviction.after_insert(generation, rank, router);
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, router: &Router) {
        self.placement.after_evict(generation, rank, router);
        self.eviction.after_evict(generation, rank, router);
    }

    fn poll_timeout(&self) -> Option<Time> {
        earliest(self.placement.poll_timeout(), self.eviction.poll_timeout())
    }

    fn handle_timeout(&mut self, router: &Router) {
        for part in [&mut self.placement, &mut self.eviction] {
            if part.poll_timeout().is_some_and(|at| at <= router.now) {
                part.handle_timeout(router);
            }
        }
    }

    fn records(&self) -> usize {
        self.placement.records() + self.eviction.records()
    }
}
