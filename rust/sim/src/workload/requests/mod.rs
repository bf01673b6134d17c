//! A request trace as a run's workload: who asks for which title, and when.

mod clients;
mod next_uses;
mod sizes;
mod spool;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use netcod_core::Time;
use netcod_input::requests::{self, Options};
use netcod_input::{Error, Result, Warning, units};

use self::clients::Clients;
pub(crate) use self::next_uses::NextUses;
use self::sizes::Sizes;
use self::spool::{Spool, Writer};
use super::Item;
use crate::scenario::Config;

/// The scenario's keys for a trace.
pub(crate) struct TraceKeys {
    pub path: PathBuf,
    pub options: Options,
    /// Whether times count from the first request, and not from the run's start, if the user says.
    pub starts_at_first: Option<bool>,
    /// What the file's hash must be.
    pub hash: Option<String>,
}

/// What one client asks for within the run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    pub requests: u64,
    /// If the titles are files.
    pub packets: u64,
}

pub(crate) struct Requests {
    spool: Arc<Spool>,
    /// The trace's time at the run's start.
    origin: u64,
    /// Whether each client makes its requests one after another, whatever their times.
    pub is_sequential: bool,
    pub count: u32,
    pub titles: u32,
    pub sizes: Sizes,
    /// By node.
    pub demand: BTreeMap<usize, Demand>,
    pub hash: String,
    /// The file as decoded, if it is to be stored with the results.
    pub copy: Option<String>,
}

impl Requests {
    pub fn read(
        keys: &TraceKeys,
        clients: &BTreeMap<&str, usize>,
        config: &Config,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (path, mut nodes, mut writer) = (
            &keys.path,
            Clients::new(clients, config.seed),
            Writer::default(),
        );
        let (mut has_times, mut has_clients) = (false, false);
        let mut trace = requests::read(path, &keys.options, &mut |request| {
            (has_times, has_clients) = (request.time.is_some(), request.client.is_some());
            let node = nodes.node_of(request.client) as u32;
            writer
                .add(node, request.time.unwrap_or(0), request.object)
                .map_err(no_room)
        })?;
        if keys.hash.as_ref().is_some_and(|hash| *hash != trace.hash) {
            let error = Error::new(
                "the trace is not the one that this scenario was run on: its hash differs",
            );
            return Err(error
                .in_file(path)
                .help("to run it all the same, remove workload.trace_hash"));
        }
        let sizes = Sizes::take(&mut trace, &config.workload.item, &config.protocol)
            .map_err(|error| error.in_file(path))?;
        let spool = writer.finish().map_err(no_room)?;
        let first = spool.first_time();
        let starts_at_first = keys
            .starts_at_first
            .unwrap_or(!has_clients || first >= Config::LONGEST.as_nanos() as u64);
        let mut requests = Self {
            spool,
            origin: if starts_at_first { first } else { 0 },
            is_sequential: !has_times,
            count: trace.requests,
            titles: trace.objects,
            sizes,
            demand: BTreeMap::new(),
            hash: trace.hash,
            copy: trace.copy,
        };
        let assumed = [
            (
                requests.origin > 0 && keys.starts_at_first.is_none(),
                "times count from the first request",
            ),
            (
                !has_times && !keys.options.ignores_times,
                "the trace has no times, so each client makes its requests one after another",
            ),
        ];
        let assumed = assumed
            .into_iter()
            .filter(|note| note.0)
            .map(|note| Warning::new(note.1));
        let late = requests.measure_demand(clients.values().copied(), config);
        let all = trace
            .warnings
            .into_iter()
            .chain(assumed)
            .chain(nodes.warning())
            .chain(late);
        warnings.extend(all.map(|warning| warning.in_file(path)));
        Ok(requests)
    }

    /// Warns of requests that the run does not reach.
    fn measure_demand(
        &mut self,
        clients: impl Iterator<Item = usize>,
        config: &Config,
    ) -> Option<Warning> {
        let (end, mut first_late) = (Time::from(config.duration), Time::MAX);
        let usual = if let Item::File(usual) = config.workload.item {
            usual
        } else {
            0
        };
        for node in clients {
            let mut demand = Demand::default();
            for (at, title) in self.of_client(node) {
                if at >= end {
                    first_late = first_late.min(at);
                    break;
                }
                demand.requests += 1;
                demand.packets +=
                    u64::from(self.sizes.of(title).map_or(usual, |size| size.packets));
            }
            self.demand.insert(node, demand);
        }
        let late = u64::from(self.count) - self.made();
        let [first, end] = [first_late, end].map(|time| units::format_time(time.into()));
        let message = format!(
            "{late} of {} requests are never made: they start at {first}, and the run ends at {end}",
            self.count
        );
        let help = "raise the duration; workload.time_origin = \"first\" and workload.time_unit say how times are read";
        (late > 0).then(|| Warning::new(message).help(help))
    }

    /// The requests whose time lies within the run.
    pub fn made(&self) -> u64 {
        self.demand.values().map(|demand| demand.requests).sum()
    }

    /// The times and the titles, in order of time.
    pub fn of_client(&self, node: usize) -> impl Iterator<Item = (Time, u32)> + use<> {
        let origin = self.origin;
        self.spool
            .requests(Some(node as u32))
            .map(move |(time, title)| (Time::from_nanos(time - origin), title))
    }

    /// When the request is made that has so many before it.
    pub fn time_of(&self, place: u64) -> Time {
        let request = self.spool.requests(None).nth(place as usize);
        request.map_or(Time::MAX, |(time, _)| Time::from_nanos(time - self.origin))
    }

    /// For a sequential trace with one client.
    pub fn next_uses(&self) -> Result<NextUses> {
        NextUses::new(&self.spool, self.count as usize, self.titles as usize).map_err(no_room)
    }

    /// The packets of all files, of which those with no size of their own have the `usual`.
    pub fn file_packets(&self, usual: u32) -> u64 {
        let size = |title| self.sizes.of(title).map_or(usual, |size| size.packets);
        (0..self.titles).map(|title| u64::from(size(title))).sum()
    }
}

fn no_room(error: std::io::Error) -> Error {
    let help = "a long trace takes 12 bytes a request there; TMPDIR names another folder";
    Error::io("write to", std::env::temp_dir(), error).help(help)
}
