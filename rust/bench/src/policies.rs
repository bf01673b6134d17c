//! `netcod-bench policies`: what a packet costs one router, with a small store and a large one.
//!
//! The workloads grow with the store, so that about as many Interests miss at both sizes. Times are
//! means, since a median would hide a rare pass over the whole store.

use std::io::Write;
use std::time::Duration;

use netcod_core::policies::{Choice, Registry, Role, Settings, Site};
use netcod_core::random::{Rng, stream};
use netcod_core::{
    Content, Data, DataMarks, FaceId, Generation, Interest, InterestMarks, Node, ObjectId, Packet,
    Protocol, Time, coding,
};
use rand::Rng as _;
use serde_json::json;

use crate::Result;
use crate::machine::Machine;
use crate::measure::cpu_time;

const CAPACITIES: [u32; 2] = [12_500, 125_000];
const TURN: u32 = 25_000;
/// The warm-up ends when the store is full, or after this many times its capacity.
const LONGEST_WARM_UP: u32 = 16;
const INTEREST_GAP: Time = Time::from_nanos(100_000);
const FACES: u32 = 3;
const UPSTREAM: FaceId = FaceId(FACES);
const TITLES: u32 = 4;
const VIEWERS: u32 = 24;
const SEGMENT_PACKETS: u32 = 600;

#[derive(clap::Args)]
pub struct Args {
    /// Measure only this policy [default: each one, with lce or lru as its other half]
    #[arg(long)]
    policy: Vec<String>,
    /// Turns of 25,000 Interests at each size
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=1000))]
    rounds: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
enum Workload {
    /// One-packet files, ten times as many as the store holds, with a popularity of about 1 / rank.
    Files,
    /// Viewers that follow one another through videos, in generations of this size.
    Video(u16),
}

const WORKLOADS: [(&str, Workload); 3] = [
    ("plain files", Workload::Files),
    ("plain video", Workload::Video(1)),
    ("coded video", Workload::Video(100)),
];

/// A router whose next hop answers at once.
struct Router {
    node: Node,
    workload: Workload,
    capacity: u32,
    interests: u32,
    rng: Rng,
}

impl Router {
    fn warm(policy: &Choice, workload: Workload, capacity: u32) -> Result<Self> {
        let mut protocol = Protocol::default();
        protocol.real_payloads = false;
        let manager = policy.build(&Settings::new(), Site::new(capacity as usize, 1, 0))?;
        let mut node = Node::new(Content::new(protocol), manager, 1, 0);
        (0..=FACES).for_each(|_| _ = node.add_face());
        node.set_next_hops(&[UPSTREAM]);
        let mut router = Self {
            node,
            workload,
            capacity,
            interests: 0,
            rng: stream(1, "benchmark", 0),
        };
        while router.node.manager().store().free() > 0
            && router.interests < LONGEST_WARM_UP * capacity
        {
            router.serve_one();
        }
        Ok(router)
    }

    fn next_request(&mut self) -> Option<Generation> {
        let (object, index, size) = match self.workload {
            Workload::Files => {
                let rank = f64::from(10 * self.capacity).powf(self.rng.random());
                (ObjectId::file(rank as u32)?, 0, 1)
            }
            Workload::Video(size) => {
                let viewer = self.interests % VIEWERS;
                // The further ahead a viewer is, the greater its lead over the next.
                let lead = (viewer / TITLES).pow(2) * self.capacity / 80;
                let packet = self.interests / VIEWERS + lead;
                let object = ObjectId::new(viewer % TITLES, 0, packet / SEGMENT_PACKETS)?;
                (object, packet % SEGMENT_PACKETS / u32::from(size), size)
            }
        };
        let id = object.generation(index)?;
        Some(Generation { id, size })
    }

