//! What a kernel must supply.

use std::mem::MaybeUninit;
use std::ptr;

/// A register of field elements.
///
/// Multiplication comes in steps, so that the routines can prepare each side once and use it
/// many times.
///
/// # Safety
/// Every method needs the CPU features of the implementing type. `load` and `store` also need
/// [`Self::BYTES`] valid bytes at the pointer, at any alignment.
pub(super) trait Vector: Copy {
    /// The number of elements. It divides [`LINE`](super::LINE).
    const BYTES: usize;
    /// A scalar, in the form that is quickest to load.
    type Factor: Copy;
    /// A vector, ready to be multiplied.
    type Operand: Copy;

    fn factor(scalar: u8) -> Self::Factor;
    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn operand(self) -> Self::Operand;
    /// `self` + `operand` × `factor`.
    unsafe fn add_product(self, operand: Self::Operand, factor: &Self::Factor) -> Self;
}

// The functions below work on blocks of `N` vectors. They need the vector's CPU features, and
// `N` valid vectors at each pointer.

#[inline(always)]
pub(super) unsafe fn load<V: Vector, const N: usize>(from: *const u8) -> [V; N] {
    // SAFETY: the caller guarantees N vectors.
    unsafe {
        let mut block = [V::load(from); N];
        for n in 1..N {
            block[n] = V::load(from.add(n * V::BYTES));
        }
        block
    }
}

#[inline(always)]
pub(super) unsafe fn store<V: Vector, const N: usize>(block: [V; N], to: *mut u8) {
    for n in 0..N {
        // SAFETY: the caller guarantees N vectors.
        unsafe { block[n].store(to.add(n * V::BYTES)) };
    }
}

/// The block at `column` of `bytes`, with zeros where they have ended.
#[inline(always)]
pub(super) unsafe fn load_within<V: Vector, const N: usize>(bytes: &[u8], column: usize) -> [V; N] {
    let rest = &bytes[column..];
    let mut padded = MaybeUninit::<[V; N]>::zeroed();
    // SAFETY: each copy and load lies within its memory.
    unsafe {
        if rest.len() >= N * V::BYTES {
            return load(rest.as_ptr());
        }
        ptr::copy_nonoverlapping(rest.as_ptr(), padded.as_mut_ptr().cast(), rest.len());
        load(padded.as_ptr().cast())
    }
}

/// Stores a block at `column` of `bytes`, as far as they go.
#[inline(always)]
pub(super) unsafe fn store_within<V: Vector, const N: usize>(
    block: [V; N],
    bytes: &mut [u8],
    column: usize,
) {
    let rest = &mut bytes[column..];
    let mut padded = MaybeUninit::<[V; N]>::uninit();
    // SAFETY: each store and copy lies within its memory.
    unsafe {
        if rest.len() >= N * V::BYTES {
            return store(block, rest.as_mut_ptr());
        }
        store(block, padded.as_mut_ptr().cast());
        ptr::copy_nonoverlapping(padded.as_ptr().cast(), rest.as_mut_ptr(), rest.len());
    }
}

#[inline(always)]
pub(super) unsafe fn zeros<V: Vector, const N: usize>() -> [V; N] {
    // SAFETY: a line is no shorter than a vector.
    unsafe { [V::load([0; super::LINE].as_ptr()); N] }
}

#[inline(always)]
pub(super) unsafe fn operands<V: Vector, const N: usize>(from: *const u8) -> [V::Operand; N] {
    // SAFETY: the caller guarantees N vectors.
    unsafe {
        let mut operands = [V::load(from).operand(); N];
        for n in 1..N {
            operands[n] = V::load(from.add(n * V::BYTES)).operand();
        }
        operands
    }
}

/// Adds a multiple of a block in memory to one in registers.
#[inline(always)]
pub(super) unsafe fn accumulate<V: Vector, const N: usize>(
    block: &mut [V; N],
    from: *const u8,
    factor: &V::Factor,
) {
    for n in 0..N {
        // SAFETY: the caller guarantees N vectors.
        block[n] =
            unsafe { block[n].add_product(V::load(from.add(n * V::BYTES)).operand(), factor) };
    }
}

/// Adds a multiple of a block in registers to one in memory.
#[inline(always)]
pub(super) unsafe fn update<V: Vector, const N: usize>(
    block: *mut u8,
    operands: &[V::Operand; N],
    scalar: u8,
) {
    let factor = V::factor(scalar);
    for n in 0..N {
        // SAFETY: the caller guarantees N vectors.
        unsafe {
            let at = block.add(n * V::BYTES);
            V::load(at).add_product(operands[n], &factor).store(at);
        }
    }
}

/// Starts to load a line of a row that the calling loop is about to read. Any address will do.
#[inline(always)]
pub(super) fn prefetch(_line: *const u8) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has the instruction, and it accepts any address.
        unsafe { _mm_prefetch(_line.cast(), _MM_HINT_T0) };
    }
}
