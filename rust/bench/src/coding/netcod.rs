//! Ours. Like the peers, it writes into a buffer that is reused.

use netcod_coding::{Decoder, Encoder, Packet, Recoder};

use super::workload::{Sink, Workload, rng};
use super::{Implementation, Operation};
use crate::Result;
use crate::measure::Trial;

pub struct Netcod;

fn received(workload: &Workload) -> Vec<Packet> {
    let parts = workload
        .coded
        .iter()
        .map(|packet| packet.split_at(workload.generation));
    parts
        .map(|(coefficients, payload)| Packet::new(coefficients, Some(payload)))
        .collect()
}

fn deliver(packets: &[u8], workload: &Workload, sink: &mut Sink) {
    for packet in packets.chunks_exact(workload.generation + workload.payload) {
        let (coefficients, payload) = packet.split_at(workload.generation);
        sink.take(coefficients, payload);
    }
}

impl Implementation for Netcod {
    fn name(&self) -> &'static str {
        "netcod"
    }

    fn trial<'a>(&'a self, operation: Operation, workload: &'a Workload) -> Result<Trial<'a>> {
        let (size, mut rng) = (workload.generation, rng());
        let encoder = Encoder::new(&workload.data, size)?;
        let count = operation.packets_per_repeat(size);
        let mut packets = vec![0; count * (size + workload.payload)];
        match operation {
            Operation::Encode | Operation::EncodeBatch => {
                workload.coding_trial(count, move |sink| {
                    if encoder.encode_into(&mut packets, &mut rng).is_ok() {
                        deliver(&packets, workload, sink);
                    }
                })
            }
            Operation::Recode => {
                let mut recoder = Recoder::new(size);
                for packet in received(workload) {
                    recoder.insert(&packet)?;
                }
                workload.coding_trial(1, move |sink| {
                    if recoder.recode_into(&mut packets, &mut rng) == Ok(true) {
                        deliver(&packets, workload, sink);
                    }
                })
            }
            Operation::Decode => {
                let decode = move |packets: &mut Vec<Packet>| {
                    let mut decoder = Decoder::new(size);
                    for packet in packets.drain(..) {
                        decoder.insert(&packet).ok()?;
                    }
                    decoder.decode()
                };
                workload.decoding_trial(|| received(workload), decode, |data| data)
            }
        }
    }
}
