//! Checks C's pointers and lengths, and turns them into Rust's types.

use std::ffi::{CStr, c_char};
use std::{ptr, slice};

use netcod_core::coding::{Error, Packet};

use super::status::{Failure, Result, call, invalid, netcod_status};
use super::{NETCOD_MAX_GENERATION_SIZE, NETCOD_MAX_PAYLOAD_SIZE};

pub fn null(name: &str) -> Failure {
    Failure(netcod_status::NETCOD_ERROR_NULL, format!("{name} is null"))
}

/// # Safety
/// `pointer` is null or points to `count` values. It is not read if `count` is 0.
pub unsafe fn array<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(invalid(format!("{name} cannot have a length of {count}")))
        }
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(pointer, count) }),
    }
}

/// # Safety
/// `pointer` is null or points to a C string.
pub unsafe fn text(pointer: *const c_char, name: &str) -> Result<String> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(pointer) }
        .to_string_lossy()
        .into_owned())
}

/// Puts a new handle in `out`, or null if `make` fails.
///
/// # Safety
/// `out` is null or can be written.
pub unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> netcod_status {
    call(|| {
        if out.is_null() {
            return Err(null("the place for the handle"));
        }
        // SAFETY: the caller's promise.
        unsafe {
            out.write(ptr::null_mut());
            out.write(Box::into_raw(Box::new(make()?)));
        }
        Ok(true)
    })
}

/// # Safety
/// `handle` is null, or came from [`create`] and is not used again.
pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller's promise.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// A caller's buffer, which may be uninitialized.
pub struct Buffer(*mut u8, usize);

impl Buffer {
    /// # Safety
    /// `pointer` is null, or `length` bytes can be written there while the buffer lives.
    pub unsafe fn new(pointer: *mut u8, length: usize, name: &str) -> Result<Self> {
        if pointer.is_null() {
            return Err(null(name));
        }
        Ok(Self(pointer, length))
    }

    pub fn zeroed(&mut self) -> &mut [u8] {
        // SAFETY: the bytes can be written, and are then initialized.
        unsafe {
            self.0.write_bytes(0, self.1);
            slice::from_raw_parts_mut(self.0, self.1)
        }
    }

    pub fn put(mut self, packet: &Packet) {
        let (coefficients, payload) = self.zeroed().split_at_mut(packet.coefficients().len());
        coefficients.copy_from_slice(packet.coefficients());
        payload.copy_from_slice(packet.payload().unwrap_or_default());
    }
}

/// The sizes of a generation's packets.
#[derive(Clone, Copy)]
pub struct Shape {
    pub generation_size: usize,
    pub payload_size: usize,
}

impl Shape {
    pub fn new(generation_size: usize, payload_size: usize) -> Result<Self> {
        if !(1..=NETCOD_MAX_GENERATION_SIZE).contains(&generation_size) {
            let size = generation_size;
            return Err(invalid(Error::GenerationSize { size }));
        }
        if payload_size > NETCOD_MAX_PAYLOAD_SIZE {
            return Err(invalid(format!(
                "a payload has at most {NETCOD_MAX_PAYLOAD_SIZE} bytes, not {payload_size}"
            )));
        }
        Ok(Self {
            generation_size,
            payload_size,
        })
    }

    /// # Safety
    /// As for [`array`].
    pub unsafe fn packet(self, pointer: *const u8, length: usize) -> Result<Packet> {
        self.check_packet(length)?;
        // SAFETY: the caller's promise.
        let bytes = unsafe { array(pointer, length, "packet") }?;
        let (coefficients, payload) = bytes.split_at(self.generation_size);
        Ok(Packet::new(
            coefficients,
            Some(payload).filter(|bytes| !bytes.is_empty()),
        ))
    }

    /// # Safety
    /// As for [`Buffer::new`].
    pub unsafe fn buffer(self, count: usize, pointer: *mut u8, length: usize) -> Result<Buffer> {
        let each = self.generation_size + self.payload_size;
        if count == 1 {
            self.check_packet(length)?;
        } else if count == 0
            || count.checked_mul(each) != Some(length)
            || length > isize::MAX as usize
        {
            return Err(invalid(format!(
                "{length} bytes are not one or more packets: {count} of {each} bytes were asked for"
            )));
        }
        // SAFETY: the caller's promise.
        unsafe { Buffer::new(pointer, length, "packet") }
    }

    pub fn check_data(self, length: usize) -> Result<()> {
        let (packets, each) = (self.generation_size, self.payload_size);
        if length == packets * each {
            return Ok(());
        }
        Err(invalid(format!(
            "the data is {packets} payloads of {each} bytes, not {length} bytes"
        )))
    }

    fn check_packet(self, length: usize) -> Result<()> {
        let (coefficients, payload) = (self.generation_size, self.payload_size);
        if length == coefficients + payload {
            return Ok(());
        }
        Err(invalid(format!(
            "a packet is {coefficients} coefficients and {payload} bytes of payload, not {length} bytes"
        )))
    }
}
