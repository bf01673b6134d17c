//! The event queue: a calendar of equal windows, each sorted when its time comes.
//!
//! Adding an event writes to the end of a window, and the events ahead are known early enough to
//! fetch their nodes into the cache.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::mem::take;

use netcod_core::{FaceId, Packet, Time};

/// The windows ahead that have a list. Later events wait in a heap.
const WINDOWS: usize = 2048;

/// A list grows by this many events, so memory follows the events that are waiting.
const CHUNK: usize = 16;

/// A window's bounds, in nanoseconds. Narrower ones would mostly be empty.
const NARROWEST: u64 = 50_000;
const WIDEST: u64 = 20_000_000;

pub(super) struct Event {
    pub at: Time,
    pub node: u32,
    /// Orders a node's events of one instant, the same way on every machine.
    pub rank: u32,
    pub face: FaceId,
    /// Without one, it is the node's timer.
    pub packet: Option<Packet>,
}

/// An event in a heap that gives the least key first.
struct Keyed(Reverse<u128>, Event);

impl Ord for Keyed {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Keyed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Keyed {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Keyed {}

#[derive(Default)]
struct List {
    last: Vec<Event>,
    full: Vec<Vec<Event>>,
}

pub(super) struct Agenda {
    width: u64,
    /// Whether a window's events go node by node, and not by time alone.
    by_node: bool,
    /// The window that is open. Window w has list w mod [`WINDOWS`].
    window: u64,
    lists: Box<[List; WINDOWS]>,
    listed: usize,
    spare_chunks: Vec<Vec<Event>>,
    distant: BinaryHeap<Keyed>,
    /// The open window's events before `round_end`, and their keys, last first. A key ends with
    /// its event's place.
    round: Vec<Event>,
    order: Vec<u128>,
    /// Buffers for [`Self::sort_round`].
    keys: Vec<u128>,
    bucket_ends: Vec<u32>,
    round_end: Time,
    /// Events before `round_end` that came after the round was sorted.
    latecomers: BinaryHeap<Keyed>,
}

impl Agenda {
    /// With a `lookahead`, an event at one node causes none at another within that time, and one
    /// node may get that far ahead of the others. Each still sees its own events in order.
    pub fn new(lookahead: Option<Time>) -> Self {
        let width = lookahead
            .map(Time::as_nanos)
            .filter(|&nanos| nanos >= NARROWEST);
        Self {
            width: width.map_or(1_000_000, |nanos| nanos.min(WIDEST)),
            by_node: width.is_some(),
            window: 0,
            lists: Box::new(std::array::from_fn(|_| List::default())),
            listed: 0,
            spare_chunks: Vec::new(),
            distant: BinaryHeap::new(),
            round: Vec::new(),
            order: Vec::new(),
            keys: Vec::new(),
            bucket_ends: Vec::new(),
            round_end: Time::ZERO,
            latecomers: BinaryHeap::new(),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, event: Event) {
        if event.at < self.round_end {
            return self.add_late(event);
        }
        let window = event.at.as_nanos() / self.width;
        if window - self.window >= WINDOWS as u64 {
            return self.add_distant(event);
        }
        let list = &mut self.lists[window as usize % WINDOWS];
        if list.last.len() == list.last.capacity() {
            let chunk = self.spare_chunks.pop();
            let chunk = chunk.unwrap_or_else(|| Vec::with_capacity(CHUNK));
            let full = std::mem::replace(&mut list.last, chunk);
            if !full.is_empty() {
                list.full.push(full);
            }
        }
        list.last.push(event);
        self.listed += 1;
    }

    #[inline(never)]
    fn add_late(&mut self, event: Event) {
        self.latecomers
            .push(Keyed(Reverse(self.key(&event)), event));
    }

    #[cold]
    fn add_distant(&mut self, event: Event) {
        self.distant
            .push(Keyed(Reverse(event.at.as_nanos().into()), event));
    }

    /// Once [`Self::take`] has given `None`: a time that no event comes before.
    pub fn earliest(&self) -> Time {
        const SEARCHED: u64 = 16;
        let open = self.round_end.as_nanos() / self.width;
        let has_events = |&window: &u64| !self.lists[window as usize % WINDOWS].last.is_empty();
        let listed = match (open..open + SEARCHED).find(has_events) {
            None if self.listed == 0 => Time::MAX,
            window => Time::from_nanos(window.unwrap_or(open + SEARCHED) * self.width),
        };
        let distant = self.distant.peek().map_or(Time::MAX, |keyed| keyed.1.at);
        listed.min(distant).max(self.round_end)
    }

    /// The start of the window that has `time`. It is cheapest to stop there.
    pub fn window_start(&self, time: Time) -> Time {
        Time::from_nanos(time.as_nanos() / self.width * self.width)
    }

    /// The next event before `end`, where it lies: take its packet. Under a lookahead, `end` may not fall from call to call.
    #[inline(always)]
    pub fn take(&mut self, end: Time) -> Option<&mut Event> {
        loop {
            let sorted = self.order.last().copied();
            if let Some(Keyed(Reverse(key), event)) = self.latecomers.peek()
                && sorted.is_none_or(|sorted| *key < sorted)
            {
                (event.at < end).then_some(())?;
                self.round
                    .extend(self.latecomers.pop().map(|keyed| keyed.1));
                return self.round.last_mut();
            }
            if let Some(key) = sorted {
                let event = &mut self.round[key as u32 as usize];
                (event.at < end).then_some(())?;
                self.order.pop();
                return Some(event);
            }
            if self.round_end >= end {
                return None;
            }
            self.next_round(end);
        }
    }

    /// An event that comes soon: the next if `distance` is 0, latecomers aside.
    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> Option<&Event> {
        let place = self.order.len().checked_sub(distance + 1)?;
        Some(&self.round[self.order[place] as u32 as usize])
    }

    /// Sorts the events of the next window that has any, as far as `end`.
    fn next_round(&mut self, end: Time) {
        self.window = self.round_end.as_nanos() / self.width;
        let last_window = (end.as_nanos() - 1) / self.width;
        let distant = self
            .distant
            .peek()
            .map(|keyed| keyed.1.at.as_nanos() / self.width);
        let stop = distant.map_or(last_window, |window| window.min(last_window));
        if self.listed == 0 {
            self.window = stop;
        }
        while self.window < stop && self.lists[self.window as usize % WINDOWS].last.is_empty() {
            self.window += 1;
        }
        let window_end = Time::from_nanos(self.window * self.width) + Time::from_nanos(self.width);
        self.round_end = window_end.min(end);

        self.round.clear();
        let List { last, full } = take(&mut self.lists[self.window as usize % WINDOWS]);
        for mut chunk in full.into_iter().chain((!last.is_empty()).then_some(last)) {
            self.listed -= chunk.len();
            self.round.append(&mut chunk);
            self.spare_chunks.push(chunk);
        }
        while self
            .distant
            .peek()
            .is_some_and(|keyed| keyed.1.at < window_end)
        {
            self.round.extend(self.distant.pop().map(|keyed| keyed.1));
        }
        if end < window_end {
            let later: Vec<_> = self.round.extract_if(.., |event| event.at >= end).collect();
            later.into_iter().for_each(|event| self.add(event));
        }

        self.sort_round();
    }

    /// Deals the keys into about as many buckets, by their first bits, and then sorts each bucket.
    fn sort_round(&mut self) {
        let (mut keys, mut ends) = (take(&mut self.keys), take(&mut self.bucket_ends));
        keys.clear();
        let events = self.round.iter().zip(0..);
        keys.extend(events.map(|(event, place)| self.key(event) | place));
        let major = |key: &u128| (key >> 64) as u64;
        let major_bits = keys.iter().fold(1, |all, key| all | major(key)).ilog2();
        let shift = major_bits.saturating_sub((keys.len() | 1).ilog2());
        ends.clear();
        ends.resize(2 << (major_bits - shift), 0);
        keys.iter()
            .for_each(|key| ends[(major(key) >> shift) as usize] += 1);
        // The last key comes first, so each bucket ends where that of the next lesser keys begins.
        ends.iter_mut().rfold(0, |start, end| {
            *end += start;
            *end
        });
        self.order.resize(keys.len(), 0);
        for key in &keys {
            let end = &mut ends[(major(key) >> shift) as usize];
            *end -= 1;
            self.order[*end as usize] = *key;
        }
        let is_together = |a: &u128, b: &u128| (major(a) ^ major(b)) >> shift == 0;
        for bucket in self
            .order
            .chunk_by_mut(is_together)
            .filter(|it| it.len() > 1)
        {
            bucket.sort_unstable_by(|a, b| b.cmp(a));
        }
        (self.keys, self.bucket_ends) = (keys, ends);
    }

    /// The place in the order of an event of the open window. The last 32 bits are left zero.
    #[inline(always)]
    fn key(&self, event: &Event) -> u128 {
        let (node, time) = (
            u64::from(event.node),
            event.at.as_nanos() - self.window * self.width,
        );
        let major = if self.by_node {
            node * self.width + time
        } else {
            time << 32 | node
        };
        u128::from(major) << 64 | u128::from(event.rank) << 32
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use netcod_core::random::stream;
    use rand::Rng;

    use super::*;

    /// Runs events that cause others against a sorted set, stopping at random barriers.
    fn check(seed: u64, lookahead: Option<u64>) {
        let mut rng = stream(seed, "agenda", 0);
        let mut agenda = Agenda::new(lookahead.map(Time::from_nanos));
        let (mut waiting, mut ranks) = (BTreeSet::new(), 0..);
        let mut add = |agenda: &mut Agenda, waiting: &mut BTreeSet<_>, at: u64, node| {
            let (at, rank) = (Time::from_nanos(at), ranks.next().unwrap());
            waiting.insert((at, node, rank));
            agenda.add(Event {
                at,
                node,
                rank,
                face: FaceId(0),
                packet: None,
            });
        };
        (0..200).for_each(|number| add(&mut agenda, &mut waiting, 0, number % 5));
        let (mut end, mut taken, mut clocks) = (0, 0, [Time::ZERO; 5]);
        while !waiting.is_empty() {
            end += 1 << rng.random_range(0..36);
            while let Some(taken_event) = agenda.take(Time::from_nanos(end)) {
                let event = Event {
                    packet: None,
                    ..*taken_event
                };
                let rivals =
                    |other: &&(Time, u32, u32)| lookahead.is_none() || other.1 == event.node;
                let first = *waiting.iter().find(rivals).unwrap();
                assert_eq!((event.at, event.node, event.rank), first);
                assert!(clocks[event.node as usize] <= event.at && event.at.as_nanos() < end);
                clocks[event.node as usize] = event.at;
                waiting.remove(&first);
                taken += 1;
                let node = rng.random_range(0..5);
                let least = if node == event.node {
                    0
                } else {
                    lookahead.unwrap_or(0) + 1
                };
                let delay = least + (1 << rng.random_range(0..35)) - 1;
                if taken < 5000 {
                    add(&mut agenda, &mut waiting, event.at.as_nanos() + delay, node);
                }
            }
            assert!(
                waiting
                    .first()
                    .is_none_or(|first| first.0 >= agenda.earliest() && first.0.as_nanos() >= end)
            );
        }
        assert_eq!(taken, 5199);
    }

    #[test]
    fn each_node_gets_its_events_in_order_and_none_passes_a_barrier() {
        for seed in 0..4 {
            for lookahead in [
                None,
                Some(0),
                Some(50_000),
                Some(1_000_000),
                Some(3_000_000_000),
            ] {
                check(seed, lookahead);
            }
        }
    }
}
