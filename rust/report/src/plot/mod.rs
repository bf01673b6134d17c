//! Draws a figure as SVG, sized for one column of a paper.
//!
//! The plotters crate is not used because it cannot hatch a bar, which grey print needs.

mod font;
mod frame;
mod scale;
mod style;

use std::collections::BTreeMap;

use netcod_input::svg::{Root, Svg};

use self::font::{FONT, fit, width};
use self::frame::{Frame, WIDTH};
use self::style::SeriesStyle;
pub(super) use self::style::ramp;
use super::figure::Point;
use super::{Figure, PlotKind, Series};

const LEGEND_ROW: f64 = 19.0;
/// The room for a legend's sample of a line or bar.
const KEY: f64 = 36.0;
/// A line of more points carries only about this many markers.
const MARKERS: usize = 8;

/// One `svg` element, with no script or style sheet.
pub(super) fn draw(figure: &Figure) -> String {
    let (mut svg, styles) = (Svg::default(), SeriesStyle::all(figure));
    if has_bars(figure) {
        styles.iter().for_each(|style| style.define_hatch(&mut svg));
    }
    let top = legend(&mut svg, figure, &styles);
    let frame = Frame::new(figure, top);
    let height = frame.draw(&mut svg, figure);
    match figure.kind {
        PlotKind::Lines | PlotKind::Bands => lines(&mut svg, &frame, figure, &styles),
        PlotKind::Bars => bars(&mut svg, &frame, figure, &styles),
        PlotKind::Stacked => stacks(&mut svg, &frame, figure, &styles),
    }
    finish(svg, (WIDTH, height), &figure.title)
}

/// Makes a picture of `svg`, in the font and colours of all plots.
pub(super) fn finish(svg: Svg, size: (f64, f64), title: &str) -> String {
    svg.finish(Root {
        size,
        shrinks_to_fit: false,
        label: title,
        inherited: &format!(
            r##"font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{FONT}" fill="#1a1a1a""##
        ),
        background: "#fff",
    })
}

fn has_bars(figure: &Figure) -> bool {
    matches!(figure.kind, PlotKind::Bars | PlotKind::Stacked)
}

/// Draws the legend above the axes, where it can cover no data, and gives the y at which it ends.
fn legend(svg: &mut Svg, figure: &Figure, styles: &[SeriesStyle]) -> f64 {
    const GAP: f64 = 14.0;
    let shown = figure.series.iter().zip(styles);
    let entries: Vec<(String, &SeriesStyle)> = shown
        .filter(|(series, _)| !series.points.is_empty() && !series.name.is_empty())
        .map(|(series, style)| (fit(&series.name, WIDTH - KEY - 2.0 * GAP), style))
        .collect();
    let column_widths = |columns: usize| {
        let mut widths = vec![0.0_f64; columns];
        for (place, (name, _)) in entries.iter().enumerate() {
            widths[place % columns] = widths[place % columns].max(KEY + width(name) + GAP);
        }
        widths
    };
    let fits = |&columns: &usize| column_widths(columns).iter().sum::<f64>() <= WIDTH;
    let most = (1..=entries.len().min(8)).rfind(fits).unwrap_or(1);
    let rows = entries.len().div_ceil(most);
    let widths = column_widths(entries.len().div_ceil(rows.max(1)).max(1));
    let widths = match widths.iter().sum::<f64>() <= WIDTH {
        true => widths,
        false => column_widths(most),
    };
    let spare = WIDTH - widths.iter().sum::<f64>() + GAP;
    let start = (spare / 2.0 + 24.0).min(spare - GAP / 2.0);
    for (place, (name, style)) in entries.iter().enumerate() {
        let x = start + widths[..place % widths.len()].iter().sum::<f64>();
        let y = 13.0 + (place / widths.len()) as f64 * LEGEND_ROW;
        if has_bars(figure) {
            style.bar(svg, (x + 8.0, 22.0), (y - 6.5, y + 6.5), "");
        } else {
            style.line(svg, &format!("M{x:.1} {y:.1}h30"));
            style.marker(svg, (x + 15.0, y), "");
        }
        svg.text((x + KEY, y + 4.5), "start", name);
    }
    16.0 + rows as f64 * LEGEND_ROW
}

fn tip(series: &Series, point: &Point) -> String {
    let place = format!("{}: {}", point.x.label(), point.estimate);
    match series.name.as_str() {
        "" => place,
        name => format!("{name}, {place}"),
    }
}

