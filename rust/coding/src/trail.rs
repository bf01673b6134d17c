//! Cache hints for netcod's embedded engine. They change no result, and are no part of the API.
//!
//! In a large network a packet's time goes into following pointers that have left the cache. Code
//! [`note`]s where they led. The engine keeps that [`Trail`], and fetches all of it at once shortly
//! before the same node handles the next packet of the same generation.

use std::cell::Cell;
use std::ptr;

const STEPS: usize = 23;

thread_local! {
    static NOTED: Notes = const {
        Notes {
            count: Cell::new(0),
            addresses: [const { Cell::new(0) }; STEPS],
        }
    };
}

#[derive(Clone, Default)]
struct Notes {
    count: Cell<usize>,
    addresses: [Cell<usize>; STEPS],
}

/// Addresses that were in use. They are never read, so they may have been freed.
#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Trail(Notes);

impl Trail {
    /// Becomes what was noted since the last call.
    #[inline(always)]
    pub fn renew(&mut self) {
        NOTED.with(|noted| {
            self.0.clone_from(noted);
            noted.count.set(0);
        });
    }

    /// Fetches every address.
    #[inline(always)]
    pub fn fetch(&self) {
        for address in &self.0.addresses[..self.0.count.get()] {
            prefetch(ptr::without_provenance::<u8>(address.get()));
        }
    }
}

/// Notes that the next such packet will probably need `value`. Past [`STEPS`] notes, it does nothing.
#[inline(always)]
pub fn note<T: ?Sized>(value: *const T) {
    NOTED.with(|noted| {
        if let Some(address) = noted.addresses.get(noted.count.get()) {
            address.set(value.addr());
            noted.count.set(noted.count.get() + 1);
        }
    });
}

/// Notes the end of a queue, and the place to which it will move.
#[inline(always)]
pub fn note_next<T>(end: Option<&T>) {
    if let Some(end) = end.map(ptr::from_ref) {
        note(end);
        note(end.wrapping_add(2).wrapping_byte_sub(1));
    }
}

/// Asks the CPU for all of `value`, without reading it.
#[inline(always)]
pub fn fetch<T>(value: *const T) {
    for offset in (0..size_of::<T>()).step_by(64) {
        prefetch(value.wrapping_byte_add(offset));
    }
    if align_of::<T>() < 64 {
        prefetch(value.wrapping_add(1).wrapping_byte_sub(1));
    }
}

/// Asks the CPU for the cache line at `address`, which may be any address.
#[inline(always)]
pub fn prefetch<T: ?Sized>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has the instruction, and it accepts any address.
        unsafe { _mm_prefetch(_address.cast(), _MM_HINT_T0) };
    }
}

/// Asks the CPU for a packet's coding vector.
#[inline(always)]
pub fn fetch_packet(packet: &crate::Packet) {
    fetch(packet.parts());
}
