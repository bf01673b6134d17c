//! Every kernel that this CPU can run, against bit-by-bit multiplication.

use std::io::Write;

use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64;

use super::vector::Vector;
use super::*;

/// The product of two polynomials, then its remainder by x^8 + x^4 + x^3 + x + 1.
fn multiply(a: u8, b: u8) -> u8 {
    let product = (0..8).fold(0, |sum, i| {
        sum ^ ((u16::from(a) << i) * u16::from(b >> i & 1))
    });
    (0..7).rev().fold(product, |rest, i| {
        rest ^ ((0x11B << i) * (rest >> (i + 8) & 1))
    }) as u8
}

fn add_multiple(sum: &mut [u8], row: &[u8], weight: u8) {
    for (element, &byte) in sum.iter_mut().zip(row) {
        *element ^= multiply(weight, byte);
    }
}

/// Stands in for a GFNI register, so that the routines run at its width on any CPU.
#[derive(Clone, Copy)]
struct Emulated<const BYTES: usize>([u8; BYTES]);

impl<const BYTES: usize> Vector for Emulated<BYTES> {
    const BYTES: usize = BYTES;
    type Factor = u8;
    type Operand = Self;

    fn factor(scalar: u8) -> u8 {
        scalar
    }

    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller guarantees the bytes.
        unsafe { from.cast::<Self>().read() }
    }

    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller guarantees the bytes.
        unsafe { to.cast::<Self>().write(self) }
    }

    unsafe fn operand(self) -> Self {
        self
    }

    #[inline(never)]
    unsafe fn add_product(mut self, operand: Self, factor: &u8) -> Self {
        add_multiple(&mut self.0, &operand.0, *factor);
        self
    }
}

static EMULATED: Kernel = kernel! {
    name: "emulated 64-byte vector",
    features: [],
    rows: Emulated<32>,
    payloads: Emulated<64>,
    streams: 1,
    tile: 4,
};

fn testable() -> impl Iterator<Item = &'static Kernel> {
    available().chain([&EMULATED])
}

fn random_bytes(len: usize, rng: &mut Pcg64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}

#[test]
fn the_field_is_that_of_aes() {
    // FIPS 197, section 4.2.
    assert_eq!(multiply(0x57, 0x83), 0xC1);
    assert_eq!(multiply(0x57, 0x13), 0xFE);
    for a in 1..=255 {
        assert_eq!(multiply(a, crate::field::inverse(a)), 1);
    }
}

#[test]
fn every_pair_of_elements_multiplies() {
    let elements: Vec<u8> = (0..=255).collect();
    let expected: Vec<u8> = (0..=255)
        .flat_map(|a| (0..=255).map(move |b| multiply(a, b)))
        .collect();
    for kernel in testable() {
        let mut table = vec![0; 256 * 256];
        // SAFETY: the kernel is available.
        unsafe { (kernel.spread)(&mut table, &elements, &elements) };
        assert!(table == expected, "{}", kernel.name);
    }
    let ran: Vec<_> = testable().map(|kernel| kernel.name).collect();
    let skipped: Vec<_> = KERNELS
        .iter()
        .map(|kernel| kernel.name)
        .filter(|name| !ran.contains(name))
        .collect();
    // Unlike `eprintln!`, this is shown when the test passes.
    let report = format!("kernels tested: {ran:?}; not on this CPU: {skipped:?}\n");
    std::io::stderr().write_all(report.as_bytes()).unwrap();
}

#[test]
fn rows_combine_and_spread_at_every_width() {
    let rng = &mut Pcg64::seed_from_u64(1);
    for (lanes, count) in (0..10).flat_map(|lanes| [0, 1, 2, 7, 101].map(|count| (lanes, count))) {
        let width = lanes * LANE;
        let [rows, weights, row] = [count * width, count, width].map(|len| random_bytes(len, rng));
        let (mut combined, mut spread) = (row.clone(), rows.clone());
        for (i, &weight) in weights.iter().enumerate() {
            add_multiple(&mut combined, &rows[i * width..], weight);
            add_multiple(&mut spread[i * width..], &row, weight);
        }
        for kernel in testable() {
            let (mut sum, mut matrix) = (row.clone(), rows.clone());
            // SAFETY: the kernel is available.
            unsafe {
                (kernel.combine)(&rows, width, &weights, &mut sum);
                (kernel.spread)(&mut matrix, &weights, &row);
            }
            assert!(
                sum == combined && matrix == spread,
                "{}: {count} × {width}",
                kernel.name
            );
        }
    }
}

