//! ndnSIM's L3RateTracer: packets by period, node, face and type.
//!
//! Only the `PacketRaw` column is a count; `Packets` is a moving average.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use netcod_input::table::text_cell;
use netcod_input::{Error, Result, Topology, quote};
use netcod_sim::Role;

use super::each_row;
use crate::Damage;
use crate::measured::{Node, Run};
use crate::metric;

const COLUMNS: [&str; 7] = [
    "Time",
    "Node",
    "FaceId",
    "FaceDescr",
    "Type",
    "PacketRaw",
    "KilobytesRaw",
];
const TYPES: [&str; 4] = ["InInterests", "OutInterests", "InData", "OutData"];
const IN_INTERESTS: usize = 0;
const OUT_INTERESTS: usize = 1;
const IN_DATA: usize = 2;
const OUT_DATA: usize = 3;
/// The schemes of the faces that lead neither to a link nor to an application that shows a node's
/// role. `ndnFace` is an ndn-cxx application's, on which a producer too sends Interests, to register.
const INNER_FACES: [&str; 6] = [
    "all",
    "internal",
    "contentstore",
    "null",
    "dummy",
    "ndnFace",
];

/// Packets of each of [`TYPES`].
type Counts = [f64; 4];

#[derive(Default)]
struct NodeTraffic {
    /// By the bits of the time, which sort as times do.
    on_links: BTreeMap<u64, Counts>,
    with_apps: Counts,
    app_faces: BTreeSet<i64>,
    /// Our own traces name the node at the other end of each link.
    neighbours: BTreeSet<String>,
    /// For each face, the types seen at each time.
    seen: BTreeMap<(i64, u64), [bool; 4]>,
}

pub fn read(
    path: &Path,
    topology: Option<&Topology>,
    run: &mut Run,
    damage: &mut Damage,
) -> Result<()> {
    let mut nodes = parse(path, damage)?;
    if let Some(topology) = topology {
        add_neighbours(&mut nodes, topology)
            .unwrap_or_else(|error| damage.0.push(error.in_file(path)));
    }
    let players: BTreeSet<&str> = run
        .details
        .clients
        .iter()
        .map(|(name, _)| name.as_str())
        .collect();
    let (roles, knows_tiers) = roles(&nodes, &players);
    if roles.is_empty() {
        return Err(Error::new("the trace shows no packet on any link").in_file(path));
    }

    // By time, and then for the whole run: the counts of sources, core, edge and clients.
    let mut periods: BTreeMap<u64, [Counts; 4]> = BTreeMap::new();
    let mut whole = [Counts::default(); 4];
    for (name, node) in &nodes {
        let Some(&role) = roles.get(name.as_str()) else {
            continue;
        };
        let place = [Role::Source, Role::Core, Role::Edge]
            .iter()
            .position(|&r| r == role)
            .unwrap_or(3);
        for (&time, &counts) in &node.on_links {
            let period = &mut periods.entry(time).or_default()[place];
            *period = sum([*period, counts]);
        }
        whole[place] = sum([whole[place], node.total()]);
        let hit_rate = hit_rate(node.total()).filter(|_| role.is_router());
        run.details.nodes.push(Node {
            name: name.clone(),
            role,
            hit_rate,
        });
    }
    let hit_rates = |[_, core, edge, _]: [Counts; 4]| {
        let tier = |counts| hit_rate(counts).filter(|_| knows_tiers);
        [
            (metric::HIT_RATE, hit_rate(sum([core, edge]))),
            (metric::HIT_RATE_EDGE, tier(edge)),
            (metric::HIT_RATE_CORE, tier(core)),
        ]
    };
    // A user may have traced the routers alone.
    let [has_source, has_client] =
        [Role::Source, Role::Client].map(|wanted| roles.values().any(|&role| role == wanted));
    let (sent, received, all) = (whole[0][OUT_DATA], whole[3][IN_DATA], sum(whole));
    let values = hit_rates(whole).into_iter().chain([
        (
            metric::LOAD_REDUCTION,
            saved(sent, received).filter(|_| has_source),
        ),
        (metric::SOURCE_PACKETS, has_source.then_some(sent)),
        (metric::CLIENT_PACKETS, has_client.then_some(received)),
        (
            metric::HOPS,
            (has_source && has_client).then_some(all[OUT_INTERESTS] + all[OUT_DATA]),
        ),
    ]);
    run.totals
        .values
        .extend(values.filter_map(|(metric, value)| Some((metric.key, value?))));
    let mut before = 0.0;
    for (time, counts) in periods {
        let time = f64::from_bits(time);
        let load = (
            metric::SOURCE_LOAD,
            has_source.then(|| counts[0][OUT_DATA] / (time - before)),
        );
        for (metric, value) in hit_rates(counts).into_iter().chain([load]) {
            let timeline = run.details.timelines.entry(metric.key).or_default();
            timeline.extend(value.map(|value| (time, value)));
        }
        before = time;
    }
    Ok(())
}

