//! TinyLFU's history: a count-min sketch of recent Interests, which is halved at intervals.

use crate::Generation;

const ROWS: usize = 4;
const LEAST_COLUMNS: usize = 1024;
/// With the default sample, about one column for each request in it.
const COLUMNS_PER_GENERATION: usize = 8;
/// What four bits can count.
const MOST_REQUESTS: u16 = 15;

/// It counts Interests, so that a download weighs one request however often it is interrupted.
pub(super) struct Sketch {
    /// A power of two of them.
    columns: Vec<[u16; ROWS]>,
    /// The Interests between two halvings.
    sample: u64,
    interests: u64,
}

impl Sketch {
    pub fn new(sample: u64) -> Self {
        Self {
            columns: vec![[0; ROWS]; LEAST_COLUMNS],
            sample,
            interests: 0,
        }
    }

    /// Grows to suit a store of so many generations. Each estimate stays as it is.
    pub fn reserve(&mut self, generations: usize) {
        while self.columns.len() < COLUMNS_PER_GENERATION * generations {
            self.columns.extend_from_within(..);
        }
    }

    pub fn count_interest(&mut self, generation: Generation) {
        if self.interests >= self.sample {
            self.interests = 0;
            let counters = self.columns.as_flattened_mut();
            counters.iter_mut().for_each(|counter| *counter /= 2);
        }
        self.interests += 1;
        let most = MOST_REQUESTS.saturating_mul(generation.size);
        let count = self.estimate(generation).saturating_add(1).min(most);
        // Raising only the least counters spares the generations that share the others.
        for (column, row) in self.cells(generation) {
            let counter = &mut self.columns[column][row];
            *counter = count.max(*counter);
        }
    }

    /// Whole requests. A collision can only make them more.
    pub fn requests(&self, generation: Generation) -> u16 {
        (self.estimate(generation) / generation.size.max(1)).min(MOST_REQUESTS)
    }

    fn estimate(&self, generation: Generation) -> u16 {
        self.cells(generation)
            .map(|(column, row)| self.columns[column][row])
            .fold(u16::MAX, u16::min)
    }

    fn cells(&self, generation: Generation) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (mut hash, mask) = (generation.id.to_bits(), self.columns.len() - 1);
        (0..ROWS).map(move |row| {
            hash = scramble(hash);
            (hash as usize & mask, row)
        })
    }
}

/// One step of SplitMix64, so that neighbouring names land far apart on every machine.
fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
