//! The value of the element `Marks`.
//!
//! ```text
//! Interest = first, hops, hint(2), token(4),
//!            Options(label(2) position(2) timeout(2) number(4) nack(1) queueing(0) awaiting(4))
//! Data     = first, hops, hint(2),
//!            Options(label(2) number(4) stamp(4) queued(4) shared(4) repaired(0) congested(0) broadcast(4))
//! ```
//!
//! From its highest bit, the first byte has: who answered (2 bits), the hint's owner (3), the version
//! (2), and CachingDown or CachedUp (1). `number`, `awaiting` and `broadcast` are the link headers.
//!
//! `Options` begins with a byte that has a bit for each field, from the lowest. A field of 0 is left
//! out, and so is that byte if all are. Zeros may follow as padding.

use smallvec::SmallVec;

use super::Malformed;
use crate::packet::{LinkHeader, Responder, Ticks};
use crate::{DataMarks, InterestMarks, Nack};

const VERSION: u8 = 1;
const INTEREST_WIDTHS: [usize; 7] = [2, 2, 2, 4, 1, 0, 4];
const DATA_WIDTHS: [usize; 8] = [2, 4, 4, 4, 4, 0, 0, 4];
const NACKS: [Option<Nack>; 4] = [
    None,
    Some(Nack::NoRoute),
    Some(Nack::Congestion),
    Some(Nack::Gap),
];

const RESPONDERS: [Responder; 3] = [Responder::Unknown, Responder::Source, Responder::Store];
const RESPONDER_SHIFT: u32 = 6;
const OWNER_SHIFT: u32 = 3;

type Bytes = SmallVec<[u8; 24]>;

pub(super) fn of_interest(marks: &InterestMarks) -> Bytes {
    let mut bytes = head(marks.caching_down, marks.hops, marks.hint, marks.hint_owner);
    bytes.extend_from_slice(&marks.token.to_be_bytes());
    let nack = NACKS.iter().position(|&nack| nack == marks.nack);
    let [number, awaiting] = link_options(marks.link);
    let options = [
        marks.label.into(),
        marks.position.into(),
        marks.timeout_ms.into(),
        number,
        nack.unwrap_or(0) as u32,
        marks.wants_queueing.into(),
        awaiting,
    ];
    put_options(&mut bytes, INTEREST_WIDTHS, options);
    bytes
}

pub(super) fn read_interest(bytes: &[u8]) -> Result<InterestMarks, Malformed> {
    let (head, rest) = read_head(bytes)?;
    let (token, rest) = rest.split_first_chunk().ok_or(Malformed)?;
    let [label, position, timeout, number, nack, queueing, awaiting] =
        read_options(rest, INTEREST_WIDTHS)?;
    let (heard, packets) = ((awaiting >> 16) as u16, awaiting as u16);
    let on_medium = (awaiting != 0).then_some(LinkHeader::Awaiting { heard, packets });
    let marks = InterestMarks {
        caching_down: head.cached_up,
        hops: head.hops,
        hint: head.hint,
        hint_owner: head.hint_owner,
        token: u32::from_be_bytes(*token),
        label: label as u16,
        position: position as u16,
        timeout_ms: timeout as u16,
        link: on_medium.unwrap_or(numbered(number)),
        nack: *NACKS.get(nack as usize).ok_or(Malformed)?,
        wants_queueing: queueing != 0,
        ..InterestMarks::default()
    };
    (head.responder == Responder::Unknown)
        .then_some(marks)
        .ok_or(Malformed)
}

pub(super) fn of_data(marks: &DataMarks) -> Bytes {
    let mut bytes = head(marks.cached_up, marks.hops, marks.hint, marks.hint_owner);
    bytes[0] |= (marks.responder as u8) << RESPONDER_SHIFT;
    let [number, broadcast] = link_options(marks.link);
    let options = [
        marks.label.into(),
        number,
        marks.stamp.0,
        marks.queued.0,
        marks.queued_shared.0,
        marks.repaired.into(),
        marks.congested.into(),
        broadcast,
    ];
    put_options(&mut bytes, DATA_WIDTHS, options);
    bytes
}

