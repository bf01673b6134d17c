//! Generations in a line, for the policies that are made of queues.

use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;

use super::requests::Requests;
use crate::GenerationId;
use crate::policy::Request;

/// What a queue knows of a generation.
#[derive(Clone, Copy, Default)]
pub(super) struct Member {
    packets: u16,
    pub requests: Requests,
}

impl Member {
    pub fn packets(&self) -> u16 {
        self.packets
    }
}

/// New members join at the back. Every operation takes constant time.
#[derive(Default)]
pub(super) struct Queue {
    members: LinkedHashMap<GenerationId, Member, FxBuildHasher>,
    packets: usize,
}

impl Queue {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The packets of all members.
    pub fn packets(&self) -> usize {
        self.packets
    }

    /// The first member that is not `spared`.
    pub fn first_but(&self, spared: GenerationId) -> Option<(GenerationId, Member)> {
        let (&id, &member) = self.members.iter().find(|(id, _)| **id != spared)?;
        Some((id, member))
    }

    /// Adds a generation of one packet.
    pub fn push_new(&mut self, id: GenerationId) {
        let requests = Requests::default();
        self.push(
            id,
            Member {
                packets: 1,
                requests,
            },
        );
    }

    /// Adds a generation, or moves it to the back.
    pub fn push(&mut self, id: GenerationId, member: Member) {
        self.packets += usize::from(member.packets);
        if let Some(old) = self.members.insert(id, member) {
            self.packets -= usize::from(old.packets);
        }
    }

    pub fn pop(&mut self) -> Option<(GenerationId, Member)> {
        let (id, member) = self.members.pop_front()?;
        self.packets -= usize::from(member.packets);
        Some((id, member))
    }

    pub fn remove(&mut self, id: GenerationId) -> Option<Member> {
        let member = self.members.remove(&id)?;
        self.packets -= usize::from(member.packets);
        Some(member)
    }

    /// Notes a generation's new rank, and drops it at 0. Says whether it was a member.
    pub fn set_rank(&mut self, id: GenerationId, rank: u16) -> bool {
        if rank == 0 {
            return self.remove(id).is_some();
        }
        let Some(member) = self.members.get_mut(&id) else {
            return false;
        };
        self.packets = self.packets + usize::from(rank) - usize::from(member.packets);
        member.packets = rank;
        true
    }

    /// Counts an Interest for a member. Says whether that completes a request.
    pub fn count(&mut self, request: &Request) -> bool {
        let member = self.members.get_mut(&request.generation.id);
        member.is_some_and(|member| member.requests.count(request.generation))
    }
}
