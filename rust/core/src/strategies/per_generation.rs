//! The next hop with the fewest Interests outstanding for this generation: upstream NetCodNDN's rule
//! for coded Interests.
//!
//! Source: Saltarin's repository jonnahtan/NetCodNDN-scenarios, commit fd7ba91,
//! extensions/weighted-load-balancer-strategy.cpp.

use super::{Standing, send_to_best};
use crate::part::Description;
use crate::random::Rng;
use crate::strategy::{Dispatch, Strategy};

pub(super) fn description() -> Description<dyn Strategy> {
    let summary = "The next hop with the fewest outstanding for this generation (NetCodNDN, coded)";
    Description::strategy("per-generation", summary, |context| PerGeneration {
        rng: context.rng.clone(),
    })
}

struct PerGeneration {
    rng: Rng,
}

impl Strategy for PerGeneration {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        send_to_best(dispatch, &mut self.rng, |dispatch, _, hop| Standing {
            is_failing: hop.silent,
            load: dispatch.outstanding_of_generation(hop.face),
        });
    }
}
