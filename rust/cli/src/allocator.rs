//! The allocator of the `netcod` program, and of the benchmarks that stand for it.
//!
//! Each of those programs installs it itself, since a user's program may have an allocator of its own.

/// It asks for huge pages, and a run's time is mostly cache and TLB misses.
pub use mimalloc::MiMalloc as Allocator;

/// `mi_option_purge_delay`, for which the bindings have no name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

/// Keeps freed memory for reuse. Giving it back splits the huge pages, which slows a large run.
/// Call it before any thread starts.
pub fn keep_freed_memory() {
    // SAFETY: the option exists, and no other thread has started.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, -1) };
}

#[test]
fn the_options_number_is_that_of_the_purge_delay() {
    // SAFETY: the option exists.
    let milliseconds = unsafe { libmimalloc_sys::mi_option_get(PURGE_DELAY) };
    assert_eq!(milliseconds, 1000, "its default in mimalloc 3");
}
