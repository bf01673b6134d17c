use std::path::Path;
use std::time::Duration;

use netcod_input::table::Table;
use netcod_input::topology::{Link, Node};
use netcod_input::{Result, Topology, text};
use proptest::prelude::*;

use crate::{parse, quick, refused, warned};

/// Nodes A, B and C, with `links` from line 6 on.
fn with_links(links: &str) -> Result<Topology> {
    parse("net.txt", &format!("router\nA\nB\nC\nlink\n{links}"))
}

#[test]
fn public_files_give_their_counts() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let Ok(expected) = text::read(shared.join("topologies/expected.csv")) else {
        return println!("skipped: no public topologies beside the repository");
    };
    let mut files = vec![
        ("reference/two-tier-topology.txt".to_owned(), 169, 361),
        ("reference/journal-topology.txt".to_owned(), 355, 811),
    ];
    for row in Table::new(&expected, &["file", "nodes", "links"])
        .unwrap()
        .rows()
    {
        let row = row.unwrap();
        files.push((
            format!("topologies/{}", row.text("file").unwrap()),
            row.count("nodes").unwrap(),
            row.count("links").unwrap(),
        ));
    }
    for (file, nodes, links) in files {
        let topology = Topology::read(shared.join(&file)).unwrap();
        assert_eq!(
            (topology.nodes.len() as u64, topology.link_count() as u64),
            (nodes, links),
            "{file}"
        );
        assert_eq!(
            parse("again", &topology.to_annotated()).unwrap(),
            topology,
            "{file}"
        );
    }
}

#[test]
fn an_untidy_file_gives_the_tidy_network() {
    let tidy = parse(
        "a",
        "router\nSão NA -23.5 -46.6\nLink NA 40.7 -74\nlink\nSão Link 20Mbps 2 1.5ms 50",
    )
    .unwrap();
    let untidy = "* A drawing\n ROUTER # nodes\neach line in this section is a router\n\tSão  São Paulo  -23,5 -46,6 0\n-----\n\
                  Link New York City 40.7 -74#c\n\nLinks:\nsrcNode dstNode bandwidth metric\n São\tLink 20 Mbit/s 2 1,5 ms 50 packets # c\n\
                  Link São 20Mbps 2 1.5ms 50p\nthe end";
    let untidy = parse("b", untidy).unwrap();
    assert_eq!(untidy, tidy);
    assert_eq!(tidy.nodes[0].position, Some((-46.6, -23.5)));
    warned(
        &untidy,
        "is not a node, and is skipped (and 1 more like it)\n  --> b:3",
    );
    warned(
        &untidy,
        "is not a link, and is skipped (and 1 more like it)\n  --> b:9",
    );
}

#[test]
fn a_missing_delay_or_queue_is_the_previous_links() {
    let topology = with_links("A B 1Mbps\nB C 1Mbps 7 5ms 20 0.1\nC B 1Mbps 1 9ms 9\nA C 1Mbps\nC C 1Mbps 1 3ms\nA B 1Mbps").unwrap();
    let values: Vec<_> = topology
        .links
        .iter()
        .map(|link| (link.metric, link.delay.as_millis(), link.queue, link.loss))
        .collect();
    assert_eq!(
        values,
        [
            (1.0, 0, 100, 0.0),
            (7.0, 5, 20, 0.1),
            (1.0, 5, 20, 0.0),
            (1.0, 3, 20, 0.0)
        ]
    );
    assert_eq!(topology.link_count(), 5);
    warned(
        &topology,
        "those of line 7 are used both ways\n  --> net.txt:8",
    );
    warned(&topology, "from \"C\" to itself");
}

#[test]
fn what_is_not_modelled_is_replaced_with_a_warning() {
    let link = |rest: &str, warning: &str| {
        let topology = with_links(&format!("A B 1Mbps 1 1ms {rest}")).unwrap();
        if warning.is_empty() {
            assert_eq!(topology.warnings, [])
        } else {
            warned(&topology, warning)
        }
        (topology.links[0].queue, topology.links[0].loss)
    };
    assert_eq!(link("ns3::DropTailQueue<Packet>,MaxSize=7p", ""), (7, 0.0));
    assert_eq!(
        link("ns3::DropTailQueue,MaxSize=14550B", "queue of 10 packets"),
        (10, 0.0)
    );
    assert_eq!(
        link(
            "ns3::RedQueue,MeanPktSize=100",
            "drop-tail queue of 100 packets"
        ),
        (100, 0.0)
    );
    assert_eq!(
        link(
            "5 ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0.9",
            ""
        ),
        (5, 0.9)
    );
    assert_eq!(
        link("5 ns3::BurstErrorModel,ErrorRate=0.1", "no loss"),
        (5, 0.0)
    );
    // 1 − (1 − 10⁻⁴)¹⁴⁵⁵
    assert!(
        (link("5 ns3::RateErrorModel,ErrorRate=1e-4", "per byte").1 - 0.135_416_6).abs() < 1e-6
    );
    warned(
        &with_links("A B 10 1 1ms").unwrap(),
        "so it is bits per second",
    );
    warned(&with_links("A B 1Mbps 1 10").unwrap(), "so it is seconds");
}

