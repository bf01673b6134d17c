//! A strategy under supervision is a strategy too. After a fault, it sends nothing.

use std::any::Any;

use super::{Actions, Dispatch, Expiry, Refusal, Reply, Strategy};
use crate::fault::Supervised;
use crate::{Data, FaceId, Interest, Time};

impl Supervised<dyn Strategy> {
    #[inline]
    pub(crate) fn next_timeout(&mut self) -> Option<Time> {
        self.ask(|strategy| strategy.poll_timeout()).flatten()
    }
}

impl Strategy for Supervised<dyn Strategy> {
    #[inline]
    fn forward(&mut self, dispatch: &mut Dispatch) {
        self.ask(|strategy| strategy.forward(dispatch));
    }

    #[inline]
    fn after_data(&mut self, reply: &Reply) {
        self.ask(|strategy| strategy.after_data(reply));
    }

    fn after_expiry(&mut self, expiry: &Expiry) {
        self.ask(|strategy| strategy.after_expiry(expiry));
    }

    fn after_nack(&mut self, refusal: &Refusal) {
        self.ask(|strategy| strategy.after_nack(refusal));
    }

    fn after_face_removed(&mut self, face: FaceId) {
        self.ask(|strategy| strategy.after_face_removed(face));
    }

    fn handle_timeout(&mut self, actions: &mut Actions) {
        let now = actions.now;
        let is_due = |this: &mut Self| this.next_timeout().is_some_and(|at| at <= now);
        if is_due(self) {
            self.ask(|strategy| strategy.handle_timeout(actions));
            if is_due(self) {
                self.fail("asked again for a timeout that has passed".to_owned());
            }
        }
    }

    #[inline]
    fn take_interest(&mut self, face: FaceId, interest: Interest, actions: &mut Actions) -> bool {
        self.ask(|strategy| strategy.take_interest(face, interest, actions)) == Some(true)
    }

    #[inline]
    fn take_data(&mut self, face: FaceId, data: &Data, actions: &mut Actions) -> bool {
        self.ask(|strategy| strategy.take_data(face, data, actions)) == Some(true)
    }

    fn handle_message(&mut self, message: &mut dyn Any, actions: &mut Actions) {
        self.ask(|strategy| strategy.handle_message(message, actions));
    }

    fn counter(&self, name: &str, face: FaceId) -> u64 {
        self.get()
            .map_or(0, |strategy| strategy.counter(name, face))
    }

    fn pending(&self) -> usize {
        self.get().map_or(0, Strategy::pending)
    }
}
