//! Payload memory in the form that the kernels want.

use std::alloc::{self, Layout};
use std::cell::RefCell;
use std::ptr::NonNull;
use std::rc::Rc;

use super::LINE;

/// The most memory that a thread keeps for reuse.
const SPARE_BYTES: usize = 1 << 20;

thread_local! {
    /// Memory of one length that nobody holds. Payloads come and go by the generation, and are
    /// too long for the allocator's own fast lists.
    static SPARE: RefCell<Vec<Lines>> = const { RefCell::new(Vec::new()) };
}

/// Initialized bytes in whole cache lines, with no header that would take them to the allocator's
/// next size class.
struct Lines {
    start: NonNull<u8>,
    len: usize,
}

impl Lines {
    const NONE: Self = Self {
        start: NonNull::dangling(),
        len: 0,
    };

    fn layout(len: usize) -> Layout {
        Layout::from_size_align(len, LINE).expect("a payload is far shorter than the address space")
    }

    fn zeros(len: usize) -> Self {
        if len == 0 {
            return Self::NONE;
        }
        let layout = Self::layout(len);
        // SAFETY: the layout is not empty.
        let start = NonNull::new(unsafe { alloc::alloc_zeroed(layout) });
        Self {
            start: start.unwrap_or_else(|| alloc::handle_alloc_error(layout)),
            len,
        }
    }
}

impl Drop for Lines {
    #[inline]
    fn drop(&mut self) {
        if self.len > 0 {
            // SAFETY: the memory was allocated with this layout, and has no other owner.
            unsafe { alloc::dealloc(self.start.as_ptr(), Self::layout(self.len)) }
        }
    }
}

/// One payload's bytes, padded to whole cache lines.
pub(crate) struct Buffer(Lines);

impl Buffer {
    /// A buffer that may still hold an earlier payload's bytes.
    #[inline]
    pub fn dirty(len: usize) -> Self {
        let len = len.next_multiple_of(LINE);
        // A spare of another length is dropped, so that the list follows the length in use.
        let spare = SPARE
            .try_with(|spare| spare.borrow_mut().pop())
            .ok()
            .flatten();
        let fitting = spare.filter(|lines| lines.len == len);
        Self(fitting.unwrap_or_else(|| Lines::zeros(len)))
    }

    pub fn copy_of(bytes: &[u8]) -> Self {
        let mut buffer = Self::dirty(bytes.len());
        let (payload, padding) = buffer.lines_mut().split_at_mut(bytes.len());
        payload.copy_from_slice(bytes);
        padding.fill(0);
        buffer
    }

    #[inline]
    pub fn lines(&self) -> &[u8] {
        // SAFETY: the bytes are initialized, and this buffer owns them.
        unsafe { std::slice::from_raw_parts(self.0.start.as_ptr(), self.0.len) }
    }

    #[inline]
    pub fn lines_mut(&mut self) -> &mut [u8] {
        // SAFETY: the bytes are initialized, and this buffer alone owns them.
        unsafe { std::slice::from_raw_parts_mut(self.0.start.as_ptr(), self.0.len) }
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        // While the thread ends there is no list, and the memory is simply freed.
        _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            let is_alike = spare.last().is_none_or(|last| last.len == self.0.len);
            if is_alike && (spare.len() + 1) * self.0.len.max(LINE) <= SPARE_BYTES {
                spare.push(std::mem::replace(&mut self.0, Lines::NONE));
            }
        });
    }
}

/// The inputs of a product: buffers of one length, with their addresses side by side.
pub(crate) struct Inputs<Owner> {
    padded_len: usize,
    addresses: Vec<*const u8>,
    /// Keeps the addresses valid, and the bytes unchanged.
    owners: Vec<Rc<Owner>>,
}

/// A view of [`Inputs`]: each address points to `padded_len` bytes.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub padded_len: usize,
    pub addresses: &'a [*const u8],
}

impl<Owner> Inputs<Owner> {
    pub fn new(payload_len: usize) -> Self {
        Self {
            padded_len: payload_len.next_multiple_of(LINE),
            addresses: Vec::new(),
            owners: Vec::new(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub fn padded_len(&self) -> usize {
        self.padded_len
    }

    pub fn reserve(&mut self, additional: usize) {
        self.addresses.reserve(additional);
        self.owners.reserve(additional);
    }

    /// Adds the buffer that `owner` lends. What it lends through a shared reference it cannot
    /// change or free while it is shared.
    #[inline]
    pub fn push(&mut self, owner: Rc<Owner>, lend: fn(&Owner) -> &Buffer) {
        let lines = lend(&owner).lines();
        assert_eq!(lines.len(), self.padded_len);
        self.addresses.push(lines.as_ptr());
        self.owners.push(owner);
    }

    #[inline]
    pub(super) fn sources(&self) -> Sources<'_> {
        Sources {
            padded_len: self.padded_len,
            addresses: &self.addresses,
        }
    }
}
