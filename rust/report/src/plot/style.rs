//! How series are told apart: by colour, and without it.

use netcod_input::svg::Svg;

use crate::{Figure, PlotKind};

/// Okabe and Ito's colours, which people with any common colour blindness can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9",
];
const DASHES: [&str; 5] = ["none", "8 4", "9 3 2 3", "4 3", "14 4"];
const DOTS: &str = "1.5 3";
/// Outlines around the origin. Their number shares no factor with that of the colours or dashes.
const MARKERS: [&str; 6] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "m-3.6-3.6h7.2v7.2h-7.2z",
    "m0-5l4.7 8.2h-9.4z",
    "m0-5l5 5-5 5-5-5z",
    "m0 5l4.7-8.2h-9.4z",
    "m-1.5-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z",
];
/// Strokes in a tile of 7 by 7.
const HATCHES: [&str; 6] = [
    "",
    "M-1 1l2-2M0 7l7-7M6 8l2-2",
    "M2.5 3.5h2",
    "M-1 6l2 2M0 0l7 7M6-1l2 2",
    "M0 3.5h7",
    "M0 7l7-7M0 0l7 7",
];
/// Stops of a ramp from light to dark, whose order survives grey print.
const RAMP: [[f64; 3]; 4] = [
    [255.0, 243.0, 190.0],
    [125.0, 200.0, 180.0],
    [40.0, 130.0, 185.0],
    [20.0, 40.0, 105.0],
];

/// The colour of a share from 0 to 1.
pub fn ramp(share: f64) -> String {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let (from, to) = (RAMP[stop], RAMP[stop + 1]);
    let [r, g, b] =
        [0, 1, 2].map(|c| (from[c] + (to[c] - from[c]) * (place - stop as f64)).round() as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}

pub struct SeriesStyle {
    colour: String,
    is_light: bool,
    is_hollow: bool,
    dash: &'static str,
    marker: &'static str,
    hatch: &'static str,
    /// Unique in a page, whose figures share one space of ids.
    id: String,
}

impl SeriesStyle {
    /// One for each of the figure's series.
    pub fn all(figure: &Figure) -> Vec<Self> {
        let leaders = figure.series.iter().filter(|series| series.like.is_none());
        let mut names: Vec<&str> = leaders.map(|series| series.name.as_str()).collect();
        let last = figure.series.len().saturating_sub(1).max(1);
        let styles = figure.series.iter().enumerate().map(|(place, series)| {
            let name = series.like.as_deref().unwrap_or(&series.name);
            let known = names.iter().position(|&other| other == name);
            let index = known.unwrap_or_else(|| {
                names.push(name);
                names.len() - 1
            });
            let depth = (figure.kind == PlotKind::Stacked).then(|| place as f64 / last as f64);
            let is_hollow = depth.is_none() && (series.is_published || series.like.is_some());
            Self {
                colour: depth.map_or(COLOURS[index % COLOURS.len()].into(), |d| ramp(0.9 * d)),
                is_light: depth.is_some_and(|depth| depth < 0.6),
                is_hollow,
                dash: match is_hollow {
                    true => DOTS,
                    false => DASHES[index % DASHES.len()],
                },
                marker: MARKERS[index % MARKERS.len()],
                hatch: HATCHES[index % HATCHES.len()],
                id: format!("hatch_{}_{place}", figure.slug),
            }
        });
        styles.collect()
    }

    pub fn colour(&self) -> &str {
        &self.colour
    }

    fn fill(&self) -> &str {
        if self.is_hollow { "#fff" } else { &self.colour }
    }

    pub fn line(&self, svg: &mut Svg, path: &str) {
        let (colour, dash) = (&self.colour, self.dash);
        svg.add(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.8" stroke-linejoin="round" stroke-dasharray="{dash}"/>"#
        ));
    }

    pub fn marker(&self, svg: &mut Svg, (x, y): (f64, f64), tip: &str) {
        let (marker, fill, colour) = (self.marker, self.fill(), &self.colour);
        svg.path(
            format_args!(
                r#"d="M{x:.1} {y:.1}{marker}" fill="{fill}" stroke="{colour}" stroke-width="1.3""#
            ),
            tip,
        );
    }

    /// Must come before the first [`Self::bar`].
    pub fn define_hatch(&self, svg: &mut Svg) {
        let (id, fill, hatch) = (&self.id, self.fill(), self.hatch);
        let ink = match (self.is_hollow, self.is_light) {
            (true, _) => &self.colour,
            (false, true) => "#33414d",
            (false, false) => "#fff",
        };
        svg.add(format_args!(
            r#"<defs><pattern id="{id}" width="7" height="7" patternUnits="userSpaceOnUse"><rect width="7" height="7" fill="{fill}"/><path d="M0 0{hatch}" fill="none" stroke="{ink}" stroke-width="0.9"/></pattern></defs>"#
        ));
    }

    pub fn bar(&self, svg: &mut Svg, (x, width): (f64, f64), (from, to): (f64, f64), tip: &str) {
        let (outline, weight) = match self.is_hollow {
            true => (self.colour.as_str(), 1.3),
            false => ("#222", (width / 12.0).min(0.7)),
        };
        let id = &self.id;
        svg.path(
            format_args!(
                r#"d="M{x:.2} {from:.2}V{to:.2}h{width:.2}V{from:.2}z" fill="url(#{id})" stroke="{outline}" stroke-width="{weight:.2}""#
            ),
            tip,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ramp_darkens_all_the_way() {
        let grey = |step: u8| {
            let colour = u32::from_str_radix(&ramp(f64::from(step) / 20.0)[1..], 16).unwrap();
            let [_, r, g, b] = colour.to_be_bytes().map(f64::from);
            0.2126 * r + 0.7152 * g + 0.0722 * b
        };
        assert!((0..20).all(|step| grey(step) > grey(step + 1) + 5.0));
    }
}
