//! Belady's rule (1966): evict what is asked for again latest. No policy that caches every packet
//! misses less, but it must know the future, and so it runs only where a trace is replayed.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use netcod_core::policy::{Policy, Request, Router, Victim};
use netcod_core::registry::{Choice, Description, Role};
use netcod_core::{Generation, GenerationId, InterestMarks};
use rustc_hash::FxHashMap;

const NAME: &str = "belady";

const SUMMARY: &str = "Evict what is asked for again latest: the bound for `replay`";

/// It is in no registry, since only a run that knows the future can make it.
pub fn description() -> Description {
    Description::new(NAME, Role::Whole, SUMMARY, |_| Belady::default())
}

/// A user may have a policy of the same name.
pub(crate) fn is_ours(policy: &Choice) -> bool {
    policy.name() == NAME && policy.parts()[0].summary() == SUMMARY
}

#[derive(Default)]
pub(crate) struct Belady {
    /// The place in the trace at which the object that is being fetched comes again.
    next_use: Rc<Cell<u32>>,
    held: FxHashMap<GenerationId, u32>,
    order: BTreeSet<(u32, GenerationId)>,
}

impl Belady {
    pub fn new(next_use: Rc<Cell<u32>>) -> Self {
        Self {
            next_use,
            ..Self::default()
        }
    }

    fn forget(&mut self, id: GenerationId) -> bool {
        let next_use = self.held.remove(&id);
        next_use.is_some_and(|next_use| self.order.remove(&(next_use, id)))
    }

    fn hold(&mut self, id: GenerationId) {
        self.held.insert(id, self.next_use.get());
        self.order.insert((self.next_use.get(), id));
    }
}

impl Policy for Belady {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        if self.forget(request.generation.id) {
            self.hold(request.generation.id);
        }
    }

    fn choose_victim(&mut self, _: GenerationId, _: &Router) -> Option<Victim> {
        self.order.last().map(|&(_, id)| Victim::one(id))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.hold(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.forget(generation);
        }
    }

    fn records(&self) -> usize {
        self.held.len()
    }
}
