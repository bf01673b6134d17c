//! Large products under AVX2, with three table shuffles for two sums where the plain way takes four.
//!
//! GF(2^8) has GF(2^4) as a subfield. With y outside it, every element is a + by, and by
//! Karatsuba's identity
//!
//! (a + by)(c + dy) = ac (1 + y) + (a + b)(c + d) y + bd (y² + y).
//!
//! So a product is three products in the subfield, of the *parts* a, a + b and b. A subfield
//! element is a nibble, and one shuffle multiplies it by two weights at once, one in each half of
//! the byte. The sums return to GF(2^8) once, after all inputs.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::vector::{load_within, prefetch, store_within, zeros};
use super::x86::Avx2;
use super::{LINE, Sources, Sum};
use crate::field::multiply;

const PARTS: usize = 3;

/// The sums that stay in registers: a line of each, two sums to a register.
const GROUP: usize = 10;

/// The inputs that are taken apart at a time.
const PASS: usize = 128;

type Table = [u8; 16];
type Line = [__m256i; 2];

/// The subfield's elements by their nibbles, on the basis 1, g, g², g³ for its generator g = 3^17.
const SUBFIELD: Table = {
    let (mut generator, mut power) = (1, 0);
    while power < 17 {
        generator = multiply(generator, 3);
        power += 1;
    }
    let (mut elements, mut nibble) = ([0; 16], 1);
    while nibble < 16 {
        elements[nibble] = multiply(elements[nibble >> 1], generator) ^ (nibble as u8 & 1);
        nibble += 1;
    }
    elements
};

const Y: u8 = 3;

/// Each element's parts.
const SPLIT: [[u8; PARTS]; 256] = {
    let (mut parts, mut index) = ([[0; PARTS]; 256], 0);
    while index < 256 {
        let (a, b) = (index % 16, index / 16);
        let element = SUBFIELD[a] ^ multiply(SUBFIELD[b], Y);
        parts[element as usize] = [a as u8, (a ^ b) as u8, b as u8];
        index += 1;
    }
    parts
};

/// Taking a part is linear, so it is the sum of a look-up for each nibble of an element.
const SPLIT_NIBBLES: [[Table; 2]; PARTS] = {
    let (mut tables, mut index) = ([[[0; 16]; 2]; PARTS], 0);
    while index < 16 * PARTS {
        let (part, nibble) = (index / 16, index % 16);
        tables[part][0][nibble] = SPLIT[nibble][part];
        tables[part][1][nibble] = SPLIT[nibble << 4][part];
        index += 1;
    }
    tables
};

/// What a product of parts adds to the whole.
const JOIN: [Table; PARTS] = {
    let scales = [1 ^ Y, Y, multiply(Y, Y) ^ Y];
    let (mut tables, mut index) = ([[0; 16]; PARTS], 0);
    while index < 16 * PARTS {
        tables[index / 16][index % 16] = multiply(SUBFIELD[index % 16], scales[index / 16]);
        index += 1;
    }
    tables
};

#[repr(align(64))]
struct PairProducts([Table; 256]);

/// For the two weights in a byte's halves, their products with each nibble, likewise packed.
static PAIR_PRODUCTS: PairProducts = {
    const fn product(a: usize, b: usize) -> u8 {
        SPLIT[multiply(SUBFIELD[a], SUBFIELD[b]) as usize][0]
    }
    let (mut tables, mut index) = ([[0; 16]; 256], 0);
    while index < 256 * 16 {
        let (pair, nibble) = (index / 16, index % 16);
        tables[pair][nibble] = product(pair % 16, nibble) | product(pair / 16, nibble) << 4;
        index += 1;
    }
    PairProducts(tables)
};

/// For each pair of a group and each input of a pass, a byte offset into [`PAIR_PRODUCTS`].
type Offsets = [[u16; PASS]; GROUP / 2];

/// A group's weights in one pass.
struct Weights {
    offsets: [Offsets; PARTS],
    /// Later inputs have weight zero in all of its sums.
    used: usize,
}

/// Whether a product is large enough to repay taking its inputs and weights apart.
#[inline]
pub(super) fn pays(sources: Sources, sums: &[Sum]) -> bool {
    sums.len() >= GROUP
        && sums[sums.len() / 2].weights.len() >= 24
        && sources.padded_len >= 4 * LINE
}

/// See [`super::product`].
#[target_feature(enable = "avx2")]
pub(super) fn product(sources: Sources, sums: &mut [Sum]) {
    let used = super::product::check_shape(sources, sums);
    let mut lines = vec![[_mm256_setzero_si256(); 2]; sums.len().next_multiple_of(2)];
    for (pass, inputs) in sources.addresses[..used].chunks(PASS).enumerate() {
        let mut groups = Vec::with_capacity(sums.len().div_ceil(GROUP));
        for group in sums.chunks(GROUP) {
            groups.push(split_weights(group, pass * PASS));
        }
        for column in (0..sources.padded_len).step_by(LINE) {
            // SAFETY: the line lies within the inputs, and this function has AVX2.
            unsafe {
                for (line, sum) in lines.iter_mut().zip(&*sums) {
                    let before: [Avx2; 2] = if pass > 0 {
                        load_within(sum.bytes, column)
                    } else {
                        zeros()
                    };
                    *line = [before[0].0, before[1].0];
                    prefetch(sum.bytes.as_ptr().add(column));
                }
                add_line(inputs, &groups, &mut lines, column);
                for (line, sum) in lines.iter().zip(&mut *sums) {
                    store_within([Avx2(line[0]), Avx2(line[1])], sum.bytes, column);
                }
            }
        }
    }
}

