//! The three curves that upstream NetCodNDN plotted before the paper, and the settings that come
//! nearest to them. scenarios/sweeps/popnetcod-upstream.toml is the search, on another seed.

use netcod_input::Result;
use netcod_report::{Claim, Page, Table, number};

use crate::Context;
use crate::reproduce::options::Options;
use crate::reproduce::upstream::measures::{SOURCE_PACKETS, TOP_SHARE};
use crate::reproduce::upstream::published::{self, Draft};
use crate::reproduce::upstream::{curves, two_tier};
use crate::reproduce::variants::{Variant, VariantRuns};

/// A name, its settings, and the curve that they are fitted to.
fn lines() -> [(&'static str, Variant, Option<&'static Draft>); 4] {
    let popularity = two_tier("popnetcod")
        .with("policies.popnetcod.tau", "3s")
        .with("policies.popnetcod.asking_face", true);
    let by_chance = two_tier("bernoulli-lru").with("policies.bernoulli.probability", 0.75);
    [
        (
            "PopNetCod, fitted",
            popularity,
            Some(&published::POPULARITY),
        ),
        ("LRU that admits 75%", by_chance, Some(&published::LRU)),
        ("LCE+LRU", two_tier("lce-lru"), None),
        (
            "LCE-NoLimit",
            two_tier("lce-nolimit"),
            Some(&published::NO_LIMIT),
        ),
    ]
}

pub fn add(page: &mut Page, options: &Options, context: Context) -> Result<()> {
    let lines = lines();
    let variants = lines.iter().map(|line| line.1.clone());
    let runs = VariantRuns::run("drafts", variants, options, context)?;
    let results = lines.iter().map(|line| runs.results(&line.1));
    let results = results.collect::<Result<Vec<_>>>()?;

    page.heading("As upstream ran it");
    page.paragraph(
        "Under the profile upstream, with the rate-and-buffer logic and 12,500 packets. Upstream's curves are \
         from Jonnahtan Saltarin's repository jonnahtan/NetCodNDN-scenarios, commit fd7ba91, which records no \
         capacity. PopNetCod fills free room, and was fitted to its popularity curve with τ = 3 s and \
         asking_face. The chance of 75% was fitted to its LRU curve.",
    );
    let mut table = Table::new(
        "",
        [
            "policy",
            "source packets",
            "upstream's",
            "1080p share",
            "upstream's",
        ],
    );
    for ((name, _, draft), runs) in lines.iter().zip(&results) {
        let theirs =
            |value: fn(&Draft) -> f64| draft.map(value).map(number::show).unwrap_or_default();
        table.row([
            name.to_string(),
            SOURCE_PACKETS.sample(runs).to_string(),
            theirs(|draft| draft.source_packets),
            TOP_SHARE.sample(runs).to_string(),
            theirs(|draft| draft.share_1080p),
        ]);
    }
    page.table(table);

    let with = |curve: fn(&Draft) -> &published::Curve| -> Vec<curves::Line> {
        let all = lines.iter().zip(&results);
        all.map(|(line, runs)| (line.0, &runs[..], line.2.map(curve)))
            .collect()
    };
    page.figure(curves::SOURCE_LOAD.figure("drafts", &with(|draft| &draft.source_by_second)));
    page.figure(curves::TOP_SHARE.figure("drafts", &with(|draft| &draft.share_by_segment)));

    let fitted = TOP_SHARE.sample(&results[0]);
    for ((name, ..), runs) in lines.iter().zip(&results).skip(1).take(2) {
        let says =
            format!("As upstream ran it, PopNetCod delivers a larger share in 1080p than {name}");
        page.claim(Claim::exceeds(says, &fitted, &TOP_SHARE.sample(runs)));
    }
    Ok(())
}
