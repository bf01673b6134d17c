//! What every host drives: a node, the jobs that it has yet to start, and its one timer.
//!
//! A host whose links carry bytes also needs [`crate::wire::Codec::read`] and `write`.

use std::iter::Peekable;

use crate::apps::Job;
use crate::name_table::PrefixId;
use crate::{FaceId, Node, Packet, Time};

/// Jobs and the times at which they start, in order of time.
pub type TimedJobs = Box<dyn Iterator<Item = (Time, Job)>>;

struct JobQueue {
    tag: u32,
    prefix: PrefixId,
    jobs: Peekable<TimedJobs>,
}

/// After each call that takes the time, drain the node's packets and reports, and then ask
/// [`Self::poll_wake`].
#[repr(C)]
pub struct Endpoint {
    /// The earliest wake-up that the host holds.
    wake_at: Time,
    next_job_at: Time,
    /// The node.
    pub node: Node,
    queues: Vec<JobQueue>,
}

impl Endpoint {
    /// An endpoint with no jobs.
    pub fn new(node: Node) -> Self {
        Self {
            wake_at: Time::MAX,
            next_job_at: Time::MAX,
            node,
            queues: Vec::new(),
        }
    }

    /// Starts each of `jobs` when its time comes, with this `tag`, for its title under `prefix`.
    pub fn add_jobs(&mut self, tag: u32, prefix: PrefixId, jobs: TimedJobs) {
        let jobs = jobs.peekable();
        self.queues.push(JobQueue { tag, prefix, jobs });
        self.find_next_job();
    }

    /// Ends the jobs that have this tag: those that are running, and those yet to start.
    pub fn stop_jobs(&mut self, now: Time, tag: u32) {
        self.queues.retain(|queue| queue.tag != tag);
        self.find_next_job();
        self.node.stop_jobs(now, tag);
    }

    /// A packet has arrived on `face`.
    #[inline(always)]
    pub fn handle_packet(&mut self, now: Time, face: FaceId, packet: Packet) {
        match packet {
            Packet::Interest(interest) => self.node.handle_interest(now, face, interest),
            Packet::Data(data) => self.node.handle_data(now, face, data),
        }
    }

    /// A time that [`Self::poll_wake`] gave has come. Fails if a job's content cannot be named.
    pub fn handle_timer(&mut self, now: Time) -> Result<(), String> {
        if self.wake_at <= now {
            self.wake_at = Time::MAX;
        }
        self.node.handle_timeout(now);
        for JobQueue { tag, prefix, jobs } in &mut self.queues {
            while let Some((_, mut job)) = jobs.next_if(|&(at, _)| at <= now) {
                let title = job.title_mut();
                let handle = self.node.content().names().handle_of_title(*prefix, *title);
                *title = handle.map_err(|error| error.to_string())?;
                self.node.start_job(now, job.with_tag(*tag))?;
            }
        }
        self.find_next_job();
        Ok(())
    }

    /// When to call [`Self::handle_timer`], unless the host already holds a wake-up that comes no
    /// later. So a wake-up is never cancelled. A host that wants to be woken too gives `own_time`.
    #[inline(always)]
    pub fn poll_wake(&mut self, now: Time, own_time: Time) -> Option<Time> {
        let due = self.node.poll_timeout().unwrap_or(Time::MAX);
        let due = due.min(self.next_job_at).min(own_time);
        (due < self.wake_at).then(|| {
            self.wake_at = due.max(now);
            self.wake_at
        })
    }

    fn find_next_job(&mut self) {
        let firsts = (self.queues.iter_mut()).filter_map(|queue| Some(queue.jobs.peek()?.0));
        self.next_job_at = firsts.min().unwrap_or(Time::MAX);
    }
}
