//! The statements of section 6.
//!
//! The paper's NCCM is `nccm-paper`, so that method decides. The figure for `nccm` stands beside it.

use super::{Claim, Figure, Point, SWEEPS, mean};
use crate::Method::{self, Greedy, Lp, Nccm, NccmPaper, NoCache, Random};

const BASELINES: [Method; 3] = [NoCache, Random, Greedy];
const CACHING: [Method; 4] = [Random, Greedy, NccmPaper, Lp];
const EVERY: [Method; 5] = [NoCache, Random, Greedy, NccmPaper, Lp];

#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Rises,
    Falls,
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn claim(figure: u8, paper: impl Into<String>, measured: String, margins: Vec<Vec<f64>>) -> Claim {
    Claim {
        source: format!("Figure {figure}"),
        paper: paper.into(),
        measured,
        margins,
    }
}

/// Combines two points, seed by seed.
fn paired(a: &Point, b: &Point, combine: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.values
        .iter()
        .zip(&b.values)
        .map(|(&a, &b)| combine(a, b))
        .collect()
}

fn above(a: &Point, b: &Point) -> Vec<f64> {
    paired(a, b, |a, b| a - b)
}

fn below(point: &Point, limit: f64) -> Vec<f64> {
    point.values.iter().map(|value| limit - value).collect()
}

struct Judge<'a>(&'a [Figure]);

