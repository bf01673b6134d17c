//! Published results are tied to seeds, so the packets of a seed must never change.

use std::process::Command;

use netcod_coding::{Encoder, Recoder, check_kernel_request, kernel_name};
use rand::RngCore;

use crate::reference::{random_bytes, rng};

/// The FNV-1a hash of every packet in a history that uses each random operation.
fn fingerprint() -> u64 {
    let rng = &mut rng(1);
    let mut bytes = Vec::new();
    for size in [3, 100, 150] {
        let encoder = Encoder::new(&random_bytes(size * 333, rng), size).unwrap();
        let mut recoder = Recoder::new(size);
        for step in 1..800 {
            let forwarded = recoder
                .insert_and_recode(&encoder.encode(rng), rng)
                .unwrap();
            recoder.evict(
                if step % 170 == 0 {
                    90
                } else {
                    usize::from(step % 9 == 0)
                },
                rng,
            );
            for packet in forwarded.into_iter().chain(recoder.recode(rng)) {
                bytes.extend([packet.coefficients(), packet.payload().unwrap()].concat());
            }
        }
    }
    bytes.extend(rng.next_u64().to_le_bytes());
    let fnv = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    bytes.iter().fold(0xCBF2_9CE4_8422_2325, fnv)
}

#[test]
fn a_seed_gives_the_packets_it_always_gave() {
    match check_kernel_request() {
        Ok(()) => println!("kernel={}", kernel_name()),
        Err(error) => println!("{error}"),
    }
    assert_eq!(fingerprint(), 16_819_148_826_897_966_204);
}

/// A process chooses its kernel once, so this runs the test above in a process for each.
#[test]
fn every_kernel_gives_them() {
    for kernel in ["scalar", "neon", "avx2", "gfni256", "gfni512", "unknown"] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["a_seed_gives_the_packets_it_always_gave", "--nocapture"])
            .env("NETCOD_SIMD", kernel)
            .output()
            .unwrap();
        let text = String::from_utf8_lossy(&output.stdout);
        let ran = text.contains(&format!("kernel={kernel}"));
        let refused = text.contains(&format!("NETCOD_SIMD={kernel:?} is not a kernel"));
        let as_expected = match kernel {
            "scalar" => ran,
            "unknown" => refused,
            _ => ran != refused,
        };
        assert!(output.status.success() && as_expected, "{kernel}: {text}");
    }
}