pub(super) fn read_data(bytes: &[u8]) -> Result<DataMarks, Malformed> {
    let (head, rest) = read_head(bytes)?;
    let [
        label,
        number,
        stamp,
        queued,
        shared,
        repaired,
        congested,
        broadcast,
    ] = read_options(rest, DATA_WIDTHS)?;
    let on_medium = (broadcast != 0).then_some(LinkHeader::Broadcast {
        number: broadcast as u16,
        before: ((broadcast >> 16) as u16).to_le_bytes(),
    });
    Ok(DataMarks {
        label: label as u16,
        link: on_medium.unwrap_or(numbered(number)),
        stamp: Ticks(stamp),
        queued: Ticks(queued),
        queued_shared: Ticks(shared),
        repaired: repaired != 0,
        congested: congested != 0,
        ..head
    })
}

/// The option for a link that repairs losses, and the one for a shared medium.
fn link_options(header: LinkHeader) -> [u32; 2] {
    let on_medium = |high: u16, low: u16| [0, u32::from(high) << 16 | u32::from(low)];
    match header {
        LinkHeader::None => [0, 0],
        LinkHeader::Numbered(number) => [u32::from_be_bytes(number), 0],
        LinkHeader::Awaiting { heard, packets } => on_medium(heard, packets),
        LinkHeader::Broadcast { number, before } => on_medium(u16::from_le_bytes(before), number),
    }
}

fn numbered(option: u32) -> LinkHeader {
    match option {
        0 => LinkHeader::None,
        number => LinkHeader::Numbered(number.to_be_bytes()),
    }
}

fn head(flag: bool, hops: u8, hint: u16, owner: u8) -> Bytes {
    let [high, low] = hint.to_be_bytes();
    Bytes::from_slice(&[
        owner << OWNER_SHIFT | VERSION << 1 | u8::from(flag),
        hops,
        high,
        low,
    ])
}

/// The four bytes that both kinds of packet begin with, read as Data's, and the bytes after them.
fn read_head(bytes: &[u8]) -> Result<(DataMarks, &[u8]), Malformed> {
    let (&[first, hops, high, low], rest) = bytes.split_first_chunk().ok_or(Malformed)?;
    let responder = RESPONDERS.get(usize::from(first >> RESPONDER_SHIFT));
    let marks = DataMarks {
        responder: *responder
            .filter(|_| first >> 1 & 3 == VERSION)
            .ok_or(Malformed)?,
        hint_owner: first >> OWNER_SHIFT & 7,
        cached_up: first & 1 == 1,
        hops,
        hint: u16::from_be_bytes([high, low]),
        ..DataMarks::default()
    };
    Ok((marks, rest))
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
        for bits in 0..256u32 {
            let field = |place: u32, value: u32| value * (bits >> place & 1);
            let interest = InterestMarks {
                label: field(0, 0x0102) as u16,
                position: field(1, 0x0304) as u16,
                timeout_ms: field(2, 0x0506) as u16,
                link: match bits & 64 {
                    0 => numbered(field(3, 0x0708_090a)),
                    _ => LinkHeader::Awaiting {
                        heard: field(3, 0xf708) as u16,
                        packets: 0x090a,
                    },
                },
                hint_owner: bits as u8 % 8,
                nack: NACKS[field(4, 1 + bits % 3) as usize],
                wants_queueing: field(5, 1) == 1,
                ..InterestMarks::default()
            };
            let data = DataMarks {
                hint_owner: bits as u8 % 8,
                responder: RESPONDERS[bits as usize % 3],
                label: field(0, 0x0102) as u16,
                link: match bits & 128 {
                    0 => numbered(field(1, 0x0304_0506)),
                    _ => LinkHeader::Broadcast {
                        number: field(1, 0x0304) as u16,
                        before: [5, 6],
                    },
                },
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
