//! The time that only reading a generation takes: a floor for making one packet from it.

use std::hint::black_box;

use crate::measure::{self, Trial};

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u64; 8]);

pub fn read_rows(generation: usize, payload: usize) -> Trial<'static> {
    // Not zeros, which the system could map to a single page.
    let lines = vec![Line([1; 8]); (generation * payload).div_ceil(size_of::<Line>())];
    measure::repeat(move || {
        black_box(widest_sum(black_box(&lines)));
    })
}

fn widest_sum(lines: &[Line]) -> [u64; 8] {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn avx512(lines: &[Line]) -> [u64; 8] {
            sum(lines)
        }
        #[target_feature(enable = "avx2")]
        fn avx2(lines: &[Line]) -> [u64; 8] {
            sum(lines)
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the feature was just detected.
            return unsafe { avx512(lines) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the feature was just detected.
            return unsafe { avx2(lines) };
        }
    }
    sum(lines)
}

#[inline(always)]
fn sum(lines: &[Line]) -> [u64; 8] {
    let mut total = [0; 8];
    for line in lines {
        // Without this the compiler reads eight lines at a time, a word of each, which is slow.
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        for (total, word) in total.iter_mut().zip(line.0) {
            *total ^= word;
        }
    }
    total
}
