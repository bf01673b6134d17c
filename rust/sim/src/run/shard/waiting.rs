//! Packets that wait in the shard and not in the host: for a turn on a medium, or in a shaper.

use netcod_core::{FaceId, Packet, Time};

use super::{Action, Shard, Timer, faces_of};

impl Shard {
    #[cold]
    pub(super) fn enqueue(&mut self, node: usize, face: FaceId, packet: Packet) {
        let (bytes, own) = (self.protocol.wire_size(&packet), &mut self.nodes[node]);
        let state = &mut faces_of(&mut self.faces, own)[face.0 as usize];
        match (&mut state.shaper, state.medium.zip(self.media.as_mut())) {
            (Some(shaper), _) if shaper.has_room() => {
                shaper.queue(self.now, packet, bytes);
                own.next_shaped = own.next_shaped.min(shaper.next_due());
            }
            (_, Some((medium, media))) if media.has_room(medium as usize, node) => {
                media.queue(self.now, medium as usize, (node, face), packet, bytes);
            }
            _ => self.handle_queue_full(node, face, packet),
        }
    }

    /// Readies for the host the packets that a node's shapers have sent by now.
    pub(super) fn take_shaped(&mut self, node: usize) {
        let own = &mut self.nodes[node];
        if own.next_shaped > self.now {
            return;
        }
        own.next_shaped = Time::MAX;
        for (face, state) in (0..).map(FaceId).zip(faces_of(&mut self.faces, own)) {
            if let Some(shaper) = &mut state.shaper {
                let sent = std::iter::from_fn(|| shaper.poll_sent(self.now));
                (self.shaped).extend(sent.map(|packet| Action::Send { node, face, packet }));
                own.next_shaped = own.next_shaped.min(shaper.next_due());
            }
        }
    }

    #[cold]
    pub(super) fn poll_queues(&mut self) -> Option<Action> {
        self.shaped.pop_front().or_else(|| {
            let (media, timer) = (self.media.as_mut()?, Timer::MEDIA);
            let sent = media.poll_sent(self.now);
            let send = sent.map(|(node, face, packet)| Action::Send { node, face, packet });
            send.or_else(|| media.poll_wake().map(|at| Action::Wake { timer, at }))
        })
    }
}
