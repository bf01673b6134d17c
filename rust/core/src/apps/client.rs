//! One running job: it feeds a player, a transfer or the file's report from its downloads.

use std::collections::VecDeque;
use std::sync::LazyLock;

use super::dash::Viewing;
use super::download::{Download, Gain};
use super::meter::Meter;
use super::transfer::Transfer;
use super::transports::fixed;
use super::{Job, Report, Task};
use crate::fault::Supervised;
use crate::forwarder::Answer;
use crate::part::{Context, Part};
use crate::time::earliest;
use crate::transport::{Answered, Lost, Transport};
use crate::{
    Content, Data, Fault, GenerationId, Interest, InterestMarks, Nack, ObjectId, Protocol, Time,
};

static FIXED: LazyLock<Part<dyn Transport>> =
    LazyLock::new(|| fixed::description().with_defaults());

/// How long a client rests after a Nack that took no time to come, or that says there is no route.
/// Asking again at once would only fetch another.
const REST_AFTER_OWN_QUEUE: Time = Time::from_millis(1);
const REST_AFTER_NO_ROUTE: Time = Time::from_millis(100);

/// What the downloads are for.
enum Purpose {
    File,
    Viewing(Box<Viewing>),
    Transfer(Box<Transfer>),
}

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
    purpose: Purpose,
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
        let Job { mut task, tag, .. } = job;
        let title = *task.title();
        let file = ObjectId::file(title)
            .ok_or_else(|| format!("title {title} is not below {}", ObjectId::TITLES))?;
        let (download, purpose) = match task {
            Task::Watch { video, player, .. } => {
                let adaptation = job.adaptation.unwrap_or_else(|| player.adaptation.part());
                let adaptation = adaptation.start(context());
                let mut viewing = Viewing::new(now, title, tag, video, player, adaptation);
                if let Some(mean) = player.mean_watch_time {
                    viewing.leave_early(mean, &mut context().rng);
                }
                (None, Purpose::Viewing(Box::new(viewing)))
            }
            Task::Transfer {
                ticket, patience, ..
            } => {
                let transfer = Transfer::new(now, title, tag, ticket, patience);
                (None, Purpose::Transfer(Box::new(transfer)))
            }
            Task::Fetch { packets, bytes, .. } => {
                let most = u64::from(ObjectId::GENERATIONS) * u64::from(generation_size);
                if !(1..=most).contains(&packets.into()) {
                    return Err(format!("a file needs 1 to {most} packets, not {packets}"));
                }
                let mut download = Download::new(now, file, packets);
                download.bytes = bytes;
                (Some(download), Purpose::File)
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
            purpose,
        })
    }

    /// The Interest to send now, if one is wanted and the transport allows it.
    pub fn poll_request(&mut self, now: Time, protocol: &Protocol) -> Option<Interest> {
        self.paced_until = None;
        if self.download.is_none() {
            self.download = self.next_download(now, protocol);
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
        let tells_position = protocol.forget_downloads && !generation.is_plain();
        let marks = InterestMarks {
            position: if tells_position { position } else { 0 },
            timeout_ms: milliseconds.try_into().unwrap_or(u16::MAX),
            ..self.marks
        };
        Some(Interest {
            generation,
            id: 0,
            marks,
        })
    }

    fn next_download(&mut self, now: Time, protocol: &Protocol) -> Option<Download> {
        let start = |(object, packets)| Download::new(now, object, packets);
        match &mut self.purpose {
            Purpose::File => None,
            Purpose::Viewing(viewing) => viewing.poll_segment(now).map(start),
            Purpose::Transfer(transfer) => Some(start(transfer.poll_segment(protocol)?).keeping()),
        }
    }

    /// Takes the answer to one Interest.
    pub fn handle_answer(
        &mut self,
        now: Time,
        answer: &Answer,
        content: &Content,
        meter: &mut Meter,
        out: &mut VecDeque<Report>,
    ) -> Gain {
        let Some(download) = &mut self.download else {
            return Gain::None;
        };
        meter.record(now, self.tag, answer, download.in_flight(), self.window);
        match answer.outcome {
            Err(Some(Nack::NoRoute)) => self.rests_until = now + REST_AFTER_NO_ROUTE,
            Err(Some(_)) if answer.sent_at == Some(now) => {
                self.rests_until = now + REST_AFTER_OWN_QUEUE
            }
            _ => {}
        }
        let gain = download.handle_answer(answer, content);
        let in_flight = download.in_flight();
        self.transport.ask(|transport| match &answer.outcome {
            Ok(data) => transport.on_data(&Answered {
                now,
                round_trip: answer.sent_at.map(|at| now - at),
                queued: data.marks.queueing(),
                is_marked: data.marks.congested,
                was_repaired: data.marks.repaired,
                is_innovative: gain != Gain::None,
                in_flight,
            }),
            &Err(nack) => transport.on_loss(&Lost {
                now,
                sent_at: answer.sent_at.unwrap_or(now),
                nack,
                in_flight,
            }),
        });
        self.deliver_if_whole(now, gain, content, out);
        gain
    }

    /// Takes a packet that it has not asked for. `None` if it has no use for that generation.
    pub fn overhear(
        &mut self,
        now: Time,
        data: &Data,
        content: &Content,
        out: &mut VecDeque<Report>,
    ) -> Option<Gain> {
        let gain = self.download.as_mut()?.overhear(
            data.generation,
            (&data.coded, &data.marks),
            content,
        )?;
        self.deliver_if_whole(now, gain, content, out);
        Some(gain)
    }

    #[inline]
    fn deliver_if_whole(
        &mut self,
        now: Time,
        gain: Gain,
        content: &Content,
        out: &mut VecDeque<Report>,
    ) {
        if let Purpose::Transfer(transfer) = &mut self.purpose
            && gain != Gain::None
        {
            transfer.on_progress(now);
        }
        let Some(download) = self.download.take_if(|download| download.is_whole()) else {
            return;
        };
        let delivery = download.delivery(now, self.tag, content);
        match &mut self.purpose {
            Purpose::File => out.push_back(Report::Delivered(delivery)),
            Purpose::Viewing(viewing) => {
                viewing.handle_delivery(now, delivery, content.protocol(), out)
            }
            Purpose::Transfer(transfer) => transfer.handle_segment(download.into_bytes(), out),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, step: u8, generation: GenerationId) {
        if step == 2 {
            self.transport.prefetch();
            if let Purpose::Viewing(viewing) = &self.purpose {
                crate::coding::prefetch(&**viewing);
            }
        }
        if let Some(download) = &self.download {
            download.prefetch(step, generation);
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        self.transport.fault().or_else(|| match &self.purpose {
            Purpose::Viewing(viewing) => viewing.adaptation.fault(),
            _ => None,
        })
    }

    pub fn poll_timeout(&self) -> Option<Time> {
        let own = match &self.purpose {
            Purpose::File => None,
            Purpose::Viewing(viewing) => viewing.poll_timeout(),
            Purpose::Transfer(transfer) => Some(transfer.deadline),
        };
        earliest(own, self.paced_until)
    }

    pub fn handle_timeout(&mut self, now: Time, out: &mut VecDeque<Report>) {
        match &mut self.purpose {
            Purpose::File => {}
            Purpose::Viewing(viewing) => viewing.handle_timeout(now, out),
            Purpose::Transfer(transfer) => transfer.handle_timeout(now, out),
        }
    }

    pub fn current_stall(&self, now: Time) -> Time {
        match &self.purpose {
            Purpose::Viewing(viewing) => viewing.current_stall(now),
            _ => Time::ZERO,
        }
    }

    /// Whether it has ended in the middle of a download, whose Interests are still pending.
    pub fn has_given_up(&self) -> bool {
        self.download.is_some() && self.is_finished()
    }

    pub fn is_finished(&self) -> bool {
        match &self.purpose {
            Purpose::File => self.download.is_none(),
            Purpose::Viewing(viewing) => viewing.is_finished(),
            Purpose::Transfer(transfer) => transfer.is_finished,
        }
    }
}
