//! What all nodes of a network agree on: the protocol's settings and the bytes behind each name.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use rand::RngCore;
use rustc_hash::FxHashMap;

use crate::name_table::NameTable;
use crate::publication::Publication;
use crate::{Data, Generation, GenerationId, Packet, Time, coding, random};

/// Hashes are remembered for this many generations at a time, to bound memory.
const REMEMBERED_HASHES: usize = 1 << 16;

/// Settings that all nodes of a network share. The defaults are the PopNetCod paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Protocol {
    /// Payload bytes in a Data packet.
    pub packet_size: u32,
    /// Packets in a generation. With 1, every packet has its own name: plain NDN.
    pub generation_size: u16,
    /// Whether payloads are coded and verified, or only counted.
    pub real_payloads: bool,
    /// Whether Interests carry a download token (`coded-aware`).
    pub download_tokens: bool,
    /// How long an Interest lives.
    pub interest_lifetime: Time,
    /// An Interest's size on a link.
    pub interest_size: u32,
    /// A Data packet's bytes on a link, beyond its payload and coding vector.
    pub data_overhead: u32,
    /// Whether two neighbours repair the losses on their link.
    pub repair: bool,
    /// Whether nodes send and heed Nacks for no route and for congestion.
    pub nacks: bool,
    /// Whether Interests say how much their asker has, so that σ can forget a finished download.
    pub forget_downloads: bool,
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            packet_size: 1250,
            generation_size: 100,
            real_payloads: true,
            download_tokens: false,
            interest_lifetime: Time::from_secs(1),
            interest_size: 80,
            // Upstream NetCodNDN's Data takes about 1455 bytes on the wire.
            data_overhead: 105,
            repair: false,
            nacks: false,
            forget_downloads: false,
        }
    }
}

impl Protocol {
    /// The bytes that `packet` takes on a link, with all headers.
    #[inline(always)]
    pub fn wire_size(&self, packet: &Packet) -> u32 {
        match packet {
            Packet::Interest(it) => self.interest_size + it.marks.fields.wire_size() as u32,
            Packet::Data(data) => {
                let varying = data.generation.coefficients() + data.marks.fields.wire_size();
                self.packet_size + self.data_overhead + varying as u32
            }
        }
    }

    /// The bytes that a full generation's Data takes on a link.
    pub fn data_size(&self) -> u32 {
        let coefficients = match self.generation_size {
            1 => 0,
            size => size.into(),
        };
        self.packet_size + coefficients + self.data_overhead
    }

    /// The bytes on a link of all the Data of an object of this many packets.
    pub(crate) fn object_size(&self, packets: u32) -> u64 {
        let of_generation = |size: u32| {
            let coefficients = if size == 1 { 0 } else { size };
            u64::from(size) * u64::from(self.packet_size + coefficients + self.data_overhead)
        };
        let size = u32::from(self.generation_size);
        u64::from(packets / size) * of_generation(size) + of_generation(packets % size)
    }

    pub(crate) fn allows(&self, generation: Generation) -> bool {
        (1..=coding::MAX_GENERATION_SIZE).contains(&usize::from(generation.size))
    }

    #[inline]
    pub(crate) fn is_well_formed(&self, data: &Data) -> bool {
        let payload = self.real_payloads.then_some(self.packet_size as usize);
        self.allows(data.generation)
            && data.coded.coefficients().len() == data.generation.coefficients()
            && data.coded.payload_len() == payload
    }
}

/// The sources' content. Unless a user gives it, it is derived from its names, and is not kept.
#[derive(Debug)]
pub struct Content {
    protocol: Protocol,
    names: RefCell<NameTable>,
    published: RefCell<FxHashMap<u32, Publication>>,
    hashes: RefCell<FxHashMap<(GenerationId, u16), blake3::Hash>>,
}

impl Content {
    /// The content of one network, to be shared by its nodes.
    pub fn new(protocol: Protocol) -> Rc<Self> {
        Self::with_names(protocol, NameTable::spread(Vec::new()))
    }

    /// The same, under other prefixes than `/netcod` alone.
    #[doc(hidden)]
    pub fn with_names(protocol: Protocol, names: NameTable) -> Rc<Self> {
        Rc::new(Self {
            protocol,
            names: names.into(),
            published: RefCell::default(),
            hashes: RefCell::default(),
        })
    }

    /// The name table. Let go of it before the next call to a node.
    #[doc(hidden)]
    #[inline]
    pub fn names(&self) -> RefMut<'_, NameTable> {
        self.names.borrow_mut()
    }

    /// The network's settings.
    pub fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    /// A generation's source packets, end to end.
    pub fn bytes(&self, generation: Generation) -> Vec<u8> {
        let mut bytes = vec![0; usize::from(generation.size) * self.protocol.packet_size as usize];
        let title = generation.title();
        if let Some(own) = self.published.borrow().get(&title) {
            own.copy(generation, &self.protocol, &mut bytes);
        } else {
            // Nodes may have different handles for a title, so the bytes follow from its number.
            let number = self.names().name(title).number.unwrap_or(title);
            let name = generation.id.with_title(number).to_bits();
            random::stream(0, "content", name).fill_bytes(&mut bytes);
        }
        bytes
    }

    /// Gives `title` a user's bytes, unless it has some: stores keep what they have seen.
    #[doc(hidden)]
    pub fn publish(&self, title: u32, publication: Publication) {
        (self.published.borrow_mut().entry(title)).or_insert(publication);
    }

    /// Whether `decoded` has the hash of the source's bytes.
    pub fn verify(&self, generation: Generation, decoded: &[u8]) -> bool {
        let mut hashes = self.hashes.borrow_mut();
        if hashes.len() >= REMEMBERED_HASHES {
            hashes.clear();
        }
        let expected = hashes
            .entry((generation.id, generation.size))
            .or_insert_with(|| blake3::hash(&self.bytes(generation)));
        blake3::hash(decoded) == *expected
    }
}