impl Judge<'_> {
    fn points(&self, figure: u8, panel: char, method: Method) -> &[Point] {
        let number = format!("{figure}{panel}");
        let series = self
            .0
            .iter()
            .filter(|figure| figure.number == number)
            .flat_map(|figure| &figure.series);
        let mut series = series.filter(|series| series.method == method);
        &series
            .next()
            .expect("claims name only the series that are run")
            .points
    }

    fn means(&self, figure: u8, panel: char, method: Method) -> Vec<f64> {
        self.points(figure, panel, method)
            .iter()
            .map(Point::mean)
            .collect()
    }

    fn gap_below(&self, figure: u8, limit: f64) -> Claim {
        let [published, repaired] =
            [NccmPaper, Nccm].map(|method| largest(self.means(figure, 'b', method)));
        claim(
            figure,
            format!("NCCM is always less than {limit}% above the bound"),
            format!("at most {published:.1}% ({repaired:.2}% with repair)"),
            self.points(figure, 'b', NccmPaper)
                .iter()
                .map(|gap| below(gap, limit))
                .collect(),
        )
    }

    fn saves(&self, figure: u8, promised: f64) -> Claim {
        let margins = |method| -> Vec<_> {
            let others = BASELINES
                .into_iter()
                .flat_map(|other| self.points(figure, 'a', other));
            let pairs = self.points(figure, 'a', method).iter().cycle().zip(others);
            pairs
                .map(|(own, other)| {
                    paired(own, other, |own, other| {
                        100.0 * (1.0 - own / other) - promised
                    })
                })
                .collect()
        };
        let [published, repaired] = [NccmPaper, Nccm]
            .map(|method| promised - largest(margins(method).iter().map(|margin| -mean(margin))));
        claim(
            figure,
            format!("NCCM always saves {promised}% or more of each baseline's cost"),
            format!("{published:.1}% or more ({repaired:.1}% with repair)"),
            margins(NccmPaper),
        )
    }

    /// Compares the last setting with the first. Panel `a` has costs, and `b` gaps.
    fn trend(
        &self,
        figure: u8,
        panel: char,
        methods: &[Method],
        trend: Trend,
        paper: &str,
    ) -> Claim {
        let (mut changes, mut margins) = (Vec::new(), Vec::new());
        for &method in methods {
            let points = self.points(figure, panel, method);
            let (first, last) = (&points[0], &points[points.len() - 1]);
            margins.push(if trend == Trend::Rises {
                above(last, first)
            } else {
                above(first, last)
            });
            changes.push(match panel {
                'a' => format!(
                    "{method} {:+.0}%",
                    100.0 * (last.mean() / first.mean() - 1.0)
                ),
                _ => format!("{method} from {:.1}% to {:.1}%", first.mean(), last.mean()),
            });
        }
        claim(
            figure,
            paper,
            format!("over the range: {}", changes.join(", ")),
            margins,
        )
    }

    fn ranking(&self) -> Claim {
        let costs = [NoCache, Random, Greedy, NccmPaper].map(|method| self.points(5, 'a', method));
        let settings = costs[0].len();
        let kept = (0..settings)
            .filter(|&at| costs.is_sorted_by(|a, b| a[at].mean() > b[at].mean()))
            .count();
        let neighbours = costs
            .windows(2)
            .flat_map(|pair| pair[0].iter().zip(pair[1]));
        claim(
            5,
            "No cache costs the most, then random, then greedy, then NCCM",
            format!("the means are in that order at {kept} of {settings} chunk sizes"),
            neighbours
                .map(|(dearer, cheaper)| above(dearer, cheaper))
                .collect(),
        )
    }

    fn dear_caches(&self) -> Claim {
        let [none, random, greedy] = BASELINES.map(|method| {
            let points = self.points(10, 'a', method);
            &points[points.len() - 1]
        });
        let [random_times, greedy_times] = [random, greedy].map(|cost| cost.mean() / none.mean());
        claim(
            10,
            "Random and greedy caching can cost more than no cache",
            format!(
                "{random_times:.1} and {greedy_times:.1} times as much at the highest cache cost"
            ),
            vec![above(random, none), above(greedy, none)],
        )
    }

    fn overall(&self) -> Claim {
        let points = |method| {
            SWEEPS
                .iter()
                .flat_map(move |sweep| self.points(sweep.figure, 'b', method))
        };
        let (all, near) = (
            points(NccmPaper).count(),
            points(NccmPaper).filter(|at| at.mean() < 10.0).count(),
        );
        let [published, repaired] = [NccmPaper, Nccm]
            .map(|method| largest(points(method).flat_map(|at| at.values.iter().copied())));
        let near_for = |seed| {
            points(NccmPaper)
                .filter(|at| at.values[seed] < 10.0)
                .count() as f64
        };
        Claim {
            source: "Figures 5 to 12".into(),
            paper: "NCCM is within 10% of the bound in most settings".into(),
            measured: format!(
                "in {near} of {all}; the worst single instance is at {published:.1}% ({repaired:.2}% with repair)"
            ),
            margins: vec![
                self.seeds()
                    .map(|seed| near_for(seed) - all as f64 / 2.0)
                    .collect(),
            ],
        }
    }

    /// "Converged" is read as within one percentage point of the gap at the last iteration, and
    /// "most cases" as more than half of the runs.
    fn convergence(&self) -> Claim {
        let needed = ['a', 'c', 'e'].map(|panel| -> Vec<_> {
            let gaps = self.points(13, panel, NccmPaper);
            let is_far = |gap: &Point, seed: usize| {
                gap.values[seed] - gaps[gaps.len() - 1].values[seed] > 1.0
            };
            self.seeds()
                .map(|seed| 1.0 + gaps.iter().filter(|gap| is_far(gap, seed)).count() as f64)
                .collect()
        });
        let [small, middle, large] = needed.each_ref().map(|counts| mean(counts));
        let quick = |seed: usize| needed.iter().filter(|counts| counts[seed] <= 4.0).count() as f64;
        let (in_time, runs) = (self.seeds().map(quick).sum::<f64>(), 3 * self.seeds().len());
        claim(
            13,
            "In most cases the gap converges within four iterations",
            format!(
                "in {in_time} of {runs} runs; the three sizes take a mean of {small:.0}, {middle:.0} and {large:.0} iterations"
            ),
            vec![self.seeds().map(|seed| quick(seed) - 1.5).collect()],
        )
    }

    /// Judged at the last iteration that is within the time.
    fn speed(&self) -> Claim {
        let (gaps, times) = (
            self.points(13, 'e', NccmPaper),
            self.points(13, 'f', NccmPaper),
        );
        let at = times
            .iter()
            .rposition(|time| time.mean() < 2.37)
            .unwrap_or(0);
        claim(
            13,
            "With 1,000 contents the gap is under 3% in 2.37 s",
            format!(
                "{:.1}% at iteration {}, in {:.2} s on this machine",
                gaps[at].mean(),
                at + 1,
                times[at].mean()
            ),
            vec![below(&gaps[at], 3.0), below(&times[at], 2.37)],
        )
    }

    fn seeds(&self) -> std::ops::Range<usize> {
        0..self.0[0].series[0].points[0].values.len()
    }
}

