//! Each case runs in a process of its own, which the system ends if it passes a cap on memory or CPU time.

use std::fs::{self, File};
use std::path::Path;

use netcod_input::limits::{COLUMNS, FILE_BYTES, LINKS, NODES, TOPOLOGY_BYTES};
use netcod_input::table::Table;
use netcod_input::{Result, Topology, text};

use crate::{TASK, cap, child};

const MEMORY: u64 = 512 << 20;
/// Twice the stated second, for slow machines. Quadratic reading would need minutes in any build.
const CPU_SECONDS: u64 = if cfg!(debug_assertions) { 10 } else { 2 };

fn read(path: &Path) -> Result<usize> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("json") => text::check_nesting(&text::read(path)?).map(|()| 0),
        Some("csv") => Table::new(&text::read(path)?, &["a", "b"])?
            .rows()
            .try_fold(0, |rows, row| row?.number("a").map(|_| rows + 1)),
        _ => Topology::read(path).map(|topology| topology.nodes.len()),
    }
}

#[test]
fn reading_stays_within_memory_and_time() {
    if let Some(path) = std::env::var_os(TASK) {
        cap!(RLIMIT_DATA, MEMORY);
        cap!(RLIMIT_CPU, CPU_SECONDS);
        return println!("{:?}", read(path.as_ref()));
    }
    let scratch = tempfile::tempdir().unwrap();
    let expect = |path: &Path, words: &str| {
        let output = child("limits::reading_stays_within_memory_and_time", path)
            .output()
            .unwrap();
        assert!(
            String::from_utf8_lossy(&output.stdout).contains(words),
            "{path:?}: {output:?}"
        );
    };
    let check = |name: &str, contents: String, words: &str| {
        fs::write(scratch.path().join(name), contents).unwrap();
        expect(&scratch.path().join(name), words);
    };
    let over = |limit: usize| format!("over the limit of {limit}");
    let nodes = |count: usize| {
        (0..count)
            .map(|node| format!("n{node} NA 1 2\n"))
            .collect::<String>()
    };

    for (name, limit) in [("huge.csv", FILE_BYTES), ("huge.txt", TOPOLOGY_BYTES)] {
        let huge = scratch.path().join(name);
        File::create(&huge)
            .unwrap()
            .set_len(limit as u64 + 1)
            .unwrap();
        expect(&huge, &over(limit));
    }
    check(
        "nodes.txt",
        format!("router\n{}link", nodes(NODES + 1)),
        &over(NODES),
    );
    check(
        "links.txt",
        format!(
            "router\nA\nB\nlink\n{}",
            "A B 1Mbps 1 1ms 20\n".repeat(LINKS + 1)
        ),
        &over(LINKS),
    );
    check(
        "name.txt",
        format!("router\n{}\nlink", "n".repeat(1 << 22)),
        "bytes in a node's name",
    );
    check(
        "nodes.graphml",
        format!("<graphml><graph>{}", "<node id='a'/>".repeat(NODES + 1)),
        &over(NODES),
    );
    check(
        "deep.graphml",
        format!("<graphml>{}", "<a>".repeat(1 << 20)),
        "levels of nesting",
    );
    check(
        "deep.gml",
        format!("graph [ {}", "a [ ".repeat(1 << 20)),
        "levels of nesting",
    );
    check(
        "nodes.gml",
        format!("graph [ {}", "node [ id 1 ]\n".repeat(NODES + 1)),
        &over(NODES),
    );
    check(
        "links.gml",
        format!(
            "graph [ {}",
            "edge [ source 1 target 2 ]\n".repeat(LINKS + 1)
        ),
        &over(LINKS),
    );
    check(
        "label.gml",
        format!("graph [ node [ id 1 label \"{}\" ] ]", "&".repeat(1 << 22)),
        "bytes in a node's name",
    );
    check(
        "links.conf",
        format!("[nodes]\na:\nb:\n[links]\n{}", "a:b\n".repeat(LINKS + 1)),
        &over(LINKS),
    );
    check(
        "nodes.inet",
        format!("{} 1\n0 1 2", NODES + 1),
        &over(NODES),
    );
    check(
        "links.brite",
        format!("Nodes: (0)\nEdges: ({})", LINKS + 1),
        &over(LINKS),
    );
    check("deep.json", "[".repeat(1 << 20), "levels of nesting");
    check(
        "wide.csv",
        format!("a,b\n{}", ",".repeat(1 << 26)),
        &over(COLUMNS),
    );

    let chain: String = (1..NODES)
        .map(|node| format!("n{node} n{} 1Mbps\n", node - 1))
        .collect();
    check(
        "chain.txt",
        format!("router\n{}link\n{chain}", nodes(NODES)),
        &format!("Ok({NODES})"),
    );
    let long_names: String = (0..NODES).map(|node| format!("{node:080}\n")).collect();
    check(
        "misspelt.txt",
        format!("router\n{long_names}link\n{} x 1Mbps", "y".repeat(80)),
        "unknown node",
    );
    check(
        "unsettled.csv",
        format!("a;b\n{}0,5;x", "1,500;x\n".repeat(99_999)),
        "Ok(100000)",
    );
}
