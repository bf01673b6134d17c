//! The experiments of section 6: Figures 5 to 13 as data, and the paper's claims about them.

mod claims;

use netcod_input::{Error, Result};
use rayon::prelude::*;

use crate::{Method, Options, Waxman};

/// One panel of a figure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The panel's number in the paper, such as `5a`.
    pub number: String,
    /// What it shows.
    pub title: String,
    /// With the unit.
    pub x_label: &'static str,
    /// With the unit.
    pub y_label: &'static str,
    /// Its curves.
    pub series: Vec<Series>,
}

/// One curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The method that it belongs to.
    pub method: Method,
    /// In order of `x`.
    pub points: Vec<Point>,
}

/// The results at one setting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The setting.
    pub x: f64,
    /// The result for each seed, from seed 1 on.
    pub values: Vec<f64>,
}

impl Point {
    /// The mean over the seeds.
    pub fn mean(&self) -> f64 {
        mean(&self.values)
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A statement about the figures, beside what was measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// Where the paper makes it, such as `Figure 8`.
    pub source: String,
    /// What the paper says.
    pub paper: String,
    /// What was measured.
    pub measured: String,
    /// For each condition in the claim, by how much each seed meets it. Above zero is met.
    pub margins: Vec<Vec<f64>>,
}

impl Claim {
    /// Whether every condition is met in the mean over the seeds.
    #[allow(
        dead_code,
        reason = "netcod-plan exports it; a report judges by intervals"
    )]
    pub fn holds(&self) -> bool {
        self.margins.iter().all(|margin| mean(margin) > 0.0)
    }
}

/// All that the experiments give. Only the run times of Figure 13 depend on the machine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// In the paper's order.
    pub figures: Vec<Figure>,
    /// In the paper's order.
    pub claims: Vec<Claim>,
}

/// One parameter over the paper's range, with the others at their defaults.
struct Sweep {
    figure: u8,
    subject: &'static str,
    x_label: &'static str,
    settings: [f64; 6],
    set: fn(&mut Waxman, f64),
}

const SWEEPS: [Sweep; 8] = [
    Sweep {
        figure: 5,
        subject: "chunk size",
        x_label: "Chunk size (Mb)",
        settings: [5.0, 10.0, 15.0, 20.0, 25.0, 30.0],
        set: |waxman, x| waxman.chunk_size = x,
    },
    Sweep {
        figure: 6,
        subject: "cache capacity",
        x_label: "Largest cache capacity (Mb)",
        settings: [50.0, 100.0, 150.0, 200.0, 250.0, 300.0],
        set: |waxman, x| waxman.cache_size = x,
    },
    Sweep {
        figure: 7,
        subject: "content size",
        x_label: "Largest content size (Mb)",
        settings: [200.0, 250.0, 300.0, 350.0, 400.0, 450.0],
        set: |waxman, x| waxman.content_size = x,
    },
    Sweep {
        figure: 8,
        subject: "the number of popular contents",
        x_label: "Popular contents (|F|)",
        settings: [10.0, 15.0, 20.0, 25.0, 30.0, 35.0],
        set: |waxman, x| waxman.contents = x as usize,
    },
    Sweep {
        figure: 9,
        subject: "the requests of each router",
        x_label: "Contents requested per router (q)",
        settings: [2.0, 4.0, 6.0, 8.0, 10.0, 12.0],
        set: |waxman, x| waxman.requests = x as usize,
    },
    Sweep {
        figure: 10,
        subject: "cache cost",
        x_label: "Largest cache cost (cost units per Mb)",
        settings: [0.01, 1.0, 2.0, 3.0, 4.0, 5.0],
        set: |waxman, x| waxman.cache_cost = x,
    },
    Sweep {
        figure: 11,
        subject: "the density of routers",
        x_label: "Routers per unit of area (η)",
        settings: [0.01, 0.025, 0.05, 0.075, 0.1, 0.125],
        set: |waxman, x| waxman.intensity = x,
    },
    Sweep {
        figure: 12,
        subject: "the density of links",
        x_label: "Scale of the link probability (α)",
        settings: [0.5, 0.7, 0.9, 1.1, 1.3, 1.5],
        set: |waxman, x| waxman.alpha = x,
    },
];

/// |F| and q in Figure 13. The paper's text gives only the last pair.
const SIZES: [(usize, usize); 3] = [(20, 4), (100, 10), (1000, 20)];

/// The lower bound is last.
const METHODS: [Method; 6] = [
    Method::NoCache,
    Method::Random,
    Method::Greedy,
    Method::NccmPaper,
    Method::Nccm,
    Method::Lp,
];

const GAP_LABEL: &str = "Cost above the lower bound, NMEC (%)";

/// The number of times that [`run`] calls `on_instance`.
pub fn instance_count(seeds: u32) -> u64 {
    let settings: usize = SWEEPS.iter().map(|sweep| sweep.settings.len()).sum();
    (settings + SIZES.len()) as u64 * u64::from(seeds)
}

/// Runs every experiment for the seeds from 1 to `seeds`. Calls `on_instance` as each instance is done.
pub fn run(seeds: u32, on_instance: impl Fn() + Sync) -> Result<Results> {
    if seeds == 0 {
        return Err(Error::new("the experiments need at least one seed"));
    }
    let mut figures = Vec::new();
    for sweep in &SWEEPS {
        figures.extend(run_sweep(sweep, seeds, &on_instance)?);
    }
    for (size, letters) in SIZES.into_iter().zip([['a', 'b'], ['c', 'd'], ['e', 'f']]) {
        figures.extend(run_iterations(size, letters, seeds, &on_instance)?);
    }
    Ok(Results {
        claims: claims::judge(&figures),
        figures,
    })
}

