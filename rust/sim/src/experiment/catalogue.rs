//! Files that each have a size, a server, cache costs and clients of their own.

use std::collections::BTreeMap;

use netcod_core::Time;
use netcod_core::apps::Job;
use netcod_core::random::stream;
use rand::Rng as _;

use crate::workload::{FileSize, Jobs, Popularity, Workload};

#[derive(Clone)]
pub(crate) struct File {
    pub packets: u32,
    pub server: usize,
    /// By node; only routers have one.
    pub cache_costs: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Catalogue {
    /// By title.
    pub files: Vec<File>,
    /// The titles that each client asks for.
    pub wanted: BTreeMap<usize, Vec<u32>>,
    /// If set, all who want a file ask for it together, once in each round of this length.
    pub round: Option<Time>,
}

impl Catalogue {
    pub fn served_by(&self, node: usize) -> Vec<u32> {
        let titles = (0..).zip(&self.files);
        let served = titles.filter(|(_, file)| file.server == node);
        served.map(|(title, _)| title).collect()
    }

    /// The jobs of the client that is node number `node`, in order of time.
    pub fn jobs(&self, workload: &Workload, seed: u64, node: usize) -> Jobs {
        let (jobs, first) = (
            self.jobs_from_zero(workload, seed, node),
            workload.start_after,
        );
        Box::new(jobs.map(move |(at, job)| (first + at, job)))
    }

    fn jobs_from_zero(&self, workload: &Workload, seed: u64, node: usize) -> Jobs {
        let make = workload.job_maker();
        let size = |title: u32| FileSize {
            packets: self.files[title as usize].packets,
            bytes: None,
        };
        let job = |&title: &u32| (title, make(title, Some(size(title))));
        let wanted = self.wanted.get(&node).into_iter().flatten();
        let own: Vec<(u32, Job)> = wanted.map(job).collect();
        let Some(length) = self.round else {
            let evenly = Popularity::new(own.len() as u32, 0.0, 0.0);
            let drawn = workload.arrivals.requests(evenly, seed, node as u64);
            return Box::new(drawn.map(move |(at, place)| (at, own[place as usize].1.clone())));
        };
        // Each file's time is drawn anew in every round: a fixed cycle is LRU's worst case. The
        // last tenth is left free, so that downloads end in the round that they began in.
        Box::new((0..).flat_map(move |round: u64| {
            let timed = own.iter().map(|(title, job)| {
                let mut rng = stream(seed, "round", round << 24 | u64::from(*title));
                let offset = Time::from_nanos(rng.random_range(0..length.as_nanos() * 9 / 10));
                (length * round + offset, job.clone())
            });
            let mut jobs: Vec<_> = timed.collect();
            jobs.sort_by_key(|&(at, _)| at);
            jobs
        }))
    }
}
