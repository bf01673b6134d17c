//! The stores on a path, packed into the 16 bits of a hint.

/// From the top: one bit for `ends_in_store`, five for the count, and ten for the mean capacity.
const LEVEL_BITS: u32 = 10;
const MOST_LEVEL: u16 = (1 << LEVEL_BITS) - 1;
const MOST_STORES: u16 = 31;
const ENDS_IN_STORE: u16 = 1 << 15;
/// A capacity's level is its logarithm, in this many steps to a doubling: within 1.1%.
const STEPS: f64 = 32.0;

#[derive(Clone, Copy)]
pub(super) struct Path {
    pub stores: u16,
    /// Of all the stores together.
    pub capacity: f64,
    /// Whether a store answered, which is then counted too.
    pub ends_in_store: bool,
}

fn level(capacity: f64) -> u16 {
    ((libm::log2(capacity) * STEPS).round() as u16).min(MOST_LEVEL)
}

impl Path {
    /// A mean that rounds as the reader's `own` capacity does is taken for it, so that equal stores
    /// lose nothing to rounding.
    pub fn from_hint(hint: u16, own: f64) -> Self {
        let stores = (hint >> LEVEL_BITS) & MOST_STORES;
        let mean = match hint & MOST_LEVEL {
            mean if mean == level(own) => own,
            mean => libm::exp2(f64::from(mean) / STEPS),
        };
        Self {
            stores,
            capacity: f64::from(stores) * mean,
            ends_in_store: hint & ENDS_IN_STORE != 0,
        }
    }

    /// The `hint` with one more store, of capacity `own`, which `answers` or not.
    pub fn extend(hint: u16, own: f64, answers: bool) -> u16 {
        let path = Self::from_hint(hint, own);
        let stores = path.stores + 1;
        let mean = (path.capacity + own) / f64::from(stores);
        let end = if answers { ENDS_IN_STORE } else { 0 };
        end | (stores.min(MOST_STORES) << LEVEL_BITS) | level(mean)
    }
}