fn percent_above(cost: f64, bound: f64) -> f64 {
    // Rounded, so that an optimal plan shows as 0 and not as the solver's last digits.
    if cost == bound {
        0.0
    } else {
        ((cost / bound - 1.0) * 1e8).round() / 1e6 + 0.0
    }
}

fn run_sweep(sweep: &Sweep, seeds: u32, on_instance: &(impl Fn() + Sync)) -> Result<[Figure; 2]> {
    let costs_of = |x, seed: u32| -> Result<Vec<f64>> {
        let mut waxman = Waxman::default();
        (sweep.set)(&mut waxman, x);
        let instance = waxman.generate(seed.into())?;
        let options = Options {
            seed: seed.into(),
            ..Options::default()
        };
        let costs = METHODS
            .iter()
            .map(|&method| Ok(instance.solve(method, &options)?.cost()));
        costs.collect::<Result<_>>().inspect(|_| on_instance())
    };
    let at_setting = |&x| {
        (1..=seeds)
            .into_par_iter()
            .map(|seed| costs_of(x, seed))
            .collect()
    };
    let costs: Vec<Vec<Vec<f64>>> = sweep
        .settings
        .par_iter()
        .map(at_setting)
        .collect::<Result<_>>()?;

    let series = |index: usize, value: fn(f64, f64) -> f64| {
        let value = |costs: &Vec<f64>| value(costs[index], costs[METHODS.len() - 1]);
        let point = |(&x, seeds): (_, &Vec<_>)| Point {
            x,
            values: seeds.iter().map(value).collect(),
        };
        Series {
            method: METHODS[index],
            points: sweep.settings.iter().zip(&costs).map(point).collect(),
        }
    };
    Ok([
        Figure {
            number: format!("{}a", sweep.figure),
            title: format!("Cost against {}", sweep.subject),
            x_label: sweep.x_label,
            y_label: "Total cost (cost units)",
            series: (0..METHODS.len())
                .map(|index| series(index, |cost, _| cost))
                .collect(),
        },
        Figure {
            number: format!("{}b", sweep.figure),
            title: format!("Gap to the bound against {}", sweep.subject),
            x_label: sweep.x_label,
            y_label: GAP_LABEL,
            series: (0..METHODS.len() - 1)
                .map(|index| series(index, percent_above))
                .collect(),
        },
    ])
}

fn run_iterations(
    (contents, requests): (usize, usize),
    letters: [char; 2],
    seeds: u32,
    on_instance: &impl Fn(),
) -> Result<[Figure; 2]> {
    let (mut waxman, options) = (Waxman::default(), Options::default());
    (waxman.contents, waxman.requests) = (contents, requests);
    let empty = (1..=options.iterations).map(|x| Point {
        x: x.into(),
        values: Vec::new(),
    });
    let (mut gaps, mut times): (Vec<_>, Vec<_>) = (empty.clone().collect(), empty.collect());
    // One seed at a time, so that the run times do not include each other.
    for seed in 1..=seeds {
        let plan = waxman
            .generate(seed.into())?
            .solve(Method::NccmPaper, &options)?;
        for (index, (gap, time)) in gaps.iter_mut().zip(&mut times).enumerate() {
            let iteration = plan.iterations()[index.min(plan.iterations().len() - 1)];
            gap.values
                .push(percent_above(iteration.cost, plan.lower_bound()));
            time.values.push(iteration.elapsed.as_secs_f64());
        }
        on_instance();
    }
    let figure = |letter, subject, y_label, points| Figure {
        number: format!("13{letter}"),
        title: format!("{subject}, |F| = {contents}, q = {requests}"),
        x_label: "Iterations",
        y_label,
        series: vec![Series {
            method: Method::NccmPaper,
            points,
        }],
    };
    Ok([
        figure(letters[0], "Gap to the bound", GAP_LABEL, gaps),
        figure(letters[1], "Run time", "Run time (s)", times),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_holds_each_seeds_own_cost_and_gap() {
        let [costs, gaps] = run_sweep(&SWEEPS[5], 2, &|| ()).unwrap();
        let waxman = Waxman {
            cache_cost: 2.0,
            ..Waxman::default()
        };
        let instance = waxman.generate(2).unwrap();
        let plan = instance.solve(Method::Greedy, &Options::default()).unwrap();
        let (cost, gap) = (&costs.series[2], &gaps.series[2]);
        assert_eq!(
            (costs.number.as_str(), cost.method, cost.points[2].x),
            ("10a", Method::Greedy, 2.0)
        );
        assert_eq!(cost.points[2].values[1], plan.cost());
        assert!((gap.points[2].values[1] - 100.0 * plan.gap()).abs() < 1e-4);
    }

    #[test]
    fn the_gap_never_grows_with_iterations_and_ends_at_the_plans() {
        let [gaps, _] = run_iterations(SIZES[0], ['a', 'b'], 1, &|| ()).unwrap();
        let gaps: Vec<_> = gaps.series[0].points.iter().map(Point::mean).collect();
        let instance = Waxman::default().generate(1).unwrap();
        let plan = instance
            .solve(Method::NccmPaper, &Options::default())
            .unwrap();
        assert!(
            gaps.is_sorted_by(|a, b| a >= b) && gaps[0] > gaps[29],
            "{gaps:?}"
        );
        assert!((gaps[29] - 100.0 * plan.gap()).abs() < 1e-4);
    }
}
