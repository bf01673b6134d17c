//! Writes a run's rate, cache, DASH and transport traces as it goes.

use std::io::{self, Write};
use std::ops::Range;

use netcod_core::Time;
use netcod_core::apps::Playback;
use netcod_input::output::{ResultDir, ResultFile};
use netcod_input::{Error, Result};

use super::Period;
use crate::run::tally::{mean_round_trip, mean_window};
use crate::traces::{
    CACHE_HEADER, DASH_HEADER, Dialect, RATE_HEADER, TRANSPORT_HEADER, cell, dash_row_in,
};

/// The weight of the newest second in L3RateTracer's moving averages.
const ALPHA: f64 = 0.8;

fn open(out: &ResultDir, name: &str, header: &str) -> Result<ResultFile> {
    let mut file = out.file(name)?;
    writeln!(file, "{header}").map_err(unwritable)?;
    Ok(file)
}

fn unwritable(error: io::Error) -> Error {
    Error::io("write", "the traces", error)
}

/// The DASH trace, which gets a row whenever a segment begins to play.
pub(in crate::run) struct PlaybackTrace(Dialect, ResultFile);

impl PlaybackTrace {
    pub fn new(out: &ResultDir, dialect: Dialect) -> Result<Self> {
        Ok(Self(dialect, open(out, "dash-trace.txt", DASH_HEADER)?))
    }

    pub fn write(&mut self, now: Time, node: &str, playback: &Playback) -> Result<()> {
        writeln!(self.1, "{}", dash_row_in(self.0, now, node, playback)).map_err(unwritable)
    }
}

/// Moving averages for one second.
#[derive(Clone, Copy, Default)]
struct Rate {
    packets: f64,
    kilobytes: f64,
}

/// The traces that get their rows each second.
pub(super) struct Tracer {
    dialect: Dialect,
    rate: ResultFile,
    cache: ResultFile,
    transport: ResultFile,
    /// By node, face and kind of traffic.
    rates: Vec<Vec<[Rate; 6]>>,
}

impl Tracer {
    pub fn new(out: &ResultDir, dialect: Dialect) -> Result<Self> {
        Ok(Self {
            dialect,
            rate: open(out, "rate-trace.txt", RATE_HEADER)?,
            cache: open(out, "cs-trace.txt", CACHE_HEADER)?,
            transport: open(out, "transport-trace.txt", TRANSPORT_HEADER)?,
            rates: Vec::new(),
        })
    }

    pub fn add_second(&mut self, second: Range<Time>, nodes: &Period) -> Result<()> {
        self.write_rows(second, nodes).map_err(unwritable)
    }

    fn write_rows(&mut self, second: Range<Time>, nodes: &Period) -> io::Result<()> {
        let (time, period) = (
            second.end.as_secs_f64(),
            (second.end - second.start).as_secs_f64(),
        );
        self.rates.resize(nodes.len(), Vec::new());
        for ((facts, reading), rates) in nodes.iter().zip(&mut self.rates) {
            let (node, clients, counters) =
                (cell(&facts.name), &reading.clients, &reading.counters);
            if clients.answered > 0 || clients.repeats > 0 {
                let [window, round_trip] = [mean_window(clients), mean_round_trip(clients)]
                    .map(|mean| mean.map_or("NA".to_owned(), |mean| format!("{mean:.6}")));
                let repeats = clients.repeats;
                writeln!(
                    self.transport,
                    "{time}\t{node}\t{window}\t{round_trip}\t{repeats}"
                )?;
            }
            if facts.role.is_router() {
                let (hits, misses) = (counters.store_hits, counters.store_misses);
                writeln!(self.cache, "{time}\t{node}\tCacheHits\t{hits}")?;
                writeln!(self.cache, "{time}\t{node}\tCacheMisses\t{misses}")?;
            }
            rates.resize(facts.faces.len(), Default::default());
            for (number, (face, rates)) in reading.faces.iter().zip(rates).enumerate() {
                let name = self
                    .dialect
                    .face(number, facts.faces[number].port.device.into());
                let kinds = [
                    ("InInterests", face.received.interests),
                    ("OutInterests", face.sent.interests),
                    ("InData", face.received.data),
                    ("OutData", face.sent.data),
                    ("InNacks", face.received.nacks),
                    ("OutNacks", face.sent.nacks),
                ];
                for ((kind, recent), rate) in kinds.into_iter().zip(rates) {
                    let (packets, kilobytes) = (recent.packets, recent.ndn_bytes() as f64 / 1024.0);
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
