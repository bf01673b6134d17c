//! The median, exact or in bounded memory.

use std::collections::BTreeMap;

/// The middle of `count` values, or the mean of the two in the middle. `nth` counts from the least.
fn middle(count: u64, nth: impl Fn(u64) -> Option<f64>) -> Option<f64> {
    Some(nth(count.checked_sub(1)? / 2)?.midpoint(nth(count / 2)?))
}

/// The exact median, unless there are no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    middle(values.len() as u64, |place| {
        values.get(place as usize).copied()
    })
}

/// A median in bounded memory: values are rounded to 15 significant bits, or 0.003%.
#[derive(Default)]
pub(crate) struct RoundedMedian {
    counts: BTreeMap<u32, u64>,
    total: u64,
}

impl RoundedMedian {
    const DROPPED_BITS: u32 = 38;

    /// Adds a value that is not negative.
    pub fn add(&mut self, value: f64) {
        let rounded = (value.to_bits() + (1 << (Self::DROPPED_BITS - 1))) >> Self::DROPPED_BITS;
        *self.counts.entry(rounded as u32).or_default() += 1;
        self.total += 1;
    }

    pub fn merge(&mut self, other: Self) {
        for (rounded, count) in other.counts {
            *self.counts.entry(rounded).or_default() += count;
        }
        self.total += other.total;
    }

    pub fn get(&self) -> Option<f64> {
        let nth = |place: u64| {
            let mut seen = 0;
            let (&bits, _) = self.counts.iter().find(|&(_, &count)| {
                seen += count;
                seen > place
            })?;
            Some(f64::from_bits(u64::from(bits) << Self::DROPPED_BITS))
        };
        middle(self.total, nth)
    }
}

impl Extend<f64> for RoundedMedian {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.add(value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_the_middle_value_or_the_mean_of_the_two() {
        let mut median = RoundedMedian::default();
        assert_eq!(median.get(), None);
        [9.0, 1.0, 1.0, 4.0, 7.0]
            .into_iter()
            .for_each(|value| median.add(value));
        assert_eq!(median.get(), Some(4.0));
        median.add(5_123_456.7);
        assert_eq!(median.get(), Some(5.5));
        (0..7).for_each(|_| median.add(5_123_456.7));
        assert!((median.get().unwrap() / 5_123_456.7 - 1.0).abs() < 3.1e-5);
    }

    #[test]
    fn the_exact_median_follows_the_same_rule_and_keeps_every_bit() {
        assert_eq!(median([]), None);
        assert_eq!(
            median([9.0, -1.0, 5_123_456.7, 6e6, 7e6]),
            Some(5_123_456.7)
        );
        assert_eq!(median([9.0, 1.0, 4.0, 7.0]), Some(5.5));
    }
}
