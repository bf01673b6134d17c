//! The axes of a plot, and where they put each value.

use std::collections::BTreeMap;

use netcod_input::svg::Svg;

use super::font::{FONT, fit, width};
use super::scale::Scale;
use crate::text::wrap;
use crate::{Figure, PlotKind, XValue, number};

/// Of a whole plot.
pub const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 236.0;
const LINE: f64 = FONT + 2.0;
/// Keeps markers at the ends of the x axis off the frame.
const INSET: f64 = 10.0;
const INK: &str = "#333";

enum XAxis {
    Numbers(Scale),
    /// Each category's place.
    Categories(BTreeMap<String, usize>),
}

pub struct Frame {
    pub left: f64,
    pub right: f64,
    top: f64,
    x_axis: XAxis,
    y_axis: Scale,
}

impl Frame {
    pub fn new(figure: &Figure, top: f64) -> Self {
        let (x_axis, y_axis) = (x_axis(figure), y_axis(figure));
        let widest = |scale: &Scale| {
            let widths = scale.ticks.iter().map(|&tick| width(&number::short(tick)));
            widths.fold(0.0, f64::max)
        };
        let overhang = match &x_axis {
            XAxis::Numbers(scale) => widest(scale) / 2.0 - INSET,
            XAxis::Categories(_) => 0.0,
        };
        let label = y_label(figure).len() as f64 * LINE;
        Self {
            left: (label + widest(&y_axis) + 20.0).max(56.0),
            right: WIDTH - 8.0 - overhang.max(0.0),
            top,
            x_axis,
            y_axis,
        }
    }

    pub fn x(&self, x: &XValue) -> f64 {
        match &self.x_axis {
            XAxis::Numbers(scale) => {
                let share = scale.share(x.number().unwrap_or(scale.low));
                self.left + INSET + share * (self.right - self.left - 2.0 * INSET)
            }
            XAxis::Categories(places) => {
                self.left + (places[&x.label()] as f64 + 0.5) * self.slot()
            }
        }
    }

    pub fn y(&self, value: f64) -> f64 {
        self.top + HEIGHT * (1.0 - self.y_axis.share(value))
    }

    /// Whether `value` is within the y axis.
    pub fn holds(&self, value: f64) -> bool {
        (self.y_axis.low..=self.y_axis.high).contains(&value)
    }

    /// The width that each category has.
    pub fn slot(&self) -> f64 {
        match &self.x_axis {
            XAxis::Numbers(_) => self.right - self.left,
            XAxis::Categories(places) => (self.right - self.left) / places.len().max(1) as f64,
        }
    }

    /// Draws the grid, ticks and labels, and gives the y at which they end.
    pub fn draw(&self, svg: &mut Svg, figure: &Figure) -> f64 {
        let (left, right, top, bottom) = (self.left, self.right, self.top, self.top + HEIGHT);
        for &tick in &self.y_axis.ticks {
            let y = self.y(tick);
            let colour = if tick == 0.0 { "#888" } else { "#e2e2e2" };
            svg.stroke(format_args!("M{left:.1} {y:.1}H{right:.1}"), colour, 0.8);
            svg.stroke(format_args!("M{left:.1} {y:.1}h-4"), INK, 1.0);
            svg.text((left - 7.0, y + 4.5), "end", &number::short(tick));
        }
        let corner = format_args!("M{left:.1} {top:.1}V{bottom:.1}H{right:.1}");
        svg.stroke(corner, INK, 1.0);
        for (line, text) in (1..).zip(y_label(figure)) {
            let place = (LINE * f64::from(line), top + HEIGHT / 2.0);
            svg.turned_text(place, 90, "middle", &text);
        }
        let mut end = bottom + 4.0;
        end += match &self.x_axis {
            XAxis::Numbers(scale) => self.draw_numbers(svg, scale),
            XAxis::Categories(places) => self.draw_categories(svg, places),
        };
        if !figure.x_label.is_empty() {
            end += LINE + 5.0;
            let label = fit(&figure.x_label, right - left);
            svg.text(((left + right) / 2.0, end), "middle", &label);
        }
        end + 8.0
    }

    fn draw_numbers(&self, svg: &mut Svg, scale: &Scale) -> f64 {
        let (bottom, mut taken) = (self.top + HEIGHT, f64::MIN);
        for &tick in &scale.ticks {
            let (x, label) = (self.x(&XValue::Number(tick)), number::short(tick));
            svg.stroke(format_args!("M{x:.1} {bottom:.1}v4"), INK, 1.0);
            if x - width(&label) / 2.0 > taken + 4.0 {
                svg.text((x, bottom + 4.0 + LINE), "middle", &label);
                taken = x + width(&label) / 2.0;
            }
        }
        LINE
    }

