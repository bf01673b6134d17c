//! What a source says, what we measure, and whether it holds.
//!
//! A claim holds if the whole 95% interval agrees with it, and does not hold if none of the interval
//! does. One seed gives no interval, and so no verdict.

use std::fmt;
use std::ops::{Bound, RangeBounds};

use crate::text::{columns, wrap};
use crate::{Sample, number};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The whole interval agrees.
    Holds,
    /// Part of the interval agrees, or there is none.
    Inconclusive,
    /// None of the interval agrees.
    DoesNotHold,
}

impl Verdict {
    /// Whether the mean of `sample` lies in `range`.
    pub fn of(sample: &Sample, range: impl RangeBounds<f64>) -> Self {
        let ends = sample.estimate().and_then(|estimate| match estimate.seeds {
            0 => Some((estimate.mean, estimate.mean)),
            _ => estimate.interval(),
        });
        let Some((low, high)) = ends else {
            return Self::Inconclusive;
        };
        let reaches_start = (range.start_bound(), Bound::Unbounded).contains(&high);
        let reaches_end = (Bound::Unbounded, range.end_bound()).contains(&low);
        if range.contains(&low) && range.contains(&high) {
            Self::Holds
        } else if reaches_start && reaches_end {
            Self::Inconclusive
        } else {
            Self::DoesNotHold
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Inconclusive => "inconclusive",
            Self::DoesNotHold => "does not hold",
        })
    }
}

/// A row of a page's table of claims.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    /// The statement, in the source's terms.
    pub says: String,
    /// Our values, on one line or several.
    pub measured: String,
    /// Whether they bear it out.
    pub verdict: Verdict,
}

impl Claim {
    /// `a` is greater than `b`, paired by seed.
    pub fn exceeds(says: impl Into<String>, a: &Sample, b: &Sample) -> Self {
        Self::compare(says, a, b, (Bound::Excluded(0.0), Bound::Unbounded))
    }

    /// `a` − `b`, paired by seed, lies in `range`.
    pub fn compare(
        says: impl Into<String>,
        a: &Sample,
        b: &Sample,
        range: impl RangeBounds<f64>,
    ) -> Self {
        let difference = a.minus(b);
        let [a, b] = [a, b].map(mean);
        let measured = format!("{a} against {b}, a difference of {difference}");
        Self::judge(says, measured, &difference, range)
    }

    /// `ours` is within `percent` percent of a published value.
    pub fn within(says: impl Into<String>, ours: &Sample, published: f64, percent: f64) -> Self {
        let off = ours
            .over(&published.into())
            .map(|ratio| 100.0 * (ratio - 1.0));
        let (ours, published) = (mean(ours), number::show(published));
        let measured = format!("{ours} against {published}, off by {off}%");
        Self::judge(says, measured, &off, -percent..=percent)
    }

    /// Something that needs no interval, such as the outcome of a worked example.
    pub fn fact(says: impl Into<String>, measured: impl Into<String>, holds: bool) -> Self {
        Self {
            says: says.into(),
            measured: measured.into(),
            verdict: match holds {
                true => Verdict::Holds,
                false => Verdict::DoesNotHold,
            },
        }
    }

    /// Holds if every part does, and fails if any fails. What each part says is its label, such as
    /// "at 5,000 packets".
    pub fn all(says: impl Into<String>, parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<Self> = parts.into_iter().collect();
        let worst = parts.iter().map(|part| part.verdict).max();
        let agree = parts.iter().all(|part| Some(part.verdict) == worst);
        let lines = parts.iter().map(|part| match agree {
            true => format!("{}: {}", part.says, part.measured),
            false => format!("{}: {} ({})", part.says, part.measured, part.verdict),
        });
        Self {
            says: says.into(),
            measured: lines.collect::<Vec<_>>().join("\n"),
            verdict: worst.unwrap_or(Verdict::Inconclusive),
        }
    }

