//! Typed values that a policy puts in packets, to tell other routers something.
//!
//! ```
//! use netcod_core::{Field, InterestMarks};
//!
//! const STORES_PASSED: Field<u8> = Field::new("stores passed").echoed();
//!
//! let mut marks = InterestMarks::default();
//! assert_eq!(marks.get(STORES_PASSED), None);
//! marks.set(STORES_PASSED, 1);
//! assert_eq!(marks.get(STORES_PASSED), Some(1));
//! ```

use std::marker::PhantomData;

use crate::{DataMarks, InterestMarks, Time};

/// The bytes that a packet has for its fields in memory. Each takes two more than its value.
const ROOM: usize = 24;

// A field's two-byte head has the value's length less one, a bit for "echoed", and the field's code.
const LENGTH_SHIFT: u32 = 13;
const ECHOED: u16 = 1 << 12;
const CODES: u16 = ECHOED;
/// Lower codes belong to the fields that may travel in the hint.
const FIRST_HASHED_CODE: u16 = 8;

/// A value of up to eight bytes that can travel in a packet.
pub trait FieldValue: Copy {
    /// Its size on the wire: from 1 to 8.
    const BYTES: usize;

    /// The value as a number that fits in [`Self::BYTES`].
    fn to_bits(self) -> u64;

    /// The reverse of [`Self::to_bits`].
    fn from_bits(bits: u64) -> Self;
}

macro_rules! field_values {
    ($($type:ty: $to_bits:expr, $from_bits:expr;)*) => {$(
        impl FieldValue for $type {
            const BYTES: usize = size_of::<$type>();
            fn to_bits(self) -> u64 { $to_bits(self) }
            fn from_bits(bits: u64) -> Self { $from_bits(bits) }
        }
    )*};
}

field_values! {
    bool: u64::from, |bits| bits != 0;
    u8: u64::from, |bits| bits as u8;
    u16: u64::from, |bits| bits as u16;
    u32: u64::from, |bits| bits as u32;
    u64: u64::from, u64::from;
    f32: |value: f32| value.to_bits().into(), |bits| f32::from_bits(bits as u32);
    f64: f64::to_bits, f64::from_bits;
    Time: Time::as_nanos, Time::from_nanos;
}

/// A field that Interests and Data can carry. Parts that use one name and one type share the field.
///
/// Declare it with [`crate::registry::Description::field`]. A packet that carries fields is longer on
/// every link: by 2 bytes, and for each field by 4 more than its value.
#[derive(Clone, Copy, Debug)]
pub struct Field<T> {
    pub(crate) declaration: FieldDeclaration,
    value: PhantomData<T>,
}

/// A field without its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldDeclaration {
    name: &'static str,
    head: u16,
}

impl<T: FieldValue> Field<T> {
    /// The field of this name.
    pub const fn new(name: &'static str) -> Self {
        // FNV-1a. Every node derives the same code from the name, so they need not agree on a list.
        let (mut hash, mut place) = (0x811c_9dc5u32, 0);
        while place < name.len() {
            hash = (hash ^ name.as_bytes()[place] as u32).wrapping_mul(0x0100_0193);
            place += 1;
        }
        let code = FIRST_HASHED_CODE + (hash % (CODES - FIRST_HASHED_CODE) as u32) as u16;
        Self::with_head(name, code)
    }

    /// The node that answers an Interest copies this field into the Data.
    pub const fn echoed(mut self) -> Self {
        self.declaration.head |= ECHOED;
        self
    }

    /// An echoed field of one of netcod's placements, with a `code` from 1 to 7. The first of these
    /// on a path travels in the hint, for which every frame has room and which the C API carries.
    pub(crate) const fn in_hint(name: &'static str, code: u16) -> Self {
        assert!(T::BYTES <= 2 && code < FIRST_HASHED_CODE);
        Self::with_head(name, code | ECHOED)
    }

    const fn with_head(name: &'static str, head: u16) -> Self {
        assert!(matches!(T::BYTES, 1..=8), "a field has 1 to 8 bytes");
        let head = head | (T::BYTES as u16 - 1) << LENGTH_SHIFT;
        Self {
            declaration: FieldDeclaration { name, head },
            value: PhantomData,
        }
    }

    /// Whether the field's value belongs in a `hint` that `owner` has written.
    #[inline]
    fn uses_hint(self, hint: u16, owner: u8) -> bool {
        let code = self.declaration.head % CODES;
        // Programs that pass only the hint from node to node lose its owner.
        let is_free = || owner == 0 && u64::from(hint) >> (8 * T::BYTES.min(2)) == 0;
        code < FIRST_HASHED_CODE && (code == owner.into() || is_free())
    }
}

