//! Tables for kernels that multiply by looking up half a byte.

use crate::field;

/// A scalar's products with every low nibble and every high nibble.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct NibbleProducts(pub [[u8; 16]; 2]);

pub(super) static NIBBLE_PRODUCTS: [NibbleProducts; 256] = {
    let mut table = [NibbleProducts([[0; 16]; 2]); 256];
    let mut index = 0;
    while index < 256 * 16 {
        let (scalar, nibble) = (index / 16, index % 16);
        table[scalar].0[0][nibble] = field::multiply(scalar as u8, nibble as u8);
        table[scalar].0[1][nibble] = field::multiply(scalar as u8, (nibble as u8) << 4);
        index += 1;
    }
    table
};
