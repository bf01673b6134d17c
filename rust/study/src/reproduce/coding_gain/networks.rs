//! The networks of the experiment, and what each can carry.

use std::fmt::Write;

use netcod_core::Protocol;

/// Sources, routers and clients, on links that are all alike.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// One client, at the end of this many links.
    Line(u32),
    /// The combination network: a source feeds twice this many routers, and each choice of this many
    /// routers has a client.
    Combination(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Network {
    pub shape: Shape,
    /// On each link, in each direction.
    pub loss: f64,
}

/// How long a download takes at the least, in seconds.
const SHORTEST: f64 = 26.0;

impl Network {
    /// Mbit/s. The larger networks have slower links, to keep their runs short.
    pub fn link_rate(self) -> f64 {
        match self.shape {
            Shape::Line(_) => 10.0,
            Shape::Combination(_) => 2.0,
        }
    }

    /// In ndnSIM's format.
    pub fn topology(self) -> String {
        let router = |number| format!("Router{number}");
        let mut links: Vec<[String; 2]> = Vec::new();
        match self.shape {
            Shape::Line(count) => {
                let [source, client] = ["Source", "Client"].map(str::to_owned);
                let nodes: Vec<_> = [source]
                    .into_iter()
                    .chain((1..count).map(router))
                    .chain([client])
                    .collect();
                links.extend(
                    nodes
                        .windows(2)
                        .map(|pair| [pair[0].clone(), pair[1].clone()]),
                );
            }
            Shape::Combination(paths) => {
                let routers = 0..2 * paths;
                links.extend(
                    routers
                        .clone()
                        .map(|number| ["Source".to_owned(), router(number)]),
                );
                for choice in (0..1u32 << routers.end).filter(|bits| bits.count_ones() == paths) {
                    let chosen = routers.clone().filter(|number| choice >> number & 1 == 1);
                    links.extend(chosen.map(|number| [router(number), format!("Client{choice}")]));
                }
            }
        }
        let mut nodes: Vec<&str> = links.iter().flatten().map(String::as_str).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut text = format!("router\n{}\nlink\n", nodes.join("\n"));
        for [a, b] in &links {
            _ = writeln!(text, "{a} {b} {}Mbps 1 5ms 100", self.link_rate());
        }
        text
    }

    pub fn file_packets(self) -> u32 {
        let bits = self.coded_limit() * 1e6 * SHORTEST;
        (bits / f64::from(8 * Protocol::default().packet_size)) as u32
    }

    /// A client's goodput in Mbit/s: its min-cut, less losses and headers.
    pub fn coded_limit(self) -> f64 {
        self.goodput(Protocol::default(), self.paths())
    }

    /// Without coding, a packet reaches every client only if more than half of the routers have it.
    pub fn uncoded_limit(self) -> f64 {
        let mut plain = Protocol::default();
        plain.generation_size = 1;
        self.goodput(plain, 2.0 * self.paths() / (self.paths() + 1.0))
    }

    /// The coded limit of a line, if only the source could replace what is lost.
    pub fn end_to_end_limit(self) -> Option<f64> {
        let Shape::Line(links) = self.shape else {
            return None;
        };
        Some(self.coded_limit() * (1.0 - self.loss).powi(links as i32 - 1))
    }

    fn paths(self) -> f64 {
        match self.shape {
            Shape::Line(_) => 1.0,
            Shape::Combination(paths) => paths.into(),
        }
    }

    fn goodput(self, protocol: Protocol, links: f64) -> f64 {
        let payload = f64::from(protocol.packet_size) / f64::from(protocol.data_size());
        links * self.link_rate() * (1.0 - self.loss) * payload
    }
}

#[cfg(test)]
mod tests {
    use netcod_input::{Text, Topology};

    use super::*;

    #[test]
    fn the_networks_have_their_sizes_and_limits() {
        let size = |network: Network| {
            let topology =
                Topology::parse(&Text::from_str("test.txt", &network.topology())).unwrap();
            (topology.nodes.len(), topology.links.len())
        };
        let near = |a: f64, b: f64| assert!((a - b).abs() < 0.005, "{a} {b}");
        let line = Network {
            shape: Shape::Line(2),
            loss: 0.05,
        };
        assert_eq!(size(line), (3, 2));
        near(line.coded_limit(), 8.16);
        near(line.uncoded_limit(), 8.76);
        near(line.end_to_end_limit().unwrap(), 7.75);

        // Four routers and six clients. Each packet must be at three routers: 4/3 of a link's rate.
        let shared = Network {
            shape: Shape::Combination(2),
            loss: 0.0,
        };
        assert_eq!(size(shared), (1 + 4 + 6, 4 + 6 * 2));
        near(shared.coded_limit(), 4.0 * 1250.0 / 1455.0);
        near(shared.uncoded_limit(), 8.0 / 3.0 * 1250.0 / 1355.0);
    }
}
