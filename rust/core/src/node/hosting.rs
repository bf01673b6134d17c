//! What only netcod's own hosts ask of a node.

use std::rc::Rc;

use super::Node;
use crate::forwarder::Note;
use crate::tables::groups::Groups;

#[doc(hidden)]
impl Node {
    /// From now on, [`Self::set_title_routes`] and [`Self::start_source`] name the groups that
    /// `group` puts the titles in.
    pub fn group_titles(&mut self, group: Rc<dyn Fn(u32) -> u32>) {
        self.forwarder.fib.groups = Groups(Some(group));
    }

    /// Starts a journal, which changes nothing else. Drain [`Self::poll_note`] after every event.
    pub fn keep_journal(&mut self) {
        self.forwarder.journal.get_or_insert_default();
    }

    pub fn poll_note(&mut self) -> Option<Note> {
        self.forwarder.journal.as_mut()?.notes.pop_front()
    }
}
