//! The titles by which one node knows the names under its prefixes.
//!
//! The core names content by a number. The first prefix's numbered titles keep theirs. All else is
//! given a free one, from the top, so that several prefixes share one store and one PIT.

use std::collections::HashMap;

use netcod_core::wire::Stem;
use netcod_core::{Content, ObjectId};
use netcod_input::{Error, Result};

/// Numbers below this are never given away, and so need no look-up.
const FIRST_FREE: u32 = ObjectId::TITLES / 2;

/// Titles that share their routes and their sources.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    /// The numbered titles of a prefix.
    Numbered(u32),
    /// All other names under a prefix, which this node does not serve.
    Named(u32),
    Published,
}

impl Group {
    pub fn number(self) -> u32 {
        match self {
            Self::Numbered(prefix) => 2 * prefix,
            Self::Named(prefix) => 2 * prefix + 1,
            Self::Published => u32::MAX,
        }
    }
}

struct Alias {
    components: Vec<u8>,
    title: Option<u32>,
    group: Group,
    is_served: bool,
}

pub(super) struct Names {
    prefixes: Vec<Vec<u8>>,
    numbers: HashMap<Vec<u8>, HashMap<Option<u32>, u32>>,
    aliases: HashMap<u32, Alias>,
    /// All numbers from this one up are taken.
    taken_from: u32,
}

impl Names {
    pub fn new(prefixes: Vec<Vec<u8>>) -> Self {
        Self {
            prefixes,
            numbers: HashMap::new(),
            aliases: HashMap::new(),
            taken_from: ObjectId::TITLES,
        }
    }

    /// The node's number for one of a prefix's numbered titles.
    pub fn number_of_title(&mut self, prefix: u32, title: u32, content: &Content) -> Result<u32> {
        let components = &self.prefixes[prefix as usize].clone();
        let title = Some(title);
        self.number(Stem { components, title }, content)
    }

    /// The node's number for `stem`, which must lie under one of its prefixes.
    #[inline]
    pub fn number(&mut self, stem: Stem, content: &Content) -> Result<u32> {
        let own = stem.title.filter(|_| stem.components == self.prefixes[0]);
        if let Some(title) = own.filter(|&title| title < FIRST_FREE) {
            return Ok(title);
        }
        let known = self.numbers.get(stem.components);
        match known.and_then(|titles| titles.get(&stem.title)) {
            Some(&number) => Ok(number),
            None => self.add(stem, own, content),
        }
    }

    fn add(&mut self, stem: Stem, wanted: Option<u32>, content: &Content) -> Result<u32> {
        let covering = (0..)
            .zip(&self.prefixes)
            .filter(|(_, p)| stem.components.starts_with(p));
        let (place, prefix) = covering
            .max_by_key(|(_, prefix)| prefix.len())
            .ok_or_else(|| Error::failure("a name lies under none of the node's prefixes"))?;
        let group = match stem.title {
            Some(_) if stem.components == prefix => Group::Numbered(place),
            _ => Group::Named(place),
        };
        let number = match wanted.filter(|title| !self.aliases.contains_key(title)) {
            Some(title) => title,
            None => self.take_free()?,
        };
        if let Some(title) = stem.title {
            content.alias(number, title);
        }
        let components = stem.components.to_vec();
        self.numbers
            .entry(components.clone())
            .or_default()
            .insert(stem.title, number);
        let alias = Alias {
            components,
            title: stem.title,
            group,
            is_served: false,
        };
        self.aliases.insert(number, alias);
        Ok(number)
    }

    fn take_free(&mut self) -> Result<u32> {
        let free = (FIRST_FREE..self.taken_from).rfind(|number| !self.aliases.contains_key(number));
        let help = "give the prefix that has the most titles first";
        let full = || Error::new(format!("a node has met more than {FIRST_FREE} names")).help(help);
        self.taken_from = free.ok_or_else(full)?;
        Ok(self.taken_from)
    }

    /// The reverse of [`Self::number`].
    #[inline]
    pub fn stem(&self, number: u32) -> Stem<'_> {
        match self.alias(number) {
            Some(alias) => Stem {
                components: &alias.components,
                title: alias.title,
            },
            None => Stem {
                components: &self.prefixes[0],
                title: Some(number),
            },
        }
    }

    #[inline]
    pub fn group(&self, number: u32) -> Group {
        match self.alias(number) {
            Some(alias) if alias.is_served => Group::Published,
            Some(alias) => alias.group,
            None => Group::Numbered(0),
        }
    }

    pub fn set_served(&mut self, number: u32, is_served: bool) {
        self.aliases
            .entry(number)
            .and_modify(|alias| alias.is_served = is_served);
    }

    #[inline]
    fn alias(&self, number: u32) -> Option<&Alias> {
        (number >= FIRST_FREE).then(|| self.aliases.get(&number))?
    }
}

#[cfg(test)]
mod tests {
    use netcod_core::Protocol;

    use super::*;

    #[test]
    fn no_two_names_share_a_number_and_the_longest_prefix_groups_each() {
        let (top, content) = (ObjectId::TITLES - 1, Content::new(Protocol::default()));
        let mut names = Names::new(vec![b"a".to_vec(), b"ab".to_vec()]);
        let cases: [(&[u8], _, _, _); 6] = [
            (b"a", Some(7), 7, Group::Numbered(0)),
            (b"a", Some(top - 1), top - 1, Group::Numbered(0)),
            (b"ab", Some(7), top, Group::Numbered(1)),
            (b"abc", None, top - 2, Group::Named(1)),
            (b"a", None, top - 3, Group::Named(0)),
            (b"a", Some(top), top - 4, Group::Numbered(0)),
        ];
        for (components, title, number, group) in [cases, cases].concat() {
            let stem = Stem { components, title };
            assert_eq!(names.number(stem, &content), Ok(number));
            assert_eq!(names.stem(number), stem);
            assert_eq!(names.group(number).number(), group.number());
        }
        assert!(
            names
                .number(
                    Stem {
                        components: b"b",
                        title: None
                    },
                    &content
                )
                .is_err()
        );
    }
}
