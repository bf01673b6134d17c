//! Our results under the profile `upstream`, beside those of upstream NetCodNDN.

mod contributions;
pub(super) mod curves;
pub(super) mod measures;
pub(super) mod published;
mod rates;

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, Sample, Table, number};

use self::curves::Quantity;
use self::measures::{Measure, Tolerance};
use self::published::{CODED, Curve, HEADLINE_RATE, NO_LIMIT, System, UNCODED};
use super::options::Options;
use super::variants::{Variant, VariantRuns};
use crate::Context;

/// An experiment of which upstream gives every setting but the window.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setup {
    Coded,
    Uncoded,
    TwoTier,
}

impl Setup {
    const ALL: [Self; 3] = [Self::Coded, Self::Uncoded, Self::TwoTier];

    fn name(self) -> &'static str {
        match self {
            Self::Coded => "journal, coded",
            Self::Uncoded => "journal, uncoded",
            Self::TwoTier => "two-tier, lce-nolimit",
        }
    }

    fn variant(self) -> Variant {
        match self {
            Self::Coded => journal(&CODED, HEADLINE_RATE),
            Self::Uncoded => journal(&UNCODED, HEADLINE_RATE),
            Self::TwoTier => two_tier("lce-nolimit"),
        }
    }

    /// Each figure with upstream's value.
    fn targets(self) -> Vec<(Measure, f64)> {
        use measures::{CORE_HITS, EDGE_HITS, GOODPUT, SOURCE_PACKETS, TOP_SHARE};
        let of_journal = |system: &System| {
            vec![
                (SOURCE_PACKETS, system.source_packets),
                (GOODPUT, system.goodput_mbps),
                (EDGE_HITS, system.hit_rate_edge),
                (CORE_HITS, system.hit_rate_core),
                (TOP_SHARE, system.share_1080p),
            ]
        };
        match self {
            Self::Coded => of_journal(&CODED),
            Self::Uncoded => of_journal(&UNCODED),
            Self::TwoTier => vec![
                (SOURCE_PACKETS, NO_LIMIT.source_packets),
                (TOP_SHARE, NO_LIMIT.share_1080p),
            ],
        }
    }
}

fn as_upstream(scenario: &'static str) -> Variant {
    Variant::of(scenario)
        .with("profile", "upstream")
        .with("output.segments", true)
}

fn journal(system: &System, rate: f64) -> Variant {
    as_upstream("journal")
        .with("forwarding", system.forwarding)
        .with("links.router_rate", format!("{rate}Mbps"))
}

/// Upstream's five-video scenario program uses the rate-and-buffer logic.
pub(super) fn two_tier(policy: &str) -> Variant {
    as_upstream("two-tier")
        .with("policy", policy)
        .with("player.adaptation", "rate-and-buffer")
}

pub fn run(options: &Options, context: Context) -> Result<Page> {
    let variants = Setup::ALL.map(Setup::variant);
    let headline = VariantRuns::run("upstream", variants, options, context)?;
    let fewer = options.with_fewer_seeds();

    let mut page = Page::new("netcod beside upstream NetCodNDN");
    let network = |file: &Option<String>| match file {
        Some(_) => "the given topology",
        None => "generated topologies",
    };
    page.paragraph(format!(
        "Under the profile upstream, over {}: journal on {}, and two-tier on {}. Upstream's values were \
         read from the plots in Jonnahtan Saltarin's repository jonnahtan/NetCodNDN-scenarios, commit \
         fd7ba91, and each is from one run. The Interest windows were chosen to fit them. Intervals are 95%.",
        options.seeds_in_words(),
        network(&options.journal_topology),
        network(&options.topology),
    ));
    compare(&mut page, &headline)?;

    page.heading("Over time, and by segment");
    for figure in overlays(&headline)? {
        page.figure(figure);
    }

    page.heading("By the rate of the links between routers");
    page.paragraph(format!(
        "Rates other than {HEADLINE_RATE} Mbit/s are over {}.",
        fewer.seeds_in_words()
    ));
    rates::add(&mut page, &headline, &fewer, context)?;

    page.heading("What each key of the profile contributes");
    page.paragraph("A run without a key has that key as under the profile paper.");
    for table in contributions::tables(&headline, &fewer, context)? {
        page.table(table);
    }
    Ok(page)
}

/// Adds the table of headline values, and a claim for each.
fn compare(page: &mut Page, runs: &VariantRuns) -> Result<()> {
    let mut table = Table::new("", ["value", "ours", "upstream", "difference"]);
    for setup in Setup::ALL {
        let results = runs.results(&setup.variant())?;
        for (measure, published) in setup.targets() {
            let what = format!("{}: {}", setup.name(), measure.name);
            let ours = measure.sample(&results);
            let (difference, claim) = judge(&what, &ours, published, measure.tolerance);
            table.row([what, ours.to_string(), number::show(published), difference]);
            page.claim(claim);
        }
    }
    page.table(table);
    Ok(())
}

/// The difference from a published value, and whether it is small enough.
fn judge(what: &str, ours: &Sample, published: f64, tolerance: Tolerance) -> (String, Claim) {
    match tolerance {
        Tolerance::Percent(most) => {
            let says = format!("{what}: within {most}% of upstream");
            let off = ours.map(|value| 100.0 * (value / published - 1.0));
            let claim = Claim::within(says, ours, published, most);
            (format!("{off}%"), claim)
        }
        Tolerance::Absolute(most) => {
            let says = format!("{what}: within {most} of upstream");
            let claim = Claim::compare(says, ours, &published.into(), -most..=most);
            (ours.map(|value| value - published).to_string(), claim)
        }
    }
}

fn overlays(runs: &VariantRuns) -> Result<Vec<Figure>> {
    let [coded, uncoded, two_tier] = Setup::ALL.map(|setup| runs.results(&setup.variant()));
    let (coded, uncoded, two_tier) = (coded?, uncoded?, two_tier?);
    let of_journal = |quantity: Quantity, curve: fn(&System) -> &Curve| {
        let lines = [(&CODED, &coded), (&UNCODED, &uncoded)]
            .map(|(system, runs)| (system.forwarding, &runs[..], Some(curve(system))));
        quantity.figure("journal", &lines)
    };
    let of_two_tier = |quantity: Quantity, curve| {
        quantity.figure("two-tier", &[("lce-nolimit", &two_tier, Some(curve))])
    };
    Ok(vec![
        of_journal(curves::EDGE_HITS, |system| &system.edge_by_second),
        of_journal(curves::CORE_HITS, |system| &system.core_by_second),
        of_journal(curves::SOURCE_LOAD, |system| &system.source_by_second),
        of_journal(curves::GOODPUT, |system| &system.goodput_by_segment),
        of_journal(curves::TOP_SHARE, |system| &system.share_by_segment),
        of_two_tier(curves::SOURCE_LOAD, &NO_LIMIT.source_by_second),
        of_two_tier(curves::TOP_SHARE, &NO_LIMIT.share_by_segment),
    ])
}
