//! Writes a case as the files that `netcod run` takes.

use std::fs;
use std::path::{Path, PathBuf};

use crate::case::{Case, Channel, Keys};

/// Segments of unequal sizes, in Sabre's format. Cases that set `video.file` use it.
const VIDEO: &str = r#"{
  "segment_duration_ms": 500,
  "bitrates_kbps": [100, 600],
  "segment_sizes_bits": [[40000, 310000], [64000, 250008], [45000, 380000], [52000, 260000]]
}
"#;

pub const VIDEO_SEGMENTS: f64 = 4.0;

/// Writes the scenario and its traces into `folder`, and returns the scenario's path.
pub fn write(case: &Case, folder: &Path) -> PathBuf {
    fs::create_dir_all(folder).unwrap();
    let mut keys = case.keys.clone();
    let mut attach = |key: &str, name: &str, text: String| {
        keys.insert(key.to_owned(), name.to_owned());
        fs::write(folder.join(name), text).unwrap();
    };
    if !case.requests.is_empty() {
        attach("workload.trace", "requests.csv", requests(case));
    }
    if !case.bandwidth.is_empty() {
        attach("links.client_trace", "bandwidth.csv", bandwidth(case));
    }
    if let Some(name) = case.key("video.file") {
        attach("video.file", name, VIDEO.to_owned());
    }
    let path = folder.join("scenario.toml");
    fs::write(&path, assignments(&keys) + &topology(case) + &tables(case)).unwrap();
    path
}

fn assignments(keys: &Keys) -> String {
    let line = |(key, value): (&String, &String)| match value.parse::<toml::Value>() {
        Ok(_) => format!("{key} = {value}\n"),
        Err(_) => format!("{key} = {value:?}\n"),
    };
    keys.iter().map(line).collect()
}

fn topology(case: &Case) -> String {
    let nodes = case.nodes(|_| true).join("\n");
    let mut text = format!("topology.text = '''\nrouter\n{nodes}\nlink\n");
    for link in &case.links {
        let ([a, b], metric) = (&link.ends, link.metric);
        let Channel {
            kbps,
            delay_ms,
            queue,
            loss,
        } = link.channel;
        text += &format!("{a} {b} {kbps}kbps {metric} {delay_ms}ms {queue} {loss}\n");
    }
    text + "'''\n"
}

fn tables(case: &Case) -> String {
    let mut text = String::new();
    for medium in &case.media {
        let Channel {
            kbps,
            delay_ms,
            queue,
            loss,
        } = medium.channel;
        text += &format!("\n[[media]]\nnodes = {:?}\n", medium.nodes);
        text += &format!("rate = '{kbps}kbps'\ndelay = '{delay_ms}ms'\n");
        text += &format!("queue = {queue}\nloss = {loss}\n");
    }
    for failure in &case.failures {
        let (ends, at_ms) = (&failure.ends, failure.at_ms);
        text += &format!("\n[[failures]]\nlink = {ends:?}\nat = '{at_ms}ms'\n");
        text.extend(failure.until_ms.map(|ms| format!("until = '{ms}ms'\n")));
    }
    for store in &case.stores {
        text += &format!("\n[[stores]]\n{}", assignments(store));
    }
    text
}

fn requests(case: &Case) -> String {
    // A video has no one size, so its trace has no such column.
    let columns = if case.has_video() { 3 } else { 4 };
    let mut text = ["time_ms", "client", "object", "packets"][..columns].join(",") + "\n";
    for request in &case.requests {
        let [at, title, packets] =
            [request.at_ms, request.title, request.packets].map(|it| it.to_string());
        text += &([at, request.client.clone(), title, packets][..columns].join(",") + "\n");
    }
    text
}

fn bandwidth(case: &Case) -> String {
    let rows = case
        .bandwidth
        .iter()
        .map(|(ms, kbps)| format!("{ms},{kbps}\n"));
    "duration (ms),rate (kbps)\n".to_owned() + &rows.collect::<String>()
}