#[test]
fn faults_name_the_cause_and_the_line() {
    for (line, words) in [
        (
            "A b 1Mbps",
            "unknown node \"b\"\n  --> net.txt:6\nhelp: did you mean \"B\"?",
        ),
        ("X Y 1Mbps", "unknown node \"X\""),
        ("A", "only one end"),
        ("A B", "no rate"),
        ("A B 0Mbps", "rate is 0"),
        ("A B 10Mbps 10ms 20", "metric: \"10ms\""),
        ("A B 10Mbps 10 ms 20", "metric: \"10 ms\""),
        ("A B 1Mbps -1", "negative"),
        ("A B 1Mbps 1 1ms 0", "queue is 0"),
        ("A B 1Mbps 1 1ms 64KB", "number of packets"),
        (
            "A B 1Mbps 1 1ms ns3::RateErrorModel,ErrorRate=0.1",
            "loss model stands in the queue's column",
        ),
        (
            "A B 1Mbps 1 1ms 5 ns3::RateErrorModel, ErrorRate=0.1",
            "space",
        ),
        (
            "A B 1Mbps 1 1ms 5 ns3::RateErrorModel,ErrorRate=0,1",
            "decimals with a point",
        ),
        (
            "A B 1Mbps 1 1ms 5 ns3::RateErrorModel,ErorRate=0.1",
            "did you mean \"ErrorRate\"",
        ),
        ("A,B,1Mbps", "separated by spaces or tabs"),
        ("router", "second router section"),
    ] {
        refused(with_links(line), words);
        refused(with_links(line), "net.txt:6");
    }
    refused(
        parse("f", "router\nA\nA\nlink"),
        "f:3\nhelp: it is also on line 2",
    );
    refused(parse("f", "router\nA\nB\nA B 1Mbps"), "line \"link\"");
    refused(parse("f", "router\nlink"), "no nodes");
    refused(parse("f", " \n"), "empty");
    refused(parse("f", "hello"), "no line \"router\"");
}

#[test]
fn nodes_outside_the_largest_part_are_cut_off() {
    assert_eq!(with_links("B C 1Mbps").unwrap().cut_off(), [0]);
    assert_eq!(with_links("B C 1Mbps\nA C 1Mbps").unwrap().cut_off(), []);
}

fn circles(svg: &str) -> Vec<(f64, f64)> {
    let numbers = |line: &str| {
        [1, 3]
            .map(|index| line.split('"').nth(index).unwrap().parse().unwrap())
            .into()
    };
    svg.lines()
        .filter(|line| line.starts_with("<circle"))
        .map(numbers)
        .collect()
}

#[test]
fn a_drawing_follows_positions_or_else_tiers() {
    let placed = circles(
        &parse("f", "router\nSouthWest NA -1 -1\nNorthEast NA 1 1\nlink")
            .unwrap()
            .draw()
            .to_svg(),
    );
    assert!(placed[0].0 < placed[1].0 && placed[0].1 > placed[1].1);

    let star = with_links("A B 1Mbps\nA C 1Mbps").unwrap();
    let tiers = circles(&star.draw().to_svg());
    assert!(tiers[0].1 < tiers[1].1 && tiers[1].1 == tiers[2].1 && tiers[1].0 != tiers[2].0);
    let tiers = circles(&star.draw().roots([2]).to_svg());
    assert!(tiers[2].1 < tiers[0].1 && tiers[0].1 < tiers[1].1);
    assert!(Topology::default().draw().to_svg().contains("0 nodes"));
}

#[test]
fn names_stay_text_in_a_drawing() {
    let topology = parse("f", "router\n<script>\nB\nlink\n<script> B 1Mbps").unwrap();
    let mut drawing = topology.draw();
    drawing
        .node(1)
        .fill("\"><script>")
        .label("<script>")
        .note("<script>");
    drawing.link(0).label("<script>");
    let svg = drawing.to_svg();
    assert!(!svg.contains("<script"));
    assert_eq!(svg.matches("&lt;script&gt;").count(), 7);
}

proptest! {
    #![proptest_config(quick())]

    #[test]
    fn any_network_reads_back_from_its_annotated_form(
        nodes in prop::collection::btree_map("[a-cé #\"/<-]{1,4}|link|router", prop::option::of((-1e3..1e3, -1e3..1e3)), 2..6),
        links in prop::collection::vec((0..6_usize, 0..6_usize, 1..u64::MAX, 0..1_u64 << 40, 1..u32::MAX, 0.0..1e3, 0.0..1.0), 0..8),
    ) {
        let mut topology = Topology::default();
        for (name, position) in nodes {
            let mut node = Node::new(name);
            node.position = position;
            topology.nodes.push(node);
        }
        let count = topology.nodes.len();
        for (a, b, rate, delay, queue, metric, loss) in links {
            let mut link = Link::new(a % count, b % count, rate, Duration::from_nanos(delay), queue);
            (link.metric, link.loss) = (metric, loss);
            topology.links.extend((link.a != link.b).then_some(link));
        }
        prop_assert_eq!(parse("f", &topology.to_annotated()), Ok(topology));
    }
}

#[test]
fn digits_grouped_by_spaces_are_not_taken_for_two_columns() {
    let read = |values| parse("t", &format!("router\nA\nB\nlink\nA B {values}"));
    for values in [
        "1Mbps 1 1ms 20 000",
        "1Mbps 1 1ms 1\u{a0}001",
        "2 500 000",
        "100 000",
    ] {
        refused(read(values), "group thousands\n  --> t:5");
    }
    for (values, queue, loss) in [
        ("1Mbps 1 1ms 20 0", 20, 0.0),
        ("1Mbps 1 1ms 20 0.01", 20, 0.01),
        ("1Mbps 1 1ms 20 100%", 20, 1.0),
        ("1Mbps 1 1 100", 100, 0.0),
    ] {
        let link = &read(values).unwrap().links[0];
        assert_eq!((link.queue, link.loss), (queue, loss), "{values}");
    }
}

#[test]
fn a_file_with_other_separators_throughout_is_refused() {
    for separator in [",", ";", "|"] {
        let text = "router\nA NA 0 0\nB NA 1 1\nlink\nA B 10Mbps 1 1ms 100".replace(' ', separator);
        refused(
            parse("t", &text),
            "not separated by spaces or tabs\n  --> t:5",
        );
    }
}
