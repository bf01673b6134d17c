//! Speeds that a file gives in words: in a link's label, or in a column's heading.

use netcod_input::Topology;

use crate::{parse, warned};

fn pair(attributes: &[(&str, &str)]) -> Topology {
    let (mut keys, mut data) = (String::new(), String::new());
    for (name, value) in attributes {
        keys += &format!("<key id='{name}' for='edge' attr.name='{name}'/>");
        data += &format!("<data key='{name}'><![CDATA[{value}]]></data>");
    }
    let graph = format!("<node id='a'/><node id='b'/><edge source='a' target='b'>{data}</edge>");
    parse(
        "pair",
        &format!("<graphml>{keys}<graph>{graph}</graph></graphml>"),
    )
    .unwrap()
}

#[track_caller]
fn assert_labels(cases: &[(&str, u64)], warning: &str) {
    for &(label, kilobits) in cases {
        let topology = pair(&[("LinkLabel", label)]);
        assert_eq!(topology.links[0].rate, 1000 * kilobits, "{label}");
        warned(&topology, warning);
    }
}

#[test]
fn a_label_gives_a_rate_a_carrier_or_several() {
    let cases = [
        ("OC-48c", 2_488_320),
        ("OC3/STM1", 155_520),
        ("leased STM-256", 39_813_120),
        ("DS3", 44_736),
        ("old T1", 1544),
        ("E3", 34_368),
        ("GigE", 1_000_000),
        ("40GE", 40_000_000),
        ("34 Mbps E3", 34_000),
        ("ring 2,5 Gbit/s", 2_500_000),
        ("4 GB/s", 4_000_000),
        ("64000 bit/s", 64),
        ("3 x 155M", 465_000),
        ("STM-16x2", 4_976_640),
        ("10GEx3", 30_000_000),
        ("2*GbE + 2xE1", 2_004_096),
    ];
    assert_labels(&cases, "\" is read as");
}

#[test]
fn of_a_range_a_bound_or_a_choice_the_greatest_is_used() {
    let cases = [
        ("2-8 Mb/s", 8000),
        ("500M-2Gb/s", 2_000_000),
        ("<34Mb", 34_000),
        ("OC12 and below", 622_080),
        ("FE/GE", 1_000_000),
        ("Nx40Gbps", 40_000_000),
    ];
    assert_labels(&cases, "gives no single speed");
}

#[test]
fn other_numbers_in_a_label_are_no_speed() {
    let labels = [
        "Cable-3",
        "to GEANT2",
        "2Q 2004",
        "40 km",
        "300 m",
        "48 Lambda",
        "OC-5",
        "0 Mbps",
    ];
    assert_labels(&labels.map(|label| (label, 100_000)), "has no rate");
}

#[test]
fn a_number_wins_over_a_label() {
    let stated = [
        ("LinkLabel", "OC-3"),
        ("LinkSpeed", "2.5"),
        ("LinkSpeedUnits", "G"),
    ];
    assert_eq!(pair(&stated).links[0].rate, 2_500_000_000);
    let raw = [stated[0], ("LinkSpeedRaw", "155000000.0")];
    assert_eq!(pair(&raw).links[0].rate, 155_000_000);
    assert_eq!(pair(&raw).warnings.len(), 1, "only the delay is missing");
    warned(
        &pair(&[("LinkLabel", "OC-3x2"), raw[1]]),
        "says 311.04Mbps, but its LinkSpeedRaw of 155Mbps is used",
    );
}

#[test]
fn a_heading_with_a_unit_is_not_obeyed_but_named() {
    let read = |heading, rate| {
        parse("net", &format!("router\nA\nB\nlink\n{heading}\nA B {rate}")).unwrap()
    };
    let topology = read("# from to capacity(kbps)", "622000");
    assert_eq!(topology.links[0].rate, 622_000);
    warned(
        &topology,
        "line 5 says kbps, but the rate \"622000\" has no unit, so it is 622kbps, as in ndnSIM; \
         for 622Mbps, write 622000kbps\n  --> net:6",
    );
    warned(
        &read("#a b rate_Mbit/s", "100000"),
        "for 100Gbps, write 100000Mbit/s",
    );
    let above = parse("net", "# rates in Gbps\nrouter\nA\nB\nlink\nA B 10").unwrap();
    warned(&above, "line 1 says Gbps");
    for (heading, rate) in [
        ("# capacity(kbps)", "1Mbps"),
        ("# rate (bps)", "622000"),
        ("# all 0.622 Mbps", "622000"),
    ] {
        assert_eq!(read(heading, rate).warnings, [], "{heading}");
    }
}
