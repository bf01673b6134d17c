//! The files of BRITE and Inet, and those that only look like them or like Rocketfuel's.

use netcod_input::{Topology, text};

use crate::{links, names, parse, refused, survives_editors, survives_spreadsheets, warned};

const BRITE: &str = "Topology: ( 3 Nodes, 2 Edges )
Model (5 - TopDown)
Model (1 - RTWaxman):  3 900 90 1  2  0.15 0.2 1 1 10.0 1024.0

Nodes: ( 3 )
7\t0\t0\t1\t1\t0\tRT_NODE
8\t300\t400\t2\t2\t0\tRT_BORDER
9\t300\t700\t1\t1\t1\tRT_BORDER


Edges: ( 2 )
4\t7\t8\t500.0\t1.6678\t12.5\t0\t0\tE_RT\tU
5\t9\t8\t300.0\t1.0007\t7.5E-4\t1\t0\tE_AS\tU
";

const INET: &str = "3 2\n0\t0\t0\n1\t30\t40\n2\t30\t52\n0\t1\t50\n1\t2\t12\n";

#[test]
fn brite_gives_megabits_and_milliseconds() {
    let topology = parse("net", BRITE).unwrap();
    assert_eq!(names(&topology), ["7", "8", "9"]);
    assert_eq!(topology.nodes[1].position, Some((300.0, 400.0)));
    assert_eq!(
        links(&topology),
        [(0, 1, 12_500_000, 1667), (2, 1, 750, 1000)]
    );
    assert_eq!(topology.warnings, []);
}

#[test]
fn brites_cpp_version_has_a_zero_byte_and_no_delay_between_systems() {
    let file = "Topology: ( 2 Nodes, 2 Edges )\nModel ( 3 ): 2 900 90 1 1 10 1024\0\n\n\
        Nodes: (2)\n0 0.00 0.00 1 1 0 AS_NODE \n1 0.00 599.59 1 1 1 AS_NODE \n\n\
        Edges: (2):\n0 0 1 599.59 -1 40.00 0 1 E_AS D\n1 1 0 599.59 -1 40.00 1 0 E_AS D\n";
    let topology = Topology::parse(&text::decode(file, "net").unwrap()).unwrap();
    assert_eq!(links(&topology), [(0, 1, 40_000_000, 2000)]);
    warned(&topology, "no delay; that of light");
    refused(text::decode(format!("{file}\0"), "net"), "zero byte");
}

#[test]
fn broken_brite_is_refused() {
    let changed = |from, to| parse("net", &BRITE.replace(from, to));
    refused(
        changed("Edges: ( 2", "Edges: ( 3"),
        "announces 3 links, but has 2\n  --> net:11",
    );
    refused(
        changed("Edges: ( 2 )", ""),
        "not followed by a line \"Edges",
    );
    refused(changed("5\t9", "5\t6"), "unknown node \"6\"\n  --> net:13");
    refused(changed("\t1.0007", ""), "type direction\"\n  --> net:13");
    refused(changed("12.5", "1 024"), "net:12");
    refused(changed("12.5", "0.00"), "rate is 0");
    refused(changed("1.6678", "-2"), "negative");
    warned(
        &changed("Edges: ( 2", "Edges: ( 1").unwrap(),
        "but has 2; all are read",
    );
}

#[test]
fn inet_lists_places_and_then_links() {
    // Even under a name that Rocketfuel's lists have.
    let topology = parse("weights", INET).unwrap();
    assert_eq!(names(&topology), ["0", "1", "2"]);
    assert_eq!(topology.nodes[2].position, Some((30.0, 52.0)));
    assert_eq!(
        links(&topology),
        [(0, 1, 100_000_000, 1000), (1, 2, 100_000_000, 1000)]
    );
    assert_eq!(topology.links[1].metric, 12.0);
    warned(&topology, "an Inet file has no rates or delays");
}

#[test]
fn broken_inet_is_refused() {
    refused(
        parse("net", INET.trim_end_matches("1\t2\t12\n")),
        "4 lines follow and not 5\n  --> net:1",
    );
    refused(
        parse("net", &INET.replace("3 2", "2 3")),
        "unknown node \"2\"\n  --> net:4",
    );
    refused(parse("net", &INET.replace("3 2", "4 1")), "listed twice");
    refused(
        parse("net", &INET.replace("\t12", "")),
        "\"from to weight\"\n  --> net:6",
    );
}

#[test]
fn both_read_as_editors_and_spreadsheets_save_them() {
    for contents in [BRITE, INET] {
        survives_editors(contents);
        survives_spreadsheets(contents);
    }
}

#[test]
fn what_only_resembles_a_format_is_refused() {
    let no_counts = INET.trim_start_matches("3 2\n");
    let trace = "1 17 1500\n2 4 1500\n3 17 1500\n";
    let matrix = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 0.5\n";
    for contents in [no_counts, trace, "1 /a 1500\n2 /b 1500\n", matrix] {
        refused(parse("net", contents), "no sign that they are links");
    }
    refused(
        parse("net", "3 2\n0 1 5\n1 2 7\n"),
        "if it only lists links",
    );
    refused(
        parse("net", "digraph {\ngraph [\nrankdir LR\n]\n}"),
        "is not GraphML, GML",
    );
    refused(parse("net", "[nodes]\nweb1 port=80\n"), "no [links]");
}

#[test]
fn numbered_routers_are_links_if_named_so_or_listed_both_ways() {
    assert_eq!(parse("weights", "1 2 5\n2 3 7\n").unwrap().links.len(), 2);
    assert_eq!(
        parse("net", "1 2 5\n2 3 7\n2 1 5\n3 2 7\n")
            .unwrap()
            .links
            .len(),
        2
    );
}

#[test]
fn a_title_from_another_format_does_not_hide_the_annotated_one() {
    let file = format!("{BRITE}[nodes]\nrouter\nA\nB\nlink\nA B 1Mbps\n");
    assert_eq!(names(&parse("net", &file).unwrap()), ["A", "B"]);
}
