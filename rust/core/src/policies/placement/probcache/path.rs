//! What ProbCache's routers tell each other of the stores on a path.

use crate::{Field, FieldValue};

/// The capacity of the stores so far, where routers are counted.
pub(super) const CAPACITY: Field<Capacity> = Field::in_hint("capacity on the path", 3);
/// Their number too, where only they are counted.
pub(super) const STORES: Field<Stores> = Field::in_hint("stores on the path", 4);

/// A number of packets, kept as its logarithm: within 0.04%.
#[derive(Clone, Copy, Default)]
pub(super) struct Capacity(u16);

impl Capacity {
    const STEPS_IN_A_DOUBLING: f64 = 1024.0;

    pub fn packets(self) -> f64 {
        libm::exp2(f64::from(self.0) / Self::STEPS_IN_A_DOUBLING) - 1.0
    }

    pub fn plus(self, packets: f64) -> Self {
        Self(
            (libm::log2(self.packets() + packets + 1.0) * Self::STEPS_IN_A_DOUBLING).round() as u16,
        )
    }
}

impl FieldValue for Capacity {
    const BYTES: usize = 2;

    fn to_bits(self) -> u64 {
        self.0.into()
    }

    fn from_bits(bits: u64) -> Self {
        Self(bits as u16)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Stores {
    /// At most 31.
    pub count: u16,
    /// The logarithm of their mean capacity, in ten bits: within 1.1%.
    level: u16,
    /// Whether a store answered, which is then counted too.
    pub ends_in_store: bool,
}

impl Stores {
    const STEPS_IN_A_DOUBLING: f64 = 32.0;

    fn level_of(capacity: f64) -> u16 {
        ((libm::log2(capacity) * Self::STEPS_IN_A_DOUBLING).round() as u16).min(1023)
    }

    /// The capacity of them all. A mean that rounds as the reader's `own` capacity does is taken to be
    /// that, so that equal stores lose nothing to rounding.
    pub fn capacity(self, own: f64) -> f64 {
        let mean = match self.level == Self::level_of(own) {
            true => own,
            false => libm::exp2(f64::from(self.level) / Self::STEPS_IN_A_DOUBLING),
        };
        f64::from(self.count) * mean
    }

    /// With one more store, of capacity `own`, which `answers` or not.
    pub fn plus(self, own: f64, answers: bool) -> Self {
        Self {
            count: (self.count + 1).min(31),
            level: Self::level_of((self.capacity(own) + own) / f64::from(self.count + 1)),
            ends_in_store: answers,
        }
    }
}

impl FieldValue for Stores {
    const BYTES: usize = 2;

    fn to_bits(self) -> u64 {
        (u16::from(self.ends_in_store) << 15 | self.count << 10 | self.level).into()
    }

    fn from_bits(bits: u64) -> Self {
        Self {
            ends_in_store: bits >> 15 == 1,
            count: (bits >> 10) as u16 % 32,
            level: bits as u16 % 1024,
        }
    }
}