pub(super) fn judge(figures: &[Figure]) -> Vec<Claim> {
    use Trend::{Falls, Rises};

    let judge = Judge(figures);
    vec![
        judge.trend(5, 'a', &EVERY, Rises, "All costs rise with the chunk size"),
        judge.ranking(),
        judge.gap_below(5, 10.0),
        judge.trend(
            6,
            'a',
            &CACHING,
            Falls,
            "With caching, costs fall as caches grow",
        ),
        judge.trend(
            6,
            'b',
            &BASELINES,
            Rises,
            "The baselines' gaps widen as caches grow",
        ),
        judge.trend(
            7,
            'a',
            &EVERY,
            Rises,
            "All costs rise with the content size",
        ),
        judge.trend(
            8,
            'a',
            &EVERY,
            Rises,
            "All costs rise with the number of contents",
        ),
        judge.trend(
            8,
            'b',
            &BASELINES,
            Falls,
            "The baselines' gaps narrow with more contents",
        ),
        judge.gap_below(8, 10.0),
        judge.saves(8, 15.0),
        judge.trend(
            9,
            'a',
            &EVERY,
            Rises,
            "All costs rise with the requests per router",
        ),
        judge.trend(
            9,
            'b',
            &BASELINES,
            Rises,
            "The baselines' gaps widen with more requests",
        ),
        judge.trend(
            9,
            'b',
            &[NccmPaper],
            Falls,
            "NCCM's gap narrows with more requests",
        ),
        judge.trend(
            10,
            'a',
            &CACHING,
            Rises,
            "With caching, costs rise with the cache cost",
        ),
        judge.dear_caches(),
        judge.gap_below(10, 15.0),
        judge.trend(
            11,
            'a',
            &EVERY,
            Rises,
            "All costs rise with the number of routers",
        ),
        judge.gap_below(11, 10.0),
        judge.saves(11, 30.0),
        judge.trend(12, 'a', &EVERY, Falls, "All costs fall as links multiply"),
        judge.gap_below(12, 10.0),
        judge.saves(12, 20.0),
        judge.overall(),
        judge.convergence(),
        judge.speed(),
    ]
}

#[cfg(test)]
mod tests {
    use super::super::{METHODS, Series};
    use super::*;

    /// Every panel, with the same two points for each method.
    fn figures(values: impl Fn(Method) -> [f64; 2]) -> Vec<Figure> {
        let series = |method| Series {
            method,
            points: values(method)
                .map(|y| Point {
                    x: 0.0,
                    values: vec![y * 0.5, y * 1.5],
                })
                .into(),
        };
        let numbers =
            (5..=13).flat_map(|figure| ('a'..='f').map(move |panel| format!("{figure}{panel}")));
        let figure = |number| Figure {
            number,
            title: String::new(),
            x_label: "",
            y_label: "",
            series: METHODS.map(series).into(),
        };
        numbers.map(figure).collect()
    }

    #[test]
    fn a_claim_is_judged_at_its_worst_setting_and_on_the_published_algorithm() {
        let figures = figures(|method| match method {
            NccmPaper => [8.0, 16.0],
            Nccm => [2.0, 4.0],
            Greedy => [40.0, 20.0],
            _ => [50.0, 60.0],
        });
        let judge = Judge(&figures);
        assert_eq!(
            judge.saves(8, 15.0).measured,
            "20.0% or more (80.0% with repair)"
        );
        assert!(judge.saves(8, 15.0).holds() && !judge.saves(8, 30.0).holds());
        assert!(judge.gap_below(5, 17.0).holds() && !judge.gap_below(5, 10.0).holds());
        assert!(
            judge
                .trend(5, 'a', &[NoCache, Lp], Trend::Rises, "")
                .holds()
        );
        assert!(!judge.trend(5, 'a', &EVERY, Trend::Rises, "").holds());
        assert!(!judge.ranking().holds() && !judge.speed().holds());
        assert_eq!(super::judge(&figures).len(), 25);
    }
}
