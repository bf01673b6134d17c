//! Faults that netcod still has, and that the rules would otherwise report.
//!
//! Each excuses one rule, under the narrowest condition that covers it. Each also has an example
//! that must still break the rule, so whoever mends the fault is told to remove its entry.

use crate::case::{Case, Failure, Request};
use crate::folder::sum;
use crate::trial::{LONG_SECONDS, Trial};
use crate::{keys, rules};

struct Known {
    cause: &'static str,
    rule: &'static str,
    /// It is given the trial, and what the rule said of it.
    applies: fn(&Trial, &str) -> bool,
    example: fn() -> Case,
}

const ALL: &[Known] = &[
    Known {
        cause: "NCCM's plan keeps a failed link, and the way round it ends with the period, before the next retry",
        rule: "jobs end where a path exists",
        applies: |Trial { case, .. }, _| keys::has_controller(case) && !case.failures.is_empty(),
        example: || {
            let links = ["Source1", "Source2", "Client1"].map(|end| ("Router1", end, 5000));
            let keys = "duration=4s policy=nccm policies.nccm.period=1s capacity=0 forwarding=uncoded \
                        routes.mend=true workload.kind=files";
            let mut case = Case::of(&links, keys);
            case.links[2].channel.queue = 1;
            case.failures = vec![Failure {
                ends: ["Router1", "Source1"].map(str::to_owned),
                at_ms: 0,
                until_ms: None,
            }];
            let request = |title| Request {
                at_ms: 0,
                client: "Client1".to_owned(),
                title,
                packets: 5,
            };
            case.requests = vec![request(3), request(1)];
            case
        },
    },
    Known {
        cause: "after a timeout, NCCM asks again from the first chunk, which the client already has",
        rule: "jobs end where a path exists",
        applies: |trial, _| {
            let late = &trial.prolonged.rows("seconds.csv")[LONG_SECONDS / 2..];
            keys::has_controller(&trial.case) && sum(late, "client_packets_wasted") > 0.0
        },
        example: || {
            let links = [("Source1", "Router1", 5000), ("Router1", "Client1", 5000)];
            let keys = "duration=4s seed=2 policy=nccm policies.nccm.period=1s capacity=50 workload.kind=files";
            let mut case = Case::of(&links, keys);
            case.links[1].channel.loss = 0.2;
            let request = |at_ms| Request {
                at_ms,
                client: "Client1".to_owned(),
                title: 1,
                packets: 60,
            };
            case.requests = vec![request(0), request(3000)];
            case
        },
    },
];

pub fn excuses(rule: &str, trial: &Trial, how: &str) -> bool {
    ALL.iter()
        .any(|known| known.rule == rule && (known.applies)(trial, how))
}

#[test]
fn each_known_fault_is_still_there() {
    for known in ALL {
        let (cause, trial) = (known.cause, Trial::run(&(known.example)()).unwrap());
        let Err(how) = (rules::named(known.rule).check)(&trial) else {
            panic!(
                "this seems to be mended, so remove it from known.rs and docs/testing.md: {cause}"
            );
        };
        assert!(
            (known.applies)(&trial, &how),
            "the example fails in another way ({how}): {cause}"
        );
    }
}