    /// Labels stand level, on several lines if need be; failing that they lean, and some are skipped.
    fn draw_categories(&self, svg: &mut Svg, places: &BTreeMap<String, usize>) -> f64 {
        let (slot, base) = (self.slot(), self.top + HEIGHT + 4.0);
        let middle = |place: usize| self.left + (place as f64 + 0.5) * slot;
        let lines = |name: &str| match width(name) < slot - 4.0 {
            true => vec![name.to_owned()],
            false => wrap(name, (slot / (0.58 * FONT)) as usize),
        };
        let fits = |lines: Vec<String>| {
            lines.len() <= 3 && lines.iter().all(|line| width(line) < slot - 4.0)
        };
        let are_level = places.keys().all(|name| fits(lines(name)));
        let stride = (1.3 * LINE / slot).ceil() as usize;
        let mut depth = LINE;
        for (name, &place) in places {
            if are_level {
                for (line, text) in (1..).zip(lines(name)) {
                    depth = depth.max(LINE * f64::from(line));
                    let at = (middle(place), base + LINE * f64::from(line));
                    svg.text(at, "middle", &text);
                }
            } else if place % stride == 0 {
                let lean = std::f64::consts::FRAC_1_SQRT_2;
                let text = fit(name, (middle(place) / lean - 4.0).min(170.0));
                depth = depth.max(width(&text) * lean + 10.0);
                svg.turned_text((middle(place) + 4.0, base + 8.0), 45, "end", &text);
            }
        }
        depth
    }
}

fn y_label(figure: &Figure) -> Vec<String> {
    let lines = wrap(&figure.y_label, 40).into_iter();
    lines.map(|line| fit(&line, HEIGHT + 24.0)).collect()
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let ends = values.map(|value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn x_axis(figure: &Figure) -> XAxis {
    let numbers: Option<Vec<f64>> = figure.points().map(|point| point.x.number()).collect();
    let numbers = numbers.filter(|_| matches!(figure.kind, PlotKind::Lines | PlotKind::Bands));
    let Some(mut numbers) = numbers else {
        let mut places = BTreeMap::new();
        for point in figure.points() {
            let next = places.len();
            places.entry(point.x.label()).or_insert(next);
        }
        return XAxis::Categories(places);
    };
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    let (low, high) = extent(numbers.iter().copied()).unwrap_or((0.0, 1.0));
    let mut scale = match figure.log_x && low > 0.0 {
        true => Scale::log(low, high),
        false if low > 0.0 && low < high / 4.0 => Scale::linear(0.0, high, 7.0),
        false => Scale::linear(low, high, 7.0),
    };
    // A few settings are best marked where they are.
    let apart = |pair: &[f64]| scale.share(pair[1]) - scale.share(pair[0]) > 0.08;
    if numbers.len() > 1 && numbers.windows(2).all(apart) {
        (scale.low, scale.high, scale.ticks) = (low, high, numbers);
    }
    XAxis::Numbers(scale)
}

fn y_axis(figure: &Figure) -> Scale {
    let means = || figure.points().map(|point| point.estimate.mean);
    if figure.kind == PlotKind::Stacked {
        let mut totals: BTreeMap<String, f64> = BTreeMap::new();
        for point in figure.points() {
            *totals.entry(point.x.label()).or_default() += point.estimate.mean.max(0.0);
        }
        // Rounded shares may add up to a little over the whole.
        return Scale::linear(0.0, totals.into_values().fold(0.0, f64::max) * 0.995, 5.0);
    }
    let (least, most) = extent(means()).unwrap_or((0.0, 1.0));
    let ends = figure.points().filter_map(|p| p.estimate.interval());
    let (low, high) = match figure.y_range {
        Some(range) => range,
        None => extent(ends.flat_map(|(low, high)| [low, high])).unwrap_or((least, most)),
    };
    // A single wide stretch of a band must not flatten every line.
    let high = match figure.kind {
        PlotKind::Bands if figure.y_range.is_none() && least >= 0.0 && most > 0.0 => {
            high.min(1.5 * most)
        }
        _ => high,
    };
    let wanted = figure.y_includes.unwrap_or(least);
    let (low, high) = (low.min(least).min(wanted), high.max(most).max(wanted));
    if figure.log_y && least > 0.0 && !figure.is_signed {
        // The shortest bar needs some length.
        let floor = least
            * if figure.kind == PlotKind::Bars {
                0.7
            } else {
                1.0
            };
        return Scale::log(low.max(least / 10.0).min(floor), high);
    }
    let is_free = figure.y_range.is_none() && !figure.is_signed;
    match figure.kind {
        PlotKind::Bars if least >= 0.0 && !figure.is_signed => Scale::linear(0.0, high, 6.0),
        PlotKind::Bars => Scale::linear(low.min(0.0), high.max(0.0), 6.0),
        _ if is_free && least >= 0.0 && low < high / 2.0 => Scale::linear(0.0, high, 6.0),
        _ => Scale::linear(low, high, 6.0),
    }
}
