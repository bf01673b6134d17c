//! Shared payloads, and linear combinations of them that are computed when first read.
//!
//! Payload bytes never change a decision, so a [`Mixer`] defers each combination. When one of its
//! outputs is read it computes them all as one matrix product, which reads the inputs from memory
//! once and not once for each packet. Each output is still computed from the bytes that its own
//! mixer received; only packets that are dropped unread are never computed.
//!
//! An unread payload keeps nothing alive, because a mixer computes what it has deferred before it goes.
//! So routers that feed each other form no reference cycle, and a long chain needs no recursion.

mod ledger;
mod mixer;
mod transform;

use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

use self::ledger::Ledger;
pub(crate) use self::mixer::Mixer;
use crate::kernel::{Buffer, Inputs};

#[derive(Clone)]
pub(crate) struct Payload(Rc<Slot>);

struct Slot {
    len: u32,
    buffer: OnceCell<Buffer>,
    /// Who will compute the bytes while `buffer` is empty, and from how many of its inputs.
    debtor: Weak<RefCell<Ledger>>,
    inputs: u32,
}

impl Payload {
    pub fn new(bytes: &[u8]) -> Self {
        let len = u32::try_from(bytes.len()).expect("a payload is shorter than 4 GiB");
        let buffer = Buffer::copy_of(bytes).into();
        Self(Rc::new(Slot {
            len,
            buffer,
            debtor: Weak::new(),
            inputs: 0,
        }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len as usize
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        loop {
            match self.0.buffer.get() {
                Some(buffer) => return &buffer.lines()[..self.len()],
                None => self.compute(),
            }
        }
    }

    #[inline]
    fn is_computed(&self) -> bool {
        self.0.buffer.get().is_some()
    }

    /// Makes this payload, which is computed, the next of `inputs`.
    #[inline]
    fn join(self, inputs: &mut Inputs<Slot>) {
        const CAUSE: &str = "an input is computed";
        match Rc::try_unwrap(self.0) {
            Ok(slot) => inputs.push(slot.buffer.into_inner().expect(CAUSE)),
            Err(slot) => inputs.push_shared(slot, |slot| slot.buffer.get().expect(CAUSE)),
        }
    }

    /// Walks upstream until inputs are at hand. Every step is to an older payload, so it ends.
    fn compute(&self) {
        let Err(input) = self.try_compute() else {
            return;
        };
        let mut missing = vec![input];
        while !self.is_computed() {
            match missing.last().unwrap_or(self).try_compute() {
                Ok(()) => drop(missing.pop()),
                Err(input) => missing.push(input),
            }
        }
    }

    /// Computes this payload, or returns an input that must be computed first.
    #[inline(always)]
    fn try_compute(&self) -> Result<(), Self> {
        if !self.is_computed() {
            let debtor = self
                .0
                .debtor
                .upgrade()
                .expect("a mixer settles before it goes");
            let mut ledger = debtor.borrow_mut();
            ledger.prepare(self.0.inputs as usize)?;
            ledger.pay();
        }
        Ok(())
    }
}
