//! The AVX2 and GFNI kernels.

use std::arch::x86_64::*;

use super::karatsuba::{self, broadcast, nibbles};
use super::nibbles::{NIBBLE_PRODUCTS, NibbleProducts};
use super::vector::Vector;
use super::{Kernel, Sources, Sum, kernel};

pub(super) const AVX2: Kernel = Kernel {
    product: avx2_product,
    ..PLAIN_AVX2
};

#[target_feature(enable = "avx2")]
fn avx2_product(sources: Sources, sums: &mut [Sum]) {
    if karatsuba::pays(sources, sums) {
        karatsuba::product(sources, sums);
    } else {
        // SAFETY: this function has the kernel's features.
        unsafe { (PLAIN_AVX2.product)(sources, sums) }
    }
}

const PLAIN_AVX2: Kernel = kernel! {
    name: "avx2",
    features: ["avx2"],
    rows: Avx2,
    payloads: Avx2,
    streams: 2,
    tile: 2,
};

pub(super) const GFNI_256: Kernel = kernel! {
    name: "gfni256",
    features: ["avx2", "gfni"],
    rows: Gfni256,
    payloads: Gfni256,
    streams: 1,
    tile: 2,
};

pub(super) const GFNI_512: Kernel = kernel! {
    name: "gfni512",
    features: ["avx2", "avx512f", "avx512bw", "gfni"],
    rows: Gfni256,
    payloads: Gfni512,
    streams: 1,
    tile: 4,
};

/// Defines [`Vector::load`] and [`Vector::store`] for a wrapper around a register type.
macro_rules! unaligned_access {
    () => {
        const BYTES: usize = size_of::<Self>();

        #[inline(always)]
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller guarantees the bytes, and any bytes are a valid register.
            unsafe { from.cast::<Self>().read_unaligned() }
        }

        #[inline(always)]
        unsafe fn store(self, to: *mut u8) {
            // SAFETY: the caller guarantees the bytes.
            unsafe { to.cast::<Self>().write_unaligned(self) }
        }
    };
}

/// Multiplies by looking up each half of a byte in a table of 16 products.
#[derive(Clone, Copy)]
pub(super) struct Avx2(pub __m256i);

impl Vector for Avx2 {
    type Factor = NibbleProducts;
    type Operand = [__m256i; 2];

    unaligned_access!();

    #[inline(always)]
    fn factor(scalar: u8) -> Self::Factor {
        NIBBLE_PRODUCTS[usize::from(scalar)]
    }

    #[inline(always)]
    unsafe fn operand(self) -> Self::Operand {
        // SAFETY: the caller guarantees AVX2.
        unsafe { nibbles(self.0) }
    }

    #[inline(always)]
    unsafe fn add_product(mut self, nibbles: Self::Operand, factor: &Self::Factor) -> Self {
        for (products, nibbles) in factor.0.iter().zip(nibbles) {
            // SAFETY: the caller guarantees AVX2.
            unsafe {
                self.0 =
                    _mm256_xor_si256(self.0, _mm256_shuffle_epi8(broadcast(products), nibbles));
            }
        }
        self
    }
}

/// Four copies of each scalar: broadcasting a word from memory is a plain load, where a byte
/// takes a shuffle too.
static REPEATED: [i32; 256] = {
    let mut table = [0; 256];
    let mut scalar = 0;
    while scalar < 256 {
        table[scalar] = i32::from_ne_bytes([scalar as u8; 4]);
        scalar += 1;
    }
    table
};

/// Defines a vector that multiplies with `gf2p8mulb`.
macro_rules! gfni_vector {
    ($name:ident, $register:ty, $broadcast:ident, $multiply:ident, $xor:ident) => {
        #[derive(Clone, Copy)]
        struct $name($register);

        impl Vector for $name {
            type Factor = i32;
            type Operand = $register;

            unaligned_access!();

            #[inline(always)]
            fn factor(scalar: u8) -> i32 {
                REPEATED[usize::from(scalar)]
            }

            #[inline(always)]
            unsafe fn operand(self) -> $register {
                self.0
            }

            #[inline(always)]
            unsafe fn add_product(self, operand: $register, factor: &i32) -> Self {
                // SAFETY: the caller guarantees GFNI at this width.
                Self(unsafe { $xor(self.0, $multiply(operand, $broadcast(*factor))) })
            }
        }
    };
}

gfni_vector!(
    Gfni256,
    __m256i,
    _mm256_set1_epi32,
    _mm256_gf2p8mul_epi8,
    _mm256_xor_si256
);
gfni_vector!(
    Gfni512,
    __m512i,
    _mm512_set1_epi32,
    _mm512_gf2p8mul_epi8,
    _mm512_xor_si512
);
