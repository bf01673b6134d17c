//! Matrix products over payloads, for every kernel.
//!
//! As in [`routines`](super::routines), everything is inlined into a caller that enables the
//! vector's CPU features, and those are the entry point's only requirement.

use std::mem::MaybeUninit;
use std::ops::RangeInclusive;

use super::vector::{Vector, accumulate, load_within, operands, prefetch, store_within, zeros};
use super::{Buffer, LINE, Sources, Sum};

/// With fewer sums, preparing a strip costs more than it saves.
const MIN_BATCH: usize = 3;

/// A lone sum stays in registers if its inputs fit a first-level cache, or its row is short.
const NEAR_BYTES: usize = 32 * 1024;
const SHORT_ROW: usize = 4 * LINE;

/// The lengths of row that gain from asking for the next rows early.
const PREFETCHED_ROWS: RangeInclusive<usize> = 512..=2048;

/// Prepared operands: the same few columns of many inputs, in half of a first-level cache.
#[repr(align(64))]
struct Strip(MaybeUninit<[u8; 16 * 1024]>);

/// See [`super::product`]. A large lone sum takes `STREAMS` inputs at a time; with 1 it stays in
/// registers, which is faster where multiplying is cheap. In a batch, `TILE` vectors of each of four
/// sums stay in registers.
#[inline(always)]
pub(super) unsafe fn product<V: Vector, const STREAMS: usize, const TILE: usize>(
    sources: Sources,
    sums: &mut [Sum],
) {
    const { assert!(LINE.is_multiple_of(V::BYTES)) };
    let inputs = &sources.addresses[..check_shape(sources, sums)];
    // SAFETY: the inputs have the sums' padded length, which is a multiple of the vector's.
    unsafe {
        if sums.len() >= MIN_BATCH && !inputs.is_empty() {
            return batch::<V, TILE>(inputs, sums);
        }
        for Sum { weights, bytes } in sums {
            sum::<V, STREAMS>(sources, weights, bytes);
        }
    }
}

/// See [`super::sum`].
#[inline(always)]
pub(super) unsafe fn sum<V: Vector, const STREAMS: usize>(
    sources: Sources,
    weights: &[u8],
    bytes: &mut [u8],
) {
    assert_eq!(bytes.len().next_multiple_of(LINE), sources.padded_len);
    let inputs = &sources.addresses[..weights.len()];
    // SAFETY: the inputs have the sum's padded length, which is a multiple of the vector's.
    unsafe {
        let is_small = inputs.len() * sources.padded_len <= NEAR_BYTES || bytes.len() <= SHORT_ROW;
        if STREAMS == 1 || is_small {
            return in_registers::<V>(inputs, weights, bytes);
        }
        let is_whole =
            bytes.len() == sources.padded_len && bytes.as_ptr().addr().is_multiple_of(LINE);
        let mut spare = (!is_whole).then(|| Buffer::dirty(bytes.len()));
        let lines = spare.as_mut().map_or(&mut *bytes, Buffer::lines_mut);
        // The CPU's prefetcher is slow to take up a row, which matters if rows are short and few
        // are read side by side.
        if STREAMS <= 2 && PREFETCHED_ROWS.contains(&lines.len()) {
            lone::<V, STREAMS, true>(inputs, weights, lines);
        } else {
            lone::<V, STREAMS, false>(inputs, weights, lines);
        }
        if let Some(spare) = spare {
            bytes.copy_from_slice(&spare.lines()[..bytes.len()]);
        }
    }
}

/// Computes one sum a block at a time, from all inputs.
#[inline(always)]
unsafe fn in_registers<V: Vector>(inputs: &[*const u8], weights: &[u8], sum: &mut [u8]) {
    let mut column = 0;
    // SAFETY: the caller guarantees inputs of the sum's padded length, and no block passes that.
    unsafe {
        blocks::<V, 8>(inputs, weights, sum, &mut column);
        blocks::<V, 4>(inputs, weights, sum, &mut column);
        blocks::<V, 1>(inputs, weights, sum, &mut column);
    }
}