fn parse(path: &Path, damage: &mut Damage) -> Result<BTreeMap<String, NodeTraffic>> {
    let (mut nodes, mut last) = (BTreeMap::<String, NodeTraffic>::new(), 0);
    let [used @ .., _kilobytes] = COLUMNS;
    let mut was_cut = each_row(path, &COLUMNS, &used, damage, |row| {
        // A row that reaches its last cell has the whole of the count before it.
        row.text("KilobytesRaw")?;
        let kind = row.text("Type")?;
        let Some(kind) = TYPES
            .iter()
            .position(|name| name.eq_ignore_ascii_case(kind))
        else {
            return Ok(());
        };
        let face = row.text("FaceDescr")?;
        let (scheme, peer) = face.split_once("://").unwrap_or((face, ""));
        let is = |name: &str| scheme.eq_ignore_ascii_case(name);
        if INNER_FACES.into_iter().any(is) {
            return Ok(());
        }
        let (time, packets) = (super::time(row)?.to_bits(), row.count("PacketRaw")? as f64);
        let node = nodes.entry(row.text("Node")?.to_owned()).or_default();
        let id = row.number("FaceId")? as i64;
        let seen = node.seen.entry((id, time)).or_default();
        if std::mem::replace(&mut seen[kind], true) {
            return Err(
                row.error("this face was counted at this time before, as if two runs were joined")
            );
        }
        match is("appFace") {
            true => {
                node.with_apps[kind] += packets;
                node.app_faces.insert(id);
            }
            false => node.on_links.entry(time).or_default()[kind] += packets,
        }
        if is("link") && !node.neighbours.contains(peer) {
            node.neighbours.insert(peer.to_owned());
        }
        last = last.max(time);
        Ok(())
    })?;
    if !was_cut && lacks_rows(&nodes, last) {
        let message = format!(
            "the trace stops in the middle of the period that ends at {} s, so that is left out",
            f64::from_bits(last)
        );
        damage.0.push(Error::new(message).in_file(path));
        was_cut = true;
    }
    // A tracer writes every type for each face, and a node's role cannot be told without them.
    for (name, node) in &nodes {
        for (&(face, time), seen) in node
            .seen
            .iter()
            .filter(|((_, time), _)| !was_cut || *time != last)
        {
            if let Some(kind) = seen.iter().position(|is_seen| !is_seen) {
                let (kind, name, time) = (TYPES[kind], quote(name), f64::from_bits(time));
                let message = format!("face {face} of {name} has no {kind} row at time {time}");
                return Err(Error::new(message).in_file(path));
            }
        }
    }
    if was_cut {
        // Only some nodes have their rows for the last period.
        nodes
            .values_mut()
            .for_each(|node| _ = node.on_links.remove(&last));
    }
    Ok(nodes)
}

