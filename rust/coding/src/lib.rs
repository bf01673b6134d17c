//! Random linear network coding over GF(2^8).
//!
//! An [`Encoder`] makes coded [`Packet`]s of one generation, a [`Recoder`] mixes those it has
//! received into new ones, and a [`Decoder`] recovers the data. Payloads are optional: for one
//! seed, the coefficients and the random draws are the same with and without them, and under
//! every kernel.
//!
//! ```
//! use netcod_coding::{Decoder, Encoder, Recoder};
//! use rand::SeedableRng;
//!
//! let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
//! let encoder = Encoder::new(b"four equal parts", 4)?;
//! let (mut router, mut client) = (Recoder::new(4), Decoder::new(4));
//! while !client.is_complete() {
//!     if let Some(packet) = router.insert_and_recode(&encoder.encode(&mut rng), &mut rng)? {
//!         client.insert(&packet)?;
//!     }
//! }
//! assert_eq!(client.decode().unwrap(), b"four equal parts");
//! # Ok::<(), netcod_coding::Error>(())
//! ```
//!
//! Draw from a generator that is not linear over GF(2), such as PCG or ChaCha. With xorshift and
//! its relatives, rank stalls at the size of the generator's state.

mod basis;
mod decoder;
mod echelon;
mod encoder;
mod error;
mod field;
mod kernel;
mod matrix;
mod packet;
mod payload;
mod recoder;
mod row;
mod vandermonde;

pub use decoder::Decoder;
pub use encoder::{Encoder, random_packet};
pub use error::Error;
pub use kernel::{check_kernel_request, kernel_name};
#[doc(hidden)]
pub use kernel::{prefetch, prefetch_line};
pub use packet::Packet;
pub use recoder::Recoder;
pub use vandermonde::vandermonde_packet;

/// The most packets that a generation may hold.
pub const MAX_GENERATION_SIZE: usize = 1024;

#[inline]
fn check_size(size: usize) -> Result<(), Error> {
    match size {
        1..=MAX_GENERATION_SIZE => Ok(()),
        _ => Err(Error::GenerationSize { size }),
    }
}

/// Cuts a caller's buffer into packets, each as its coefficients and its payload.
#[inline]
fn split_packets(
    buffer: &mut [u8],
    size: usize,
    payload_len: usize,
) -> Result<impl ExactSizeIterator<Item = (&mut [u8], &mut [u8])>, Error> {
    let (length, unit) = (buffer.len(), size + payload_len);
    if length != unit && (length == 0 || !length.is_multiple_of(unit)) {
        return Err(Error::BufferLength { length, unit });
    }
    Ok(buffer
        .chunks_exact_mut(unit)
        .map(move |packet| packet.split_at_mut(size)))
}

#[track_caller]
#[inline]
fn assert_size(size: usize) {
    if let Err(error) = check_size(size) {
        panic!("{error}");
    }
}
