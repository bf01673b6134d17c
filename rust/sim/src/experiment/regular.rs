//! A line, a tree and a grid of routers, with one source and some clients.

use std::time::Duration;

use netcod_input::topology::{Link, Node, Topology};
use netcod_input::{Result, limits};

use crate::scenario::Regular;

const RATE: u64 = 10_000_000;
const DELAY: Duration = Duration::from_millis(1);
const QUEUE: u32 = 100;

/// The source is at the first router: the root, or a corner. There are `clients` at the line's end,
/// at each leaf, or at the opposite corner.
pub(super) fn generate(shape: Regular, clients: usize) -> Result<Topology> {
    let (routers, last_level) = match shape {
        Regular::Line { routers } => (routers, 1),
        Regular::Grid { rows, columns } => (rows * columns, 1),
        Regular::Tree { depth, fanout } => {
            let width = |level| fanout.saturating_pow(level as u32);
            (
                (0..depth).map(width).fold(0, usize::saturating_add),
                width(depth - 1),
            )
        }
    };
    let nodes = routers
        .saturating_add(last_level.saturating_mul(clients))
        .saturating_add(1);
    limits::check("nodes", nodes, limits::NODES)?;
    let mut topology = Topology::default();
    let mut add = |name: String, nearer: &[usize]| {
        let node = topology.nodes.len();
        topology.nodes.push(Node::new(name));
        topology.links.extend(
            nearer
                .iter()
                .map(|&other| Link::new(node, other, RATE, DELAY, QUEUE)),
        );
    };
    add("Source".to_owned(), &[]);
    for router in 1..=routers {
        let nearer = match shape {
            Regular::Tree { fanout, .. } if router > 1 => vec![(router - 2) / fanout + 1],
            Regular::Grid { columns, .. } if router > columns && (router - 1) % columns > 0 => {
                vec![router - 1, router - columns]
            }
            Regular::Grid { columns, .. } if router > columns => vec![router - columns],
            _ => vec![router - 1],
        };
        add(format!("Router{router}"), &nearer);
    }
    for client in 0..last_level * clients {
        add(
            format!("Client{}", client + 1),
            &[routers - last_level + 1 + client / clients],
        );
    }
    Ok(topology)
}