    fn judge(
        says: impl Into<String>,
        measured: String,
        sample: &Sample,
        range: impl RangeBounds<f64>,
    ) -> Self {
        let measured = match sample.estimate() {
            None => "not measured".to_owned(),
            Some(estimate) if estimate.seeds == 1 => format!("{measured}, from one seed"),
            Some(_) => measured,
        };
        Self {
            says: says.into(),
            measured,
            verdict: Verdict::of(sample, range),
        }
    }
}

fn mean(sample: &Sample) -> String {
    let estimate = sample.estimate();
    estimate.map_or("–".to_owned(), |estimate| number::show(estimate.mean))
}

/// The claims as a table for a terminal: the verdict, then what is said, above what was measured.
pub fn to_terminal(claims: &[Claim]) -> String {
    const WIDTH: usize = 82;
    let mut rows = vec![["verdict".to_owned(), "claim, and what we measure".into()]];
    for claim in claims {
        let says = wrap(&claim.says, WIDTH).into_iter();
        let measured = claim.measured.lines().flat_map(|l| wrap(l, WIDTH - 2));
        let mut verdict = claim.verdict.to_string();
        for line in says.chain(measured.map(|line| format!("  {line}"))) {
            rows.push([std::mem::take(&mut verdict), line]);
        }
    }
    columns(&rows)
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;
    use crate::stats::tests::sample;

    #[test]
    fn pairing_finds_a_small_steady_lead_among_seeds_that_differ_widely() {
        let (a, b) = (sample(&[1.1, 5.11, 9.09]), sample(&[1.0, 5.0, 9.0]));
        assert_eq!(Claim::exceeds("", &a, &b).verdict, Holds);
        assert_eq!(Claim::exceeds("", &b, &a).verdict, DoesNotHold);
        let unsteady = sample(&[0.0, 5.5, 9.1]);
        assert_eq!(Claim::exceeds("", &unsteady, &b).verdict, Inconclusive);
    }

    #[test]
    fn a_tie_does_not_exceed() {
        let a = sample(&[1.0, 2.0]);
        assert_eq!(Claim::exceeds("", &a, &a).verdict, DoesNotHold);
        assert_eq!(Claim::compare("", &a, &a, 0.0..).verdict, Holds);
    }

    #[test]
    fn the_whole_interval_must_be_near_a_published_value() {
        let verdict = |values: &[f64]| Claim::within("", &sample(values), 100.0, 10.0).verdict;
        assert_eq!(verdict(&[104.0, 105.0, 106.0]), Holds);
        assert_eq!(verdict(&[108.0, 109.0, 110.0]), Inconclusive);
        assert_eq!(verdict(&[50.0, 100.0, 150.0]), Inconclusive);
        assert_eq!(verdict(&[80.0, 81.0, 82.0]), DoesNotHold);
        assert_eq!(verdict(&[120.0, 121.0, 122.0]), DoesNotHold);
    }

    #[test]
    fn one_seed_decides_nothing_but_an_exact_value_does() {
        assert_eq!(Verdict::of(&sample(&[5.0]), 0.0..), Inconclusive);
        assert_eq!(Verdict::of(&sample(&[]), 0.0..), Inconclusive);
        assert_eq!(Verdict::of(&5.0.into(), 0.0..), Holds);
        assert_eq!(Verdict::of(&5.0.into(), ..5.0), DoesNotHold);
    }

    #[test]
    fn a_claim_of_several_parts_is_as_good_as_its_worst() {
        let part = |holds| Claim::fact("here", "1", holds);
        assert_eq!(Claim::all("", [part(true), part(true)]).verdict, Holds);
        let mixed = Claim::all("", [part(true), part(false)]);
        assert_eq!(mixed.verdict, DoesNotHold);
        assert_eq!(mixed.measured, "here: 1 (holds)\nhere: 1 (does not hold)");
        assert_eq!(Claim::all("", []).verdict, Inconclusive);
    }
}
