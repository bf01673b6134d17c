//! What a recoder or decoder knows of a generation: coding vectors and, in step, their payloads.

use rand::RngCore;

use crate::echelon::Echelon;
use crate::payload::Mixer;
use crate::row::{self, Row};
use crate::{Error, Packet};

pub(crate) struct Basis {
    echelon: Echelon,
    /// Absent while empty, and when the packets have no payloads.
    mixer: Option<Mixer>,
}

impl Basis {
    #[track_caller]
    pub fn new(size: usize) -> Self {
        crate::assert_size(size);
        Self {
            echelon: Echelon::new(size),
            mixer: None,
        }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.echelon.size()
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.echelon.rank()
    }

    #[inline]
    pub fn prefetch(&self) {
        self.echelon.prefetch();
    }

    /// Checks that `packet` has the shape of those held.
    #[inline]
    pub fn check(&self, packet: &Packet) -> Result<(), Error> {
        let (expected, found) = (self.size(), packet.coefficients().len());
        if found != expected {
            return Err(Error::CoefficientLength { expected, found });
        }
        let held = self.mixer.as_ref().map(Mixer::payload_len);
        match (held, packet.payload_len()) {
            (held, found) if held == found || self.rank() == 0 => Ok(()),
            (Some(expected), Some(found)) => Err(Error::PayloadLength { expected, found }),
            _ => Err(Error::MixedPayloads),
        }
    }

    pub fn is_innovative(&self, packet: &Packet) -> bool {
        if self.echelon.is_full() || self.check(packet).is_err() {
            return false;
        }
        !self
            .echelon
            .contains(&self.echelon.by_position(&packet.parts().coefficients))
    }

    pub fn insert(&mut self, packet: &Packet) -> Result<bool, Error> {
        let innovative = self.push(packet)?;
        if innovative {
            self.clear_pivot_column();
        }
        Ok(innovative)
    }

    pub fn insert_and_recode(
        &mut self,
        packet: &Packet,
        rng: &mut impl RngCore,
    ) -> Result<Option<Packet>, Error> {
        if !self.push(packet)? {
            return Ok(None);
        }
        // Until the pivot column is cleared, the new packet is part of the last row alone.
        let rank = self.rank();
        let mut weights = Row::zeros(self.size());
        while weights[rank - 1] == 0 {
            row::draw(&mut weights[..rank], rng);
        }
        let recoded = self.combine(&weights);
        self.clear_pivot_column();
        Ok(Some(recoded))
    }

    pub fn recode(&self, rng: &mut impl RngCore) -> Option<Packet> {
        if self.rank() == 0 {
            return None;
        }
        let mut weights = Row::zeros(self.size());
        row::draw_non_zero(&mut weights[..self.rank()], rng);
        Some(self.combine(&weights))
    }

    pub fn recode_into(&self, packets: &mut [u8], rng: &mut impl RngCore) -> Result<bool, Error> {
        if self.rank() == 0 {
            return Ok(false);
        }
        let (size, rank) = (self.size(), self.rank());
        let payload_len = self.mixer.as_ref().map_or(0, Mixer::payload_len);
        // Each packet's coefficients first hold its weights of the rows.
        let drawn = crate::split_packets(packets, size, payload_len)?.map(|(weights, payload)| {
            row::draw_non_zero(&mut weights[..rank], rng);
            (&weights[..rank], payload)
        });
        match &self.mixer {
            Some(mixer) => mixer.ready().write_rows(drawn),
            None => drawn.for_each(drop),
        }
        if !self.echelon.is_identity() {
            for (coefficients, _) in crate::split_packets(packets, size, payload_len)? {
                coefficients[rank..].fill(0);
                coefficients.copy_from_slice(&self.echelon.combine(&Row::from_slice(coefficients)));
            }
        }
        Ok(true)
    }

    /// Lowers the rank by one: a random multiple of the last row is added to each of the others
    /// before it goes. Merely dropping it would leave every router with a similar subspace.
    pub fn evict_one(&mut self, rng: &mut impl RngCore) {
        let mut factors = Row::zeros(self.rank() - 1);
        row::draw(&mut factors, rng);
        self.echelon.fold_last(&factors);
        if let Some(mixer) = &mut self.mixer {
            mixer.spread_last(&factors);
            mixer.pop();
        }
    }

    pub fn payloads_held(&self) -> usize {
        self.mixer.as_ref().map_or(0, Mixer::held)
    }

    /// Frees the payloads that evictions have made redundant.
    pub fn compact(&mut self) {
        if let Some(mixer) = &mut self.mixer {
            mixer.compact(self.echelon.size());
        }
    }

    /// The data's length, once it can be decoded.
    pub fn data_len(&self) -> Option<usize> {
        let mixer = self.mixer.as_ref().filter(|_| self.echelon.is_full())?;
        Some(self.size() * mixer.payload_len())
    }

    /// `data` has the length that [`Self::data_len`] gives.
    pub fn decode_into(&self, data: &mut [u8]) {
        let Some(mixer) = self.mixer.as_ref().filter(|_| !data.is_empty()) else {
            return;
        };
        let ledger = mixer.ready();
        let payloads = data.chunks_exact_mut(mixer.payload_len()).enumerate();
        let row = |column| ledger.row(self.echelon.position_of(column));
        ledger.write(payloads.map(|(column, payload)| (row(column), payload)));
    }

    /// Appends what is new in `packet` as the last row, if anything is.
    fn push(&mut self, packet: &Packet) -> Result<bool, Error> {
        self.check(packet)?;
        if self.echelon.is_full() {
            return Ok(false);
        }
        let (size, rank) = (self.size(), self.rank());
        let vector = self.echelon.by_position(&packet.parts().coefficients);
        let mut remainder = Row::clone(&vector);
        let Some(pivot) = self.echelon.reduce(&vector, &mut remainder) else {
            return Ok(false);
        };
        let scale = self.echelon.push(&mut remainder, pivot);
        if let Some(payload) = &packet.parts().payload {
            self.mixer
                .get_or_insert_with(|| Mixer::new(size, payload.len()))
                .push(payload.clone(), &vector[..rank], scale);
        }
        Ok(true)
    }

    fn clear_pivot_column(&mut self) {
        let mut factors = Row::zeros(self.rank() - 1);
        self.echelon.clear_pivot_column(&mut factors);
        if let Some(mixer) = &mut self.mixer {
            mixer.spread_last(&factors);
        }
    }

    #[inline(always)]
    fn combine(&self, weights: &Row) -> Packet {
        let mixer = self.mixer.as_ref();
        let payload = mixer.map(|mixer| mixer.combine_rows(&weights[..self.rank()]));
        Packet::from_parts(self.echelon.combine(weights), payload)
    }
}
