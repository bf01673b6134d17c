//! Draws the scenarios, judges each, and shrinks any that fails to a file.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestError, TestRunner};

use crate::case::Case;
use crate::reduce::reduce;
use crate::rules::Rule;
use crate::trial::{NoTrial, Trial};
use crate::{generator, known, text};

/// What a panic, or an error that is not a refusal, is reported as breaking.
const RUNS: &str = "the run ends without an error";

pub enum Outcome {
    Refused(String),
    Passed(Box<Trial>),
    Broke { rule: &'static str, how: String },
}

/// The scenario with this number under this seed. It does not depend on how many others are drawn.
pub struct Draw {
    name: String,
    runner: TestRunner,
    tree: Box<dyn ValueTree<Value = Case>>,
}

/// An endless sequence of scenarios.
pub fn draws(seed: u32) -> impl Iterator<Item = Draw> {
    let cases = generator::cases().boxed();
    (0..u32::MAX).map(move |number| {
        let mut runner = TestRunner::new(ProptestConfig {
            rng_seed: RngSeed::Fixed(u64::from(seed) << 32 | u64::from(number)),
            failure_persistence: None,
            max_shrink_iters: 1500,
            ..ProptestConfig::default()
        });
        Draw {
            name: format!("{seed}-{number:04}"),
            tree: cases.new_tree(&mut runner).unwrap(),
            runner,
        }
    })
}

impl Draw {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn case(&self) -> Case {
        self.tree.current()
    }

    /// Finds a small scenario that breaks the same rule, writes it into a folder under `parent`,
    /// and returns the message for the user.
    pub fn shrink(mut self, rules: &[Rule], broken: &str, parent: &Path) -> String {
        let first = self.case();
        let breach = |case: &Case| match judge(case, rules) {
            Outcome::Broke { rule, how } if rule == broken => Some(how),
            _ => None,
        };
        let test = |case| breach(&case).map_or(Ok(()), |how| Err(TestCaseError::fail(how)));
        let case = match self.runner.run_one(self.tree, test) {
            Err(TestError::Fail(_, case)) => reduce(case, |case| breach(case).is_some()),
            _ => first,
        };
        let how =
            breach(&case).unwrap_or("it passed when run again, so it is not deterministic".into());
        let path = text::write(&case, &parent.join(&self.name));
        format!(
            "scenario {} breaks \"{broken}\"\n  {how}\n  netcod run {}",
            self.name,
            path.display()
        )
    }
}

/// Runs the case, and finds the first rule that it breaks for no known cause.
pub fn judge(case: &Case, rules: &[Rule]) -> Outcome {
    let judged = panic::catch_unwind(AssertUnwindSafe(|| {
        let trial = match Trial::run(case) {
            Ok(trial) => trial,
            Err(NoTrial::Refused(error)) => return Outcome::Refused(error.message().to_owned()),
            Err(NoTrial::Failed(error)) => {
                return Outcome::Broke {
                    rule: RUNS,
                    how: error.to_string(),
                };
            }
        };
        for Rule { name: rule, check } in rules {
            if let Err(how) = check(&trial)
                && !known::excuses(rule, &trial, &how)
            {
                return Outcome::Broke { rule, how };
            }
        }
        Outcome::Passed(Box::new(trial))
    }));
    judged.unwrap_or_else(|_| Outcome::Broke {
        rule: RUNS,
        how: "it panicked, with the message above".to_owned(),
    })
}
