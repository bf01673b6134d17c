//! A node's strategy and its takeovers, under supervision. After a fault, a part does nothing more.

use super::{Actions, Dispatch, Expiry, NodeAccess, Refusal, Reply, Strategy, Takeover};
use crate::fault::Supervised;
use crate::forwarder::Forwarder;
use crate::{Data, FaceId, Fault, Interest, Time};

pub(crate) struct Steering {
    pub strategy: Supervised<dyn Strategy>,
    /// In the order in which they are offered a packet. Most nodes have none.
    pub takeovers: Vec<Supervised<dyn Takeover>>,
}

impl Steering {
    #[inline]
    pub fn takes_interest(&mut self, face: FaceId, interest: &Interest, actions: Actions) -> bool {
        !self.takeovers.is_empty()
            && self.any(actions, |it, node| it.take_interest(face, *interest, node))
    }

    #[inline]
    pub fn takes_data(&mut self, face: FaceId, data: &Data, actions: Actions) -> bool {
        !self.takeovers.is_empty() && self.any(actions, |it, node| it.take_data(face, data, node))
    }

    /// Asks each takeover in turn, until one says yes.
    #[inline(never)]
    pub fn any<'a>(
        &'a mut self,
        actions: Actions<'a>,
        mut question: impl FnMut(&mut dyn Takeover, &mut NodeAccess) -> bool,
    ) -> bool {
        let strategy = &mut self.strategy;
        let node = &mut NodeAccess { actions, strategy };
        (self.takeovers.iter_mut()).any(|it| it.ask(|it| question(it, node)) == Some(true))
    }

    pub fn after_face_removed(&mut self, face: FaceId) {
        for takeover in &mut self.takeovers {
            takeover.ask(|it| it.after_face_removed(face));
        }
        self.strategy.after_face_removed(face);
    }

    #[inline]
    pub fn next_timeout(&mut self) -> Time {
        let own = self.strategy.ask(|it| it.poll_timeout()).flatten();
        let others = (self.takeovers.iter_mut()).filter_map(|it| it.ask(|it| it.poll_timeout())?);
        others.fold(own.unwrap_or(Time::MAX), Time::min)
    }

    pub fn handle_timeout(&mut self, forwarder: &mut Forwarder, now: Time) {
        let (actions, strategy) = (forwarder.actions(now), &mut self.strategy);
        let node = &mut NodeAccess { actions, strategy };
        for takeover in &mut self.takeovers {
            takeover.run_timer(now, |it| it.poll_timeout(), |it| it.handle_timeout(node));
        }
        let actions = &mut forwarder.actions(now);
        (self.strategy).run_timer(now, |it| it.poll_timeout(), |it| it.handle_timeout(actions));
    }

    #[inline]
    pub fn fault(&self) -> Option<&Fault> {
        let of_takeover = || self.takeovers.iter().find_map(Supervised::fault);
        self.strategy.fault().or_else(of_takeover)
    }

    /// The Interests that the takeovers hold.
    #[allow(deprecated)]
    pub fn pending(&self) -> usize {
        let takeovers = self.takeovers.iter().filter_map(Supervised::get);
        takeovers.map(Takeover::pending).sum::<usize>()
            + self.strategy.get().map_or(0, Strategy::pending)
    }
}

#[allow(deprecated)]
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

    fn take_interest(&mut self, face: FaceId, interest: Interest, actions: &mut Actions) -> bool {
        self.ask(|strategy| strategy.take_interest(face, interest, actions)) == Some(true)
    }

    fn take_data(&mut self, face: FaceId, data: &Data, actions: &mut Actions) -> bool {
        self.ask(|strategy| strategy.take_data(face, data, actions)) == Some(true)
    }
}
