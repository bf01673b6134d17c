//! NDN's type-length-value encoding, for types below 253.

use super::Malformed;

/// The bytes of an element whose value has `length` bytes.
pub(super) fn element_size(length: usize) -> usize {
    length
        + match length {
            ..253 => 2,
            253..=0xFFFF => 4,
            _ => 6,
        }
}

/// The bytes of the shortest NonNegativeInteger that holds `number`.
pub(super) fn number_size(number: u64) -> usize {
    match number {
        ..=0xFF => 1,
        0x100..=0xFFFF => 2,
        0x1_0000..=0xFFFF_FFFF => 4,
        _ => 8,
    }
}

pub(super) fn put_head(out: &mut Vec<u8>, kind: u8, length: usize) {
    out.push(kind);
    match length {
        ..253 => out.push(length as u8),
        253..=0xFFFF => {
            out.push(253);
            out.extend((length as u16).to_be_bytes());
        }
        _ => {
            out.push(254);
            out.extend((length as u32).to_be_bytes());
        }
    }
}

pub(super) fn put_element(out: &mut Vec<u8>, kind: u8, value: &[u8]) {
    put_head(out, kind, value.len());
    out.extend_from_slice(value);
}

pub(super) fn put_number(out: &mut Vec<u8>, kind: u8, number: u64) {
    put_element(out, kind, &number.to_be_bytes()[8 - number_size(number)..]);
}

pub(super) fn put_zeros(out: &mut Vec<u8>, count: usize) {
    out.resize(out.len() + count, 0);
}

/// A sequence of elements, read from the front.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The next element's type and value.
    pub fn element(&mut self) -> Result<(u64, &'a [u8]), Malformed> {
        let kind = self.var_number()?;
        let length = usize::try_from(self.var_number()?).map_err(|_| Malformed)?;
        Ok((kind, self.take(length)?))
    }

    /// The value of the next element, which must have this type.
    pub fn expect(&mut self, kind: u8) -> Result<&'a [u8], Malformed> {
        match self.element()? {
            (found, value) if found == kind.into() => Ok(value),
            _ => Err(Malformed),
        }
    }

    /// The value of the first remaining element of this type. All of them must be whole.
    pub fn find(&self, kind: u8) -> Result<Option<&'a [u8]>, Malformed> {
        let (mut rest, mut first) = (Self(self.0), None);
        while !rest.0.is_empty() {
            let (found, value) = rest.element()?;
            first = first.or((found == kind.into()).then_some(value));
        }
        Ok(first)
    }

    /// A number in its shortest form. A reply must repeat a name byte for byte, and is built from
    /// the numbers alone, so a longer form could never be answered.
    pub fn number(&mut self, kind: u8) -> Result<u64, Malformed> {
        let value = self.expect(kind)?;
        let number = big_endian(value);
        let is_shortest = value.len() == number_size(number);
        is_shortest.then_some(number).ok_or(Malformed)
    }

    pub fn end(&self) -> Result<(), Malformed> {
        self.0.is_empty().then_some(()).ok_or(Malformed)
    }

    fn var_number(&mut self) -> Result<u64, Malformed> {
        match self.take(1)?[0] {
            first @ ..253 => Ok(first.into()),
            first => Ok(big_endian(self.take(2 << (first - 253))?)),
        }
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], Malformed> {
        self.0.split_off(..length).ok_or(Malformed)
    }
}

pub(crate) fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}
