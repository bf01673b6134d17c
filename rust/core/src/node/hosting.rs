//! What only netcod's own hosts ask of a node.

use super::Node;
use crate::Route;
use crate::observer::Note;
use crate::tables::fib::Scope;

#[doc(hidden)]
impl Node {
    /// Sets where the Interests for `scope` go. A narrower scope's routes come first.
    pub fn set_routes_for(&mut self, scope: Scope, routes: &[Route]) {
        self.forwarder.set_routes(scope, routes);
    }

    /// Sets whether the node is a source of `scope`, beside whatever else it is a source of.
    pub fn set_source_of(&mut self, scope: Scope, is_source: bool) {
        match &mut self.forwarder.source {
            Some(source) => source.set_serves(scope, is_source),
            None if is_source => self.start_source_of([scope].into_iter().collect()),
            None => {}
        }
        self.forwarder.source.take_if(|it| it.serves_nothing());
    }

    /// Starts a journal, which changes nothing else. Drain [`Self::poll_note`] after every event.
    pub fn keep_journal(&mut self) {
        self.forwarder.observer.journal.get_or_insert_default();
    }

    pub fn poll_note(&mut self) -> Option<Note> {
        self.forwarder.observer.journal.as_mut()?.notes.pop_front()
    }
}