    fn serve_one(&mut self) {
        self.interests += 1;
        let now = INTEREST_GAP * self.interests.into();
        if self.node.poll_timeout().is_some_and(|at| at <= now) {
            self.node.handle_timeout(now);
        }
        let generation = self.next_request().expect("the names are in range");
        let (id, mut marks) = (self.interests.into(), InterestMarks::default());
        marks.hops = 1;
        let face = FaceId(self.interests % FACES);
        self.node.handle_interest(
            now,
            face,
            Interest {
                generation,
                id,
                marks,
            },
        );
        while let Some((_, packet)) = self.node.poll_transmit() {
            if let Packet::Interest(interest) = packet {
                let data = self.answer(interest);
                self.node.handle_data(now, UPSTREAM, data);
            }
        }
    }

    fn answer(
        &mut self,
        Interest {
            generation,
            id,
            marks: asked,
        }: Interest,
    ) -> Data {
        let coded = match generation.size {
            1 => coding::Packet::new(&[], None),
            size => coding::random_packet(size.into(), &mut self.rng),
        };
        let mut marks = DataMarks::default();
        (marks.hops, marks.hint) = (1, asked.hint);
        Data {
            generation,
            id,
            marks,
            coded,
        }
    }
}

/// Nanoseconds per Interest at each capacity.
fn measure(policy: &Choice, workload: Workload, rounds: u32) -> Result<[f64; 2]> {
    let [small, large] = CAPACITIES.map(|capacity| Router::warm(policy, workload, capacity));
    let mut routers = [(small?, Duration::ZERO), (large?, Duration::ZERO)];
    for _ in 0..rounds {
        for (router, time) in &mut routers {
            *time += cpu_time(|| (0..TURN).for_each(|_| router.serve_one()));
            if let Some(fault) = router.node.manager().fault() {
                return Err(fault.clone().into());
            }
        }
    }
    Ok(routers.map(|(_, time)| (time.as_nanos() as f64 / f64::from(rounds * TURN)).round()))
}

fn each_policy(registry: &Registry) -> Vec<String> {
    let names =
        registry
            .descriptions()
            .iter()
            .filter_map(|policy| match (policy.role(), policy.name()) {
                // `lce` is measured with each eviction, and the others never evict.
                (_, "lce" | "lce-nolimit" | "no-cache" | "nccm") => None,
                // It is another name for `lru`.
                (_, "codingcache") => None,
                (Role::Whole, name) => Some(name.to_owned()),
                (Role::Placement, name) => Some(format!("{name}-lru")),
                (Role::Eviction, name) => Some(format!("lce-{name}")),
            });
    names.collect()
}

pub fn run(args: &Args) -> Result<()> {
    let registry = Registry::builtin();
    let names = if args.policy.is_empty() {
        each_policy(&registry)
    } else {
        args.policy.clone()
    };
    let policies = names.iter().map(|name| Ok(registry.choose(name)?));
    let policies = policies.collect::<Result<Vec<_>>>()?;
    let (machine, out) = (Machine::detect(), &mut std::io::stdout());
    if !args.json {
        let [small, large] = CAPACITIES;
        writeln!(
            out,
            "{machine}; ns per Interest with stores of {small} and {large} packets, and their ratio"
        )?;
        let header = WORKLOADS.map(|(name, _)| format!("{name:>22}")).concat();
        writeln!(out, "{:16}{header}", "")?;
    }
    let mut rows = Vec::new();
    for policy in &policies {
        let mut line = format!("{:16}", policy.name());
        for (name, workload) in WORKLOADS {
            let [small, large] = measure(policy, workload, args.rounds)?;
            line += &format!("{small:>10}{large:>6}{:>6.2}", large / small);
            rows.push(json!({"policy": policy.name(), "workload": name, "ns_per_interest": [small, large]}));
        }
        if !args.json {
            writeln!(out, "{line}")?;
        }
    }
    if args.json {
        writeln!(
            out,
            "{:#}",
            json!({"machine": machine, "capacities": CAPACITIES, "rows": rows})
        )?;
    }
    Ok(())
}
