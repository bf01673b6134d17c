//! Our policies in charge of NFD's own content store.

use cxx::UniquePtr;
use netcod_core::coding::Packet;
use netcod_core::policies::Role;
use netcod_core::{Cache, FaceId, Generation, GenerationId, Offer, Time};
use netcod_input::{Error, Result, quote};

use super::bridge::{Admission, PolicyHooks, StoreSettings};
use super::store;
use crate::driver::Failure;
use crate::guard::Guarded;

/// The one whole policy that needs neither our marks nor the parts of our names.
const CCP: &str = "ccp";

pub(crate) struct PlainStore(Guarded<Cache>);

pub(super) fn new_plain_store(
    settings: &StoreSettings,
    policy: UniquePtr<PolicyHooks>,
) -> Box<PlainStore> {
    Box::new(PlainStore(Guarded::new(|| {
        if let Some(name) = settings.policy().filter(|_| policy.is_null()) {
            check_policy(name)?;
        }
        let (_, manager) = store::build("NetcodCsHelper", settings, policy)?;
        Ok(Cache::new(manager, None))
    })))
}

/// NFD's store is offered every packet, so it takes no placement.
fn check_policy(given: &str) -> Result<()> {
    let registry = crate::registry();
    let evictions = registry.descriptions().iter();
    let evictions = evictions.filter(|part| part.role() == Role::Eviction);
    let valid: Vec<&str> = evictions.map(|part| part.name()).chain([CCP]).collect();
    if valid.contains(&given.trim().to_lowercase().as_str()) {
        return Ok(());
    }
    let message = format!(
        "NetcodCsHelper: {} is not a policy for NFD's store",
        quote(given)
    );
    Err(Error::new(message).suggest(given, valid))
}

/// A hash, so that a policy can remember a name that has left the store.
pub(super) fn plain_name(name: &[u8]) -> u64 {
    let mut bits = [0; 8];
    bits.copy_from_slice(&blake3::hash(name).as_bytes()[..8]);
    u64::from_le_bytes(bits)
}

fn plain(name: u64) -> Generation {
    Generation {
        id: GenerationId::from_bits(name),
        size: 1,
    }
}

impl PlainStore {
    pub(super) fn request(&mut self, now_ns: u64, name: u64) {
        self.checked(|cache| {
            let (now, marks) = (Time::from_nanos(now_ns), &mut Default::default());
            let reply = cache.request(now, plain(name), FaceId(0), marks);
            reply.map_err(Error::failure)
        });
    }

    pub(super) fn offer(&mut self, now_ns: u64, name: u64) -> Admission {
        let admission = self.checked(|cache| {
            let (now, packet) = (Time::from_nanos(now_ns), Packet::new(&[], None));
            let (marks, asked) = Default::default();
            let offer = cache.offer(now, plain(name), &packet, marks, asked);
            let victim = cache.drain_evicted().next();
            Ok(Admission {
                cached: !matches!(offer.map_err(Error::failure)?, Offer::Declined),
                evicted: victim.is_some(),
                victim: victim.map_or(0, GenerationId::to_bits),
            })
        });
        admission.unwrap_or_default()
    }

    pub(super) fn erase(&mut self, now_ns: u64, name: u64) {
        self.checked(|cache| Ok(cache.erase(Time::from_nanos(now_ns), plain(name).id)));
    }

    pub(super) fn failure(&self) -> Failure {
        self.0.failure().into()
    }

    fn checked<R>(&mut self, action: impl FnOnce(&mut Cache) -> Result<R>) -> Option<R> {
        self.0.with(|cache| {
            let result = action(cache)?;
            cache.fault().map_or(Ok(result), |f| Err(Error::failure(f)))
        })
    }
}
