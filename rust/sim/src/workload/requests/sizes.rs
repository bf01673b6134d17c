//! The sizes that a trace gives its files, in packets.

use std::sync::Arc;

use netcod_core::{ObjectId, Protocol};
use netcod_input::requests::{Size, Trace};
use netcod_input::{Error, Result, Warning, quote};

use crate::workload::{FileSize, Item};

/// Whole packets may add this share to the files' bytes without a warning.
const PADDING: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Sizes {
    /// By title. It ends with the last that has one.
    given: Arc<[Size]>,
    packet_size: u64,
}

impl Sizes {
    /// Takes them out of `trace`, and warns there if they are not used as they seem to be.
    pub(super) fn take(trace: &mut Trace, item: &Item, protocol: &Protocol) -> Result<Self> {
        let (mut given, packet_size) = (
            std::mem::take(&mut trace.sizes),
            protocol.packet_size.into(),
        );
        match (item, &trace.doubt, &trace.size_column) {
            (Item::Video(..), _, Some(column)) if !given.is_empty() => {
                let message = format!(
                    "the column {} has no effect: the workload's kind is \"video\"",
                    quote(column)
                );
                trace
                    .warnings
                    .push(Warning::new(message).help("set workload.kind = \"files\""));
                given.clear();
            }
            (Item::File(usual), Some((doubt, line)), _) => {
                let message = format!("{doubt}, so the size is workload.file_packets, {usual}");
                trace.warnings.push(Warning::new(message).at_line(*line));
            }
            _ => {}
        }
        let sizes = Self {
            given: given.into(),
            packet_size,
        };
        let most = u64::from(ObjectId::GENERATIONS) * u64::from(protocol.generation_size);
        let largest = sizes
            .all()
            .map(|(_, size)| u64::from(size.packets))
            .max()
            .unwrap_or(0);
        if largest > most {
            let error = Error::new(format!(
                "an object has {largest} packets, and the most is {most}"
            ));
            return Err(
                error.help("raise protocol.packet_size, or set workload.sizes = \"ignore\"")
            );
        }
        let in_bytes = || {
            sizes
                .all()
                .filter_map(|(_, size)| Some((size.bytes? as f64, f64::from(size.packets))))
        };
        let (bytes, packets) =
            in_bytes().fold((0.0, 0.0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        if packets * packet_size as f64 > (1.0 + PADDING) * bytes {
            let more = 100.0 * (packets * packet_size as f64 / bytes.max(1.0) - 1.0);
            let message = format!(
                "in whole packets of {packet_size} bytes, the objects take {more:.0}% more room in a store than their bytes"
            );
            trace
                .warnings
                .push(Warning::new(message).help("lower protocol.packet_size"));
        }
        Ok(sizes)
    }

    #[inline]
    pub fn of(&self, title: u32) -> Option<FileSize> {
        let (packets, bytes) = match *self.given.get(title as usize)? {
            Size::Unknown => return None,
            Size::Packets(packets) => (packets, None),
            Size::Bytes(bytes) => (bytes.div_ceil(self.packet_size).max(1), Some(bytes)),
        };
        Some(FileSize {
            packets: packets.try_into().unwrap_or(u32::MAX),
            bytes,
        })
    }

    /// The titles that have one.
    pub fn all(&self) -> impl Iterator<Item = (u32, FileSize)> {
        (0..self.given.len() as u32).filter_map(|title| Some((title, self.of(title)?)))
    }
}