macro_rules! field_access {
    ($($marks:ty)*) => {$(
        impl $marks {
            /// The value of `field`, if the packet carries it.
            #[inline]
            pub fn get<T: FieldValue>(&self, field: Field<T>) -> Option<T> {
                let in_hint = || field.uses_hint(self.hint, self.hint_owner).then_some(self.hint.into());
                self.fields.get(field.declaration.head).or_else(in_hint).map(T::from_bits)
            }

            /// Gives the packet `field`, in place of any value that it has.
            ///
            /// # Panics
            /// If the packet has no room, which cannot happen with fields that were declared.
            #[inline]
            pub fn set<T: FieldValue>(&mut self, field: Field<T>, value: T) {
                let FieldDeclaration { name, head } = field.declaration;
                if field.uses_hint(self.hint, self.hint_owner) && self.fields.get(head).is_none() {
                    (self.hint, self.hint_owner) = (value.to_bits() as u16, (head % CODES) as u8);
                } else {
                    let is_set = self.fields.set(head, value.to_bits());
                    assert!(is_set, "a packet has no room for the field \"{name}\"");
                }
            }
        }
    )*};
}

field_access!(InterestMarks DataMarks);

/// Checks that all these fields can be told apart, and fit in one packet together.
pub fn check_fields<'a>(
    declared: impl Iterator<Item = &'a FieldDeclaration>,
) -> Result<(), String> {
    let (mut seen, mut packet) = (Vec::<FieldDeclaration>::new(), Fields::default());
    for &field in declared {
        let name = field.name;
        match seen.iter().find(|it| it.head % CODES == field.head % CODES) {
            Some(&other) if other == field => continue,
            Some(other) if other.name == name => {
                return Err(format!("the field \"{name}\" is declared in two ways"));
            }
            Some(FieldDeclaration { name: other, .. }) => {
                return Err(format!(
                    "the fields \"{other}\" and \"{name}\" have the same code on the wire; rename one"
                ));
            }
            None if !packet.set(field.head, 0) => {
                return Err(format!(
                    "a packet has no room for the field \"{name}\": all fields share {ROOM} bytes, and each takes 2 more than its value"
                ));
            }
            None => seen.push(field),
        }
    }
    Ok(())
}

/// The fields of one packet: each one's head and value, end to end, and then zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fields([u8; ROOM]);

impl Fields {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0[..2] == [0, 0]
    }

    /// Each field's head and the bytes of its value.
    fn iter(&self) -> impl Iterator<Item = (u16, &[u8])> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let head = u16::from_be_bytes(*rest.first_chunk().filter(|&&head| head != [0, 0])?);
            Some((head, &rest.split_off(..2 + length(head))?[2..]))
        })
    }

    #[inline]
    fn get(&self, head: u16) -> Option<u64> {
        let (_, value) = self.iter().find(|&(own, _)| own == head)?;
        Some(crate::wire::big_endian(value))
    }

    /// Returns false if there is no room.
    fn set(&mut self, head: u16, bits: u64) -> bool {
        let before = self.iter().take_while(|&(own, _)| own != head);
        let start = before.map(|(_, value)| 2 + value.len()).sum::<usize>();
        let Some(place) = self.0.get_mut(start..start + 2 + length(head)) else {
            return false;
        };
        place[..2].copy_from_slice(&head.to_be_bytes());
        place[2..].copy_from_slice(&bits.to_be_bytes()[8 - length(head)..]);
        true
    }

    /// Those that the answer to an Interest repeats.
    #[inline]
    pub fn echoed(&self) -> Self {
        let mut echoed = Self::default();
        for (head, value) in self.iter().filter(|(head, _)| head & ECHOED != 0) {
            echoed.set(head, crate::wire::big_endian(value));
        }
        echoed
    }

    /// Each field as an element on the wire: its type, which always takes three bytes, and its value.
    pub fn elements(&self) -> impl Iterator<Item = (u16, &[u8])> {
        let element = |(head, value)| (head % (1 << LENGTH_SHIFT) + 256, value);
        self.iter().map(element)
    }

    /// Adds one of [`Self::elements`]. `None` if it is not a field, or there is no room.
    pub fn add_element(&mut self, kind: u64, value: &[u8]) -> Option<()> {
        let head = u16::try_from(kind.checked_sub(256)?).ok()?;
        let is_field = head >> LENGTH_SHIFT == 0 && head % CODES != 0;
        (is_field && (1..=8).contains(&value.len())).then_some(())?;
        let head = head | (value.len() as u16 - 1) << LENGTH_SHIFT;
        self.set(head, crate::wire::big_endian(value)).then_some(())
    }

    /// The bytes that they add to a frame.
    #[inline(always)]
    pub fn wire_size(&self) -> usize {
        if self.is_empty() {
            0
        } else {
            self.framed_size()
        }
    }

    #[cold]
    fn framed_size(self) -> usize {
        2 + self.iter().map(|(_, value)| 4 + value.len()).sum::<usize>()
    }
}

fn length(head: u16) -> usize {
    usize::from(head >> LENGTH_SHIFT) + 1
}
