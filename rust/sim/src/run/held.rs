//! Packets that wait in the run and not in the host: for a turn on a medium, or in a shaper.

use netcod_core::{FaceId, Packet, Time};

use super::{Action, Run, Timer};

impl Run {
    #[cold]
    pub(super) fn hold(&mut self, node: usize, face: FaceId, packet: Packet) {
        let (bytes, run_node) = (self.protocol.wire_size(&packet), &mut self.nodes[node]);
        let state = &mut run_node.faces[face.0 as usize];
        match (
            &mut state.shaper,
            state.port.medium.zip(self.media.as_mut()),
        ) {
            (Some(shaper), _) if shaper.has_room() => {
                shaper.queue(self.now, packet, bytes);
                run_node.next_sent = run_node.next_sent.min(shaper.next_due());
            }
            (_, Some((medium, media))) if media.has_room(medium as usize, node) => {
                media.queue(self.now, medium as usize, (node, face), packet, bytes);
            }
            _ => self.handle_queue_full(node, face, packet),
        }
    }

    pub(super) fn take_shaped(&mut self, node: usize) {
        let run_node = &mut self.nodes[node];
        run_node.next_sent = Time::MAX;
        for (face, state) in (0..).map(FaceId).zip(&mut run_node.faces) {
            if let Some(shaper) = &mut state.shaper {
                let sent = std::iter::from_fn(|| shaper.poll_sent(self.now));
                self.shaped
                    .extend(sent.map(|packet| Action::Send { node, face, packet }));
                run_node.next_sent = run_node.next_sent.min(shaper.next_due());
            }
        }
    }

    #[cold]
    pub(super) fn poll_held(&mut self) -> Option<Action> {
        self.shaped.pop_front().or_else(|| {
            let (media, timer) = (self.media.as_mut()?, Timer::MEDIA);
            let sent = media.poll_sent(self.now);
            let send = sent.map(|(node, face, packet)| Action::Send { node, face, packet });
            send.or_else(|| media.poll_wake().map(|at| Action::Wake { timer, at }))
        })
    }
}