/// Computes as many blocks of `N` vectors, from `column` on, as the sum needs all of.
#[inline(always)]
unsafe fn blocks<V: Vector, const N: usize>(
    inputs: &[*const u8],
    weights: &[u8],
    sum: &mut [u8],
    column: &mut usize,
) {
    while *column + (N - 1) * V::BYTES < sum.len() {
        // SAFETY: the block's last vector begins within the sum, and so ends within the inputs.
        unsafe {
            let mut block = zeros::<V, N>();
            for (input, &weight) in inputs.iter().zip(weights) {
                accumulate(&mut block, input.add(*column), &V::factor(weight));
            }
            store_within(block, sum, *column);
        }
        *column += N * V::BYTES;
    }
}

/// Computes one sum, from `R` inputs at a time.
#[inline(always)]
unsafe fn lone<V: Vector, const R: usize, const PREFETCH: bool>(
    inputs: &[*const u8],
    weights: &[u8],
    sum: &mut [u8],
) {
    let (groups, last_inputs) = inputs.as_chunks::<R>();
    let (weights, last_weights) = weights.as_chunks();
    let after = |group: usize| PREFETCH.then(|| groups[(group + 1).min(groups.len() - 1)]);
    // SAFETY: the caller guarantees inputs as long as the sum.
    unsafe {
        match groups.first() {
            Some(&first) => stream::<V, R, false>(first, weights[0], after(0), sum),
            None => sum.fill(0),
        }
        for group in 1..groups.len() {
            stream::<V, R, true>(groups[group], weights[group], after(group), sum);
        }
        for (&input, &weight) in last_inputs.iter().zip(last_weights) {
            stream::<V, 1, true>([input], [weight], None, sum);
        }
    }
}

/// Checks that the sums fit the inputs, and gives the number of inputs that they use.
#[inline(always)]
pub(super) fn check_shape(sources: Sources, sums: &[Sum]) -> usize {
    let used = sums.iter().fold(0, |used, sum| sum.weights.len().max(used));
    let len = sums
        .first()
        .map_or(sources.padded_len, |sum| sum.bytes.len());
    assert!(used <= sources.addresses.len());
    assert!(
        sums.iter().all(|sum| sum.bytes.len() == len)
            && len.next_multiple_of(LINE) == sources.padded_len
    );
    used
}

/// Sums `R` inputs from end to end, with what `sum` holds if `ADD`. Their factors stay in
/// registers, and they are few enough for the CPU's prefetcher to follow.
#[inline(always)]
unsafe fn stream<V: Vector, const R: usize, const ADD: bool>(
    inputs: [*const u8; R],
    weights: [u8; R],
    next_inputs: Option<[*const u8; R]>,
    sum: &mut [u8],
) {
    let mut factors = [V::factor(weights[0]); R];
    for r in 1..R {
        factors[r] = V::factor(weights[r]);
    }
    for line in 0..sum.len() / LINE {
        if let Some(next) = next_inputs {
            for r in 0..R {
                prefetch(next[r].wrapping_add(line * LINE));
            }
        }
        for vector in 0..LINE / V::BYTES {
            let column = line * LINE + vector * V::BYTES;
            // SAFETY: the caller guarantees inputs as long as the sum.
            unsafe {
                let mut total = if ADD {
                    V::load(sum.as_ptr().add(column))
                } else {
                    zeros::<V, 1>()[0]
                };
                for r in 0..R {
                    total =
                        total.add_product(V::load(inputs[r].add(column)).operand(), &factors[r]);
                }
                total.store(sum.as_mut_ptr().add(column));
            }
        }
    }
}

