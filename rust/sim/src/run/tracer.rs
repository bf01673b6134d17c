//! Writes a run's rate, cache, DASH and transport traces as it goes.

use std::io::{self, Write};

use netcod_core::Time;
use netcod_core::apps::Playback;
use netcod_input::Result;
use netcod_input::output::{ResultDir, ResultFile};

use super::RunNode;
use super::tally::Flight;
use super::traffic::Traffic;
use crate::traces::{
    CACHE_HEADER, DASH_HEADER, Dialect, RATE_HEADER, TRANSPORT_HEADER, cell, dash_row_in,
};

/// The weight of the newest second in L3RateTracer's moving averages.
const ALPHA: f64 = 0.8;

#[derive(Clone, Copy, Default)]
struct Rate {
    before: Traffic,
    packets: f64,
    kilobytes: f64,
}

pub(super) struct Tracer {
    dialect: Dialect,
    rate: ResultFile,
    cache: ResultFile,
    dash: ResultFile,
    transport: ResultFile,
    /// By node, face and kind of traffic.
    rates: Vec<Vec<[Rate; 6]>>,
}

impl Tracer {
    pub fn new(out: &ResultDir, nodes: &[RunNode], dialect: Dialect) -> Result<Self> {
        let open = |name: &str, header: &str| {
            let mut file = out.file(name)?;
            writeln!(file, "{header}")
                .map_err(|error| netcod_input::Error::io("write", name, error))?;
            Ok::<_, netcod_input::Error>(file)
        };
        Ok(Self {
            dialect,
            rate: open("rate-trace.txt", RATE_HEADER)?,
            cache: open("cs-trace.txt", CACHE_HEADER)?,
            dash: open("dash-trace.txt", DASH_HEADER)?,
            transport: open("transport-trace.txt", TRANSPORT_HEADER)?,
            rates: nodes
                .iter()
                .map(|run_node| vec![Default::default(); run_node.faces.len()])
                .collect(),
        })
    }

    pub fn played(&mut self, now: Time, node: &str, playback: &Playback) -> io::Result<()> {
        writeln!(
            self.dash,
            "{}",
            dash_row_in(self.dialect, now, node, playback)
        )
    }

    /// Writes the rows for the `period` that ends at `now`.
    pub fn sample(&mut self, now: Time, period: Time, nodes: &[RunNode]) -> io::Result<()> {
        let (time, period) = (now.as_secs_f64(), period.as_secs_f64());
        for (run_node, rates) in nodes.iter().zip(&mut self.rates) {
            let node = cell(&run_node.name);
            let mut flight = Flight::default();
            flight.add(&run_node.node.client_totals(), &run_node.sampled_clients);
            if flight.window().is_some() || flight.repeats > 0 {
                let means = [flight.window(), flight.round_trip()];
                let [window, round_trip] =
                    means.map(|mean| mean.map_or("NA".to_owned(), |mean| format!("{mean:.6}")));
                writeln!(
                    self.transport,
                    "{time}\t{node}\t{window}\t{round_trip}\t{}",
                    flight.repeats
                )?;
            }
            if run_node.role.is_router() {
                let (counters, before) = (run_node.node.counters(), &run_node.sampled);
                writeln!(
                    self.cache,
                    "{time}\t{node}\tCacheHits\t{}",
                    counters.store_hits - before.store_hits
                )?;
                writeln!(
                    self.cache,
                    "{time}\t{node}\tCacheMisses\t{}",
                    counters.store_misses - before.store_misses
                )?;
            }
            for (number, (face, rates)) in run_node.faces.iter().zip(rates).enumerate() {
                let name = self.dialect.face(number, face.port.device.into());
                let kinds = [
                    ("InInterests", face.received.interests),
                    ("OutInterests", face.sent.interests),
                    ("InData", face.received.data),
                    ("OutData", face.sent.data),
                    ("InNacks", face.received.nacks),
                    ("OutNacks", face.sent.nacks),
                ];
                for ((kind, total), rate) in kinds.into_iter().zip(rates) {
                    let recent = total.since(rate.before);
                    let (packets, kilobytes) = (recent.packets, recent.ndn_bytes() as f64 / 1024.0);
                    rate.before = total;
                    rate.packets = ALPHA * packets as f64 / period + (1.0 - ALPHA) * rate.packets;
                    rate.kilobytes = ALPHA * kilobytes / period + (1.0 - ALPHA) * rate.kilobytes;
                    writeln!(
                        self.rate,
                        "{time}\t{node}\t{name}\t{kind}\t{:.3}\t{:.3}\t{packets}\t{kilobytes:.3}",
                        rate.packets, rate.kilobytes
                    )?;
                }
            }
        }
        Ok(())
    }
}
