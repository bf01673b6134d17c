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
    count: u32,
    /// The alignment that the allocator was asked for.
    asked: u32,
}

impl Lines {
    const NONE: Self = Self {
        start: NonNull::dangling(),
        count: 0,
        asked: 1,
    };

    /// Allocators waste memory on a request for alignment, though their blocks may have it anyway.
    /// So it is asked for only where they do not.
    fn zeros(len: usize) -> Self {
        let plain = Self::allocate(len, 1);
        if plain.start.addr().get().is_multiple_of(LINE) {
            return plain;
        }
        drop(plain);
        Self::allocate(len, LINE as u32)
    }

    fn allocate(len: usize, asked: u32) -> Self {
        let mut lines = Self::NONE;
        if len > 0 {
            let count = u32::try_from(len / LINE).expect("a payload is shorter than 256 GiB");
            let layout = Self::layout(len, asked);
            // SAFETY: the layout is not empty.
            let start = NonNull::new(unsafe { alloc::alloc_zeroed(layout) });
            lines.start = start.unwrap_or_else(|| alloc::handle_alloc_error(layout));
            (lines.count, lines.asked) = (count, asked);
        }
        lines
    }

    fn layout(len: usize, asked: u32) -> Layout {
        Layout::from_size_align(len, asked as usize).expect("the length is that of a slice")
    }

    #[inline]
    fn len(&self) -> usize {
        self.count as usize * LINE
    }
}

impl Drop for Lines {
    #[inline]
    fn drop(&mut self) {
        if self.count > 0 {
            // SAFETY: the memory was allocated with this layout, and has no other owner.
            unsafe { alloc::dealloc(self.start.as_ptr(), Self::layout(self.len(), self.asked)) }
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
        let fitting = spare.filter(|lines| lines.len() == len);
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
        unsafe { std::slice::from_raw_parts(self.0.start.as_ptr(), self.0.len()) }
    }

    #[inline]
    pub fn lines_mut(&mut self) -> &mut [u8] {
        // SAFETY: the bytes are initialized, and this buffer alone owns them.
        unsafe { std::slice::from_raw_parts_mut(self.0.start.as_ptr(), self.0.len()) }
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        // While the thread ends there is no list, and the memory is simply freed.
        _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            let is_alike = spare.last().is_none_or(|last| last.len() == self.0.len());
            if is_alike && (spare.len() + 1) * self.0.len().max(LINE) <= SPARE_BYTES {
                spare.push(std::mem::replace(&mut self.0, Lines::NONE));
            }
        });
    }
}

/// The inputs of a product: buffers of one length, with their addresses side by side.
pub(crate) struct Inputs<Owner> {
    padded_len: usize,
    addresses: Vec<*const u8>,
    /// These two keep the addresses valid, and the bytes unchanged.
    buffers: Vec<Buffer>,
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
            buffers: Vec::new(),
            owners: Vec::new(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.addresses.len()
    }

    #[inline]
    pub fn padded_len(&self) -> usize {
        self.padded_len
    }

    /// Grows in small steps, because a large store has many of these lists.
    pub fn reserve(&mut self, additional: usize) {
        let additional = (self.len() + additional).next_multiple_of(8) - self.len();
        self.addresses.reserve_exact(additional);
        self.buffers.reserve_exact(additional);
    }

    #[inline]
    pub fn push(&mut self, buffer: Buffer) {
        self.push_address(&buffer);
        self.buffers.push(buffer);
    }

    /// Adds the buffer that `owner` lends. What it lends through a shared reference it cannot
    /// change or free while it is shared.
    #[inline]
    pub fn push_shared(&mut self, owner: Rc<Owner>, lend: fn(&Owner) -> &Buffer) {
        self.push_address(lend(&owner));
        self.owners.push(owner);
    }

    #[inline]
    fn push_address(&mut self, buffer: &Buffer) {
        assert_eq!(buffer.lines().len(), self.padded_len);
        self.addresses.push(buffer.lines().as_ptr());
    }

    #[inline]
    pub(super) fn sources(&self) -> Sources<'_> {
        Sources {
            padded_len: self.padded_len,
            addresses: &self.addresses,
        }
    }
}
