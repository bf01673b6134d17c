//! On a shared medium, one combination repairs different losses at many receivers.

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series};

use super::{CODED, System, UNCODED};
use crate::Context;
use crate::reproduce::options::Options;
use crate::reproduce::variants::{Variant, VariantRuns};

const RECEIVERS: [u32; 5] = [1, 2, 5, 10, 20];
const LOSS: f64 = 0.1;
const PACKETS: u32 = 10_000;
/// What coding may need, as a multiple of the floor.
const NEAR: f64 = 1.25;

fn variant(receivers: u32, (.., forwarding): System) -> Variant {
    let clients: String = (1..=receivers)
        .map(|number| format!("Client{number}\n"))
        .collect();
    Variant::of("medium")
        .with("forwarding", forwarding)
        .with("workload.file_packets", PACKETS)
        .with("topology.text", format!("router\nSource\n{clients}link\n"))
}

/// The mean of the transmissions until each receiver has had one plain packet.
fn uncoded_floor(receivers: u32) -> f64 {
    let some_lack_it = |sent: i32| 1.0 - (1.0 - LOSS.powi(sent)).powi(receivers as i32);
    (0..32).map(some_lack_it).sum()
}

pub fn add(page: &mut Page, options: &Options, context: Context) -> Result<()> {
    let variants = RECEIVERS
        .into_iter()
        .flat_map(|receivers| [CODED, UNCODED].map(|system| variant(receivers, system)));
    let runs = VariantRuns::run("medium", variants, options, context)?;
    let sent = |receivers, system| -> Sample {
        runs.sample(&variant(receivers, system), |summary| {
            summary.source_packets as f64 / f64::from(PACKETS)
        })
    };
    let floor = 1.0 / (1.0 - LOSS);
    let measured = [CODED, UNCODED].map(|system| {
        Series::new(
            system.0,
            RECEIVERS.map(|count| (f64::from(count), sent(count, system))),
        )
    });
    let floors = [
        Series::new(
            "coded floor",
            RECEIVERS.map(|count| (f64::from(count), floor)),
        )
        .published()
        .like(CODED.0),
        Series::new(
            "uncoded floor",
            RECEIVERS.map(|count| (f64::from(count), uncoded_floor(count))),
        )
        .published()
        .like(UNCODED.0),
    ];
    let figure = Figure::new(
        "coding-gain-medium",
        "One medium, whose receivers each miss 10%",
        PlotKind::Lines,
    );
    page.figure(
        figure
            .axes("Receivers", "Transmissions for each packet")
            .series(measured.into_iter().chain(floors)),
    );
    page.claim(Claim::compare(
        format!("With 10 receivers on a medium, coding needs at most {NEAR} times the floor of 1 ÷ 0.9 transmissions"),
        &sent(10, CODED),
        &(NEAR * floor).into(),
        ..=0.0,
    ));
    page.claim(Claim::within(
        "There, plain NDN needs what the formula gives, within 5%",
        &sent(10, UNCODED),
        uncoded_floor(10),
        5.0,
    ));
    Ok(())
}

#[test]
fn the_uncoded_floor_is_the_mean_of_the_greatest_of_geometric_counts() {
    assert!((uncoded_floor(1) - 1.0 / 0.9).abs() < 1e-12);
    // Twice the mean, less the mean of the lesser.
    assert!((uncoded_floor(2) - (2.0 / 0.9 - 1.0 / 0.99)).abs() < 1e-12);
}
