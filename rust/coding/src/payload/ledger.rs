//! A mixer's inputs, and the work that it has put off.

use std::collections::VecDeque;
use std::ops::Deref;
use std::rc::Weak;

use super::transform::{Transform, Weights};
use super::{Payload, Slot};
use crate::kernel::{self, Buffer, Inputs, Sum};

/// The sums in one product: enough to share the reading of the inputs, and few enough to stay in
/// the cache beside them.
const BATCH: usize = 130;

/// Emptied lists keep this much room, which spares a host that reads each payload at once from
/// allocating. More would add up in a large store.
const KEPT_ENTRIES: usize = 4;
const KEPT_OPERANDS: usize = 256;

fn recycle<T>(list: &mut Vec<T>, kept: usize) {
    list.clear();
    if list.capacity() > kept {
        *list = Vec::new();
    }
}

/// A row operation of the echelon form, to be repeated on the [`Transform`]. Doing that for each
/// packet would fetch the whole transform from memory each time.
pub(super) enum Step {
    Push { payload: Payload, scale: u8 },
    SpreadLast,
    Pop,
    Combine(Weak<Slot>),
}

pub(crate) struct Ledger {
    generation_size: usize,
    /// Steps not yet taken, each with the number of its operands.
    steps: Vec<(Step, usize)>,
    operands: Vec<u8>,
    transform: Transform,
    /// The first inputs, which are computed.
    ready: Inputs<Slot>,
    /// The inputs after those.
    waiting: VecDeque<Payload>,
    /// Outputs with their weights of the inputs. Oldest first, so none has more than the next.
    deferred: Vec<(Weak<Slot>, Weights)>,
}

