//! The next hop with the fewest Interests outstanding, over all generations.
//!
//! A faster path answers sooner and so gets more, which spreads a download over all routes
//! (PopNetCod, section III-B).

use super::{Standing, send_to_best};
use crate::part::Description;
use crate::random::Rng;
use crate::strategy::{Dispatch, Strategy};

pub(crate) fn description() -> Description<dyn Strategy> {
    let summary = "The next hop with the fewest Interests outstanding";
    Description::strategy("least-outstanding", summary, |context| LeastOutstanding {
        rng: context.rng.clone(),
    })
}

struct LeastOutstanding {
    rng: Rng,
}

impl Strategy for LeastOutstanding {
    fn forward(&mut self, dispatch: &mut Dispatch) {
        send_to_best(dispatch, &mut self.rng, |_, _, hop| Standing {
            is_failing: hop.silent,
            load: hop.outstanding,
        });
    }
}
