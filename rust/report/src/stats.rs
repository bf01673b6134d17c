//! Means and 95% confidence intervals over seeds.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::fmt;

use super::number;

/// One quantity, measured once for each seed: collect it from `(seed, value)` pairs.
///
/// A value that is not finite, such as a ratio to zero, is left out.
#[derive(Clone, Debug, PartialEq)]
pub enum Sample {
    /// Each seed's value.
    Seeds(BTreeMap<u64, f64>),
    /// A value that owes nothing to our seeds, such as a published or an analytic one.
    Exact(f64),
}

impl FromIterator<(u64, f64)> for Sample {
    fn from_iter<I: IntoIterator<Item = (u64, f64)>>(values: I) -> Self {
        let finite = values.into_iter().filter(|(_, value)| value.is_finite());
        Self::Seeds(finite.collect())
    }
}

impl From<f64> for Sample {
    fn from(value: f64) -> Self {
        Self::Exact(value)
    }
}

impl From<&Sample> for Sample {
    fn from(sample: &Sample) -> Self {
        sample.clone()
    }
}

impl Sample {
    /// Each seed with its value. An exact value has no seeds.
    pub(crate) fn by_seed(&self) -> impl Iterator<Item = (u64, f64)> {
        let seeds = match self {
            Self::Seeds(seeds) => Some(seeds),
            Self::Exact(_) => None,
        };
        seeds.into_iter().flatten().map(|(&s, &value)| (s, value))
    }

    /// The same quantity in other terms, such as another unit.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Exact(value) => Self::Exact(change(*value)),
            Self::Seeds(_) => self.by_seed().map(|(s, v)| (s, change(v))).collect(),
        }
    }

    /// The difference for each seed that both have.
    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.paired(other, |a, b| a - b)
    }

    /// The ratio for each seed that both have.
    pub fn over(&self, other: &Self) -> Self {
        self.paired(other, |a, b| a / b)
    }

    fn paired(&self, other: &Self, combine: fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (_, Self::Exact(b)) => self.map(|a| combine(a, *b)),
            (Self::Exact(a), _) => other.map(|b| combine(*a, b)),
            (_, Self::Seeds(others)) => self
                .by_seed()
                .filter_map(|(seed, a)| Some((seed, combine(a, *others.get(&seed)?))))
                .collect(),
        }
    }

    /// The mean and its interval, unless there are no values.
    pub fn estimate(&self) -> Option<Estimate> {
        let values: Vec<f64> = self.by_seed().map(|(_, value)| value).collect();
        let count = values.len() as f64;
        let mean = match self {
            Self::Exact(value) => *value,
            // Summed about the first value, so that equal values give exactly that value.
            Self::Seeds(_) => {
                let first = values.first()?;
                first + values.iter().map(|value| value - first).sum::<f64>() / count
            }
        };
        let margin = (values.len() > 1).then(|| {
            let squares: f64 = values.iter().map(|v| (v - mean) * (v - mean)).sum();
            student_t(values.len() - 1) * (squares / (count - 1.0) / count).sqrt()
        });
        (mean + margin.unwrap_or(0.0))
            .is_finite()
            .then_some(Estimate {
                mean,
                margin,
                seeds: values.len(),
            })
    }
}

/// As `0.512 ± 0.004`, or a dash if there are no values.
impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.estimate() {
            Some(estimate) => estimate.fmt(f),
            None => f.write_str("–"),
        }
    }
}

/// A mean over seeds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The exact value, if that is what the sample holds.
    pub mean: f64,
    /// Half the width of the 95% Student-t interval. It takes two seeds.
    pub margin: Option<f64>,
    /// 0 for an exact value.
    pub seeds: usize,
}

impl Estimate {
    /// The mean, the ends of the interval and the number of seeds, as cells of a CSV file.
    pub(crate) fn cells(&self) -> [String; 4] {
        let ends = self
            .interval()
            .map(|(low, high)| [low, high].map(|end| end.to_string()));
        let [low, high] = ends.unwrap_or_default();
        [self.mean.to_string(), low, high, self.seeds.to_string()]
    }

    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        self.margin
            .map(|margin| (self.mean - margin, self.mean + margin))
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(margin) = self.margin else {
            return f.write_str(&number::show(self.mean));
        };
        let decimals = number::decimals(self.mean.abs().max(margin));
        let [mean, margin] = [self.mean, margin].map(|value| number::fixed(value, decimals));
        write!(f, "{mean} ± {margin}")
    }
}

/// The t for which 95% of Student's distribution lies between −t and t.
fn student_t(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let angle = (low + high) / 2.0;
        if central_probability(angle, freedom) < 0.95 {
            low = angle;
        } else {
            high = angle;
        }
    }
    (freedom as f64).sqrt() * libm::tan(low)
}

/// P(|T| < √freedom · tan angle), by Abramowitz and Stegun's finite series 26.7.3 and 26.7.4.
fn central_probability(angle: f64, freedom: usize) -> f64 {
    let (sin, cos) = libm::sincos(angle);
    let is_odd = freedom % 2 == 1;
    let (mut term, mut sum) = (if is_odd { cos } else { 1.0 }, 0.0);
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    match is_odd {
        true => (angle + sin * sum) / FRAC_PI_2,
        false => sin * sum,
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn sample(values: &[f64]) -> Sample {
        (1..).zip(values.iter().copied()).collect()
    }

    #[test]
    fn t_matches_the_printed_table() {
        let table = [
            (1, 12.706),
            (2, 4.303),
            (3, 3.182),
            (4, 2.776),
            (9, 2.262),
            (30, 2.042),
            (120, 1.980),
            (100_000, 1.960),
        ];
        for (freedom, t) in table {
            assert!((student_t(freedom) - t).abs() < 5e-4, "{freedom}");
        }
    }

    /// Student's own data, on two sleeping drugs. R's paired t.test gives 0.7001142 to 2.4598858.
    #[test]
    fn the_paired_interval_matches_students_example() {
        let first = sample(&[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]);
        let second = sample(&[1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]);
        let difference = second.minus(&first);
        let (low, high) = difference.estimate().unwrap().interval().unwrap();
        assert!((low - 0.7001142).abs() < 1e-6 && (high - 2.4598858).abs() < 1e-6);
        assert_eq!(difference.to_string(), "1.58 ± 0.88");
    }

    #[test]
    fn pairs_are_matched_by_seed_and_not_by_place() {
        let a: Sample = [(1, 10.0), (2, 20.0), (3, 30.0)].into_iter().collect();
        let b: Sample = [(3, 15.0), (2, 0.0), (4, 1.0)].into_iter().collect();
        assert!(a.minus(&b).by_seed().eq([(2, 20.0), (3, 15.0)]));
        assert!(a.over(&b).by_seed().eq([(3, 2.0)]));
        assert_eq!(a.over(&10.0.into()), sample(&[1.0, 2.0, 3.0]));
    }

    #[test]
    fn one_seed_has_no_interval_and_none_has_no_mean() {
        assert_eq!(sample(&[3.0]).estimate().unwrap().interval(), None);
        assert_eq!(sample(&[f64::NAN]).estimate(), None);
        let equal = sample(&[0.1; 3]).estimate().unwrap();
        assert_eq!(equal.interval(), Some((0.1, 0.1)));
    }
}
