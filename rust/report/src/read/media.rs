//! A run's shared media, in a form that can be drawn.

use netcod_input::topology::{Link, Node};
use netcod_input::{Error, Result, Topology, units};
use netcod_sim::results::LinkRow;

use super::settings;
use crate::measured::Run;

/// Adds each medium as a node, with a link to each node that is on it.
pub(super) fn add(topology: &mut Topology, run: &Run) -> Result<()> {
    if run.details.on_media.is_empty() {
        return Ok(());
    }
    let keys = settings::read(&run.folder)?;
    let damaged =
        || Error::new("the scenario's media are not those of links.csv").in_file(&run.folder);
    for number in 0.. {
        let value = |key| settings::get(&keys, &format!("media.{number}.{key}"));
        let (Some(rate), Some(delay), Some(queue)) =
            (value("rate"), value("delay"), value("queue"))
        else {
            break;
        };
        let (hub, queue) = (topology.nodes.len(), queue.parse().map_err(|_| damaged())?);
        let mut link = Link::new(
            hub,
            hub,
            units::parse_rate(rate)?,
            units::parse_time(delay)?,
            queue,
        );
        link.loss = value("loss").map_or(Ok(0.0), units::parse_share)?;
        let name = LinkRow::medium_name(number);
        for (_, member) in run.details.on_media.iter().filter(|(on, _)| *on == name) {
            link.b = topology.find(member).ok_or_else(damaged)?;
            topology.links.push(link.clone());
        }
        topology.nodes.push(Node::new(name));
    }
    Ok(())
}
