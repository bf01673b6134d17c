//! Packets as real NDN TLV (packet format 0.3), for hosts whose links carry bytes.
//!
//! ```text
//! Name     = PREFIX / "TITLE.REPRESENTATION.SEGMENT.GENERATION.SIZE" / id
//!          | A USER'S NAME / "SEGMENT.GENERATION.SIZE" / id
//! Interest = Name Nonce InterestLifetime [Fields] Marks
//! Data     = Name MetaInfo([Fields] Marks) Content(CodingVector (Payload | Filler)) SignatureInfo SignatureValue
//! ```
//!
//! The id is a NonNegativeInteger. `Marks` has a non-critical type, so a plain NDN router passes it
//! on unread. A Nack is its Interest with a reason among the marks; an ndnSIM host also puts that in
//! an NDNLP Nack header. `Fields` has an element for each [`crate::Field`] that the packet carries.
//! `Filler` stands for a payload that is only counted. The signature is a
//! placeholder, as in ndnSIM's Producer.
//!
//! An Interest's marks and a Data packet's signature are padded with zeros, so that a frame has
//! [`Protocol::wire_size`] bytes and all hosts load their links alike. A packet that does not fit
//! that size is sent whole; at sizes where a length field grows, it may fall up to 2 bytes short.

mod marks;
mod name;
mod tlv;

use std::fmt;

use self::name::{NAME, Name};
pub(crate) use self::tlv::big_endian;
use self::tlv::{Reader, element_size, number_size, put_element, put_head, put_number, put_zeros};
use crate::fields::Fields;
use crate::name_table::{NameError, NameTable, TitleName};
use crate::{Data, DataMarks, Generation, Interest, InterestMarks, Packet, Protocol, coding};

const INTEREST: u8 = 5;
const DATA: u8 = 6;
const NONCE: u8 = 10;
const LIFETIME: u8 = 12;
const META_INFO: u8 = 20;
const CONTENT: u8 = 21;
const SIGNATURE_INFO: u8 = 22;
const SIGNATURE_VALUE: u8 = 23;
// Ours, from the range for applications. Even types are non-critical.
const MARKS: u8 = 128;
const CODING_VECTOR: u8 = 130;
const PAYLOAD: u8 = 132;
const FILLER: u8 = 134;
const FIELDS: u8 = 136;

/// SignatureType 255, which ndnSIM uses for a signature that is not one.
const PLACEHOLDER_SIGNATURE: [u8; 3] = [27, 1, 255];

/// Bytes that are not a packet of this protocol under this prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Malformed;

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("malformed packet")
    }
}

impl std::error::Error for Malformed {}

/// Turns packets into bytes and back.
#[derive(Clone, Debug)]
pub struct Codec {
    protocol: Protocol,
    prefix: Vec<u8>,
    interest_framing: u32,
    data_framing: u32,
}

impl Codec {
    /// The components of the default prefix, `/netcod`.
    pub const DEFAULT_PREFIX: &[u8] = b"\x08\x06netcod";

    /// `prefix` is the value of a Name element: its components, encoded.
    pub fn new(protocol: Protocol, prefix: &[u8]) -> Self {
        Self {
            protocol,
            prefix: prefix.to_vec(),
            interest_framing: 0,
            data_framing: 0,
        }
    }

    /// Leaves room for the bytes that the host's link layer adds to an Interest and to Data.
    pub fn with_framing(self, interest: u32, data: u32) -> Self {
        Self {
            interest_framing: interest,
            data_framing: data,
            ..self
        }
    }

    /// Replaces the contents of `out` with `packet`.
    pub fn encode(&self, packet: &Packet, out: &mut Vec<u8>) {
        let title = TitleName {
            components: &self.prefix,
            number: Some(packet.generation().title()),
        };
        self.encode_under(title, packet, out);
    }

    /// As [`Self::encode`], with the name that `names` has for the packet's title.
    #[doc(hidden)]
    pub fn write(&self, names: &NameTable, packet: &Packet, out: &mut Vec<u8>) {
        self.encode_under(names.name(packet.generation().title()), packet, out);
    }

    fn encode_under(&self, title: TitleName, packet: &Packet, out: &mut Vec<u8>) {
        out.clear();
        let room = |framing| self.protocol.wire_size(packet).saturating_sub(framing) as usize;
        match packet {
            Packet::Interest(interest) => {
                self.put_interest(title, interest, room(self.interest_framing), out);
            }
            Packet::Data(data) => self.put_data(title, data, room(self.data_framing), out),
        }
    }

    /// Reads one whole Interest or Data element.
    pub fn decode(&self, bytes: &[u8]) -> Result<Packet, Malformed> {
        self.decode_under(bytes, |title| {
            title.number.filter(|_| title.components == self.prefix)
        })
    }

    /// As [`Self::decode`], for any name under the prefixes of `names`. Bytes that are no packet give
    /// `None`.
    #[doc(hidden)]
    pub fn read(&self, names: &mut NameTable, bytes: &[u8]) -> Result<Option<Packet>, NameError> {
        let mut handle = Ok(0);
        let packet = self.decode_under(bytes, |title| {
            handle = names.handle(title);
            handle.ok()
        });
        handle.map(|_| packet.ok())
    }

