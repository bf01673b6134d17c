//! The value of the element `Marks`.
//!
//! ```text
//! Interest: version, CachingDown,     hops, hint(2), token(4), Options(label(2) position(2) timeout(2) number(4) nack(1) queueing(0))
//! Data:     maker, version, CachedUp, hops, hint(2),           Options(label(2) number(4) stamp(4) queued(4) shared(4) repaired(0) congested(0))
//! ```
//!
//! `Options` begins with a byte that has a bit for each field, from the lowest. A field of 0 is left
//! out, and so is that byte if all are. Zeros may follow as padding.

use smallvec::SmallVec;

use super::Malformed;
use crate::packet::{Maker, Ticks};
use crate::{DataMarks, InterestMarks, Nack};

const VERSION: u8 = 1;
const INTEREST_WIDTHS: [usize; 6] = [2, 2, 2, 4, 1, 0];
const DATA_WIDTHS: [usize; 7] = [2, 4, 4, 4, 4, 0, 0];
const NACKS: [Option<Nack>; 4] = [
    None,
    Some(Nack::NoRoute),
    Some(Nack::Congestion),
    Some(Nack::Gap),
];

/// By the two highest bits of Data's first byte.
const MAKERS: [Maker; 3] = [Maker::Unknown, Maker::Source, Maker::Store];
const MAKER_SHIFT: u32 = 6;

type Bytes = SmallVec<[u8; 24]>;

pub(super) fn of_interest(marks: &InterestMarks) -> Bytes {
    let mut bytes = head(marks.caching_down, marks.hops, marks.hint);
    bytes.extend_from_slice(&marks.token.to_be_bytes());
    let nack = NACKS.iter().position(|&nack| nack == marks.nack);
    let options = [
        marks.label.into(),
        marks.position.into(),
        marks.timeout_ms.into(),
        marks.number,
        nack.unwrap_or(0) as u32,
        marks.wants_queueing.into(),
    ];
    put_options(&mut bytes, INTEREST_WIDTHS, options);
    bytes
}

pub(super) fn read_interest(bytes: &[u8]) -> Result<InterestMarks, Malformed> {
    let (caching_down, hops, hint, rest) = read_head(bytes, u8::MAX)?;
    let (token, rest) = rest.split_first_chunk().ok_or(Malformed)?;
    let [label, position, timeout, number, nack, queueing] = read_options(rest, INTEREST_WIDTHS)?;
    Ok(InterestMarks {
        caching_down,
        hops,
        hint,
        token: u32::from_be_bytes(*token),
        label: label as u16,
        position: position as u16,
        timeout_ms: timeout as u16,
        number,
        nack: *NACKS.get(nack as usize).ok_or(Malformed)?,
        wants_queueing: queueing != 0,
    })
}

pub(super) fn of_data(marks: &DataMarks) -> Bytes {
    let mut bytes = head(marks.cached_up, marks.hops, marks.hint);
    bytes[0] |= (marks.maker as u8) << MAKER_SHIFT;
    let options = [
        marks.label.into(),
        marks.number,
        marks.stamp.0,
        marks.queued.0,
        marks.queued_shared.0,
        marks.repaired.into(),
        marks.congested.into(),
    ];
    put_options(&mut bytes, DATA_WIDTHS, options);
    bytes
}

pub(super) fn read_data(bytes: &[u8]) -> Result<DataMarks, Malformed> {
    let (cached_up, hops, hint, rest) = read_head(bytes, (1 << MAKER_SHIFT) - 1)?;
    let [label, number, stamp, queued, shared, repaired, congested] =
        read_options(rest, DATA_WIDTHS)?;
    Ok(DataMarks {
        maker: *MAKERS
            .get(usize::from(bytes[0] >> MAKER_SHIFT))
            .ok_or(Malformed)?,
        cached_up,
        hops,
        hint,
        label: label as u16,
        number,
        stamp: Ticks(stamp),
        queued: Ticks(queued),
        queued_shared: Ticks(shared),
        repaired: repaired != 0,
        congested: congested != 0,
    })
}

fn head(flag: bool, hops: u8, hint: u16) -> Bytes {
    let [high, low] = hint.to_be_bytes();
    Bytes::from_slice(&[VERSION << 1 | u8::from(flag), hops, high, low])
}

/// `mask` has the bits of the first byte that hold the version and the flag.
fn read_head(marks: &[u8], mask: u8) -> Result<(bool, u8, u16, &[u8]), Malformed> {
    match *marks {
        [first, hops, high, low, ref rest @ ..] if (first & mask) >> 1 == VERSION => {
            Ok((first & 1 == 1, hops, u16::from_be_bytes([high, low]), rest))
        }
        _ => Err(Malformed),
    }
}

fn put_options<const N: usize>(bytes: &mut Bytes, widths: [usize; N], values: [u32; N]) {
    let present = (0..N).filter(|&field| values[field] != 0);
    let bits = present.clone().fold(0, |bits, field| bits | 1 << field);
    if bits != 0 {
        bytes.push(bits);
        present.for_each(|field| {
            bytes.extend_from_slice(&values[field].to_be_bytes()[4 - widths[field]..])
        });
    }
}

/// A field of no bytes is 1 if it is present.
fn read_options<const N: usize>(bytes: &[u8], widths: [usize; N]) -> Result<[u32; N], Malformed> {
    let mut values = [0; N];
    let (&bits, mut rest) = bytes.split_first().unwrap_or((&0, &[]));
    for field in (0..N).filter(|field| bits >> field & 1 == 1) {
        let own;
        (own, rest) = rest.split_at_checked(widths[field]).ok_or(Malformed)?;
        let first = u32::from(own.is_empty());
        values[field] = own
            .iter()
            .fold(first, |value, &byte| value << 8 | u32::from(byte));
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_of_options_reads_back() {
        for bits in 0..128u32 {
            let field = |place: u32, value: u32| value * (bits >> place & 1);
            let interest = InterestMarks {
                label: field(0, 0x0102) as u16,
                position: field(1, 0x0304) as u16,
                timeout_ms: field(2, 0x0506) as u16,
                number: field(3, 0x0708_090a),
                nack: NACKS[field(4, 1 + bits % 3) as usize],
                wants_queueing: field(5, 1) == 1,
                ..InterestMarks::default()
            };
            let data = DataMarks {
                maker: MAKERS[bits as usize % 3],
                label: field(0, 0x0102) as u16,
                number: field(1, 0x0304_0506),
                stamp: Ticks(field(2, 0x0708_090a)),
                queued: Ticks(field(3, 0x0b0c_0d0e)),
                queued_shared: Ticks(field(4, 0x0f10_1112)),
                repaired: field(5, 1) == 1,
                congested: field(6, 1) == 1,
                ..DataMarks::default()
            };
            assert_eq!(read_interest(&of_interest(&interest)), Ok(interest));
            assert_eq!(read_data(&of_data(&data)), Ok(data));
        }
    }
}
