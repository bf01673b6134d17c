//! Asks the CPU for memory that will soon be needed. It changes no result.

const CACHE_LINE: usize = 64;

/// Starts to bring all of `value` into the CPU's cache, and does not wait for it.
#[inline(always)]
pub fn prefetch<T: ?Sized>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    let size = size_of_val(value);
    for offset in (0..size).step_by(CACHE_LINE) {
        prefetch_line(start.wrapping_add(offset));
    }
    if align_of_val(value) < size.min(CACHE_LINE) {
        prefetch_line(start.wrapping_add(size - 1));
    }
}

/// The same for the one cache line that holds `address`, which may be any address.
#[inline(always)]
pub fn prefetch_line<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has the instruction, and it accepts any address.
        unsafe { _mm_prefetch(_address.cast(), _MM_HINT_T0) };
    }
}
