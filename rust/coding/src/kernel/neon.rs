//! The kernel for 64-bit ARM, where every CPU has NEON.

use std::arch::aarch64::*;

use super::nibbles::{NIBBLE_PRODUCTS, NibbleProducts};
use super::vector::Vector;
use super::{Kernel, kernel};

pub(super) const NEON: Kernel = kernel! {
    name: "neon",
    features: [],
    rows: Neon,
    payloads: Neon,
    streams: 4,
    tile: 4,
};

/// Multiplies by looking up each half of a byte in a table of 16 products.
#[derive(Clone, Copy)]
struct Neon(uint8x16_t);

impl Vector for Neon {
    const BYTES: usize = 16;
    type Factor = NibbleProducts;
    type Operand = [uint8x16_t; 2];

    #[inline(always)]
    fn factor(scalar: u8) -> Self::Factor {
        NIBBLE_PRODUCTS[usize::from(scalar)]
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller guarantees 16 readable bytes.
        Self(unsafe { vld1q_u8(from) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller guarantees 16 writable bytes.
        unsafe { vst1q_u8(to, self.0) }
    }

    #[inline(always)]
    unsafe fn operand(self) -> Self::Operand {
        // SAFETY: the module is compiled only for targets with NEON.
        unsafe { [vandq_u8(self.0, vdupq_n_u8(0x0F)), vshrq_n_u8(self.0, 4)] }
    }

    #[inline(always)]
    unsafe fn add_product(mut self, nibbles: Self::Operand, factor: &Self::Factor) -> Self {
        for (products, nibbles) in factor.0.iter().zip(nibbles) {
            // SAFETY: the target has NEON, and a table has the 16 bytes that are loaded.
            self.0 = unsafe { veorq_u8(self.0, vqtbl1q_u8(vld1q_u8(products.as_ptr()), nibbles)) };
        }
        self
    }
}
