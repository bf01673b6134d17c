//! The 1080p share on `journal`, as the links between routers get faster.

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, PlotKind, Series};

use super::journal;
use super::measures::TOP;
use super::published::{CODED, HEADLINE_RATE, RATES, System, UNCODED};
use crate::Context;
use crate::reproduce::options::Options;
use crate::reproduce::variants::{VariantRuns, share};

const SYSTEMS: [&System; 2] = [&CODED, &UNCODED];
/// How near to a published share counts as agreement.
const TOLERANCE: f64 = 0.1;

/// Runs the rates that `headline` lacks, and adds the figure and its claims.
pub fn add(
    page: &mut Page,
    headline: &VariantRuns,
    options: &Options,
    context: Context,
) -> Result<()> {
    let others = RATES.into_iter().filter(|&rate| rate != HEADLINE_RATE);
    let variants = others.flat_map(|rate| SYSTEMS.map(|system| journal(system, rate)));
    let others = VariantRuns::run("rates", variants, options, context)?;
    let ours = |system, rate| {
        let runs = match rate == HEADLINE_RATE {
            true => headline,
            false => &others,
        };
        runs.sample(&journal(system, rate), share(TOP))
    };

    let series = SYSTEMS.into_iter().flat_map(|system| {
        let name = system.forwarding;
        let measured = RATES.map(|rate| (rate, ours(system, rate).map(|share| 100.0 * share)));
        let published = system.share_by_rate.map(|share| 100.0 * share);
        let published = RATES.into_iter().zip(published);
        let published = Series::new(format!("{name}, upstream"), published);
        [
            Series::new(name, measured),
            published.published().like(name),
        ]
    });
    let title = "journal: segments delivered in 1080p";
    let figure = Figure::new("share-1080p", title, PlotKind::Lines).axes(
        "Rate of the links between routers (Mbit/s)",
        "Segments in 1080p (%)",
    );
    page.figure(figure.series(series));

    for system in SYSTEMS {
        let at = |(rate, published): (f64, f64)| {
            let (label, range) = (format!("at {rate} Mbit/s"), -TOLERANCE..=TOLERANCE);
            Claim::compare(label, &ours(system, rate), &published.into(), range)
        };
        let says = format!(
            "journal, {}: the 1080p share is within {TOLERANCE} of upstream's at each router rate",
            system.forwarding
        );
        let parts = RATES.into_iter().zip(system.share_by_rate).map(at);
        page.claim(Claim::all(says, parts));
    }
    page.claim(Claim::exceeds(
        format!("journal: at {HEADLINE_RATE} Mbit/s, coding delivers a larger share in 1080p than plain NDN"),
        &ours(&CODED, HEADLINE_RATE),
        &ours(&UNCODED, HEADLINE_RATE),
    ));
    Ok(())
}
