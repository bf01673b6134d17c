//! Groups of titles, which share their routes and their sources.

use std::rc::Rc;

/// Gives each title's group. By default a title is a group of its own.
#[derive(Clone, Default)]
pub(crate) struct Groups(pub Option<Rc<dyn Fn(u32) -> u32>>);

impl Groups {
    #[inline]
    pub fn of(&self, title: u32) -> u32 {
        self.0.as_ref().map_or(title, |group| group(title))
    }
}
