//! A single node's faces. A *port* is one of NFD's faces, as the host numbers them.
//!
//! Packets on a link or a medium are numbered for their receiver. So a port has several faces where
//! its prefixes meet different receivers: one for each prefix on a medium, and on a link one for the
//! prefixes that the neighbour codes and one for the rest. All but the first are made when needed.

use netcod_core::hosting::{PrefixId, Scope};
use netcod_core::{FaceId, Route};

use super::{CodedNode, SingleNode};
use crate::node::bridge::{FarEnd, NextHop};

/// A face that no node has, so that a packet which comes on it counts as malformed.
const NO_FACE: FaceId = FaceId(u32::MAX);

pub(super) struct Port {
    /// These two are by prefix.
    far_ends: Vec<FarEnd>,
    faces: Vec<FaceId>,
    bits_per_second: u64,
    is_open: bool,
}

impl CodedNode {
    pub(in crate::node) fn add_port(&mut self, far_ends: &[FarEnd], bits_per_second: u64) {
        self.nodes.change(|single| {
            single.ports.push(Port {
                far_ends: far_ends.to_vec(),
                faces: vec![NO_FACE; far_ends.len()],
                bits_per_second,
                is_open: true,
            });
            let coded = far_ends.iter().position(|&end| end == FarEnd::Coded);
            single.face_of(single.ports.len() as u32 - 1, coded.unwrap_or(0) as u32);
        });
    }

    pub(in crate::node) fn remove_port(&mut self, now_ns: u64, port: u32) {
        self.at(now_ns, |single| {
            let port = &mut single.ports[port as usize];
            port.is_open = false;
            for &face in &port.faces {
                single.endpoint.node.remove_face(single.now, face);
            }
            Ok(())
        });
    }

    pub(in crate::node) fn set_routes(&mut self, prefix: u32, hops: &[NextHop], served: &[u32]) {
        self.nodes.change(|single| {
            let is_shared = |port: &Port| port.far_ends[0] == FarEnd::Shared;
            single.most_next_hops = single.most_next_hops.max(hops.len());
            single.asks_on_medium |= hops
                .iter()
                .any(|h| is_shared(&single.ports[h.port as usize]));
            let route =
                |hop: &NextHop| Route::new(single.face_of(hop.port, prefix), hop.cost as f64);
            let routes = Vec::from_iter(hops.iter().map(route));
            let scope = match prefix {
                0 => Scope::All,
                _ => Scope::Prefix(PrefixId(prefix)),
            };
            single.endpoint.node.set_routes_for(scope, &routes);
            for number in 0..single.ports.len() as u32 {
                let (port, serves) = (&single.ports[number as usize], served.contains(&number));
                if is_shared(port) && (serves || port.faces[prefix as usize] != NO_FACE) {
                    let face = single.face_of(number, prefix);
                    single.endpoint.node.set_serving(face, serves);
                }
            }
        });
    }
}

impl SingleNode {
    /// The face for a prefix on a port, which is made if it is the first use.
    pub(super) fn face_of(&mut self, port: u32, prefix: u32) -> FaceId {
        let (Some(own), prefix) = (self.ports.get_mut(port as usize), prefix as usize) else {
            return NO_FACE;
        };
        if own.faces[prefix] == NO_FACE && own.is_open {
            let far_end = own.far_ends[prefix];
            own.faces[prefix] = match far_end {
                FarEnd::Coded => self.endpoint.node.add_face(),
                FarEnd::Shared => self.endpoint.node.add_shared_face(),
                _ => self.endpoint.node.add_indirect_face(),
            };
            for other in 0..own.faces.len() {
                if own.far_ends[other] == far_end && far_end != FarEnd::Shared {
                    own.faces[other] = own.faces[prefix];
                }
            }
            self.port_of_face.push(port);
            self.links.add_face(own.bits_per_second);
        }
        own.faces[prefix]
    }
}
