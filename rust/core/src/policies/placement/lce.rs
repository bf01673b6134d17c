//! Leave copy everywhere: cache every innovative packet. It is NDN's default, and the placement of
//! the benchmarks in Saltarin et al., "PopNetCod", section VII-B.

use crate::part::{Description, Role};
use crate::policies::Everything;

pub(crate) fn description() -> Description {
    Description::new("lce", Role::Placement, "Leave a copy everywhere", |_| {
        Everything
    })
    .admitting_everything()
}
