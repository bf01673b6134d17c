use crate::{links, names, parse, refused, survives_editors, survives_spreadsheets, warned};

const CONF: &str = "[nodes]
Oslo: _ radius=0.5 angle=2.6,0.1
router:
bergen: nfd-log-level=DEBUG
[switches]
[links]
oslo:router delay=12ms bw=2.5 loss=0.5
router:Bergen bw=40 max_queue_size=30 delay=750us
";

#[test]
fn rates_are_megabits_and_losses_percent() {
    let topology = parse("net", CONF).unwrap();
    assert_eq!(names(&topology), ["Oslo", "router", "bergen"]);
    assert_eq!(
        links(&topology),
        [(0, 1, 2_500_000, 12_000), (1, 2, 40_000_000, 750)]
    );
    let rest: Vec<_> = topology
        .links
        .iter()
        .map(|link| (link.loss, link.queue))
        .collect();
    assert_eq!(rest, [(0.005, 100), (0.0, 30)]);
    assert_eq!(topology.warnings, []);
}

#[test]
fn what_is_assumed_or_left_out_is_said() {
    let file = "; links first\n[links]\na:s delay=10 jitter=1ms\ns:a bw=1\n[nodes]\na: cache=9\n[switches]\ns: _\n[faces]\na:s cost=3";
    let topology = parse("net", file).unwrap();
    assert_eq!(
        links(&topology),
        [(0, 1, 100_000_000, 10), (1, 0, 1_000_000, 0)]
    );
    for words in [
        "microseconds",
        "\"jitter=1ms\" is ignored",
        "no rate; 100Mbps",
        "no delay; 0s",
        "a second one",
        "cache= is ignored",
        "a switch is not modelled",
        "\"faces\" is ignored",
    ] {
        warned(&topology, words);
    }
}

#[test]
fn it_reads_as_editors_and_spreadsheets_save_it() {
    survives_editors(CONF);
    survives_spreadsheets(CONF);
}

#[test]
fn broken_files_are_refused() {
    let changed = |from, to| parse("net", &CONF.replace(from, to));
    refused(
        changed(":Bergen", ":bergn"),
        "net:8\nhelp: did you mean \"bergen\"?",
    );
    refused(changed("bergen:", "OSLO:"), "listed twice\n  --> net:4");
    refused(changed("bw=40", "bw 40"), "net:8");
    refused(changed("bw=40", "bw=1,000"), "ambiguous");
    refused(changed("loss=0.5", "loss=101"), "not a percentage");
    refused(changed("[switches]\n[links]\n", ""), "net:5");
    refused(changed("[nodes]", "[stations]"), "wireless");
}
