//! The forwarding information base (FIB): which faces lead to a source.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::name_table::PrefixId;
use crate::{Content, FaceId, Generation};

/// One way to a source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The face to send on.
    pub face: FaceId,
    /// The sum of the links' metrics from here to the source, by way of that face.
    pub cost: f64,
}

impl Route {
    /// The route that begins at `face`.
    pub fn new(face: FaceId, cost: f64) -> Self {
        Self { face, cost }
    }
}

/// The names that a FIB entry or a source is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// All names.
    All,
    /// Those under one prefix. For a source, only the prefix's numbered titles.
    Prefix(PrefixId),
    /// One title, by its handle.
    Title(u32),
}

#[derive(Default)]
pub(crate) struct FibEntry {
    /// In the order in which they were given.
    pub routes: SmallVec<[Route; 2]>,
    /// The node's faces that are not next hops.
    pub downstream: Box<[FaceId]>,
}

impl FibEntry {
    pub fn new(routes: impl Iterator<Item = Route>) -> Self {
        Self {
            routes: routes.collect(),
            downstream: Box::default(),
        }
    }

    pub fn find_downstream(&mut self, faces: &[FaceId]) {
        let is_downstream = |&face: &FaceId| self.routes.iter().all(|route| route.face != face);
        self.downstream = faces.iter().copied().filter(is_downstream).collect();
    }
}

#[derive(Default)]
pub(crate) struct Fib {
    pub default: FibEntry,
    /// Most nodes have none of these.
    narrower: Option<Box<Entries>>,
}

impl Fib {
    pub fn set(&mut self, scope: Scope, entry: FibEntry) {
        match scope {
            Scope::All => self.default = entry,
            _ => drop(self.narrower.get_or_insert_default().insert(scope, entry)),
        }
    }

    /// The longest match: the title's entry, or else its prefix's, or else the default.
    #[inline(always)]
    pub fn look_up(&self, generation: Generation, content: &Content) -> &FibEntry {
        let narrower = self.narrower.as_deref();
        let entry = narrower.and_then(|entries| narrowest(entries, generation.title(), content));
        entry.unwrap_or(&self.default)
    }

    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut FibEntry> {
        let narrower = self.narrower.iter_mut().flat_map(|all| all.values_mut());
        narrower.chain([&mut self.default])
    }

    pub fn remove_face(&mut self, face: FaceId) {
        (self.entries_mut()).for_each(|entry| entry.routes.retain(|route| route.face != face));
    }
}

type Entries = FxHashMap<Scope, FibEntry>;

#[inline(never)]
fn narrowest<'a>(entries: &'a Entries, title: u32, content: &Content) -> Option<&'a FibEntry> {
    let of_prefix = || entries.get(&Scope::Prefix(content.names().prefix(title)));
    entries.get(&Scope::Title(title)).or_else(of_prefix)
}
