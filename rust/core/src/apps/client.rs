//! One running job: it feeds a player, or the file's report, from its downloads.

use std::collections::VecDeque;
use std::sync::LazyLock;

use super::dash::Viewing;
use super::download::{Download, Progress};
use super::transports::fixed;
use super::{Job, Report, Task};
use crate::fault::Supervised;
use crate::forwarder::Answer;
use crate::registry::{Context, Part};
use crate::time::earliest;
use crate::transport::{Answered, Lost, Transport};
use crate::{Content, Fault, Generation, ObjectId, Time};

static FIXED: LazyLock<Part<dyn Transport>> =
    LazyLock::new(|| fixed::description().with_defaults());

pub(crate) struct Client {
    pub tag: u32,
    pub token: u32,
    transport: Supervised<dyn Transport>,
    /// When the transport lets the next Interest go, if one is waiting for that.
    paced_until: Option<Time>,
    download: Option<Download>,
    viewing: Option<Box<Viewing>>,
}

impl Client {
    /// A client for `job`, or the reason why it cannot be named.
    pub fn new(
        now: Time,
        job: Job,
        token: u32,
        generation_size: u16,
        mut context: impl FnMut() -> Context,
    ) -> Result<Self, String> {
        let Job { task, tag, .. } = job;
        let (Task::Watch { title, .. } | Task::Fetch { title, .. }) = task;
        let file = ObjectId::file(title)
            .ok_or_else(|| format!("title {title} is not below {}", ObjectId::TITLES))?;
        let (download, viewing) = match task {
            Task::Watch { video, player, .. } => {
                let adaptation = job.adaptation.unwrap_or_else(|| player.adaptation.part());
                let adaptation = adaptation.start(context());
                let viewing = Viewing::new(now, title, tag, video, player, adaptation);
                (None, Some(Box::new(viewing)))
            }
            Task::Fetch { packets, .. } => {
                let most = u64::from(ObjectId::GENERATIONS) * u64::from(generation_size);
                if !(1..=most).contains(&packets.into()) {
                    return Err(format!("a file needs 1 to {most} packets, not {packets}"));
                }
                (Some(Download::new(now, file, packets)), None)
            }
        };
        let mut context = context();
        context.window = job.window;
        Ok(Self {
            tag,
            token,
            transport: job.transport.as_ref().unwrap_or(&FIXED).start(context),
            paced_until: None,
            download,
            viewing,
        })
    }

    /// The generation to ask for now, if one is wanted and the transport allows it.
    pub fn poll_request(&mut self, now: Time, generation_size: u16) -> Option<Generation> {
        self.paced_until = None;
        if self.download.is_none() {
            let (object, packets) = self.viewing.as_mut()?.poll_segment(now)?;
            self.download = Some(Download::new(now, object, packets));
        }
        let download = self.download.as_mut().filter(|d| d.wants_more())?;
        let (window, next_send) = self.transport.ask(|t| (t.window(), t.next_send()))?;
        if window == 0 {
            self.transport.fail("gave a window of 0".to_owned());
        }
        if download.in_flight() >= window {
            return None;
        }
        if next_send > now {
            self.paced_until = Some(next_send);
            return None;
        }
        let generation = download.poll_request(generation_size)?;
        self.transport.ask(|t| t.on_sent(now, download.in_flight()));
        Some(generation)
    }

    /// How long the transport waits for an Interest that is sent now.
    pub fn timeout(&mut self) -> Option<Time> {
        let timeout = self.transport.ask(|t| t.timeout()).flatten();
        if timeout == Some(Time::ZERO) {
            self.transport.fail("gave a timeout of 0 s".to_owned());
        }
        timeout
    }

    /// Takes the answer to one Interest.
    pub fn handle_answer(
        &mut self,
        now: Time,
        answer: &Answer,
        content: &Content,
        out: &mut VecDeque<Report>,
    ) -> Progress {
        let Some(download) = &mut self.download else {
            return Progress::None;
        };
        let progress = download.handle_answer(answer.generation, answer.packet.as_ref(), content);
        let in_flight = download.in_flight();
        self.transport.ask(|transport| match answer.packet {
            Some(_) => transport.on_data(&Answered {
                now,
                round_trip: answer.sent_at.map(|at| now - at),
                is_innovative: progress != Progress::None,
                in_flight,
            }),
            None => transport.on_loss(&Lost {
                now,
                sent_at: answer.sent_at.unwrap_or(now),
                in_flight,
            }),
        });
        if let Some(delivery) = download.delivery(now, self.tag, content) {
            self.download = None;
            match &mut self.viewing {
                Some(viewing) => viewing.handle_delivery(now, delivery, content.protocol(), out),
                None => out.push_back(Report::Delivered(delivery)),
            }
        }
        progress
    }

    pub fn fault(&self) -> Option<&Fault> {
        let adaptation = || self.viewing.as_ref()?.adaptation.fault();
        self.transport.fault().or_else(adaptation)
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        let player = self.viewing.as_ref().and_then(|v| v.poll_timeout());
        earliest(player, self.paced_until)
    }

    pub fn handle_timeout(&mut self, now: Time, out: &mut VecDeque<Report>) {
        if let Some(viewing) = &mut self.viewing {
            viewing.handle_timeout(now, out);
        }
    }

    pub fn current_stall(&self, now: Time) -> Time {
        self.viewing
            .as_ref()
            .map_or(Time::ZERO, |viewing| viewing.current_stall(now))
    }

    pub fn is_finished(&self) -> bool {
        self.download.is_none() && self.viewing.as_ref().is_none_or(|v| v.is_finished())
    }
}