/// Whether the `last` period lacks rows of a link's face that the period before has. A tracer goes
/// on writing a face once it has seen it.
fn lacks_rows(nodes: &BTreeMap<String, NodeTraffic>, last: u64) -> bool {
    let times = nodes.values().flat_map(|node| node.on_links.keys());
    let Some(&before) = times.filter(|&&time| time < last).max() else {
        return false;
    };
    nodes.values().any(|node| {
        let mut faces = node.seen.keys().filter(|&&(face, time)| {
            time == last || (time == before && !node.app_faces.contains(&face))
        });
        faces.any(|&(face, _)| node.seen.get(&(face, last)) != Some(&[true; 4]))
    })
}

/// Fails, and adds nothing, if the topology is not that of the trace.
fn add_neighbours(nodes: &mut BTreeMap<String, NodeTraffic>, topology: &Topology) -> Result<()> {
    let names: Vec<String> = topology
        .nodes
        .iter()
        .map(|node| {
            // Our own traces guard a name against spreadsheets.
            if nodes.contains_key(&node.name) {
                node.name.clone()
            } else {
                text_cell(&node.name)
            }
        })
        .collect();
    let known: BTreeSet<&String> = names.iter().collect();
    if let Some(stranger) = nodes.keys().find(|name| !known.contains(name)) {
        return Err(Error::new(format!(
            "the topology has no node {}",
            quote(stranger)
        )));
    }
    for (own, other) in topology
        .links
        .iter()
        .flat_map(|link| [(link.a, link.b), (link.b, link.a)])
    {
        if let Some(node) = nodes.get_mut(&names[own]) {
            node.neighbours.insert(names[other].clone());
        }
    }
    Ok(())
}

impl NodeTraffic {
    fn total(&self) -> Counts {
        sum(self.on_links.values().copied())
    }

    /// A node is known by its applications, or else by asking without being asked, or the reverse.
    /// One that did nothing has no role.
    fn role(&self, plays: bool) -> Option<Role> {
        let [asked, asks, gets, gives] = self.total().map(|count| count > 0.0);
        if plays || self.with_apps[IN_INTERESTS] > 0.0 || (asks && !asked) {
            Some(Role::Client)
        } else if self.with_apps[IN_DATA] > 0.0 || (gives && !asks && !gets) {
            Some(Role::Source)
        } else {
            asked.then_some(Role::Core)
        }
    }
}

/// Each active node's role, and whether edge routers could be told from core routers.
fn roles<'a>(
    nodes: &'a BTreeMap<String, NodeTraffic>,
    players: &BTreeSet<&str>,
) -> (BTreeMap<&'a str, Role>, bool) {
    let role = |(name, node): (&'a String, &NodeTraffic)| {
        Some((name.as_str(), node.role(players.contains(&**name))?))
    };
    let mut roles: BTreeMap<&str, Role> = nodes.iter().filter_map(role).collect();
    let with = |wanted| {
        roles
            .iter()
            .filter(move |(_, role)| **role == wanted)
            .map(|(&name, _)| name)
    };
    let routers: Vec<&str> = with(Role::Core).collect();
    let near: BTreeSet<&str> = with(Role::Client)
        .flat_map(|client| &nodes[client].neighbours)
        .map(String::as_str)
        .collect();
    // Upstream calls its edge routers ISP and its core routers IXP.
    let is_named = routers
        .iter()
        .all(|name| name.contains("ISP") != name.contains("IXP"));
    for router in routers {
        if near.contains(router) || (near.is_empty() && is_named && router.contains("ISP")) {
            roles.insert(router, Role::Edge);
        }
    }
    (roles, is_named || !near.is_empty())
}

fn sum(counts: impl IntoIterator<Item = Counts>) -> Counts {
    let add = |sum: Counts, counts: Counts| std::array::from_fn(|kind| sum[kind] + counts[kind]);
    counts.into_iter().fold(Counts::default(), add)
}

fn hit_rate(counts: Counts) -> Option<f64> {
    saved(counts[OUT_INTERESTS], counts[IN_INTERESTS])
}

/// 1 − `passed` ÷ `whole`, and never below 0, as in summary.json.
fn saved(passed: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| (whole - passed).max(0.0) / whole)
}
