//! For each request of a trace, the place of the next for the same object.

use std::io;

use super::spool::{Spool, Storage};

const SIZE: usize = size_of::<u32>();
const READ_AHEAD: usize = 4096;

/// Gives them in the order of the trace, with `u32::MAX` for never.
pub(crate) struct NextUses {
    storage: Storage,
    unread: std::ops::Range<usize>,
    /// The next is the last.
    read: Vec<u32>,
}

impl NextUses {
    pub(super) fn new(spool: &Spool, requests: usize, titles: usize) -> io::Result<Self> {
        let (mut storage, mut later) = (Storage::new(requests, SIZE)?, vec![u32::MAX; titles]);
        for (places, batch) in spool.backwards() {
            let mut bytes = vec![[0; SIZE]; places.len()];
            for (place, (_, title)) in places.clone().rev().zip(batch) {
                let next = std::mem::replace(&mut later[title as usize], place as u32);
                bytes[place - places.start] = next.to_le_bytes();
            }
            storage.write(bytes.as_flattened(), places.start * SIZE)?;
        }
        Ok(Self {
            storage,
            unread: 0..requests,
            read: Vec::new(),
        })
    }
}

impl Iterator for NextUses {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        if self.read.is_empty() {
            let mut bytes = vec![[0; SIZE]; self.unread.len().min(READ_AHEAD)];
            self.storage
                .read(bytes.as_flattened_mut(), self.unread.start * SIZE);
            self.unread.start += bytes.len();
            self.read
                .extend(bytes.into_iter().rev().map(u32::from_le_bytes));
        }
        self.read.pop()
    }
}
