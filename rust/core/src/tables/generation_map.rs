//! A hash table whose keys are generations.
//!
//! Unlike the standard one, it can say where a key will be found without reading any of its slots.
//! So the engine can fetch that memory ahead, which is what makes a large network fast.

use crate::GenerationId;
use crate::coding::prefetch;

/// In slots.
const LARGE: usize = 4096;

/// It probes linearly, and is never more than three quarters full.
pub(crate) struct GenerationMap<V> {
    /// None at all, or a power of two.
    slots: Box<[Option<(GenerationId, V)>]>,
    len: usize,
}

impl<V> Default for GenerationMap<V> {
    fn default() -> Self {
        let slots = Box::default();
        Self { slots, len: 0 }
    }
}

impl<V> GenerationMap<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The slot at which the search for `key` begins.
    #[inline]
    fn home(&self, key: GenerationId) -> usize {
        let mixed = (key.to_bits() ^ key.to_bits() >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(mixed) * self.slots.len() as u128) >> 64) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    /// The place of `key`, or else of the empty slot that ends the search for it.
    #[inline]
    fn find(&self, key: GenerationId) -> Result<usize, usize> {
        let mut place = self.home(key);
        while let Some(Some((found, _))) = self.slots.get(place) {
            if *found == key {
                return Ok(place);
            }
            place = self.after(place);
        }
        Err(place)
    }

    #[inline]
    pub fn get(&self, key: GenerationId) -> Option<&V> {
        Some(&self.slots[self.find(key).ok()?].as_ref()?.1)
    }

    #[inline]
    pub fn get_mut(&mut self, key: GenerationId) -> Option<&mut V> {
        Some(&mut self.slots[self.find(key).ok()?].as_mut()?.1)
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: GenerationId, new: impl FnOnce() -> V) -> &mut V {
        let place = self.find(key).unwrap_or_else(|_| self.make_room(key));
        &mut self.slots[place].get_or_insert_with(|| (key, new())).1
    }

    /// Returns the empty slot for a `key` that is about to be added.
    fn make_room(&mut self, key: GenerationId) -> usize {
        self.len += 1;
        // Most searches then end at their first slot. A large table is fuller, to save memory.
        let eighths = if self.slots.len() < LARGE { 3 } else { 6 };
        if 8 * self.len > eighths * self.slots.len() {
            let empty = (0..(2 * self.slots.len()).max(4)).map(|_| None).collect();
            for (key, value) in std::mem::replace(&mut self.slots, empty)
                .into_iter()
                .flatten()
            {
                let (Ok(place) | Err(place)) = self.find(key);
                self.slots[place] = Some((key, value));
            }
        }
        self.find(key).unwrap_or_else(|empty| empty)
    }

    pub fn remove(&mut self, key: GenerationId) {
        let Ok(mut hole) = self.find(key) else {
            return;
        };
        (self.slots[hole], self.len) = (None, self.len - 1);
        // A later key moves into the hole if its search would otherwise end there.
        let (mut place, mask) = (self.after(hole), self.slots.len() - 1);
        while let Some((later, _)) = self.slots[place] {
            if place.wrapping_sub(self.home(later)) & mask >= place.wrapping_sub(hole) & mask {
                self.slots.swap(hole, place);
                hole = place;
            }
            place = self.after(place);
        }
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.slots.iter_mut().flatten().map(|(_, value)| value)
    }

    /// Fetches the slot where `key` should be, and the next.
    #[inline]
    pub fn prefetch(&self, key: GenerationId) {
        if let Some(slots) = self.slots[self.home(key)..].first_chunk::<2>() {
            prefetch(slots);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() })]

        #[test]
        fn it_holds_what_an_ordered_map_holds(steps in prop::collection::vec((0..40u64, any::<bool>()), 0..400), shift in 0..58u32) {
            let (mut map, mut reference) = (GenerationMap::default(), BTreeMap::new());
            let id = |key: u64| GenerationId::from_bits(key << shift);
            for (step, (key, is_added)) in steps.into_iter().enumerate() {
                map.prefetch(id(key));
                if is_added {
                    prop_assert_eq!(map.get_or_insert_with(id(key), || step), reference.entry(key).or_insert(step));
                } else {
                    map.remove(id(key));
                    reference.remove(&key);
                }
                prop_assert_eq!(map.len(), reference.len());
                prop_assert!((0..40).all(|key| map.get(id(key)) == reference.get(&key)));
            }
        }
    }
}
