//! What a node's clients report, as C++ takes it.

use netcod_core::apps::{Report, TransferFailure, Video};
use netcod_core::hosting::NameTable;
use netcod_core::{ObjectId, Time};
use netcod_sim::traces::dash_row;

use super::bridge::ClientReport;
use crate::driver::StepKind;

/// The report that was polled last.
#[derive(Default)]
pub(super) struct LastReport {
    pub fields: ClientReport,
    /// What a fetch has brought.
    pub bytes: Vec<u8>,
}

impl LastReport {
    /// Takes a report of the node called `node`. `None` for one that C++ has no use for.
    pub fn replace(
        &mut self,
        report: Report,
        now: Time,
        node: &str,
        names: &NameTable,
    ) -> Option<StepKind> {
        let about = |client,
                     object: ObjectId,
                     video: Option<&Video>,
                     (level, segment): (usize, u32)| ClientReport {
            client,
            title: names.name(object.title()).number.unwrap_or(0),
            segment,
            representation: video
                .map(|v| v.representations()[level].name.clone())
                .unwrap_or_default(),
            ..ClientReport::default()
        };
        let kind;
        (kind, self.fields) = match report {
            Report::Delivered(got) => (
                StepKind::Delivered,
                ClientReport {
                    bits: got.bits,
                    elapsed_ns: got.elapsed.as_nanos(),
                    verified: got.verified == Some(true),
                    corrupt: got.verified == Some(false),
                    ..about(
                        got.tag,
                        got.object,
                        got.video.as_deref(),
                        got.level_and_segment(),
                    )
                },
            ),
            Report::Played(shown) => (
                StepKind::Played,
                ClientReport {
                    goodput: shown.goodput,
                    buffer_ns: shown.buffer.as_nanos(),
                    waited_ns: shown.waited.as_nanos(),
                    row: dash_row(now, node, &shown).to_string(),
                    ..about(
                        shown.tag,
                        shown.object,
                        Some(&shown.video),
                        shown.level_and_segment(),
                    )
                },
            ),
            Report::Transferred(fetch) => {
                let failure = fetch.outcome.as_ref().err().map_or("", explain).to_owned();
                self.bytes = fetch.outcome.unwrap_or_default();
                (
                    StepKind::Fetched,
                    ClientReport {
                        client: fetch.tag,
                        ticket: fetch.ticket,
                        failure,
                        ..ClientReport::default()
                    },
                )
            }
            _ => return None,
        };
        Some(kind)
    }
}

fn explain(failure: &TransferFailure) -> &'static str {
    match failure {
        TransferFailure::Unanswered => {
            "no answer came within the Timeout: no publisher that the routes lead to has this name"
        }
        TransferFailure::Interrupted => "packets stopped coming for longer than the Timeout",
        TransferFailure::Corrupt => {
            "the bytes do not have their publisher's hash: a name must have one content, and all nodes one GenerationSize"
        }
    }
}
