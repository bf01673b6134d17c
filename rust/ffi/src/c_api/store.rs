//! The content store.

use std::ffi::c_char;

use netcod_core::coding::Packet;
use netcod_core::policies::{Choice, Kind, Settings, Site, Value};
use netcod_core::{Cache, DataMarks, FaceId, Generation, GenerationId, InterestMarks, Offer, Time};

use super::NETCOD_MAX_FACES;
use super::arguments::{Shape, array, create, free, null, text};
use super::coding::new_shape;
use super::status::{Failure, Result, call, invalid, netcod_status};

/// Coded packets of many generations, under a caching policy.
pub struct netcod_store {
    cache: Cache,
    payload_size: usize,
    faces: u32,
}

/// A setting of a policy. `netcod policies` lists them.
#[repr(C)]
pub struct netcod_parameter {
    /// Its name, such as "tau".
    pub name: *const c_char,
    /// A number, a time in seconds, or 0 or 1 for a flag.
    pub value: f64,
}

/// What a store is asked for.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct netcod_generation {
    /// Any number that tells it from other generations.
    pub name: u64,
    /// The packets that it holds.
    pub size: usize,
}

/// What the stores on a path tell each other about one Interest and its Data. Start from zeros.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct netcod_marks {
    /// In the Interest: not 0 if a store downstream will cache the reply.
    pub caching_down: u8,
    /// In the Interest: the links crossed since the client. The caller counts them.
    pub interest_hops: u8,
    /// In the Interest: a number for the policies' own use.
    pub interest_hint: u16,
    /// In the Data: not 0 if a store upstream has cached it.
    pub cached_up: u8,
    /// In the Data: the links crossed since the node that answered. The caller counts them.
    pub data_hops: u8,
    /// In the Data: `interest_hint` as the node that answered saw it.
    pub data_hint: u16,
}

impl netcod_marks {
    fn split(self) -> (InterestMarks, DataMarks) {
        let (mut interest, mut data) = (InterestMarks::default(), DataMarks::default());
        interest.caching_down = self.caching_down != 0;
        (interest.hops, interest.hint) = (self.interest_hops, self.interest_hint);
        data.cached_up = self.cached_up != 0;
        (data.hops, data.hint) = (self.data_hops, self.data_hint);
        (interest, data)
    }

    fn join(interest: InterestMarks, data: DataMarks) -> Self {
        Self {
            caching_down: interest.caching_down.into(),
            interest_hops: interest.hops,
            interest_hint: interest.hint,
            cached_up: data.cached_up.into(),
            data_hops: data.hops,
            data_hint: data.hint,
        }
    }
}

impl netcod_store {
    fn check(&self, generation: netcod_generation) -> Result<(Generation, Shape)> {
        let shape = Shape::new(generation.size, self.payload_size)?;
        let (id, size) = (
            GenerationId::from_bits(generation.name),
            generation.size as u16,
        );
        Ok((Generation { id, size }, shape))
    }

    fn face(&self, face: u32) -> Result<FaceId> {
        if face < self.faces {
            return Ok(FaceId(face));
        }
        Err(invalid(format!(
            "there is no face {face}: the store has {}, from 0",
            self.faces
        )))
    }

    fn unless_failed(&self, done: bool) -> Result<bool> {
        match self.cache.fault() {
            Some(fault) => Err(Failure(
                netcod_status::NETCOD_ERROR_POLICY,
                fault.to_string(),
            )),
            None => Ok(done),
        }
    }
}

/// # Safety
/// Each name is null or a C string.
unsafe fn settings(policy: &Choice, parameters: &[netcod_parameter]) -> Result<Settings> {
    let mut settings = Settings::new();
    for given in parameters {
        // SAFETY: the caller's promise.
        let name = unsafe { text(given.name, "a parameter's name") }?;
        let parts = policy.parts().iter();
        let mut known = parts.flat_map(|part| part.parameters().iter().map(move |p| (part, p)));
        let (part, parameter) = known.find(|(_, p)| p.name == name).ok_or_else(|| {
            invalid(format!(
                "policy \"{}\" has no parameter \"{name}\"",
                policy.name()
            ))
        })?;
        let value = match parameter.kind {
            Kind::Flag if [0.0, 1.0].contains(&given.value) => Value::Flag(given.value == 1.0),
            _ => Value::Number(given.value),
        };
        settings
            .entry(part.name().to_owned())
            .or_default()
            .insert(name, value);
    }
    Ok(settings)
}

/// Makes a store of `capacity` packets, for requests from faces 0 to `faces` - 1.
///
/// `policy` is a name that `netcod policies` lists. Parameters that are not given keep their
/// defaults. Give each store a seed of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_new(
    policy: *const c_char,
    parameters: *const netcod_parameter,
    parameter_count: usize,
    capacity: usize,
    payload_size: usize,
    faces: u32,
    seed: u64,
    store: *mut *mut netcod_store,
) -> netcod_status {
    let make = || {
        new_shape(1, payload_size)?;
        if !(1..=NETCOD_MAX_FACES).contains(&faces) {
            return Err(invalid(format!(
                "a store has 1 to {NETCOD_MAX_FACES} faces, not {faces}"
            )));
        }
        // SAFETY: the header's contract.
        let name = unsafe { text(policy, "policy") }?;
        let policy = crate::registry().choose(&name);
        let policy =
            policy.map_err(|unknown| invalid(format!("{unknown}; see `netcod policies`")))?;
        // SAFETY: the header's contract.
        let settings =
            unsafe { settings(&policy, array(parameters, parameter_count, "parameters")?) }?;
        let manager = policy.build(&settings, Site::new(capacity, seed, 0));
        let mut cache = Cache::new(
            manager.map_err(invalid)?,
            Some(payload_size).filter(|&n| n > 0),
        );
        cache.set_faces((0..faces).map(FaceId));
        Ok(netcod_store {
            cache,
            payload_size,
            faces,
        })
    };
    // SAFETY: the header's contract.
    unsafe { create(store, make) }
}