#[target_feature(enable = "avx2")]
fn split_weights(group: &[Sum], first: usize) -> Weights {
    let mut split = Weights {
        offsets: [[[0; PASS]; GROUP / 2]; PARTS],
        used: 0,
    };
    for (pair, sums) in group.chunks(2).enumerate() {
        let mut padded = [[0u8; PASS]; 2];
        for (padded, sum) in padded.iter_mut().zip(sums) {
            let weights = sum.weights.get(first..).unwrap_or_default();
            let len = weights.len().min(PASS);
            padded[..len].copy_from_slice(&weights[..len]);
            split.used = split.used.max(len);
        }
        for at in (0..split.used).step_by(32) {
            // SAFETY: a pass is whole vectors, so each access lies within its array.
            unsafe {
                let low = split_vector(padded[0].as_ptr().add(at));
                let high = split_vector(padded[1].as_ptr().add(at));
                for part in 0..PARTS {
                    let both = _mm256_or_si256(low[part], _mm256_slli_epi16(high[part], 4));
                    let halves = [
                        _mm256_castsi256_si128(both),
                        _mm256_extracti128_si256(both, 1),
                    ];
                    for half in 0..2 {
                        let offsets = _mm256_slli_epi16(_mm256_cvtepu8_epi16(halves[half]), 4);
                        let to = split.offsets[part][pair].as_mut_ptr().add(at + 16 * half);
                        _mm256_storeu_si256(to.cast(), offsets);
                    }
                }
            }
        }
    }
    split
}

/// Adds the line at `column` of each input to that of each sum. They are an even number.
#[target_feature(enable = "avx2")]
unsafe fn add_line(inputs: &[*const u8], groups: &[Weights], sums: &mut [Line], column: usize) {
    let mut strips = [[MaybeUninit::<Line>::uninit(); PASS]; PARTS];
    // SAFETY: the caller guarantees the line, and a group uses only inputs that were written.
    unsafe {
        for (index, input) in inputs.iter().enumerate() {
            let line = input.add(column);
            let (left, right) = (split_vector(line), split_vector(line.add(32)));
            for part in 0..PARTS {
                strips[part][index].write([left[part], right[part]]);
            }
            prefetch(line.wrapping_add(LINE));
        }
        for part in 0..PARTS {
            for (weights, sums) in groups.iter().zip(sums.chunks_mut(GROUP)) {
                let strip = std::slice::from_raw_parts(strips[part].as_ptr().cast(), weights.used);
                let (offsets, join) = (&weights.offsets[part], &JOIN[part]);
                match sums.len() / 2 {
                    1 => tile::<1>(strip, offsets, join, sums),
                    2 => tile::<2>(strip, offsets, join, sums),
                    3 => tile::<3>(strip, offsets, join, sums),
                    4 => tile::<4>(strip, offsets, join, sums),
                    _ => tile::<{ GROUP / 2 }>(strip, offsets, join, sums),
                }
            }
        }
    }
}

/// Adds one part of a line of the inputs to `PAIRS` pairs of sums.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn tile<const PAIRS: usize>(
    strip: &[Line],
    offsets: &Offsets,
    join: &Table,
    sums: &mut [Line],
) {
    let sums = &mut sums[..2 * PAIRS];
    let mut totals = [[_mm256_setzero_si256(); 2]; PAIRS];
    // SAFETY: a strip is no longer than a pass, and an offset is that of a table.
    unsafe {
        for (index, line) in strip.iter().enumerate() {
            for pair in 0..PAIRS {
                let offset = usize::from(*offsets[pair].get_unchecked(index));
                let table = broadcast(&*PAIR_PRODUCTS.0.as_ptr().byte_add(offset));
                for half in 0..2 {
                    let product = _mm256_shuffle_epi8(table, line[half]);
                    totals[pair][half] = _mm256_xor_si256(totals[pair][half], product);
                }
            }
        }
        let join = broadcast(join);
        for pair in 0..PAIRS {
            let halves = [nibbles(totals[pair][0]), nibbles(totals[pair][1])];
            for side in 0..2 {
                for half in 0..2 {
                    let sum = &mut sums[2 * pair + side][half];
                    *sum = _mm256_xor_si256(*sum, _mm256_shuffle_epi8(join, halves[half][side]));
                }
            }
        }
    }
}

/// The parts of the 32 elements at `from`.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn split_vector(from: *const u8) -> [__m256i; PARTS] {
    // SAFETY: the caller guarantees the bytes.
    let [low, high] = nibbles(unsafe { _mm256_loadu_si256(from.cast()) });
    let take = |[of_low, of_high]: &[Table; 2]| {
        _mm256_xor_si256(
            _mm256_shuffle_epi8(broadcast(of_low), low),
            _mm256_shuffle_epi8(broadcast(of_high), high),
        )
    };
    let (a, b) = (take(&SPLIT_NIBBLES[0]), take(&SPLIT_NIBBLES[2]));
    [a, _mm256_xor_si256(a, b), b]
}

/// The low and the high nibble of each byte.
#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn nibbles(bytes: __m256i) -> [__m256i; 2] {
    let shifted: __m256i;
    // A shift by four, as a multiplication: on AMD, shifts compete with the shuffles for two ports.
    // The compiler would turn the intrinsic back into a shift.
    // SAFETY: the instruction is part of AVX2, and touches only its registers.
    unsafe {
        std::arch::asm!(
            "vpmulhuw {}, {}, {}",
            lateout(ymm_reg) shifted,
            in(ymm_reg) bytes,
            in(ymm_reg) _mm256_set1_epi16(1 << 12),
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    let mask = _mm256_set1_epi8(0x0F);
    [
        _mm256_and_si256(bytes, mask),
        _mm256_and_si256(shifted, mask),
    ]
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn broadcast(table: &Table) -> __m256i {
    // SAFETY: a table has the 16 bytes that are loaded.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(table.as_ptr().cast()) })
}
