//! Numeric axes that end on round numbers.

/// An axis and its ticks.
#[derive(Clone, Debug)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<f64>,
    is_log: bool,
}

impl Scale {
    /// The least round range that holds `low` to `high`, in at most about `steps` steps.
    pub fn linear(low: f64, high: f64, steps: f64) -> Self {
        let [low, high] = [low, high].map(|end| end.clamp(-1e300, 1e300));
        let size = low.abs().max(high.abs());
        let (low, high) = match high - low > size * 1e-6 && size > 1e-300 {
            true => (low, high),
            false if size <= 1e-300 => (0.0, 1.0),
            false => (low - size / 10.0, high + size / 10.0),
        };
        let least = (high - low) / steps;
        let power = libm::pow(10.0, libm::log10(least).floor());
        let mut round = [1.0, 2.0, 2.5, 5.0].into_iter().map(|m| m * power);
        let step = round
            .find(|&step| step >= least * (1.0 - 1e-9))
            .unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor() as i64;
        let last = (high / step - 1e-9).ceil() as i64;
        Self {
            low: first as f64 * step,
            high: last as f64 * step,
            ticks: (first..=last).map(|tick| tick as f64 * step).collect(),
            is_log: false,
        }
    }

    /// For positive values. It ends on 1, 2 or 5 times a power of ten.
    pub fn log(low: f64, high: f64) -> Self {
        let [low, high] = [low, high].map(|end| end.clamp(1e-300, 1e300));
        let [first, last] = [low, high].map(|end| libm::log10(end).floor() as i32);
        let power = |exponent: i32| libm::pow(10.0, exponent.into());
        let stride = (last - first) / 6 + 1;
        let round: Vec<f64> = match last - first {
            ..=2 => (first - 1..=last + 1)
                .flat_map(|exponent| [1.0, 2.0, 5.0].map(|m| m * power(exponent)))
                .collect(),
            _ => (first..=last + stride)
                .step_by(stride as usize)
                .map(|exponent| power(exponent.min(308)))
                .collect(),
        };
        let start = round.iter().rposition(|&tick| tick <= low * (1.0 + 1e-9));
        let start = start.unwrap_or(0);
        let end = round.iter().position(|&tick| tick >= high * (1.0 - 1e-9));
        let end = end.unwrap_or(round.len() - 1).max(start + 1);
        Self {
            low: round[start],
            high: round[end],
            ticks: round[start..=end].to_vec(),
            is_log: true,
        }
    }

    /// How far along `value` lies, from 0 to 1. A value beyond an end is put at that end.
    pub fn share(&self, value: f64) -> f64 {
        let ends = [self.low, value.clamp(self.low, self.high), self.high];
        let [low, value, high] = if self.is_log {
            ends.map(libm::log)
        } else {
            ends
        };
        (value - low) / (high - low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_end_on_round_numbers() {
        let ticks = Scale::linear(5000.0, 12500.0, 5.0).ticks;
        assert_eq!(ticks, [4e3, 6e3, 8e3, 1e4, 12e3, 14e3]);
        assert_eq!(Scale::log(3.0, 40.0).ticks, [2.0, 5.0, 10.0, 20.0, 50.0]);
        assert!((Scale::log(1.0, 100.0).share(10.0) - 0.5).abs() < 1e-12);
    }

    #[test]
    fn any_range_has_a_few_ticks_and_a_place_for_every_value() {
        let sizes = [
            0.0,
            5e-324,
            1e-9,
            0.3,
            1.0,
            1.0 + 1e-13,
            1e3,
            7e18,
            f64::MAX,
        ];
        let ends = || sizes.into_iter().flat_map(|size| [-size, size]);
        for (low, high) in ends().flat_map(|low| ends().map(move |high| (low, high))) {
            let log = (low > 0.0 && low <= high).then(|| Scale::log(low, high));
            let linear = (low <= high).then(|| Scale::linear(low, high, 6.0));
            for scale in log.into_iter().chain(linear) {
                assert!((2..=12).contains(&scale.ticks.len()), "{scale:?}");
                assert!(scale.share(low) <= scale.share(high), "{scale:?}");
            }
        }
    }
}