/// Asks for a packet on behalf of the neighbour on `face`, and writes it on a hit.
///
/// Gives `NETCOD_NOTHING` on a miss: nothing held is likely to be new to that neighbour. `marks`
/// may be null. It comes back with the Interest's part to send upstream, and on a hit the Data's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_request(
    store: *mut netcod_store,
    now_ns: u64,
    generation: netcod_generation,
    face: u32,
    marks: *mut netcod_marks,
    packet: *mut u8,
    packet_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let (this, marks) = unsafe { (store.as_mut(), marks.as_mut()) };
        let this = this.ok_or_else(|| null("store"))?;
        let ((generation, shape), face) = (this.check(generation)?, this.face(face)?);
        // SAFETY: the header's contract.
        let buffer = unsafe { shape.buffer(1, packet, packet_length) }?;
        let (mut asked, _) = marks.as_deref().copied().unwrap_or_default().split();
        let reply = this
            .cache
            .request(Time::from_nanos(now_ns), generation, face, &mut asked);
        let (packet, data) = reply.map_err(invalid)?.unzip();
        if let Some(marks) = marks {
            *marks = netcod_marks::join(asked, data.unwrap_or_default());
        }
        this.unless_failed(packet.inspect(|packet| buffer.put(packet)).is_some())
    })
}

/// Offers a packet that has arrived. Gives `NETCOD_NOTHING` if it was not cached, because it adds
/// nothing or the policy declined it.
///
/// `marks` may be null. It holds the Interest's part as `netcod_store_request` left it, and the
/// Data's as it arrived. If the packet is cached, `cached_up` is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_offer(
    store: *mut netcod_store,
    now_ns: u64,
    generation: netcod_generation,
    marks: *mut netcod_marks,
    packet: *const u8,
    packet_length: usize,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let (this, marks) = unsafe { (store.as_mut(), marks.as_mut()) };
        let this = this.ok_or_else(|| null("store"))?;
        let (generation, shape) = this.check(generation)?;
        // SAFETY: the header's contract.
        let mut packet = unsafe { shape.packet(packet, packet_length) }?;
        if generation.is_plain() {
            if packet.coefficients() == [0] {
                return this.unless_failed(false);
            }
            // The store takes a one-packet generation as plain bytes, so the coefficient joins them.
            let bytes = [packet.coefficients(), packet.payload().unwrap_or_default()].concat();
            packet = Packet::new(&[], Some(&bytes));
        }
        let (asked, data) = marks.as_deref().copied().unwrap_or_default().split();
        let offer = this
            .cache
            .offer(Time::from_nanos(now_ns), generation, &packet, data, asked);
        let cached = matches!(offer.map_err(invalid)?, Offer::Cached(_));
        if let Some(marks) = marks.filter(|_| cached) {
            marks.cached_up = 1;
        }
        this.unless_failed(cached)
    })
}

/// Notes that a packet just cached was also sent on `face`, so that it is not served there again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_count_sent(
    store: *mut netcod_store,
    name: u64,
    face: u32,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { store.as_mut() }.ok_or_else(|| null("store"))?;
        let face = this.face(face)?;
        this.cache.count_sent(GenerationId::from_bits(name), face);
        Ok(true)
    })
}

/// Writes the name of a generation that left the store to make room for the last offer. Gives
/// `NETCOD_NOTHING` when there are no more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_next_evicted(
    store: *mut netcod_store,
    name: *mut u64,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { store.as_mut() }.ok_or_else(|| null("store"))?;
        if name.is_null() {
            return Err(null("name"));
        }
        let evicted = this.cache.drain_evicted().next();
        // SAFETY: the header's contract.
        Ok(evicted
            .inspect(|id| unsafe { name.write(id.to_bits()) })
            .is_some())
    })
}

/// Removes a generation. Gives `NETCOD_NOTHING` if none of it was held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_erase(
    store: *mut netcod_store,
    now_ns: u64,
    name: u64,
) -> netcod_status {
    call(|| {
        // SAFETY: the header's contract.
        let this = unsafe { store.as_mut() }.ok_or_else(|| null("store"))?;
        let held = this
            .cache
            .erase(Time::from_nanos(now_ns), GenerationId::from_bits(name));
        this.unless_failed(held > 0)
    })
}

/// The packets held of one generation; 0 for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_rank(store: *const netcod_store, name: u64) -> usize {
    let rank = |this: &netcod_store| this.cache.store().rank(GenerationId::from_bits(name));
    // SAFETY: the header's contract.
    unsafe { store.as_ref() }.map_or(0, rank).into()
}

/// The packets held in all; 0 for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_occupancy(store: *const netcod_store) -> usize {
    // SAFETY: the header's contract.
    unsafe { store.as_ref() }.map_or(0, |this| this.cache.store().occupancy())
}

/// Frees a store. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn netcod_store_free(store: *mut netcod_store) {
    // SAFETY: the header's contract.
    unsafe { free(store) }
}
