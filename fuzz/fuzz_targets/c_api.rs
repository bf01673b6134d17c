//! Any calls of the C API, with any sizes and with null pointers, give a status that is not a bug.
//! A store never passes its capacity, and nothing is written outside a buffer.
#![no_main]

use std::ffi::CString;
use std::ptr::null_mut;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use netcod_core::policies::Registry;
use netcod_ffi::c_api::*;

const ROOM: usize = 600;
const UNTOUCHED: u8 = 0xa5;

/// Mostly small, so that calls fit together, and sometimes at or past a limit.
fn size(input: &mut Unstructured) -> Result<usize> {
    let edges = [1024, 1025, 65536, 65537, usize::MAX / 2 + 1, usize::MAX];
    Ok(match input.arbitrary::<u8>()? {
        250.. => *input.choose(&edges)?,
        small => usize::from(small % 6),
    })
}

fn or_null<T>(input: &mut Unstructured, pointer: *mut T) -> Result<*mut T> {
    Ok(if input.arbitrary::<u8>()? == 255 {
        null_mut()
    } else {
        pointer
    })
}

fn check(status: netcod_status) {
    assert_ne!(status, netcod_status::NETCOD_ERROR_INTERNAL);
    assert_ne!(status, netcod_status::NETCOD_ERROR_POLICY);
}

struct Handles {
    encoder: *mut netcod_encoder,
    recoder: *mut netcod_recoder,
    decoder: *mut netcod_decoder,
    store: *mut netcod_store,
}

impl Drop for Handles {
    fn drop(&mut self) {
        unsafe {
            netcod_encoder_free(self.encoder);
            netcod_recoder_free(self.recoder);
            netcod_decoder_free(self.decoder);
            netcod_store_free(self.store);
        }
    }
}

/// Gives the most packets that the store may hold.
fn open_store(
    input: &mut Unstructured,
    payload: usize,
    store: *mut *mut netcod_store,
) -> Result<usize> {
    thread_local! {
        static POLICIES: (Registry, Vec<String>) = (Registry::builtin(), Registry::builtin().names());
    }
    let name = POLICIES.with(|(_, names)| input.choose(names).cloned())?;
    let policy = POLICIES.with(|(registry, _)| registry.choose(&name).unwrap());
    let (mut names, mut parameters) = (Vec::new(), Vec::new());
    for parameter in policy.parts().iter().flat_map(|part| part.parameters()) {
        let value = match input.int_in_range(0..=3)? {
            0 => continue,
            1 => input.arbitrary()?,
            flag => f64::from(flag - 2),
        };
        names.push(CString::new(parameter.name).unwrap());
        let name = or_null(input, names[names.len() - 1].as_ptr().cast_mut())?;
        parameters.push(netcod_parameter { name, value });
    }
    let junk = input.arbitrary::<u8>()? == 255;
    let text = if junk {
        input.arbitrary()?
    } else {
        CString::new(name).unwrap()
    };
    let name = or_null(input, text.as_ptr().cast_mut())?;
    let (list, count) = (or_null(input, parameters.as_mut_ptr())?, parameters.len());
    let (capacity, faces, seed) = (
        size(input)?,
        size(input)? as u32,
        input.arbitrary::<u8>()?.into(),
    );
    check(unsafe { netcod_store_new(name, list, count, capacity, payload, faces, seed, store) });
    Ok(if junk {
        usize::MAX
    } else {
        policy.capacity(capacity)
    })
}

fn drive(input: &mut Unstructured) -> Result<()> {
    let mut all = Handles {
        encoder: null_mut(),
        recoder: null_mut(),
        decoder: null_mut(),
        store: null_mut(),
    };
    let (packets, payload) = (size(input)?, size(input)?);
    let mut bytes = [1; ROOM];
    unsafe {
        let (data, length) = (
            or_null(input, bytes.as_mut_ptr())?,
            packets.wrapping_mul(payload).min(ROOM),
        );
        check(netcod_encoder_new(
            packets,
            payload,
            data,
            length,
            1,
            or_null(input, &raw mut all.encoder)?,
        ));
        check(netcod_recoder_new(
            packets,
            payload,
            2,
            or_null(input, &raw mut all.recoder)?,
        ));
        check(netcod_decoder_new(
            packets,
            payload,
            or_null(input, &raw mut all.decoder)?,
        ));
    }
    let place = or_null(input, &raw mut all.store)?;
    let capacity = open_store(input, payload, place)?;

    let (mut now, mut marks, mut evicted) = (0u64, netcod_marks::default(), 0);
    while !input.is_empty() {
        let call = input.int_in_range(0..=13)?;
        let (name, face) = (size(input)? as u64, size(input)? as u32);
        let generation = netcod_generation {
            name,
            size: if input.arbitrary()? {
                packets
            } else {
                size(input)?
            },
        };
        let length = match (call, input.arbitrary::<u8>()?) {
            (_, 240..) => size(input)?,
            (4, _) => packets.wrapping_mul(payload),
            _ => generation.size.wrapping_add(payload),
        };
        // A caller's buffer has the length that it states.
        let length = length.min(ROOM);
        bytes[length..].fill(UNTOUCHED);
        let (buffer, marked) = (
            or_null(input, bytes.as_mut_ptr())?,
            or_null(input, &raw mut marks)?,
        );
        let Handles {
            encoder,
            recoder,
            decoder,
            store,
        } = all;
        unsafe {
            match call {
                0 if face > 1 => check(netcod_encoder_encode_many(
                    encoder,
                    face as usize,
                    buffer,
                    length,
                )),
                0 => check(netcod_encoder_encode(encoder, buffer, length)),
                1 => check(netcod_recoder_insert(recoder, buffer, length)),
                2 if face > 1 => check(netcod_recoder_recode_many(
                    recoder,
                    face as usize,
                    buffer,
                    length,
                )),
                2 => check(netcod_recoder_recode(recoder, buffer, length)),
                3 => check(netcod_decoder_insert(decoder, buffer, length)),
                4 => check(netcod_decoder_decode(decoder, buffer, length)),
                5 => check(netcod_store_request(
                    store, now, generation, face, marked, buffer, length,
                )),
                6 => check(netcod_store_offer(
                    store, now, generation, marked, buffer, length,
                )),
                7 => check(netcod_store_count_sent(store, name, face)),
                8 => check(netcod_store_erase(store, now, name)),
                9 => check(netcod_store_next_evicted(
                    store,
                    or_null(input, &raw mut evicted)?,
                )),
                10 => now = input.arbitrary()?,
                11 => now = now.saturating_add(u64::from(face) << 30),
                12 => marks = std::mem::transmute::<[u8; 8], netcod_marks>(input.arbitrary()?),
                _ => input.fill_buffer(&mut bytes[..length])?,
            }
            assert!(netcod_recoder_rank(recoder).max(netcod_decoder_rank(decoder)) <= packets);
            assert!(netcod_store_rank(store, name) <= netcod_store_occupancy(store));
            assert!(netcod_store_occupancy(store) <= capacity);
        }
        assert!(bytes[length..] == [UNTOUCHED; ROOM][length..]);
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = drive(&mut Unstructured::new(bytes));
});
