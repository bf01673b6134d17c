//! Whole experiments in the embedded engine.

mod absent;
mod faults;
mod fields;
mod identical;
mod limits;
mod links;
mod measures;
mod media;
mod mending;
mod nccm;
mod needs;
mod network;
mod parameters;
mod parts;
mod real_links;
mod released;
mod replay;
mod scenarios;
mod spelling;
mod unused;
mod upstream;
mod viewing;

use std::collections::BTreeSet;

use netcod_core::policies::Registry;
use netcod_input::Text;
use netcod_sim::results::Results;
use netcod_sim::{Experiment, Run, Scenario, engine};

/// A quarter of the paper's network, with small packets on slow links so that it runs quickly.
const SMALL: &str = r#"
duration = 30
capacity = 1500
topology = { cores = 3, edges = 8, regions = 4, clients = 24, edge_links = 2, client_rate_mean = "400kbps", client_rate_deviation = "150kbps", client_rate_min = "150kbps" }
links.router_rate = "2Mbps"
protocol = { generation_size = 20, data_overhead = 185 }
workload = { videos = 3, window = 8 }
[video]
segments = 10
representations = [
    { name = "low", bitrate = "175kbps", packets = 36 },
    { name = "mid", bitrate = "300kbps", packets = 62 },
    { name = "high", bitrate = "580kbps", packets = 119 },
]
"#;

/// `text` is a built-in's name or TOML text.
fn scenario(text: &str, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = match text.contains('=') {
        true => Scenario::parse(&Text::from_str("test.toml", text)).unwrap(),
        false => Scenario::open(text).unwrap(),
    };
    settings
        .iter()
        .for_each(|(key, value)| scenario.set(key, value).unwrap());
    scenario
}

/// A scenario with this network, in which each client fetches one file under the profile `modern`.
/// A link is written as in ndnSIM's format, without its metric.
fn downloads(links: &[&str]) -> String {
    let fields = |link: &&str| -> Vec<String> { link.split(' ').map(str::to_owned).collect() };
    let links: Vec<_> = links.iter().map(fields).collect();
    let nodes: BTreeSet<&str> = links
        .iter()
        .flat_map(|link| [&*link[0], &*link[1]])
        .collect();
    let line = |link: &Vec<String>| format!("{} 1 {}\n", link[..3].join(" "), link[3..].join(" "));
    format!(
        "profile = 'modern'\npolicy = 'lce-lru'\nduration = 600\npayload = 'coefficients'\n\
         workload = {{ kind = 'files', files = 1, file_packets = 5000, start_window = 0 }}\n\
         topology.text = '''\nrouter\n{}\nlink\n{}'''",
        Vec::from_iter(nodes).join("\n"),
        links.iter().map(line).collect::<String>()
    )
}

/// A file that lasts as long as the value does.
struct Scratch(tempfile::NamedTempFile);

impl Scratch {
    fn new(contents: impl AsRef<[u8]>) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, contents).unwrap();
        Self(file)
    }

    fn path(&self) -> &str {
        self.0.path().to_str().unwrap()
    }
}

/// Why the scenario cannot run.
#[track_caller]
fn refusal(text: &str, settings: &[(&str, &str)]) -> String {
    let experiment = Experiment::new(&scenario(text, settings), &Registry::builtin());
    experiment.err().unwrap().to_string()
}

fn experiment(text: &str, settings: &[(&str, &str)]) -> Experiment {
    Experiment::new(&scenario(text, settings), &Registry::builtin()).unwrap()
}

fn run(scenario: &str, settings: &[(&str, &str)]) -> Results {
    engine::run(
        Run::new(&experiment(scenario, settings), None).unwrap(),
        |_| (),
    )
    .unwrap()
}
