//! What a figure shows. [`super::plot`] draws it.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::Result;
use netcod_input::table::text_cell;

use super::{Estimate, Sample, number};

/// How the series are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlotKind {
    /// Lines through markers, with error bars.
    Lines,
    /// Lines through many points, as over time, with each interval as a band.
    Bands,
    /// At each x, a bar for each series, with error bars.
    Bars,
    /// At each x, one bar that the series share, the first at the bottom.
    Stacked,
}

/// A place along the x axis.
#[derive(Clone, Debug, PartialEq)]
pub enum XValue {
    /// On a scale.
    Number(f64),
    /// One of several names, evenly spaced.
    Category(String),
}

impl XValue {
    pub(super) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Category(_) => None,
        }
    }

    pub(super) fn label(&self) -> String {
        match self {
            Self::Number(number) => number::short(*number),
            Self::Category(name) => name.clone(),
        }
    }
}

impl From<f64> for XValue {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for XValue {
    fn from(name: &str) -> Self {
        Self::Category(name.to_owned())
    }
}

impl From<String> for XValue {
    fn from(name: String) -> Self {
        Self::Category(name)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Point {
    pub x: XValue,
    pub estimate: Estimate,
    pub sample: Sample,
}

/// One line, or one colour of bar.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) name: String,
    pub(super) points: Vec<Point>,
    pub(super) is_published: bool,
    pub(super) like: Option<String>,
}

impl Series {
    /// `points` pairs a number or a category with a [`Sample`], or with one exact `f64`.
    /// A point with no values is left out.
    pub fn new(
        name: impl Into<String>,
        points: impl IntoIterator<Item = (impl Into<XValue>, impl Into<Sample>)>,
    ) -> Self {
        let points = points.into_iter().filter_map(|(x, sample)| {
            let (x, sample): (XValue, Sample) = (x.into(), sample.into());
            let estimate = sample.estimate()?;
            x.number().is_none_or(f64::is_finite).then_some(Point {
                x,
                estimate,
                sample,
            })
        });
        Self {
            name: name.into(),
            points: points.collect(),
            is_published: false,
            like: None,
        }
    }

    /// Marks the values as someone else's. They are drawn hollow; let the name say whose they are.
    pub fn published(mut self) -> Self {
        self.is_published = true;
        self
    }

    /// Takes the colour and marker of the series with this name, to which it is the counterpart.
    pub fn like(mut self, name: impl Into<String>) -> Self {
        self.like = Some(name.into());
        self
    }
}

/// A plot, which a page stores as figures/SLUG.svg and figures/SLUG.csv.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) slug: String,
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) kind: PlotKind,
    pub(super) x_label: String,
    pub(super) y_label: String,
    pub(super) log_x: bool,
    pub(super) log_y: bool,
    pub(super) y_range: Option<(f64, f64)>,
    pub(super) y_includes: Option<f64>,
    pub(super) is_signed: bool,
    pub(super) series: Vec<Series>,
}

impl Figure {
    /// A figure with no series yet.
    pub fn new(slug: impl Into<String>, title: impl Into<String>, kind: PlotKind) -> Self {
        Self {
            slug: slug.into(),
            title: title.into(),
            caption: String::new(),
            kind,
            x_label: String::new(),
            y_label: String::new(),
            log_x: false,
            log_y: false,
            y_range: None,
            y_includes: None,
            is_signed: false,
            series: Vec::new(),
        }
    }

    /// Sets the words under the plot.
    pub fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    /// Labels with their units, such as "Goodput (Mbit/s)". An axis of categories may go without.
    pub fn axes(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        (self.x_label, self.y_label) = (x.into(), y.into());
        self
    }

    /// The axis stays linear if any value is not positive, so that no point is lost.
    pub(crate) fn log_x(mut self) -> Self {
        self.log_x = true;
        self
    }

    /// As [`Self::log_x`].
    pub(crate) fn log_y(mut self) -> Self {
        self.log_y = true;
        self
    }

    /// Fixes the y axis, as for a share. It still grows to hold every mean, but cuts intervals short.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y_range = Some((low, high));
        self
    }

    /// Makes the y axis reach a value, such as 0.
    pub(crate) fn y_includes(mut self, value: f64) -> Self {
        self.y_includes = Some(value);
        self
    }

    /// For differences: the axis shows 0, and intervals go on below it. Otherwise they stop at 0
    /// if no mean is negative.
    pub(crate) fn signed(mut self) -> Self {
        self.is_signed = true;
        self.y_includes(0.0)
    }

    /// Adds series. Their order sets their styles, so keep it the same in a page's figures.
    pub fn series(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// A row for each point, with each seed's value in a column of its own.
    pub(super) fn to_csv(&self) -> Result<Vec<u8>> {
        let seeds = self.points().flat_map(|point| point.sample.by_seed());
        let seeds: BTreeSet<u64> = seeds.map(|(seed, _)| seed).collect();
        let header = "series,origin,x,mean,ci95_low,ci95_high,seeds,x_axis,y_axis".split(',');
        let header = header.map(str::to_owned);
        let mut rows = vec![
            header
                .chain(seeds.iter().map(|seed| format!("seed_{seed}")))
                .collect(),
        ];
        let cell = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        for series in &self.series {
            for point in &series.points {
                let mut row = vec![
                    text_cell(&series.name),
                    match series.is_published {
                        true => "published".into(),
                        false => "measured".into(),
                    },
                    match &point.x {
                        XValue::Number(number) => number.to_string(),
                        XValue::Category(name) => text_cell(name),
                    },
                ];
                row.extend(point.estimate.cells());
                row.extend([&self.x_label, &self.y_label].map(|label| text_cell(label)));
                let values: BTreeMap<u64, f64> = point.sample.by_seed().collect();
                row.extend(seeds.iter().map(|seed| cell(values.get(seed).copied())));
                rows.push(row);
            }
        }
        crate::text::to_csv(rows)
    }
}