#[inline(always)]
unsafe fn batch<V: Vector, const N: usize>(inputs: &[*const u8], sums: &mut [Sum]) {
    let len = sums[0].bytes.len();
    let per_strip = size_of::<Strip>() / size_of::<[V::Operand; N]>();
    for (pass, inputs) in inputs.chunks(per_strip).enumerate() {
        let (first, mut column) = (pass * per_strip, 0);
        // SAFETY: the operands fit in a strip, and the columns lie within the length.
        unsafe {
            while column + (N - 1) * V::BYTES < len {
                strip::<V, N>(inputs, first, sums, column);
                column += N * V::BYTES;
            }
            while column < len {
                strip::<V, 1>(inputs, first, sums, column);
                column += V::BYTES;
            }
        }
    }
}

/// Prepares `N` vectors of each input once, and adds them to all sums. `first` is the index of
/// the weight of `inputs[0]`.
#[inline(always)]
unsafe fn strip<V: Vector, const N: usize>(
    inputs: &[*const u8],
    first: usize,
    sums: &mut [Sum],
    column: usize,
) {
    const { assert!(align_of::<V::Operand>() <= align_of::<Strip>()) };
    let mut storage = Strip(MaybeUninit::uninit());
    let strip = storage.0.as_mut_ptr().cast::<[V::Operand; N]>();
    // SAFETY: the caller guarantees that the operands fit, and N vectors at `column` in each input.
    // The slice covers only what was written.
    unsafe {
        for (index, input) in inputs.iter().enumerate() {
            strip.add(index).write(operands::<V, N>(input.add(column)));
            prefetch_next::<V, N>(input.add(column));
        }
        let strip = std::slice::from_raw_parts(strip, inputs.len());
        let (fours, rest) = sums.as_chunks_mut();
        for sums in fours {
            tile::<V, 4, N>(strip, first, sums, column);
        }
        for sums in rest.as_chunks_mut().0 {
            tile::<V, 1, N>(strip, first, sums, column);
        }
    }
}

/// Adds a strip to `N` vectors of `M` sums. The first pass sets them.
#[inline(always)]
unsafe fn tile<V: Vector, const M: usize, const N: usize>(
    strip: &[[V::Operand; N]],
    first: usize,
    sums: &mut [Sum; M],
    column: usize,
) {
    let mut weights: [&[u8]; M] = [&[]; M];
    let (mut shortest, mut longest) = (strip.len(), 0);
    for m in 0..M {
        weights[m] = sums[m].weights.get(first..).unwrap_or_default();
        shortest = shortest.min(weights[m].len());
        longest = longest.max(weights[m].len());
    }
    // SAFETY: `column` lies within each sum, and the unchecked indices
    // are below the shortest length.
    unsafe {
        let mut tile = [zeros::<V, N>(); M];
        for m in 0..M {
            if first > 0 {
                tile[m] = load_within(sums[m].bytes, column);
            }
            prefetch_next::<V, N>(sums[m].bytes.as_ptr().add(column));
        }
        for index in 0..shortest {
            let operands = *strip.get_unchecked(index);
            for m in 0..M {
                add(&mut tile[m], &operands, *weights[m].get_unchecked(index));
            }
        }
        for index in shortest..longest.min(strip.len()) {
            for m in 0..M {
                add(
                    &mut tile[m],
                    &strip[index],
                    weights[m].get(index).copied().unwrap_or(0),
                );
            }
        }
        for m in 0..M {
            store_within(tile[m], sums[m].bytes, column);
        }
    }
}

#[inline(always)]
unsafe fn add<V: Vector, const N: usize>(
    block: &mut [V; N],
    operands: &[V::Operand; N],
    weight: u8,
) {
    let factor = V::factor(weight);
    for n in 0..N {
        // SAFETY: the caller guarantees the vector's CPU features.
        block[n] = unsafe { block[n].add_product(operands[n], &factor) };
    }
}

/// Asks for the block after this one: a hundred rows side by side are more than the CPU follows.
#[inline(always)]
fn prefetch_next<V: Vector, const N: usize>(block: *const u8) {
    for line in 0..N * V::BYTES / LINE {
        prefetch(block.wrapping_add(N * V::BYTES + line * LINE));
    }
}
