//! What must hold in every scenario. A new rule needs one row in [`ALL`], and one in
//! `doctored.rs` that shows it failing.

mod jobs;
pub mod min_cut;
mod sameness;
mod sums;

use crate::folder::Folder;
use crate::trial::Trial;

/// The error says what is wrong, with the numbers.
pub type Verdict = Result<(), String>;

pub struct Rule {
    pub name: &'static str,
    pub check: fn(&Trial) -> Verdict,
}

const fn rule(name: &'static str, check: fn(&Trial) -> Verdict) -> Rule {
    Rule { name, check }
}

pub const ALL: &[Rule] = &[
    rule("clients add up", sums::clients),
    rule("routers add up", sums::routers),
    rule("links add up", sums::links),
    rule("seconds add up", sums::seconds),
    rule("segments add up", sums::segments),
    rule("traces add up", sums::traces),
    rule("costs add up", sums::costs),
    rule("packets fit the min-cut", min_cut::packets),
    rule("goodput fits the min-cut", min_cut::goodput),
    rule("stores fit their capacity", stores_fit_their_capacity),
    rule("jobs end where a path exists", jobs::end),
    rule("every job is accounted for", jobs::are_accounted_for),
    rule("threads change nothing", sameness::threads),
    rule("payloads change nothing", sameness::payloads),
    rule("the stored scenario changes nothing", sameness::stored),
    rule("a warm-up changes only the totals", sameness::warmup),
    rule("real payloads verify", real_payloads_verify),
    rule("no packet is malformed", no_packet_is_malformed),
];

pub fn named(name: &str) -> &'static Rule {
    let rule = ALL.iter().find(|rule| rule.name == name);
    rule.unwrap_or_else(|| panic!("there is no rule \"{name}\""))
}

fn stores_fit_their_capacity(trial: &Trial) -> Verdict {
    for router in trial.result.rows("routers.csv") {
        let capacity = router.figure("capacity").unwrap_or(f64::INFINITY);
        at_most(
            router.text("router"),
            router.count("store_packets"),
            capacity,
        )?;
    }
    Ok(())
}

fn real_payloads_verify(trial: &Trial) -> Verdict {
    let is_real = |folder: &&Folder| folder.setting("payload") == "real";
    let real = [&trial.result, &trial.other_payload]
        .into_iter()
        .find(is_real)
        .unwrap();
    equal("corrupt segments", real.count("segments_corrupt"), 0.0)?;
    let delivered = real.count("segments_delivered");
    equal(
        "verified segments",
        real.count("segments_verified"),
        delivered,
    )
}

fn no_packet_is_malformed(trial: &Trial) -> Verdict {
    equal(
        "malformed packets",
        trial.whole.count("packets_malformed"),
        0.0,
    )
}

/// Equal but for rounding, or both absent.
fn equal(what: &str, found: impl Into<Option<f64>>, expected: impl Into<Option<f64>>) -> Verdict {
    match (found.into(), expected.into()) {
        (None, None) => Ok(()),
        (Some(a), Some(b)) if (a - b).abs() <= 1e-8 * b.abs().max(1.0) => Ok(()),
        (a, b) => {
            let [a, b] = [a, b].map(|it| it.map_or("absent".to_owned(), |it| it.to_string()));
            Err(format!("{what}: {a}, but it should be {b}"))
        }
    }
}

fn at_most(what: &str, found: f64, bound: f64) -> Verdict {
    match found <= bound {
        true => Ok(()),
        false => Err(format!("{what}: {found}, but it can be at most {bound}")),
    }
}
