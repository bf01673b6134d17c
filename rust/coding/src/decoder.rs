//! The decoder.

use std::fmt;

use crate::basis::Basis;
use crate::{Error, Packet};

/// Collects packets of one generation until it can recover the data.
///
/// It is progressive: each packet's coefficients are eliminated on arrival, so the rank is
/// always known. Payloads are not read before [`decode`](Self::decode).
pub struct Decoder {
    basis: Basis,
}

impl Decoder {
    /// An empty decoder for a generation of `size` packets.
    ///
    /// # Panics
    /// If `size` is zero or above [`MAX_GENERATION_SIZE`](crate::MAX_GENERATION_SIZE).
    #[track_caller]
    pub fn new(size: usize) -> Self {
        Self {
            basis: Basis::new(size),
        }
    }

    /// The number of independent packets received.
    #[inline]
    pub fn rank(&self) -> usize {
        self.basis.rank()
    }

    /// Whether the rank has reached the generation's size.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.basis.rank() == self.basis.size()
    }

    /// Starts to bring its coding vectors into the CPU's cache.
    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self) {
        self.basis.prefetch();
    }

    /// Keeps `packet` if it is innovative, and returns whether it was.
    ///
    /// # Errors
    /// If its coefficients do not match the size, or its payload does not match those held.
    pub fn insert(&mut self, packet: &Packet) -> Result<bool, Error> {
        self.basis.insert(packet)
    }

    /// The generation's data, or `None` until complete or if the packets have no payloads.
    pub fn decode(&self) -> Option<Vec<u8>> {
        let mut data = vec![0; self.basis.data_len()?];
        self.basis.decode_into(&mut data);
        Some(data)
    }

    /// Writes what [`decode`](Self::decode) would give, or returns false if that is nothing.
    ///
    /// # Errors
    /// If there is data, and `data` is not of its length.
    pub fn decode_into(&self, data: &mut [u8]) -> Result<bool, Error> {
        let length = data.len();
        match self.basis.data_len() {
            None => Ok(false),
            Some(unit) if unit != length => Err(Error::BufferLength { length, unit }),
            Some(_) => {
                self.basis.decode_into(data);
                Ok(true)
            }
        }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decoder(rank {} of {})", self.rank(), self.basis.size())
    }
}
