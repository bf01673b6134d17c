//! The forwarding information base (FIB): which faces lead to a source.

use rustc_hash::FxHashMap;

use super::groups::Groups;
use crate::FaceId;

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

/// Routes stay in the order in which they were given.
#[derive(Default)]
pub(crate) struct Fib {
    default: Vec<Route>,
    by_group: FxHashMap<u32, Vec<Route>>,
    pub groups: Groups,
}

impl Fib {
    /// Replaces the routes of one group, or with `None` those of all groups that have none.
    pub fn set(&mut self, group: Option<u32>, routes: Vec<Route>) {
        match group {
            Some(group) => drop(self.by_group.insert(group, routes)),
            None => self.default = routes,
        }
    }

    #[inline]
    pub fn routes(&self, title: u32) -> &[Route] {
        self.routes_of(self.routed_group(title))
    }

    pub fn has_choice(&self, title: u32) -> bool {
        self.routes(title).len() > 1
    }

    #[inline]
    pub fn routes_of(&self, group: Option<u32>) -> &[Route] {
        group.map_or(&self.default, |group| &self.by_group[&group])
    }

    /// The group of `title`, if that has routes of its own.
    #[inline]
    pub fn routed_group(&self, title: u32) -> Option<u32> {
        let group = (!self.by_group.is_empty()).then(|| self.groups.of(title));
        group.filter(|group| self.by_group.contains_key(group))
    }

    pub fn remove_face(&mut self, face: FaceId) {
        for routes in self.by_group.values_mut().chain([&mut self.default]) {
            routes.retain(|route| route.face != face);
        }
    }
}
