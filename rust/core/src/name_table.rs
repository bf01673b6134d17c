//! The names that titles have on the wire, and the prefix that each lies under.
//!
//! Inside a node a title is a number: a handle into this table. The numbered titles of the first
//! prefix are their own handles, and need no entry. Every other name is given a free handle, counting
//! down from the highest, so that several prefixes share one store and one PIT.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::ObjectId;
use crate::wire::Codec;

/// Lower handles are never given to another name, and so need no look-up.
const FIRST_FREE: u32 = ObjectId::TITLES / 2;

/// A prefix, by its place in a [`NameTable`]. Its titles share their routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PrefixId(pub u32);

/// The part of a packet's name that says which video or file it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TitleName<'a> {
    /// All components but the last two, encoded.
    pub components: &'a [u8],
    /// The title's number. `None` for a user's own content, which the components alone name.
    pub number: Option<u32>,
}

/// Why a name has no handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameError {
    /// It lies under none of the table's prefixes.
    UnknownPrefix,
    /// All handles are taken.
    Full,
}

impl fmt::Display for NameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownPrefix => write!(f, "a name lies under none of the node's prefixes"),
            Self::Full => write!(
                f,
                "a node has met more than {FIRST_FREE} names; give the prefix that has the most titles first"
            ),
        }
    }
}

#[derive(Debug)]
struct Entry {
    components: Vec<u8>,
    number: Option<u32>,
    prefix: PrefixId,
}

/// Gives each name a handle, and each handle its name and its prefix.
#[derive(Debug)]
pub struct NameTable {
    prefixes: Vec<Vec<u8>>,
    handles: FxHashMap<Vec<u8>, FxHashMap<Option<u32>, u32>>,
    entries: FxHashMap<u32, Entry>,
    /// All handles from this one up are taken.
    taken_from: u32,
    /// See [`Self::spread`].
    spread: Vec<PrefixId>,
}

impl NameTable {
    /// Each prefix is the value of a Name element. There must be at least one.
    pub fn new(prefixes: Vec<Vec<u8>>) -> Self {
        Self {
            prefixes,
            handles: FxHashMap::default(),
            entries: FxHashMap::default(),
            taken_from: ObjectId::TITLES,
            spread: Vec::new(),
        }
    }

    /// A table whose titles are all named under `/netcod`, but are routed and served as if title n
    /// lay under `prefix_of_title[n]`. With an empty list, all share the first prefix.
    pub fn spread(prefix_of_title: Vec<PrefixId>) -> Self {
        Self {
            spread: prefix_of_title,
            ..Self::new(vec![Codec::DEFAULT_PREFIX.to_vec()])
        }
    }

    /// The handle of title `number` of a prefix.
    pub fn handle_of_title(&mut self, prefix: PrefixId, number: u32) -> Result<u32, NameError> {
        if prefix.0 == 0 && number < FIRST_FREE {
            return Ok(number);
        }
        let (components, number) = (&self.prefixes[prefix.0 as usize].clone(), Some(number));
        self.handle(TitleName { components, number })
    }

    /// The handle of `name`, which is given one if it is new.
    #[inline]
    pub fn handle(&mut self, name: TitleName) -> Result<u32, NameError> {
        let own_number = name.number.filter(|_| name.components == self.prefixes[0]);
        if let Some(number) = own_number.filter(|&number| number < FIRST_FREE) {
            return Ok(number);
        }
        let known = self.handles.get(name.components);
        match known.and_then(|by_number| by_number.get(&name.number)) {
            Some(&handle) => Ok(handle),
            None => self.add(name, own_number),
        }
    }

    fn add(&mut self, name: TitleName, preferred: Option<u32>) -> Result<u32, NameError> {
        let (prefix, _) = ((0..).map(PrefixId).zip(&self.prefixes))
            .filter(|(_, prefix)| name.components.starts_with(prefix))
            .max_by_key(|(_, prefix)| prefix.len())
            .ok_or(NameError::UnknownPrefix)?;
        let is_free = |handle: &u32| !self.entries.contains_key(handle);
        let handle = match preferred.filter(is_free) {
            Some(handle) => handle,
            None => {
                let free = (FIRST_FREE..self.taken_from).rfind(is_free);
                self.taken_from = free.ok_or(NameError::Full)?;
                self.taken_from
            }
        };
        let (components, number) = (name.components.to_vec(), name.number);
        let by_number = self.handles.entry(components.clone()).or_default();
        by_number.insert(number, handle);
        let entry = Entry {
            components,
            number,
            prefix,
        };
        self.entries.insert(handle, entry);
        Ok(handle)
    }

    /// The reverse of [`Self::handle`].
    #[inline]
    pub fn name(&self, handle: u32) -> TitleName<'_> {
        let entry = self.entry(handle);
        TitleName {
            components: entry.map_or(&self.prefixes[0], |entry| &entry.components),
            number: entry.map_or(Some(handle), |entry| entry.number),
        }
    }

    /// The longest prefix that a title lies under.
    #[inline]
    pub(crate) fn prefix(&self, handle: u32) -> PrefixId {
        let listed = self.spread.get(handle as usize).copied();
        let prefix = listed.or_else(|| Some(self.entry(handle)?.prefix));
        prefix.unwrap_or_default()
    }

    /// Whether a title is one of its prefix's numbered ones, and not a name that a user has made.
    #[inline]
    pub(crate) fn is_numbered(&self, handle: u32) -> bool {
        self.entry(handle).is_none_or(|entry| {
            entry.number.is_some() && entry.components == self.prefixes[entry.prefix.0 as usize]
        })
    }

    #[inline]
    fn entry(&self, handle: u32) -> Option<&Entry> {
        (handle >= FIRST_FREE).then(|| self.entries.get(&handle))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_names_share_a_handle_and_each_lies_under_its_longest_prefix() {
        let top = ObjectId::TITLES - 1;
        let mut names = NameTable::new(vec![b"a".to_vec(), b"ab".to_vec()]);
        let cases: [(&[u8], _, _, _, _); 6] = [
            (b"a", Some(7), 7, 0, true),
            (b"a", Some(top - 1), top - 1, 0, true),
            (b"ab", Some(7), top, 1, true),
            (b"abc", None, top - 2, 1, false),
            (b"a", None, top - 3, 0, false),
            (b"a", Some(top), top - 4, 0, true),
        ];
        for (components, number, handle, prefix, is_numbered) in [cases, cases].concat() {
            let name = TitleName { components, number };
            assert_eq!(names.handle(name), Ok(handle));
            assert_eq!(names.name(handle), name);
            assert_eq!(names.prefix(handle), PrefixId(prefix));
            assert_eq!(names.is_numbered(handle), is_numbered);
        }
        assert_eq!(names.handle_of_title(PrefixId(1), 7), Ok(top));
        let stranger = TitleName {
            components: b"b",
            number: None,
        };
        assert_eq!(names.handle(stranger), Err(NameError::UnknownPrefix));
    }
}
