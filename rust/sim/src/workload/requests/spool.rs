//! A trace's requests, set aside so that memory does not follow their number.
//!
//! They are sorted by client and time in batches, which go to a temporary file once there are several.
//! A client's requests are then the merge of its stretch of each batch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

const BATCH: usize = 1 << 18;
/// A time and a title.
const RECORD: usize = 12;
const READ_AHEAD: usize = 512;

/// Bytes in memory, or in a file that no other process sees.
pub(super) enum Storage {
    Memory(Vec<u8>),
    File(File),
}

impl Storage {
    /// For so many records, which are to be written in any order.
    pub fn new(records: usize, size: usize) -> io::Result<Self> {
        match records < BATCH {
            true => Ok(Self::Memory(vec![0; records * size])),
            false => tempfile::tempfile().map(Self::File),
        }
    }

    pub fn write(&mut self, bytes: &[u8], offset: usize) -> io::Result<()> {
        match self {
            Self::Memory(all) => all[offset..][..bytes.len()].copy_from_slice(bytes),
            Self::File(file) => file.write_all_at(bytes, offset as u64)?,
        }
        Ok(())
    }

    pub fn read(&self, bytes: &mut [u8], offset: usize) {
        match self {
            Self::Memory(all) => bytes.copy_from_slice(&all[offset..][..bytes.len()]),
            Self::File(file) => file
                .read_exact_at(bytes, offset as u64)
                .expect("the temporary file has been written"),
        }
    }
}

/// One client's requests in one batch.
#[derive(Clone)]
struct Stretch {
    client: u32,
    first_time: u64,
    records: std::ops::Range<usize>,
}

#[derive(Default)]
pub(super) struct Writer {
    /// A client, a time and a title for each.
    batch: Vec<(u32, u64, u32)>,
    storage: Option<Storage>,
    stretches: Vec<Stretch>,
    written: usize,
}

impl Writer {
    #[inline]
    pub fn add(&mut self, client: u32, time: u64, title: u32) -> io::Result<()> {
        self.batch.push((client, time, title));
        if self.batch.len() == BATCH {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let storage = match &mut self.storage {
            Some(storage) => storage,
            none => none.insert(Storage::new(self.batch.len(), RECORD)?),
        };
        self.batch.sort_by_key(|&(client, time, _)| (client, time));
        let mut bytes = Vec::with_capacity(self.batch.len() * RECORD);
        for &(_, time, title) in &self.batch {
            bytes.extend_from_slice(&time.to_le_bytes());
            bytes.extend_from_slice(&title.to_le_bytes());
        }
        storage.write(&bytes, self.written * RECORD)?;
        for own in self.batch.chunk_by(|a, b| a.0 == b.0) {
            let records = self.written..self.written + own.len();
            self.written = records.end;
            self.stretches.push(Stretch {
                client: own[0].0,
                first_time: own[0].1,
                records,
            });
        }
        self.batch.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Arc<Spool>> {
        self.flush()?;
        self.stretches.sort_by_key(|stretch| stretch.client);
        let storage = self.storage.expect("the flush has made it");
        Ok(Arc::new(Spool {
            storage,
            stretches: self.stretches,
        }))
    }
}

pub(super) struct Spool {
    storage: Storage,
    /// By client, and then in the order of the file.
    stretches: Vec<Stretch>,
}

impl Spool {
    pub fn first_time(&self) -> u64 {
        self.stretches
            .iter()
            .map(|stretch| stretch.first_time)
            .min()
            .unwrap_or(0)
    }

    /// The time and the title of one client's requests, or with `None` of all, in order of time and
    /// then of the file.
    pub fn requests(self: &Arc<Self>, client: Option<u32>) -> Merge {
        let before = |client: u32| {
            self.stretches
                .partition_point(|stretch| stretch.client < client)
        };
        let own = client.map_or(&self.stretches[..], |client| {
            &self.stretches[before(client)..before(client + 1)]
        });
        Merge {
            spool: self.clone(),
            order: (0..)
                .zip(own)
                .map(|(place, stretch)| Reverse((stretch.first_time, place)))
                .collect(),
            cursors: own
                .iter()
                .map(|stretch| Cursor {
                    unread: stretch.records.clone(),
                    read: Vec::new(),
                })
                .collect(),
        }
    }

    /// For a single client whose requests have no times: each batch's places and requests, from the last.
    pub fn backwards(&self) -> impl Iterator<Item = (std::ops::Range<usize>, Vec<(u64, u32)>)> {
        let stretches = self.stretches.iter().rev();
        stretches.map(|stretch| (stretch.records.clone(), self.read(stretch.records.clone())))
    }

    /// The last first.
    fn read(&self, records: std::ops::Range<usize>) -> Vec<(u64, u32)> {
        let mut bytes = vec![0; records.len() * RECORD];
        self.storage.read(&mut bytes, records.start * RECORD);
        let split = |&[time @ .., a, b, c, d]: &[u8; RECORD]| {
            (u64::from_le_bytes(time), u32::from_le_bytes([a, b, c, d]))
        };
        bytes.as_chunks().0.iter().rev().map(split).collect()
    }
}

struct Cursor {
    unread: std::ops::Range<usize>,
    /// The next is the last.
    read: Vec<(u64, u32)>,
}

impl Cursor {
    #[inline]
    fn peek(&mut self, spool: &Spool) -> Option<(u64, u32)> {
        if self.read.is_empty() {
            let end = self.unread.end.min(self.unread.start + READ_AHEAD);
            self.read = spool.read(std::mem::replace(&mut self.unread.start, end)..end);
        }
        self.read.last().copied()
    }
}

pub(super) struct Merge {
    spool: Arc<Spool>,
    /// Each cursor's next time, and its place.
    order: BinaryHeap<Reverse<(u64, usize)>>,
    cursors: Vec<Cursor>,
}

impl Iterator for Merge {
    type Item = (u64, u32);

    #[inline]
    fn next(&mut self) -> Option<(u64, u32)> {
        let mut first = self.order.peek_mut()?;
        let cursor = &mut self.cursors[first.0.1];
        let request = cursor.peek(&self.spool);
        cursor.read.pop();
        match cursor.peek(&self.spool) {
            Some((time, _)) if time == first.0.0 => {}
            Some((time, _)) => first.0.0 = time,
            None => drop(std::collections::binary_heap::PeekMut::pop(first)),
        }
        request
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;

    use super::*;

    #[test]
    fn batches_merge_as_one_stable_sort_would() {
        let mut rng = netcod_core::random::stream(1, "test", 0);
        let draw = |title| (rng.random_range(0..3), rng.random_range(0..5000), title);
        let mut all: Vec<(u32, u64, u32)> = (0..2 * BATCH as u32 + 77).map(draw).collect();
        let mut writer = Writer::default();
        all.iter()
            .for_each(|&(client, time, title)| writer.add(client, time, title).unwrap());
        let spool = writer.finish().unwrap();
        all.sort_by_key(|request| request.1);
        for client in 0..4 {
            let own = all.iter().filter(|request| request.0 == client);
            assert!(
                spool
                    .requests(Some(client))
                    .eq(own.map(|request| (request.1, request.2)))
            );
        }
        assert!(
            spool
                .requests(None)
                .map(|request| request.0)
                .eq(all.iter().map(|request| request.1))
        );
    }
}
