//! Estimates a run's memory, so that one that cannot fit is refused before it starts.

use netcod_core::registry::{Choice, Description, Value};
use netcod_input::{Error, Result, Warning};

use super::memory_limit::available_bytes;
use super::{Experiment, Role};
use crate::workload::{Item, Requests};

/// Bytes for each thing that a run holds, payloads aside. docs/performance.md compares the
/// estimates with measured runs.
struct Sizes {
    process: f64,
    node: f64,
    /// A client's Interest, with its state at each hop and the packet that answers it.
    in_flight: f64,
    /// A stored generation, with its policy's records.
    entry: f64,
    /// For each coefficient of a stored packet. A generation at full rank keeps none.
    coefficient: f64,
    /// An Interest that a policy remembers.
    record: f64,
    /// A source's encoders, with real payloads.
    encoders: f64,
    /// The share of what it fetches that a policy stores, unless it admits everything.
    admitted: f64,
}

const LEAST: Sizes = Sizes {
    process: 0.0,
    node: 4e3,
    in_flight: 200.0,
    entry: 50.0,
    coefficient: 0.0,
    record: 12.0,
    encoders: 0.0,
    admitted: 0.25,
};

const MOST: Sizes = Sizes {
    process: 30e6,
    node: 10e3,
    in_flight: 2400.0,
    entry: 200.0,
    coefficient: 1.2,
    record: 60.0,
    encoders: 60e6,
    admitted: 1.0,
};

impl Experiment {
    /// Bytes that the run will need: at least, if clients fetch only the lowest representation
    /// and no faster than it plays, and at most, if they fetch all of the highest.
    pub fn memory_estimate(&self) -> [u64; 2] {
        let [least, most] = match &self.config.workload.item {
            Item::File(usual) => [self.mean_file_packets(*usual); 2],
            Item::Video(video, _) => {
                let sizes = video.representations().iter().map(|r| r.packets);
                let all = f64::from(video.segments());
                let played = self.duration().as_secs_f64() / video.segment_duration().as_secs_f64();
                [(sizes.clone().min(), all.min(played)), (sizes.max(), all)]
                    .map(|(size, segments)| f64::from(size.unwrap_or(0)) * segments.max(1.0))
            }
        };
        [self.bytes_for(least, &LEAST), self.bytes_for(most, &MOST)].map(|bytes| bytes as u64)
    }

    /// Bytes that all runs on this machine may take together, where that is known.
    pub fn memory_limit() -> Result<Option<u64>> {
        available_bytes()
    }

    /// Refuses a run that cannot fit in this machine's memory, and warns of one that may not.
    /// `NETCOD_MEMORY`, such as `8GB`, stands in for what the machine has.
    pub fn check_memory(&self) -> Result<Option<Warning>> {
        let Some(available) = available_bytes()? else {
            return Ok(None);
        };
        let [least, most] = self.memory_estimate();
        let help = if self.config.protocol.real_payloads {
            "--payload coefficients gives the same metrics in a fraction of the memory"
        } else {
            "payloads are already coefficients only; use smaller stores or a smaller network"
        };
        let limit = rounded(available);
        if least > available {
            let message = format!(
                "this run needs at least {}, and the memory limit is {limit}",
                rounded(least)
            );
            return Err(Error::new(message).help(help));
        }
        let message = format!(
            "this run may need up to {}, and the memory limit is {limit}",
            rounded(most)
        );
        Ok((most > available).then(|| Warning::new(message).help(help)))
    }

    /// Follows the demand from the clients to the sources. A router holds what is distinct in the
    /// demand that reaches it, as far as its capacity and its links allow.
    fn bytes_for(&self, title_packets: f64, sizes: &Sizes) -> f64 {
        let (protocol, workload) = (&self.config.protocol, &self.config.workload);
        let generation = f64::from(protocol.generation_size).min(title_packets);
        let (payload, encoders) = if protocol.real_payloads {
            (f64::from(protocol.packet_size) + generation, sizes.encoders)
        } else {
            (0.0, 0.0)
        };
        let stored = payload + sizes.entry / generation + sizes.coefficient * generation;
        let bits = f64::from(protocol.packet_size + protocol.data_overhead) * 8.0;
        let seconds = self.duration().as_secs_f64();

        let mut order: Vec<usize> = (0..self.roles.len()).collect();
        order.sort_by_key(|&node| {
            std::cmp::Reverse((self.roles[node] == Role::Client, self.paths.distances[node]))
        });
        let mut demand = vec![0.0; order.len()];
        let mut bytes = sizes.process + sizes.node * order.len() as f64;
        for node in order {
            let wanted = if self.roles[node] == Role::Client {
                self.expected_packets(node, title_packets)
            } else {
                let titles = demand[node] / title_packets;
                let distinct = match &self.requests {
                    Some(requests) => titles.min(requests.titles.into()),
                    None => workload.popularity.distinct(titles),
                };
                distinct * title_packets
            };
            let hops = &self.next_hops[node];
            let mut fetched = 0.0;
            for port in hops
                .iter()
                .map(|face| self.graph.ports[node][face.0 as usize])
            {
                let carried = self.rate_of(&port) as f64 * seconds / bits;
                let share = carried.min(wanted / hops.len() as f64);
                let next = self.paths.next_node(&port);
                demand[next.unwrap_or(port.peer)] += share;
                fetched += share;
            }
            if self.roles[node] == Role::Client {
                bytes += fetched.min(generation) * (payload + generation);
                bytes += fetched.min(workload.window.into()) * sizes.in_flight;
            } else if self.roles[node] == Role::Source {
                bytes += encoders.min(demand[node] * generation * payload);
            }
            if let Some((policy, asked)) = self.store(node) {
                let always = policy.parts()[0].needs().admits_everything;
                let admitted = fetched * if always { 1.0 } else { sizes.admitted };
                bytes += admitted.min(policy.capacity(asked) as f64) * stored;
                let remembered = (self.remembered_seconds(policy) / seconds).min(1.0);
                bytes += demand[node] * remembered * sizes.record;
            }
        }
        bytes
    }

    /// How long a policy keeps a record of each Interest, as PopNetCod does for τ.
    fn remembered_seconds(&self, policy: &Choice) -> f64 {
        let seconds = |part: &Description| {
            let parameter = part.needs().interest_memory?;
            match self
                .config
                .caching
                .settings
                .get(part.name())?
                .get(parameter)?
            {
                &Value::Number(seconds) => Some(seconds),
                _ => None,
            }
        };
        policy.parts().iter().filter_map(seconds).sum()
    }

    /// A request trace may give each file a size of its own.
    fn mean_file_packets(&self, usual: u32) -> f64 {
        let mean =
            |requests: &Requests| requests.file_packets(usual) as f64 / f64::from(requests.titles);
        self.requests.as_ref().map_or(usual.into(), mean)
    }

    fn expected_packets(&self, client: usize, title_packets: f64) -> f64 {
        let workload = &self.config.workload;
        let Some(requests) = &self.requests else {
            return title_packets * workload.arrivals.expected(self.duration());
        };
        match workload.item {
            Item::File(_) => requests.demand[&client].packets as f64,
            Item::Video(..) => requests.demand[&client].requests as f64 * title_packets,
        }
    }
}

fn rounded(bytes: u64) -> String {
    match bytes {
        ..1_000_000_000 => format!("{:.0} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}
