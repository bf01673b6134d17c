//! One running job: it feeds a player, or the file's report, from its downloads.

use std::collections::VecDeque;
use std::sync::LazyLock;

use super::dash::Viewing;
use super::download::{Download, Progress};
use super::meter::Meter;
use super::transports::fixed;
use super::{Job, Report, Task};
use crate::fault::Supervised;
use crate::forwarder::Answer;
use crate::registry::{Context, Part};
use crate::time::earliest;
use crate::transport::{Answered, Lost, Transport};
use crate::{Content, Data, Fault, Interest, InterestMarks, Nack, ObjectId, Protocol, Time};

static FIXED: LazyLock<Part<dyn Transport>> =
    LazyLock::new(|| fixed::description().with_defaults());

/// How long a client rests after a Nack that took no time to come, or that says there is no route.
/// Asking again at once would only fetch another.
const REST_AFTER_OWN_QUEUE: Time = Time::from_millis(1);
const REST_AFTER_NO_ROUTE: Time = Time::from_millis(100);

pub(crate) struct Client {
    pub tag: u32,
    /// What all its Interests share.
    marks: InterestMarks,
    /// As the transport last gave it.
    window: u32,
    rests_until: Time,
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
        let mut transport = job.transport.as_ref().unwrap_or(&FIXED).start(context);
        Ok(Self {
            tag,
            marks: InterestMarks {
                token,
                wants_queueing: transport.ask(|t| t.wants_queueing()) == Some(true),
                ..InterestMarks::default()
            },
            window: 0,
            rests_until: Time::ZERO,
            transport,
            paced_until: None,
            download,
            viewing,
        })
    }

    /// The Interest to send now, if one is wanted and the transport allows it.
    pub fn poll_request(&mut self, now: Time, protocol: &Protocol) -> Option<Interest> {
        self.paced_until = None;
        if self.download.is_none() {
            let (object, packets) = self.viewing.as_mut()?.poll_segment(now)?;
            self.download = Some(Download::new(now, object, packets));
        }
        let download = self.download.as_mut()?;
        self.window = self.transport.ask(|t| t.window())?;
        if self.window == 0 {
            self.transport.fail("gave a window of 0".to_owned());
        }
        if download.in_flight() >= self.window {
            return None;
        }
        let spare = match download.wants_more() {
            true => None,
            false => Some(
                self.transport
                    .ask(|t| download.next_spare(|n| t.spare(n)))??,
            ),
        };
        let (next_send, timeout) = self.transport.ask(|t| (t.next_send(), t.timeout()))?;
        if timeout == Some(Time::ZERO) {
            self.transport.fail("gave a timeout of 0 s".to_owned());
            return None;
        }
        self.paced_until = Some(next_send.max(self.rests_until)).filter(|&at| at > now);
        if self.paced_until.is_some() {
            return None;
        }
        let place = spare.or_else(|| download.next_needed(protocol.generation_size))?;
        let (generation, position) = download.ask(place);
        self.transport.ask(|t| t.on_sent(now, download.in_flight()));
        let timeout = timeout.filter(|&timeout| timeout < protocol.interest_lifetime);
        let milliseconds = timeout.map_or(0, |timeout| timeout.as_nanos().div_ceil(1_000_000));
        let is_told = protocol.forget_downloads && !generation.is_plain();
        let marks = InterestMarks {
            position: if is_told { position } else { 0 },
            timeout_ms: milliseconds.try_into().unwrap_or(u16::MAX),
            ..self.marks
        };
        Some(Interest {
            generation,
            id: 0,
            marks,
        })
    }

    /// Takes the answer to one Interest.
    pub fn handle_answer(
        &mut self,
        now: Time,
        answer: &Answer,
        content: &Content,
        meter: &mut Meter,
        out: &mut VecDeque<Report>,
    ) -> Progress {
        let Some(download) = &mut self.download else {
            return Progress::None;
        };
        meter.record(now, self.tag, answer, download.in_flight(), self.window);
        match answer.nack {
            Some(Nack::NoRoute) => self.rests_until = now + REST_AFTER_NO_ROUTE,
            Some(_) if answer.sent_at == Some(now) => self.rests_until = now + REST_AFTER_OWN_QUEUE,
            _ => {}
        }
        let progress = download.handle_answer(answer.generation, answer.packet.as_ref(), content);
        let in_flight = download.in_flight();
        self.transport.ask(|transport| match answer.packet {
            Some(_) => transport.on_data(&Answered {
                now,
                round_trip: answer.sent_at.map(|at| now - at),
                queued: answer.marks.queueing(),
                is_marked: answer.marks.congested,
                was_repaired: answer.marks.repaired,
                is_innovative: progress != Progress::None,
                in_flight,
            }),
            None => transport.on_loss(&Lost {
                now,
                sent_at: answer.sent_at.unwrap_or(now),
                nack: answer.nack,
                in_flight,
            }),
        });
        self.deliver_if_whole(now, content, out);
        progress
    }

    /// Takes a packet that it has not asked for. `None` if it has no use for that generation.
    pub fn overhear(
        &mut self,
        now: Time,
        data: &Data,
        content: &Content,
        out: &mut VecDeque<Report>,
    ) -> Option<Progress> {
        let progress = self
            .download
            .as_mut()?
            .overhear(data.generation, &data.coded, content)?;
        self.deliver_if_whole(now, content, out);
        Some(progress)
    }

    #[inline]
    fn deliver_if_whole(&mut self, now: Time, content: &Content, out: &mut VecDeque<Report>) {
        let delivery = |download: &Download| download.delivery(now, self.tag, content);
        if let Some(delivery) = self.download.as_ref().and_then(delivery) {
            self.download = None;
            match &mut self.viewing {
                Some(viewing) => viewing.handle_delivery(now, delivery, content.protocol(), out),
                None => out.push_back(Report::Delivered(delivery)),
            }
        }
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
