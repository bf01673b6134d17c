//! Every router caches with one fixed probability, as in the Icarus simulator's `RAND_BERNOULLI`
//! strategy, whose default this takes.

use rand::Rng as _;

use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Router};
use crate::random::Rng;

pub(crate) fn description() -> Description {
    let summary = "Cache each packet with a fixed probability";
    Description::new("bernoulli", Role::Placement, summary, |context| Bernoulli {
        probability: context.number("probability"),
        rng: context.rng.clone(),
    })
    .number(
        "probability",
        0.2,
        [0.0, 1.0],
        "The chance that a packet is cached",
    )
}

struct Bernoulli {
    probability: f64,
    rng: Rng,
}

impl Policy for Bernoulli {
    fn should_cache(&mut self, _: &Arrival, _: &Router) -> bool {
        self.rng.random_bool(self.probability)
    }
}
