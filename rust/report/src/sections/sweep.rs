//! Each metric against the swept key, and the series compared seed by seed.

use std::collections::BTreeMap;

use netcod_input::Result;

use super::grid::Grid;
use super::tables::{MOST_ROWS, csv_header, csv_row, link_text};
use crate::measured::{Group, distinct, representations};
use crate::metric::{ALL, GOODPUT, HEADLINE, HIT_RATE, SWEPT};
use crate::text::to_csv;
use crate::{Figure, Page, PlotKind, Sample, Series, Table, Verdict};

const MOST_FACETS: usize = 12;
/// Means whose largest is this many times their least get a logarithmic axis.
const LOG_SPREAD: f64 = 1000.0;
/// What others are compared with, if the sweep has it: ndnSIM's own caching, or plain NDN.
const BASELINES: [&str; 2] = ["lce-lru", "uncoded"];
const PAIRED: &str = "figures/table-paired.csv";

pub fn add(page: &mut Page, grid: &Grid) -> Result<()> {
    let pairs = BaselinePairs::new(grid);
    let facets = distinct(grid.groups.iter().map(|group| grid.facet(group)));
    if facets.len() > MOST_FACETS {
        page.paragraph(format!(
            "Only {MOST_FACETS} of the {} combinations of further keys are plotted. The CSV has all.",
            facets.len()
        ));
    }
    for facet in facets.iter().take(MOST_FACETS) {
        let groups = grid
            .groups
            .iter()
            .filter(|group| grid.facet(group) == *facet);
        let plots = FacetPlots {
            grid,
            facet,
            groups: groups.collect(),
        };
        page.heading(match facet.as_str() {
            "" => "Settings compared".to_owned(),
            facet => format!("With {facet}"),
        });
        for metric in SWEPT {
            page.figure(plots.of(metric.key, metric.name, &metric.label(), |group| {
                Some(group.sample(metric))
            }));
        }
        if let Some(best) = representations(plots.groups.iter().copied()).last() {
            let title = format!("Segments at {best}");
            page.figure(
                plots.of("best-share", &title, &format!("{title} (%)"), |group| {
                    Some(group.share(best))
                }),
            );
        }
        for metric in [HIT_RATE, GOODPUT] {
            let title = format!("{}, less that of {}", metric.name, pairs.baseline);
            let label = format!(
                "Difference in {}",
                metric
                    .label()
                    .replacen(metric.name, &metric.name.to_lowercase(), 1)
            );
            let difference = |group: &Group| {
                Some(
                    group
                        .sample(&metric)
                        .minus(&pairs.partner(group)?.sample(&metric)),
                )
            };
            let figure = plots.of(
                &format!("paired-{}", metric.key),
                &title,
                &label,
                difference,
            );
            page.figure(
                figure
                    .caption("Paired by seed. An interval clear of 0 shows a difference.")
                    .signed(),
            );
        }
    }
    pairs.add(page)
}

/// The plots of one facet.
struct FacetPlots<'a> {
    grid: &'a Grid<'a>,
    facet: &'a str,
    groups: Vec<&'a Group>,
}

impl<'a> FacetPlots<'a> {
    fn of(
        &self,
        slug: &str,
        title: &str,
        y_label: &str,
        sample: impl Fn(&'a Group) -> Option<Sample>,
    ) -> Figure {
        let grid = self.grid;
        // Every facet lists every series, so that each keeps its style.
        let names = distinct(grid.groups.iter().map(|group| grid.series(group)));
        let series = names.into_iter().map(|name| {
            let own = self
                .groups
                .iter()
                .filter(|group| grid.series(group) == name);
            let points: Vec<_> = own
                .filter_map(|group| Some((grid.x(group), sample(group)?)))
                .collect();
            Series::new(name, points)
        });
        let kind = if grid.is_numeric() {
            PlotKind::Lines
        } else {
            PlotKind::Bars
        };
        let figure = Figure::new(format!("{slug} {}", self.facet), title, kind);
        let figure = figure.axes(grid.x_label(), y_label).series(series);
        let means = || figure.points().map(|point| point.estimate.mean);
        let is_steep = means().fold(0.0, f64::max) >= LOG_SPREAD * means().fold(f64::MAX, f64::min);
        let figure = if is_steep && grid.is_numeric() {
            figure.log_y()
        } else {
            figure
        };
        if grid.is_spread() {
            figure.log_x()
        } else {
            figure
        }
    }
}

/// Each group beside the baseline's group that is otherwise the same.
struct BaselinePairs<'a> {
    grid: &'a Grid<'a>,
    baseline: String,
    by_point: BTreeMap<String, &'a Group>,
}

impl<'a> BaselinePairs<'a> {
    fn new(grid: &'a Grid<'a>) -> Self {
        let names = distinct(grid.groups.iter().map(|group| grid.series(group)));
        let usual = |name: &&String| {
            name.split(", ")
                .filter(|part| BASELINES.contains(part))
                .count()
        };
        let baseline = names
            .iter()
            .rev()
            .max_by_key(usual)
            .cloned()
            .unwrap_or_default();
        let own = grid
            .groups
            .iter()
            .filter(|group| grid.series(group) == baseline);
        let by_point = own.map(|group| (grid.point(group), group)).collect();
        Self {
            grid,
            baseline,
            by_point,
        }
    }

    fn partner(&self, group: &'a Group) -> Option<&'a Group> {
        let partner = self.by_point.get(&self.grid.point(group)).copied();
        partner.filter(|_| self.grid.series(group) != self.baseline)
    }

    fn add(&self, page: &mut Page) -> Result<()> {
        let pairs = self
            .grid
            .groups
            .iter()
            .filter_map(|group| Some((group, self.partner(group)?)));
        let pairs: Vec<_> = pairs.collect();
        if pairs.is_empty() {
            return Ok(());
        }
        let header = ["Setting".to_owned(), "Pairs".to_owned()].into_iter();
        let mut table = Table::new(
            "",
            header.chain(HEADLINE.iter().map(|metric| metric.label())),
        );
        let mut rows = vec![csv_header(&["setting", "baseline", "quantity"])];
        for (place, (group, partner)) in pairs.iter().enumerate() {
            let difference = |metric| group.sample(metric).minus(&partner.sample(metric));
            rows.extend(ALL.iter().filter_map(|metric| {
                csv_row(
                    &[&group.name, &partner.name, &metric.label()],
                    &difference(metric),
                )
            }));
            if place < MOST_ROWS {
                let count = difference(&HIT_RATE).by_seed().count().to_string();
                let cells = HEADLINE.iter().map(|metric| marked(&difference(metric)));
                table.row([group.name.clone(), count].into_iter().chain(cells));
            }
        }
        page.heading(format!("Differences from {}", self.baseline))
            .paragraph(
                "Each run is paired with the run of the baseline that has the same seed and the same other \
                 keys. ▲ and ▼ mark a 95% interval that lies wholly above or below 0.",
            )
            .table(table)
            .link(PAIRED, link_text("Every difference", pairs.len()), to_csv(rows)?);
        Ok(())
    }
}

fn marked(difference: &Sample) -> String {
    let is_above = |sample: &Sample| Verdict::of(sample, f64::MIN_POSITIVE..) == Verdict::Holds;
    match (
        is_above(difference),
        is_above(&difference.map(|value| -value)),
    ) {
        (true, _) => format!("{difference} ▲"),
        (_, true) => format!("{difference} ▼"),
        _ => difference.to_string(),
    }
}