impl Ledger {
    pub(super) fn new(ready: Inputs<Slot>, generation_size: usize) -> Self {
        Self {
            generation_size,
            steps: Vec::new(),
            operands: Vec::new(),
            transform: Transform::default(),
            ready,
            waiting: VecDeque::new(),
            deferred: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn backlog(&self) -> usize {
        self.steps.len() + self.deferred.len()
    }

    #[inline(always)]
    pub(super) fn note(&mut self, step: Step, operands: &[u8]) {
        if self.steps.capacity() == 0 {
            self.steps.reserve(KEPT_ENTRIES);
            self.operands.reserve(KEPT_OPERANDS);
        }
        self.steps.push((step, operands.len()));
        self.operands.extend_from_slice(operands);
    }

    /// Owes a combination of the inputs themselves. No steps may be waiting.
    #[inline]
    pub(super) fn defer(&mut self, slot: Weak<Slot>, weights: Weights) {
        debug_assert!(self.steps.is_empty());
        self.deferred.push((slot, weights));
    }

    /// The newest output that is not computed and that someone could still read.
    pub(super) fn newest_debt(&self) -> Option<Payload> {
        let noted = self.steps.iter().filter_map(|(step, _)| match step {
            Step::Combine(slot) => Some(slot),
            _ => None,
        });
        let slots = self.deferred.iter().map(|(slot, _)| slot).chain(noted);
        slots.rev().find_map(Weak::upgrade).map(Payload)
    }

    /// Empties the backlog once there is no [`Self::newest_debt`].
    pub(super) fn close(&mut self) {
        self.take_steps();
        self.deferred.clear();
    }

    pub(super) fn transform(&mut self) -> &Transform {
        self.take_steps();
        &self.transform
    }

    #[inline(always)]
    fn take_steps(&mut self) {
        if !self.steps.is_empty() {
            self.take_noted_steps();
        }
    }

    fn take_noted_steps(&mut self) {
        let mut rest = &self.operands[..];
        for (step, count) in self.steps.drain(..) {
            let operands;
            (operands, rest) = rest.split_at(count);
            match step {
                Step::Push { payload, scale } => {
                    self.transform.push(operands, scale, self.generation_size);
                    self.waiting.push_back(payload);
                }
                Step::SpreadLast => self.transform.spread_last(operands),
                Step::Pop => self.transform.pop(),
                Step::Combine(slot) if slot.strong_count() == 0 => {}
                Step::Combine(slot) => self.deferred.push((slot, self.transform.combine(operands))),
            }
        }
        recycle(&mut self.steps, KEPT_ENTRIES);
        recycle(&mut self.operands, KEPT_OPERANDS);
    }

    /// Readies the first `count` inputs, or returns the newest that is not computed. Its mixer
    /// will then pay for the older ones in the same batch.
    #[inline]
    pub(super) fn prepare(&mut self, count: usize) -> Result<(), Payload> {
        self.take_steps();
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.ready.reserve(self.waiting.len());
        while self.waiting.front().is_some_and(Payload::is_computed)
            && let Some(input) = self.waiting.pop_front()
        {
            input.join(&mut self.ready);
        }
        if self.waiting.is_empty() {
            self.waiting.shrink_to(KEPT_ENTRIES);
        }
        let mut needed = self.waiting.range(..count.saturating_sub(self.ready.len()));
        needed
            .rfind(|input| !input.is_computed())
            .cloned()
            .map_or(Ok(()), Err)
    }

    /// The weights of the inputs that give a row. No steps may be waiting.
    pub fn row(&self, index: usize) -> &[u8] {
        self.transform.row(index)
    }

    /// As [`Self::write`], with weights of the rows. No steps may be waiting.
    #[inline]
    pub fn write_rows<'a>(
        &self,
        mut outputs: impl ExactSizeIterator<Item = (&'a [u8], &'a mut [u8])>,
    ) {
        if outputs.len() == 1
            && let Some((weights, bytes)) = outputs.next()
        {
            // Moving the weights, as below, would take a third of a small packet's time.
            return kernel::sum(&self.ready, &self.transform.combine(weights), bytes);
        }
        self.write(outputs.map(|(weights, bytes)| (self.transform.combine(weights), bytes)));
    }

    /// Sets each payload to the ready inputs times its weights, now.
    #[inline]
    pub fn write<'a, W: Deref<Target = [u8]>>(
        &self,
        mut outputs: impl ExactSizeIterator<Item = (W, &'a mut [u8])>,
    ) {
        if outputs.len() == 1
            && let Some((weights, bytes)) = outputs.next()
        {
            return kernel::sum(&self.ready, &weights, bytes);
        }
        while outputs.len() > 0 {
            let mut batch: Vec<_> = outputs.by_ref().take(BATCH).collect();
            let sums = batch
                .iter_mut()
                .map(|(weights, bytes)| Sum { weights, bytes });
            kernel::product(&self.ready, &mut sums.collect::<Vec<_>>());
        }
    }

    /// Computes every output that is still wanted and needs only the ready inputs.
    pub(super) fn pay(&mut self) {
        let due = self
            .deferred
            .partition_point(|(_, weights)| weights.len() <= self.ready.len());
        let len = self.ready.padded_len();
        if let [(slot, weights)] = &self.deferred[..due] {
            // Hosts that read each payload at once are spared the lists below.
            if let Some(slot) = slot.upgrade() {
                let mut buffer = Buffer::dirty(len);
                kernel::sum(&self.ready, weights, buffer.lines_mut());
                slot.buffer.get_or_init(|| buffer);
            }
        } else {
            self.deferred[..due]
                .chunks(BATCH)
                .for_each(|batch| self.pay_batch(batch));
        }
        if due == self.deferred.len() {
            recycle(&mut self.deferred, KEPT_ENTRIES);
        } else {
            self.deferred.drain(..due);
        }
    }

    fn pay_batch(&self, batch: &[(Weak<Slot>, Weights)]) {
        let mut outputs = Vec::with_capacity(batch.len());
        outputs.extend(batch.iter().filter_map(|(slot, weights)| {
            Some((
                slot.upgrade()?,
                weights,
                Buffer::dirty(self.ready.padded_len()),
            ))
        }));
        let mut sums: Vec<_> = outputs
            .iter_mut()
            .map(|(_, weights, buffer)| Sum {
                weights,
                bytes: buffer.lines_mut(),
            })
            .collect();
        kernel::product(&self.ready, &mut sums);
        for (slot, _, buffer) in outputs {
            slot.buffer.get_or_init(|| buffer);
        }
    }
}
