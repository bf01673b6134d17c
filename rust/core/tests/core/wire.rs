//! The NDN packet format.

use netcod_core::wire::Codec;
use netcod_core::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn generation(title: u32, size: u16) -> Generation {
    let object = ObjectId::new(title, 1, 12).unwrap();
    Generation {
        id: object.generation(3).unwrap(),
        size,
    }
}

fn interest(generation: Generation, id: u64, token: u32) -> Packet {
    let mut marks = InterestMarks::default();
    (marks.caching_down, marks.hops, marks.hint, marks.token) = (true, 2, 0x0304, token);
    Packet::Interest(Interest {
        generation,
        id,
        marks,
    })
}

fn data(generation: Generation, id: u64, payload: Option<&[u8]>) -> Packet {
    let mut marks = DataMarks::default();
    (marks.cached_up, marks.hops, marks.hint) = (true, 2, 0x0304);
    let coefficients: Vec<u8> = (1..=generation.coefficients()).map(|c| c as u8).collect();
    Packet::Data(Data {
        generation,
        id,
        marks,
        coded: coding::Packet::new(&coefficients, payload),
    })
}

fn encode(codec: &Codec, packet: &Packet) -> Vec<u8> {
    let mut bytes = vec![0xEE];
    codec.encode(packet, &mut bytes);
    bytes
}

fn unpadded() -> Codec {
    Codec::new(Protocol::default(), b"\x08\x01p").with_framing(9000, 9000)
}

/// /p/7.1.12.3.2/%01%02, written by hand from the NDN packet format, version 0.3.
const NAME: &[u8] = b"\x07\x13\x08\x01p\x08\x0a7.1.12.3.2\x08\x02\x01\x02";

fn element(kind: u8, parts: &[&[u8]]) -> Vec<u8> {
    let value = parts.concat();
    [&[kind, value.len() as u8], &value[..]].concat()
}

#[test]
fn packets_are_the_bytes_that_the_format_gives() {
    let (nonce, lifetime) = (b"\x0a\x04\0\0\x01\x02", b"\x0c\x02\x03\xe8");
    let marks = b"\x80\x08\x03\x02\x03\x04\0\0\0\x09";
    assert_eq!(
        encode(&unpadded(), &interest(generation(7, 2), 0x0102, 9)),
        element(5, &[NAME, nonce, lifetime, marks])
    );
    let meta_info = b"\x14\x06\x80\x04\x03\x02\x03\x04";
    let content = b"\x15\x08\x82\x02\x01\x02\x84\x02hi";
    let signature = b"\x16\x03\x1b\x01\xff\x17\x01\0";
    assert_eq!(
        encode(&unpadded(), &data(generation(7, 2), 0x0102, Some(b"hi"))),
        element(6, &[NAME, meta_info, content, signature])
    );
}

#[test]
fn a_strategys_label_crosses_a_link() {
    let mut packets = [
        interest(generation(7, 2), 1, 9),
        data(generation(7, 2), 1, Some(b"ab")),
    ];
    for packet in &mut packets {
        match packet {
            Packet::Interest(interest) => interest.marks.label = 0x0506,
            Packet::Data(data) => data.marks.label = 0x0506,
        }
        let read = unpadded().decode(&encode(&unpadded(), packet)).unwrap();
        assert_eq!(format!("{read:?}"), format!("{packet:?}"));
    }
}

#[test]
fn an_interest_that_a_plain_router_rewrote_has_default_marks() {
    let hop_limit = b"\x22\x01\x20";
    let Ok(Packet::Interest(read)) = unpadded().decode(&element(5, &[NAME, hop_limit])) else {
        panic!("it is a valid Interest");
    };
    assert_eq!((read.generation, read.id), (generation(7, 2), 0x0102));
    assert_eq!(read.marks, InterestMarks::default());
}

#[test]
fn names_that_no_reply_could_repeat_are_malformed() {
    let named = |text: &str, id: &[u8]| {
        let parts = [
            &b"\x08\x01p"[..],
            &element(8, &[text.as_bytes()]),
            &element(8, &[id]),
        ];
        unpadded().decode(&element(5, &[&element(7, &parts)]))
    };
    assert!(named("7.1.12.3.2", &[1]).is_ok());
    assert!(named("7.1.12.3.2", &[0, 1]).is_err());
    assert!(named("7.1.12.3.2", &[]).is_err());
    let wrong = "07.1.12.3.2 7.1.12.3 7.1.12.3.2. 7.16.12.3.2 7.1.12.3.0 7.1.12.3.1025 \
                 7.1.12.3.65538 4294967303.1.12.3.2 +7.1.12.3.2 7..12.3.2";
    for text in wrong.split(' ') {
        assert!(named(text, &[1]).is_err(), "{text}");
    }
}

#[test]
fn every_cut_of_a_packet_is_malformed() {
    let codec = Codec::new(Protocol::default(), Codec::DEFAULT_PREFIX);
    let generation = generation(7, 100);
    for packet in [interest(generation, 1, 1), data(generation, 1, None)] {
        let bytes = encode(&codec, &packet);
        assert!((0..bytes.len()).all(|end| codec.decode(&bytes[..end]).is_err()));
        assert!(unpadded().decode(&bytes).is_err(), "another prefix");
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn packets_read_back_and_fill_their_frames(
        title in 0..ObjectId::TITLES,
        size in 1..=1024u16,
        (id, shift) in (any::<u64>(), 0..64u32),
        token: u32,
        packet_size in 300..70_000u32,
        real: bool,
    ) {
        let mut protocol = Protocol::default();
        protocol.packet_size = packet_size;
        let codec = Codec::new(protocol, Codec::DEFAULT_PREFIX).with_framing(9, 13);
        let (generation, id) = (generation(title, size), id >> shift);
        let payload: Vec<u8> = (0..packet_size).map(|byte| byte as u8).collect();
        let payload = real.then_some(&payload[..]);
        for (packet, framing) in [(interest(generation, id, token), 9), (data(generation, id, payload), 13)] {
            let bytes = encode(&codec, &packet);
            prop_assert_eq!(bytes.len() as u32 + framing, protocol.wire_size(&packet));
            let read = codec.decode(&bytes).unwrap();
            prop_assert_eq!(format!("{read:?}"), format!("{packet:?}"));
            if let Packet::Data(read) = read {
                prop_assert_eq!(read.coded.payload(), payload);
            }
        }
    }
}
