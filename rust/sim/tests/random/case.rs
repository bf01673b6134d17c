//! One generated scenario, as the generator builds it and the rules read it.

use std::collections::BTreeMap;

/// Dotted scenario keys and their values, written as after `--set KEY=`.
pub type Keys = BTreeMap<String, String>;

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub keys: Keys,
    pub links: Vec<Link>,
    pub media: Vec<Medium>,
    pub failures: Vec<Failure>,
    /// The `[[stores]]` entries.
    pub stores: Vec<Keys>,
    /// The request trace. Without one, the keys describe the workload.
    pub requests: Vec<Request>,
    /// The trace that the clients' links follow, if any: milliseconds, and kbit/s during them.
    pub bandwidth: Vec<(u32, u32)>,
}

/// What links and shared media have in common.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub kbps: u32,
    pub delay_ms: u32,
    pub queue: u32,
    pub loss: f64,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub ends: [String; 2],
    pub metric: u32,
    pub channel: Channel,
}

#[derive(Clone, Debug)]
pub struct Medium {
    pub nodes: Vec<String>,
    pub channel: Channel,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub ends: [String; 2],
    pub at_ms: u32,
    pub until_ms: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub at_ms: u32,
    pub client: String,
    pub title: u32,
    pub packets: u32,
}

// A node's name gives its role, as it does in netcod.
pub fn is_source(node: &str) -> bool {
    node.starts_with("Source")
}

pub fn is_router(node: &str) -> bool {
    node.starts_with("Router")
}

pub fn is_client(node: &str) -> bool {
    node.starts_with("Client")
}

impl Case {
    /// A case written by hand: links with their kbit/s, and `KEY=VALUE` pairs between spaces.
    pub fn of(links: &[(&str, &str, u32)], keys: &str) -> Self {
        let link = |&(a, b, kbps): &(&str, &str, u32)| Link {
            ends: [a.to_owned(), b.to_owned()],
            metric: 1,
            channel: Channel {
                kbps,
                delay_ms: 1,
                queue: 100,
                loss: 0.0,
            },
        };
        let case = Self {
            links: links.iter().map(link).collect(),
            ..Self::default()
        };
        let pairs = keys
            .split_whitespace()
            .map(|pair| pair.split_once('=').unwrap());
        pairs.fold(case, |case, (name, value)| case.with(name, value))
    }

    /// A key that the scenario itself sets. `Folder::setting` also knows defaults and profiles.
    pub fn key(&self, name: &str) -> Option<&str> {
        self.keys.get(name).map(String::as_str)
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.keys.insert(name.to_owned(), value.to_owned());
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.keys.remove(name);
        self
    }

    /// The names of the nodes that pass `test`, in order.
    pub fn nodes(&self, test: fn(&str) -> bool) -> Vec<&str> {
        let linked = self.links.iter().flat_map(|link| &link.ends);
        let all = linked.chain(self.media.iter().flat_map(|medium| &medium.nodes));
        let mut nodes: Vec<&str> = all.map(String::as_str).filter(|node| test(node)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    pub fn has_video(&self) -> bool {
        self.key("workload.kind") != Some("files")
    }

    /// Whether jobs keep arriving for as long as the run lasts.
    pub fn is_endless(&self) -> bool {
        self.key("workload.arrivals").is_some()
    }

    /// How many jobs the clients are given in all, unless the workload is endless.
    pub fn jobs(&self) -> Option<usize> {
        match self.requests.len() {
            0 => (!self.is_endless()).then(|| self.nodes(is_client).len()),
            requests => Some(requests),
        }
    }

    /// How often `client` asks for the title that it asks for most, unless the workload is endless.
    pub fn most_requests_for_a_title(&self, client: &str) -> Option<usize> {
        let own = || self.requests.iter().filter(|it| it.client == client);
        let count = |request: &Request| own().filter(|it| it.title == request.title).count();
        (!self.is_endless()).then(|| own().map(count).max().unwrap_or(1))
    }

    /// The highest rate that `link` ever has, in bit/s.
    pub fn peak_rate(&self, link: &Link) -> f64 {
        let traced = self.bandwidth.iter().map(|&(_, kbps)| kbps).max();
        let traced = traced.filter(|_| link.ends.iter().any(|end| is_client(end)));
        1e3 * f64::from(traced.unwrap_or(link.channel.kbps))
    }

    /// Whether `link` fails and never comes back. A failure takes all parallel links.
    pub fn stays_down(&self, link: &Link) -> bool {
        let mut lasting = self.failures.iter().filter(|it| it.until_ms.is_none());
        lasting.any(|failure| failure.ends.iter().all(|end| link.ends.contains(end)))
    }
}
