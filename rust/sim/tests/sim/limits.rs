//! What a run says of its limits. Each flag that it names must lift the limit.

use crate::real_links::REPEATS;
use crate::{downloads, run};

const PAPER: (&str, &str) = ("profile", "paper");

fn limits(text: &str, settings: &[(&str, &str)]) -> Vec<String> {
    run(text, settings)
        .summary
        .limits
        .iter()
        .flatten()
        .cloned()
        .collect()
}

/// Under `paper`, the first limit is `what`, and it is gone under the flag that it names.
#[track_caller]
fn assert_lifted(text: &str, settings: &[(&str, &str)], what: &str) {
    let settings = [&[PAPER], settings].concat();
    let said = limits(text, &settings);
    assert!(
        said.first().is_some_and(|limit| limit.starts_with(what)),
        "{said:?}"
    );
    let (_, flag) = said[0]
        .trim_end_matches(" lifts that")
        .split_once("; --")
        .unwrap();
    let (key, value) = flag.split_once(' ').unwrap();
    let cure = value.split_once('=').unwrap_or((key, value));
    let after = limits(text, &[&settings[..], &[cure]].concat());
    assert!(
        after.iter().all(|limit| !limit.starts_with(what)),
        "{after:?}"
    );
}

fn two_links(link: &str) -> String {
    downloads(&[&format!("Source A {link}"), &format!("A Client {link}")])
}

#[test]
fn a_run_that_fills_its_clients_links_says_nothing() {
    assert_eq!(limits(&two_links("10Mbps 1ms 100"), &[PAPER]), [""; 0]);
    assert_eq!(
        limits(&two_links("10Mbps 20ms 100"), &[("links.loss", "2%")]),
        [""; 0]
    );
}

#[test]
fn each_limit_of_the_model_is_named_with_the_flag_that_lifts_it() {
    assert_lifted(&two_links("100Mbps 20ms 500"), &[], "the clients' windows");
    assert_lifted(
        &two_links("10Mbps 1ms 100"),
        &[("links.loss", "2%")],
        "timeouts",
    );
    assert_lifted(REPEATS, &[], "σ");
    let parallel = [
        "Source A 100Mbps 1ms 100",
        "A B 2Mbps 1ms 100",
        "A B 2Mbps 1ms 100",
        "B Client 100Mbps 1ms 100",
    ];
    assert_lifted(
        &downloads(&parallel),
        &[],
        "packets repeated on parallel paths",
    );
    let short_queue = downloads(&["Source A 2Mbps 2ms 15", "A Client 100Mbps 2ms 100"]);
    assert_lifted(&short_queue, &[("protocol.nacks", "true")], "full queues");
}

#[test]
fn a_limit_of_the_network_names_no_flag() {
    let said = limits(
        &downloads(&["Source A 2Mbps 2ms 100", "A Client 100Mbps 2ms 100"]),
        &[],
    );
    assert!(
        said.len() == 1 && said[0].starts_with("the sources' links") && !said[0].contains("--"),
        "{said:?}"
    );
}
