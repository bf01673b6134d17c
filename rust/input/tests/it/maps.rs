use std::time::Duration;

use netcod_input::Topology;

use crate::{names, parse, refused, warned};

const ZOO: &str = r#"<?xml version="1.0" encoding="utf-8"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key attr.name="label" for="node" id="d0"/><key attr.name="Latitude" for="node" id="d1"/>
<key attr.name="Longitude" for="node" id="d2"/><key attr.name="LinkSpeedRaw" for="edge" id="d3"/>
<graph edgedefault="undirected"><data key="d0">The network</data>
<edge source="0" target="1"><data key="d3">2500000000.0</data></edge>
<node id="0"><data key="d0">North Pole</data><data key="d1">90</data><data key="d2">0</data></node>
<node id="1"><data key="d0">A &amp; &#233;</data><data key="d1">0</data><data key="d2">-30</data></node>
<node id="2"><data key="d0">North Pole</data></node>
<edge source="1" target="0"/>
<edge source="1" target="2"/>
</graph></graphml>"#;

#[test]
fn graphml_gives_names_places_rates_and_delays() {
    let topology = parse("zoo", ZOO).unwrap();
    assert_eq!(names(&topology), ["North Pole", "A & é", "North Pole-2"]);
    assert_eq!(topology.nodes[1].position, Some((-30.0, 0.0)));
    // From pole to equator is 10,007.5 km.
    let values: Vec<_> = topology
        .links
        .iter()
        .map(|link| (link.line, link.rate, link.delay.as_micros()))
        .collect();
    assert_eq!(
        values,
        [
            (5, 2_500_000_000, 50_038),
            (9, 100_000_000, 50_038),
            (10, 100_000_000, 1000)
        ]
    );
    warned(
        &topology,
        "no rate; 100Mbps is used in its place (and 1 more like it)\n  --> zoo:9",
    );
    assert_eq!(parse("again", &topology.to_annotated()).unwrap(), topology);
}

#[test]
fn a_directed_graph_lists_links_both_ways() {
    assert_eq!(
        parse("zoo", &ZOO.replace("undirected", "directed"))
            .unwrap()
            .links
            .len(),
        2
    );
}

#[test]
fn a_node_has_one_loop_at_most() {
    let topology = parse(
        "zoo",
        &ZOO.replace("target=\"0\"", "target=\"1\"")
            .replace("target=\"2\"", "target=\"1\""),
    )
    .unwrap();
    assert_eq!(topology.loops.len(), 1);
    assert_eq!(parse("again", &topology.to_annotated()).unwrap(), topology);
}

#[test]
fn a_keys_default_fills_in() {
    let xml = ZOO.replace(
        "<graph ",
        r#"<key id="d" attr.name="delay"><default>7 ms</default></key><graph "#,
    );
    assert_eq!(
        parse("zoo", &xml).unwrap().links[2].delay,
        Duration::from_millis(7)
    );
}

#[test]
fn broken_graphml_is_refused() {
    refused(
        parse("zoo", ZOO.trim_end_matches("</graph></graphml>")),
        "cut short",
    );
    refused(
        parse("zoo", &ZOO.replace("target=\"2\"", "target=\"9\"")),
        "unknown node \"9\"\n  --> zoo:10",
    );
    refused(
        parse("zoo", &ZOO.replace("<node id=\"2\"", "<node id=\"1\"")),
        "two nodes",
    );
    refused(parse("zoo", &ZOO.replace("&amp;", "&entity;")), "zoo:7");
    refused(parse("page", "<!DOCTYPE html><html></html>"), "not GraphML");
}

#[test]
fn a_rocketfuel_map_links_each_pair_once() {
    let map = "1 @Bern,+CH + bb\t(2) &1 -> <2> <3> {-9} =a.example! r0\n2 @? \t(1) -> <1>  =(null) r1\n3 @Chur (0) ->   =c r0\n-9 =x r2\n#end";
    let topology = parse("1.cch", map).unwrap();
    assert_eq!(names(&topology), ["1", "2", "3"]);
    assert_eq!(topology.neighbours(), [vec![1, 2], vec![0], vec![0]]);
    warned(&topology, "another ISP");
    refused(parse("1.cch", &map.replace("<3>", "<3")), "1.cch:1");
}

#[test]
fn the_files_name_tells_latencies_from_weights() {
    let list = "Bern,+CH1 Chur,+CH2 2.5\nChur,+CH2 Bern,+CH1 2.5\nChur,+CH2 Brig3 4\n";
    let values = |name| {
        parse(name, list)
            .unwrap()
            .links
            .iter()
            .map(|link| (link.metric, link.delay.as_micros()))
            .collect::<Vec<_>>()
    };
    assert_eq!(values("weights.intra"), [(2.5, 1000), (4.0, 1000)]);
    assert_eq!(values("latencies.intra"), [(1.0, 2500), (1.0, 4000)]);
    refused(
        parse("weights.intra", &format!("{list}Brig3 Bern")),
        "weights.intra:4",
    );
}

fn pair(keys: &str, data: &str) -> Topology {
    let graph = format!("<node id='a'/><node id='b'/><edge source='a' target='b'>{data}</edge>");
    parse(
        "pair",
        &format!("<graphml>{keys}<graph>{graph}</graph></graphml>"),
    )
    .unwrap()
}

#[test]
fn a_key_holds_only_for_what_it_names() {
    for (domain, metric) in [("node", 1.0), ("graph", 1.0), ("edge", 7.0), ("all", 7.0)] {
        let key =
            format!("<key id='w' for='{domain}' attr.name='weight'><default>7</default></key>");
        assert_eq!(pair(&key, "").links[0].metric, metric, "{domain}");
    }
    let one_id =
        "<key id='k' for='edge' attr.name='queue'/><key id='k' for='node' attr.name='weight'/>";
    let link = &pair(one_id, "<data key='k'>7</data>").links[0];
    assert_eq!((link.queue, link.metric), (7, 1.0));
}

#[test]
fn of_two_attributes_for_one_value_the_one_in_use_is_named() {
    let keys = "<key id='b' attr.name='bandwidth'/><key id='c' attr.name='capacity'/>";
    let topology = pair(
        keys,
        "<data key='b'>10Mbps</data><data key='c'>500000</data>",
    );
    assert_eq!(topology.links[0].rate, 500_000);
    warned(
        &topology,
        "\"bandwidth\" and \"capacity\" differ; \"capacity\" is used",
    );
}
