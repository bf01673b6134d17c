use crate::{links, names, parse, refused, survives_editors, warned};

const GML: &str = r#"Creator "a test"
graph
[
  Note "brackets ] and # in a string"
  edge [ source 4 target 7 id "e0" LinkSpeedRaw 2500000000.0 ]
  node [
    id 4
    label "North Pole"
    Latitude 90.0
    Longitude 0
  ]
  node [ id 7 label "R&D &amp; caf&#233;" Latitude 0 Longitude -30 ]
  node [ id 9 graphics [ x 1.5 y -2 Line [ point [ x 8 y 8 ] ] ] LabelGraphics [ label "no" ] ]
  edge [ source 7 target 4 LinkLabel "STM-4" ] # a second link
  edge [ source 7 target 9 bandwidth "3 Mbps" delay "4ms" weight 6 ]
]
"#;

#[test]
fn attributes_mean_what_they_do_in_graphml() {
    let topology = parse("net", GML).unwrap();
    assert_eq!(names(&topology), ["North Pole", "R&D & café", "9"]);
    assert_eq!(topology.nodes[2].position, Some((1.5, -2.0)));
    // From pole to equator is 10,007.5 km.
    assert_eq!(
        links(&topology),
        [
            (0, 1, 2_500_000_000, 50_038),
            (1, 0, 622_080_000, 50_038),
            (1, 2, 3_000_000, 4000)
        ]
    );
    assert_eq!(
        (topology.links[2].metric, topology.links[2].line),
        (6.0, 15)
    );
    warned(&topology, "\"STM-4\" is read as 622.08Mbps\n  --> net:14");
}

#[test]
fn a_directed_graph_lists_links_both_ways() {
    let directed = GML.replace("\n]", "\ndirected 1 ]");
    assert_eq!(parse("net", &directed).unwrap().links.len(), 2);
}

#[test]
fn it_reads_as_editors_save_it() {
    survives_editors(GML);
    let curled = GML.replace("\"North Pole\"", "“North Pole”");
    assert_eq!(parse("net", &curled), parse("net", GML));
    assert_eq!(
        names(&parse("net", "Version 1 graph[node[id 1]]").unwrap()),
        ["1"]
    );
}

#[test]
fn broken_files_are_refused() {
    let changed = |from, to| parse("net", &GML.replace(from, to));
    refused(changed("\n]", ""), "ends inside a list");
    refused(
        changed("\"4ms\"", "\"4ms"),
        "ends inside a string, so it is cut short\n  --> net:15",
    );
    refused(
        changed("target 9", "target 8"),
        "unknown node \"8\"\n  --> net:15",
    );
    refused(
        changed("target 9", ""),
        "the edge has no target\n  --> net:15",
    );
    refused(changed("id 9", "id 7"), "two nodes");
    refused(changed("id 9", "id 9 id 10"), "a second id");
    refused(
        changed("Latitude 90.0", "Latitude"),
        "no value\n  --> net:9",
    );
    refused(changed("weight 6", "weight 6 000"), "where GML has a key");
    refused(changed("\n  ]", ""), "inside the node of line 6");
    refused(changed("\n  ]", "]]"), "after the end of the graph");
}
