//! Writing into a caller's buffer gives what the calls that return packets give.

use netcod_coding::{Decoder, Encoder, Error, Packet, Recoder};
use proptest::prelude::*;

use crate::reference::{self, config, random_bytes, rng};

/// What `write` leaves in a buffer of `length` at an odd address, with nothing written around it.
fn written(length: usize, write: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut memory = vec![0xA5; length + 130];
    write(&mut memory[1..][..length]);
    assert!(memory[0] == 0xA5 && memory[1 + length..].iter().all(|&byte| byte == 0xA5));
    memory[1..][..length].to_vec()
}

fn compare(size: usize, len: usize, count: usize, held: usize, seed: u64) {
    let data = random_bytes(size * len, &mut rng(seed));
    let encoder = Encoder::new(&data, size).unwrap();
    let (mut one, mut other) = (rng(seed), rng(seed));
    let flat = |packet: Packet| {
        [
            packet.coefficients(),
            &reference::encode(&data, packet.coefficients()),
        ]
        .concat()
    };

    let expected: Vec<u8> = (0..count)
        .flat_map(|_| flat(encoder.encode(&mut one)))
        .collect();
    let found = written(expected.len(), |buffer| {
        encoder.encode_into(buffer, &mut other).unwrap()
    });
    assert!(found == expected);

    let (mut real, mut bare, mut decoder) =
        (Recoder::new(size), Recoder::new(size), Decoder::new(size));
    let mut script = rng(!seed);
    // The last unit vector first, so that the pivots are out of order.
    let unit = Vec::from_iter((1..=size).map(|place| u8::from(place == size)));
    let mut packet = Packet::new(&unit, Some(&data[(size - 1) * len..]));
    while !decoder.is_complete() {
        if real.rank() < held {
            real.insert(&packet).unwrap();
            bare.insert(&Packet::new(packet.coefficients(), None))
                .unwrap();
        }
        assert_eq!(decoder.decode_into(&mut []), Ok(false));
        decoder.insert(&packet).unwrap();
        packet = encoder.encode(&mut script);
    }
    assert!(
        written(data.len(), |buffer| assert_eq!(
            decoder.decode_into(buffer),
            Ok(true)
        )) == data
    );

    let coefficients = written(count * size, |buffer| {
        _ = bare.recode_into(buffer, &mut other.clone())
    });
    let found = written(expected.len(), |buffer| {
        assert_eq!(real.recode_into(buffer, &mut other), Ok(true))
    });
    let expected: Vec<u8> = (0..count)
        .flat_map(|_| flat(real.recode(&mut one).unwrap()))
        .collect();
    assert!(found == expected && one == other);
    assert!(
        expected
            .chunks(size + len)
            .map(|packet| &packet[..size])
            .eq(coefficients.chunks(size))
    );
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn any_shape_is_written_as_it_is_returned(
        size in 1..60usize, len in 1..700usize, count in 1..25usize, held in 1..90usize, seed: u64,
    ) {
        compare(size, len, count, held, seed);
    }
}

#[test]
fn large_shapes_are_written_as_they_are_returned() {
    for (size, len, count) in [(100, 1250, 1), (140, 300, 11), (30, 257, 140)] {
        compare(size, len, count, size, 1);
    }
}

#[test]
fn a_buffer_of_another_length_is_refused_before_any_draw() {
    let encoder = Encoder::new(b"abcdef", 2).unwrap();
    let (mut recoder, mut decoder, mut used) = (Recoder::new(2), Decoder::new(2), rng(1));
    assert_eq!(recoder.recode_into(&mut [0; 5], &mut used), Ok(false));
    for packet in [
        Packet::new(&[1, 0], Some(b"abc")),
        Packet::new(&[0, 1], Some(b"def")),
    ] {
        recoder.insert(&packet).unwrap();
        decoder.insert(&packet).unwrap();
    }
    for length in [0, 4, 7, 12] {
        let (buffer, refusal) = (&mut vec![0; length], |unit| Error::BufferLength {
            length,
            unit,
        });
        assert_eq!(encoder.encode_into(buffer, &mut used), Err(refusal(5)));
        assert_eq!(recoder.recode_into(buffer, &mut used), Err(refusal(5)));
        assert_eq!(decoder.decode_into(buffer), Err(refusal(6)));
    }
    assert_eq!(used, rng(1));
}
