//! The encoder, the recoder and the decoder.

use netcod_core::coding::{Decoder, Encoder, Recoder, check_kernel_request, random_packet};
use netcod_core::random::{Rng, stream};

use super::arguments::{Buffer, Shape, array, create, free, null};
use super::status::{Result, call, invalid, netcod_status};

/// Makes coded packets from one generation's data.
pub struct netcod_encoder {
    shape: Shape,
    /// `None` without payloads.
    encoder: Option<Encoder>,
    rng: Rng,
}

/// Holds packets of one generation, and mixes them into new ones.
pub struct netcod_recoder {
    shape: Shape,
    recoder: Recoder,
    rng: Rng,
}

/// Collects packets of one generation until it can recover the data.
pub struct netcod_decoder {
    shape: Shape,
    decoder: Decoder,
}

/// The shape for a new handle, once the kernel that it will use is known to exist.
pub(super) fn new_shape(generation_size: usize, payload_size: usize) -> Result<Shape> {
    check_kernel_request().map_err(invalid)?;
    Shape::new(generation_size, payload_size)
}

/// Makes an encoder from a copy of `data`, which is `generation_size` payloads end to end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_encoder_new(
    generation_size: usize,
    payload_size: usize,
    data: *const u8,
    data_length: usize,
    seed: u64,
    encoder: *mut *mut netcod_encoder,
) -> netcod_status {
    let make = || {
        let shape = new_shape(generation_size, payload_size)?;
        shape.check_data(data_length)?;
        // SAFETY: the header's contract.
        let data = unsafe { array(data, data_length, "data") }?;
        let encoder = (payload_size > 0).then(|| Encoder::new(data, generation_size));
        Ok(netcod_encoder {
            shape,
            encoder: encoder.transpose().map_err(invalid)?,
            rng: stream(seed, "encoder", 0),
        })
    };
    // SAFETY: the header's contract.
    unsafe { create(encoder, make) }
}

/// Writes a new coded packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_encoder_encode(
    encoder: *mut netcod_encoder,
    packet: *mut u8,
    packet_length: usize,
) -> netcod_status {
    // SAFETY: the header's contract.
    unsafe { netcod_encoder_encode_many(encoder, 1, packet, packet_length) }
}

/// Writes `count` new coded packets end to end, faster than so many calls, and the same ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_encoder_encode_many(
    encoder: *mut netcod_encoder,
    count: usize,
    packets: *mut u8,
    packets_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { encoder.as_mut() }.ok_or_else(|| null("encoder"))?;
        // SAFETY: the header's contract.
        let mut buffer = unsafe { this.shape.buffer(count, packets, packets_length) }?;
        let Some(encoder) = &this.encoder else {
            let size = this.shape.generation_size;
            for packet in buffer.zeroed().chunks_exact_mut(size) {
                packet.copy_from_slice(random_packet(size, &mut this.rng).coefficients());
            }
            return Ok(true);
        };
        encoder
            .encode_into(buffer.zeroed(), &mut this.rng)
            .map_err(invalid)?;
        Ok(true)
    })
}

/// Frees an encoder. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_encoder_free(encoder: *mut netcod_encoder) {
    // SAFETY: the header's contract.
    unsafe { free(encoder) }
}

/// Makes an empty recoder. Give each one a seed of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_new(
    generation_size: usize,
    payload_size: usize,
    seed: u64,
    recoder: *mut *mut netcod_recoder,
) -> netcod_status {
    let make = || {
        Ok(netcod_recoder {
            shape: new_shape(generation_size, payload_size)?,
            recoder: Recoder::new(generation_size),
            rng: stream(seed, "recoder", 0),
        })
    };
    // SAFETY: the header's contract.
    unsafe { create(recoder, make) }
}

/// Keeps a copy of a packet. Gives `NETCOD_NOTHING` if it adds nothing to those held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_insert(
    recoder: *mut netcod_recoder,
    packet: *const u8,
    packet_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { recoder.as_mut() }.ok_or_else(|| null("recoder"))?;
        // SAFETY: the header's contract.
        let packet = unsafe { this.shape.packet(packet, packet_length) }?;
        this.recoder.insert(&packet).map_err(invalid)
    })
}

/// Writes a random mix of the packets held. Gives `NETCOD_NOTHING` if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_recode(
    recoder: *mut netcod_recoder,
    packet: *mut u8,
    packet_length: usize,
) -> netcod_status {
    // SAFETY: the header's contract.
    unsafe { netcod_recoder_recode_many(recoder, 1, packet, packet_length) }
}

/// Writes `count` random mixes end to end, faster than so many calls, and the same ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_recode_many(
    recoder: *mut netcod_recoder,
    count: usize,
    packets: *mut u8,
    packets_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { recoder.as_mut() }.ok_or_else(|| null("recoder"))?;
        // SAFETY: the header's contract.
        let mut buffer = unsafe { this.shape.buffer(count, packets, packets_length) }?;
        if this.recoder.rank() == 0 {
            return Ok(false);
        }
        this.recoder
            .recode_into(buffer.zeroed(), &mut this.rng)
            .map_err(invalid)
    })
}

/// The number of independent packets held; 0 for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_rank(recoder: *const netcod_recoder) -> usize {
    // SAFETY: the header's contract.
    unsafe { recoder.as_ref() }.map_or(0, |this| this.recoder.rank())
}

/// Frees a recoder. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_recoder_free(recoder: *mut netcod_recoder) {
    // SAFETY: the header's contract.
    unsafe { free(recoder) }
}

/// Makes an empty decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_decoder_new(
    generation_size: usize,
    payload_size: usize,
    decoder: *mut *mut netcod_decoder,
) -> netcod_status {
    let make = || {
        Ok(netcod_decoder {
            shape: new_shape(generation_size, payload_size)?,
            decoder: Decoder::new(generation_size),
        })
    };
    // SAFETY: the header's contract.
    unsafe { create(decoder, make) }
}

/// Keeps a copy of a packet. Gives `NETCOD_NOTHING` if it adds nothing to those held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_decoder_insert(
    decoder: *mut netcod_decoder,
    packet: *const u8,
    packet_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { decoder.as_mut() }.ok_or_else(|| null("decoder"))?;
        // SAFETY: the header's contract.
        let packet = unsafe { this.shape.packet(packet, packet_length) }?;
        this.decoder.insert(&packet).map_err(invalid)
    })
}

/// The number of independent packets received; 0 for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_decoder_rank(decoder: *const netcod_decoder) -> usize {
    // SAFETY: the header's contract.
    unsafe { decoder.as_ref() }.map_or(0, |this| this.decoder.rank())
}

/// Writes the generation's data. Gives `NETCOD_NOTHING` until the rank is the generation's size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_decoder_decode(
    decoder: *const netcod_decoder,
    data: *mut u8,
    data_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { decoder.as_ref() }.ok_or_else(|| null("decoder"))?;
        this.shape.check_data(data_length)?;
        if data_length > 0 {
            // SAFETY: the header's contract.
            let mut buffer = unsafe { Buffer::new(data, data_length, "data") }?;
            if this.decoder.is_complete() {
                this.decoder.decode_into(buffer.zeroed()).map_err(invalid)?;
            }
        }
        Ok(this.decoder.is_complete())
    })
}

/// Frees a decoder. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_decoder_free(decoder: *mut netcod_decoder) {
    // SAFETY: the header's contract.
    unsafe { free(decoder) }
}
