//! A coded packet.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use crate::payload::Payload;
use crate::row::Row;

/// The most unused packets that a thread keeps for reuse.
const SPARE_PACKETS: usize = 4096;

thread_local! {
    static SPARE: RefCell<Vec<Rc<Parts>>> = const { RefCell::new(Vec::new()) };
}

/// A coding vector and, optionally, the payload that it describes.
///
/// It is one pointer, so moving and cloning it are cheap, and its memory is reused.
#[derive(Clone)]
pub struct Packet(Option<Rc<Parts>>);

pub(crate) struct Parts {
    pub coefficients: Row,
    pub payload: Option<Payload>,
}

impl Drop for Packet {
    #[inline]
    fn drop(&mut self) {
        let Some(mut shared) = self.0.take() else {
            return;
        };
        if let Some(parts) = Rc::get_mut(&mut shared) {
            parts.payload = None;
            // While its thread ends there is no pool, and the packet is simply freed.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() < SPARE_PACKETS {
                    spare.push(shared);
                }
            });
        }
    }
}

impl Packet {
    /// Copies a packet from its parts. An uncoded packet has no coefficients.
    pub fn new(coefficients: &[u8], payload: Option<&[u8]>) -> Self {
        Self::from_parts(Row::from_slice(coefficients), payload.map(Payload::new))
    }

    #[inline(always)]
    pub(crate) fn from_parts(coefficients: Row, payload: Option<Payload>) -> Self {
        let mut spare = SPARE
            .try_with(|spare| spare.borrow_mut().pop())
            .ok()
            .flatten();
        let parts = Parts {
            coefficients,
            payload,
        };
        match spare.as_mut().and_then(Rc::get_mut) {
            Some(place) => *place = parts,
            None => spare = Some(Rc::new(parts)),
        }
        Self(spare)
    }

    #[inline]
    pub(crate) fn parts(&self) -> &Parts {
        self.0
            .as_deref()
            .expect("only dropping a packet takes its parts")
    }

    /// The weight of each of the generation's original packets in this one.
    #[inline]
    pub fn coefficients(&self) -> &[u8] {
        &self.parts().coefficients
    }

    /// The coded bytes.
    ///
    /// They are computed when first read, together with all other unread packets of the same
    /// encoder or recoder. That is faster than one at a time, so read late, and use
    /// [`payload_len`](Self::payload_len) where the length is enough.
    pub fn payload(&self) -> Option<&[u8]> {
        self.parts().payload.as_ref().map(Payload::bytes)
    }

    /// Starts to bring its coding vector into the CPU's cache.
    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self) {
        crate::prefetch(self.parts());
        // The reference counts lie just before the parts.
        crate::prefetch_line(std::ptr::from_ref(self.parts()).wrapping_byte_sub(16));
    }

    /// The payload's length in bytes, without computing it.
    #[inline]
    pub fn payload_len(&self) -> Option<usize> {
        self.parts().payload.as_ref().map(Payload::len)
    }
}

impl fmt::Debug for Packet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packet")
            .field("coefficients", &self.coefficients())
            .field("payload_len", &self.payload_len())
            .finish()
    }
}
