//! What a node serves: the numbered titles of some prefixes, and the bytes that it has published.

use netcod_core::hosting::{PrefixId, Publication, Scope, TitleName};
use netcod_input::{Error, Result};

use super::{CodedNode, SingleNode};

impl CodedNode {
    pub(in crate::node) fn set_source(&mut self, prefix: u32, is_source: bool) {
        (self.nodes).change(|single| single.serve(Scope::Prefix(PrefixId(prefix)), is_source));
    }

    pub(in crate::node) fn publish(&mut self, name: &[u8], bytes: &[u8]) -> Vec<u8> {
        let manifest = self.nodes.with(|single| {
            let (title, publication) =
                (single.title_of_own(name)?, Publication::new(bytes.to_vec()));
            let manifest = publication.manifest().to_vec();
            single.content().publish(title, publication);
            Ok(manifest)
        });
        manifest.unwrap_or_default()
    }

    pub(in crate::node) fn set_published(&mut self, name: &[u8], serves: bool) {
        self.nodes.with(|single| {
            single.serve(Scope::Title(single.title_of_own(name)?), serves);
            Ok(())
        });
    }
}

impl SingleNode {
    /// The node's handle for the name of a user's own content.
    pub(super) fn title_of_own(&self, components: &[u8]) -> Result<u32> {
        if !self.content().protocol().real_payloads {
            let error = Error::new(
                "packets carry no bytes under Payload=coefficients, so none can be published or fetched",
            );
            return Err(error.help("set ns3::NetcodForwarder::Payload to real on all nodes"));
        }
        let name = TitleName {
            components,
            number: None,
        };
        self.content().names().handle(name).map_err(Error::new)
    }

    fn serve(&mut self, scope: Scope, serves: bool) {
        self.links.is_source |= serves;
        self.endpoint.node.set_source_of(scope, serves);
    }
}
