//! Who asks for what, and when.
//!
//! Each client draws from streams of its own, so two policies under one seed meet the same workload.

mod keys;
mod popularity;
mod requests;
mod video;

use std::rc::Rc;

use netcod_core::Time;
use netcod_core::adaptation::Adaptation;
use netcod_core::apps::{Job, Player, Video};
use netcod_core::random::{Rng, stream};
use netcod_core::registry::Part;
use netcod_core::transport::Transport;
use rand::Rng as _;

pub use self::popularity::Popularity;
pub(crate) use self::requests::{NextUses, Requests, TraceKeys};

/// When one client starts its jobs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Arrivals {
    /// One job, at a random time within this window.
    Once(Time),
    /// This many a second, as a Poisson process.
    Poisson(f64),
    /// This many a second, with gaps uniform between 0 and twice their mean.
    Uniform(f64),
}

impl Arrivals {
    /// The start times, from time 0, and the titles that `client` asks for under `seed`.
    pub fn requests(
        self,
        popularity: Popularity,
        seed: u64,
        client: u64,
    ) -> impl Iterator<Item = (Time, u32)> {
        let (mut times, mut titles) = (
            stream(seed, "start time", client),
            stream(seed, "title", client),
        );
        let mut now = Time::ZERO;
        let endless = std::iter::repeat_with(move || {
            // Time must move on, however small the gap.
            now += self.gap(&mut times).max(Time::from_nanos(1));
            (now, popularity.draw(now, &mut titles))
        });
        endless.take(if matches!(self, Self::Once(_)) {
            1
        } else {
            usize::MAX
        })
    }

    fn gap(self, rng: &mut Rng) -> Time {
        let uniform: f64 = rng.random();
        Time::from_secs_f64(match self {
            Self::Once(window) => uniform * window.as_secs_f64(),
            Self::Poisson(rate) => -libm::log1p(-uniform) / rate,
            Self::Uniform(rate) => 2.0 * uniform / rate,
        })
    }

    /// The jobs that one client is expected to start.
    pub(crate) fn expected(self, duration: Time) -> f64 {
        match self {
            Self::Once(_) => 1.0,
            Self::Poisson(rate) | Self::Uniform(rate) => rate * duration.as_secs_f64(),
        }
    }
}

pub(crate) enum Item {
    Video(Video, Player),
    /// Its packets.
    File(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct FileSize {
    pub packets: u32,
    /// If they need not fill the packets.
    pub bytes: Option<u64>,
}

pub(crate) struct Workload {
    pub item: Item,
    pub popularity: Popularity,
    pub arrivals: Arrivals,
    /// Added to every start time that is drawn.
    pub start_after: Time,
    pub window: u32,
    /// The most that one client runs at once; 0 for any number.
    pub most_jobs: usize,
    pub transport: Part<dyn Transport>,
    /// Only for videos.
    pub adaptation: Option<Part<dyn Adaptation>>,
    /// A request trace, which takes the place of the popularity and the arrivals.
    pub trace: Option<TraceKeys>,
    /// Whether each title is at one source alone.
    pub is_spread: bool,
    /// What `video.file` has given, to be stored with the results.
    pub video_copy: Option<String>,
}

pub(crate) type Jobs = Box<dyn Iterator<Item = (Time, Job)>>;

impl Workload {
    /// Whether the clients' transport is one that `adaptive` could improve on.
    pub(crate) fn could_adapt(&self) -> bool {
        !self.transport.description().needs().follows_queues
    }

    /// The jobs of the client that is node number `node`, in order of time.
    pub fn jobs(&self, requests: Option<&Requests>, seed: u64, node: usize) -> Jobs {
        let Some(requests) = requests else {
            return self.drawn_jobs(0, seed, node as u64);
        };
        let (job, sizes) = (self.job_maker(), requests.sizes.clone());
        Box::new(
            requests
                .of_client(node)
                .map(move |(at, title)| (at, job(title, sizes.of(title)))),
        )
    }

    /// Jobs by the popularity and the arrivals, for titles from `first_title` up.
    pub fn drawn_jobs(&self, first_title: u32, seed: u64, client: u64) -> Jobs {
        let job = self.job_maker();
        let drawn = self.arrivals.requests(self.popularity, seed, client);
        let first = self.start_after;
        Box::new(drawn.map(move |(at, rank)| (first + at, job(first_title + rank, None))))
    }

    /// Makes the job for a title, and for a file's size if it has one of its own.
    pub fn job_maker(&self) -> impl Fn(u32, Option<FileSize>) -> Job + use<> {
        let make: Box<dyn Fn(u32, Option<FileSize>) -> Job> = match &self.item {
            Item::Video(video, player) => {
                let (video, player) = (Rc::new(video.clone()), *player);
                Box::new(move |title, _| Job::watch(title, video.clone(), player))
            }
            &Item::File(usual) => Box::new(move |title, size| match size {
                Some(FileSize {
                    packets,
                    bytes: Some(bytes),
                }) => Job::fetch_bytes(title, packets, bytes),
                _ => Job::fetch(title, size.map_or(usual, |size| size.packets)),
            }),
        };
        let (window, transport) = (self.window, self.transport.clone());
        let adaptation = self.adaptation.clone();
        let most = if self.most_jobs == 0 {
            usize::MAX
        } else {
            self.most_jobs
        };
        move |title, size| {
            let job = make(title, size).with_window(window).unless_running(most);
            let job = job.with_transport(transport.clone());
            adaptation.iter().cloned().fold(job, Job::with_adaptation)
        }
    }
}