#[test]
fn elimination_reads_its_factors_before_it_changes_them() {
    let rng = &mut Pcg64::seed_from_u64(3);
    for width in (1..10).map(|lanes| lanes * LANE) {
        let (rows, source) = (random_bytes(9 * width, rng), random_bytes(width, rng));
        let pivot = rng.random_range(0..width);
        let column: Vec<_> = rows.chunks(width).map(|row| row[pivot]).collect();
        let mut expected = rows.clone();
        for (row, &factor) in expected.chunks_mut(width).zip(&column) {
            add_multiple(row, &source, factor);
        }
        for kernel in testable() {
            let (mut matrix, mut factors) = (rows.clone(), vec![0; 9]);
            // SAFETY: the kernel is available.
            unsafe { (kernel.eliminate)(&mut matrix, pivot, &mut factors, &source) };
            assert!(
                matrix == expected && factors == column,
                "{}: {width}",
                kernel.name
            );
        }
    }
}

#[test]
fn products_are_right_for_every_tile_and_odd_lengths() {
    let rng = &mut Pcg64::seed_from_u64(2);
    let shapes = (0..24).flat_map(|lines| [(lines, 3, 7), (lines, 19, lines % 10), (lines, 19, 1)]);
    let long = [
        (20, 99, 2),
        (9, 300, 2),
        (3, 128, 7),
        (3, 129, 7),
        (5, 300, 7),
        (2, 9, 2),
        (2, 1, 1),
    ];
    let large = (10..32).flat_map(|outputs| [40, 128, 129, 260].map(|inputs| (4, inputs, outputs)));
    for (lines, inputs, outputs) in shapes.chain(long).chain(large) {
        let len = lines * LINE;
        let odd_len = len.saturating_sub(rng.random_range(0..LINE));
        let inputs: Vec<_> = (0..inputs).map(|_| random_bytes(odd_len, rng)).collect();
        let mut buffers = Inputs::<()>::new(odd_len);
        inputs
            .iter()
            .for_each(|input| buffers.push(Buffer::copy_of(input)));
        let weights: Vec<_> = (0..outputs)
            .map(|_| random_bytes(rng.random_range(0..2 * inputs.len()).min(inputs.len()), rng))
            .collect();
        let len = if rng.random() { len } else { odd_len };
        let before: Vec<_> = (0..outputs).map(|_| random_bytes(len, rng)).collect();
        let mut expected = vec![vec![0; len]; outputs];
        for (sum, weights) in expected.iter_mut().zip(&weights) {
            for (input, &weight) in inputs.iter().zip(weights) {
                add_multiple(sum, input, weight);
            }
        }
        for kernel in testable() {
            let mut found = before.clone();
            let pairs = found.iter_mut().zip(&weights);
            let mut sums: Vec<_> = pairs
                .map(|(bytes, weights)| Sum { weights, bytes })
                .collect();
            // SAFETY: the kernel is available.
            unsafe { (kernel.product)(buffers.sources(), &mut sums) };
            assert!(
                found == expected,
                "{}: {outputs} × {} × {len}",
                kernel.name,
                inputs.len()
            );
        }
    }
}

#[test]
fn a_request_names_an_available_kernel() {
    let name = |request: &str| choose(Some(request.as_ref())).map(|kernel| kernel.name);
    for kernel in KERNELS {
        assert_eq!(
            name(kernel.name).ok(),
            (kernel.is_available)().then_some(kernel.name)
        );
    }
    assert_eq!(name("gfni").ok(), name("gfni512").or(name("gfni256")).ok());
    assert_eq!(name(" Scalar "), Ok("scalar"));
    assert_eq!(name("").ok(), available().next().map(|kernel| kernel.name));
    let message = name("sse9").unwrap_err().to_string();
    assert!(
        message.contains("NETCOD_SIMD=\"sse9\"") && message.contains("scalar"),
        "{message}"
    );
}
