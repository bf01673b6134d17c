//! No client gets more than the network can carry to it.
//!
//! Stores start empty, so whatever a client learns has crossed every cut between it and the sources
//! at some time in the run. A store can only serve it twice, or serve it sooner than the cut would.
//! The bounds allow for those two things and no more. They read the run that has no warm-up.

use super::{Verdict, at_most};
use crate::case::{Case, is_client, is_source};
use crate::folder::{Folder, sum};
use crate::max_flow::Network;
use crate::trial::Trial;

/// The node that feeds all sources.
const ORIGIN: &str = "origin";

/// A client's useful packets fit through the Data that each link was given and had time to carry.
pub fn packets(Trial { case, whole, .. }: &Trial) -> Verdict {
    let (links, seconds) = (whole.rows("links.csv"), whole.count("duration_seconds"));
    let sent = |from: &str, to: &str| {
        let rows = links
            .iter()
            .filter(|row| row.text("from") == from && row.text("to") == to);
        sum(rows, "data") as u64
    };
    let packets_per_bps = seconds / least_frame_bits(whole);
    let [from_sources, from_anywhere] =
        [is_source, is_server].map(|has_all| network(case, has_all, packets_per_bps, sent));
    for client in whole.rows("clients.csv") {
        let (name, received) = (client.text("client"), client.count("packets"));
        let own_links = from_anywhere.max_flow(ORIGIN, name) as f64;
        at_most(&format!("{name}'s packets"), received, own_links)?;
        if let Some(times) = case.most_requests_for_a_title(name) {
            let useful = received - client.count("packets_wasted");
            let bound = times as f64 * from_sources.max_flow(ORIGIN, name) as f64;
            at_most(&format!("{name}'s useful packets"), useful, bound)?;
        }
    }
    Ok(())
}

pub fn goodput(trial: &Trial) -> Verdict {
    for (client, goodput, bound) in goodputs_and_bounds(trial) {
        at_most(&format!("{client}'s goodput"), goodput, bound)?;
    }
    Ok(())
}

/// For each client that has delivered something and has a bound: its name, and both in bit/s.
pub fn goodputs_and_bounds(Trial { case, whole, .. }: &Trial) -> Vec<(String, f64, f64)> {
    let asks_alone = match case.requests.first() {
        Some(first) => case.requests.iter().all(|it| it.client == first.client),
        None => case.nodes(is_client).len() == 1,
    };
    let start_together = !case.has_video() && case.key("workload.start_window") == Some("0s");
    // Otherwise another client may have brought the content as far as any router beforehand.
    let has_all = if asks_alone || start_together {
        is_source
    } else {
        is_server
    };
    let rates = network(case, has_all, 1.0, |_, _| Network::UNLIMITED);
    let payload_share = 8.0 * number(whole, "protocol.packet_size") / least_frame_bits(whole);

    let mut found = Vec::new();
    for client in whole.rows("clients.csv") {
        let name = client.text("client");
        // A download can join packets that are already on their way: those of an earlier one for
        // the same title, or those that another client has asked for on a medium.
        let overhears = case
            .media
            .iter()
            .any(|it| it.nodes.iter().any(|node| node == name));
        if let Some(goodput) = client.figure("goodput_mean_bps")
            && case.most_requests_for_a_title(name) == Some(1)
            && (asks_alone || start_together || !overhears)
        {
            let bound = rates.max_flow(ORIGIN, name) as f64 * payload_share;
            // Each packet's time on a link is rounded to a nanosecond.
            found.push((name.to_owned(), goodput, bound * 1.0001));
        }
    }
    found
}

fn is_server(node: &str) -> bool {
    !is_client(node)
}

fn number(folder: &Folder, key: &str) -> f64 {
    folder.setting(key).parse().unwrap()
}

/// A Data packet without its coding vector.
fn least_frame_bits(folder: &Folder) -> f64 {
    8.0 * (number(folder, "protocol.packet_size") + number(folder, "protocol.data_overhead"))
}

/// The case's network, fed at the nodes that pass `has_all`. A capacity is `scale` times the rate in
/// bit/s, but no more than `limit` gives for the sender and receiver, as links.csv names them.
fn network(
    case: &Case,
    has_all: fn(&str) -> bool,
    scale: f64,
    limit: impl Fn(&str, &str) -> u64,
) -> Network {
    let mut network = Network::default();
    for node in case.nodes(has_all) {
        network.add(ORIGIN, node, Network::UNLIMITED);
    }
    // Clients never relay.
    for from in case.nodes(is_server) {
        for to in case.nodes(|_| true) {
            let between = case
                .links
                .iter()
                .filter(|it| it.ends == [from, to] || it.ends == [to, from]);
            let rate: f64 = between.map(|link| case.peak_rate(link)).sum();
            network.add(from, to, limit(from, to).min((scale * rate) as u64));
        }
    }
    // All senders on a medium share its rate, and all its nodes hear each packet.
    for (number, medium) in (1..).zip(&case.media) {
        let (entry, exit) = (format!("(medium {number})"), format!("(air {number})"));
        network.add(
            &entry,
            &exit,
            (scale * 1e3 * f64::from(medium.channel.kbps)) as u64,
        );
        for node in &medium.nodes {
            if is_server(node) {
                network.add(node, &entry, limit(node, &entry));
            }
            network.add(&exit, node, Network::UNLIMITED);
        }
    }
    network
}
