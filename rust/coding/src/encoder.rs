//! The encoder: a source's packets.

use std::fmt;

use rand::RngCore;

use crate::payload::Mixer;
use crate::row::{self, Row};
use crate::{Error, Packet};

/// A uniformly random non-zero coding vector for a generation of `size` packets, with no payload.
///
/// # Panics
/// If `size` is zero or above [`MAX_GENERATION_SIZE`](crate::MAX_GENERATION_SIZE).
#[track_caller]
#[inline(always)]
pub fn random_packet(size: usize, rng: &mut impl RngCore) -> Packet {
    crate::assert_size(size);
    Packet::from_parts(random_vector(size, rng), None)
}

#[inline(always)]
fn random_vector(size: usize, rng: &mut impl RngCore) -> Row {
    let mut coefficients = Row::zeros(size);
    row::draw_non_zero(&mut coefficients, rng);
    coefficients
}

/// Makes coded packets from one generation's data.
pub struct Encoder {
    originals: Mixer,
}

impl Encoder {
    /// Copies `data`, which is `size` payloads of equal length, end to end.
    ///
    /// # Errors
    /// If `size` is out of range, or `data` is empty or not a multiple of `size` bytes.
    pub fn new(data: &[u8], size: usize) -> Result<Self, Error> {
        crate::check_size(size)?;
        let length = data.len();
        if length == 0 || !length.is_multiple_of(size) {
            return Err(Error::DataLength { length, size });
        }
        Ok(Self {
            originals: Mixer::from_data(data, size),
        })
    }

    /// A packet with the coefficients that [`random_packet`] would draw, and their payload.
    pub fn encode(&self, rng: &mut impl RngCore) -> Packet {
        let coefficients = random_vector(self.originals.held(), rng);
        let payload = self.originals.combine_held(&coefficients);
        Packet::from_parts(coefficients, Some(payload))
    }

    /// Fills `packets` with those that [`encode`](Self::encode) would give, end to end, each as
    /// its coefficients and then its payload. Many at once are faster than one at a time.
    ///
    /// # Errors
    /// If `packets` is not the length of one or more packets.
    pub fn encode_into(&self, packets: &mut [u8], rng: &mut impl RngCore) -> Result<(), Error> {
        let (size, length) = (self.originals.held(), self.originals.payload_len());
        let packets = crate::split_packets(packets, size, length)?;
        self.originals
            .ready()
            .write(packets.map(|(coefficients, payload)| {
                row::draw_non_zero(coefficients, rng);
                (&*coefficients, payload)
            }));
        Ok(())
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, length) = (self.originals.held(), self.originals.payload_len());
        write!(f, "Encoder({size} packets of {length} bytes)")
    }
}
