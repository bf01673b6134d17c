//! What a node serves: the numbered titles of some prefixes, and the bytes that it has published.

use std::collections::{BTreeSet, HashSet};

use netcod_core::hosting::Publication;
use netcod_core::wire::Stem;
use netcod_input::{Error, Result};

use super::{Group, Router, State};

#[derive(Default)]
pub(super) struct Served {
    groups: BTreeSet<Group>,
    /// The titles that have been given their bytes.
    published: HashSet<u32>,
}

impl Router {
    pub(in crate::node) fn set_source(&mut self, prefix: u32, is_source: bool) {
        self.0.with(|state| {
            state.serve(Group::Numbered(prefix), is_source);
            Ok(())
        });
    }

    pub(in crate::node) fn publish(&mut self, name: &[u8], bytes: &[u8]) -> Vec<u8> {
        let manifest = self.0.with(|state| {
            let (title, publication) =
                (state.number_of_own(name)?, Publication::new(bytes.to_vec()));
            let manifest = publication.manifest().to_vec();
            if state.served.published.insert(title) {
                state.node.content().publish(title, publication);
            }
            Ok(manifest)
        });
        manifest.unwrap_or_default()
    }

    pub(in crate::node) fn set_published(&mut self, name: &[u8], serves: bool) {
        self.0.with(|state| {
            let title = state.number_of_own(name)?;
            state.names.borrow_mut().set_served(title, serves);
            state.serve(Group::Published, true);
            Ok(())
        });
    }
}

impl State {
    /// The node's number for the name of a user's own content.
    pub(super) fn number_of_own(&self, components: &[u8]) -> Result<u32> {
        let content = self.node.content();
        if !content.protocol().real_payloads {
            let error = Error::new(
                "packets carry no bytes under Payload=coefficients, so none can be published or fetched",
            );
            return Err(error.help("set ns3::NetcodForwarder::Payload to real on all nodes"));
        }
        self.names.borrow_mut().number(
            Stem {
                components,
                title: None,
            },
            content,
        )
    }

    fn serve(&mut self, group: Group, serves: bool) {
        let groups = &mut self.served.groups;
        let has_changed = if serves {
            groups.insert(group)
        } else {
            groups.remove(&group)
        };
        self.links.is_source |= serves;
        if groups.is_empty() {
            self.node.stop_source();
        } else if has_changed {
            let numbers = Vec::from_iter(groups.iter().map(|group| group.number()));
            self.node.start_source(Some(&numbers));
        }
    }
}
