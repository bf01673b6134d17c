//! Which links were full, second by second.

/// A link that is busy for this share of a second is full.
const FULL: f64 = 0.9;

/// One direction of a link, during one second.
#[derive(Clone, Copy)]
pub struct LinkLoad {
    /// The bits that it was given.
    pub bits: f64,
    /// The bits that it could have carried.
    pub room: f64,
    /// Whether it begins at a source.
    pub is_from_source: bool,
    /// Whether it ends at a client.
    pub is_to_client: bool,
}

/// The load of a network's links.
#[derive(Clone, Default)]
pub struct Load(Vec<Second>);

#[derive(Clone, Copy, Default)]
struct Second {
    /// The share of its room that the busiest link used.
    busiest: f64,
    sources: Links,
    clients: Links,
}

/// Sums over the links that were in use.
#[derive(Clone, Copy, Default)]
struct Links {
    bits: f64,
    room: f64,
}

impl Links {
    fn add(&mut self, other: Self) {
        self.bits += other.bits;
        self.room += other.room;
    }

    fn are_full(self) -> bool {
        self.bits > FULL * self.room
    }
}

impl Load {
    /// Notes one link's load in the second that has this number.
    pub fn add(&mut self, second: usize, link: LinkLoad) {
        if link.bits > 0.0 && link.room > 0.0 {
            let (bits, room) = (link.bits.min(link.room), link.room);
            let only_if = |holds| {
                if holds {
                    Links { bits, room }
                } else {
                    Links::default()
                }
            };
            let seen = Second {
                busiest: bits / room,
                sources: only_if(link.is_from_source),
                clients: only_if(link.is_to_client),
            };
            self.add_second(second, seen);
        }
    }

    /// Adds what was noted of other links.
    pub fn merge(&mut self, other: &Self) {
        for (number, &second) in other.0.iter().enumerate() {
            self.add_second(number, second);
        }
    }

    fn add_second(&mut self, number: usize, seen: Second) {
        self.0
            .resize(self.0.len().max(number + 1), Second::default());
        let second = &mut self.0[number];
        second.busiest = second.busiest.max(seen.busiest);
        second.sources.add(seen.sources);
        second.clients.add(seen.clients);
    }

    /// The share of the busy time in which any link was full.
    pub(super) fn any_link_full(&self) -> f64 {
        self.share(|second| second.busiest > FULL)
    }

    /// The share of the busy time in which the sources' links were full, and the clients' were not.
    pub(super) fn sources_full(&self) -> f64 {
        self.share(|second| second.sources.are_full() && !second.clients.are_full())
    }

    fn share(&self, holds: fn(&&Second) -> bool) -> f64 {
        let busy = self.0.iter().filter(|second| second.busiest > 0.0);
        busy.clone().filter(holds).count() as f64 / busy.count().max(1) as f64
    }
}
