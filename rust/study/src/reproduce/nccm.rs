//! Figures 5 to 13 of the NCCM paper (Wang et al., 2016). They come from the planner alone.

use std::ops::Bound;

use netcod_input::{Error, Result};
use netcod_plan::{Method, experiments};
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series, Verdict};

use super::options::Options;
use crate::Context;

pub fn run(options: &Options, context: Context) -> Result<Page> {
    if !options.settings.is_empty()
        || options.topology.is_some()
        || options.journal_topology.is_some()
    {
        return Err(
            Error::new("the nccm experiments take no scenario keys and no topology")
                .help("netcod plan --generate makes instances with other parameters"),
        );
    }
    let seeds = u32::try_from(options.seeds).map_err(Error::new)?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.jobs)
        .build()
        .map_err(Error::failure)?;
    let count = context
        .frontend
        .counter("", experiments::instance_count(seeds), "instances");
    let results = pool.install(|| experiments::run(seeds, &*count))?;
    drop(count);

    let mut page = Page::new("NCCM: minimum-cost cache management with network coding");
    page.paragraph(format!(
        "Figures 5 to 13 of Wang, Ren, Lu, Wang, Liu and Westphal (2016), with a Waxman instance for \
         each seed from 1 to {seeds}. nccm-paper is their algorithm as published, and the claims are \
         judged on it. nccm adds a repair step."
    ));
    page.paragraph(
        "Every method here, no-cache too, routes by the cheapest coded multicast, so the figures show \
         what placement alone is worth. The paper's baselines use no coding, and are weaker for it. \
         The run times of Figure 13 are wall times on this machine.",
    );
    for panel in &results.figures {
        page.figure(figure(panel));
    }
    for stated in &results.claims {
        page.claim(claim(stated));
    }
    Ok(page)
}

fn sample(values: &[f64]) -> Sample {
    (1..).zip(values.iter().copied()).collect()
}

fn figure(panel: &experiments::Figure) -> Figure {
    let series = panel.series.iter().map(|series| {
        let name = if series.method == Method::Lp {
            "lower bound"
        } else {
            series.method.name()
        };
        Series::new(
            name,
            series
                .points
                .iter()
                .map(|point| (point.x, sample(&point.values))),
        )
    });
    let kind = if panel.series.len() == 1 {
        PlotKind::Bands
    } else {
        PlotKind::Lines
    };
    Figure::new(
        format!("figure-{}", panel.number),
        format!("Figure {}: {}", panel.number, panel.title),
        kind,
    )
    .axes(panel.x_label, panel.y_label)
    .series(series)
}

fn claim(stated: &experiments::Claim) -> Claim {
    let verdict =
        |margin: &Vec<f64>| Verdict::of(&sample(margin), (Bound::Excluded(0.0), Bound::Unbounded));
    Claim {
        says: format!("{}: {}", stated.source, stated.paper),
        measured: stated.measured.clone(),
        verdict: stated
            .margins
            .iter()
            .map(verdict)
            .max()
            .unwrap_or(Verdict::Inconclusive),
    }
}