    fn decode_under(
        &self,
        bytes: &[u8],
        handle: impl FnOnce(TitleName) -> Option<u32>,
    ) -> Result<Packet, Malformed> {
        let mut outer = Reader(bytes);
        let (kind, value) = outer.element()?;
        outer.end()?;
        let mut elements = Reader(value);
        let (generation, id) = Name::read(elements.expect(NAME)?, handle)?;
        if !self.protocol.allows(generation) {
            return Err(Malformed);
        }
        match u8::try_from(kind) {
            Ok(INTEREST) => Ok(Packet::Interest(Interest {
                generation,
                id,
                marks: read_interest_marks(&elements)?,
            })),
            Ok(DATA) => Ok(Packet::Data(Data {
                generation,
                id,
                marks: read_data_marks(&elements)?,
                coded: read_content(elements.find(CONTENT)?.ok_or(Malformed)?, generation)?,
            })),
            _ => Err(Malformed),
        }
    }

    fn put_interest(&self, title: TitleName, interest: &Interest, room: usize, out: &mut Vec<u8>) {
        let name = Name::new(title, interest.generation, interest.id);
        let lifetime = self.protocol.interest_lifetime.as_nanos();
        let lifetime = lifetime.div_ceil(1_000_000);
        let marks = marks::of_interest(&interest.marks);
        let fields = &interest.marks.fields;
        let fixed = name.size()
            + element_size(4)
            + element_size(number_size(lifetime))
            + fields.wire_size();
        let least = marks.len();
        let last = stretch(fixed, least, room);

        put_head(out, INTEREST, fixed + element_size(last));
        name.put(out);
        // No name is ever asked for twice, so the nonce has no loop to tell from a repeat.
        let nonce = (interest.id ^ interest.id >> 32) as u32;
        put_element(out, NONCE, &nonce.to_be_bytes());
        put_number(out, LIFETIME, lifetime);
        put_fields(out, fields);
        put_head(out, MARKS, last);
        out.extend(marks);
        put_zeros(out, last - least);
    }

    fn put_data(&self, title: TitleName, data: &Data, room: usize, out: &mut Vec<u8>) {
        let name = Name::new(title, data.generation, data.id);
        let marks = marks::of_data(&data.marks);
        let (coefficients, payload) = (data.coded.coefficients(), data.coded.payload());
        let payload_size = payload.map_or(self.protocol.packet_size as usize, <[u8]>::len);
        let meta_info = data.marks.fields.wire_size() + element_size(marks.len());
        let content = element_size(coefficients.len()) + element_size(payload_size);
        let fixed = name.size()
            + element_size(meta_info)
            + element_size(content)
            + element_size(PLACEHOLDER_SIGNATURE.len());
        let signature = stretch(fixed, 1, room);

        put_head(out, DATA, fixed + element_size(signature));
        name.put(out);
        put_head(out, META_INFO, meta_info);
        put_fields(out, &data.marks.fields);
        put_head(out, MARKS, marks.len());
        out.extend(marks);
        put_head(out, CONTENT, content);
        put_element(out, CODING_VECTOR, coefficients);
        match payload {
            Some(payload) => put_element(out, PAYLOAD, payload),
            None => {
                put_head(out, FILLER, payload_size);
                put_zeros(out, payload_size);
            }
        }
        put_element(out, SIGNATURE_INFO, &PLACEHOLDER_SIGNATURE);
        put_head(out, SIGNATURE_VALUE, signature);
        put_zeros(out, signature);
    }
}

/// The longest value, of at least `least` bytes, for a packet's last element, such that the packet
/// fits in `room` with `fixed` bytes of other elements.
fn stretch(fixed: usize, least: usize, room: usize) -> usize {
    let size = |last| element_size(fixed + element_size(last));
    let most = least + room.saturating_sub(size(least));
    (least..=most)
        .rfind(|&last| size(last) <= room)
        .unwrap_or(least)
}

fn put_fields(out: &mut Vec<u8>, fields: &Fields) {
    if !fields.is_empty() {
        put_head(out, FIELDS, fields.wire_size() - 2);
        for (kind, value) in fields.elements() {
            let [high, low] = kind.to_be_bytes();
            out.extend([253, high, low, value.len() as u8]);
            out.extend_from_slice(value);
        }
    }
}

fn read_fields(elements: &Reader) -> Result<Fields, Malformed> {
    let (mut rest, mut fields) = (
        Reader(elements.find(FIELDS)?.unwrap_or(&[])),
        Fields::default(),
    );
    while !rest.0.is_empty() {
        let (kind, value) = rest.element()?;
        fields.add_element(kind, value).ok_or(Malformed)?;
    }
    Ok(fields)
}

fn read_interest_marks(elements: &Reader) -> Result<InterestMarks, Malformed> {
    // A plain router that rewrites an Interest, as to add a HopLimit, drops what it does not know.
    let marks = elements.find(MARKS)?;
    let marks = marks.map_or(Ok(InterestMarks::default()), marks::read_interest)?;
    let fields = read_fields(elements)?;
    Ok(InterestMarks { fields, ..marks })
}

fn read_data_marks(elements: &Reader) -> Result<DataMarks, Malformed> {
    let meta_info = Reader(elements.find(META_INFO)?.ok_or(Malformed)?);
    let marks = marks::read_data(meta_info.find(MARKS)?.ok_or(Malformed)?)?;
    let fields = read_fields(&meta_info)?;
    Ok(DataMarks { fields, ..marks })
}

fn read_content(content: &[u8], generation: Generation) -> Result<coding::Packet, Malformed> {
    let mut content = Reader(content);
    let coefficients = content.expect(CODING_VECTOR)?;
    let (kind, bytes) = content.element()?;
    content.end()?;
    let payload = match u8::try_from(kind) {
        Ok(PAYLOAD) => Some(bytes),
        Ok(FILLER) => None,
        _ => return Err(Malformed),
    };
    (coefficients.len() == generation.coefficients())
        .then(|| coding::Packet::new(coefficients, payload))
        .ok_or(Malformed)
}
