//! What can go wrong.

use std::fmt;

use crate::MAX_GENERATION_SIZE;

/// Why data, a packet or a choice of kernel was refused. A refusal changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A generation size is zero or above [`MAX_GENERATION_SIZE`].
    GenerationSize {
        /// The size asked for.
        size: usize,
    },
    /// Data does not split into payloads of equal, non-zero length.
    DataLength {
        /// The data's length in bytes.
        length: usize,
        /// The generation size.
        size: usize,
    },
    /// A packet does not have one coefficient for each packet of the generation.
    CoefficientLength {
        /// The generation size.
        expected: usize,
        /// The packet's number of coefficients.
        found: usize,
    },
    /// A payload is not as long as those already held.
    PayloadLength {
        /// The length of those held, in bytes.
        expected: usize,
        /// The length of the packet's.
        found: usize,
    },
    /// A buffer to be written is not of the length that is needed.
    BufferLength {
        /// The buffer's length in bytes.
        length: usize,
        /// That of one packet, or of the decoded data.
        unit: usize,
    },
    /// Packets with and without payloads met in one generation.
    MixedPayloads,
    /// `NETCOD_SIMD` names no kernel that this CPU can run.
    Kernel {
        /// The variable's value.
        requested: String,
        /// The kernels that this CPU can run.
        available: Vec<&'static str>,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GenerationSize { size } => write!(
                f,
                "a generation holds 1 to {MAX_GENERATION_SIZE} packets, not {size}"
            ),
            Self::DataLength { length, size } => write!(
                f,
                "{length} bytes do not split into {size} payloads of equal, non-zero length"
            ),
            Self::CoefficientLength { expected, found } => write!(
                f,
                "packet has {found} coefficients, but its generation holds {expected} packets"
            ),
            Self::PayloadLength { expected, found } => write!(
                f,
                "payload has {found} bytes, but the others of its generation have {expected}"
            ),
            Self::BufferLength { length, unit } => write!(
                f,
                "a buffer of {length} bytes does not fit what is written, which comes in {unit} bytes"
            ),
            Self::MixedPayloads => {
                write!(
                    f,
                    "a generation cannot mix packets with and without payloads"
                )
            }
            Self::Kernel {
                requested,
                available,
            } => write!(
                f,
                "NETCOD_SIMD={requested:?} is not a kernel that this CPU can run; unset it or choose from: {}",
                available.join(", ")
            ),
        }
    }
}

impl std::error::Error for Error {}
