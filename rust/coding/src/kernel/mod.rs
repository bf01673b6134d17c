//! Arithmetic on rows, and the choice of vector instructions for it.
//!
//! The loops are written once, in [`routines`] and [`mod@product`], over the trait in [`vector`]. All of
//! the crate's `unsafe` code is in this module.

// Closures would not inherit CPU features, and indexed loops over constants unroll reliably.
#![allow(clippy::needless_range_loop)]

mod buffer;
#[cfg(target_arch = "x86_64")]
mod karatsuba;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon")
))]
mod nibbles;
mod portable;
mod prefetch;
mod product;
mod routines;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ffi::OsStr;
use std::sync::LazyLock;

pub use self::prefetch::{prefetch, prefetch_line};

use self::buffer::Sources;
pub(crate) use self::buffer::{Buffer, Inputs};
use crate::Error;

/// Rows of coefficients are a multiple of this many bytes.
pub(crate) const LANE: usize = 32;

/// Payloads are padded to a multiple of this many bytes: a cache line, and the widest vector.
pub(crate) const LINE: usize = 64;

/// One output of [`product`].
pub(crate) struct Sum<'a> {
    /// The weights of the first inputs. The others have weight zero.
    pub weights: &'a [u8],
    pub bytes: &'a mut [u8],
}

/// The routines for one instruction set. They may be called only if `is_available`.
struct Kernel {
    name: &'static str,
    is_available: fn() -> bool,
    combine: unsafe fn(&[u8], usize, &[u8], &mut [u8]),
    spread: unsafe fn(&mut [u8], &[u8], &[u8]),
    eliminate: unsafe fn(&mut [u8], usize, &mut [u8], &[u8]),
    sum: unsafe fn(Sources, &[u8], &mut [u8]),
    product: unsafe fn(Sources, &mut [Sum]),
}

/// Compiles the routines into a [`Kernel`]. `rows` and `payloads` are the vector types for each,
/// and `streams` and `tile` fit [`product::product`] to the number of registers.
macro_rules! kernel {
    (
        name: $name:literal,
        features: [$($feature:tt),*],
        rows: $rows:ty,
        payloads: $payloads:ty,
        streams: $streams:literal,
        tile: $tile:literal $(,)?
    ) => {{
        use $crate::kernel::{Kernel, Sources, Sum, routines};

        $(#[target_feature(enable = $feature)])*
        fn combine(rows: &[u8], width: usize, weights: &[u8], sum: &mut [u8]) {
            // SAFETY: this function has the features that the vector type needs.
            unsafe { routines::combine::<$rows>(rows, width, weights, sum) }
        }
        $(#[target_feature(enable = $feature)])*
        fn spread(rows: &mut [u8], factors: &[u8], source: &[u8]) {
            // SAFETY: this function has the features that the vector type needs.
            unsafe { routines::spread::<$rows>(rows, factors, source) }
        }
        $(#[target_feature(enable = $feature)])*
        fn eliminate(rows: &mut [u8], pivot: usize, factors: &mut [u8], source: &[u8]) {
            // SAFETY: this function has the features that the vector type needs.
            unsafe { routines::eliminate::<$rows>(rows, pivot, factors, source) }
        }
        $(#[target_feature(enable = $feature)])*
        fn product(sources: Sources, sums: &mut [Sum]) {
            // SAFETY: this function has the features that the vector type needs.
            unsafe { $crate::kernel::product::product::<$payloads, $streams, $tile>(sources, sums) }
        }
        $(#[target_feature(enable = $feature)])*
        fn sum(sources: Sources, weights: &[u8], bytes: &mut [u8]) {
            // SAFETY: this function has the features that the vector type needs.
            unsafe { $crate::kernel::product::sum::<$payloads, $streams>(sources, weights, bytes) }
        }
        Kernel {
            name: $name,
            is_available: || true $(&& is_x86_feature_detected!($feature))*,
            combine,
            spread,
            eliminate,
            sum,
            product,
        }
    }};
}
use kernel;

/// Fastest first.
static KERNELS: &[Kernel] = &[
    #[cfg(target_arch = "x86_64")]
    x86::GFNI_512,
    #[cfg(target_arch = "x86_64")]
    x86::GFNI_256,
    #[cfg(target_arch = "x86_64")]
    x86::AVX2,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    neon::NEON,
    portable::SCALAR,
];

static ACTIVE: LazyLock<&Kernel> = LazyLock::new(|| {
    requested()
        .or_else(|_| choose(None))
        .expect("the portable kernel is always available")
});

fn available() -> impl Iterator<Item = &'static Kernel> {
    KERNELS.iter().filter(|kernel| (kernel.is_available)())
}

fn requested() -> Result<&'static Kernel, Error> {
    choose(std::env::var_os("NETCOD_SIMD").as_deref())
}

fn choose(request: Option<&OsStr>) -> Result<&'static Kernel, Error> {
    let request = request.unwrap_or_default().to_string_lossy();
    let found = available().find(
        |kernel| match request.trim().to_ascii_lowercase().as_str() {
            "" | "auto" => true,
            "gfni" => kernel.name.starts_with("gfni"),
            name => kernel.name == name,
        },
    );
    found.ok_or_else(|| Error::Kernel {
        requested: request.into_owned(),
        available: available().map(|kernel| kernel.name).collect(),
    })
}

/// The kernel in use: `gfni512`, `gfni256`, `avx2`, `neon` or `scalar`.
///
/// It is the fastest that the CPU can run, unless the environment variable `NETCOD_SIMD` names
/// another. There, `gfni` means the wider GFNI kernel that is available.
pub fn kernel_name() -> &'static str {
    ACTIVE.name
}

/// Checks `NETCOD_SIMD`. Call this at start-up, because coding itself ignores a bad value.
///
/// # Errors
/// If the variable names an unknown kernel, or one that this CPU cannot run.
pub fn check_kernel_request() -> Result<(), Error> {
    requested().map(drop)
}

/// Adds each row of `width`, times its weight, to `sum`. A shorter sum takes the last columns.
#[inline]
pub(crate) fn combine(rows: &[u8], width: usize, weights: &[u8], sum: &mut [u8]) {
    // SAFETY: the active kernel is an available one.
    unsafe { (ACTIVE.combine)(rows, width, weights, sum) }
}

/// Adds `source`, times each row's factor, to that row. The rows lie end to end.
#[inline]
pub(crate) fn spread(rows: &mut [u8], factors: &[u8], source: &[u8]) {
    // SAFETY: the active kernel is an available one.
    unsafe { (ACTIVE.spread)(rows, factors, source) }
}

/// As [`spread`], but each row's factor is its element at `pivot`, and is written to `factors`.
#[inline]
pub(crate) fn eliminate(rows: &mut [u8], pivot: usize, factors: &mut [u8], source: &[u8]) {
    // SAFETY: the active kernel is an available one.
    unsafe { (ACTIVE.eliminate)(rows, pivot, factors, source) }
}

/// As [`product`], for one sum.
#[inline]
pub(crate) fn sum<Owner>(inputs: &Inputs<Owner>, weights: &[u8], bytes: &mut [u8]) {
    // SAFETY: the active kernel is an available one.
    unsafe { (ACTIVE.sum)(inputs.sources(), weights, bytes) }
}

/// Sets each sum to the inputs times its weights. The sums have one length, which pads to the inputs'.
#[inline]
pub(crate) fn product<Owner>(inputs: &Inputs<Owner>, sums: &mut [Sum]) {
    // SAFETY: the active kernel is an available one.
    unsafe { (ACTIVE.product)(inputs.sources(), sums) }
}
