//! What the controller knows from the start about the contents.

use std::collections::BTreeMap;

use crate::ContentName;

/// A content is some segments or files of equal size.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub(super) objects: u32,
    pub(super) packets: u32,
}

impl Size {
    /// `objects` segments or files, of `packets` each.
    pub fn new(objects: u32, packets: u32) -> Self {
        Self { objects, packets }
    }
}

/// A file with a server and cache costs of its own.
#[derive(Clone, Debug)]
pub struct File {
    pub(super) server: usize,
    pub(super) cache_costs: Vec<f64>,
}

impl File {
    /// `cache_costs` are by node; a node beyond them caches for nothing.
    pub fn new(server: usize, cache_costs: Vec<f64>) -> Self {
        Self {
            server,
            cache_costs,
        }
    }
}

/// The contents' sizes, servers and costs.
#[derive(Clone, Debug)]
pub struct Contents {
    /// The cost of caching one packet, where there is no catalogue.
    pub cache_cost: f64,
    /// By title. Without one, every server has every content.
    pub catalogue: Option<Vec<File>>,
    /// The packets of the files that have a size of their own, as all in a catalogue must.
    pub file_sizes: BTreeMap<u32, u32>,
    /// By representation.
    usual_sizes: Vec<Size>,
    pub(super) is_video: bool,
    generation_size: u32,
}

impl Contents {
    /// Files that have this many packets, unless `file_sizes` says otherwise.
    pub fn files(packets: u32, generation_size: u16) -> Self {
        Self {
            is_video: false,
            ..Self::videos(vec![Size::new(1, packets)], generation_size)
        }
    }

    /// Videos whose representations have these sizes.
    pub fn videos(representations: Vec<Size>, generation_size: u16) -> Self {
        Self {
            cache_cost: 0.0,
            catalogue: None,
            file_sizes: BTreeMap::new(),
            usual_sizes: representations,
            is_video: true,
            generation_size: generation_size.into(),
        }
    }

    /// `None` if no server has such a content.
    pub(super) fn size(&self, content: ContentName) -> Option<Size> {
        let usual = *self.usual_sizes.get(content.representation as usize)?;
        match self.file_sizes.get(&content.title) {
            Some(&packets) if !self.is_video => Some(Size { packets, ..usual }),
            None if self.catalogue.is_some() => None,
            _ => Some(usual),
        }
    }

    /// The sizes that a content's generations have: the usual one, and that of an object's last.
    pub(super) fn generation_sizes(&self, content: ContentName) -> impl Iterator<Item = u16> {
        let packets = self.size(content).map_or(0, |size| size.packets);
        let usual = self.generation_size;
        let sizes = [if packets >= usual { usual } else { 0 }, packets % usual];
        sizes
            .into_iter()
            .filter(|&size| size > 0)
            .map(|size| size as u16)
    }
}
