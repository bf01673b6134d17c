//! NCCM: a controller decides what each router caches, so the router's own policy caches nothing.
//!
//! Wang, Ren, Lu, Wang, Liu and Westphal, "A minimum cost cache management framework for
//! information-centric networks with network coding". The crate `netcod-nccm` has the rest. The
//! parameters are the controller's, which a run of `netcod-sim` starts for this policy.

use crate::part::{Description, Role};
use crate::policy::{Arrival, Policy, Router};

pub(super) fn description() -> Description {
    let summary = "A controller plans coded caches and routes at the least cost (Wang et al.)";
    Description::new("nccm", Role::Whole, summary, |_| CachesNothing).needing_controller()
        .time(
            "period",
            10.0,
            [0.01, 1e6],
            "how often routers report their requests",
        )
        .number(
            "threshold",
            0.001,
            [0.0, 1.0],
            "the share of all requests from which a router's content is popular",
        )
        .number(
            "memory",
            0.5,
            [0.0, 1.0],
            "the weight that earlier reports keep at each new one",
        )
        .time(
            "control_delay",
            0.01,
            [0.0, 3600.0],
            "a control message's delay, each way",
        )
        .time(
            "control_timeout",
            0.1,
            [0.0, 3600.0],
            "how long a request waits for the controller before it takes the ordinary routes",
        )
        .time(
            "silent_from",
            1e6,
            [0.0, 1e6],
            "when the controller stops answering",
        )
        .flag(
            "deterministic",
            false,
            "cache chunks with Vandermonde coding vectors, not random ones",
        )
        .time(
            "gather",
            0.0,
            [0.0, 3600.0],
            "how long a store or server holds a planned reply, for other requests to share it",
        )
        .number(
            "tolerance",
            0.1,
            [0.0, 1.0],
            "planning stops within this share of the lower bound",
        )
        .flag(
            "route_queries",
            false,
            "answer queries with the cheapest coded multicast from the servers, not the ordinary routes",
        )
}

struct CachesNothing;

impl Policy for CachesNothing {
    fn should_cache(&mut self, _: &Arrival, _: &Router) -> bool {
        false
    }
}
