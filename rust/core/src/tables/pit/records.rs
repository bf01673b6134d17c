//! What the PIT keeps of one Interest. Their size is much of a hop's cost, so they are kept small.

use crate::fields::Fields;
use crate::{FaceId, InterestMarks, Time};

/// The marks that go upstream with an Interest, in 14 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct KeptMarks {
    token: u32,
    hint: u16,
    label: u16,
    position: u16,
    timeout_ms: u16,
    hops: u8,
    /// From the lowest bit: CachingDown, whether queueing is wanted, and the hint's owner.
    flags: u8,
}

/// `None` for an Interest that has no fields.
type KeptFields = Option<Box<Fields>>;

#[inline]
fn keep(marks: &InterestMarks) -> (KeptMarks, KeptFields) {
    let flags = u8::from(marks.caching_down) | u8::from(marks.wants_queueing) << 1;
    let kept = KeptMarks {
        token: marks.token,
        hint: marks.hint,
        label: marks.label,
        position: marks.position,
        timeout_ms: marks.timeout_ms,
        hops: marks.hops,
        flags: flags | marks.hint_owner << 2,
    };
    (
        kept,
        (!marks.fields.is_empty()).then(|| marks.fields.into()),
    )
}

#[inline]
fn restore(kept: KeptMarks, fields: &KeptFields) -> InterestMarks {
    InterestMarks {
        token: kept.token,
        hint: kept.hint,
        label: kept.label,
        position: kept.position,
        timeout_ms: kept.timeout_ms,
        hops: kept.hops,
        caching_down: kept.flags & 1 != 0,
        wants_queueing: kept.flags & 2 != 0,
        hint_owner: kept.flags >> 2,
        fields: fields.as_deref().copied().unwrap_or_default(),
        ..InterestMarks::default()
    }
}

/// An Interest that was received and is not yet answered.
pub(crate) struct Pending {
    pub id: u64,
    pub deadline: Time,
    fields: KeptFields,
    marks: KeptMarks,
    /// The policy kept the store from answering it, so it needs even Data that the store does not.
    pub was_declined: bool,
}

impl Pending {
    #[inline]
    pub fn new(id: u64, deadline: Time, marks: &InterestMarks, was_declined: bool) -> Self {
        let (marks, fields) = keep(marks);
        Self {
            id,
            deadline,
            fields,
            marks,
            was_declined,
        }
    }

    #[inline]
    pub fn marks(&self) -> InterestMarks {
        restore(self.marks, &self.fields)
    }
}

/// An Interest that was sent and is not yet answered.
pub(crate) struct Outstanding {
    pub sent_at: Time,
    /// The low half of its id.
    pub(super) id: u32,
    /// The face for which it was sent.
    pub asker: FaceId,
    fields: KeptFields,
    marks: KeptMarks,
    /// It only tests a face, so nobody relies on its answer.
    pub is_probe: bool,
}

impl Outstanding {
    #[inline]
    pub fn new(id: u64, sent_at: Time, asker: FaceId, marks: &InterestMarks, probe: bool) -> Self {
        let (marks, fields) = keep(marks);
        Self {
            sent_at,
            id: id as u32,
            asker,
            fields,
            marks,
            is_probe: probe,
        }
    }

    #[inline]
    pub fn marks(&self) -> InterestMarks {
        restore(self.marks, &self.fields)
    }

    #[inline]
    pub fn has_id(&self, id: u64) -> bool {
        self.id == id as u32
    }

    /// Whether the asker's transport has a timer of its own.
    pub fn has_own_timeout(&self) -> bool {
        self.marks.timeout_ms != 0
    }

    pub fn deadline(&self, lifetime: Time) -> Time {
        let own = Time::from_millis(self.marks.timeout_ms.into());
        self.sent_at
            + if self.has_own_timeout() {
                own.min(lifetime)
            } else {
                lifetime
            }
    }
}
