//! Memory follows rank, and coefficients need no allocation per packet.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use netcod_coding::{Encoder, Recoder, random_packet};
use rand_pcg::Pcg64;

use crate::reference::rng;

const PAYLOAD: usize = 1250;
/// Room for a partly evicted generation's coding vectors.
const MATRICES: usize = 8000;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get().wrapping_add(layout.size()));
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: as the caller guarantees.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.set(BYTES.get().wrapping_sub(layout.size()));
        // SAFETY: as the caller guarantees.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Fills the thread's list of spare payload buffers, which has a fixed limit.
fn fill_spares() {
    drop(Encoder::new(&vec![0; 1000 * PAYLOAD], 1000));
}

/// Reads the bytes that this thread has allocated since the call and not freed, spares aside.
fn meter() -> impl Fn() -> usize {
    // Choosing the kernel reads the environment.
    netcod_coding::kernel_name();
    // Packets are pooled. With this many at hand, no test adds to the pool.
    drop(
        (0..1000)
            .map(|_| netcod_coding::Packet::new(&[], None))
            .collect::<Vec<_>>(),
    );
    fill_spares();
    let start = BYTES.get();
    move || {
        fill_spares();
        BYTES.get().wrapping_sub(start)
    }
}

fn encoder() -> Encoder {
    Encoder::new(&vec![7; 100 * PAYLOAD], 100).unwrap()
}

fn full_store(rng: &mut Pcg64) -> Recoder {
    let (encoder, mut recoder) = (encoder(), Recoder::new(100));
    while !recoder.is_full() {
        recoder.insert(&encoder.encode(rng)).unwrap();
    }
    recoder.recode(rng).unwrap().payload();
    recoder
}

#[test]
fn coefficients_allocate_a_few_times_and_nothing_remains_at_full_rank() {
    let (rng, bytes) = (&mut rng(1), meter());
    let before = ALLOCATIONS.get();
    let mut recoder = Recoder::new(100);
    while !recoder.is_full() {
        let packet = random_packet(100, rng);
        assert_eq!(
            recoder.is_innovative(&packet),
            recoder.insert(&packet.clone()).unwrap()
        );
        recoder.recode(rng);
    }
    // One for each new width of the matrix, and one for each step by which it grows.
    assert!(ALLOCATIONS.get() - before <= 16);
    assert!(bytes() <= 16);
}

#[test]
fn a_store_shrinks_as_it_evicts() {
    let (rng, bytes) = (&mut rng(1), meter());
    let mut recoder = full_store(rng);
    assert!(bytes() < 100 * 1470, "{}", bytes());
    while recoder.rank() > 0 {
        assert!(
            bytes() < (4 * recoder.rank() + 16) * 1520 + MATRICES,
            "{} at {recoder:?}",
            bytes()
        );
        recoder.evict(1, rng);
    }
    assert_eq!(bytes(), 0);
}

#[test]
fn endless_turnover_and_unread_packets_take_bounded_memory() {
    let (rng, encoder) = (&mut rng(1), encoder());
    let bytes = meter();
    let mut recoder = full_store(rng);
    for step in 0..3000 {
        recoder.evict(1, rng);
        recoder
            .insert_and_recode(&encoder.encode(rng), rng)
            .unwrap();
        assert!(step % 10 != 0 || bytes() < 600 * PAYLOAD, "{}", bytes());
    }
}

#[test]
fn routers_that_feed_each_other_leak_nothing() {
    let (rng, bytes) = (&mut rng(1), meter());
    let (encoder, mut routers) = (encoder(), [(); 2].map(|()| Recoder::new(100)));
    for turn in 0..40 {
        let packet = routers[turn % 2].insert_and_recode(&encoder.encode(rng), rng);
        assert_eq!(
            routers[1 - turn % 2].insert(&packet.unwrap().unwrap()),
            Ok(true)
        );
    }
    drop((encoder, routers));
    assert_eq!(bytes(), 0);
}
