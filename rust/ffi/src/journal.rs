//! A node's journal, from which an ndnSIM host feeds the stock tracers.

use netcod_core::{FaceId, Node, hosting};

pub(crate) use self::bridge::Note;
use self::bridge::NoteKind;

#[cxx::bridge(namespace = "netcod::ffi")]
mod bridge {
    enum NoteKind {
        /// There are no more.
        None,
        /// Data has answered the Interests on these faces.
        Satisfied,
        TimedOut,
        /// A client has got a packet that it needed.
        Delay,
    }

    struct Note {
        kind: NoteKind,
        /// Where an Interest had been sent: one face or none.
        upstream: Vec<u32>,
        /// The neighbours that had asked.
        downstream: Vec<u32>,
        client: u32,
        full_ns: u64,
        last_ns: u64,
        tries: u32,
        hops: u8,
    }
}

impl Default for Note {
    fn default() -> Self {
        Self {
            kind: NoteKind::None,
            upstream: Vec::new(),
            downstream: Vec::new(),
            client: 0,
            full_ns: 0,
            last_ns: 0,
            tries: 0,
            hops: 0,
        }
    }
}

pub(crate) fn poll(node: &mut Node) -> Note {
    let links = |faces: &[FaceId]| faces.iter().filter(|f| !f.is_app()).map(|f| f.0).collect();
    match node.poll_note() {
        None => Note::default(),
        Some(hosting::Note::Settled(settled)) => Note {
            kind: match settled.is_satisfied {
                true => NoteKind::Satisfied,
                false => NoteKind::TimedOut,
            },
            upstream: links(settled.upstream.as_slice()),
            downstream: links(&settled.downstream),
            ..Note::default()
        },
        Some(hosting::Note::Delay(delay)) => Note {
            kind: NoteKind::Delay,
            client: delay.tag,
            full_ns: delay.full.as_nanos(),
            last_ns: delay.last.as_nanos(),
            tries: delay.tries,
            hops: delay.hops,
            ..Note::default()
        },
    }
}
