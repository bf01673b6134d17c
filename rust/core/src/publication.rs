//! A user's own bytes, laid out as the segments of one title.
//!
//! Segment 0 is the manifest: their length and their hash. The bytes follow from segment 1, in as
//! few segments as can hold them. Zeros fill the last packet of each.

use std::fmt;

use crate::{Generation, ObjectId, Protocol};

/// What a client must know before it can ask for the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub length: u64,
    hash: blake3::Hash,
}

impl Manifest {
    pub const SIZE: u64 = 8 + blake3::OUT_LEN as u64;

    pub fn of(bytes: &[u8]) -> Self {
        Self {
            length: bytes.len() as u64,
            hash: blake3::hash(bytes),
        }
    }

    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (length, hash) = bytes.split_first_chunk()?;
        Some(Self {
            length: u64::from_be_bytes(*length),
            hash: blake3::Hash::from_bytes(*hash.first_chunk()?),
        })
    }

    fn to_bytes(self) -> Vec<u8> {
        [&self.length.to_be_bytes()[..], self.hash.as_bytes()].concat()
    }
}

/// The most bytes in one segment.
pub(crate) fn segment_size(protocol: &Protocol) -> u64 {
    u64::from(ObjectId::GENERATIONS) * generation_size(protocol)
}

fn generation_size(protocol: &Protocol) -> u64 {
    u64::from(protocol.generation_size) * u64::from(protocol.packet_size)
}

/// Bytes that a source serves.
pub struct Publication {
    manifest: Vec<u8>,
    bytes: Vec<u8>,
}

impl Publication {
    /// Any number of bytes, or none.
    pub fn new(bytes: Vec<u8>) -> Self {
        Self {
            manifest: Manifest::of(&bytes).to_bytes(),
            bytes,
        }
    }

    /// Equal only for equal bytes.
    pub fn manifest(&self) -> &[u8] {
        &self.manifest
    }

    /// Copies a generation's share of the bytes to the front of `out`.
    pub(crate) fn copy(&self, generation: Generation, protocol: &Protocol, out: &mut [u8]) {
        let (whole, segments) = match generation.id.object().segment() {
            0 => (&self.manifest, 0),
            segment => (&self.bytes, u64::from(segment) - 1),
        };
        let within = u64::from(generation.id.index()) * generation_size(protocol);
        let start = segments
            .saturating_mul(segment_size(protocol))
            .saturating_add(within);
        let rest = &whole[start.min(whole.len() as u64) as usize..];
        let length = rest.len().min(out.len());
        out[..length].copy_from_slice(&rest[..length]);
    }
}

impl fmt::Debug for Publication {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Publication({} bytes)", self.bytes.len())
    }
}
