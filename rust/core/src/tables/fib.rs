//! The forwarding information base (FIB): which faces lead to a source.

use rustc_hash::FxHashMap;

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
    by_title: FxHashMap<u32, Vec<Route>>,
}

impl Fib {
    /// Replaces the routes of one title, or with `None` those of all titles that have none.
    pub fn set(&mut self, title: Option<u32>, routes: Vec<Route>) {
        match title {
            Some(title) => drop(self.by_title.insert(title, routes)),
            None => self.default = routes,
        }
    }

    pub fn routes(&self, title: u32) -> &[Route] {
        self.by_title.get(&title).unwrap_or(&self.default)
    }

    pub fn has_choice(&self, title: u32) -> bool {
        self.routes(title).len() > 1
    }

    pub fn routes_of(&self, title: Option<u32>) -> &[Route] {
        title.map_or(&self.default, |title| self.routes(title))
    }

    #[inline]
    pub fn has_own_routes(&self, title: u32) -> bool {
        !self.by_title.is_empty() && self.by_title.contains_key(&title)
    }

    pub fn remove_face(&mut self, face: FaceId) {
        for routes in self.by_title.values_mut().chain([&mut self.default]) {
            routes.retain(|route| route.face != face);
        }
    }
}