/// An end that lies beyond the axis has no cap.
fn error_bar(svg: &mut Svg, frame: &Frame, x: f64, point: &Point, colour: &str) {
    let Some((low, high)) = point.estimate.interval() else {
        return;
    };
    let mut path = format!("M{x:.1} {:.1}V{:.1}", frame.y(low), frame.y(high));
    for end in [low, high].into_iter().filter(|&end| frame.holds(end)) {
        path += &format!("M{:.1} {:.1}h7", x - 3.5, frame.y(end));
    }
    svg.stroke(path, colour, 1.1);
}

fn path(places: impl Iterator<Item = (f64, f64)>) -> String {
    let places: Vec<_> = places.map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    format!("M{}", places.join("L"))
}

fn lines(svg: &mut Svg, frame: &Frame, figure: &Figure, styles: &[SeriesStyle]) {
    // Error bars at one x would hide each other, so each series that has them stands a little aside.
    let has_bars = |series: &&Series| {
        figure.kind == PlotKind::Lines && series.points.iter().any(|p| p.estimate.margin.is_some())
    };
    let count = figure.series.iter().filter(has_bars).count() as f64;
    for (index, (series, style)) in figure.series.iter().zip(styles).enumerate() {
        let place = figure.series[..index].iter().filter(has_bars).count() as f64;
        let aside = match has_bars(&series) {
            true => (place - (count - 1.0) / 2.0) * (14.0 / count).min(4.0),
            false => 0.0,
        };
        let mut points: Vec<_> = series
            .points
            .iter()
            .map(|p| (frame.x(&p.x) + aside, p))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if points.is_empty() {
            continue;
        }
        let is_banded = figure.kind == PlotKind::Bands && points.len() > 1;
        if is_banded {
            band(svg, frame, &points, style);
        }
        let means = points.iter().map(|(x, p)| (*x, frame.y(p.estimate.mean)));
        style.line(svg, &path(means));
        let stride = match is_banded {
            true => points.len().div_ceil(MARKERS),
            false => 1,
        };
        // Each series starts its markers elsewhere, so that lines that coincide all show.
        let first = stride * index / styles.len();
        for &(x, point) in points.iter().skip(first).step_by(stride) {
            if !is_banded {
                error_bar(svg, frame, x, point, style.colour());
            }
            style.marker(svg, (x, frame.y(point.estimate.mean)), &tip(series, point));
        }
    }
}

fn band(svg: &mut Svg, frame: &Frame, points: &[(f64, &Point)], style: &SeriesStyle) {
    let has_interval = |point: &Point| point.estimate.margin.is_some();
    for stretch in points.split(|(_, point)| !has_interval(point)) {
        let ends = || {
            let points = stretch.iter();
            points.filter_map(|(x, point)| Some((*x, point.estimate.interval()?)))
        };
        let lower = ends().map(|(x, (low, _))| (x, frame.y(low)));
        let upper = ends().rev().map(|(x, (_, high))| (x, frame.y(high)));
        if !stretch.is_empty() {
            let (outline, colour) = (path(lower.chain(upper)), style.colour());
            svg.path(
                format_args!(r#"d="{outline}z" fill="{colour}" fill-opacity="0.16""#),
                "",
            );
        }
    }
}

fn bars(svg: &mut Svg, frame: &Frame, figure: &Figure, styles: &[SeriesStyle]) {
    let count = styles.len() as f64;
    let pitch = (0.8 * frame.slot() / count).min(56.0);
    for (index, (series, style)) in figure.series.iter().zip(styles).enumerate() {
        for point in &series.points {
            let middle = frame.x(&point.x) + (index as f64 + 0.5 - count / 2.0) * pitch;
            let ends = (frame.y(0.0), frame.y(point.estimate.mean));
            let across = (middle - 0.45 * pitch, 0.9 * pitch);
            style.bar(svg, across, ends, &tip(series, point));
            error_bar(svg, frame, middle, point, "#000");
        }
    }
}

fn stacks(svg: &mut Svg, frame: &Frame, figure: &Figure, styles: &[SeriesStyle]) {
    let width = (0.72 * frame.slot()).min(84.0);
    let mut heights: BTreeMap<String, f64> = BTreeMap::new();
    for (series, style) in figure.series.iter().zip(styles) {
        for point in series.points.iter().filter(|p| p.estimate.mean > 0.0) {
            let height = heights.entry(point.x.label()).or_default();
            let ends = (frame.y(*height), frame.y(*height + point.estimate.mean));
            *height += point.estimate.mean;
            let across = (frame.x(&point.x) - width / 2.0, width);
            style.bar(svg, across, ends, &tip(series, point));
        }
    }
}
