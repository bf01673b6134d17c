//! What one thread sends another at each meeting: copies of the packets that cross between them.

use netcod_core::{Data, DataMarks, FaceId, Generation, Interest, Packet, Time, coding};

use super::agenda::Event;

#[derive(Default)]
pub(super) struct Mail {
    /// How far the sender lets all threads go before they meet again.
    pub allows: Time,
    letters: Vec<Letter>,
    /// Each Data packet's coefficients, and then its payload.
    bytes: Vec<u8>,
}

struct Letter {
    at: Time,
    node: u32,
    rank: u32,
    face: FaceId,
    contents: Option<Contents>,
}

enum Contents {
    Interest(Interest),
    Data {
        generation: Generation,
        id: u64,
        marks: DataMarks,
        /// Their numbers of bytes.
        coefficients: usize,
        payload: Option<usize>,
    },
}

impl Mail {
    pub fn add(&mut self, event: &Event) {
        let contents = event.packet.as_ref().map(|packet| match packet {
            Packet::Interest(interest) => Contents::Interest(*interest),
            Packet::Data(data) => {
                let (coefficients, payload) = (data.coded.coefficients(), data.coded.payload());
                self.bytes.extend_from_slice(coefficients);
                self.bytes.extend_from_slice(payload.unwrap_or_default());
                Contents::Data {
                    generation: data.generation,
                    id: data.id,
                    marks: data.marks,
                    coefficients: coefficients.len(),
                    payload: payload.map(<[u8]>::len),
                }
            }
        });
        self.letters.push(Letter {
            at: event.at,
            node: event.node,
            rank: event.rank,
            face: event.face,
            contents,
        });
    }

    /// Gives `take` each event, and is then empty.
    pub fn open(&mut self, mut take: impl FnMut(Event)) {
        let mut rest = &self.bytes[..];
        let mut next = |length| rest.split_off(..length).expect("the sender has added them");
        for letter in self.letters.drain(..) {
            let packet = letter.contents.map(|contents| match contents {
                Contents::Interest(interest) => Packet::Interest(interest),
                Contents::Data {
                    generation,
                    id,
                    marks,
                    coefficients,
                    payload,
                } => Packet::Data(Data {
                    generation,
                    id,
                    marks,
                    coded: coding::Packet::new(next(coefficients), payload.map(&mut next)),
                }),
            });
            take(Event {
                at: letter.at,
                node: letter.node,
                rank: letter.rank,
                face: letter.face,
                packet,
            });
        }
        self.bytes.clear();
    }
}
