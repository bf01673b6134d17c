//! Measures the Interests of a node's own clients, under any transport.

use smallvec::SmallVec;

use crate::Time;
use crate::forwarder::Answer;

/// Totals over the Interests of a node's own clients, since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClientTotals {
    /// Interests whose round trip was measured.
    pub answered: u64,
    /// The sum of those round trips.
    pub round_trips: Time,
    /// The sum of the window at each of them.
    pub windows: u64,
    /// Those that came to a full window and had met no queue: a larger window would have been faster.
    pub window_bound: u64,
    /// Interests that expired or were refused, and so were to be sent again.
    pub repeats: u64,
    /// The sum of the times that those which expired had waited.
    pub waited_in_vain: Time,
    /// Jobs that were not started, because the node had too many running.
    pub jobs_refused: u64,
}

impl ClientTotals {
    /// Adds the totals of another node.
    pub fn add(&mut self, other: &Self) {
        self.answered += other.answered;
        self.round_trips += other.round_trips;
        self.windows += other.windows;
        self.window_bound += other.window_bound;
        self.repeats += other.repeats;
        self.waited_in_vain += other.waited_in_vain;
        self.jobs_refused += other.jobs_refused;
    }

    /// What has been counted since the totals were `before`.
    pub fn since(&self, before: &Self) -> Self {
        macro_rules! each {
            ($($field:ident)*) => { Self { $($field: self.$field - before.$field),* } };
        }
        each! { answered round_trips windows window_bound repeats waited_in_vain jobs_refused }
    }
}

#[derive(Default)]
pub(crate) struct Meter {
    /// By the jobs' tags.
    totals: SmallVec<[(u32, ClientTotals); 1]>,
    /// The least round trip, by the links that the Data crossed. A hit's says nothing of a miss's.
    least: SmallVec<[Time; 5]>,
}

impl Meter {
    /// Of the jobs with this tag, or with `None` of all.
    pub fn totals(&self, tag: Option<u32>) -> ClientTotals {
        let mut sum = ClientTotals::default();
        let wanted = self
            .totals
            .iter()
            .filter(|(own, _)| tag.is_none_or(|tag| tag == *own));
        wanted.for_each(|(_, totals)| sum.add(totals));
        sum
    }

    pub fn count_refused(&mut self, tag: u32) {
        let place = self.place(tag);
        self.totals[place].1.jobs_refused += 1;
    }

    #[inline]
    fn place(&mut self, tag: u32) -> usize {
        let known = self.totals.iter().position(|(own, _)| *own == tag);
        known.unwrap_or_else(|| {
            self.totals.push((tag, ClientTotals::default()));
            self.totals.len() - 1
        })
    }

    /// `in_flight` counts the Interest that `answer` is for.
    #[inline]
    pub fn record(&mut self, now: Time, tag: u32, answer: &Answer, in_flight: u32, window: u32) {
        let place = self.place(tag);
        let (totals, waited) = (&mut self.totals[place].1, answer.sent_at.map(|at| now - at));
        if let Err(nack) = answer.outcome {
            totals.repeats += 1;
            totals.waited_in_vain += waited.filter(|_| nack.is_none()).unwrap_or_default();
        } else if let (Ok(data), Some(round_trip)) = (&answer.outcome, waited) {
            totals.answered += 1;
            totals.round_trips += round_trip;
            totals.windows += u64::from(window);
            let hops = usize::from(data.marks.hops);
            if hops >= self.least.len() {
                self.least.resize(hops + 1, Time::MAX);
            }
            self.least[hops] = self.least[hops].min(round_trip);
            // It queued for less than the time between two packets at the window's rate.
            let met_no_queue = (round_trip - self.least[hops]) * window.into() < round_trip;
            totals.window_bound += u64::from(met_no_queue && in_flight >= window);
        }
    }
}
