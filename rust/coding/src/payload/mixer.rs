//! The payloads of one encoder, recoder or decoder.

use std::cell::{OnceCell, Ref, RefCell};
use std::rc::Rc;

use super::ledger::{Ledger, Step};
use super::{Payload, Slot};
use crate::kernel::{Buffer, Inputs};
use crate::row::Row;

/// Bounds a mixer's notes when nobody reads its outputs.
const MAX_BACKLOG: usize = 1024;

/// Holds payloads of one length as they came, and makes combinations of them.
///
/// For a recoder or decoder it has a row for each row of the echelon form, and is told of every
/// operation on those.
pub(crate) struct Mixer {
    payload_len: usize,
    held: usize,
    ledger: Rc<RefCell<Ledger>>,
}

impl Mixer {
    pub fn new(generation_size: usize, payload_len: usize) -> Self {
        Self::holding(Inputs::new(payload_len), generation_size, payload_len)
    }

    /// A mixer of the parts of `data`, with no rows.
    pub fn from_data(data: &[u8], generation_size: usize) -> Self {
        let payload_len = data.len() / generation_size;
        let mut inputs = Inputs::new(payload_len);
        inputs.reserve(generation_size);
        data.chunks_exact(payload_len)
            .for_each(|part| inputs.push(Buffer::copy_of(part)));
        Self::holding(inputs, generation_size, payload_len)
    }

    fn holding(inputs: Inputs<Slot>, generation_size: usize, payload_len: usize) -> Self {
        let held = inputs.len();
        Self {
            payload_len,
            held,
            ledger: Rc::new(RefCell::new(Ledger::new(inputs, generation_size))),
        }
    }

    #[inline]
    pub fn payload_len(&self) -> usize {
        self.payload_len
    }

    /// How many payloads are held. After evictions this is above the number of rows.
    #[inline]
    pub fn held(&self) -> usize {
        self.held
    }

    /// Appends the row `scale` × (`payload` + the rows times `weights`).
    #[inline]
    pub fn push(&mut self, payload: Payload, weights: &[u8], scale: u8) {
        self.held += 1;
        self.ledger
            .borrow_mut()
            .note(Step::Push { payload, scale }, weights);
    }

    /// Adds the last row, times `factors[i]`, to each row `i` before it.
    #[inline]
    pub fn spread_last(&mut self, factors: &[u8]) {
        self.ledger.borrow_mut().note(Step::SpreadLast, factors);
    }

    pub fn pop(&mut self) {
        self.ledger.borrow_mut().note(Step::Pop, &[]);
    }

    /// The payload that gives the rows these weights.
    #[inline]
    pub fn combine_rows(&self, weights: &[u8]) -> Payload {
        let slot = self.promise();
        self.ledger
            .borrow_mut()
            .note(Step::Combine(Rc::downgrade(&slot)), weights);
        Payload(slot)
    }

    /// The payload that gives those held these weights.
    #[inline]
    pub fn combine_held(&self, weights: &Row) -> Payload {
        let slot = self.promise();
        self.ledger
            .borrow_mut()
            .defer(Rc::downgrade(&slot), weights.clone().into());
        Payload(slot)
    }

    /// The ledger, with all its inputs computed.
    #[inline]
    pub fn ready(&self) -> Ref<'_, Ledger> {
        loop {
            let prepared = self.ledger.borrow_mut().prepare(self.held);
            match prepared {
                Ok(()) => return self.ledger.borrow(),
                Err(input) => input.compute(),
            }
        }
    }

    /// Replaces the payloads held with one for each row.
    pub fn compact(&mut self, generation_size: usize) {
        let mut compact = Self::new(generation_size, self.payload_len);
        let rows = self.ledger.borrow_mut().transform().rows();
        for row in 0..rows {
            let weights = Row::from_slice(self.ledger.borrow_mut().transform().row(row));
            compact.push(self.combine_held(&weights), &[], 1);
        }
        *self = compact;
    }

    #[inline(always)]
    fn promise(&self) -> Rc<Slot> {
        if self.ledger.borrow().backlog() >= MAX_BACKLOG {
            self.settle();
            self.ledger.borrow_mut().close();
        }
        Rc::new(Slot {
            len: self.payload_len as u32,
            buffer: OnceCell::new(),
            debtor: Rc::downgrade(&self.ledger),
            inputs: self.held as u32,
        })
    }

    /// Computes all that is owed and still wanted.
    fn settle(&self) {
        let newest = self.ledger.borrow().newest_debt();
        if let Some(payload) = newest {
            payload.compute();
        }
    }
}

impl Drop for Mixer {
    fn drop(&mut self) {
        self.settle();
    }
}
