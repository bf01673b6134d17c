//! Queues that hold something only while their node handles an event.
//!
//! The nodes of one thread take turns, so they share one buffer, which then stays in the CPU's cache.

use std::cell::Cell;
use std::collections::VecDeque;
use std::thread::LocalKey;

/// A thread's unused buffer.
#[allow(clippy::box_collection, reason = "an empty queue then takes 8 bytes")]
pub(crate) type Spare<T> = Cell<Option<Box<VecDeque<T>>>>;

/// An item of a [`ScratchQueue`].
pub(crate) trait HasSpare: Sized + 'static {
    const SPARE: LocalKey<Spare<Self>>;
}

#[allow(clippy::box_collection, reason = "an empty queue then takes 8 bytes")]
pub(crate) struct ScratchQueue<T>(Option<Box<VecDeque<T>>>);

impl<T: HasSpare> ScratchQueue<T> {
    pub const EMPTY: Self = Self(None);

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|items| items.is_empty())
    }

    #[inline(always)]
    pub fn items(&mut self) -> &mut VecDeque<T> {
        self.0.get_or_insert_with(|| {
            let spare = T::SPARE.try_with(Cell::take);
            spare.ok().flatten().unwrap_or_default()
        })
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items().push_back(item);
    }

    /// Once it returns `None`, the buffer is free for other nodes, unless they have one already.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let items = self.0.as_mut()?;
        if !items.is_empty() {
            return items.pop_front();
        }
        // This fails only while the thread ends, when the node simply keeps the buffer.
        let _ = T::SPARE.try_with(|spare| self.0 = spare.replace(self.0.take()));
        None
    }
}
